package instfile_test

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/instfile"
)

// inFolder makes a new folder with these files the working one.
func inFolder(t *testing.T, files byName) {
	t.Chdir(t.TempDir())
	for name, text := range files {
		save(t, name, text)
	}
}

func save(t *testing.T, name, text string) {
	t.Helper()
	if err := cmp.Or(os.MkdirAll(filepath.Dir(name), 0o700), os.WriteFile(name, []byte(text), 0o600)); err != nil {
		t.Fatal(err)
	}
}

func mustLoad(t *testing.T, path string, opts options) *instfile.Reading {
	t.Helper()
	r, err := instfile.Load(path, opts)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// everything spells out all that an instance holds.
func everything(in *pup.Instance) string {
	p := in.Problem()
	var places []pup.Point
	for k := range p.Customers {
		places, p.Customers[k].Location = append(places, *cmp.Or(p.Customers[k].Location, new(pup.Point))), nil
	}
	for k := range p.Sites {
		places, p.Sites[k].Location = append(places, *cmp.Or(p.Sites[k].Location, new(pup.Point))), nil
	}
	return fmt.Sprintf("%+v %v", p, places)
}

// checkStudy holds the study of some files to their direct reading: the same instance, and no warning.
func checkStudy(t *testing.T, path string, opts options, direct *instfile.Reading) {
	t.Helper()
	const study = "studies/s.toml"
	text, _, err := instfile.Init(path, opts, filepath.Dir(study))
	if err != nil {
		t.Fatal(err)
	}
	save(t, study, text)
	r, err := instfile.Load(study, options{OptionalP: opts.OptionalP, AnyP: opts.AnyP})
	if err != nil || r.Warnings != nil || everything(r.Instance) != everything(direct.Instance) {
		t.Fatalf("the study gives %+v, %v\nwant %s\n%s", r, err, describe(direct.Instance), text)
	}
}

const (
	homes    = "Town,x,y,People,risk\nAsh,0,0,2,1\nElm,6,8,3,0.5\n"
	today    = "name,x,y\nMill,0,0\n"
	proposed = "name,x,y,Floor area\nQuay,3,4,100\nYard,6,8,25\n"
	aStudy   = `pupgen = 1
add = 1

[[customers]]
file = "data/homes.csv"
id = "Town"
x = "x"
y = "y"
demand = "People"

[[sites]]
file = "data/today.csv"
id = "name"
x = "x"
y = "y"
all = "existing"

[[sites]]
file = "data/new.csv"
id = "name"
x = "x"
y = "y"
`
	studyWant = "2 | Mill(open) Quay Yard | Ash: Mill=0 Quay=10 Yard=20 | Elm: Yard=0 Quay=15 Mill=30"
)

func withStudy(t *testing.T, text string) {
	inFolder(t, byName{"p/data/homes.csv": homes, "p/data/today.csv": today, "p/data/new.csv": proposed, "p/s.toml": text})
}

func TestStudiesHoweverSaved(t *testing.T) {
	ways := map[string]func(string) string{
		"other spellings": replacing("add = 1", "ADD = 1.0\nChoose_By = 'distance'", "[[customers]]", "[Customers]", `"Town"`, `"town"`, `"People"`, "4"),
		"pasted":          replacing(" = ", "\u00a0=\u00a0", "add = 1", `add = "1"`),
		"Windows-1252":    func(s string) string { return "# Z\xfcrich\n" + s },
		"inline":          replacing("[[customers]]\nfile = \"data/homes.csv\"\nid = \"Town\"\nx = \"x\"\ny = \"y\"\ndemand = \"People\"", `customers = {file = "data/homes.csv", id = 1, x = 2, y = 3, demand = 4}`),
	}
	for _, way := range []string{"as is", "CRLF", "CR", "BOM", "UTF-16LE", "gzip", "Ctrl-Z", "no last newline", "blank lines"} {
		ways[way] = savings[way]
	}
	for way, change := range ways {
		t.Run(way, func(t *testing.T) {
			withStudy(t, change(aStudy))
			if r := mustLoad(t, "p/s.toml", options{}); describe(r.Instance) != studyWant || r.Warnings != nil || len(r.Files) != 4 {
				t.Errorf("got %s, %q, %q", describe(r.Instance), r.Warnings, r.Files)
			}
		})
	}
}

// A study goes on holding when its files are saved again.
func TestStudiesOfFilesSavedAgain(t *testing.T) {
	for _, way := range []string{"Windows-1252", "tabs", "semicolons", "quoted", "title", "empty rows", "index", "remarks", "xlsx"} {
		t.Run(way, func(t *testing.T) {
			inFolder(t, byName{"f": pairTable})
			text, _, err := instfile.Init("f", options{P: 1}, ".")
			if err != nil {
				t.Fatal(err)
			}
			save(t, "s.toml", text)
			save(t, "f", tableSavings[way](pairTable))
			if got := describe(mustLoad(t, "s.toml", options{}).Instance); got != tableWant {
				t.Errorf("got %s", got)
			}
		})
	}
}

func TestFaultsInStudies(t *testing.T) {
	for name, c := range map[string][3]string{
		"newer":           {"pupgen = 1", "pupgen = 2\nnovelty = 1", "p/s.toml:1: this study has version 2"},
		"no version":      {"pupgen = 1", "", "p/s.toml:1: a study starts with the version"},
		"unknown key":     {"add =", "addd =", `p/s.toml:2: unknown key "addd" at the top; did you mean add?`},
		"in a table":      {"demand =", "demnad =", `p/s.toml:9: unknown key "demnad" in [[customers]]; did you mean demand?`},
		"too far down":    {`all = "existing"`, "p = 2", `p/s.toml:16: unknown key "p" in [[sites]]; it belongs at the top`},
		"unknown table":   {"[[customers]]", "[[customer]]", `p/s.toml:4: unknown key "customer" at the top; did you mean customers?`},
		"no file":         {"data/new.csv", "data/old.csv", "p/s.toml:19: " + filepath.FromSlash("p/data/old.csv") + ": "},
		"no column":       {`"People"`, `"Pop"`, `p/s.toml:9: ` + filepath.FromSlash("p/data/homes.csv") + ` has no column "Pop"; expected one of Town, x, y, People, risk`},
		"a header's year": {`"People"`, "2020", "p/s.toml:9: " + filepath.FromSlash("p/data/homes.csv") + " has no column 2020"},
		"half a point":    {"y = \"y\"\ndemand", "demand", "p/s.toml:5: " + filepath.FromSlash("p/data/homes.csv") + " needs a column for y"},
		"a word":          {"add = 1", `add = "one"`, `p/s.toml:2: add is "one"; expected a whole number`},
		"a choice":        {"add = 1", "add = 1\nties = 'fair'", `p/s.toml:3: ties is "fair"; expected optimistic or pessimistic`},
		"two counts":      {"add = 1", "add = 1\np = 2", "p/s.toml:2: add fixes the number of open sites"},
		"twice":           {"add = 1", "add = 1\nAdd = 2", "p/s.toml:3: add is stated twice"},
		"a backslash":     {"data/homes", `data\homes`, `p/s.toml:5: this is not TOML: `},
		"an escape":       {"data/new", `data\new`, `p/s.toml:19: file is "data\new.csv"; expected a path in quotes, with /`},
		"a status":        {"existing", "there", `p/s.toml:16: all is "there"`},
		"a site":          {"add = 1", "add = 1\nclosed = 'Kiln'", `p/s.toml:3: `},
		"a formula":       {"add = 1", "add = 1\ncost = 'demand * site.rent'", `p/s.toml:3: --cost names site.rent, which the files do not have`},
		"scenarios alone": {"add = 1", "add = 1\nscenarios = 5", "p/s.toml:3: scenarios needs"},
	} {
		t.Run(name, func(t *testing.T) {
			withStudy(t, strings.Replace(aStudy, c[0], c[1], 1))
			if _, err := instfile.Load("p/s.toml", options{}); err == nil || !strings.HasPrefix(err.Error(), c[2]) || strings.Contains(err.Error(), "\n") {
				t.Errorf("got %v\nwant %s", err, c[2])
			}
		})
	}
}

func TestOptionsOverrideAStudy(t *testing.T) {
	const unweighted = "2 | Mill(open) Quay Yard | Ash: Mill=0 Quay=5 Yard=10 | Elm: Yard=0 Quay=5 Mill=10"
	for name, c := range map[string]struct {
		opts options
		want string
	}{
		"P":            {options{P: 3}, "3" + studyWant[1:]},
		"add":          {options{Add: new(0)}, "1" + studyWant[1:]},
		"a range":      {options{AtMost: 3}, "0" + studyWant[1:]},
		"a site":       {options{Closed: []string{"Yard"}}, strings.Replace(studyWant, "Yard", "Yard(closed)", 1)},
		"a file":       {options{Add: new(0), Open: []string{"new.csv"}}, strings.Replace("3"+studyWant[1:], "Quay Yard", "Quay(open) Yard(open)", 1)},
		"no column":    {options{Columns: byName{"demand": ""}}, unweighted},
		"a column":     {options{Columns: byName{"demand": "risk"}}, strings.Replace(unweighted, "Quay=5 Mill=10", "Quay=2.5 Mill=5", 1)},
		"the values":   {options{Answers: answers{Values: "cost"}}, unweighted},
		"a formula":    {options{Cost: "distance"}, unweighted},
		"a row":        {options{Answers: answers{Skip: []string{"Elm"}}}, strings.Split(studyWant, " | Elm")[0]},
		"other sites":  {options{Sites: "p/data/new.csv"}, "1 | Quay Yard | Ash: Quay=10 Yard=20 | Elm: Yard=0 Quay=15"},
		"a survey":     {options{Preferences: "g"}, strings.Replace(studyWant, "Mill=0 Quay=10 Yard=20", "Yard=20 Mill=0 Quay=10", 1)},
		"the far site": {options{ChooseBy: "-distance", Answers: answers{Skip: []string{"Elm"}}}, "2 | Mill(open) Quay Yard | Ash: Yard=20 Quay=10 Mill=0"},
	} {
		t.Run(name, func(t *testing.T) {
			withStudy(t, strings.Replace(aStudy, "add = 1", "add = 1\ncost = 'demand * distance'\nchoose-by = 'distance'", 1))
			save(t, "g", "customer,first choice\nAsh,Yard\nElm,Yard\n")
			if r := mustLoad(t, "p/s.toml", c.opts); describe(r.Instance) != c.want || r.Warnings != nil {
				t.Errorf("got %s, %q\nwant %s", describe(r.Instance), r.Warnings, c.want)
			}
		})
	}
	withStudy(t, strings.Replace(aStudy, "add = 1", "add = 1\nties = 'pessimistic'\ndelta = 0.5\nseed = 7", 1))
	if o := mustLoad(t, "p/s.toml", options{Seed: 1, Given: []string{}}).Options; o.Ties != pup.Pessimistic || o.Delta != 0.5 || o.Seed != 7 {
		t.Errorf("zero values overrode the study: %+v", o)
	}
	if r := mustLoad(t, "p/s.toml", options{Given: []string{"ties", "delta"}}); r.Instance.Ties() != pup.Optimistic || !r.Instance.OnDemand() {
		t.Errorf("given zero values did not: %+v", r.Options)
	}
}

// The reader leaves out nothing on its own, but what was added to a file gets its warning.
func TestAStudyStillWarnsOfWhatItDoesNotState(t *testing.T) {
	withStudy(t, aStudy)
	save(t, "p/data/homes.csv", homes+"Oak,1,1,4,0\nTotal,7,9,9,0\n")
	r := mustLoad(t, "p/s.toml", options{})
	if r.Instance.NumCustomers() != 4 || len(r.Warnings) != 1 || !strings.Contains(r.Warnings[0], "--skip Total") {
		t.Errorf("got %s, %q", describe(r.Instance), r.Warnings)
	}
}

func TestInitGivesTheOtherReading(t *testing.T) {
	inFolder(t, byName{"f": "id,x,y,Population\na,0,0,2\nb,3,4,1\n"})
	text, r, err := instfile.Init("f", options{P: 1}, ".")
	if err != nil || len(r.Warnings) != 1 {
		t.Fatal(r, err)
	}
	save(t, "s.toml", regexp.MustCompile(`(?m)^# (demand = )`).ReplaceAllString(text, "$1"))
	if got := describe(mustLoad(t, "s.toml", options{}).Instance); got != "1 | a b | a: a=0 b=10 | b: b=0 a=5" {
		t.Errorf("got %s from\n%s", got, text)
	}
}

func TestUsersTextStaysTextInAStudy(t *testing.T) {
	for _, header := range []string{`it's "x"`, `a\n # b`, "two\nlines", "\x1b[31m", "'''", "[[sites]]", "名前"} {
		quoted := `"` + strings.ReplaceAll(header, `"`, `""`) + `"`
		inFolder(t, byName{"f #1.csv": quoted + ",x,y," + strings.Replace(quoted, `"`, `"other `, 1) + "\n" + quoted + ",0,0,1\nb,3,4,1\n"})
		opts := options{P: 1, Columns: byName{"id": header}, Open: []string{header}, Delta: 0.1, Seed: 1<<64 - 1}
		checkStudy(t, "f #1.csv", opts, mustLoad(t, "f #1.csv", opts))
	}
}

func TestSeveralFilesOfPlaces(t *testing.T) {
	const near = "id,x,y\nc,0,0\n"
	sites := func(name, a, b string, opts options) readCase {
		opts.Sites, opts.MoreSites = "a", []string{"b"}
		return readCase{name: name, text: near, opts: opts, files: byName{"a": a, "b": b}, warn: "none"}
	}
	want := func(c readCase, want string) readCase { c.want = want; return c }
	refuse := func(c readCase, err string) readCase { c.err = err; return c }
	const first, both = "name,x,y\nA,3,4\n", "1 | A B | c: A=5 B=10"
	runAll(t, 1, []readCase{
		want(sites("by rows", first, "Easting,Northing,Store_ID\n6,8,B\n", options{}), both),
		want(sites("by columns", first+"B,6,8\n", "fid,name,rate\n1,B,1\n2,A,7\n", options{Cost: "distance + site.rate"}), "1 | A B | c: A=12 B=11"),
		want(sites("a status for some", first+"B,6,8\n", "name,status\nB,open\n", options{}), strings.Replace(both, "B", "B(open)", 1)),
		want(sites("both count from 1", "id,x,y\n1,3,4\n", "id,x,y\n1,6,8\n", options{}), "1 | 1 b 1 | c: 1=5 b 1=10"),
		refuse(sites("one name for two", first, "name,x,y\nA,6,8\n", options{}), `b:2: site "A" differs in its coordinates from that in a:2`),
		refuse(sites("a slip", first, "name,status\nAa,open\n", options{}), `b:2: found no coordinates for site "Aa"`),
		refuse(sites("a capacity for some", first, "name,x,y,capacity\nB,6,8,5\n", options{Capacities: true}), `a:2: found no capacity for site "A"`),
		{name: "beside pairs", text: "customer,site,cost\nc,A,5\nc,B,10\n", opts: options{Sites: "a", MoreSites: []string{"b"}, Open: []string{"b"}},
			files: byName{"a": "id\nA\n", "b": "name\nB\n"}, want: strings.Replace(both, "B", "B(open)", 1), warn: "none"},
		{name: "customers", text: first, opts: options{Customers: "a", MoreCustomers: []string{"b"}},
			files: byName{"a": "id,x,y,demand\nc,0,0,2\n", "b": "id,x,y,demand\nd,3,0,3\n"}, want: "1 | A | c: A=10 | d: A=12", warn: "none"},
		{name: "demands for some", text: first, opts: options{Customers: "a", MoreCustomers: []string{"b"}},
			files: byName{"a": "id,x,y,demand\nc,0,0,2\n", "b": "id,x,y\nd,3,0\n"}, err: `b:2: found no demand for customer "d"`},
	})
	readCase{name: "today by its name", text: near, opts: options{Add: new(1), Sites: "new", MoreSites: []string{"existing"}},
		files: byName{"new": first, "existing": "name,x,y\nB,6,8\n"}, want: "2 | A B(open) | c: A=5 B=10", warn: "none"}.run(t)
}

func TestWhatWasUnderstood(t *testing.T) {
	withStudy(t, aStudy)
	t.Chdir("p")
	want := []string{
		"customers  2 from data/homes.csv: Ash, Elm; demand is People, 5 in all",
		"sites      3 from data/today.csv and data/new.csv: Mill, Quay, Yard; 1 must be open",
		"cost       demand * distance, where distance is the straight line from x, y; Ash at Quay: 2 * 5 = 10",
		"choice     the nearest open site",
		"not used   data/homes.csv: risk; data/new.csv: Floor area",
	}
	if got := mustLoad(t, "s.toml", options{}).Understood.Lines(); !slices.Equal(strings.Split(filepath.ToSlash(strings.Join(got, "\n")), "\n"), want) {
		t.Errorf("got\n%s", strings.Join(got, "\n"))
	}
}
