package instfile_test

import (
	"strings"
	"testing"

	"github.com/pupgen/pupgen/pup/instfile"
)

type (
	options = instfile.Options
	answers = instfile.Answers
	byName  = map[string]string
)

// A doubt is a file with two readings. It gets a warning or an error, and then a flag settles it either way.
type doubt struct {
	readCase
	settled []readCase // the options and the result of each way
}

func runDoubts(t *testing.T, doubts []doubt) {
	for _, d := range doubts {
		cases := []readCase{d.readCase}
		for _, way := range d.settled {
			way.name, way.text, way.files, way.warn = d.name+"/settled", d.text, d.files, "none"
			way.opts.Customers, way.opts.Sites, way.opts.Preferences = d.opts.Customers, d.opts.Sites, d.opts.Preferences
			cases = append(cases, way)
		}
		runAll(t, 1, cases)
	}
}

func answer(a answers, want string) readCase { return readCase{opts: options{Answers: a}, want: want} }

func mapping(columns byName, want string) readCase {
	return readCase{opts: options{Columns: columns}, want: want}
}

const (
	towns     = "Ash,3,17,26\nElm,5,12,22\nOak,19,4,15\nYew,27,14,6\n"
	townsTop  = ",Mill,Quay,Park\n"
	townsWant = "1 | Mill Quay Park | Ash: Mill=3 Quay=17 Park=26 | Elm: Mill=5 Quay=12 Park=22 | Oak: Quay=4 Park=15 Mill=19 | Yew: Park=6 Quay=14 Mill=27"
)

// withColumn appends cells to the lines of a table.
func withColumn(table string, cells ...string) string {
	return eachLine(func(k int, line string) string { return line + "," + cells[k] })(table)
}

func TestFramesOfMatrices(t *testing.T) {
	const two = "1 | A B | 1: A=3 B=17 | 2: B=4 A=19"
	runAll(t, 1, []readCase{
		{name: "sites named alike", text: "s1,s2\n3,17\n19,4\n", want: strings.NewReplacer("A", "s1", "B", "s2").Replace(two), warn: "none"},
		{name: "R's short header", text: "s1,s2\na,3,17\nb,19,4\n", want: "1 | s1 s2 | a: s1=3 s2=17 | b: s2=4 s1=19", warn: "none"},
		{name: "index, then numbered ids", text: ",tract,A,B\n0,17,1,2\n1,25,4,3\n", want: "1 | A B | 17: A=1 B=2 | 25: B=3 A=4", warn: "none"},
		{name: "fid, then names", text: "fid,name,A,B\n1,a,1,2\n2,b,4,3\n", want: "1 | A B | a: A=1 B=2 | b: B=3 A=4", warn: "none"},
		{name: "ids with decimals", text: "tract,A,B\n6.01,1,2\n6.02,4,3\n", want: "1 | A B | 6.01: A=1 B=2 | 6.02: B=3 A=4", warn: "none"},
		{name: "large ids", text: "Ort,A,B\n8001,1,2\n8004,4,3\n", warn: "none"},
		{name: "ids from a list, row by row", text: "s1,s2\n3,17\n19,4\n", opts: options{Customers: "c"}, files: byName{"c": "name\nAsh\nOak\n"},
			want: "1 | s1 s2 | Ash: s1=3 s2=17 | Oak: s2=4 s1=19"},
		{name: "the list of sites turns it", text: ",a,b\nA,1,4\nB,2,3\n", opts: options{Sites: "s"}, files: byName{"s": "id\nA\nB\n"},
			want: "1 | A B | a: A=1 B=2 | b: B=3 A=4", warn: "none"},
		{name: "a site named Target", text: "customer,Target,Aldi\na,1,2\n", want: "1 | Target Aldi | a: Target=1 Aldi=2", warn: "none"},
		{name: "only attributes", text: "name,population,income\na,1,2\nb,3,4\n", err: "f:1: found no sites"},
		{name: "an error as an id", text: townsTop + "#N/A,1,2,3\n", err: "f:2: the customer in column 1 is the error #N/A"},
	})
	runDoubts(t, []doubt{
		{readCase{name: "no ids", text: "A,B\n3,17\n19,4\n", warn: "--row-ids no"},
			[]readCase{answer(answers{RowIDs: "no"}, two), answer(answers{RowIDs: "yes"}, "1 | B | 3: B=17 | 19: B=4")}},
		{readCase{name: "fractions for ids", text: "A,B\n3.5,17\n19,4\n", err: "f:1: the first column, A, holds values"}, []readCase{answer(answers{RowIDs: "no"}, "")}},
		{readCase{name: "bare", text: "3,17\n19,4\n", err: "f:1: found the number 3 where a header should start"},
			[]readCase{answer(answers{Header: "no", RowIDs: "no"}, "1 | 1 2 | 1: 1=3 2=17 | 2: 2=4 1=19")}},
		{readCase{name: "ids but no header", text: "h1,3,17\nh2,19,4\nh3,1,2\n", err: "f:1: the first row holds values"},
			[]readCase{answer(answers{Header: "no"}, "1 | 1 2 | h1: 1=3 2=17 | h2: 2=4 1=19 | h3: 1=1 2=2")}},
		{readCase{name: "names but no header", text: towns, warn: "--header no"},
			[]readCase{answer(answers{Header: "no"}, strings.NewReplacer("Mill", "1", "Quay", "2", "Park", "3").Replace(townsWant)), answer(answers{Header: "yes"}, "")}},
		{readCase{name: "sites in the corner", text: "Depot,a,b\nA,1,4\nB,2,3\n", warn: "--rows sites"},
			[]readCase{answer(answers{Rows: "sites"}, "1 | A B | a: A=1 B=2 | b: B=3 A=4"), answer(answers{Rows: "customers"}, "1 | a b | A: a=1 b=4 | B: a=2 b=3")}},
		{readCase{name: "sites by name", text: ",a,b\nStore 1,1,4\nStore 2,2,3\n", warn: "--rows sites"}, nil},
		{readCase{name: "sites W to Z", text: ",W,X,Y,Z\na,1,2,3,4\nb,4,3,2,1\n", warn: "--shape matrix"},
			[]readCase{answer(answers{Shape: "matrix"}, "1 | W X Y Z | a: W=1 X=2 Y=3 Z=4 | b: Z=1 Y=2 X=3 W=4"), answer(answers{Shape: "places"}, "")}},
		{readCase{name: "coordinates in another language", text: "nimi,itä,pohjoinen\na,385000,6672000\nb,386500,6675000\nc,390000,6671000\n", warn: "x=itä,y=pohjoinen"},
			[]readCase{mapping(byName{"x": "itä", "y": "pohjoinen"}, ""), answer(answers{Shape: "matrix"}, "")}},
		{readCase{name: "a mark for no route", text: strings.Replace(townsTop+towns, "26", "-1", 1), warn: "--missing=-1"},
			[]readCase{answer(answers{Missing: []string{"-1.0"}}, strings.Replace(townsWant, " Park=26", "", 1)), answer(answers{Keep: []string{"-1"}}, "")}},
	})
}

