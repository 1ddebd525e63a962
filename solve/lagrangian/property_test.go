package lagrangian

import (
	"bytes"
	"cmp"
	"context"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/random"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/goal"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/simd"
	"github.com/pupgen/pupgen/verify/proof"
)

var seeds = flag.Int("seeds", 140, "small instances of each kind to hold to brute force")

// A trial is an instance to hold to brute force.
type trial struct {
	name string
	in   *pup.Instance
	gap  float64

	// weak skips the root, so the search takes the bound for weak and turns to
	// batches. Instances within the reach of brute force seldom do so by themselves.
	weak bool

	patience patience // unless zero, that of the search which writes a proof
}

// run solves the instance on every kernel, with one thread and several, carrying
// the optimum through each search. It returns the last search.
func (c trial) run(t *testing.T) (last audited) {
	t.Helper()
	plan, optimum := testkit.BruteForce(c.in)
	kernels := simd.Kernels()
	if testing.Short() {
		kernels = kernels[:1] // the portable one crawls under the race detector
	}
	for _, kernel := range kernels {
		for _, threads := range []int{3, 1} {
			s := newSearch(c.in, solve.Options{Threads: threads, Gap: c.gap}, kernel)
			s.skipRoot = c.weak
			last = carry(s, plan)
			label := labelled{t, fmt.Sprintf("%s on %s with %d threads", c.name, kernel, threads)}
			if last.check(label, c.in, optimum); c.gap == solve.NoGap && last.Objective != optimum {
				label.Fatalf("got %v at no gap, want %v", last.Objective, optimum)
			}
		}
	}
	c.prove(t, optimum)
	return last
}

// prove solves the instance once more, and has the checker confirm the result.
func (c trial) prove(t *testing.T, optimum float64) {
	t.Helper()
	var file bytes.Buffer
	s := newSearch(c.in, solve.Options{Threads: 1 + len(c.name)%3, Gap: c.gap, Proof: &file}, simd.Kernels()[0])
	s.skipRoot, s.patience = c.weak, cmp.Or(c.patience, s.patience)
	label := labelled{t, c.name + " with a proof"}
	testkit.CheckProof(label, c.in, s.run(t.Context()), optimum)
	if err := s.endProof(); err != nil {
		t.Fatal(err)
	}
	got, err := proof.Check(t.Context(), c.in, &file, proof.Options{Threads: 1})
	if err != nil || !got.Valid || got.Bound > optimum || got.Bound != optimum && !goal.New(c.in, 0).Proves(got.Objective, got.Bound) {
		label.Fatalf("got %+v, %v; the optimum is %v", got, err, optimum)
	}
}

// labelled says which of a test's thousands of runs has failed.
type labelled struct {
	testing.TB
	label string
}

func (l labelled) Fatalf(format string, args ...any) {
	l.Helper()
	l.TB.Fatalf("%s: %s", l.label, fmt.Sprintf(format, args...))
}

func TestAwkwardInstances(t *testing.T) {
	gaps := []float64{solve.DefaultGap, solve.NoGap}
	for _, kind := range testkit.Kinds {
		t.Run(kind.Name, func(t *testing.T) {
			t.Parallel()
			for seed := range uint64(*seeds) {
				trial{name: fmt.Sprint("seed ", seed), in: kind.Small(seed), gap: gaps[seed%2]}.run(t)
			}
			// These are large enough to branch and to share work.
			for seed := range uint64(*seeds / 20) {
				trial{name: fmt.Sprint("large seed ", seed), in: kind.Sized(seed, 35, 13), gap: gaps[seed%2], weak: seed%3 == 0}.run(t)
			}
		})
	}
}

func TestInstancesWithEveryPart(t *testing.T) {
	for _, parts := range testkit.Combinations() {
		t.Run(parts.String(), func(t *testing.T) {
			t.Parallel()
			for seed := range uint64(*seeds / 2) {
				trial{name: fmt.Sprint("seed ", seed), in: parts.Small(seed)}.run(t)
				if seed%4 == 0 {
					trial{name: fmt.Sprint("scenarios, seed ", seed), in: testkit.WithScenarios(parts.Small(seed), seed)}.run(t)
				}
			}
			for seed := range uint64(*seeds / 28) {
				trial{name: fmt.Sprint("large seed ", seed), in: parts.Sized(seed, 35, 12), weak: seed%3 == 0}.run(t)
			}
		})
	}
}

