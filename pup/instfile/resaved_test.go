package instfile_test

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/instfile"
)

// A region is drawn places, which a test saves in one way before a study is written, and in another afterwards.
type region struct {
	customers, sites []spot
	header           string // of the two coordinates
	system           string // of GeoJSON
	title, corner    string // of the matrix
	extra            string // a further column of the customers
	noRoute          bool   // two customers have a 0 to the first site
	mute             bool   // the router's reply has no places
	asked            []spot // the customers as the router got them
}

type spot struct {
	id   string
	x, y float64
}

func drawRegion(rng *rand.Rand) region {
	lon, lat := 20+100*rng.Float64(), -50+25*rng.Float64()
	draw := func(prefix string, n int) (spots []spot) {
		for k := range n {
			round := func(x float64) float64 { return math.Round(1e5*(x+rng.Float64()/2)) / 1e5 }
			spots = append(spots, spot{prefix + string(rune('a'+k)) + "ton", round(lon), round(lat)})
		}
		return spots
	}
	r := region{customers: draw("Old ", 8+rng.IntN(9)), sites: draw("New ", 3+rng.IntN(3)), header: "lon,lat"}
	r.asked = r.customers
	return r
}

func (r region) moved(customers, sites func(spot) spot) region {
	r.customers, r.sites = slices.Clone(r.customers), slices.Clone(r.sites)
	for k, spots := range [][]spot{r.customers, r.sites} {
		for n, move := 0, []func(spot) spot{customers, sites}[k]; n < len(spots) && move != nil; n++ {
			spots[n] = move(spots[n])
		}
	}
	return r
}

func (r region) files() byName {
	files, seconds, ends := byName{}, [][]float64{}, map[string][]any{}
	for name, spots := range map[string][]spot{"c": r.customers, "s": r.sites} {
		csv, features := "name,"+r.header, []any{}
		if name == "c" && r.extra != "" {
			csv += "," + r.extra
		}
		for k, s := range spots {
			if csv += fmt.Sprintf("\n%s,%v,%v", s.id, s.x, s.y); name == "c" && r.extra != "" {
				csv += fmt.Sprint(",", 7+k*k%23)
			}
			features = append(features, map[string]any{"type": "Feature", "properties": map[string]any{"name": s.id},
				"geometry": map[string]any{"type": "Point", "coordinates": []float64{s.x, s.y}}})
		}
		layer, _ := json.Marshal(map[string]any{"type": "FeatureCollection", "features": features,
			"crs": map[string]any{"properties": map[string]any{"name": "EPSG:" + r.system}}})
		files[name+".csv"], files[name+".json"] = csv+"\n", string(layer)
	}
	matrix := r.title + cmp.Or(r.corner, "distance")
	for _, s := range r.sites {
		matrix += "," + s.id
		ends["destinations"] = append(ends["destinations"], map[string]any{"location": []float64{s.x, s.y}})
	}
	for i, c := range r.asked {
		matrix, seconds = matrix+"\n"+c.id, append(seconds, nil)
		ends["sources"] = append(ends["sources"], map[string]any{"location": []float64{c.x, c.y}})
		for j, s := range r.sites {
			x := 60.5 + math.Round(1e4*math.Hypot(c.x-s.x, c.y-s.y))
			if r.noRoute && (j == 0 || i == 0) && i < 4 {
				x = 0
			}
			matrix, seconds[i] = matrix+fmt.Sprint(",", x), append(seconds[i], x)
		}
	}
	if r.mute {
		ends = nil
	}
	reply, _ := json.Marshal(map[string]any{"durations": seconds, "sources": ends["sources"],
		"destinations": ends["destinations"]})
	files["m.csv"], files["r.json"] = matrix+"\n", string(reply)
	return files
}

func costsByID(in *pup.Instance) map[string]float64 {
	costs := map[string]float64{}
	for i := range in.NumCustomers() {
		for _, c := range in.Ranking(i) {
			costs[in.Who(i).ID+" at "+in.Site(c.Site).ID] = c.Cost
		}
	}
	return costs
}

