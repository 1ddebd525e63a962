package lagrangian

import (
	"context"

	"github.com/pupgen/pupgen/solve/lagrangian/internal/bound"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/lp"
)

// Joints say which two sites open together, and links hold all customers to that. Where
// preferences stray from costs they close most of the gap, but a node then takes a hundred
// times as long. So only a long search tries them, and its root decides.

// jointsGain is the share of the root's gap that joints must close to stay.
const jointsGain = 0.4

// jointsWeight trades primal steps for dual ones; see [lp.Program].
const jointsWeight = 0.5

func joined(s *bound.Subproblem) bool { return len(s.Joints) > 0 }

// suitsJoints reports whether a root may gain from joints. Under capacities the gap has other causes.
func (s *search) suitsJoints(root *bound.Subproblem) bool {
	if s.proof != nil || s.Capacities != nil || root.Resting > 0 || root.MaxOpen < 3 || lp.NumJoints(len(root.Sites)) > len(root.Entries) {
		return false
	}
	straying := 0
	for _, c := range root.Customers {
		if !c.Monotone {
			straying++
		}
	}
	return 2*straying > len(root.Customers)
}

// tryJoints bounds a well-solved root again, with joints. If they gain too little, the
// search goes on from the root as it was, and keeps only the bound and the sites that they decided.
func (w *worker) tryJoints(ctx context.Context, n *node) {
	if ctx.Err() != nil || w.stale() || !w.isWide(n.bound) || !w.suitsJoints(n.sub) {
		return
	}
	plain, report := *n, w.root
	if n.sub = w.derive(plain.sub, &plain.sub.Decisions); n.sub == nil {
		return
	}
	n.sub.AddJoints()
	w.tighten(ctx, n)
	if n.sub != nil && n.bound-plain.bound < w.jointsGain*(w.best.Limit()-plain.bound) && ctx.Err() == nil {
		n.sub, n.origin, w.root = w.derive(plain.sub, &n.sub.Decisions), plain.origin, report
	}
}
