package veripb

import (
	"fmt"
	"slices"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/verify/proof/internal/rules"
	"github.com/pupgen/pupgen/verify/proof/internal/steps"
)

// A frame is a node from one split to the next. It is refuted by a clause: not all
// decisions on the way to it hold.
type frame struct {
	parent      *frame
	denial      string // the opposite of its own decision
	least, most id     // the tightest rows on the count
	fixings     []id   // each says that the decisions imply some more
	sibling     id     // the clause of the child that was refuted first
}

func (f *frame) denials() (literals []string) {
	for ; f != nil && f.denial != ""; f = f.parent {
		literals = append(literals, f.denial)
	}
	return literals
}

// implies returns the constraint that the decisions imply all the literals.
func (f *frame) implies(literals ...string) string {
	return terms(len(literals), f.denials()) + atLeast(len(literals), literals...)
}

// hints returns what carries VeriPB from the decisions to the node's sites, to the
// pairs that they rule out, and then to a last constraint.
func (t *translator) hints(f *frame, n *rules.Node, last id) []id {
	hints := []id{t.given}
	for above := f; above != nil; above = above.parent {
		hints = append(hints, above.fixings...)
	}
	hints = append(hints, f.least, f.most)
	for j, status := range n.Status {
		if status == pup.Closed && t.unused[j] != 0 {
			hints = append(hints, t.unused[j])
		}
	}
	return append(hints, last)
}

// refute ends a node, and each ancestor that has no other left.
func (t *translator) refute(node uint64, hints ...id) {
	f := t.frames[node]
	delete(t.frames, node)
	clause := t.rup(atLeast(1, f.denials()...), hints...)
	for t.forget(f.fixings...); f.parent != nil; {
		if f = f.parent; f.sibling == 0 {
			f.sibling = clause
			return
		}
		children := []id{f.sibling, clause}
		clause = t.rup(atLeast(1, f.denials()...), children...)
		t.forget(append(children, f.fixings...)...)
	}
	t.refuted = clause
}

// refuteBy ends a node at which a sum of rows cannot hold.
func (t *translator) refuteBy(node uint64, n *rules.Node, s sum) {
	row := t.pol(s)
	t.refute(node, t.hints(t.frames[node], n, row)...)
	t.forget(row)
}

// step translates a step on a node as it was before, and reports whether the step holds.
func (t *translator) step(s *steps.Step, n *rules.Node) bool {
	f := t.frames[s.Node]
	switch {
	case f == nil, s.Kind == steps.Bound && s.Claim < t.enough && len(s.Fixings) == 0:
		return true // the conclusion does not need it
	case s.Kind == steps.SplitSite || s.Kind == steps.SplitCount:
		return t.split(f, s, n)
	}
	wasOpen := (s.Kind == steps.Overflow || s.Kind == steps.TooNear) && n.Status[s.Site] == pup.Open
	endsNode := len(s.Fixings) == 0 || n.Status[s.Fixings[0].Site] == pup.Open+pup.Closed-s.Fixings[0].Status()
	// This settles the node and decodes the multipliers.
	if t.checker.Check(t.ctx, s, n) != nil {
		return false
	} else if s.Kind == steps.Broken {
		t.broken(f, s, n, endsNode)
		return true
	}
	switch least, most := n.Settle(); {
	case least > most:
		t.refuteBy(s.Node, n, sumOf(f.least).plus(f.most, 1))
	case s.Kind == steps.Bound:
		t.bound(f, s, n, least, most)
	case s.Kind == steps.TooFew:
		t.refuteBy(s.Node, n, t.tooFew(f, n, most, s.Scenario))
	case s.Kind == steps.Drop && most > 0:
		return false
	case s.Kind == steps.Drop, wasOpen: // propagation prices a single plan, and tests it against all rules
		t.refute(s.Node)
	default: // opening the site propagates to its overflow, or to the site that is too near
		f.fixings = append(f.fixings, t.rup(f.implies("~"+x(s.Site))))
	}
	return true
}

func (t *translator) split(f *frame, s *steps.Step, n *rules.Node) bool {
	yes, no := &frame{parent: f, least: f.least, most: f.most}, &frame{parent: f, least: f.least, most: f.most}
	variable := x(s.Site)
	if s.Kind == steps.SplitCount {
		count := min(s.Count, t.in.NumSites())
		if variable = moreThan(count); t.more[count] == 0 {
			return false
		}
		if s.Count >= n.Least {
			yes.least = t.more[count]
		}
		if s.Count < n.Most {
			no.most = t.more[count] + 1
		}
	}
	yes.denial, no.denial = "~"+variable, variable
	t.frames[s.Node], t.frames[s.Other] = yes, no
	return true
}

func moreThan(count int) string { return fmt.Sprint("more", count) }

// defineCounts adds a variable for each count that is split on: more sites than that are open.
func (t *translator) defineCounts(counts []bool) {
	t.more = map[int]id{}
	for count, needed := range counts {
		if needed {
			variable, closed := moreThan(count), t.in.NumSites()-count
			t.more[count] = t.add("red %d ~%s %s>= %[1]d : %[2]s -> 0", count+1, variable, t.allSites("1 "))
			t.add("red %d %s %s>= %[1]d : %[2]s -> 1", closed, variable, t.allSites("1 ~"))
		}
	}
}

// tooFew adds up the capacities, the demands that must be served, and the limit on the count.
func (t *translator) tooFew(f *frame, n *rules.Node, toOpen, scenario int) (s sum) {
	demands, capacities := t.in.Loads()
	var free []int64
	for j, status := range n.Status {
		if s = s.plus(t.capacityRow(j, scenario), 1); status == pup.Free {
			free = append(free, capacities[j])
		}
	}
	for i, l := range t.lists {
		if l.MustServe && slices.Contains(t.in.Scenarios(i), scenario) {
			s = s.plus(t.takesOne[i], demands[i])
		}
	}
	if slices.Sort(free); toOpen < len(free) {
		s = s.plus(f.most, free[len(free)-toOpen])
	}
	return s
}