func TestAStudyNoticesThatItsFilesHaveChanged(t *testing.T) {
	swap := func(s spot) spot { return spot{s.id, s.y, s.x / 2} }
	inRadians := func(s spot) spot { return spot{s.id, s.x * math.Pi / 180, s.y * math.Pi / 180} }
	projected := func(east, unit float64) func(spot) spot {
		return func(s spot) spot { return spot{s.id, (east + 8e4*s.x) / unit, (9e6 + 11e4*s.y) / unit} }
	}
	onPlane := func(r region) region {
		r.header, r.system = "x,y", "32733"
		return r.moved(projected(0, 1), projected(0, 1))
	}
	first := func(to func(spot) spot) func(region) region {
		return func(r region) region {
			r.customers = append([]spot{to(r.customers[0])}, r.customers[1:]...)
			return r
		}
	}
	sorted := func(r region) region {
		r.customers = slices.Concat(r.customers[1:], r.customers[:1])
		return r
	}
	same := func(r region) region { return r }
	points, layers := options{Customers: "c.csv", Sites: "s.csv"}, options{Customers: "c.json", Sites: "s.json"}
	skipping := points
	skipping.Answers.Skip = []string{"Old aton"}
	for name, c := range map[string]struct {
		main          string
		opts          options
		before, after func(region) region
		warning       string // "" if the instance must be the same, and get none
	}{
		"sorted":        {"", points, same, sorted, ""},
		"sites swapped": {"", points, same, func(r region) region { return r.moved(nil, swap) }, "far apart"},
		"all swapped":   {"", points, same, func(r region) region { return r.moved(swap, swap) }, "extent"},
		"radians":       {"", points, same, func(r region) region { return r.moved(inRadians, inRadians) }, "radians"},
		"not found":     {"", points, same, first(func(s spot) spot { return spot{s.id, 0, 0} }), "far from"},
		"mistaken":      {"", points, same, first(func(s spot) spot { return spot{s.id, -s.x, s.y} }), "far from"},
		"respelt": {"", skipping, same, first(func(s spot) spot {
			return spot{"Aton", s.x, s.y}
		}), "matches nothing"},
		"new column": {"", points, same, func(r region) region { r.extra = "asukkaat"; return r }, "asukkaat"},
		"known column": {"", points, func(r region) region { r.extra = "asukkaat"; return r }, func(r region) region {
			r.extra = "ASUKKAAT"
			return r
		}, ""},
		"in feet": {"", points, onPlane, func(r region) region {
			r.header = "x,y"
			return r.moved(projected(0, 0.3), projected(0, 0.3))
		}, "extent"},
		"another zone": {"", points, onPlane, func(r region) region {
			r.header = "x,y"
			return r.moved(projected(0, 1), projected(5e5, 1))
		}, "far apart"},
		"to degrees": {"", layers, onPlane, func(r region) region { r.system = "4326"; return r }, "longitudes"},
		"to Mercator": {"", layers, onPlane, func(r region) region {
			r = onPlane(r)
			r.system = "3857"
			return r
		}, "Mercator"},
		"title gone": {"m.csv", options{}, func(r region) region {
			r.title = "Seconds by car\n"
			return r
		}, same, ""},
		"title gone, no corner": {"m.csv", options{}, func(r region) region {
			r.title, r.corner = "Euros\n", " "
			return r
		},
			func(r region) region { r.corner = " "; return r }, "title"},
		"zeros": {"m.csv", points, same, func(r region) region { r.noRoute = true; return r }, "--missing 0"},
		"reply": {"r.json", points, same, sorted, ""},
		"bare reply": {"r.json", points, func(r region) region { r.mute = true; return r }, func(r region) region {
			r.mute = true
			return sorted(r)
		}, "another order"},
		"old reply": {"r.json", points, same, first(func(s spot) spot {
			return spot{s.id, s.x + 0.6, s.y}
		}), "km from"},
	} {
		t.Run(name, func(t *testing.T) {
			for seed := range uint64(12) {
				r := drawRegion(rand.New(rand.NewPCG(seed, 0)))
				inFolder(t, c.before(r).files())
				c.opts.P = 2
				text, old, err := instfile.Init(c.main, c.opts, ".")
				if err != nil || len(old.Warnings) > 0 && name != "known column" {
					t.Fatalf("seed %d: %v, %+v", seed, err, old)
				}
				inFolder(t, c.after(r).files())
				save(t, "study.toml", text)
				now, err := instfile.Load("study.toml", options{})
				checkAdvice(t, "study.toml", options{}, now, err)
				switch {
				case err != nil:
					t.Errorf("seed %d: %v", seed, err)
				case c.warning != "" && !strings.Contains(strings.Join(now.Warnings, " "), c.warning):
					t.Errorf("seed %d: got the warnings %q, want one with %q", seed, now.Warnings, c.warning)
				case c.warning == "" && (now.Warnings != nil || !maps.Equal(costsByID(now.Instance), costsByID(old.Instance))):
					t.Errorf("seed %d: got %s and the warnings %q", seed, describe(now.Instance), now.Warnings)
				}
			}
		})
	}
}

