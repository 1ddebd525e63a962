package bound

import (
	"math"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve/internal/rankings"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/record"
)

// A Judge decides, for one thread, which plans the search may give up. No feasible
// plan leaves the search but through Drop, Fix or Finish.
type Judge struct {
	*rankings.Table
	Best *Incumbent
	Pricer
	loads
	forcing
	fixings []uint64

	// Discarded is the least bound on which it has given up any plan, but for
	// single plans that it has offered to the incumbent. Offered is their least excess.
	Discarded, Offered AtomicFloat

	// Proof, if set, is told every step. The judge then takes only those that a
	// checker can follow, and the table must have a grid.
	Proof *record.Writer
	evidence

	// Rehearsal, if set, hears of the bounds on which the judge would act. It then
	// raises no node's bound and decides no site.
	Rehearsal func(bound float64)

	// Audit, if set, hears of every bound: no plan that agrees with the decisions
	// has a smaller excess. Tests carry a known optimum through the search with it.
	Audit func(d *Decisions, bound float64)
}

// NewJudge returns a judge that has given up nothing yet.
func NewJudge(t *rankings.Table, best *Incumbent) *Judge {
	j := &Judge{Table: t, Best: best, Pricer: Pricer{depth: additions(t.NumCustomers(), len(t.Status))}}
	j.Discarded.Store(math.Inf(1))
	j.Offered.Store(math.Inf(1))
	return j
}

// Drop ends the node if its bound is enough.
func (j *Judge) Drop(d *Decisions) bool {
	if !(d.Bound >= j.Best.Limit()) {
		return false
	}
	if j.Discarded.lower(d.Bound); j.Proof != nil {
		j.Proof.Drop(d.Node)
	}
	d.Leaf.Close()
	return true
}

// Price returns the bound from the subproblem's multipliers, and acts on nothing.
func (j *Judge) Price(s *Subproblem) float64 {
	bound := j.bound(s)
	if j.Audit != nil {
		j.Audit(&s.Decisions, bound)
	}
	return bound
}

// Fix is [Judge.Price], but also raises the node's own bound. If that is not enough
// to drop the node, Fix decides each site whose other side can be given up.
func (j *Judge) Fix(s *Subproblem) (bound float64) {
	if bound = j.Price(s); j.Rehearsal != nil {
		j.Rehearsal(bound)
		return bound
	}
	// The limit is negative once a plan lies within the gap of the floor. A proof has no negative claims.
	limit, sure := max(j.Best.Limit(), 0), bound
	otherwise := j.findFixings(s, bound, limit)
	if j.Proof != nil {
		if !j.worthWriting(s, bound, limit) {
			return bound
		}
		sure = j.coarsen(s, bound, limit)
		otherwise = j.findFixings(s, sure, limit)
		sure, otherwise = j.write(s, sure, otherwise, limit)
	}
	s.Bound = max(s.Bound, sure)
	s.Leaf.Raise(s.Bound)
	for _, fixing := range j.fixings {
		site, status := fixing/2, pup.Closed-pup.Status(fixing%2)
		if j.Discarded.lower(otherwise); j.Audit != nil {
			s.Status[site] = pup.Open + pup.Closed - status
			j.Audit(&s.Decisions, otherwise)
		}
		s.Status[site] = status
		s.Leaf.Fix(int(site), status)
	}
	return bound
}

// Raise is a quicker [Judge.Fix] that decides no sites, for multipliers whose
// bound is expected to be enough.
func (j *Judge) Raise(s *Subproblem, expected float64) {
	if limit := j.Best.Limit(); j.Proof != nil {
		j.fixings = j.fixings[:0]
		sure, _ := j.write(s, j.coarsen(s, expected, limit), 0, limit)
		s.Bound = max(s.Bound, sure)
		return
	}
	s.Bound = max(s.Bound, j.Price(s))
}

// findFixings lists the sites whose other side reaches the limit, by the last
// prices: twice the site, plus 1 if it must open. It returns the least such bound.
func (j *Judge) findFixings(s *Subproblem, bound, limit float64) (otherwise float64) {
	j.fixings, otherwise = j.fixings[:0], math.Inf(1)
	if bound >= limit || math.IsInf(bound, 0) {
		return otherwise
	}
	for k, price := range j.Prices {
		site := s.Sites[k].ID
		fixing, other := 2*uint64(site), bound+(price-j.In)
		if !(other >= limit) {
			fixing, other = fixing+1, bound+(j.out-price)
		}
		if other >= limit && s.Status[site] == pup.Free {
			j.fixings, otherwise = append(j.fixings, fixing), min(otherwise, other)
		}
	}
	return otherwise
}

// Finish ends a node that [Reducer.Reduce] has found to hold at most one plan:
// no undecided site may open, or all must.
func (j *Judge) Finish(s *Subproblem) {
	plan, excess := s.SitesThatAre(pup.Open), math.Inf(1)
	if s.MaxOpen > 0 {
		plan = append(plan, s.SitesThatAre(pup.Free)...)
	}
	allowed := len(plan) >= s.Least && len(plan) <= s.Most
	if allowed {
		// The plain sum is quick, and exact enough to rule out most plans.
		excess = j.Table.Price(plan) * (1 - margin(1, j.depth))
	}
	if in := j.Instance(); excess < j.Best.Limit() && !in.HasOnly(pup.BasicRules|pup.CapacityRule) &&
		in.Check(plan) != nil {
		if s.Leaf.Close(); j.Proof != nil {
			j.Proof.Drop(s.Node) // a checker tests a single plan against all rules
		}
		return
	}
	if excess < j.Best.Limit() {
		j.Best.Offer(plan)
	} else {
		j.Discarded.lower(excess) // within the gap, it may yet beat the incumbent
	}
	s.Leaf.Close()
	if j.Proof != nil {
		j.writePlan(s, plan, allowed, excess)
	} else {
		j.Offered.lower(excess)
	}
}
