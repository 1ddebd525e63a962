package instfile_test

import (
	"math"
	"math/rand/v2"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/instfile"
)

const (
	plain = "# customers sites p\n2 4 2\n# cost\n4 2 7 5\n3 6.5 - -1\n# preference\n2 3 1 4\n1 2 - 3\n"
	pmpup = "1\n1 1 4 2\n1 2 3 1\n2 1 2 1\n2 2 6 2\n"
	orCap = "2 2\n10 5.\ncapacity 5.\n2\n8\n4\n0\n3 1\n"
	pmed  = "3 4 1\n1 2 1\n2 3 2\n3 1 9\n2 1 5\n"
)

var textFormats = []readCase{
	{name: "plain", text: plain, want: "2 | 1 2 3 4 | 1: 3=7 1=4 2=2 4=5 | 2: 1=3 2=6.5 4=-1"},
	{name: "pmpup", text: pmpup, want: "1 | 1 2 | 1: 2=2 1=4 | 2: 1=3 2=6"},
	{name: "cap", text: orCap, opts: instfile.Options{P: 1}, want: "1 | 1 2 | 1: 2=4 1=8 | 2: 2=1 1=3", note: "prefer the nearest site"},
	{name: "pmed", text: pmed, want: "1 | 1 2 3 | 1: 1=0 2=5 3=7 | 2: 2=0 3=2 1=5 | 3: 3=0 2=2 1=7", note: "pmed graph"},
}

func replacing(pairs ...string) func(string) string { return strings.NewReplacer(pairs...).Replace }

func utf16(order unicode.Endianness, mark unicode.BOMPolicy) func(string) string {
	return func(text string) string {
		encoded, _ := unicode.UTF16(order, mark).NewEncoder().String(text)
		return encoded
	}
}

// savings are ways to save any text file that change nothing.
var savings = map[string]func(string) string{
	"as is":            strings.Clone,
	"BOM":              func(s string) string { return "\ufeff" + s },
	"UTF-16LE":         utf16(unicode.LittleEndian, unicode.UseBOM),
	"UTF-16BE, no BOM": utf16(unicode.BigEndian, unicode.IgnoreBOM),
	"CRLF":             replacing("\n", "\r\n"),
	"CR":               replacing("\n", "\r"),
	"blank lines":      func(s string) string { return "\n" + strings.ReplaceAll(s, "\n", "\n \n") },
	"no last newline":  func(s string) string { return strings.TrimSuffix(s, "\n") },
	"Ctrl-Z":           func(s string) string { return s + "\x1a" },
	"gzip":             gzipped,
}

func TestTextFormatsHoweverSaved(t *testing.T) {
	spacings := map[string]func(string) string{
		"tabs":     replacing(" ", "\t"),
		"indented": func(s string) string { return "\t" + replacing(" ", "\t", "\n", "\n\t")(s) },
		"NBSP":     replacing(" ", "\u00a0"),
		"comments": replacing("\n", " # a, b; c\n"),
	}
	for _, c := range textFormats {
		for _, ways := range []map[string]func(string) string{savings, spacings} {
			for way, save := range ways {
				saved := c
				saved.name, saved.text = c.name+"/"+way, save(c.text)
				saved.run(t)
			}
		}
	}
}

func TestLookalikeFormats(t *testing.T) {
	runAll(t, 0, []readCase{
		{name: "three sites are no graph", text: "2 3 1\n1 2 1\n2 1 2\n1 2 3\n2 1 3\n", want: "1 | 1 2 3 | 1: 1=1 2=2 3=1 | 2: 2=1 1=2 3=2"},
		{name: "three edges are one", text: "3 3 1\n1 2 1\n2 3 1\n1 3 5\n", note: "pmed graph"},
		{name: "but not among comments", text: "3 3 1\n# cost\n1 2 1\n2 3 1\n1 3 5\n", err: "f:5: the file ends after the costs"},
		{name: "one pair", text: "1 1 1\n5\n1\n", want: "1 | 1 | 1: 1=5"},
		{name: "numpy's header", text: "1.0e+00 1.0 1\n5\n1\n", want: "1 | 1 | 1: 1=5"},
		{name: "a customer without sites", text: "2 1 1\n5\n-\n1\n-\n", want: "1 | 1 | 1: 1=5 | 2:"},
		{name: "a site that nobody lists", text: "1\n2 1 5 1\n", want: "1 | 1 2 | 1: 2=5"},
		{name: "uneven lists", text: strings.TrimSuffix(pmpup, "2 2 6 2\n"), note: "the file is cut off"},
		{name: "a graph in two parts", text: "3 1 2\n1 2 4\n", want: "2 | 1 2 3 | 1: 1=0 2=4 | 2: 2=0 1=4 | 3: 3=0", note: "not connected"},
	})
}

