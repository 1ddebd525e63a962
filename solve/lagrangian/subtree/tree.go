package subtree

import (
	"math"
	"sync/atomic"

	"github.com/pupgen/pupgen/pup"
)

// A Tree follows a search below one node. A leaf is open until it is closed, so
// a search may stop anywhere: the open leaves are what it has left. Two closed
// leaves merge into one, which keeps the tree as small as the search's stacks.
//
// Only the thread that works on a leaf may change it. A nil tree ignores all changes.
type Tree struct {
	step        Step
	parent      *Tree
	sides       *[2]Tree
	closedSides atomic.Int32
}

// NewTree returns a tree whose only leaf is the node.
func NewTree(n Node) *Tree { return &Tree{step: Step{Kind: Open, Bound: n.Bound, Number: n.Number}} }

// Raise sets the leaf's bound.
func (t *Tree) Raise(bound float64) {
	if t != nil {
		t.step.Bound = min(bound, math.MaxFloat64)
	}
}

// Fix decides a site, and gives up the plans that differ.
func (t *Tree) Fix(site int, status pup.Status) {
	switch {
	case t == nil:
	case status == pup.Open:
		t.step.Opens = append(t.step.Opens, site)
	default:
		t.step.Shuts = append(t.step.Shuts, site)
	}
}

// Split makes two leaves of one, on a site or a count. The second has the given number.
func (t *Tree) Split(kind Kind, at int, number uint64) (first, second *Tree) {
	if t == nil {
		return nil, nil
	}
	t.sides = &[2]Tree{
		{parent: t, step: Step{Kind: Open, Bound: t.step.Bound, Number: t.step.Number}},
		{parent: t, step: Step{Kind: Open, Bound: t.step.Bound, Number: number}},
	}
	t.step = Step{Opens: t.step.Opens, Shuts: t.step.Shuts, Kind: kind, At: at}
	return &t.sides[0], &t.sides[1]
}

// Close gives up all plans of the leaf.
func (t *Tree) Close() {
	if t == nil || t.step.Kind != Open {
		return // closing a leaf twice must not count for its sibling
	}
	for ; t != nil; t = t.parent {
		t.step, t.sides = Step{Kind: Closed}, nil
		if t.parent != nil && t.parent.closedSides.Add(1) < 2 {
			return
		}
	}
}

// Estimate notes a guess at the bound that the leaf will have. The lower it is,
// the larger the search below.
func (t *Tree) Estimate(bound float64) { t.step.Estimate = bound }

// Outline appends the tree's steps. No thread may be changing it.
func (t *Tree) Outline(to Outline) Outline {
	if to = append(to, t.step); t.sides != nil {
		to = t.sides[1].Outline(t.sides[0].Outline(to))
	}
	return to
}
