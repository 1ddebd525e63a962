package alternatives

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/random"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/internal/rankings"
	"github.com/pupgen/pupgen/solve/internal/swap"
	"github.com/pupgen/pupgen/solve/lagrangian"
)

// mixed draws an instance with these parts, and by the seed with scenarios and rivals.
func mixed(parts testkit.Parts, seed uint64) *pup.Instance {
	in := parts.Small(seed)
	if seed%3 == 0 {
		in = testkit.WithScenarios(in, seed)
	}
	if seed%2 == 0 && in.HasUnservedCost() {
		in, _ = testkit.WithRivals(in, seed)
	}
	return in
}

func feasibleCosts(in *pup.Instance) (costs []float64) {
	for plan := range testkit.Plans(in) {
		if in.Check(plan) == nil {
			costs = append(costs, in.Cost(plan))
		}
	}
	slices.Sort(costs)
	return costs
}

func find(t testing.TB, in *pup.Instance, k int, method solve.Func, opts solve.Options) *List {
	t.Helper()
	best, err := method(t.Context(), in, opts)
	if err != nil {
		t.Fatal(err)
	}
	l, err := Find(t.Context(), in, best, k, method, opts)
	if err != nil {
		t.Fatal(err)
	}
	return l
}

// checkList holds what the list claims against the costs of all feasible plans.
func checkList(t *testing.T, in *pup.Instance, l *List, want []float64) {
	t.Helper()
	seen, last := map[string]bool{}, math.Inf(-1)
	for k, r := range append([]solve.Result{l.Best}, l.Next...) {
		if r.Plan == nil {
			continue
		}
		if in.Check(r.Plan) != nil || r.Objective != in.Cost(r.Plan) || r.Objective < last || seen[fmt.Sprint(r.Plan)] || r.Bound > want[k] {
			t.Fatalf("plan %d of %+v is wrong; the costs are %v", k, l, want)
		}
		if r.Status == solve.Optimal {
			testkit.CheckProof(t, in, r, want[k])
		}
		seen[fmt.Sprint(r.Plan)], last = true, r.Objective
	}
	if l.Exhausted && len(seen) != len(want) {
		t.Fatalf("%+v is said to have all of %v", l, want)
	}
}

func TestUnderSideRules(t *testing.T) {
	for seed := range uint64(300) {
		in := testkit.Ruled(seed, 4+int(seed%7), 4+int(seed%5))
		want, l := feasibleCosts(in), find(t, in, 4, lagrangian.Solve, solve.Options{Threads: 1})
		if !l.Settled() || len(l.Next) != max(0, min(4, len(want)-1)) {
			t.Fatalf("seed %d: got %+v, want 4 after the first of %v", seed, l, want)
		}
		checkList(t, in, l, want)
	}
}

func TestAgainstBruteForce(t *testing.T) {
	for _, parts := range append(testkit.Combinations(), 0) {
		t.Run(parts.String(), func(t *testing.T) {
			for seed := range uint64(24) {
				in, k := mixed(parts, seed), []int{1, 2, 5, 12}[seed/6]
				want := feasibleCosts(in)
				for _, method := range []solve.Func{lagrangian.Solve, testkit.Enumerate} {
					l := find(t, in, k, method, solve.Options{Threads: 1})
					if !l.Settled() || len(l.Next) != max(0, min(k, len(want)-1)) {
						t.Fatalf("seed %d: got %+v, want %d after the first of %v", seed, l, k, want)
					}
					checkList(t, in, l, want)
				}
			}
		})
	}
}

func TestAStoppedListClaimsNoMoreThanIsTrue(t *testing.T) {
	unsettled := 0
	for seed := range uint64(200) {
		in := mixed(testkit.Parts(seed%16), seed)
		want := feasibleCosts(in)
		// The first search stops at any feasible plan, and a later one is interrupted.
		best := solve.Result{Status: solve.Feasible, Bound: math.Inf(-1)}
		for plan := range testkit.Plans(in) {
			if in.Check(plan) == nil {
				best.Plan, best.Objective = slices.Clone(plan), in.Cost(plan)
			}
		}
		ctx, stop := context.WithCancel(t.Context())
		left := seed % 5
		l, err := Find(ctx, in, best, 4, func(ctx context.Context, in *pup.Instance, opts solve.Options) (solve.Result, error) {
			if left--; left > 5 {
				stop()
				return solve.Result{Status: solve.Unknown, Objective: math.Inf(1), Bound: math.Inf(-1)}, nil
			}
			return testkit.Enumerate(ctx, in, opts)
		}, solve.Options{})
		if stop(); err != nil {
			t.Fatal(err)
		}
		if checkList(t, in, l, want); ctx.Err() != nil && !l.Settled() {
			unsettled++
		}
	}
	if unsettled < 50 {
		t.Errorf("only %d lists were cut short", unsettled)
	}
}

func TestMovesCostWhatTheySay(t *testing.T) {
	instances := []*pup.Instance{draw(t, random.Settings{Family: "clusters", Customers: 12, Sites: 12, P: 5})}
	for seed := range uint64(160) {
		instances = append(instances, mixed(testkit.Parts(seed%16)&^testkit.Capacities, seed))
	}
	for _, in := range instances {
		plan, cost := testkit.BruteForce(in)
		if plan == nil {
			continue
		}
		moves, neighbours := 0, 0
		for other, extra := range swap.At(rankings.New(in, 0, 1), plan).Neighbours(t.Context(), plan, 1000) {
			if got := in.Cost(other); math.IsInf(got, 1) {
				continue
			} else if moves++; !(math.Abs(got-cost-extra) < 1e-9) {
				t.Fatalf("%v costs %v and %v costs %v, but the move says %v more", plan, cost, other, got, extra)
			}
		}
		for other := range testkit.Plans(in) {
			shared := len(slices.DeleteFunc(slices.Clone(other), func(j int) bool { return !slices.Contains(plan, j) }))
			if max(len(plan), len(other)) == shared+1 && in.Check(other) == nil {
				neighbours++
			}
		}
		if moves != neighbours {
			t.Fatalf("%v has %d neighbours, but the moves are %v", plan, neighbours, moves)
		}
	}
}

func draw(t testing.TB, settings random.Settings) *pup.Instance {
	t.Helper()
	in, err := random.New(settings)
	if err != nil {
		t.Fatal(err)
	}
	return in
}

// BenchmarkFive reports what a solve with five alternatives takes, in plain solves.
func BenchmarkFive(b *testing.B) {
	for _, delta := range []float64{0.3, 0.5} {
		for seed := range uint64(3) {
			in := draw(b, random.Settings{Customers: 500, Sites: 100, P: 10, Delta: delta, Seed: seed + 1})
			b.Run(fmt.Sprintf("delta=%v/seed=%d", delta, seed+1), func(b *testing.B) {
				var first time.Duration
				for b.Loop() {
					l := find(b, in, 5, lagrangian.Solve, solve.Options{})
					if first += l.Best.Elapsed; !l.Settled() {
						b.Fatalf("got %+v", l)
					}
				}
				b.ReportMetric(float64(b.Elapsed())/float64(first), "solves")
			})
		}
	}
}
