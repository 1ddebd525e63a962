package bench_test

import (
	"bytes"
	"image/png"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/pupgen/pupgen/bench"
	"github.com/pupgen/pupgen/solve"
)

// record makes up a run under a limit of 60 s.
func record(name, method string, seconds, objective, bound float64) bench.Record {
	r := bench.Record{
		Instance: bench.Instance{Name: name, P: 5, OwnP: true, Digest: name},
		Settings: bench.Settings{Method: method, TimeLimit: time.Minute, Threads: 2, GapLimit: solve.DefaultGap},
		Outcome:  bench.Outcome{Status: solve.Optimal, Objective: objective, Bound: bound, Elapsed: time.Duration(seconds * float64(time.Second))},
	}
	if math.IsInf(bound, 1) {
		r.Status = solve.Infeasible
	} else if bound < objective {
		r.Status = solve.Feasible
	}
	return r
}

func madeUp() []bench.Record {
	return []bench.Record{
		record("a10", "srm", 61.5, 200, 190), record("a10", "benders-as", 6, 198, 198),
		record("a9", "srm", 20, 100, 100), record("a9", "benders-as", 2, 100, 100),
		record("b", "srm", 0.5, math.Inf(1), math.Inf(1)),
	}
}

func TestTable(t *testing.T) {
	const want = `                             srm                benders-as
instance  P   best cost  seconds    gap  ratio     seconds  gap
a9        5         100     20.0      0   10.0        2.00    0
a10       5         198    >60.0  5.00%  >10.0        6.00    0
b         5  infeasible    0.500      0      -           -    -

solved                       1/2                       2/2
worst                      >60.0                      6.00
mean                       >40.0          10.0        4.00
ARI                      900.00%                         -

ratio = seconds / those of benders-as; ARI = ratio of the means - 1.
A run marked > is unsolved, and counts at its time limit.
The totals cover the 2 of 3 instances that every method has run.
Every run: limit 60 s, 2 threads, gap 1e-06.
`
	if got := bench.Summarize(madeUp()).Table(); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestTableKeepsSettingsAndNamesakesApart(t *testing.T) {
	one, other := record("a", "srm", 1, 5, 5), record("a", "srm", 1, 7, 7)
	other.Threads, other.Digest = 1, "hchanged"
	got := bench.Summarize([]bench.Record{one, other}).Table()
	for _, want := range []string{"srm (2 threads)", "srm (1 thread)", "hchanged"} {
		if !strings.Contains(got, want) {
			t.Errorf("%q is missing from\n%s", want, got)
		}
	}
}

func TestFigures(t *testing.T) {
	for _, records := range [][]bench.Record{madeUp(), madeUp()[:1], {record("a", "srm", 0, 1, 1)}} {
		s := bench.Summarize(records)
		for _, draw := range []func(io.Writer, string) error{s.DrawSolved, s.DrawTimes} {
			var svg, picture bytes.Buffer
			if err := draw(&svg, "svg"); err != nil || !strings.Contains(svg.String(), ">srm<") || strings.Contains(svg.String(), "NaN") {
				t.Errorf("error %v, and the SVG\n%s", err, &svg)
			}
			if err := draw(&picture, "png"); err != nil {
				t.Error(err)
			}
			must(png.DecodeConfig(&picture))
		}
	}
}

func TestContradictions(t *testing.T) {
	if got := bench.Contradictions(madeUp()); got != nil {
		t.Errorf("got %q, want none", got)
	}
	got := bench.Contradictions(append(madeUp(), record("a9", "pdrm", 1, 99, 90), record("b", "pdrm", 1, 7, 7)))
	const want = `a9 at P = 5: srm says that no plan costs less than 100, but pdrm found a plan that costs 99
a9 at P = 5: benders-as says that no plan costs less than 100, but pdrm found a plan that costs 99
b at P = 5: srm says that no plan exists, but pdrm found a plan that costs 7`
	if strings.Join(got, "\n") != want {
		t.Errorf("got %q, want\n%s", got, want)
	}
}

func readOptima(t *testing.T, text string) (*bench.Optima, error) {
	return bench.ReadOptima(writeFile(t, filepath.Join(t.TempDir(), "known.csv"), text))
}

func TestOptimaApplyOnlyToTheirSettings(t *testing.T) {
	known := must(readOptima(t, "Instance,p,optimum,optimum_p20,delta,seed,seconds\na,14.0,172,104,,,9\nb,,50,,,,9\nc,5,7.5,,0.3,2,9\n"))
	for in, want := range map[bench.Instance]float64{
		{Name: "a", P: 14, OwnP: true}:                     172,
		{Name: "a", P: 14}:                                 172,
		{Name: "a", P: 20}:                                 104,
		{Name: "a", P: 13, OwnP: true}:                     0,
		{Name: "b", P: 5, OwnP: true}:                      50,
		{Name: "b", P: 20}:                                 0,
		{Name: "b", P: 5, OwnP: true, Delta: 0.3, Seed: 1}: 0,
		{Name: "c", P: 5, Delta: 0.3, Seed: 2}:             7.5,
		{Name: "c", P: 5, Delta: 0.3, Seed: 1}:             0,
	} {
		if got, ok := known.Lookup(in); got != want || ok != (want != 0) {
			t.Errorf("%v: got %v, %v; want %v", in, got, ok, want)
		}
	}
}

func TestCompare(t *testing.T) {
	known := must(readOptima(t, "instance,optimum\nwhole,1000000000\nrounded,1234.5679\nnone,infeasible\n"))
	inf := math.Inf(1)
	for _, c := range []struct {
		name             string
		objective, bound float64
		want             [4]int // confirmed, mismatched, unproven, unlisted
	}{
		{"whole", 1e9, 1e9, [4]int{0: 1}},
		{"whole", 1e9 + 1, 1e9 + 1, [4]int{1: 1}},
		{"whole", 1e9 - 1, 0, [4]int{1: 1}},
		{"whole", inf, inf, [4]int{1: 1}},
		{"whole", 1e9 + 1, 1e9, [4]int{2: 1}},
		{"rounded", 1234.56789, 1234.56789, [4]int{0: 1}},
		{"rounded", 1234.58, 1234.58, [4]int{1: 1}},
		{"none", inf, inf, [4]int{0: 1}},
		{"none", 1.5, 1.5, [4]int{1: 1}},
		{"other", 1, 1, [4]int{3: 1}},
	} {
		got := known.Compare([]bench.Record{record(c.name, "srm", 1, c.objective, c.bound)})
		if [4]int{got.Confirmed, len(got.Mismatches), got.Unproven, got.Unlisted} != c.want {
			t.Errorf("%+v: got %+v", c, got)
		}
	}
}

func TestBadOptimaAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		"instance,optimum\na,n/a\n":       `known.csv:2: optimum is "n/a"; expected a number`,
		"instance;optimum\na;1,234\n":     `known.csv:2: optimum is "1,234"; expected a number`,
		"instance,p,optimum\na,x,1\n":     `known.csv:2: p is "x"; expected a whole number`,
		"instance,optimum\na,1\na,2\n":    `known.csv:3: optimum is "2"; an earlier entry gives 1`,
		"instance,cost\na,1\n":            "known.csv: found no optimum",
		"instance,optimum,optimum\na,1,2": `two columns are named "optimum"`,
	} {
		if _, err := readOptima(t, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

// Whatever can be read can be written, read again, and summed up.
func FuzzRead(f *testing.F) {
	f.Add(string(must(os.ReadFile("testdata/results.csv"))))
	f.Add("instance,p,optimum,optimum_p20\na,14,172,104\n")
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, text string) {
		path := writeFile(t, filepath.Join(dir, "results.csv"), text)
		if known, err := bench.ReadOptima(path); (known == nil) == (err == nil) {
			t.Fatalf("got the optima %v and the error %v", known, err)
		}
		records, _, err := bench.Read(path)
		if err != nil {
			return
		}
		var again strings.Builder
		if err := bench.Write(&again, records); err != nil {
			t.Fatal(err)
		}
		got, want := bench.Summarize(stored(t, writeFile(t, path, again.String()))).Table(), bench.Summarize(records).Table()
		if got != want {
			t.Fatalf("after a rewrite the table is\n%s\nwant\n%s", got, want)
		}
	})
}
