package bound

import (
	"slices"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve/internal/rankings"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/lp"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/reuse"
)

// AddCrowd adds a crowd cut, and reports whether the customers make one. They
// must be in rising order, share a scenario, all list the site, and together pass
// its capacity by some surplus. If the site is open, sites that they like better
// must draw that surplus away. Let D_k be the demand among them that prefers site k:
//
//	x ≤ Σ min(1, D_k/surplus)·x_k
//
// The capacity's own row would let one half-open site count for many customers.
// The cut keeps the slice.
func (c *Cutter) AddCrowd(t *rankings.Table, s *Subproblem, guess lp.Row) bool {
	site, surplus := guess.Site, -t.Capacities[guess.Site]
	c.drawn = reuse.Zero(c.drawn, len(s.Status))
	for k, i := range guess.Crowd {
		sites := t.List(int(i)).Site
		place := slices.Index(sites, site)
		if place < 0 || k > 0 && i <= guess.Crowd[k-1] || !slices.Contains(t.ScenariosOf(int(i)), int(guess.Scenario)) {
			return false
		}
		surplus += t.Demands[i]
		for _, better := range sites[:place] {
			c.drawn[better] += t.Demands[i]
		}
	}
	if surplus <= 0 || s.Status[site] == pup.Closed {
		return false
	}
	factor := func(j int32) float64 {
		if j == site {
			return 1
		}
		return -float64(min(c.drawn[j], surplus)) / float64(surplus)
	}
	guess.Kind, guess.First, guess.Limit = lp.CrowdCut, int32(len(s.Terms)), 0
	for j, status := range s.Status {
		if status == pup.Open {
			guess.Limit -= factor(int32(j))
		}
	}
	for at, candidate := range s.Sites {
		if f := factor(candidate.ID); f != 0 && s.Status[candidate.ID] == pup.Free {
			s.Terms = append(s.Terms, lp.Term{Customer: lp.NoCustomer, At: int32(at), Factor: f})
		}
	}
	guess.End = int32(len(s.Terms))
	s.Rows = append(s.Rows, guess)
	return true
}

// reduceCrowdCuts keeps the cuts that are in use and can still be violated.
func (r *Reducer) reduceCrowdCuts() {
	parent, child := r.parent, r.child
	for _, row := range parent.Rows {
		if row.Kind != lp.CrowdCut || !(row.L > 0 || row.Fresh) {
			continue
		}
		terms, most := parent.Terms[row.First:row.End], 0.0
		row.First, row.Fresh = int32(len(child.Terms)), false
		for _, term := range terms {
			if term.At = r.moved[term.At]; term.At == beyond {
				row.Limit -= term.Factor
			} else if term.At != closed {
				child.Terms, most = append(child.Terms, term), most+max(term.Factor, 0)
			}
		}
		if row.End = int32(len(child.Terms)); most > row.Limit && row.End > row.First {
			child.Rows = append(child.Rows, row)
		} else {
			child.Terms = child.Terms[:row.First]
		}
	}
}
