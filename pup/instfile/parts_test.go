package instfile_test

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup/instfile"
)

const trips = "customer,site,distance,demand\nAsh,North,1,2\nAsh,South,5,2\nElm,North,7,3\nElm,South,6,3\n"

func sitesFile(text string) map[string]string { return map[string]string{"s": text} }

func TestOpeningCostsAndCapacities(t *testing.T) {
	const want = "North:1200.5:30 South:0:+Inf"
	for name, c := range map[string]struct {
		text, sites string
		columns     map[string]string
		want        string
	}{
		"own headers":    {trips, "id,opening_cost,capacity\nSouth,0,\nNorth,1200.5,30\n", nil, want},
		"other headers":  {trips, "Site;Fixed cost (EUR);Max load\nNorth;1.200,50 €;30\nSouth;0;unlimited\n", nil, want},
		"named headers":  {trips, "beds,rent,name\n30,1200.5,North\nNA,0,South\n", map[string]string{"opening_cost": "rent", "capacity": "beds"}, want},
		"a total":        {trips, "id,opening_cost,capacity\nNorth,12,30\nSouth,7,40\nTotal,19,70\n", nil, "North:12:30 South:7:40"},
		"places alone":   {"id,x,y,opening_cost,capacity\nNorth,0,9,1200.5,30\nSouth,0,1,0,\n", "", nil, want},
		"renumbered":     {"customer,site,cost\n1,2,1\n1,1,4\n", "id,opening_cost,capacity\n2,20,2\n1,10,1\n", nil, "1:10:1 2:20:2"},
		"a cap file":     {"2 1\n10 5.\n20 7\n2\n8 4\n", "", nil, "1:5:10 2:7:20"},
		"over a cap one": {orCap, "id,capacity\n1,3\n2,4\n", nil, "1:5:3 2:5:4"},
	} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			write := func(name, text string) string {
				if text == "" {
					return ""
				}
				if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
					t.Fatal(err)
				}
				return filepath.Join(dir, name)
			}
			r, err := instfile.Load(write("f", c.text), instfile.Options{Sites: write("s", c.sites), Columns: c.columns, OpeningCosts: true, Capacities: true})
			if err != nil {
				t.Fatal(err)
			}
			var sites []string
			for j := range r.Instance.NumSites() {
				s := r.Instance.Site(j)
				sites = append(sites, fmt.Sprint(s.ID, ":", s.OpeningCost, ":", s.Capacity))
			}
			if least, most := r.Instance.OpenRange(); strings.Join(sites, " ") != c.want || least != 1 || most != 2 || r.Warnings != nil {
				t.Errorf("got %v, %d to %d open, warnings %q; want %s", sites, least, most, r.Warnings, c.want)
			}
		})
	}
}

