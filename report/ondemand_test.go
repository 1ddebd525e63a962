package report_test

import (
	"bytes"
	"context"
	"io"
	"runtime"
	"testing"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/random"
	"github.com/pupgen/pupgen/report"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/goal"
	"github.com/pupgen/pupgen/sweep"
	"github.com/pupgen/pupgen/verify"
	"github.com/pupgen/pupgen/verify/solution"
)

// firstSites is a method that opens the first sites and proves nothing.
func firstSites(_ context.Context, in *pup.Instance, opts solve.Options) (solve.Result, error) {
	plan := make(pup.Plan, in.P())
	for j := range plan {
		plan[j] = j
	}
	return goal.New(in, opts.Gap).Result(plan, 0), nil
}

// writeEverything takes a plan through all that follows a search.
func writeEverything(t *testing.T, w io.Writer, in *pup.Instance) {
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	points, err := sweep.Run(t.Context(), in, []int{in.P()}, firstSites, solve.Options{})
	must(err)
	best := points[0].Best
	must(report.WriteText(w, in, best))
	must(report.WriteAssignments(w, in, best.Plan, "csv"))
	must(report.WriteAssignments(w, in, best.Plan, "geojson"))

	var file bytes.Buffer
	must(solution.Write(io.MultiWriter(w, &file), in, best.Plan))
	s, err := solution.Read(&file, "plan.sol", in)
	must(err)
	verdict, err := verify.Check(t.Context(), in, s, verify.Options{Methods: []solve.Func{firstSites}})
	must(err)
	must(report.WriteVerdict(w, in, verdict))

	page, err := report.NewPage(t.Context(), in, report.Options{Method: firstSites})
	must(err)
	must(page.WriteHTML(w))
	if warnings := page.PlanWarnings(); warnings != nil {
		t.Errorf("got the warnings %q", warnings)
	}
}

func clusters(t *testing.T, points int) *pup.Instance {
	in, err := random.New(random.Settings{Family: "clusters", Customers: points, Sites: points, P: 20, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	return in
}

func TestAMapIsWrittenAsItsListedPairsAre(t *testing.T) {
	in := clusters(t, 300)
	listed, err := pup.New(in.Problem())
	if err != nil {
		t.Fatal(err)
	}
	var got, want bytes.Buffer
	writeEverything(t, &got, in)
	writeEverything(t, &want, listed)
	if !bytes.Equal(got.Bytes(), want.Bytes()) {
		t.Error("the outputs differ")
	}
}

func TestNothingAfterTheSearchListsAMapsPairs(t *testing.T) {
	in := clusters(t, 1500)
	live := func() int {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int(stats.HeapAlloc)
	}
	before := live()
	writeEverything(t, io.Discard, in)
	if kept := live() - before; kept > 4*in.NumPairs() {
		t.Errorf("%d bytes are kept for %d pairs", kept, in.NumPairs())
	}
}