func TestCoordinatesAreConvertedToDegrees(t *testing.T) {
	// By the projections' definitions, these are 0 and 90 degrees east, on the equator and at 45 degrees north.
	for kind, text := range map[string]string{
		"radians":  "id,x,y\na,0,0\nb,1.5707963267949,0.78539816339745\n",
		"mercator": "id,x,y\na,0,0\nb,10018754.171395,5621521.486192\n",
	} {
		in := mustRead(t, text, options{P: 1, Keys: map[string]any{"coordinates": kind}})
		if at := *in.Site(1).Location; !in.Geographic() || math.Hypot(at.X-90, at.Y-45) > 1e-9 {
			t.Errorf("%s: got %v", kind, at)
		}
	}
}

func TestOrdinaryFiles(t *testing.T) {
	const two = "1 | A B | a: A=1 B=2 | b: B=3 A=4"
	google := func(origin string, a, b int) string {
		return fmt.Sprintf(`{"origin_addresses":[%q],"destination_addresses":["A","B"],"rows":[{"elements":[`+
			`{"status":"OK","duration":{"value":%d}},{"status":"OK","duration":{"value":%d}}]}]}`, origin, a, b)
	}
	orders := byName{"c": "id,product,demand\na,oil,0.1\na,rice,0.2\nb,oil,1\n"}
	runAll(t, 1, []readCase{
		{name: "spaces", text: "customer  site distance\na A 1\na  B 2\n b A 4\nb B 3 \n", want: two, warn: "none"},
		{name: "spaces and decimal commas", text: "cost A B\na 1,0 2,0\nb 4,0 3,0\n", want: two, warn: "none"},
		{name: "names with spaces", text: "customer,site,cost\na,Old Mill,1\n", opts: options{Sites: "s"},
			files: byName{"s": "site name\nOld Mill\n"}, want: "1 | Old Mill | a: Old Mill=1"},
		{name: "a line for each reply", text: google("a", 1, 2) + "\n" + google("b", 4, 3), want: two, warn: "none"},
		{name: "a reply twice", text: "[" + google("a", 1, 2) + "," + google("a", 1, 2) +
			"]", err: "f: two of the replies"},
		{name: "replies without places", text: `[{"durations":[[1]]},{"durations":[[2]]}]`,
			err: "f: found several replies"},
		{name: "OSRM 4", text: `{"distance_table":[[15,2147483647]]}`, want: "1 | 1 2 | 1: 1=1.5"},
		{name: "a row for each product", text: "customer,site,distance\na,A,10\nb,A,2\n", opts: options{Customers: "c"},
			files: orders, want: "1 | A | a: A=3 | b: A=2", warn: "added up"},
		{name: "two places for one customer", text: "id,x,y,demand\na,0,0,1\na,1,0,2\n",
			opts: options{Keys: map[string]any{"repeats": "sum"}, Sites: "s"}, files: byName{"s": "id,x,y\nA,0,0\n"},
			err: `f:3: customer "a" differs`},
		{name: "OPL", text: "/* data */\nSites = {\"A\"};\n", err: "f:1: this looks like data for CPLEX's OPL"},
	})
}

func TestMinutesAreNotMetres(t *testing.T) {
	for header, unit := range map[string]string{"time_m": "min", "distance_m": "m"} {
		inFolder(t, byName{"f": "customer,site," + header + "\na,A,1\n"})
		if r, err := instfile.Load("f", options{P: 1}); err != nil || r.Unit != unit {
			t.Errorf("%s: got %+v, %v", header, r, err)
		}
	}
}
