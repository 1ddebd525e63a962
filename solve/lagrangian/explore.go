package lagrangian

import (
	"context"

	"github.com/pupgen/pupgen/solve/lagrangian/internal/bound"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/lp"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/plans"
)

// Budgets for local search, in pairs visited, as shares of the entries that the
// solvers of the bound have stepped. They count work, not time, so that a run
// repeats exactly.
const (
	roundingShare = 0.03
	longShare     = 0.1 // in a long effort, which ends only with the right plan
	diveShare     = 0.3

	// Under a weak bound the tree finds good plans late, and a poor incumbent makes it much larger.
	// So tabu search gets as much work as the bound until headStart, and wanderShare of it after
	// that. Annealing keeps finding plans for longer, and gets annealShare.
	headStart   = 1e7
	wanderShare = 0.01
	annealShare = 0.06

	// If annealing last found a plan some work after headStart, its head start grows by so many times that work.
	annealPatience = 8
)

// An explorer runs one worker's searches for plans, as far as their budgets allow.
type explorer struct {
	*shared
	schedule *schedule
	finder   *plans.Finder
	team     []*explorer // those of all workers, which are idle as long as the root is the only node
}

// helpers returns the team for a job at the root, or just its first member if the job is so small
// that waking the others would not pay.
func (e *explorer) helpers(size int) []*explorer {
	const worthSharing = 20_000
	if size < worthSharing {
		return e.team[:1]
	}
	return e.team
}

// first finds a first plan.
func (e *explorer) first(ctx context.Context) {
	together(e.helpers(e.in.NumPairs()), func(helper *explorer) { helper.finder.First(ctx) })
}

// round rounds the node's x to a plan, and improves that by local search if the budget allows.
// A long effort has a larger budget.
func (e *explorer) round(ctx context.Context, n *node, long bool) {
	share := roundingShare
	if long {
		share = longShare
	}
	switch {
	case float64(e.finder.Spent.Improving) > share*float64(e.schedule.work):
		e.finder.Round(n.sub)
	case n.isRoot && long:
		together(e.helpers(len(n.sub.Entries)), func(helper *explorer) { helper.finder.Improve(ctx, n.sub) })
	default:
		e.finder.Improve(ctx, n.sub)
	}
}

// dive has each core dive from the root. On a large map that would double the memory, so there
// all cores share the steps of one dive, on the solver that the root has filled already.
func (e *explorer) dive(ctx context.Context, root *bound.Subproblem, solver *lp.Solver) {
	if e.large != nil {
		e.finder.Dive(ctx, solver, root, e.capAt())
		return
	}
	together(e.team, func(helper *explorer) { helper.finder.Dive(ctx, lp.NewSolver(e.kernel), root, e.capAt()) })
}

// wander goes on with tabu search or annealing if the bound is weak and the budget allows.
func (e *explorer) wander(ctx context.Context) {
	work := float64(e.schedule.work)
	budget := min(work, headStart) + wanderShare*work
	if e.Anneals() {
		budget = min(work, headStart+annealPatience*max(0, float64(e.finder.Paid)-headStart)) + annealShare*work
	} else if !e.root.weak(e.best.Limit()) {
		return
	}
	if float64(e.finder.Spent.Wandering) <= budget {
		e.finder.Wander(ctx)
	}
}