func TestBadText(t *testing.T) {
	edit := func(text, old, replacement string) string { return strings.Replace(text, old, replacement, 1) }
	runAll(t, 0, []readCase{
		{name: "empty", err: "f:1: the file is empty"},
		{name: "prose", text: "once upon a time\n", err: `f:1: found "once upon a time"; expected`},
		{name: "binary", text: "\x7fELF\x02\x01\x01\x00", err: "f:1: this looks like a binary file"},
		{name: "xls", text: "\xd0\xcf\x11\xe0\xa1\xb1", err: "f:1: this looks like an .xls"},
		{name: "cut gzip", text: gzipped(plain)[:40], err: "f: the gzip data is cut off"},
		{name: "header only", text: "2 4 2\n", err: `f:1: found only "2 4 2" and no rows`},
		{name: "word in header", text: edit(plain, "2 4 2", "2 four 2"), err: `f:2: the number of sites is "four"`},
		{name: "no customers", text: edit(plain, "2 4 2", "0 4 2"), err: "f:2: the header promises 0 customers"},
		{name: "P too large", text: edit(plain, "2 4 2", "2 4 5"), err: "f:2: P is 5; expected 1 to 4"},
		{name: "P zero", text: edit(pmpup, "1", "0"), err: "f:1: P is 0; expected 1 to 2"},
		{name: "cut in a row", text: plain[:len(plain)-5], err: "f:8: found 2 preference(s) for customer 2; expected 4"},
		{name: "cut after a row", text: plain[:len(plain)-8], err: "f:7: the file ends after 1 of the 2 rows of preferences"},
		{name: "cut after the costs", text: strings.Split(plain, "# pref")[0], err: "f:5: the file ends after the costs"},
		{name: "extra row", text: plain + "1 2 3 4\n", err: `f:9: found "1 2 3 4" after the 2 rows of preferences`},
		{name: "extra word", text: edit(plain, "7 5", "7 oops 5"), err: `f:4: found "oops" among the costs of customer 1`},
		{name: "NaN", text: edit(plain, "6.5", "NaN"), err: `f:5: cost of customer 2 at site 2 is "NaN"`},
		{name: "Inf", text: edit(plain, "1 4", "Inf 4"), err: `f:7: preference of customer 1 at site 3 is "Inf"; expected a finite number`},
		{name: "overflow", text: edit(plain, "6.5", "1e999"), err: `f:5: cost of customer 2 at site 2 is "1e999"; expected a finite number`},
		{name: "decimal comma", text: edit(plain, "6.5", "6,5"), err: `f:5: cost of customer 2 at site 2 is "6,5"; expected a number with a decimal point`},
		{name: "dash in one matrix", text: edit(plain, "2 - 3", "2 4 3"), err: `f:8: customer 2 has "-" at site 3 in only one`},

		{name: "pair cut", text: pmpup + "3 1 2", err: `f:6: found "3 1 2"; expected "site customer cost preference"`},
		{name: "pair repeated", text: pmpup + "1 2 0 0", err: "f:6: site 1 and customer 2 are paired on line 3 already"},
		{name: "pair with NaN", text: pmpup + "3 1 2 nan", err: `f:6: preference of customer 1 at site 3 is "nan"`},
		{name: "pair from 0", text: pmpup + "0 1 2 2", err: "f:6: found site 0 and customer 1"},
		{name: "customer skipped", text: pmpup + "1 2000000000 2 2", err: "f:6: found customer 2000000000, but no line for customer 3"},
		{name: "site far off", text: pmpup + "2000000000 1 2 2", err: "f:6: found site 2000000000 in a file of only 5 pairs"},

		{name: "cap without P", text: orCap, err: "f: the file (an OR-Library cap file) does not say how many sites to open; give -p"},
		{name: "cap cut", text: strings.TrimSuffix(orCap, " 1\n"), err: "f:8: the file ends before the cost of customer 2 at site 2"},
		{name: "cap word", text: edit(orCap, "8", "x"), err: `f:5: the cost of customer 1 at site 1 is "x"`},
		{name: "cap number lost", text: edit(orCap, "8\n", ""), err: "f:7: the file ends before the cost of customer 2 at site 2"},
		{name: "cap number added", text: edit(orCap, "3 1", "3 1 1"), err: `f:8: found "1" after the 2 costs of customer 2`},
		{name: "plain without P", text: edit(plain, "2 4 2", "2 4"), err: `f:4: found "4 2 7 5"; expected the capacity`},

		{name: "graph cut", text: strings.TrimSuffix(pmed, "2 1 5\n"), err: "f:4: the file ends after 3 of the 4 edges"},
		{name: "no such vertex", text: edit(pmed, "3 1 9", "4 1 9"), err: `f:4: found "4"; expected a vertex from 1 to 3`},
		{name: "negative edge", text: edit(pmed, "1 2 1", "1 2 -1"), err: `f:2: the length of the edge is "-1"`},
	})
}

