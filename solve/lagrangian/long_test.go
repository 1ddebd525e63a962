package lagrangian

import (
	"fmt"
	"testing"

	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/simd"
)

// With tiny plunges every search is long. No restart or pass may lose a plan, or a step of a proof.
func TestLongSearchesKeepTheOptimum(t *testing.T) {
	t.Parallel()
	instances := append(branching(t), covering(1, 90, 60, 9, 11, smallWhole))
	for seed, parts := range testkit.Combinations() {
		instances = append(instances, parts.Sized(uint64(seed), 50, 22))
	}
	if testing.Short() {
		instances = instances[:2]
	}
	restarts, passes := 0, 0
	for k, in := range instances {
		want := mustSolve(t, in, solve.Options{})
		c := trial{name: fmt.Sprint("instance ", k), in: in, patience: patience{20_000, 1, jointsGain}}
		s := newSearch(in, solve.Options{Threads: 1}, simd.Kernels()[0])
		s.patience = c.patience
		carry(s, want.Plan).check(labelled{t, c.name}, in, want.Objective)
		c.prove(t, want.Objective)
		if s.rootBudget > 0 {
			restarts++
		}
		if s.workers[0].schedule.step != firstStep {
			passes++
		}
	}
	if restarts+passes == 0 || !testing.Short() && restarts*passes == 0 {
		t.Errorf("%d searches started over, and %d swept", restarts, passes)
	}
}
