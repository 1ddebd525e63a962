package lagrangian

import (
	"context"
	"math"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve/internal/rankings"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/cover"
)

// Where reach is tight, the hard part is to find any plan, or to show that there is none. Where costs only say
// whether a customer is covered, it is to find a plan that covers all. Package cover does both far
// better than the bounds on the cost can.

// findCover follows the first search for plans. It reports whether it has shown that there is no plan. With a
// proof it never does, as the formats for the cost lack the steps.
func (s *search) findCover(ctx context.Context) (infeasible bool) {
	const workForAPair = 300
	all, _ := s.in.UpTo(math.Inf(1))
	work, covers := workForAPair*int64(s.in.NumPairs()), cover.New(s.in, len(s.workers))
	var a cover.Answer
	switch plan, excess := s.best.Plan(); {
	case plan == nil:
		// Other rules may leave no plan for a simpler reason, and under a cutoff a bound may be all that is needed.
		if s.opts.Proof == nil && s.opts.Cutoff == nil && s.in.HasOnly(pup.BasicRules|pup.TripRule) {
			work = endlessWork
		}
		a = covers.Decide(ctx, all, work)
		infeasible = a.None && s.opts.Proof == nil
	case excess > 0 && isCoverage(s.Table):
		a = covers.Decide(ctx, atCheapest{s.Table, all.Most()}, work)
	}
	if s.earlierNodes += a.Nodes; a.Plan != nil {
		s.best.Offer(a.Plan)
	}
	return infeasible
}

// isCoverage reports whether each customer has at most one cost beside its cheapest.
func isCoverage(t *rankings.Table) bool {
	for i := range t.NumCustomers() {
		other := 0.0
		for _, excess := range t.List(i).Excess {
			if excess != 0 && other != 0 && excess != other {
				return false
			}
			other = max(other, excess)
		}
	}
	return true
}

// atCheapest asks for a plan under which every customer goes to one of its cheapest sites.
type atCheapest struct {
	*rankings.Table
	most int
}

func (q atCheapest) Most() int { return q.most }

func (q atCheapest) Allows(i int, c pup.Choice) bool { return c.Cost <= q.Cheapest(i) }

func (q atCheapest) Sites(c pup.Clause) (sites []int32, ok bool) {
	list := q.List(c.Customer)
	for k, site := range list.Site {
		if int(site) == c.Guard {
			return sites, q.Status[site] == pup.Free
		} else if list.Excess[k] == 0 {
			sites = append(sites, site)
		}
	}
	return sites, c.Guard == pup.Unserved
}
