package lagrangian

import (
	"context"
	"math"
	"sync"

	"github.com/pupgen/pupgen/solve/lagrangian/internal/bound"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/lp"
)

// Budgets for local search, in pairs visited, as shares of the entries that the
// solvers of the bound have stepped. They count work, not time, so that a run
// repeats exactly.
const (
	roundingShare = 0.03
	longShare     = 0.1 // in a long effort, which ends only with the right plan
	diveShare     = 0.3

	// Under a weak bound the tree finds good plans late and grows fast with the
	// incumbent's error. So tabu search gets as much as is stepped up to a head
	// start, and a share of it after that. Annealing finds more, and for longer.
	headStart   = 1e7
	wanderShare = 0.01
	annealShare = 0.06

	// If annealing still finds plans after its head start, it keeps that pace for so many times as long.
	annealPatience = 8
)

// findFirstPlan finds a first plan, on every core that the instance is large enough for.
func (s *search) findFirstPlan(ctx context.Context) {
	s.together(s.in.NumPairs(), func(w *worker) { w.finder.First(ctx) })
}

// together runs a job on every worker while the tree is a single node, or on the
// first alone if its size would not repay waking the others.
func (s *search) together(size int, job func(*worker)) {
	const worthSharing = 20_000
	var others sync.WaitGroup
	for k := 1; k < len(s.workers) && size >= worthSharing; k++ {
		others.Go(func() { job(s.workers[k]) })
	}
	job(s.workers[0])
	others.Wait()
}

// explore rounds the node's x to a plan, and improves that if the budget allows.
func (w *worker) explore(ctx context.Context, n *node) {
	share := roundingShare
	if w.solver.Cautious {
		share = longShare
	}
	switch {
	case float64(w.finder.Spent.Improving) > share*float64(w.work):
		w.finder.Round(n.sub)
	case n.isRoot && w.solver.Cautious:
		w.together(len(n.sub.Entries), func(helper *worker) { helper.finder.Improve(ctx, n.sub) })
	default:
		w.finder.Improve(ctx, n.sub)
	}
}

// dive has each core dive from the root. On a large map that would double the memory,
// so all share the steps of one dive, on the solver that the root has filled already.
func (w *worker) dive(ctx context.Context, root *bound.Subproblem) {
	if w.large != nil {
		w.finder.Dive(ctx, w.solver, root, w.capAt())
		return
	}
	w.together(math.MaxInt, func(helper *worker) { helper.finder.Dive(ctx, lp.NewSolver(w.kernel), root, w.capAt()) })
}

// wander goes on with tabu search or annealing if the bound is weak and the budget allows.
func (w *worker) wander(ctx context.Context) {
	work := float64(w.work)
	budget := min(work, headStart) + wanderShare*work
	if w.Capacities != nil {
		budget = min(work, headStart+annealPatience*max(0, float64(w.finder.Paid)-headStart)) + annealShare*work
	} else if !w.root.weak(w.best.Limit()) {
		return
	}
	if float64(w.finder.Spent.Wandering) <= budget {
		w.finder.Wander(ctx)
	}
}
