package lagrangian

import (
	"context"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/bound"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/lp"
)

// A joint is a variable for the product of two sites' x, and a link is a row that ties a customer's
// y to joints, as in the reformulation-linearisation technique. Where preferences differ much from
// costs they close most of the gap, but a node then takes a hundred times as long. So only a long
// search tries them, and it keeps them only if they help enough at the root.

// jointsGain is the share of the root's gap that joints must close to stay.
const jointsGain = 0.4

// jointsWeight trades primal steps for dual ones; see [lp.Program].
const jointsWeight = 0.5

func joined(s *bound.Subproblem) bool { return len(s.Joints) > 0 }

// suitsJoints reports whether a root may gain from joints. They need an instance with only the basic
// rules, and a search without a proof.
func (s *shared) suitsJoints(root *bound.Subproblem) bool {
	if s.proof != nil || !s.in.HasOnly(pup.BasicRules) || root.Resting > 0 || root.MaxOpen < 3 ||
		lp.NumJoints(len(root.Sites)) > len(root.Entries) {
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
func (b *bounder) tryJoints(ctx context.Context, n *node) {
	if ctx.Err() != nil || b.stale() || !b.schedule.isWide(n.bound) || !b.suitsJoints(n.sub) {
		return
	}
	plain, report := *n, b.root
	if n.sub = b.derive(plain.sub, &plain.sub.Decisions); n.sub == nil {
		return
	}
	n.sub.AddJoints()
	b.tighten(ctx, n)
	if n.sub != nil && n.bound-plain.bound < b.jointsGain*(b.best.Limit()-plain.bound) && ctx.Err() == nil {
		n.sub, n.origin, b.root = b.derive(plain.sub, &n.sub.Decisions), plain.origin, report
	}
}
