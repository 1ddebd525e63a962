// Package subtree is what the embedded solver and a job folder exchange: the
// nodes to search, and an account of what became of them.
//
// Bounds are in excess over the cost that no customer can avoid, as in the solver.
package subtree

import (
	"errors"
	"slices"
	"time"

	"github.com/pupgen/pupgen/pup"
)

// A Node is the plans that agree with its decisions.
type Node struct {
	Status      []pup.Status // of every site
	Least, Most int          // how many sites are open
	Bound       float64      // no feasible one has a smaller excess
	Number      uint64       // in a proof
}

// Equal reports whether two nodes are the same in every way.
func (n Node) Equal(m Node) bool {
	return slices.Equal(n.Status, m.Status) && n.Least == m.Least && n.Most == m.Most && n.Bound == m.Bound && n.Number == m.Number
}

// Whole returns the node of all plans.
func Whole(in *pup.Instance) Node {
	var n Node
	n.Least, n.Most = in.OpenRange()
	for j := range in.NumSites() {
		n.Status = append(n.Status, in.Site(j).Status)
	}
	return n
}

// Hull returns the smallest node that holds all the given ones.
func Hull(nodes []Node) (hull Node) {
	for k, n := range nodes {
		if k == 0 {
			hull = Node{Status: slices.Clone(n.Status), Least: n.Least, Most: n.Most}
		}
		hull.Least, hull.Most = min(hull.Least, n.Least), max(hull.Most, n.Most)
		for j, status := range n.Status {
			if status != hull.Status[j] {
				hull.Status[j] = pup.Free
			}
		}
	}
	return hull
}

// A Scale is the arithmetic that all pieces of one proof share.
type Scale struct {
	Exponent int     // a unit is 2^Exponent
	Limit    float64 // costs are cut off well beyond this excess
}

// ErrScale says that a search cannot go on with its proof.
var ErrScale = errors.New("the best plan is now so much cheaper than at the split that the proof's units are too coarse")

// A Task is a share of a search.
type Task struct {
	Nodes []Node
	Top   Node   // the nodes start from the multipliers of this one, which holds them all
	Scale *Scale // nil without a proof
	Seed  uint64 // makes its local search differ from that of other tasks

	// Trade, if set, is told the best plan a few times a second. It returns a
	// plan from elsewhere, or nil.
	Trade func(pup.Plan) pup.Plan

	// The search pauses after about so long, or so many nodes. 0 is no limit.
	PauseAfter time.Duration
	NodeLimit  int64
}

// A Report accounts for all plans of the nodes that a search was given.
type Report struct {
	Outline Outline
	Plan    pup.Plan // the best one known, or nil

	// No plan that the outline gives up beats Plan and has an excess below GivenUp.
	// In a proof, all of them are shown to reach Shown.
	GivenUp, Shown float64

	Nodes   int64
	Elapsed time.Duration
}
