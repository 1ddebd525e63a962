package instfile_test

import (
	"fmt"
	"strings"
	"testing"
)

func TestIDsThatLookAlike(t *testing.T) {
	for name, c := range map[string][2]string{
		"accents": {"Zürich", "Zu\u0308rich"}, "decomposed first": {"Zu\u0308rich", "Zürich"}, "a no-break space": {"Elm St", "Elm\u00a0St"},
		"a narrow one": {"Elm\u202fSt", "Elm St"}, "a soft hyphen": {"Altdorf", "Alt\u00addorf"}, "a direction mark": {"Elm St", "Elm\u200e St"}, "Hangul": {"서울", "\u1109\u1165\u110b\u116e\u11af"},
	} {
		a, b := c[0], c[1]
		runAll(t, 1, []readCase{
			{name: name, text: fmt.Sprintf("customer,site,cost\n%s,A,1\n%s,B,2\n", a, b), want: "1 | A B | " + a + ": A=1 B=2", warn: "none"},
			{name: name + ", across files", text: "customer,site,cost\nc," + a + ",1\nc,B,2\n", opts: options{Sites: "s", Preferences: "g", Open: []string{b}},
				files: byName{"s": "id\nB\n" + b + "\n", "g": "customer,first choice,second choice\nc,B," + b + "\n"}, want: "1 | " + a + "(open) B | c: B=2 " + a + "=1", warn: "none"},
		})
	}
}

func TestRowsWithoutAUniqueName(t *testing.T) {
	runAll(t, 1, []readCase{
		{name: "repeated and empty", text: "name,x,y\nAldi,0,0\nLidl,0,0\nAldi,0,0.5\n,0,0\n", note: "sites      4 from f: Aldi (1), Lidl, Aldi (3), ...", warn: "none"},
		{name: "any header", text: "brand,x,y\nAldi,0,0\nAldi,3,4\n", want: "1 | Aldi (1) Aldi (2) | Aldi (1): Aldi (1)=0 Aldi (2)=5 | Aldi (2): Aldi (2)=0 Aldi (1)=5"},
		{name: "an empty column", text: "id,x,y\n,0,0\nNULL,3,4\n", want: "1 | 1 2 | 1: 1=0 2=5 | 2: 2=0 1=5", warn: "none"},
		{name: "kinds at one spot", text: "offence,x,y\ntheft,0,0\ntheft,0,0\n", want: "1 | 1 2 | 1: 1=0 2=0 | 2: 1=0 2=0", warn: "none"},
		{name: "entered twice", text: "name,x,y\nAldi,0,0\nAldi,0,0\n", err: `f:3: customer "Aldi" is listed in row 2 already; expected each customer once; give --columns id= to number`},
		{name: "beside pairs", text: "customer,site,cost\na,A,1\n", opts: options{Sites: "s"}, files: byName{"s": "name,x,y\nA,0,0\nA,1,1\n"}, err: `s:3: site "A" is listed in row 2 already`},
	})
}