func TestGreedyHeadersAllocateNothing(t *testing.T) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	runAll(t, 0, []readCase{
		{name: "over the limit", text: "100001 1000 1\n1 2\n", err: "f:1: the header promises 100001 customers and 1000 sites, which is over the limit"},
		{name: "overflowing", text: "4294967296 4294967296 1\n1 2\n", err: "f:1: the "},
		{name: "plain", text: "50000000 2 1\n1 2\n", err: "f:1: the header promises 50000000 customers and 2 sites, but only 4 bytes follow"},
		{name: "cap", text: "1 100000000\n1 2\n", err: "f:1: the header promises 100000000 customers and 1 sites, but only"},
		{name: "vertices", text: "10001 1 1\n1 2 3\n", err: "f:1: the header promises 10001 vertices, which is over the limit"},
		{name: "edges", text: "10000 2000000000 1\n1 2 3\n", err: "f:2: the file ends after 1 of the 2000000000 edges"},
	})
	runtime.ReadMemStats(&after)
	if allocated := after.TotalAlloc - before.TotalAlloc; allocated > 20<<20 {
		t.Errorf("allocated %d bytes", allocated)
	}
}

func TestSolversFilesAreNamed(t *testing.T) {
	for what, texts := range map[string][]string{
		"a solution": {
			"Optimal - objective value 12.00000000\n      0 x_1    1    0\n",
			"Stopped on time - objective value 3\n",
			"# Solution for model obj\n# Objective value = 7\nx_1 1\n",
			`{ "SolutionInfo": { "Status": 2`,
			"<?xml version = \"1.0\"?>\n<CPLEXSolutions>",
			"Model status\nOptimal\n",
			"solution status: optimal solution found\n",
			"Problem:    \nRows:       12\n",
			"c Problem:    \nc Rows:       12\n",
			"\nValue of objective function: 7\n",
			"NAME     solution\n C      x_1   1\n",
			"=obj= 7\nx_1 1\n",
			"x_1 1\nx_2 0\n",
			"name,solution\nx_1,1\nx_2,0\n",
			"no solution available\n",
			"Suboptimal solution\n\nValue of objective function: 7\n",
			"# mine\nx_3,1\n",
		},
		"an LP or MPS model": {"\\ SRM\nMinimize\n", "Minimize\n obj: x_1\n", "* SRM\n* 2 sites\nNAME a\n", "NAME a\nROWS\n"},
		"a solver's log":     {"Welcome to the CBC MILP Solver\n", "Running HiGHS 1.15.1\n"},
	} {
		for k, text := range texts {
			readCase{name: what + strconv.Itoa(k), text: text, err: "f:1: this looks like " + what}.run(t)
		}
	}
	runAll(t, 0, []readCase{
		{name: "sites in a line", text: "2 4\n", err: `f:1: found only "2 4" and no rows of costs: either the file is cut off, or it is a list of open sites`},
		{name: "sites in a column", text: "2\n4\n", err: `f:1: found only "2"`},
	})
}

