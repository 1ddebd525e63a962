package lagrangian

import (
	"context"
	"math"

	"github.com/pupgen/pupgen/pup"
)

const (
	// With this many sites to open, branching gains so little that the root must do nearly all.
	manySites = 30

	// With fewer sites to open, or fewer partly open, a small tree closes the gap
	// sooner than parity cuts, dives and a well-solved root do.
	sitesForParity, supportForParity, supportForPersisting = 12, 60, 90
)

// tighten raises the node's bound until the node can be discarded or progress
// is too slow to be worth more steps.
func (w *worker) tighten(ctx context.Context, n *node) {
	// With two sites to open, opening one settles the rest in a single pass. That
	// costs so much less than a bound that one for every eighth of the sites is enough.
	if sub := n.sub; sub.MaxOpen == 2 && n.made.status == pup.Closed && len(sub.Sites) > n.boundedAt*7/8 && sub.Resting == 0 && w.Capacities == nil {
		return
	}
	n.boundedAt = len(n.sub.Sites)
	e := w.effortAt(n)
	if w.solver.Threads = 1; n.isRoot {
		w.solver.Threads = len(w.workers)
	}
	if !e.pairs {
		n.sub.Cuts = nil
	}
	limit := w.best.Limit()
	if n.bound >= limit { // it was left out of the proof, so it must be found again
		n.bound, n.lag = n.sub.Bound, 0
	}
	gap, astray := limit-n.bound, !e.long && n.astray(limit)
	if astray {
		gap += n.lag
	}
	if joined(n.sub) {
		n.sub.Weight = jointsWeight
	} else if !e.long {
		n.sub.Weight = weightFor(gap / limit)
	}
	if n.isRoot && w.large != nil {
		n.sub.FollowX()
	}
	w.trail = w.trail[:0]
	for round := 1; ctx.Err() == nil; round++ {
		w.solver.Cautious = astray || e.long && round > e.hasty || joined(n.sub)
		promising := w.round(ctx, n, e, round)
		if n.sub == nil {
			return
		}
		if e.long && !w.solver.Cautious && w.circling(n) {
			e.hasty, promising, w.trail = round, true, w.trail[:0]
		}
		if n.isRoot {
			w.root.note(n)
		}
		w.explore(ctx, n)
		if e.long && ctx.Err() == nil {
			promising = w.persist(ctx, n, e, promising)
		}
		if n.isRoot {
			w.root.hurried = w.gaining(n)
			promising = promising || w.root.hurried && w.work-w.root.began < w.rootBudget
		}
		if ctx.Err() != nil { // memory may be short, and cuts take much
			return
		}
		w.separate(n, e, round) // for the next round, or for both children
		w.reviewCore(n.sub)
		if !promising || round == e.rounds || w.stale() {
			return
		}
		if w.rebuild(n); n.sub == nil {
			return
		}
	}
}

// astray reports whether the node's multipliers have fallen far behind its bound.
// Full steps that suit a small gap would never bring them back, in a whole subtree.
func (n *node) astray(limit float64) bool { return n.lag > 2*(limit-n.bound) }

// weightFor suits the dual steps to a gap, as a share of the limit. The
// multipliers have the less far to go, the smaller it is.
func weightFor(gap float64) float32 {
	if !(gap > 0) { // the limit has just fallen
		return 1
	}
	return float32(min(1, 0.5*math.Pow(100*gap, 0.7)))
}

// separate adds the cuts that the effort asks for.
func (w *worker) separate(n *node, e effort, round int) {
	if e.pairs {
		w.pairs.Separate(n.sub)
	}
	w.links.Separate(n.sub)
	if e.parity && w.solver.Cautious && round%2 == 0 && openMass(n.sub) >= sitesForParity && w.nearlySettled(n) {
		if !n.isRoot || len(n.sub.Rows) > 0 || support(n.sub) >= supportForParity {
			w.parity.Separate(n.sub)
		}
	}
	if w.Capacities != nil {
		w.crowds.Separate(w.Table, n.sub)
	}
}

// persist reports whether a long effort should go on. A gap that seems too wide
// to close may be the incumbent's fault, so at the root it looks for better plans first.
func (w *worker) persist(ctx context.Context, n *node, e effort, promising bool) bool {
	const (
		hopeless = 0.06 // a larger gap is the bound's fault
		firstRun = 14   // before which x is too rough to dive from
	)
	if n.isRoot && n.sub.Resting == 0 && support(n.sub) < supportForPersisting && w.large == nil { // on a large map, a tree is the last resort
		// With few sites to open the tree is small, and a widening window could keep the root going for longer.
		return promising && (openMass(n.sub) >= sitesForParity || w.trail.reaches(w.best.Limit(), e.window, e.patience))
	}
	promising = promising || w.unsettled(n) && w.trail.alive()
	limit, many := w.best.Limit(), openMass(n.sub) >= manySites
	if !n.isRoot || w.root.weak(limit) || w.Capacities != nil {
		return promising
	}
	gap := limit - n.bound
	lastTry := !promising && gap < hopeless*limit
	due := many && w.solver.Cautious && len(w.trail) > firstRun && float64(w.finder.Spent.Diving) < diveShare*float64(w.work)
	if lastTry || due {
		w.dive(ctx, n.sub)
	}
	return promising || w.best.Limit()-n.bound < 0.7*gap
}

// round works on the node's subproblem as it stands, and reports whether
// another round looks worthwhile.
func (w *worker) round(ctx context.Context, n *node, e effort, round int) (promising bool) {
	sub := n.sub
	if len(sub.Customers) == 0 {
		w.settle(n)
		return false
	}
	steps := e.steps
	if e.long {
		steps = min(e.steps+e.growth*max(0, round-e.hasty), e.mostSteps)
	}
	w.solver.Load(&sub.Program)
	for range e.runs {
		w.solver.Run(steps)
		w.work += int64(steps * sub.Size())
		bound := w.raise(n)
		if n.sub == nil {
			return false
		}
		if math.IsInf(bound, -1) {
			sub.ForgetGuess()
			return false
		}
		if promising = w.trail.promising(bound, min(w.best.Limit(), w.aim), e) && bound < w.aim && ctx.Err() == nil; !promising {
			break
		}
	}
	if imbalance := w.solver.Unload(); e.long && w.solver.Cautious {
		sub.Rebalance(imbalance)
	}
	return promising
}

// settle ends a node whose cost is linear in the sites: the cheapest are best.
func (w *worker) settle(n *node) {
	w.finder.Cheapest(n.sub)
	w.raise(n)
}

// raise judges the node, and ends it or publishes its bound.
func (w *worker) raise(n *node) (bound float64) {
	bound = w.judge.Fix(n.sub)
	n.bound = max(n.bound, bound)
	n.lag = n.bound - bound
	if w.hold(n.sub.Bound); w.judge.Drop(&n.sub.Decisions) {
		w.recycle(n.sub)
		n.sub = nil
	}
	return bound
}
