package instfile_test

import (
	"flag"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/pupgen/pupgen/pup/instfile"
)

func samples() []string {
	texts := []string{plain, pmpup, orCap, pmed, pairTable, costTable, cityTable}
	for _, way := range []string{"semicolons", "quoted", "title", "remarks", "index", "tabs"} {
		texts = append(texts, tableSavings[way](pairTable), tableSavings[way](costTable))
	}
	return texts
}

// checkAnyInput checks that a text gives a one-line error that names the file,
// or an instance that survives being written and read again.
func checkAnyInput(t *testing.T, text string) {
	in, _, err := instfile.Read(strings.NewReader(text), "f", instfile.Options{OptionalP: true})
	if err != nil {
		if !strings.HasPrefix(err.Error(), "f") || strings.ContainsAny(err.Error(), "\r\n\x1b") {
			t.Fatalf("%q gave the error %q", text, err)
		}
		return
	}
	if in.NumCustomers()*in.NumSites() > 10_000 {
		return
	}
	if back := mustRead(t, mustWrite(t, in, instfile.CSV), instfile.Options{P: in.P()}); describe(back) != describe(in) {
		t.Fatalf("%q gave %q, and after a round trip %q", text, describe(in), describe(back))
	}
}

func FuzzRead(f *testing.F) {
	for _, text := range samples() {
		f.Add(text)
	}
	f.Fuzz(checkAnyInput)
}

// TestSplicedFiles puts the formats' own words and marks in wrong places, which
// changing single bytes seldom does.
func TestSplicedFiles(t *testing.T) {
	splices := []string{
		"", "", "", "\n", "\r", " ", "\t", ",", ";", `"`, "'", "=", "#", "-", ".", "0", "1", "3", "-1", "1,234", "1e99", "€", "\xff", "\u00a0", "\x1b",
		"customer", "site", "cost", "distance", "demand", "id", "x", "lat", "status", "sep=;\n", "Unnamed: 0",
	}
	texts, r := samples(), rand.New(rand.NewPCG(1, 0))
	for range 3000 {
		text := texts[r.IntN(len(texts))]
		for range 1 + r.IntN(4) {
			start := r.IntN(len(text) + 1)
			text = text[:start] + splices[r.IntN(len(splices))] + text[min(len(text), start+r.IntN(3)*r.IntN(6)):]
		}
		checkAnyInput(t, text)
	}
}

// TestSplicedStudies changes studies and their files together with the options. Each gives an instance or one line.
func TestSplicedStudies(t *testing.T) {
	splices := []string{"", "", "\n", `"`, "0", "1", "9", "-1", "[", "[[sites]]\n", "Total", "x", ",", "true", "matrix", "routes", "cap", "choices", "sites",
		"\nskip = ['Ash', 'Mill', '']\n", "\nheader = false\n", "\nshort-header = true\n", "\none-way = 'mirror'\n", "\nids-from = 'sites'\n", "\nnumbered = true\n"}
	flags := []options{{}, {Capacities: true}, {Sites: "s"}, {Customers: "c", MoreCustomers: []string{"s"}}, {Preferences: "f"}, {Cost: "site.x + pair.cost"}, {Delta: 0.5},
		{Columns: byName{"demand": "2", "id": "1"}}, {Answers: answers{Rows: "sites", Values: "distance"}}, {Answers: answers{Shape: "places"}}, {Answers: answers{Skip: []string{"007", "B", "Zürich"}}}}
	t.Chdir(t.TempDir())
	texts, r := append(samples(), `{"durations":[[1,2],[3,4]]}`), rand.New(rand.NewPCG(2, 0))
	splice := func(text string) string {
		start := r.IntN(len(text) + 1)
		if k := strings.IndexByte(text[start:], '\n'); k >= 0 && r.IntN(2) == 0 {
			start += k
		}
		return text[:start] + splices[r.IntN(len(splices))] + text[min(len(text), start+r.IntN(2)*r.IntN(6)):]
	}
	for range *rounds {
		files := byName{"f": texts[r.IntN(len(texts))], "c": "id,x,y,demand\n007,0,0,1\n7.0,1,1,2\n", "s": "id,x,y,capacity\nZürich,0,1,5\nB,2,2,5\n"}
		for name, text := range files {
			save(t, name, text)
		}
		study, _, err := instfile.Init("f", flags[r.IntN(len(flags))], ".")
		if err != nil {
			continue
		}
		files["t.toml"] = study
		save(t, "t.toml", study)
		name := []string{"t.toml", "t.toml", "f", "c", "s"}[r.IntN(5)]
		save(t, name, splice(files[name]))
		opts := flags[r.IntN(len(flags))]
		opts.OptionalP = true
		if _, err := instfile.Load("t.toml", opts); err != nil && strings.ContainsAny(err.Error(), "\r\n\x1b") {
			t.Fatalf("got the error %q", err)
		}
	}
}

var rounds = flag.Int("rounds", 400, "how many studies to splice")