func TestOptions(t *testing.T) {
	const tied = "1 3 1\n5 3 4\n1 1 2\n"
	type opts = instfile.Options
	runAll(t, 0, []readCase{
		{name: "P overrides a bad one", text: "1 2 9\n5 3\n1 2\n", opts: opts{P: 2}, want: "2 | 1 2 | 1: 1=5 2=3"},
		{name: "P too large", text: tied, opts: opts{P: 4}, err: "f: P is 4; expected 1 to 3"},
		{name: "optional P", text: orCap, opts: opts{OptionalP: true, Open: []string{"1", "2"}}, want: "2 | 1(open) 2(open) | 1: 2=4 1=8 | 2: 2=1 1=3"},
		{name: "optimistic", text: tied, want: "1 | 1 2 3 | 1: 2=3 1=5 3=4", note: "operator's cheapest"},
		{name: "pessimistic", text: tied, opts: opts{Ties: pup.Pessimistic}, want: "1 | 1 2 3 | 1: 1=5 2=3 3=4", note: "operator's dearest"},
		{name: "high", text: tied, opts: opts{PreferHigh: true}, want: "1 | 1 2 3 | 1: 3=4 2=3 1=5"},
		{name: "high without preferences", text: pmed, opts: opts{PreferHigh: true}, err: "f: found no preferences for --prefer high"},
		{name: "forced", text: tied, opts: opts{Open: []string{"3"}, Closed: []string{"1"}}, want: "1 | 1(closed) 2 3(open) | 1: 2=3 1=5 3=4"},
		{name: "forced unknown", text: tied, opts: opts{Closed: []string{"4"}}, err: `f: --closed names site "4"; expected one of 1, 2, 3`},
		{name: "forced both ways", text: tied, opts: opts{Open: []string{"1"}, Closed: []string{"1"}}, err: `f: site "1" is named by both`},
		{name: "forced past P", text: tied, opts: opts{Open: []string{"1", "2"}}, err: "f: P is 1, but 2 sites must be open"},
		{name: "delta unused", text: tied, opts: opts{Delta: 0.5}, want: "1 | 1 2 3 | 1: 2=3 1=5 3=4", note: "--delta is not used"},
		{name: "delta too large", text: pmed, opts: opts{Delta: 1.5}, err: "f: delta must lie between 0 and 1"},
		{name: "costs only", text: "1 2 1\n5 3\n", opts: opts{CostsOnly: true}, want: "1 | 1 2 | 1: 2=3 1=5", note: "prefer the cheapest site"},
	})
}

func TestDrawnPreferences(t *testing.T) {
	const delta = 0.3
	draw := func(text string, seed uint64) *pup.Instance {
		return mustRead(t, text, instfile.Options{P: 1, Delta: delta, Seed: seed, CostsOnly: true})
	}
	for _, c := range draw(orCap, 1).Ranking(0) {
		if distance := c.Cost / 2; c.Preference == distance || math.Abs(c.Preference-distance) > delta*distance {
			t.Errorf("the preference %v was not drawn around the distance %v", c.Preference, distance)
		}
	}
	graph := mustWrite(t, draw(pmed, 1), instfile.Plain)
	if matrix := mustWrite(t, draw("3 3 1\n0 5 7\n5 0 2\n7 2 0\n", 1), instfile.Plain); graph != matrix {
		t.Errorf("one seed gave the graph\n%s\nand its matrix\n%s", graph, matrix)
	}
	if graph == mustWrite(t, draw(pmed, 2), instfile.Plain) {
		t.Error("two seeds gave the same preferences")
	}
}

func TestShortestPathsMatchFloydWarshall(t *testing.T) {
	for seed := range uint64(100) {
		r := rand.New(rand.NewPCG(seed, 0))
		n, edges := 2+r.IntN(20), 4+r.IntN(40)
		want := make([][]float64, n)
		for u := range want {
			for range n {
				want[u] = append(want[u], math.Inf(1))
			}
		}
		text := strconv.Itoa(n) + " " + strconv.Itoa(edges) + " 1\n"
		for range edges {
			u, v, length := r.IntN(n), r.IntN(n), r.IntN(9)
			want[u][v], want[v][u] = float64(length), float64(length)
			text += strconv.Itoa(u+1) + " " + strconv.Itoa(v+1) + " " + strconv.Itoa(length) + "\n"
		}
		for via := range n {
			want[via][via] = 0
			for k := range n * n {
				want[k/n][k%n] = min(want[k/n][k%n], want[k/n][via]+want[via][k%n])
			}
		}
		in := mustRead(t, text, instfile.Options{})
		for k := range n * n {
			if got := costAt(in, k/n, k%n); got != want[k/n][k%n] {
				t.Fatalf("from %d to %d: got %v, want %v, in\n%s", k/n+1, k%n+1, got, want[k/n][k%n], text)
			}
		}
	}
}

func costAt(in *pup.Instance, i, j int) float64 {
	for _, c := range in.Ranking(i) {
		if c.Site == j {
			return c.Cost
		}
	}
	return math.Inf(1)
}
