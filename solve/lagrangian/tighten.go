package lagrangian

import (
	"context"
	"math"

	"github.com/pupgen/pupgen/pup"
)

// tighten raises the node's bound until the node can be discarded or progress
// is too slow to be worth more steps.
func (w *worker) tighten(ctx context.Context, n *node) {
	// With two sites to open, opening one settles the rest in a single pass. That
	// costs so much less than a bound that one for every eighth of the sites is enough.
	if sub := n.sub; sub.Open == 2 && n.made.status == pup.Closed && len(sub.Sites) > sub.boundedAt*7/8 {
		return
	}
	n.sub.boundedAt = len(n.sub.Sites)
	e, cutting := rootEffort, true
	if !n.isRoot {
		if e, cutting = cutEffort, w.root.cutsPay(w.best.limit.load()); !cutting {
			e, n.sub.Cuts = plainEffort, nil
		}
	}
	// A branching settles one of the sites to open, so among many it gains little.
	e.patience *= max(1, float64(n.sub.Open)/10)
	w.trail = w.trail[:0]
	for round := 1; ; round++ {
		promising := w.round(ctx, n, e)
		if n.sub == nil {
			return
		}
		if n.isRoot {
			w.root = rootReport{bound: n.bound}
			for _, cut := range n.sub.Cuts {
				w.root.cuts += cut.L
			}
		}
		w.explore(ctx, n)
		if cutting {
			w.separator.separate(n.sub) // for the next round, or for both children
		}
		if !promising || round == e.rounds {
			return
		}
		if w.rebuild(n); n.sub == nil {
			return
		}
	}
}

// round works on the node's subproblem as it stands, and reports whether
// another round looks worthwhile.
func (w *worker) round(ctx context.Context, n *node, e effort) (promising bool) {
	sub := n.sub
	if len(sub.Customers) == 0 {
		w.settle(n)
		return false
	}
	w.solver.Load(&sub.Program)
	for range e.runs {
		w.solver.Run(e.steps)
		w.scout.earned += int64(e.steps * (len(sub.Entries) + len(sub.Members)))
		bound := w.raise(n)
		if n.sub == nil {
			return false
		}
		if math.IsInf(bound, -1) {
			sub.ForgetGuess()
			return false
		}
		if promising = w.trail.promising(bound, w.best.limit.load(), e) && ctx.Err() == nil; !promising {
			break
		}
	}
	w.solver.Unload()
	return promising
}

// settle ends a node whose cost is linear in the sites: the cheapest are best.
func (w *worker) settle(n *node) {
	w.best.offer(n.sub.cheapestPlan())
	w.raise(n)
}

// raise judges the node, and ends it or publishes its bound.
func (w *worker) raise(n *node) (bound float64) {
	bound = w.judge(n.sub)
	if n.bound = max(n.bound, bound); w.discard(n.bound) {
		w.recycle(n.sub)
		n.sub = nil
	}
	w.hold(n.bound)
	return bound
}
