// Package plans looks for good plans, and offers them to the incumbent.
//
//	plans.go     local search: from a random plan, from a rounding, or on and on
//	rounding.go  from a subproblem's x to a plan
//	dive.go      rounding a few sites at a time
//
// It gives up no plan and proves nothing. The tree decides how much work each
// kind of search gets.
package plans

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve/internal/rankings"
	"github.com/pupgen/pupgen/solve/internal/swap"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/bound"
)

// A Finder looks for better plans, on one thread.
type Finder struct {
	// Spent is the work that each kind of search has had, in pairs visited.
	Spent struct{ Improving, Wandering, Diving int64 }
	// Paid is the work that wandering had had when it last beat the incumbent.
	Paid int64

	table  *rankings.Table
	best   *bound.Incumbent
	seed   uint64
	rng    *rand.Rand
	search *swap.Search // see [Finder.swaps]
	tries  int

	users  [][]use
	served []bool
}

// NewFinder returns a finder whose random choices follow from the seed.
func NewFinder(t *rankings.Table, best *bound.Incumbent, seed uint64) *Finder {
	return &Finder{table: t, best: best, seed: seed, rng: rand.New(rand.NewPCG(seed, 1))}
}

// swaps returns the local search. Many threads never need one.
func (f *Finder) swaps() *swap.Search {
	if f.search == nil {
		f.search = swap.New(f.table, f.seed)
	}
	return f.search
}

// offer passes a plan on, unless a quick sum shows it to be no better.
func (f *Finder) offer(plan pup.Plan) { f.best.OfferPriced(plan, f.table.Price(plan)) }

// First descends from a random plan. Where rankings end in long runs of equal costs, as under
// coverage, a descent skips those and is quick beside a bound. So it then shakes the best plan and goes on.
func (f *Finder) First(ctx context.Context) {
	const workForASkippedPair, mostDescents, shaken = 10, 24, 1.0 / 3
	budget := int64(0)
	for i := range f.table.NumCustomers() {
		l := f.table.List(i)
		budget += workForASkippedPair * int64(len(l.Site)-l.Flat)
	}
	f.descend(ctx)
	for k := 1; k < mostDescents && f.search.Work < budget && ctx.Err() == nil; k++ {
		if best, _ := f.best.Plan(); best != nil {
			f.search.MoveTo(best)
		}
		f.search.Shake(shaken)
		f.descend(ctx)
	}
}

// Improve descends from a rounding of x.
func (f *Finder) Improve(ctx context.Context, sub *bound.Subproblem) {
	search := f.swaps()
	before := search.Work
	f.tries++
	search.MoveTo(f.rounded(sub, jitter*float32(f.tries%4)))
	f.descend(ctx)
	f.Spent.Improving += search.Work - before + int64(len(sub.Entries))
}

// descend also takes from its result the regions in which that beats the incumbent.
func (f *Finder) descend(ctx context.Context) {
	search := f.swaps()
	plan, excess := search.Descend(ctx)
	if best, _ := f.best.Plan(); plan != nil && best != nil && !slices.Equal(plan, best) {
		f.offer(search.Blend(best, plan))
	}
	f.best.OfferPriced(plan, excess)
}

// Wander goes on for a while with tabu search or, under capacities, with annealing.
// A slow cooling finds what many quick ones do not, so each takes a share of all before it.
func (f *Finder) Wander(ctx context.Context) {
	const leastWork, growth = 1_000_000, 6
	work := int64(leastWork)
	if f.table.Anneals() {
		work = max(work, f.Spent.Wandering/growth)
	}
	pairs := min(int64(f.table.Instance().NumPairs()), work)
	_, before := f.best.Plan()
	plan, excess := f.swaps().Wander(ctx, min(work, pairs*pairs)) // a tiny instance has few plans
	f.best.OfferPriced(plan, excess)
	if f.Spent.Wandering += work; excess < before*(1-1e-9) {
		f.Paid = f.Spent.Wandering
	}
}