func TestTotals(t *testing.T) {
	table := townsTop + towns
	for name, text := range map[string]string{
		"row":         table + "Total,54,47,69\n",
		"top row":     townsTop + "Summe,54,47,69\n" + towns,
		"no label":    table + ",54,47,69\n",
		"column":      withColumn(table, "合計", "46", "39", "38", "47"),
		"both":        withColumn(table+"Grand Total,54,47,69\n", "Grand Total", "46", "39", "38", "47", "170"),
		"margins":     withColumn(table+"All,13.5,11.75,17.25\n", "All", "15.33", "13", "12.67", "15.67", "14.17"),
		"two rows":    table + "Sum,54,47,69\nAverage,13.5,11.8,17.3\n",
		"nearest":     withColumn(table, "Min", "3", "5", "4", "6"),
		"subtotals":   strings.Replace(table, "Oak", "North Total,8,29,48\nOak", 1) + "South Total,46,18,21\nTotal,54,47,69\n",
		"pairs":       asPairs(table) + "Total,,170\n",
		"pairs, bare": asPairs(table) + ",,170\n",
		"melted":      asPairs(withColumn(table, "Total", "46", "39", "38", "47")),
	} {
		runAll(t, 1, []readCase{{name: name, text: text, want: townsWant, warn: "none", note: "not used   f: "}})
	}
	const places, placesWant = "name,x,y,demand\na,0,0,2\nb,3,4,1\n", "1 | a b | a: a=0 b=10 | b: b=0 a=5"
	runAll(t, 1, []readCase{
		{name: "places", text: places + "TOTAL,3,4,3\n", want: placesWant, warn: "none"},
		{name: "places, demand alone", text: places + "Totaal,,,3\n", want: placesWant, warn: "none"},
		{name: "in the other file too", text: table + "Total,54,47,69\n", opts: options{Customers: "c"}, files: byName{"c": "id\nAsh\nElm\nOak\nYew\nTotal\n"}, want: townsWant},
		{name: "a name with the word", text: strings.Replace(table, "Park", "Total Fitness", 1), warn: "none"},
		{name: "twins", text: withColumn(table, "Annex", "26", "22", "15", "6"), warn: "none"},
		{name: "the middle of a square", text: "id,x,y\nsw,0,0\nse,100,0\nnw,0,100\nne,100,100\nmiddle,50,50\n", warn: "none"},
		{name: "numbered like the rest", text: ",A,B,C\nc1,1,2,4\nc2,2,4,8\nc3,3,6,12\nc4,6,12,24\n", warn: "none"},
	})
	runDoubts(t, []doubt{
		{readCase{name: "an unknown word", text: table + "Jumla,54,47,69\n", want: townsWant, warn: `"Jumla" is left out, because it is the sum`},
			[]readCase{answer(answers{Skip: []string{"Jumla"}}, townsWant), answer(answers{Keep: []string{"Jumla"}}, townsWant+" | Jumla: Quay=47 Mill=54 Park=69")}},
		{readCase{name: "out of date", text: table + "Total,50,40,60\n", want: townsWant, warn: "--skip Total"}, []readCase{answer(answers{Skip: []string{"Total"}}, townsWant)}},
	})
}

