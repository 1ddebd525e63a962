// Package lagrangian is the embedded exact solver.
package lagrangian

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/pupgen/pupgen/internal/goal"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve"
)

// Solve finds an optimal plan by enumeration and proves it. It is a [solve.Func].
func Solve(ctx context.Context, in *pup.Instance, opts solve.Options) (solve.Result, error) {
	began := time.Now()
	ctx, cancel := goal.Limit(ctx, opts)
	defer cancel()
	var best pup.Plan
	bound := math.Inf(1)
	var extend func(plan pup.Plan, from int)
	extend = func(plan pup.Plan, from int) {
		if len(plan) == in.P() {
			if cost := in.Cost(plan); cost < bound && in.Check(plan) == nil {
				best, bound = slices.Clone(plan), cost
			}
			return
		}
		for j := from; j < in.NumSites() && ctx.Err() == nil; j++ {
			extend(append(plan, j), j+1)
		}
	}
	extend(nil, 0)
	if ctx.Err() != nil {
		bound = math.Inf(-1)
	}
	r := goal.New(in, opts.Gap).Result(best, bound)
	r.Method, r.Elapsed = "lagrangian", time.Since(began)
	return r, nil
}
