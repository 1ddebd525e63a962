package bench_test

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pupgen/pupgen/bench"
	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func writeFile(t *testing.T, path, text string) string {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func smallGrid() bench.Grid {
	return bench.Grid{Sizes: []bench.Size{{Customers: 6, Sites: 5}}, Ps: []int{2}, Seeds: []uint64{1, 2, 3}}
}

// run runs the grid, and counts the runs that were not taken from the folder.
func run(t *testing.T, g bench.Grid, opts bench.Options) (records []bench.Record, fresh int) {
	t.Helper()
	opts.Finished = func(bench.Record) { fresh++ }
	records, err := bench.Run(t.Context(), must(g.Cases()), opts)
	if err != nil {
		t.Fatal(err)
	}
	return records, fresh
}

func stored(t *testing.T, paths ...string) []bench.Record {
	t.Helper()
	records, _, err := bench.Read(paths...)
	if err != nil {
		t.Fatal(err)
	}
	return records
}

func TestResultsComeBackAsTheyWere(t *testing.T) {
	var cases []bench.Case
	for k, name := range []string{"007", "=1+1", `a,"b";c`, "two\nlines ", "née", "1e5"} {
		in := testkit.KindNamed([]string{"wide-costs", "infeasible"}[k%2]).Small(uint64(k))
		cases = append(cases, bench.Case{Name: name, Delta: 0.1, Seed: 1<<64 - 1, Load: func() (*pup.Instance, error) { return in, nil }})
	}
	opts := bench.Options{Dir: t.TempDir(), Search: solve.Options{Gap: solve.NoGap, TimeLimit: time.Hour + 1}}
	records := must(bench.Run(t.Context(), cases, opts))
	for k, r := range records {
		if _, optimum := testkit.BruteForce(must(cases[k].Load())); r.Objective != optimum {
			t.Errorf("%v; want %v", r, optimum)
		}
	}
	if again := stored(t, opts.Dir); len(records) != len(cases) || !slices.Equal(again, records) {
		t.Errorf("read back\n%#v\nwant\n%#v", again, records)
	}
	if text := must(os.ReadFile(filepath.Join(opts.Dir, "results.csv"))); strings.Contains(string(text), "\n=") {
		t.Errorf("a spreadsheet would run a name as a formula:\n%s", text)
	}
}

func TestResumeRepeatsOnlyWhatChanged(t *testing.T) {
	const costs = "2 3 1\n1 2 3\n5 4 9\n"
	for name, c := range map[string]struct {
		change func(*bench.Grid, *solve.Options)
		fresh  int
	}{
		"nothing":         {func(*bench.Grid, *solve.Options) {}, 0},
		"the default gap": {func(_ *bench.Grid, o *solve.Options) { o.Gap = solve.DefaultGap }, 0},
		"the file's P":    {func(g *bench.Grid, _ *solve.Options) { g.Ps = []int{1} }, 0},
		"a comment":       {func(g *bench.Grid, _ *solve.Options) { writeFile(t, g.Files[0], "# costs\n"+costs) }, 0},
		"a cost":          {func(g *bench.Grid, _ *solve.Options) { writeFile(t, g.Files[0], strings.Replace(costs, "9", "8", 1)) }, 1},
		"P":               {func(g *bench.Grid, _ *solve.Options) { g.Ps = []int{2} }, 1},
		"delta":           {func(g *bench.Grid, _ *solve.Options) { g.Deltas = []float64{0} }, 1},
		"seed":            {func(g *bench.Grid, _ *solve.Options) { g.Seeds = []uint64{2} }, 1},
		"a forced site":   {func(g *bench.Grid, _ *solve.Options) { g.Read.Closed = []string{"3"} }, 1},
		"time limit":      {func(_ *bench.Grid, o *solve.Options) { o.TimeLimit = time.Hour }, 1},
		"threads":         {func(_ *bench.Grid, o *solve.Options) { o.Threads = 2 }, 1},
		"gap":             {func(_ *bench.Grid, o *solve.Options) { o.Gap = solve.NoGap }, 1},
	} {
		t.Run(name, func(t *testing.T) {
			opts := bench.Options{Dir: t.TempDir(), Search: solve.Options{Threads: 1}}
			g := bench.Grid{Files: []string{writeFile(t, filepath.Join(opts.Dir, "inst.txt"), costs)}, Deltas: []float64{1}}
			g.Read.CostsOnly = true
			run(t, g, opts)
			c.change(&g, &opts.Search)
			if records, fresh := run(t, g, opts); fresh != c.fresh || len(records) != 1 || len(stored(t, opts.Dir)) != 1+c.fresh {
				t.Errorf("%d new runs and the results %v; want %d and one result", fresh, records, c.fresh)
			}
		})
	}
}

func TestInterruptedRunIsNotStored(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	opts := bench.Options{Dir: t.TempDir(), Finished: func(bench.Record) { cancel() }}
	records, err := bench.Run(ctx, must(smallGrid().Cases()), opts)
	if !errors.Is(err, context.Canceled) || len(records) != 1 || !slices.Equal(stored(t, opts.Dir), records) {
		t.Fatalf("got %v, %v; want the first run alone", records, err)
	}
	if records, fresh := run(t, smallGrid(), opts); len(records) != 3 || fresh != 2 {
		t.Errorf("%d of %d runs are new, want 2 of 3", fresh, len(records))
	}
}

func TestResumesFromARowCutAnywhere(t *testing.T) {
	opts := bench.Options{Dir: t.TempDir()}
	run(t, smallGrid(), opts)
	path := filepath.Join(opts.Dir, "results.csv")
	text := strings.TrimSuffix(string(must(os.ReadFile(path))), "\n")
	lastRow := strings.LastIndex(text, "\n") + 1
	for end := len(text); end >= lastRow; end-- {
		writeFile(t, path, text[:end])
		whole := 2
		if end == len(text) {
			whole = 3 // it lacks only the newline
		}
		if got := len(stored(t, path)); got != whole {
			t.Fatalf("cut after %q: read %d rows, want %d", text[lastRow:end], got, whole)
		}
		if (len(text)-end)%50 != 0 {
			continue
		}
		g := smallGrid()
		g.Seeds = append(g.Seeds, 4)
		if records, fresh := run(t, g, opts); fresh != 4-whole || !slices.Equal(stored(t, path), records) {
			t.Fatalf("cut after %q: %d new runs, and the file holds %v", text[lastRow:end], fresh, stored(t, path))
		}
	}
}

func TestNeverAppendsToAnotherLayout(t *testing.T) {
	opts := bench.Options{Dir: t.TempDir()}
	run(t, smallGrid(), opts)
	path := filepath.Join(opts.Dir, "results.csv")
	saved := strings.ReplaceAll(string(must(os.ReadFile(path))), ",", ";")
	writeFile(t, path, saved)
	opts.Search.TimeLimit = time.Hour
	_, err := bench.Run(t.Context(), must(smallGrid().Cases()), opts)
	if err == nil || !strings.Contains(err.Error(), "cannot add rows") || string(must(os.ReadFile(path))) != saved {
		t.Errorf("got %v; want a refusal that leaves the file alone", err)
	}
}

func TestShardsPartitionTheInstances(t *testing.T) {
	opts := bench.Options{Dir: t.TempDir(), Shard: 1, Shards: 2}
	first, _ := run(t, smallGrid(), opts)
	if _, notes, _ := bench.Read(opts.Dir); len(notes) != 1 || !strings.Contains(notes[0], "1 of 2 shards") {
		t.Errorf("the notes are %q; want word of the missing shard", notes)
	}
	opts.Shard = 2
	second, _ := run(t, smallGrid(), opts)
	all, fresh := run(t, smallGrid(), bench.Options{Dir: opts.Dir})
	if len(first) != 2 || len(second) != 1 || fresh != 0 || !slices.Equal(all, []bench.Record{first[0], second[0], first[1]}) {
		t.Errorf("the shards ran %v and %v, and the whole has %d new runs in %v", first, second, fresh, all)
	}
}

func TestBadInstanceFailsBeforeAnyRun(t *testing.T) {
	g, dir := smallGrid(), filepath.Join(t.TempDir(), "out")
	g.Ps = []int{2, 6}
	_, err := bench.Run(t.Context(), must(g.Cases()), bench.Options{Dir: dir})
	if _, statErr := os.Stat(dir); err == nil || !strings.Contains(err.Error(), "rnd-6x5: P is 6") || statErr == nil {
		t.Errorf("got %v, and the folder gives %v", err, statErr)
	}
}

// The file was written by the first release. Every later one must read it, and
// resume from it, which needs the same digests.
func TestStoredFormat(t *testing.T) {
	text := string(must(os.ReadFile("testdata/results.csv")))
	opts := bench.Options{Dir: t.TempDir(), Search: solve.Options{Threads: 1}}
	writeFile(t, filepath.Join(opts.Dir, "results.csv"), text)
	if records, fresh := run(t, smallGrid(), opts); fresh != 0 || len(records) != 3 {
		t.Errorf("%d of %d runs were repeated", fresh, len(records))
	}
}

func TestDamagedResultsAreRefused(t *testing.T) {
	text := string(must(os.ReadFile("testdata/results.csv")))
	for _, c := range []struct{ old, new, want string }{
		{"optimal", "done", `r.csv:2: status is "done"; expected optimal`},
		{"optimal", "unknown", "r.csv:2: objective is"},
		{",0.3,", ",NaN,", `r.csv:2: delta is "NaN"; expected a number`},
		{",0.3,", ",,", `r.csv:2: delta is ""; expected a number`},
		{"lagrangian", "", `r.csv:2: method is ""; expected a name`},
		{"digest", "hash", `r.csv:2: found no column "digest"`},
		{"Z\n", "Z,more\n", "r.csv:2: found 21 cells"},
		{"instance", "name", `r.csv: found no header`},
	} {
		path := writeFile(t, filepath.Join(t.TempDir(), "r.csv"), strings.Replace(text, c.old, c.new, 1))
		if _, _, err := bench.Read(path); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("with %q for %q: %v; want %q", c.new, c.old, err, c.want)
		}
	}
}
