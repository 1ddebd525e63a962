package lagrangian

import (
	"cmp"
	"slices"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/lp"
)

// A subproblem is what remains of the instance once some sites are decided. For
// each plan that agrees with the decisions, constant plus the program's
// objective is at most the plan's excess.
//
// A customer's entries are the undecided sites at the head of its ranking. If
// its Next is complete, Fallback is the cost at the first open site. Otherwise
// the ranking goes on at the pair Next, and Fallback is the least cost from there.
type subproblem struct {
	lp.Program
	status   []pup.Status // of every site; it may have decided some of the program's
	constant float64
	folded   float64 // the sum of the sizes of all terms in constant and the sites' costs

	startLimit float64 // the limit when its first ancestor was built
	boundedAt  int     // how many sites its last ancestor to be bounded had
}

const complete = -1

// weight counts a subproblem as one, and one more for about each megabyte.
func (s *subproblem) weight() int64 { return 1 + int64(cap(s.Entries))>>14 }

// stale reports whether the limit has fallen so far, as it does when the search
// first avoids a cost that stands for "never", that the rounding of the old large
// terms would drown the costs that now matter.
func (s *subproblem) stale(limit float64) bool { return s.startLimit > 1024*limit && limit > 0 }

// roundedPlan opens the program's sites of largest x.
func (s *subproblem) roundedPlan() pup.Plan {
	return s.planBy(func(a, b lp.Site) int { return cmp.Compare(b.X, a.X) })
}

// cheapestPlan opens the program's sites of least cost.
func (s *subproblem) cheapestPlan() pup.Plan {
	return s.planBy(func(a, b lp.Site) int { return cmp.Compare(a.Cost, b.Cost) })
}

// planBy returns the sites that were open before the program was built, and the
// first of the program's in the given order.
func (s *subproblem) planBy(order func(a, b lp.Site) int) pup.Plan {
	status := slices.Clone(s.status)
	for k, site := range slices.SortedFunc(slices.Values(s.Sites), order) {
		if status[site.ID] = pup.Closed; k < s.Open {
			status[site.ID] = pup.Open
		}
	}
	return sitesThatAre(pup.Open, status)
}

// onlyPlan returns the one plan that can be left when no site or every undecided
// site must still open. It has the wrong size if the decisions allow none.
func (s *subproblem) onlyPlan() pup.Plan {
	plan := sitesThatAre(pup.Open, s.status)
	if s.Open > 0 {
		plan = append(plan, sitesThatAre(pup.Free, s.status)...)
	}
	return plan
}

func sitesThatAre(wanted pup.Status, status []pup.Status) (plan pup.Plan) {
	for j := range status {
		if status[j] == wanted {
			plan = append(plan, j)
		}
	}
	return plan
}
