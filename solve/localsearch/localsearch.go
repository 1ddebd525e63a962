// Package localsearch finds a good plan quickly, without proving anything.
package localsearch

import (
	"context"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve/internal/rankings"
	"github.com/pupgen/pupgen/solve/internal/swap"
)

// The search visits each pair about this often, up to a total that takes a
// fraction of a second.
const (
	workPerPair = 10_000
	mostWork    = 20_000_000
)

// Find returns a feasible plan that no single swap of sites improves much, or
// nil if it met none. Unless ctx ends first, it is the same plan on every run.
func Find(ctx context.Context, in *pup.Instance) pup.Plan {
	search := swap.New(rankings.New(in, 0, 1), 0)
	descended, _ := search.Descend(ctx)
	wandered, _ := search.Wander(ctx, min(workPerPair*int64(in.NumPairs()), mostWork))
	var polished pup.Plan
	if wandered != nil {
		search.MoveTo(wandered)
		polished, _ = search.Descend(ctx)
	}
	for _, plan := range []pup.Plan{polished, wandered, descended} {
		if plan != nil && in.Check(plan) == nil {
			return plan
		}
	}
	return nil
}
