package rules

import (
	"errors"
	"fmt"
	"slices"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/verify/proof/internal/steps"
)

// clauses holds the customers of a [pup.Threshold.Covering] as sets, with a bit for each.
type clauses struct {
	satisfiedBy, guardedBy [][]uint64 // by site
	unguarded              []uint64
}

func newClauses(in *pup.Instance) *clauses {
	newSet := func() []uint64 { return make([]uint64, (in.NumCustomers()+63)/64) }
	c := &clauses{unguarded: newSet()}
	for range in.NumSites() {
		c.satisfiedBy, c.guardedBy = append(c.satisfiedBy, newSet()), append(c.guardedBy, newSet())
	}
	for i := range in.NumCustomers() {
		word, bit := i/64, uint64(1)<<(i%64)
		if in.UnservedCost(i) > 0 {
			c.unguarded[word] |= bit
		}
		for _, choice := range in.Ranking(i) {
			if choice.Cost == 0 {
				c.satisfiedBy[choice.Site][word] |= bit
			} else {
				c.guardedBy[choice.Site][word] |= bit
			}
		}
	}
	return c
}

// isWithin reports whether each member of a set is in one of two others.
func isWithin(set, a, b []uint64) bool {
	for k, word := range set {
		if word&^a[k]&^b[k] != 0 {
			return false
		}
	}
	return true
}

// checkDominated: if the node has a plan that keeps all clauses, it has one without the site. A clause is
// settled if an open site satisfies it or its guard is closed. The other site must satisfy each
// unsettled clause that this one does, and guard none, so that it can take this one's place. If the other
// is the site itself, that must satisfy no unsettled clause, and a plan must have a site beside it.
// Either way the plan may get smaller, so the node must allow any size from 1 up.
func (c *Checker) checkDominated(s *steps.Step) error {
	if c.node.Least > 1 {
		return errors.New("it lets one site stand in for another, at a node that needs several")
	}
	if c.clauses == nil {
		c.clauses = newClauses(c.In)
	}
	status, sets, settled := c.node.Status, c.clauses, make([]uint64, len(c.clauses.unguarded))
	settle := func(set []uint64) {
		for k, word := range set {
			settled[k] |= word
		}
	}
	for site := range status {
		switch status[site] {
		case pup.Open:
			settle(sets.satisfiedBy[site])
		case pup.Closed:
			settle(sets.guardedBy[site])
		}
	}
	needsASite := slices.Contains(status, pup.Open) || !isWithin(sets.unguarded, settled, settled)
	for n, f := range s.Fixings {
		var holds bool
		switch other := s.Others[n]; {
		case status[f.Site] != pup.Free:
			holds = status[f.Site] == pup.Closed // the count has decided it so
		case other == f.Site:
			holds = needsASite && isWithin(sets.satisfiedBy[other], settled, settled)
		case other < len(status) && status[other] == pup.Free:
			holds = isWithin(sets.satisfiedBy[f.Site], settled, sets.satisfiedBy[other]) &&
				isWithin(sets.guardedBy[other], settled, settled)
		}
		if !holds {
			return fmt.Errorf("it says that a plan can do without site %q, but it may not", c.In.Site(f.Site).ID)
		}
		status[f.Site] = pup.Closed
		settle(sets.guardedBy[f.Site])
	}
	return nil
}