// asPairs writes a matrix with a row for each cell.
func asPairs(matrix string) string {
	lines := strings.Split(strings.TrimSpace(matrix), "\n")
	text := "customer,site,cost\n"
	for _, line := range lines[1:] {
		cells := strings.Split(line, ",")
		for k, site := range strings.Split(lines[0], ",")[1:] {
			text += cells[0] + "," + site + "," + cells[k+1] + "\n"
		}
	}
	return text
}

func TestStrayColumnsAndWeights(t *testing.T) {
	table := townsTop + towns
	const weighted = "1 | Mill Quay Park | Ash: Mill=30 Quay=170 Park=260 | Elm: Mill=5 Quay=12 Park=22 | Oak: Quay=4 Park=15 Mill=19 | Yew: Park=12 Quay=28 Mill=54"
	const fractions = ",A,B,C\na,1.5,2.5,3.5\nb,2.1,1.2,3.3\nc,4.4,2.2,1.1\nd,3.1,3.2,1.3\n"
	const homes = "id,demand\nAsh,10\nElm,1\nOak,1\nYew,2\n"
	runDoubts(t, []doubt{
		{readCase{name: "population", text: withColumn(table, "POP2020", "10", "1", "1", "2"), want: townsWant, warn: "demand=POP2020 --values distance"},
			[]readCase{{opts: options{Columns: byName{"demand": "POP2020"}, Answers: answers{Values: "distance"}}, want: weighted},
				answer(answers{Skip: []string{"POP2020"}}, townsWant), answer(answers{Keep: []string{"POP2020"}}, "")}},
		{readCase{name: "a row of capacities", text: table + "Capacity,100,200,300\n", want: townsWant, warn: "--keep Capacity"}, nil},
		{readCase{name: "an unknown word", text: withColumn(fractions, "asukkaat", "3", "2", "4", "1"), warn: "only whole numbers"},
			[]readCase{answer(answers{Skip: []string{"asukkaat"}}, ""), answer(answers{Keep: []string{"asukkaat"}}, "")}},
		{readCase{name: "another size", text: withColumn(table, "asukkaat", "3000", "2000", "4000", "1000"), warn: "another size"}, nil},
		{readCase{name: "demands beside a matrix", text: table, opts: options{Customers: "c"}, files: byName{"c": homes}, want: townsWant, warn: "--values distance"},
			[]readCase{answer(answers{Values: "distance"}, weighted), answer(answers{Values: "cost"}, townsWant)}},
		{readCase{name: "demands beside pairs", text: asPairs(table), opts: options{Customers: "c"}, files: byName{"c": homes}, warn: "--values distance"},
			[]readCase{answer(answers{Values: "distance"}, weighted)}},
		{readCase{name: "weights of places", text: "id,x,y,Einwohner\na,0,0,2\nb,3,4,1\n", warn: "demand=Einwohner"},
			[]readCase{mapping(byName{"demand": "Einwohner"}, "1 | a b | a: a=0 b=10 | b: b=0 a=5"), mapping(byName{"demand": ""}, "1 | a b | a: a=0 b=5 | b: b=0 a=5")}},
		{readCase{name: "weights of pairs", text: "customer,site,distance,weight\na,A,1,5\n", warn: "demand=weight"}, nil},
		{readCase{name: "ratings unused", text: "customer,site,cost,rating\na,A,1,2\na,B,2,5\n", warn: "preference=rating --prefer high"},
			[]readCase{{opts: options{Columns: byName{"preference": "rating"}, PreferHigh: true}, want: "1 | A B | a: B=2 A=1"}, mapping(byName{"preference": ""}, "")}},
	})
	runAll(t, 1, []readCase{
		{name: "costs that include the demands", text: "customer,site,cost,demand\na,A,30,10\na,B,50,10\nb,A,4,1\nb,B,3,1\n", warn: "none"},
		{name: "a column of demands", text: "distance,A,B,demand\na,1,2,3\n", want: "1 | A B | a: A=3 B=6", warn: "none"},
		{name: "a remote site", text: withColumn(table, "Airport", "130", "120", "140", "150"), warn: "none"},
	})
}