func TestHeadersByTheirWords(t *testing.T) {
	for _, header := range []string{"fixed_cost_thousand_eur,capacity_units", "Annual Fixed Cost ($k),Daily Capacity", "openingCost2025,bed capacity [n]", "CAPEX,max_capacity_tons"} {
		files := byName{"s": "id," + header + "\nNorth,12,30\nSouth,7,40\n"}
		runAll(t, 0, []readCase{
			{name: header, text: trips, files: files, opts: options{Sites: "s", OpeningCosts: true, Capacities: true}, warn: "none", note: "opening costs from"},
			{name: header + ", unused", text: trips, files: files, opts: options{Sites: "s", OpeningCosts: true}, warn: "give --capacities"},
		})
	}
	for _, header := range []string{"distance_km_by_road", "Mean travel time [min]", "drive_time_peak", "shipping_cost_eur", "Cost per pallet"} {
		runAll(t, 1, []readCase{{name: header, text: "customer,site," + header + "\na,A,2\n", want: "1 | A | a: A=2", warn: "none"}})
	}
	for header, warn := range map[string]string{
		"heat_weight": "demand=", "Annual demand (t)": "demand=", "pop_over_65": "demand=", "pop_density": "none", "demand_id": "none", "weight_class": "none",
		"pref3code": "none", "capacity_used_pct": "none", "population_growth": "none", "popup": "none", "competitors": "none",
	} {
		runAll(t, 1, []readCase{{name: header, text: "id,x,y," + header + "\na,0,0,0\nb,3,4,1\nc,1,1,1\n", warn: warn}})
	}
	runAll(t, 1, []readCase{
		{name: "axes", text: "name,Store Latitude,Store Longitude\na,0,0\nb,0,1\n", opts: options{Answers: answers{Round: "down"}}, want: "1 | a b | a: a=0 b=111 | b: b=0 a=111", warn: "none"},
		{name: "a cost beside distances", text: "customer,site,distance,cost_eur\na,A,2,9\n", want: "1 | A | a: A=2", warn: "cost=cost_eur"},
		{name: "margins", text: "distance,a,b,Daily Capacity\nA,1,2,50\ndemand,3,4,\n", opts: options{Answers: answers{Rows: "sites"}}, want: "1 | A | a: A=3 | b: A=8", warn: `"Daily Capacity" is left out`},
		{name: "statistics", text: "InputID,mean,std dev,max\na,5,1,9\nb,4,2,8\n", err: "f:1: the columns mean, std dev, max are summary statistics"},
		{name: "two kinds of site", text: "plant,site,cost\nA,a,1\nA,b,2\nB,a,3\nB,b,1\n", warn: "--columns customer=site,site=plant"},
		{name: "schools as customers", text: "school,site,cost\nA,a,1\nA,b,2\nB,a,3\nB,b,1\nC,a,1\nC,b,5\n", warn: "none"},
		{name: "the customers by their header", text: "Lager,Kunde,Zeit\nA,a,1\nA,b,2\nB,a,3\nB,b,1\n",
			err: "f:1: the cells look like a row for each pair, but no header says which column is which; give --columns customer=Kunde,site=Lager"},
		{name: "or by their number", text: "i,j,t\nA,a,1\nA,b,2\nA,c,2\nB,a,3\nB,b,1\nB,c,7\n",
			err: "f:1: the cells look like a row for each pair, but no header says which column is which; give --columns customer=j,site=i"},
		{name: "one header twice", text: "ID,ID,Distance\na,A,1\na,B,2\n", opts: options{Columns: byName{"customer": "1", "site": "2"}}, want: "1 | A B | a: A=1 B=2", warn: "none"},
	})
}

func TestUnitsInCells(t *testing.T) {
	pairs := func(a, b string) string { return "customer;site;distance\na;A;" + a + "\na;B;" + b + "\n" }
	const want, second = "1 | A B | a: A=1 B=2.5", `f:3: distance of customer "a" at site "B" is `
	for _, cells := range [][2]string{{"1 min", "2.5 mins"}, {"1km", "2,5 KM"}, {"1\u00a0Minuten", "2.5 min."}, {"1 block", "2.5 blocks"}} {
		runAll(t, 1, []readCase{{name: cells[0], text: pairs(cells[0], cells[1]), want: want, warn: "none"}})
	}
	runAll(t, 1, []readCase{
		{name: "zero has none", text: pairs("0", "2 h"), want: "1 | A B | a: A=0 B=2", note: ", in h;"},
		{name: "a matrix of times", text: ",A,B\na,1 min,2 min\nb,0 min,4 min\n", opts: options{Customers: "c"}, files: byName{"c": "id,demand\na,3 t\nb,1 t\n"},
			want: "1 | A B | a: A=3 B=6 | b: A=0 B=4", warn: "none"},
		{name: "two units", text: pairs("850 m", "1.2 km"), err: second + `"1.2 km"; expected one unit throughout`},
		{name: "two in a matrix", text: ",A,B\na,1 h,2 min\n", err: `f:2: distance of customer "a" at site "B" is "2 min"; expected one unit`},
		{name: "one without", text: pairs("1 km", "900"), err: second + `"900"; expected one unit`},
		{name: "one with", text: pairs("900", "1 km"), err: second + `"1 km"; give a number`},
		{name: "two in a cell", text: pairs("5 mins", "1 hour 5 mins"), err: second},
		{name: "thousands", text: pairs("1k", "2k"), err: "f:2: "},
		{name: "a hemisphere", text: "id,lat,lon\na,47 N,8 W\n", err: `f:2: "lon" of customer "a" is "8 W"; expected a number, which is negative`},
	})
}

func TestBothCoordinatesInOneCell(t *testing.T) {
	const want = "1 | a b | a: a=0 b=55 | b: b=0 a=55"
	down := options{Answers: answers{Round: "down"}}
	for _, text := range []string{
		"lat_long\n\"(60.0, 10.0)\"\n\"(60.0, 11.0)\"", "Lat/Lng\n\"60.0,10.0\"\n\"60.0,11.0\"", "lon_lat\n\"[10, 60]\"\n\"[11, 60]\"",
		"Position (longitude latitude)\n10.0 60.0\n11.0 60.0", "location\n\"60.0, 110.0\"\n\"60.0, 111.0\"", "coords\n\"c(110.0, 60.0)\"\n\"c(111.0, 60.0)\"",
		"latlon\n\"60,0 10,0\"\n\"60,0 11,0\"",
	} {
		runAll(t, 1, []readCase{{name: text, text: eachLine(func(k int, line string) string { return []string{"id", "a", "b"}[k] + "," + line })(text), opts: down, want: want, warn: "none"}})
	}
	runAll(t, 1, []readCase{
		{name: "either order", text: "id,GPS\na,\"60.0, 10.0\"\nb,\"60.0, 11.0\"\n", opts: down, want: want, warn: "--columns lon_lat=GPS"},
		{name: "decimal commas are one number", text: "id;A\na;1,5\n", want: "1 | A | a: A=1.5"},
		{name: "for the map alone", text: "customer,site,cost\na,A,1\nb,A,2\n", opts: options{Customers: "c"}, files: byName{"c": "id,GPS\na,\"60.0, 10.0\"\nb,unknown\n"}, warn: "none"},
	})
}