// mapOf draws points that are each a customer, with every so-manyth a site.
func mapOf(seed uint64, points, every, p int, place func(r *rand.Rand, k int) pup.Point) *pup.Instance {
	r := rand.New(rand.NewPCG(seed, 0))
	problem := pup.Problem{P: p, Metric: &pup.Metric{Formula: pup.Formula(seed % 2 * uint64(pup.Manhattan))}}
	for k := range points {
		at := place(r, k)
		if problem.Customers = append(problem.Customers, pup.Customer{Location: &at}); k%every == 0 {
			problem.Sites = append(problem.Sites, pup.Site{Location: &at})
		}
	}
	in, err := pup.New(problem)
	if err != nil {
		panic(err)
	}
	if seed%4 > 1 {
		in, _ = pup.New(in.Problem()) // with its pairs listed
	}
	return in
}

// Maps bring twins, ties, regions apart, sites at rest and lists that grow on demand.
func TestMapInstances(t *testing.T) {
	for name, draw := range map[string]func(seed uint64) *pup.Instance{
		"twins": func(seed uint64) *pup.Instance {
			return mapOf(seed, 16, 1, 2+int(seed%9), func(r *rand.Rand, _ int) pup.Point {
				return pup.Point{X: float64(r.IntN(3)), Y: float64(7 * r.IntN(3))}
			})
		},
		"grid": func(seed uint64) *pup.Instance {
			return mapOf(seed, 20, 1, 2+int(seed%4), func(_ *rand.Rand, k int) pup.Point { return pup.Point{X: float64(k % 5), Y: float64(k / 5)} })
		},
		"regions": func(seed uint64) *pup.Instance {
			return mapOf(seed, 54, 3, 3+int(seed%4), func(r *rand.Rand, k int) pup.Point {
				return pup.Point{X: float64(1000*(k/18) + r.IntN(50)), Y: float64(r.IntN(50))}
			})
		},
		"many sites": func(seed uint64) *pup.Instance {
			return mapOf(seed, 400, 1, 1+int(seed%8)/7, func(r *rand.Rand, _ int) pup.Point { return pup.Point{X: 99 * r.Float64(), Y: 99 * r.Float64()} })
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			count := *seeds / 17
			if testing.Short() {
				count = min(count, 4) // brute force on 400 sites crawls under the race detector
			}
			for seed := range uint64(count) {
				trial{name: fmt.Sprint("seed ", seed), in: draw(seed)}.run(t)
			}
		})
	}
}

// Where a customer costs its demand unless its site is near, rankings end in a long run of equal costs.
func TestCoverageInstances(t *testing.T) {
	t.Parallel()
	for seed := range uint64(*seeds / 2) {
		r, p := rand.New(rand.NewPCG(seed, 3)), testkit.Map(6*seed, 40, 14).Problem()
		p.HasUnservedCost, p.UnservedCost = seed%3 == 0, float64(1+r.IntN(2))
		for i := range p.Customers {
			c := &p.Customers[i]
			c.Demand = float64(1 + r.IntN(9))
			for k := range c.Choices {
				c.Choices[k].Cost = c.Demand * float64(min(k/(1+i%4), 1))
				c.Choices[k].Preference *= 1 + float64(seed%2)*r.Float64()
			}
			if seed%5 < 2 { // some sites are out of reach
				c.Choices = c.Choices[:8+r.IntN(7)]
			}
		}
		in, err := pup.New(p)
		if err != nil {
			t.Fatal(err)
		}
		trial{name: fmt.Sprint("seed ", seed), in: in}.run(t)
	}
}

