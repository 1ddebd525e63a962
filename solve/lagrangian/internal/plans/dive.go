package plans

import (
	"context"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/bound"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/lp"
)

// Dive rounds x a few sites at a time, and solves the program again after each
// batch. With many sites to open that finds patterns, such as a honeycomb on a
// grid, that no swap leads to. It gives up no plans, so no judge has a part in it.
// Costs are cut off beyond the limit.
func (f *Finder) Dive(ctx context.Context, solver *lp.Solver, from *bound.Subproblem, limit float64) {
	const steps, mostBatches = 64, 100
	solver.Cautious = true
	var reducer bound.Reducer // a dive is rare and takes much memory, so none is kept
	var subs [2]bound.Subproblem
	var d bound.Decisions
	for k := 0; k < mostBatches && ctx.Err() == nil && !nearlyWhole(from.Sites); k++ {
		d.Copy(&from.Decisions)
		f.openBatch(from, d.Status)
		sub := &subs[k%2]
		if !reducer.Reduce(sub, from, &d, limit) || len(sub.Customers) == 0 || len(sub.Sites) == len(from.Sites) {
			break
		}
		solver.Load(&sub.Program)
		solver.Run(steps)
		solver.Unload()
		f.Spent.Diving += int64(steps * sub.Size())
		from = sub
	}
	f.Improve(ctx, from)
}

// openBatch opens the sites that x is sure of, and a share of the rest that must open.
func (f *Finder) openBatch(sub *bound.Subproblem, status []pup.Status) {
	const sure, share = 0.9, 0.2
	order, doubtful := f.roundingOrder(sub, jitter)
	for _, site := range sub.Sites {
		if site.X >= sure {
			doubtful--
		}
	}
	for batch := share * float64(doubtful); batch > 0 && len(order) > 0; order = order[1:] {
		if site := sub.Sites[order[0]]; status[site.ID] == pup.Free {
			if status[site.ID] = pup.Open; site.X < sure {
				batch--
			}
		}
	}
}
