package lagrangian

import (
	"context"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/random"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/bound"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/simd"
)

// branching returns an instance for each kind of tree: with cuts, and with batches.
func branching(t *testing.T) []*pup.Instance {
	t.Helper()
	in, err := random.New(random.Settings{Customers: 90, Sites: 35, P: 6, Delta: 0.9, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	return []*pup.Instance{in, covering(1, 70, 45, 8, 9, smallWhole)}
}

func mustSolve(t testing.TB, in *pup.Instance, opts solve.Options) solve.Result {
	t.Helper()
	r, err := Solve(context.Background(), in, opts)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestOneThreadRepeatsExactly(t *testing.T) {
	t.Parallel()
	for _, in := range branching(t) {
		a, b := mustSolve(t, in, solve.Options{Threads: 1}), mustSolve(t, in, solve.Options{Threads: 1})
		if a.Nodes < 10 || a.Nodes != b.Nodes || a.Bound != b.Bound || !slices.Equal(a.Plan, b.Plan) {
			t.Errorf("got %+v, then %+v", a, b)
		}
	}
}

func TestManyThreadsAgreeWithOne(t *testing.T) {
	t.Parallel()
	for _, in := range branching(t) {
		want := mustSolve(t, in, solve.Options{Threads: 1})
		solveCarrying(in, want.Plan, solve.Options{Threads: 100}, simd.Kernels()[0]).check(t, in, want.Objective)
	}
}

// Wherever a search is stopped, from its first bound to its last, what it reports must be true.
func TestStoppedSearchKeepsAValidBound(t *testing.T) {
	t.Parallel()
	for _, in := range branching(t) {
		optimum := mustSolve(t, in, solve.Options{}).Objective
		for threads := 1; threads <= 3; threads++ {
			for after, stopped := int64(1), true; stopped; after += (after + 1) / 2 {
				s := newSearch(in, solve.Options{Threads: threads}, simd.Kernels()[0])
				// Hide the optimum from the search, or its cost would cap a wrong bound.
				s.best.Blind(1.05 * optimum)
				var got solve.Result
				got, stopped = stopAfter(s, after)
				// No bound need cover a plan that the tree has come down to and offered.
				least := got.Bound
				for _, w := range s.workers {
					least = min(least, s.Floor+w.bounder.judge.Offered.Load())
				}
				if least > optimum || got.Status != solve.Unknown || after == 1 && !stopped {
					t.Errorf("%d threads, stopped after %d bounds: got %+v, but the optimum is %v", threads, after, got, optimum)
				}
			}
		}
	}
}

// stopAfter stops the search after so many bounds, or for 0 before it starts, and reports whether it got there.
func stopAfter(s *search, bounds int64) (r solve.Result, stopped bool) {
	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	var count atomic.Int64
	s.listen(func(*bound.Decisions, float64) {
		if count.Add(1) >= bounds {
			stop()
		}
	})
	if bounds == 0 {
		stop()
	}
	r = s.run(ctx)
	return r, ctx.Err() != nil
}

// A batch hands back nodes in any order, some with a bound that it has raised.
func TestBoundCoversTheWholeStack(t *testing.T) {
	s := newSearch(branching(t)[0], solve.Options{Threads: 1}, simd.Portable)
	s.uproot()
	w := s.workers[0]
	for _, least := range []float64{7, 3, 5} {
		w.stack = append(w.stack, task{Decisions: bound.Decisions{Bound: least}})
	}
	if w.hold(6); s.bound() != 3 {
		t.Errorf("got the bound %v, want 3", s.bound())
	}
}

// A node may inherit a bound that all but closes it, with multipliers that are far
// from that. The bound may even pass the limit, if a proof does not hold it.
func TestStrayMultipliersFindTheirWayBack(t *testing.T) {
	t.Parallel()
	const fewNodes = 500
	for seed, share := range []float64{0.99999, 0.99999, 0.99999, 1, 1.01, 2} {
		in, err := random.New(random.Settings{Family: "plain", Customers: 100, Sites: 60, P: 8, Seed: uint64(seed)})
		if err != nil {
			t.Fatal(err)
		}
		s := newSearch(in, solve.Options{Threads: 1, Start: mustSolve(t, in, solve.Options{}).Plan}, simd.Kernels()[0])
		top := s.plant(t.Context())
		top.parent.ForgetGuess()
		top.origin = origin{bound: share * s.best.Limit()}
		s.queue.put(top)
		ctx, stop := context.WithCancel(t.Context())
		s.nodeLimit, s.pause = fewNodes, stop
		if s.grow(ctx); s.result().Status != solve.Optimal {
			t.Errorf("seed %d is not closed in %d nodes", seed, fewNodes)
		}
		stop()
	}
}

func TestCancelledSearchStillHasAPlan(t *testing.T) {
	ctx, stop := context.WithCancel(context.Background())
	stop()
	in := branching(t)[0]
	got, err := Solve(ctx, in, solve.Options{})
	if err != nil || got.Status != solve.Feasible || in.Check(got.Plan) != nil || !(got.Bound < got.Objective) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestWideGapStopsEarlyAndTellsTheTruth(t *testing.T) {
	t.Parallel()
	for _, in := range branching(t) {
		full, got := mustSolve(t, in, solve.Options{Threads: 1}), mustSolve(t, in, solve.Options{Threads: 1, Gap: 0.2})
		if got.Nodes >= full.Nodes || got.Gap() > 0.2 || got.Bound > full.Objective {
			t.Errorf("got %+v, where a full proof is %+v", got, full)
		}
		if want := map[bool]solve.Status{true: solve.Feasible, false: solve.Optimal}[in.WholeCosts()]; got.Status != want {
			t.Errorf("got %s, want %s", got.Status, want)
		}
	}
}

func TestBadStartIsIgnored(t *testing.T) {
	in := testkit.KindNamed("dense").Sized(1, 35, 14)
	_, optimum := testkit.BruteForce(in)
	for _, start := range []pup.Plan{{-1}, {99}, {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13}} {
		testkit.CheckProof(t, in, mustSolve(t, in, solve.Options{Start: start}), optimum)
	}
}

func TestUnknownKernelIsAnError(t *testing.T) {
	t.Setenv(kernelVariable, "abacus")
	_, err := Solve(context.Background(), testkit.Kinds[0].Small(1), solve.Options{})
	if err == nil || !strings.Contains(err.Error(), "portable") {
		t.Errorf("got %v, want the kernels listed", err)
	}
}
