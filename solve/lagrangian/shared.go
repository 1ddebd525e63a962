package lagrangian

import (
	"context"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve/internal/rankings"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/bound"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/record"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/simd"
	"github.com/pupgen/pupgen/solve/lagrangian/subtree"
)

// shared is what every part of a search reads. While workers run, only the incumbent
// changes, and the report on the root as long as that is the only node.
type shared struct {
	*rankings.Table
	in     *pup.Instance
	kernel simd.Kernel
	best   *bound.Incumbent
	large  *largeMap // nil for any other instance
	root   rootReport

	proof *record.Writer
	scale *subtree.Scale // the proof's

	wholeTree  bool    // the search is no part of a job
	startLimit float64 // the limit when the tree was started

	rootBudget int64 // the work that the root may have even if its gap will not close; see passes.go
	rootRounds int   // unless 0, the most rounds that the root gets
	patience
}

// stale reports whether the limit has fallen so far that the search should start over. That happens
// when it first avoids a cost that stands for "never": the rounding of the old, large terms would
// drown the costs that now matter.
func (s *shared) stale() bool { return s.farBelow(s.startLimit) }

func (s *shared) farBelow(oldLimit float64) bool {
	limit := s.best.Limit()
	return oldLimit > 1024*limit && limit > 0
}

// capAt returns the limit beyond which subproblems cut their costs off. With a proof it stays the
// same throughout, as it does for the checker.
func (s *shared) capAt() float64 {
	if s.scale != nil {
		return s.scale.Limit
	}
	return s.best.Limit()
}

// whole returns the subproblem that all others derive from.
func (s *shared) whole(ctx context.Context) *bound.Subproblem {
	if s.proof != nil {
		return bound.Whole(s.Table, s.capAt())
	}
	return bound.Whole(bound.BarPairs(ctx, s.Table), s.capAt())
}
