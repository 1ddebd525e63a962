package lagrangian

import (
	"fmt"
	"slices"
	"testing"

	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/random"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/bound"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/lp"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/simd"
)

func straying(t *testing.T, seed uint64, customers, sites, p int) *pup.Instance {
	t.Helper()
	in, err := random.New(random.Settings{Customers: customers, Sites: sites, P: p, Delta: 1, Seed: seed})
	if err != nil {
		t.Fatal(err)
	}
	return in
}

// withJoints returns a search that tries joints on a barely solved root, and keeps them for such a gain.
func withJoints(in *pup.Instance, opts solve.Options, kernel simd.Kernel, gain float64) *search {
	s := newSearch(in, opts, kernel)
	s.rootBudget, s.rootRounds, s.jointsGain = 1, 1, gain
	s.nextRootBudget.Store(1)
	return s
}

func usesLinks(s *bound.Subproblem) bool {
	return s != nil && slices.ContainsFunc(s.Links, func(l lp.Link) bool { return l.L > 0 })
}

func TestJointsKeepTheOptimumOfSmallInstances(t *testing.T) {
	t.Parallel()
	var instances []*pup.Instance
	for seed := range uint64(max(1, *seeds/50)) {
		for _, kind := range testkit.Kinds {
			instances = append(instances, kind.Sized(seed, 60, 13))
		}
		for _, parts := range testkit.Combinations() {
			instances = append(instances, parts.AddTo(straying(t, seed, 60, 12, 4), seed))
		}
		instances = append(instances, testkit.WithScenarios(straying(t, seed, 40, 14, 5), seed))
	}
	linked := 0
	for k, in := range instances {
		plan, optimum := testkit.BruteForce(in)
		kernels := simd.Kernels()
		if testing.Short() {
			kernels = kernels[:1]
		}
		s := withJoints(in, solve.Options{Threads: 1 + k%3}, kernels[k%len(kernels)], 0)
		carry(s, plan).check(labelled{t, fmt.Sprint("instance ", k)}, in, optimum)
		if slices.ContainsFunc(s.workers, func(w *worker) bool { return slices.ContainsFunc(w.bounder.spare, usesLinks) }) {
			linked++
		}
	}
	if linked < len(instances)/10 {
		t.Errorf("links carried the bound of only %d of %d instances", linked, len(instances))
	}
}

// Beyond brute force a tree remains, with the joints or after they are given up.
func TestJointsKeepTheOptimumInATree(t *testing.T) {
	if testing.Short() {
		t.Skip("slow under the race detector")
	}
	t.Parallel()
	for seed := range uint64(3) {
		in := straying(t, seed, 100, 45, 7)
		want := mustSolve(t, in, solve.Options{Threads: 1})
		for gain, kept := range map[float64]bool{0: true, 1: false} {
			s := withJoints(in, solve.Options{Threads: 2}, simd.Kernels()[0], gain)
			got := carry(s, want.Plan)
			got.check(t, in, want.Objective)
			inUse := usesLinks(s.root.sub)
			if inUse != kept || got.Nodes < 3 || kept && got.Nodes > want.Nodes/4 {
				t.Errorf("seed %d, gain %v: %d nodes against %d, and links in use: %v", seed, gain, got.Nodes, want.Nodes, inUse)
			}
		}
	}
}

func TestSearchStoppedAmongJointsKeepsAValidBound(t *testing.T) {
	t.Parallel()
	in := branching(t)[0]
	optimum := mustSolve(t, in, solve.Options{}).Objective
	for after := int64(1); after <= 12; after++ {
		s := withJoints(in, solve.Options{Threads: 1}, simd.Kernels()[0], 0)
		s.best.Blind(1.05 * optimum)
		if got, stopped := stopAfter(s, after); !stopped || got.Bound > optimum {
			t.Errorf("stopped after %d bounds: got %+v, but the optimum is %v", after, got, optimum)
		}
	}
}
