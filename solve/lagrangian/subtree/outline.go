package subtree

import (
	"errors"
	"fmt"
	"slices"

	"github.com/pupgen/pupgen/pup"
)

// An Outline lists trees, one after the other. A split is followed by all steps
// of its first side, and then by those of its second.
type Outline []Step

// A Step says what became of a node: some sites were decided, and then it was
// split, closed or left open.
type Step struct {
	Opens []int `json:",omitempty"`
	Shuts []int `json:",omitempty"`
	Kind  Kind
	At    int `json:",omitempty"` // the site or the count of a split

	// Of an open leaf.
	Bound    float64 `json:",omitempty"`
	Number   uint64  `json:",omitempty"`
	Part     int     `json:",omitempty"` // to which it is dealt
	Estimate float64 `json:"-"`
}

// A Kind is the fate of a node.
type Kind string

// The kinds of step.
const (
	OnSite  Kind = "site"  // the first side opens the site, and the second shuts it
	OnCount Kind = "count" // the first side opens more sites than the count, and the second does not
	Closed  Kind = "closed"
	Open    Kind = "open"
)

// Leaves follows the outline from the given nodes, and returns the open leaves in
// its order. It fails unless every plan of those nodes ends in just one leaf, or
// on the other side of a decided site.
func (o Outline) Leaves(roots []Node) (open []Node, err error) {
	var waiting []Node
	for _, s := range o {
		if len(waiting) == 0 {
			if len(roots) == 0 {
				return nil, errors.New("it accounts for more nodes than it was given")
			}
			waiting, roots = append(waiting, roots[0].clone()), roots[1:]
		}
		n := waiting[len(waiting)-1]
		waiting = waiting[:len(waiting)-1]
		if err := errors.Join(n.decide(pup.Open, s.Opens...), n.decide(pup.Closed, s.Shuts...)); err != nil {
			return nil, err
		}
		switch s.Kind {
		case OnSite:
			second := n.clone()
			if err := n.decide(pup.Open, s.At); err != nil {
				return nil, err
			}
			second.Status[s.At] = pup.Closed
			waiting = append(waiting, second, n)
		case OnCount:
			second := n.clone()
			n.Least, second.Most = max(n.Least, s.At+1), min(n.Most, s.At)
			waiting = append(waiting, second, n)
		case Open:
			n.Bound, n.Number = s.Bound, s.Number
			open = append(open, n)
		case Closed:
		default:
			return nil, fmt.Errorf("it has a step of the unknown kind %q", s.Kind)
		}
	}
	if left := len(waiting) + len(roots); left > 0 {
		return nil, fmt.Errorf("it does not account for the plans of %d nodes", left)
	}
	return open, nil
}

func (n Node) clone() Node {
	n.Status = slices.Clone(n.Status)
	return n
}

func (n Node) decide(status pup.Status, sites ...int) error {
	for _, j := range sites {
		if j < 0 || j >= len(n.Status) || n.Status[j] != pup.Free {
			return fmt.Errorf("it decides site %d, which is not undecided", j+1)
		}
		n.Status[j] = status
	}
	return nil
}