func TestCodesForAStatus(t *testing.T) {
	sites := func(header, a, b string, opts options, want, warn string) readCase {
		opts.Sites, opts.AnyP = "s", true
		return readCase{name: header + a + b, text: "customer,site,cost\nc,A,1\nc,B,2\nc,C,3\n", opts: opts, files: byName{"s": "id," + header + "\nA," + a + "\nB," + b + "\nC," + b + "\n"},
			want: "0 | " + want + " | c: A=1 B=2 C=3", warn: warn}
	}
	mapped := func(header string) options { return options{Columns: byName{"status": header}} }
	rival := sites("FacilityType,Status", "2,0", "0,0", options{UnservedCost: new(9.0)}, "", "none")
	rival.want = "0 | B C | c:"
	runAll(t, 0, []readCase{
		sites("status", "1", "0", options{}, "A(open) B C", "none"),
		sites("status", "1.0", "0.0", options{}, "A(open) B C", "none"),
		sites("keep_it", "TRUE", "FALSE", mapped("keep_it"), "A(open) B C", "none"),
		sites("is_closed", "1", "0", mapped("is_closed"), "A(closed) B C", "none"),
		sites("available", "0", "1", mapped("available"), "A(closed) B C", "none"),
		sites("FacilityType", "1", "0", options{}, "A(open) B C", "none"),
		sites("FacilityType", "Required", "Candidate", options{}, "A(open) B C", "none"),
		sites("facility_type", "1", "0", options{}, "A B C", "status=facility_type"),
		sites("facility_type", "1", "2", options{}, "A B C", "none"),
		sites("predefined", "1", "0", options{}, "A B C", "status=predefined"),
		rival,
		{name: "a slip", text: "id,x,y\nc,0,0\n", opts: options{Sites: "s", P: 1}, files: byName{"s": "id,x,y,FacilityType\nA,0,0,n/a\nB,1,1,1\nC,2,2,0\nD,3,3,0\n"}, warn: `"FacilityType" is not used`},
	})
}

