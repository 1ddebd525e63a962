package lagrangian_test

import (
	"math"
	"testing"

	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/goal"
	"github.com/pupgen/pupgen/solve/lagrangian"
)

func TestACutoffHidesNoCheaperPlan(t *testing.T) {
	for seed := range uint64(160) {
		in := testkit.Parts(seed % 16).Small(seed)
		_, optimum := testkit.BruteForce(in)
		for _, above := range []float64{-1e6, -7, -0.5, 0, 0.5, 7} {
			cutoff := min(optimum, 1e4) + above
			r, err := lagrangian.Solve(t.Context(), in, solve.Options{Threads: 1, Cutoff: &cutoff})
			if err != nil || r.Bound > optimum || !goal.New(in, 0).Proves(math.Min(cutoff, r.Objective), r.Bound) && r.Bound < cutoff {
				t.Fatalf("seed %d: the optimum is %v, but the cutoff %v gives %+v, %v", seed, optimum, cutoff, r, err)
			}
		}
	}
}
