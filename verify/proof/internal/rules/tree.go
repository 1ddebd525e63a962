package rules

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/verify/proof/internal/steps"
)

// Never is the bound on a set that holds no feasible plan. No claim counts for as
// much, since an excess can be larger still.
const Never = math.MaxInt64

// A Node is the plans that agree with its decisions. No feasible one has an
// excess below Bound.
type Node struct {
	Status      []pup.Status
	Least, Most int // how many sites are open
	Bound       int64
}

// A Tree accounts for every feasible plan: it is in a live node, or its excess is
// at least GivenUp, or it was dropped as a node of its own and costs at least
// Cheapest. That holds if the claim of every step does, which [Checker] tests.
// In a covering problem that is so only of the question whether any plan costs 0: see [Checker.checkDominated].
type Tree struct {
	Live     map[uint64]*Node
	GivenUp  int64
	Cheapest float64

	in    *pup.Instance
	sites int

	// Of the single plans that a model of the instance allows: the least bound of their nodes, and the least cost.
	single          int64
	cheapestInModel float64
}

// NewTree returns a tree whose node 0 holds all plans.
func NewTree(in *pup.Instance) *Tree {
	root := &Node{}
	root.Least, root.Most = in.OpenRange()
	for j := range in.NumSites() {
		root.Status = append(root.Status, in.Site(j).Status)
	}
	t := &Tree{Live: map[uint64]*Node{0: root}, GivenUp: Never, Cheapest: math.Inf(1)}
	t.in, t.sites, t.single, t.cheapestInModel = in, in.NumSites(), Never, math.Inf(1)
	return t
}

// Apply takes a step's claim for true, and moves on. It first copies the node into before.
func (t *Tree) Apply(s *steps.Step, before *Node) error {
	n := t.Live[s.Node]
	if n == nil {
		return fmt.Errorf("node %d does not exist, or has ended", s.Node)
	}
	*before = Node{append(before.Status[:0], n.Status...), n.Least, n.Most, n.Bound}
	switch s.Kind {
	case steps.SplitSite, steps.SplitCount:
		return t.split(s, n)
	case steps.Bound:
		n.Bound = max(n.Bound, min(s.Claim, Never-1))
		for _, f := range s.Fixings {
			if !t.isFree(n, f.Site) {
				return fmt.Errorf("it fixes site %d, which is not undecided", f.Site+1)
			}
			if n.Status[f.Site], t.GivenUp = pup.Closed, min(t.GivenUp, s.Otherwise, Never-1); f.Open {
				n.Status[f.Site] = pup.Open
			}
		}
	case steps.Dominated:
		for _, f := range s.Fixings {
			if !t.isFree(n, f.Site) {
				return fmt.Errorf("it closes site %d, which is not undecided", f.Site+1)
			}
			n.Status[f.Site] = pup.Closed
		}
	case steps.Overflow, steps.TooNear:
		return t.force(s.Node, steps.Fixing{Site: s.Site})
	case steps.Broken:
		if len(s.Fixings) > 0 {
			return t.force(s.Node, s.Fixings[0])
		}
		delete(t.Live, s.Node)
	case steps.TooFew:
		delete(t.Live, s.Node)
	case steps.Drop:
		t.drop(n)
		delete(t.Live, s.Node)
	}
	return nil
}

// force decides a site whose other side holds no feasible plan. If it has that other status, the node ends.
func (t *Tree) force(node uint64, f steps.Fixing) error {
	if f.Site >= t.sites {
		return fmt.Errorf("there is no site %d", f.Site+1)
	}
	n := t.Live[node]
	if status := n.Status[f.Site]; status != pup.Free && status != f.Status() {
		delete(t.Live, node)
	}
	n.Status[f.Site] = f.Status()
	return nil
}

// drop gives up a node at its bound, unless it holds a single plan. That plan is priced
// exactly, because whole units can be far too coarse where large costs cancel.
func (t *Tree) drop(n *Node) {
	if n.Bound >= t.GivenUp {
		return
	}
	if least, most := n.Settle(); least != 0 || most != 0 {
		t.GivenUp = n.Bound
		return
	}
	var plan pup.Plan
	for j, status := range n.Status {
		if status == pup.Open {
			plan = append(plan, j)
		}
	}
	// A model's rows may be rounded, and so let a plan pass that only just breaks a rule.
	isPlain := func(v pup.Violation) bool { return v.Kind&(pup.SumRule|pup.LoadRule|pup.ShareRule) == 0 }
	broken := t.in.Violations(plan)
	if broken != nil && (slices.ContainsFunc(broken, isPlain) || t.in.Rows().Broken(plan) != nil) {
		return
	}
	cost := roundDown(new(big.Float).SetRat(t.in.ExactCost(plan))) // exact, as its denominator is a power of two
	if t.single, t.cheapestInModel = min(t.single, n.Bound), min(t.cheapestInModel, cost); broken == nil {
		t.Cheapest = min(t.Cheapest, cost)
	}
}

func (t *Tree) isFree(n *Node, site int) bool { return site < t.sites && n.Status[site] == pup.Free }

// split puts each of the node's plans on one side or the other.
func (t *Tree) split(s *steps.Step, n *Node) error {
	other := &Node{slices.Clone(n.Status), n.Least, n.Most, n.Bound}
	switch {
	case t.Live[s.Other] != nil:
		return fmt.Errorf("node %d exists already", s.Other)
	case s.Kind == steps.SplitCount:
		n.Least, other.Most = max(n.Least, s.Count+1), min(n.Most, s.Count)
	case !t.isFree(n, s.Site):
		return errors.New("it splits on a site that is not undecided")
	default:
		n.Status[s.Site], other.Status[s.Site] = pup.Open, pup.Closed
	}
	t.Live[s.Other] = other
	return nil
}

// Bound returns an excess that no solution of a model of the instance falls short of, or Never if it has none.
func (t *Tree) Bound(c *Costs) int64 {
	if t.single == Never && math.IsInf(c.Least(t.unpriced()), 1) {
		return Never
	}
	return min(t.unpriced(), max(t.single, c.leastExcess(t.cheapestInModel)))
}

// Least returns a cost that no feasible plan falls short of. It is +Inf if there is none.
func (t *Tree) Least(c *Costs) float64 { return min(c.Least(t.unpriced()), t.Cheapest) }

// unpriced returns the least excess of the feasible plans that Cheapest does not stand for.
func (t *Tree) unpriced() int64 {
	least := t.GivenUp
	for _, n := range t.Live {
		least = min(least, n.Bound)
	}
	return least
}

// Settle decides the sites that the count leaves no choice about. It returns how
// many more sites may open at the least and at the most; no plan is left if least > most.
func (n *Node) Settle() (least, most int) {
	var count [pup.Closed + 1]int
	for _, status := range n.Status {
		count[status]++
	}
	least, most = max(n.Least-count[pup.Open], 0), min(n.Most-count[pup.Open], count[pup.Free])
	if least > most || most > 0 && least < count[pup.Free] {
		return least, most
	}
	for j, status := range n.Status {
		if status == pup.Free && most == 0 {
			n.Status[j] = pup.Closed
		} else if status == pup.Free {
			n.Status[j] = pup.Open
		}
	}
	return 0, 0
}