func TestRoutingServices(t *testing.T) {
	const want = "1 | 1 2 | 1: 1=0 2=20 | 2: 2=30"
	const google = `{"origin_addresses":["a","b"],"destination_addresses":["A","B"],"status":"OK","rows":[` +
		`{"elements":[{"status":"OK","duration":{"value":0},"distance":{"value":0}},{"status":"OK","duration":{"value":20},"distance":{"value":7}}]},` +
		`{"elements":[{"status":"ZERO_RESULTS"},{"status":"OK","duration":{"value":30},"distance":{"value":8}}]}]}`
	const valhalla = `{"units":"miles","sources_to_targets":[[{"from_index":0,"to_index":0,"time":0,"distance":0},{"from_index":0,"to_index":1,"time":20,"distance":7}],` +
		`[{"from_index":1,"to_index":0,"time":null,"distance":null},{"from_index":1,"to_index":1,"time":30,"distance":8}]]}`
	const routes = `[{"originIndex":1,"destinationIndex":1,"duration":"30s","distanceMeters":8,"condition":"ROUTE_EXISTS","status":{}},{"duration":"0s","condition":"ROUTE_EXISTS"},` +
		`{"originIndex":1,"condition":"ROUTE_NOT_FOUND"},{"destinationIndex":1,"duration":"20s","distanceMeters":7,"condition":"ROUTE_EXISTS"}]`
	named := strings.NewReplacer("1 | 1 2", "1 | A B", "1:", "a:", "2:", "b:", "1=", "A=", "2=", "B=")
	lists := byName{"c": "id\na\nb\n", "s": "id\nA\nB\n"}
	runAll(t, 1, []readCase{
		{name: "Google", text: google, want: named.Replace(want), warn: "none"},
		{name: "its addresses in another order", text: google, opts: options{Sites: "s"}, files: byName{"s": "id,status\nB,open\nA,\n"}, want: strings.Replace(named.Replace(want), "A B", "A B(open)", 1)},
		{name: "or the lists' own ids", text: strings.ReplaceAll(google, `"A"`, `"1 High St, Ely"`), opts: options{Customers: "c", Sites: "s"}, files: lists, want: named.Replace(want)},
		{name: "an address not found", text: strings.Replace(google, "ZERO_RESULTS", "NOT_FOUND", 1), err: `f: Google answered "NOT_FOUND" from origin 2 to destination 1`},
		{name: "a refusal", text: `{"origin_addresses":[],"rows":[],"status":"REQUEST_DENIED"}`, err: `f: the service answered "REQUEST_DENIED"`},
		{name: "Google's Routes", text: routes, want: want, warn: "none"},
		{name: "its distances", text: routes, opts: options{Columns: byName{"distance": "distances"}}, want: "1 | 1 2 | 1: 1=0 2=7 | 2: 2=8"},
		{name: "a route lost", text: strings.Replace(routes, `{"originIndex":1,"condition":"ROUTE_NOT_FOUND"},`, "", 1), err: "f: the route from origin 1 to destination 0"},
		{name: "Valhalla", text: valhalla, want: want, warn: "none"},
		{name: "its distances", text: valhalla, opts: options{Columns: byName{"distance": "distance"}}, want: "1 | 1 2 | 1: 1=0 2=7 | 2: 2=8", note: "in mi;"},
		{name: "its short form", text: `{"sources_to_targets":{"durations":[[0,20],[null,30]],"distances":[[0,7],[null,8]]}}`, want: want, warn: "none"},
		{name: "its error", text: `{"error_code":171,"error":"No suitable edges near location"}`, err: "f: the service answered"},
		{name: "GraphHopper", text: `{"times":[[0,20],[null,30]]}`, want: want, warn: "none"},
		{name: "all zero", text: `{"durations":[[0,0],[0,0]]}`, warn: "every value is zero"},
		{name: "moved", text: `{"durations":[[0,20],[null,30]],"destinations":[{"distance":9},{"snapped_distance":31000}]}`, want: want, warn: "site 2 was moved up to 31.0 km"},
		{name: "farms", text: `{"durations":[[0,20],[null,30]],"sources":[{"distance":900},{"distance":2500}]}`, warn: "none"},
		{name: "a time below zero", text: `{"durations":[[-0.3,20],[null,30]]}`, err: "f: row 1 of the durations holds -0.3; expected 0 or more; give --negative zero"},
		{name: "read as zero", text: `{"durations":[[-0.3,20],[null,30]]}`, opts: options{Answers: answers{Negative: "zero"}}, want: want},
		{name: "in a table", text: "from,to,seconds\n1,1,-0.1\n1,2,20\n2,2,30\n", opts: options{Answers: answers{Negative: "zero"}}, want: want},
	})
}

func TestReferenceSystems(t *testing.T) {
	layer := func(code string, x, y float64) string {
		return fmt.Sprintf(`{"type":"FeatureCollection","crs":{"properties":{"name":"EPSG:%s"}},"features":[`+
			`{"properties":{"name":"a"},"geometry":{"type":"Point","coordinates":[%v,%v]}},{"properties":{"name":"b"},"geometry":{"type":"Point","coordinates":[%v,%[3]v]}}]}`, code, x, y, x+0.25)
	}
	for _, code := range []string{"6318", "4759", "4148", "7844", "104199", "9057"} {
		runAll(t, 1, []readCase{{name: code, text: layer(code, -149.5, 61.25), note: "great-circle", warn: "none"}})
	}
	two := func(a, b, warn string) readCase {
		return readCase{name: a + b, text: layer(a, 691000, 5334000), opts: options{Sites: "s"}, files: byName{"s": layer(b, 691001, 5334000)}, warn: warn}
	}
	runAll(t, 1, []readCase{
		{name: "in WKT", text: "id,geom\na,SRID=4686;POINT(-74.1 4.6)\nb,SRID=4686;POINT(-74.2 4.7)\n", note: "great-circle", warn: "none"},
		{name: "never converted", text: layer("3857", -149.5, 61.25), note: "straight-line", warn: "--coordinates degrees"},
		{name: "two in one file", text: "id,geom\na,SRID=32632;POINT(5 6)\nb,SRID=32633;POINT(7 8)\n", err: `f:3: "geom" of customer "b"`},
		two("32632", "32633", "EPSG:32633"), two("27700", "3857", "EPSG:3857"), two("32632", "25832", "none"),
		{name: "degrees as a matrix", text: "name,V1,V2\na,44.4647,-1.9511\nb,44.1819,-1.7336\nc,44.2199,-0.8931\nd,44.9477,0.5845\n", warn: "--columns lat=V1,lon=V2"},
	})
}
