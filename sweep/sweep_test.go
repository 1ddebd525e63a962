package sweep

import (
	"bytes"
	"context"
	"encoding/xml"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/goal"
	"github.com/pupgen/pupgen/solve/lagrangian"
)

func TestAgainstBruteForce(t *testing.T) {
	for _, kind := range testkit.Kinds {
		for seed := range uint64(10) {
			in := kind.Small(seed)
			points, err := Run(t.Context(), in, []int{1, 2, in.P()}, lagrangian.Solve, solve.Options{})
			if err != nil || len(points) != 3 {
				t.Fatalf("%s %d: %d points, %v", kind.Name, seed, len(points), err)
			}
			for _, point := range points {
				at, _ := in.WithP(point.P)
				_, optimum := testkit.BruteForce(at)
				_, promised := testkit.BruteForce(at.IgnoringPreferences())
				testkit.CheckProof(t, at, point.Best, optimum)
				testkit.CheckProof(t, at.IgnoringPreferences(), point.Ignoring, promised)
				if !point.Settled() || point.IgnoringCost != at.Cost(point.Ignoring.Plan) || point.Loss() < 0 || math.IsNaN(point.Loss()) != math.IsInf(optimum, 1) {
					t.Errorf("%s %d: got %+v with a loss of %v", kind.Name, seed, point, point.Loss())
				}
			}
		}
	}
}

// stopping returns a method whose searches stop with a bound of 1, and in turn
// find the best plan or none.
func stopping(finds ...bool) solve.Func {
	return func(_ context.Context, in *pup.Instance, _ solve.Options) (solve.Result, error) {
		var plan pup.Plan
		if finds[0] {
			plan, _ = testkit.BruteForce(in)
		}
		finds = finds[1:]
		return goal.New(in, 0).Result(plan, 1), nil
	}
}

func dense() *pup.Instance { return testkit.KindNamed("dense").Sized(1, 10, 6) }

func TestStoppedSearches(t *testing.T) {
	points, err := Run(t.Context(), dense(), []int{2, 3, 4, 5}, stopping(true, true, true, false, false, true, false, false), solve.Options{})
	if err != nil {
		t.Fatal(err)
	}
	var text strings.Builder
	if err := WriteText(&text, points); err != nil {
		t.Fatal(err)
	}
	lines := strings.Split(text.String(), "\n")[1:]
	for k, want := range []string{"; p-median plan not proven", "; no p-median plan found", " 0%  stopped at a gap", "-  stopped without a plan"} {
		if points[k].Settled() || !strings.Contains(lines[k], want) {
			t.Errorf("got %q, want an unsettled point with %q", lines[k], want)
		}
	}
	if p := points[2]; p.Best.Status != solve.Feasible || !slices.Equal(p.Best.Plan, p.Ignoring.Plan) {
		t.Errorf("got %+v, want the p-median plan as the best one", p)
	}
	if texts := plotted(t, points); !slices.Contains(texts, "hollow: best plan found, not proven") {
		t.Errorf("the plot says %q", texts)
	}
}

func TestEndsEarly(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	failure := errors.New("no library")
	secondSearch := func(then func() error) solve.Func {
		return func(ctx context.Context, in *pup.Instance, opts solve.Options) (solve.Result, error) {
			if in.P() == 2 {
				return lagrangian.Solve(ctx, in, opts)
			}
			return goal.New(in, 0).Result(nil, math.Inf(-1)), then()
		}
	}
	points, err := Run(ctx, dense(), []int{2, 3, 4}, secondSearch(func() error { return failure }), solve.Options{})
	if len(points) != 1 || !errors.Is(err, failure) {
		t.Errorf("after a failure: %+v, %v", points, err)
	}
	calls := 0
	points, err = Run(ctx, dense(), []int{2, 3, 4}, secondSearch(func() error { calls++; interrupt(); return nil }), solve.Options{})
	if err != nil || calls != 1 || len(points) != 3 || !points[0].Settled() || points[2].Best.Status != solve.Unknown {
		t.Errorf("after an interrupt and %d calls: %+v, %v", calls, points, err)
	}
}

func TestFalseBoundIsCaught(t *testing.T) {
	wrong := solve.Result{Status: solve.Unknown, Objective: math.Inf(1), Bound: 1e6}
	if point, err := Compare(t.Context(), dense(), wrong, lagrangian.Solve, solve.Options{}); err == nil {
		t.Errorf("got %+v, want an error", point)
	}
}

// plotted returns the texts in the plot of the points.
func plotted(t *testing.T, points []Point) []string {
	t.Helper()
	var out bytes.Buffer
	if err := Plot(&out, points, "svg"); err != nil {
		t.Fatal(err)
	}
	var svg struct {
		Texts []string `xml:"g>text"`
	}
	if err := xml.Unmarshal(out.Bytes(), &svg); err != nil || bytes.Contains(out.Bytes(), []byte("NaN")) {
		t.Fatalf("%v in %s", err, &out)
	}
	return svg.Texts
}

func TestPlotsAnySweep(t *testing.T) {
	for _, kind := range testkit.Kinds {
		for _, ps := range [][]int{{1}, {3, 1, 2}} {
			points, err := Run(t.Context(), kind.Sized(1, 8, 6), ps, lagrangian.Solve, solve.Options{})
			if err != nil {
				t.Fatal(err)
			}
			if texts := plotted(t, points); !slices.Contains(texts, "optimum") || !slices.Contains(texts, "1") {
				t.Errorf("%s %v: the plot says %q", kind.Name, ps, texts)
			}
		}
	}
}