func TestFaultsAndDoubtsOfTheParts(t *testing.T) {
	type options = instfile.Options
	both := options{Sites: "s", OpeningCosts: true, Capacities: true}
	sites := func(rows string) map[string]string { return sitesFile("id,opening_cost,capacity\n" + rows) }
	const costs = "customer,site,cost\nAsh,North,1\nAsh,South,5\nElm,North,2\nElm,South,4\n"
	const places = "id,x,y\nA,0,0\nB,3,4\nC,9,12\n"
	runAll(t, 0, []readCase{
		{name: "no sites", text: trips, opts: options{Capacities: true}, err: "f: --capacities needs a column capacity; give --sites"},
		{name: "no column", text: trips, files: sitesFile("id,capacity\nNorth,1\nSouth,2\n"), opts: both, err: "s:1: found no opening_cost column"},
		{name: "empty cost", text: trips, files: sites("North,,1\nSouth,2,1\n"), opts: both, err: `s:2: "opening_cost" of site "North" is empty; give a number, or 0`},
		{name: "negative cost", text: trips, files: sites("North,1,1\nSouth,-2,1\n"), opts: both, err: `s:3: "opening_cost" of site "South" is "-2"; expected 0 or more`},
		{name: "negative capacity", text: trips, files: sites("North,1,-1\nSouth,2,1\n"), opts: both, err: `s:2: "capacity" of site "North" is "-1"; expected 0 or more`},
		{name: "a dash may be zero", text: trips, files: sites("North,1,-\nSouth,2,1\n"), opts: both, err: `s:2: "capacity" of site "North" is "-"`},
		{name: "cut off", text: trips, files: sites("North,1,1\nSouth,2"), opts: both, err: `s:3: "capacity" of site "South" is empty`},
		{name: "cap without capacities", text: orCap, opts: options{Capacities: true}, err: `f:3: the capacity of site 2 is "capacity"`},
		{name: "cap as the paper reads it", text: orCap, opts: options{P: 1}, warn: "none"},
		{name: "role without flag", text: trips, opts: options{P: 1, Columns: map[string]string{"capacity": "beds"}}, err: "--columns names a column for capacity"},

		{name: "flag forgotten", text: trips, files: sites("North,1,1\nSouth,2,1\n"), opts: options{Sites: "s", OpeningCosts: true}, warn: "give --capacities to use it"},
		{name: "settled", text: trips, files: sites("North,1,1\nSouth,2,1\n"), warn: "none",
			opts: options{Sites: "s", P: 1, Columns: map[string]string{"capacity": "", "opening_cost": ""}}},
		{name: "among places", text: "id,x,y,FixedCost\nA,0,0,7\nB,3,4,9\n", opts: options{P: 1}, warn: "--columns opening_cost="},
		{name: "among pairs", text: "customer,site,cost,capacity\nAsh,North,1,9\nAsh,South,5,8\n", opts: options{P: 1}, warn: "move it to a --sites file"},
		{name: "demands for the unserved", text: "x,North,South\nAsh,1,5\nElm,2,4\n", files: sitesFile("id,demand\nAsh,100\nElm,3\n"),
			opts: options{P: 1, Customers: "s", UnservedCost: new(9.0)}, warn: "--values distance"},

		{name: "limits cross", text: trips, opts: options{AtLeast: 2, AtMost: 1}, err: "--at-least 2 is more than --at-most 1"},
		{name: "limits and P", text: trips, opts: options{P: 1, AtMost: 2}, err: "-p fixes"},
		{name: "limits replace P", text: pmpup, opts: options{AtLeast: 2}, want: "2 | 1 2 | 1: 2=2 1=4 | 2: 1=3 2=6"},
		{name: "the file's P stays", text: pmpup, files: sites("1,1,1\n2,2,1\n"), opts: both, note: "gives P = 1, so exactly"},

		{name: "reach", text: trips, opts: options{P: 1, MaxDistance: new(5.0)}, want: "1 | North South | Ash: North=2 South=10 | Elm:", note: "of 1 customer(s)"},
		{name: "reach on a map", text: places, opts: options{P: 1, MaxDistance: new(5.0)}, want: "1 | A B C | A: A=0 B=5 | B: B=0 A=5 | C: C=0"},
		{name: "reach without distances", text: costs, opts: options{P: 1, MaxDistance: new(5.0)}, err: "f: the file (a table of pairs) has costs but no distances"},
		{name: "negative reach", text: trips, opts: options{P: 1, MaxDistance: new(-1.0)}, err: "--max-distance is -1"},
	})
}

func TestReachKeepsTheDraws(t *testing.T) {
	const places = "id,x,y\nA,0,0\nB,30,0\nC,3,4\nD,5,1\nE,1,5\n"
	all := mustRead(t, places, instfile.Options{P: 1, Delta: 0.9, Seed: 1})
	near := mustRead(t, places, instfile.Options{P: 1, Delta: 0.9, Seed: 1, MaxDistance: new(6.0)})
	for i := range near.NumCustomers() {
		for _, c := range all.Ranking(i) {
			if slices.Contains(near.Ranking(i), c) != (c.Distance <= 6) {
				t.Errorf("customer %d has %v of %v", i, near.Ranking(i), all.Ranking(i))
			}
		}
	}
}

func TestLossesOfTheParts(t *testing.T) {
	in := mustRead(t, "2 1\n10 5.\n20 7\n2\n8 4\n", instfile.Options{OpeningCosts: true, Capacities: true, UnservedCost: new(0.1)})
	losses := strings.Join(instfile.Losses(in, instfile.CSV), "\n")
	for _, flag := range []string{"--at-least 1 --at-most 2", "--opening-costs", "--capacities", "--unserved-cost 0.1"} {
		if !strings.Contains(losses, flag) {
			t.Errorf("the losses lack %s:\n%s", flag, losses)
		}
	}
	if err := instfile.Write(io.Discard, in, instfile.Plain); err == nil {
		t.Error("a plain file was written without a P")
	}
}

func TestPublicCapacitiesReadQuietly(t *testing.T) {
	for instance, sites := range map[string]string{"capa1-50x75-pref1": "capa1-50x75", "i300_16-pref0": "i300_16"} {
		r, err := instfile.Load(testkit.Data(t, "capacities", instance+".csv.gz"),
			instfile.Options{Sites: testkit.Data(t, "capacities", sites+".sites.csv"), OpeningCosts: true, Capacities: true})
		if err != nil || r.Warnings != nil || !r.Instance.HasCapacities() {
			t.Errorf("%s: %+v, %v", instance, r, err)
		}
	}
}