func TestRoutingTools(t *testing.T) {
	const want = "1 | A B | a: A=1 B=2 | b: B=3"
	rows := func(mark string) string { return "a,A,1\na,B,2\nb,A," + mark + "\nb,B,3\n" }
	for header, mark := range map[string]string{
		"from_id,to_id,travel_time": "", "fromId,toId,travel_time_p50": "NA", "InputID,TargetID,Distance": "NULL", "start_vid,end_vid,agg_cost": "Infinity",
		"OriginOID,DestinationOID,Total_Minutes": "<Null>", "origin,destination,duration (s)": "NaN", "IncidentID,FacilityID,Total_Kilometers": "null",
		"source,target,dist_km": "inf", "customer,store,minutes": "None", "customer,Filiale,cost": "-",
	} {
		runAll(t, 1, []readCase{{name: header, text: header + "\n" + rows(mark), want: want, warn: "none"}})
	}
	const three = "1,2,4\n1,3,6\n2,1,4\n2,3,5\n3,1,6\n3,2,5\n"
	const threeWant = "1 | 1 2 3 | 1: 1=0 2=4 3=6 | 2: 2=0 1=4 3=5 | 3: 3=0 2=5 1=6"
	const osrm = `{"code":"Ok","durations":[[1,2],[null,3]],"sources":[{"location":[8,47]},{"location":[8.1,47]}],"destinations":[{"location":[8,47.1]},{"location":[8.1,47.1]}]`
	runAll(t, 1, []readCase{
		{name: "QNEAT3", text: "origin_id,destination_id,entry_cost,network_cost,exit_cost,total_cost\na,A,0,1,0,1\na,B,1,1,0,2\nb,A,1,,1,\nb,B,1,1,1,3\n", want: want, warn: "none"},
		{name: "percentiles", text: "from_id,to_id,travel_time_p25,travel_time_p50\na,A,0,1\na,B,0,2\nb,A,9,NA\nb,B,0,3\n", want: want, warn: "none"},
		{name: "demand multiplies", text: "start_vid,end_vid,agg_cost\na,A,2\n", opts: options{Customers: "c"}, files: byName{"c": "id,demand\na,3\n"}, want: "1 | A | a: A=6", warn: "none"},
		{name: "the names that the lists have", text: "OriginOID,DestinationOID,Total_Time,OriginName,DestinationName\n1,1,2,a,A\n", opts: options{Customers: "c", Sites: "s"},
			files: byName{"c": "name\na\n", "s": "name\nA\n"}, want: "1 | A | a: A=2"},
		{name: "routes from the sites", text: "from,to,km\nA,a,1\nB,a,2\nB,b,3\n", opts: options{Sites: "s"}, files: byName{"s": "id\nA\nB\n"}, want: want, warn: "none"},
		{name: "pgRouting's diagonal", text: "start_vid,end_vid,agg_cost\n" + three, want: threeWant, warn: "none"},
		{name: "QGIS's diagonal", text: "InputID,TargetID,Distance\n" + three, want: threeWant, warn: "none"},
		{name: "a site without rows", text: "from_id,to_id,time\n" + rows(""), opts: options{Sites: "s"}, files: byName{"s": "id\nA\nC\nB\n"},
			want: strings.Replace(want, "A B", "A B C", 1), warn: "none", note: "nobody can use them: C"},
		{name: "a customer without rows", text: "from_id,to_id,time\n" + rows(""), opts: options{Customers: "c"}, files: byName{"c": "id\na\nb\nc\n"}, err: `c:4: customer "c" is missing from f`},
		{name: "a cut row", text: "from_id,to_id,time\na,A,1\na,B", err: `f:3: distance of customer "a" at site "B" is empty`},
		{name: "OSRM", text: osrm + "}", want: "1 | 1 2 | 1: 1=1 2=2 | 2: 2=3", warn: "none"},
		{name: "OSRM with lists", text: osrm + "}", opts: options{Customers: "c", Sites: "s"}, files: byName{"c": "id\na\nb\n", "s": "name\nA\nB\n"}, want: want},
		{name: "OSRM failed", text: `{"code":"NoTable","message":"No table found"}`, err: `f: OSRM answered "NoTable No table found"`},
		{name: "OSRM cut", text: osrm, err: "f: the JSON is cut off"},
		{name: "OSRM ragged", text: `{"durations":[[1,2],[3]]}`, err: "f: row 2 of the durations has 1 values"},
		{name: "other JSON", text: `{"a":1}`, err: "f: found JSON that is neither"},
	})
	runDoubts(t, []doubt{
		{readCase{name: "unknown headers", text: "Von,Nach,Zeit\n" + rows(""), err: "f:1: the cells look like a row for each pair, but no header says which column is which; " +
			"give --columns customer=Von,site=Nach,distance=Zeit"}, []readCase{mapping(byName{"customer": "Von", "site": "Nach", "distance": "Zeit"}, want)}},
		{readCase{name: "unknown headers after an index", text: ",i,j,t\n0,1,7,5\n1,1,8,6\n2,2,7,9\n3,2,8,4\n4,3,7,2\n5,3,8,1\n", err: "f:1: the cells look like a row for each pair"},
			[]readCase{answer(answers{Shape: "matrix"}, "")}},
		{readCase{name: "the values first", text: "distance,name,Tract,demand\n1,A,a,7\n5,A,b,8\n2,B,a,7\n3,B,b,8\n", err: "f:1: the cells look like a row for each pair, " +
			"but no header says which column is which; give --columns customer=Tract,site=name"}, nil},
		{readCase{name: "no header", text: rows("") + "c,A,1\n", err: "f:1: the cells look like a row for each pair, but no header says which column is which; give --header no"},
			[]readCase{{opts: options{Columns: byName{"customer": "1", "site": "2", "cost": "3"}, Answers: answers{Header: "no"}}, want: want + " | c: A=1"}}},
		{readCase{name: "two measures", text: "OriginID,DestinationID,Total_Time,Total_Miles\na,A,1,5\n", want: "1 | A | a: A=1", warn: "distance=Total_Time"},
			[]readCase{mapping(byName{"distance": "Total_Miles"}, "1 | A | a: A=5")}},
		{readCase{name: "OSRM's two measures", text: osrm + `,"distances":[[5,4],[null,6]]}`, warn: "distance=distances"},
			[]readCase{mapping(byName{"distance": "distances"}, "1 | 1 2 | 1: 2=4 1=5 | 2: 2=6")}},
		{readCase{name: "few origins", text: "from,to,km\nA,a,1\nA,b,2\n", warn: "--rows sites"},
			[]readCase{answer(answers{Rows: "sites"}, "1 | A | a: A=1 | b: A=2"), answer(answers{Rows: "customers"}, "1 | a b | A: a=1 b=2")}},
		{readCase{name: "no diagonal", text: "customer,site,cost\n" + three, warn: "--diagonal zero"},
			[]readCase{answer(answers{Diagonal: "zero"}, threeWant), answer(answers{Diagonal: "unusable"}, "1 | 1 2 3 | 1: 2=4 3=6 | 2: 1=4 3=5 | 3: 2=5 1=6")}},
		{readCase{name: "dashes on the diagonal", text: ",a,b\na,-,4\nb,4,-\n", warn: "--diagonal zero"}, nil},
		{readCase{name: "a mileage chart", text: ",1,2,3\n1,0,,\n2,4,0,\n3,6,5,0\n", warn: "--one-way mirror"},
			[]readCase{answer(answers{OneWay: "mirror"}, threeWant), answer(answers{OneWay: "keep"}, "")}},
		{readCase{name: "each pair once", text: "from,to,km\n1,2,4\n1,3,6\n2,3,5\n", note: "--one-way mirror"}, []readCase{answer(answers{OneWay: "mirror"}, threeWant)}},
	})
}

