package method_test

import (
	"context"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/pupgen/pupgen/internal/highs"
	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/random"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/method"
)

var seeds = flag.Uint64("seeds", 8, "instances of each kind on which each method on HiGHS is held to brute force")

var onHiGHS = []string{"benders-as", "benders", "srm", "pdrm", "strong"}

// A runner runs one method, and fails the test on an error.
type runner func(context.Context, *pup.Instance, solve.Options) solve.Result

func newRunner(t testing.TB, name string) runner {
	testkit.HiGHS(t)
	run, err := method.Lookup(name)
	if err != nil {
		t.Fatal(err)
	}
	return func(ctx context.Context, in *pup.Instance, opts solve.Options) solve.Result {
		r, err := run(ctx, in, opts)
		if err != nil || r.Method != name {
			t.Errorf("got %+v, error %v", r, err)
		}
		return r
	}
}

func eachMethod(t *testing.T, test func(*testing.T, runner)) {
	for _, name := range onHiGHS {
		t.Run(name, func(t *testing.T) { test(t, newRunner(t, name)) })
	}
}

func rnd(t testing.TB, customers, sites, p int, delta float64) *pup.Instance {
	in, err := random.New(random.Settings{Customers: customers, Sites: sites, P: p, Delta: delta, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	return in
}

// misleadingStart returns a plan to start from, as local search would find the
// optimum of a small instance and leave HiGHS nothing to get wrong. For an odd
// seed it is the cheapest plan that is not optimal, and otherwise any.
func misleadingStart(in *pup.Instance, optimum float64, seed uint64) (start pup.Plan) {
	r, least := rand.New(rand.NewPCG(seed, 0)), math.Inf(1)
	for plan := range testkit.Plans(in) {
		score := in.Cost(plan)
		if in.Check(plan) != nil || score == optimum {
			continue
		}
		if seed%2 == 0 {
			score = r.Float64()
		}
		if score < least {
			start, least = slices.Clone(plan), score
		}
	}
	return start
}

func holdToBruteForce(t *testing.T, run runner, in *pup.Instance, seed uint64) {
	t.Helper()
	_, optimum := testkit.BruteForce(in)
	got := run(t.Context(), in, solve.Options{Threads: 1, Start: misleadingStart(in, optimum, seed)})
	testkit.CheckProof(t, in, got, optimum)
}

func TestAgreesWithBruteForce(t *testing.T) {
	for _, name := range onHiGHS {
		for _, kind := range testkit.Kinds {
			t.Run(name+"/"+kind.Name, func(t *testing.T) {
				run := newRunner(t, name)
				for seed := range *seeds {
					t.Run(fmt.Sprint(seed), func(t *testing.T) { holdToBruteForce(t, run, kind.Small(seed), seed) })
				}
			})
		}
	}
}

func TestSideRulesAgreeWithBruteForce(t *testing.T) {
	eachMethod(t, func(t *testing.T, run runner) {
		for seed := range 12 * *seeds {
			in := testkit.Ruled(seed, 4+int(seed%9), 3+int(seed%6))
			t.Run(fmt.Sprint(seed), func(t *testing.T) { holdToBruteForce(t, run, in, seed) })
		}
	})
}

func TestOtherObjectivesAgreeWithBruteForce(t *testing.T) {
	eachMethod(t, func(t *testing.T, run runner) {
		for seed := range 10 * *seeds {
			in := testkit.OtherObjective(seed, 3+int(seed%9), 2+int(seed%6))
			best, optimum := testkit.BruteForce(in)
			got := run(t.Context(), in, solve.Options{})
			testkit.CheckProof(t, in, got, optimum)
			testkit.CheckSecond(t, in, got, best)
		}
	})
}

func TestPartsAgreeWithBruteForce(t *testing.T) {
	for _, name := range onHiGHS {
		for _, parts := range testkit.Combinations() {
			t.Run(name+"/"+parts.String(), func(t *testing.T) {
				run := newRunner(t, name)
				for seed := range *seeds {
					t.Run(fmt.Sprint(seed), func(t *testing.T) {
						holdToBruteForce(t, run, parts.Small(seed), seed)
						kind := testkit.Kinds[(int(seed)+int(parts))%len(testkit.Kinds)]
						holdToBruteForce(t, run, parts.AddTo(kind.Small(seed), seed), seed)
						holdToBruteForce(t, run, testkit.WithScenarios(parts.Small(seed), seed), seed)
					})
				}
			})
		}
	}
}

// A full site and an overloaded one differ by far less than HiGHS's tolerances.
func TestOverloadsOfOneUnitIn1e12(t *testing.T) {
	eachMethod(t, func(t *testing.T, run runner) {
		for seed := range 3 * *seeds {
			p := (testkit.OpeningCosts | testkit.Capacities | testkit.OpenRange).Small(seed).Problem()
			for i := range p.Customers {
				p.Customers[i].Demand += 1e-11 * float64((i+int(seed))%2)
			}
			for j := range p.Sites {
				p.Sites[j].Capacity += 1e-11 * float64(j%3)
			}
			in, err := pup.New(p)
			if err != nil {
				t.Fatal(err)
			}
			holdToBruteForce(t, run, in, seed)
		}
	})
}

// Each of these gives a wrong certificate if HiGHS is used in the obvious way.
func TestTrapsInHiGHS(t *testing.T) {
	for _, c := range []struct {
		trap, method, kind string
		seed               uint64
	}{
		{"presolve loses the optimum", "srm", "one-unit-in-1e9", 127},
		{"presolve loses it by one unit", "srm", "one-unit-in-1e9", 171},
		{"the bound from completing an old solution", "benders-as", "near-ties", 117},
	} {
		t.Run(c.trap, func(t *testing.T) {
			holdToBruteForce(t, newRunner(t, c.method), testkit.KindNamed(c.kind).Small(c.seed), c.seed)
		})
	}
}

// Where costs cancel, the gap is a share of almost nothing.
func TestTotalsNearZero(t *testing.T) {
	eachMethod(t, func(t *testing.T, run runner) {
		for seed := range *seeds {
			p := testkit.KindNamed("fractional").Sized(seed, 6, 5).Problem()
			for i, customer := range p.Customers {
				for k := range customer.Choices {
					c := &customer.Choices[k]
					c.Cost = 1e-9*c.Cost + float64((1-2*(i%2))*(1+c.Site%2))
				}
				slices.SortFunc(customer.Choices, func(a, b pup.Choice) int { return a.Site - b.Site })
				for k := range customer.Choices {
					// Two customers with opposite costs share each ranking.
					customer.Choices[k].Preference = p.Customers[i-i%2].Choices[k].Preference
				}
			}
			in, err := pup.New(p)
			if err != nil {
				t.Fatal(err)
			}
			holdToBruteForce(t, run, in, seed)
		}
	})
}

func TestNoGapFindsTheVeryOptimum(t *testing.T) {
	eachMethod(t, func(t *testing.T, run runner) {
		for seed := range *seeds {
			in := testkit.KindNamed("wide-costs").Small(seed)
			_, optimum := testkit.BruteForce(in)
			got := run(t.Context(), in, solve.Options{Gap: solve.NoGap, Start: misleadingStart(in, optimum, seed)})
			if got.Status != solve.Optimal || got.Objective != optimum || got.Bound != optimum {
				t.Errorf("seed %d: got %+v, want exactly %v", seed, got, optimum)
			}
		}
	})
}

func TestWideGapKeepsTheStartAndAValidBound(t *testing.T) {
	in := rnd(t, 20, 10, 3, 0.5)
	_, optimum := testkit.BruteForce(in)
	start := misleadingStart(in, optimum, 1)
	eachMethod(t, func(t *testing.T, run runner) {
		got := run(t.Context(), in, solve.Options{Gap: 0.9, Start: start})
		if !slices.Equal(got.Plan, start) || got.Gap() > 0.9 || got.Bound > optimum {
			t.Errorf("got %+v, want the start %v and a bound of at most %v", got, start, optimum)
		}
	})
}

func TestFaultyStartIsIgnored(t *testing.T) {
	in := rnd(t, 12, 8, 3, 0.5)
	_, optimum := testkit.BruteForce(in)
	eachMethod(t, func(t *testing.T, run runner) {
		for _, start := range []pup.Plan{nil, {0, 0, 1}, {0, 1, 99}} {
			testkit.CheckProof(t, in, run(t.Context(), in, solve.Options{Start: start}), optimum)
		}
	})
}

// The instance takes every method minutes, so the limits always come first.
func TestStopsWithPlanAndBound(t *testing.T) {
	in := testkit.KindNamed("fractional").Sized(1, 150, 60)
	in, err := in.WithP(10)
	if err != nil {
		t.Fatal(err)
	}
	start := pup.Plan{0, 1, 2, 3, 4, 5, 6, 7, 8, 9}
	eachMethod(t, func(t *testing.T, run runner) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		for _, got := range []solve.Result{
			run(ctx, in, solve.Options{Start: start, TimeLimit: 1}),
			run(ctx, in, solve.Options{Start: start, TimeLimit: 100 * time.Millisecond}),
			run(ctx, in, solve.Options{Start: start, TimeLimit: time.Second, Progress: func(solve.Result) { cancel() }}),
		} {
			if got.Status != solve.Feasible || got.Objective != in.Cost(got.Plan) || got.Objective > in.Cost(start) || !(got.Bound < got.Objective) {
				t.Errorf("got %+v, want a plan no worse than the start, and a bound below it", got)
			}
		}
	})
	for highs.Busy() {
		time.Sleep(time.Millisecond)
	}
}

func TestConcurrentSolvesWithDifferentThreads(t *testing.T) {
	run := newRunner(t, "benders")
	results := make([]solve.Result, 12)
	instance := func(k int) *pup.Instance { return testkit.KindNamed("dense").Sized(uint64(k), 15, 9) }
	var group sync.WaitGroup
	for k := range results {
		group.Go(func() { results[k] = run(t.Context(), instance(k), solve.Options{Threads: 1 + k%3}) })
	}
	group.Wait()
	for k, got := range results {
		_, optimum := testkit.BruteForce(instance(k))
		testkit.CheckProof(t, instance(k), got, optimum)
	}
}

// process returns a figure from Linux's /proc/self/status.
func process(t *testing.T, field string) (value int) {
	debug.FreeOSMemory()
	status, err := os.ReadFile("/proc/self/status")
	if err != nil {
		testkit.Untested(t, "only Linux tells a process's memory and threads")
	}
	_, rest, _ := strings.Cut(string(status), field+":")
	if _, err := fmt.Sscan(rest, &value); err != nil {
		t.Fatal(err)
	}
	return value
}

// More solves than purego has callbacks, each with workers of its own.
func TestThousandsOfSolvesDoNotLeak(t *testing.T) {
	run := newRunner(t, "benders-as")
	// Costs this close always take a round of branch and bound to tell apart.
	in := testkit.KindNamed("one-unit-in-1e9").Sized(1, 4, 4)
	best, optimum := testkit.BruteForce(in)
	opts := solve.Options{Threads: 2, Start: best}
	repeat := func(times int) (kilobytes, threads int) {
		for range times {
			testkit.CheckProof(t, in, run(t.Context(), in, opts), optimum)
		}
		return process(t, "VmRSS"), process(t, "Threads")
	}
	memoryBefore, threadsBefore := repeat(300)
	memory, threads := repeat(2100)
	// A solver that is not freed holds more than 50 kB, which would make over 100 MB.
	if memory > memoryBefore+40_000 || threads > threadsBefore+50 {
		t.Errorf("memory went from %d to %d kB, threads from %d to %d", memoryBefore, memory, threadsBefore, threads)
	}
}

func TestOnlyTheEmbeddedSolverWritesProofs(t *testing.T) {
	for _, name := range method.Names() {
		var file strings.Builder
		opts := solve.Options{Proof: &file}
		run, _ := method.Lookup(name)
		_, err := run(t.Context(), rnd(t, 5, 4, 2, 0.5), opts)
		for _, err := range []error{err, method.Check(opts, name)} {
			if refused := err != nil && strings.Contains(err.Error(), "writes no proof"); refused == (name == method.Default) || refused == (file.Len() > 0) {
				t.Errorf("%s: got %v and %d bytes", name, err, file.Len())
			}
		}
	}
}

func TestMissingHiGHSIsAnError(t *testing.T) {
	opts := solve.Options{HiGHS: filepath.Join(t.TempDir(), "absent")}
	if err := method.Check(opts, method.Default); err != nil {
		t.Errorf("the embedded method: %v", err)
	}
	for _, name := range onHiGHS {
		run, _ := method.Lookup(name)
		_, err := run(t.Context(), rnd(t, 3, 3, 3, 0), opts)
		if checked := method.Check(opts, method.Default, name); err == nil || checked == nil || err.Error() != checked.Error() {
			t.Errorf("%s: running gives %v and Check %v; want the same error", name, err, checked)
		}
	}
}

// BenchmarkPaperMethods compares the paper's methods. A run that meets the limit
// counts at the limit, and reports solved 0.
func BenchmarkPaperMethods(b *testing.B) {
	for _, size := range [][2]int{{200, 150}, {300, 100}} {
		in := rnd(b, size[0], size[1], 10, 0.3)
		for _, name := range []string{"benders-as", "benders", "srm"} {
			b.Run(fmt.Sprintf("%dx%d/%s", size[0], size[1], name), func(b *testing.B) {
				run, solved := newRunner(b, name), 1.0
				for b.Loop() {
					if run(b.Context(), in, solve.Options{TimeLimit: 2 * time.Minute}).Status != solve.Optimal {
						solved = 0
					}
				}
				b.ReportMetric(solved, "solved")
			})
		}
	}
}