// Full steps circle the optimum of such a program, and the root must notice.
func TestCoverageRootIsSolved(t *testing.T) {
	if testing.Short() {
		t.Skip("slow under the race detector")
	}
	t.Parallel()
	p := mapOf(0, 4000, 10, 25, func(r *rand.Rand, _ int) pup.Point {
		town := rand.New(rand.NewPCG(r.Uint64N(1+r.Uint64N(1+r.Uint64N(150))), 0))
		return pup.Point{X: 100*town.Float64() + 4*r.NormFloat64(), Y: 100*town.Float64() + 4*r.NormFloat64()}
	}).Problem()
	for i, c := range p.Customers {
		for k := range c.Choices {
			c.Choices[k].Cost = float64(1+1000/(10+i%200)) * min(math.Floor(c.Choices[k].Distance/8), 1)
		}
	}
	in, err := pup.New(p)
	if err != nil {
		t.Fatal(err)
	}
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	s := newSearch(in, solve.Options{Threads: 1}, simd.Kernels()[0])
	s.nodeLimit, s.pause = 1, stop
	if got := s.run(ctx); got.Gap() > 0.2 {
		t.Errorf("the root leaves a gap of %v", got.Gap())
	}
}

// Rings need more sites than brute force can try, so the checker stands in for it.
func TestParityCutsKeepTheOptimum(t *testing.T) {
	if testing.Short() {
		t.Skip("slow under the race detector")
	}
	t.Parallel()
	withRings := 0
	for seed := range uint64(4) {
		in := mapOf(2*seed, 400, 1, 60, func(r *rand.Rand, k int) pup.Point {
			return pup.Point{X: float64(k%20) + 0.6*r.Float64(), Y: float64(k/20) + 0.6*r.Float64()}
		})
		first := mustSolve(t, in, solve.Options{Threads: 1})
		trial{name: fmt.Sprint("seed ", seed), in: in}.prove(t, first.Objective)
		got := solveCarrying(in, first.Plan, solve.Options{Threads: 1}, simd.Kernels()[0])
		if got.check(t, in, first.Objective); got.search.root.parity > 0 {
			withRings++
		}
	}
	if withRings == 0 {
		t.Error("no bound rested on a parity cut")
	}
}

// On the plane, lists are cut short and cuts carry the bound.
func TestGeometricInstances(t *testing.T) {
	t.Parallel()
	withCuts := 0
	for seed := range uint64(*seeds / 10) {
		in, err := random.New(random.Settings{Customers: 80, Sites: 18, P: 2 + int(seed%4), Delta: 0.9, Seed: seed})
		if err != nil {
			t.Fatal(err)
		}
		got := trial{name: fmt.Sprint("seed ", seed), in: in}.run(t)
		if got.covered > 0 && got.search.root.cuts > 0 {
			withCuts++
		}
	}
	if withCuts == 0 {
		t.Error("no audited search used cuts")
	}
}

// covering draws an instance in which serving everyone is the hard part.
func covering(seed uint64, customers, sites, choices, p int, cost func(*rand.Rand) float64) *pup.Instance {
	r := rand.New(rand.NewPCG(seed, 0))
	problem := pup.Problem{P: p, Sites: make([]pup.Site, sites), Customers: make([]pup.Customer, customers)}
	for i := range problem.Customers {
		for k, j := range r.Perm(sites)[:choices] {
			problem.Customers[i].Choices = append(problem.Customers[i].Choices, pup.Choice{Site: j, Cost: cost(r), Preference: float64(k)})
		}
	}
	in, err := pup.New(problem)
	if err != nil {
		panic(err)
	}
	return in
}

func smallWhole(r *rand.Rand) float64 { return float64(r.IntN(5)) }

// These exercise the batch, and costs that stand for "never" make subproblems stale.
func TestCoveringInstances(t *testing.T) {
	for name, cost := range map[string]func(*rand.Rand) float64{
		"whole":      smallWhole,
		"fractional": func(r *rand.Rand) float64 { return r.Float64() - 0.2 },
		"never":      func(r *rand.Rand) float64 { return smallWhole(r) + 1e30*float64(r.IntN(15)/14) },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			batches := 0
			for seed := range uint64(*seeds / 16) {
				got := trial{name: fmt.Sprint("seed ", seed), in: covering(seed, 60, 16, 7, 5+int(seed%2), cost), weak: true}.run(t)
				if got.search.workers[0].batch.top != nil {
					batches++
				}
			}
			if batches == 0 {
				t.Error("no search used a batch")
			}
		})
	}
}
