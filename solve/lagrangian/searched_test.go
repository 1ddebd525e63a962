package lagrangian

import (
	"context"
	"math"
	"testing"

	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/simd"
)

// No leaf may be lost or counted twice, by a worker or by a batch.
func TestLeavesMakeUpTheWholeTree(t *testing.T) {
	t.Parallel()
	for k, in := range branching(t) {
		s := newSearch(in, solve.Options{Threads: 3}, simd.Kernels()[0])
		got, sum := s.run(t.Context()), 0.0
		for _, w := range s.workers {
			for p, count := range w.leaves.count {
				sum += math.Ldexp(count, -int(p.opened+p.closed))
			}
		}
		if math.Abs(sum-1) > 1e-9 || got.Searched != 1 {
			t.Errorf("instance %d: the leaves weigh %v, and %v is searched", k, sum, got.Searched)
		}
	}
}

func TestStoppedSearchTellsHowFarItGot(t *testing.T) {
	t.Parallel()
	in := covering(1, 90, 60, 9, 11, smallWhole)
	whole := mustSolve(t, in, solve.Options{Threads: 1})
	stoppedAt := func(nodes int64) float64 {
		ctx, stop := context.WithCancel(t.Context())
		defer stop()
		s := newSearch(in, solve.Options{Threads: 1}, simd.Kernels()[0])
		s.nodeLimit, s.pause = nodes, stop
		return s.run(ctx).Searched
	}
	if early, half := stoppedAt(2), stoppedAt(whole.Nodes/2); early != 0 || half < 0.5/3 || half > 0.9 {
		t.Errorf("after 2 of %d nodes the estimate is %v, and after half it is %v", whole.Nodes, early, half)
	}
}