func TestMisspeltIDs(t *testing.T) {
	pairs := asPairs(townsTop + towns)
	slip := func(name, old, wrong, right, row string) doubt {
		return doubt{readCase{name: name, text: strings.Replace(pairs, old, row, 1), warn: "--same"},
			[]readCase{answer(answers{Same: []string{wrong + "=" + right}}, townsWant), answer(answers{Keep: []string{wrong}}, "")}}
	}
	runDoubts(t, []doubt{
		slip("letters swapped", "Elm,Quay", "Eml", "Elm", "Eml,Quay"),
		slip("case", "Elm,Quay", "ELM", "Elm", "ELM,Quay"),
		slip("abbreviated", "Elm,Quay", "E.", "Elm", "E.,Quay"),
		slip("a site", "Oak,Park", "Prak", "Park", "Oak,Prak"),
		{readCase{name: "the smallest table", text: "customer,site,cost\nOld Town,A,1\nOld Tonw,B,2\n", warn: "'Old Tonw=Old Town'"}, nil},
		{readCase{name: "a sparse table", text: "customer,site,cost\nLakeside,A,1\nLakeside,B,1\nLakesdie,C,1\nHill,D,1\nHill,A,1\n", warn: "Lakesdie=Lakeside"}, nil},
	})
	runAll(t, 1, []readCase{
		{name: "numbered and sparse", text: "customer,site,cost\nWard 1,A,1\nWard 2,B,2\nWard A,A,1\nWard B,B,1\n", warn: "none"},
		{name: "a flag that names nothing", text: pairs, opts: options{Answers: answers{Skip: []string{"Totl"}}}, err: `f: found no row or column "Totl"`},
		{name: "an answer that is none", text: pairs, opts: options{Answers: answers{Rows: "up"}}, err: `--rows is "up"; expected customers or sites`},
	})
}

