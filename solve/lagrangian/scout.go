package lagrangian

import (
	"cmp"
	"context"
	"slices"

	"github.com/pupgen/pupgen/internal/swap"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/lp"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/tune"
)

// A scout looks for better plans, on a budget that the work on bounds earns it.
type scout struct {
	search *swap.Search
	earned int64
}

var scoutShare, wander0, wander1 = tune.F("LS", 0.03), tune.F("W0", 0), tune.F("W1", 0)

// prospect finds a first plan.
func (w *worker) prospect(ctx context.Context) {
	w.scout.search = swap.New(w.Table, uint64(w.id))
	w.best.offer(w.scout.search.Descend(ctx))
	if wander0 > 0 {
		w.best.offer(w.scout.search.Wander(ctx, int64(wander0)))
	}
	w.scout.search.Work = 0
}

// explore rounds the node's x to a plan and improves it, if the budget allows
// or x is a plan already.
func (w *worker) explore(ctx context.Context, n *node) {
	s := w.scout.search
	if float64(s.Work) > scoutShare*float64(w.scout.earned) {
		if nearlyWhole(n.sub.Sites) {
			w.best.offer(rounded(n.sub))
		}
		return
	}
	plan := rounded(n.sub)
	if len(plan) != w.P {
		return
	}
	s.MoveTo(plan)
	w.best.offer(s.Descend(ctx))
	if wander1 > 0 {
		w.best.offer(s.Wander(ctx, int64(wander1)))
	}
}

func nearlyWhole(sites []lp.Site) bool {
	return !slices.ContainsFunc(sites, func(s lp.Site) bool { return s.X > 0.25 && s.X < 0.75 })
}

// rounded returns the open sites and, up to P, the undecided ones of largest x.
func rounded(s *subproblem) pup.Plan {
	var plan pup.Plan
	for j, status := range s.status {
		if status == pup.Open && !slices.ContainsFunc(s.Sites, func(site lp.Site) bool { return int(site.ID) == j }) {
			plan = append(plan, j)
		}
	}
	byX := slices.SortedFunc(slices.Values(s.Sites), func(a, b lp.Site) int { return cmp.Compare(b.X, a.X) })
	for _, site := range byX[:s.Open] {
		plan = append(plan, int(site.ID))
	}
	return plan
}