func TestPlaces(t *testing.T) {
	const want = "1 | a b | a: a=0 b=5 | b: b=0 a=5"
	for _, header := range []string{"name,Easting,Northing", "Store_ID,POINT_X,POINT_Y", "Ort,Rechtswert,Hochwert", ",x_coord,y_coord", "code,X (m),Y (m)"} {
		runAll(t, 1, []readCase{{name: header, text: header + "\na,0,0\nb,3,4\n", want: want, warn: "none"}})
	}
	layer := func(crs, a, b string) string {
		return `{"type":"FeatureCollection",` + crs + `"features":[{"type":"Feature","id":7,"properties":{"name":"a","x":9,"y":9},"geometry":` + a +
			`},{"type":"Feature","id":8,"properties":{"name":"b","x":9,"y":9},"geometry":` + b + `}]}`
	}
	const origin, corner = `{"type":"Point","coordinates":[0,0]}`, `{"type":"MultiPoint","coordinates":[[3,4,100]]}`
	const projected = `"crs":{"type":"name","properties":{"name":"urn:ogc:def:crs:EPSG::27700"}},`
	const oslo = "id,lon,lat\na,10.7,59.9\nb,10.8,59.95\nc,10.6,59.8\n"
	runAll(t, 1, []readCase{
		{name: "WKT", text: "WKT,id\nPOINT (0 0),a\n\"Point Z (3 4 9)\",b\n", want: want, warn: "none"},
		{name: "WKT under any header", text: "id,Lage\na,SRID=2056;POINT(0 0)\nb,SRID=2056;POINT(3 4)\n", want: want, warn: "none"},
		{name: "PostGIS", text: "id,geom\na,0101000020346C000000000000000000000000000000000000\nb,0101000020346C000000000000000008400000000000001040\n", want: want},
		{name: "WKT in degrees", text: "id,geometry\na,POINT (8.54 47.37)\nb,POINT (8.55 47.35)\n", note: "great-circle", warn: "none"},
		{name: "GeoJSON", text: layer("", origin, corner), note: "great-circle", warn: "none"},
		{name: "projected GeoJSON", text: layer(projected, origin, corner), want: want, warn: "none"},
		{name: "GeoJSON as a list", text: "id,x,y\nc,0,0\n", opts: options{Sites: "s"}, files: byName{"s": layer(projected, origin, corner)}, want: "1 | a b | c: a=0 b=5"},
		{name: "a long id", text: `{"type":"Feature","id":12345678901234567891,"geometry":` + origin + `}`, want: "1 | 12345678901234567891 | 12345678901234567891: 12345678901234567891=0"},
		{name: "a polygon", text: layer("", origin, `{"type":"Polygon","coordinates":[[[0,0],[1,0],[0,1],[0,0]]]}`), err: `f:2: "geometry" of customer "b" is "POLYGON`},
		{name: "no geometry", text: layer("", origin, "null"), err: `f:2: "geometry" of customer "b" is "null"; expected a point`},
		{name: "half a point", text: layer("", origin, `{"type":"Point","coordinates":[null,4]}`), err: `f:2: "geometry" of customer "b" is "null"`},
		{name: "no ids", text: "x,y\n0,0\n3,4\n", want: "1 | 1 2 | 1: 1=0 2=5 | 2: 2=0 1=5"},
		{name: "names repeat", text: "osm_id,name,x,y\na,Hall,0,0\nb,Hall,3,4\n", want: want, warn: "none"},
		{name: "ids repeat", text: "fid,id,x,y\n1,a,0,0\n2,a,0,0\n", err: `f:3: customer "a" is listed in row 2 already`},
		{name: "rounded down", text: "id,x,y\na,0,0\nb,4,4\n", opts: options{Answers: answers{Round: "down"}}, want: want},
		{name: "rounded", text: "id,x,y\na,0,0\nb,3,3.5\n", opts: options{Answers: answers{Round: "nearest"}}, want: want},
		{name: "words for a status", text: "id,x,y\na,0,0\n", opts: options{Sites: "s"}, files: byName{"s": "id,x,y,status\nA,0,0,Existing\nB,0,0,Excluded\nC,0,0,potential\n"},
			want: "1 | A(open) B(closed) C | a: A=0 B=0 C=0"},
	})
	runDoubts(t, []doubt{
		{readCase{name: "degrees in x and y", text: strings.Replace(oslo, "lon,lat", "x,y", 1), note: "straight-line", warn: "--coordinates degrees"},
			[]readCase{{opts: options{Answers: answers{Coordinates: "degrees"}}, note: "great-circle"}, answer(answers{Coordinates: "plane"}, ""), mapping(byName{"x": "x", "y": "y"}, "")}},
		{readCase{name: "swapped", text: oslo, opts: options{Sites: "s"}, files: byName{"s": "id,lon,lat\nA,59.9,10.7\n"}, warn: "--swap-axes sites"},
			[]readCase{answer(answers{SwapAxes: "sites", Round: "down"}, "1 | A | a: A=0 | b: A=7 | c: A=12"), answer(answers{SwapAxes: "none"}, "")}},
		{readCase{name: "not found", text: oslo + "d,0,0\n", warn: "--skip d"}, []readCase{answer(answers{Skip: []string{"d"}}, ""), answer(answers{Keep: []string{"d"}}, "")}},
		{readCase{name: "a status by another name", text: "id,x,y\na,0,0\n", opts: options{Sites: "s"}, files: byName{"s": "id,x,y,is_existing\nA,0,0,TRUE\nB,0,0,0\n"}, warn: "status=is_existing"},
			[]readCase{mapping(byName{"status": "is_existing"}, "1 | A(open) B | a: A=0 B=0"), mapping(byName{"status": ""}, "1 | A B | a: A=0 B=0")}},
	})
	if x := mustRead(t, "id,lon,lat\na,350,10\n", options{P: 1}).Site(0).Location.X; x != -10 {
		t.Errorf("got the longitude %v, want -10", x)
	}
}

func TestSurveys(t *testing.T) {
	const costs, want = ",A,B,C\na,1,2,3\nb,6,5,4\n", "1 | A B C | a: C=3 B=2 A=1 | b: A=6 C=4 B=5"
	survey := func(name, text string) readCase {
		return readCase{name: name, text: costs, opts: options{Preferences: "g"}, files: byName{"g": text}, want: want, warn: "none"}
	}
	numbered := survey("numbered sites", "id,choice 1,choice 2\na,3,2\nb,1,\n")
	numbered.text, numbered.want = strings.Replace(costs, "A,B,C", "1,2,3", 1), strings.NewReplacer("A", "1", "B", "2", "C", "3").Replace(want)
	high := survey("ratings", "customer,site,score\na,C,5\na,B,3\nb,A,1\n")
	high.opts.PreferHigh = true
	runAll(t, 1, []readCase{
		survey("choices", "Timestamp,Who are you?,2nd choice,1st choice,Site used now\n2024-05-01,a,B,C,A\n2024-05-02,b,,A,B\n"),
		survey("choices in another language", "nimi,toive 1,toive 2\na,C,B\nb,A,A\n"),
		survey("rows", "customer,site,rank\na,B,2\na,C,1\nb,A,1\n"),
		survey("rows under other headers", "Schule,Kind,Rang\nB,a,2\nC,a,1\nA,b,1\n"),
		survey("top ranks", ",A,B,C\na,,2,1\nb,1,NA,\n"),
		survey("sites down the side", ",a,b\nA,,1\nB,2,\nC,1,\n"),
		numbered, high,
		{name: "within the pairs", text: "customer,site,cost,rank\na,A,1,\na,B,2,2\na,C,3,1\nb,A,6,1\nb,B,5,\nb,C,4,\n", want: want, warn: "none"},
		{name: "nearest before cheapest", text: "customer,site,cost,distance,rank\na,A,1,9,\na,B,2,8,\n", want: "1 | A B | a: B=2 A=1"},
		{name: "unusable", text: costs, opts: options{Preferences: "g", Answers: answers{Unranked: "unusable"}}, files: byName{"g": "id,first,second\na,C,B\nb,A,\n"},
			want: "1 | A B C | a: C=3 B=2 | b: A=6"},
		{name: "a misspelt choice", text: costs, opts: options{Preferences: "g"}, files: byName{"g": "id,choice 1\na,c\nb,A\n"}, err: `g:2: site "c" is missing from f; it has "C"`},
		{name: "answered twice", text: costs, opts: options{Preferences: "g"}, files: byName{"g": "id,choice 1\na,C\na,A\n"}, err: `g:3: customer "a" is listed in row 2 already`},
	})
	unsure := func(name, text, warn string) readCase {
		c := survey(name, text)
		c.want, c.warn = "", warn
		return c
	}
	runDoubts(t, []doubt{
		{unsure("no answer", "customer,site,rank\na,B,1\n", "no row for 1 customer(s)"), []readCase{answer(answers{Unranked: "last"}, "1 | A B C | a: B=2 A=1 C=3 | b: C=4 B=5 A=6")}},
		{unsure("ratings", "customer,site,rating\na,C,1\na,B,3\nb,A,1\n", "--prefer high"), []readCase{{opts: options{PreferLow: true}, want: want}}},
		{unsure("zero for unranked", ",A,B,C\na,0,0,1\nb,1,0,0\n", "--missing rank=0"),
			[]readCase{answer(answers{Missing: []string{"rank=0"}}, "1 | A B C | a: C=3 A=1 B=2 | b: A=6 C=4 B=5"), answer(answers{Keep: []string{"0"}}, "")}},
		{readCase{name: "among the places", text: "id,x,y,first choice\na,0,0,b\nb,3,4,b\n", warn: "--preferences"}, nil},
	})
}

func TestTSPLIB(t *testing.T) {
	file := func(kind, body string) string {
		return "NAME : t\nCOMMENT : two, or three\nTYPE : TSP\nDIMENSION : 3\nEDGE_WEIGHT_TYPE : " + kind + "\n" + body + "\nEOF\n"
	}
	const nodes = "NODE_COORD_SECTION\n1 0 0\n3 1.0e+01 0\n2 2 3"
	const want = "1 | 1 2 3 | 1: 1=0 2=4 3=10 | 2: 2=0 1=4 3=9 | 3: 3=0 2=9 1=10"
	const twins, apart = "NODE_COORD_SECTION\n1 0 0\n2 0 2\n3 0 0", "1 | 1 2 3 | 1: 1=0 3=1 2=223 | 2: 2=0 1=223 3=223 | 3: 3=0 1=1 2=223"
	weights := func(format, numbers string) readCase {
		return readCase{name: format, text: file("EXPLICIT", "EDGE_WEIGHT_FORMAT: "+format+"\nEDGE_WEIGHT_SECTION\n"+numbers), want: want}
	}
	runAll(t, 1, []readCase{
		{name: "EUC_2D", text: file("EUC_2D", nodes), want: want, warn: "none"},
		{name: "down", text: file("EUC_2D", nodes), opts: options{Answers: answers{Round: "down"}}, want: strings.NewReplacer("=4", "=3", "=9", "=8").Replace(want)},
		{name: "CEIL_2D", text: file("CEIL_2D", nodes), want: want},
		{name: "ATT", text: file("ATT", nodes), want: "1 | 1 2 3 | 1: 1=0 2=2 3=4 | 2: 2=0 1=2 3=3 | 3: 3=0 2=3 1=4"},
		// A degree along the equator is 111.32 km, and 0.30 is half a degree.
		{name: "GEO", text: file("GEO", "NODE_COORD_SECTION\n1 0 0\n2 0 0.30\n3 0 2"), want: "1 | 1 2 3 | 1: 1=0 2=56 3=223 | 2: 2=0 1=56 3=167 | 3: 3=0 2=167 1=223"},
		{name: "GEO at one place", text: file("GEO", twins), want: apart, warn: "none"},
		{name: "GEO at one place in two spellings", text: file("GEO", "NODE_COORD_SECTION\n1 0 0.60\n2 0 3\n3 0 1"), want: apart},
		{name: "GEO at one place, with demands", text: file("GEO", twins+"\nDEMAND_SECTION\n1 1\n2 1\n3 2"), want: strings.Replace(apart, "1=1 2=223", "1=2 2=446", 1)},
		{name: "GEO at one place, within reach", text: file("GEO", twins), opts: options{MaxDistance: new(0.5)}, want: "1 | 1 2 3 | 1: 1=0 | 2: 2=0 | 3: 3=0"},
		{name: "GEO at one place, rounded down", text: file("GEO", twins), opts: options{Answers: answers{Round: "down"}},
			want: "1 | 1 2 3 | 1: 1=0 3=0 2=222 | 2: 2=0 1=222 3=222 | 3: 1=0 3=0 2=222"},
		weights("FULL_MATRIX", "9999 4 10\n4 9999 9 10 9 9999"), weights("UPPER_ROW", "4 10\n9"), weights("LOWER_DIAG_ROW", "0 4 0 10 9 0"), weights("LOWER_COL", "4 10 9"),
		{name: "demands", text: file("EUC_2D", nodes+"\nDEMAND_SECTION\n1 1\n2 1\n3 2\nDEPOT_SECTION\n1\n-1"), want: strings.Replace(want, "2=9 1=10", "2=18 1=20", 1)},
		{name: "cut", text: file("EUC_2D", "NODE_COORD_SECTION\n1 0 0\n2 2 3"), err: "f:6: NODE_COORD_SECTION has 2 nodes, but DIMENSION is 3"},
		{name: "a node twice", text: file("EUC_2D", "NODE_COORD_SECTION\n1 0 0\n2 2 3\n2 1 1"), err: "f:6: NODE_COORD_SECTION has the node 2"},
		{name: "unknown type", text: file("XRAY1", nodes), err: `f:5: EDGE_WEIGHT_TYPE is "XRAY1"`},
	})
}
