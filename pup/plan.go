package pup

import (
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/pupgen/pupgen/internal/exact"
	"github.com/pupgen/pupgen/internal/readable"
)

// A Plan lists the open sites. Those that pupgen returns are in rising order.
type Plan []int

// Unserved is the rank that [Instance.Assign] gives a customer who can use none
// of the open sites.
const Unserved = -1

// Assign returns where the customers go: customer i takes the choice
// Ranking(i)[ranks[i]], unless it is [Unserved]. The plan may have any size,
// but must hold site indices of this instance.
func (in *Instance) Assign(plan Plan) (ranks []int) {
	ranks = make([]int, in.NumCustomers())
	if in.OnDemand() && len(plan) > 0 {
		for i := range ranks {
			ranks[i], _ = in.atlas.before(i, in.atlas.favourite(i, plan))
		}
		return ranks
	}
	open := make([]bool, in.NumSites())
	for _, j := range plan {
		open[j] = true
	}
	for i := range ranks {
		ranks[i] = slices.IndexFunc(in.held(i), func(c Choice) bool { return open[c.Site] })
	}
	return ranks
}

// Taken is like [Instance.Assign], but returns the choices themselves. The
// site of a customer who can use none of the plan's is [Unserved].
func (in *Instance) Taken(plan Plan) []Choice {
	taken := make([]Choice, in.NumCustomers())
	if in.OnDemand() && len(plan) > 0 {
		for i := range taken {
			taken[i] = in.atlas.favourite(i, plan)
		}
		return taken
	}
	for i, k := range in.Assign(plan) {
		if taken[i].Site = Unserved; k != Unserved {
			taken[i] = in.Ranking(i)[k]
		}
	}
	return taken
}

// Cost returns what the operator pays under the plan: for opening, for serving,
// and for the unserved. It is +Inf if the plan leaves a customer unserved and
// may not. It says nothing of capacities: see [Instance.Check]. The sum is
// rounded once, so it does not depend on the order of the customers.
func (in *Instance) Cost(plan Plan) float64 {
	var total exact.Sum
	if !in.addCosts(plan, &total, &total, &total) {
		return math.Inf(1)
	}
	return total.Value()
}

// ExactCost is [Instance.Cost] before its rounding, or nil where that is +Inf.
func (in *Instance) ExactCost(plan Plan) *big.Rat {
	var total exact.Sum
	if !in.addCosts(plan, &total, &total, &total) {
		return nil
	}
	return total.Rat()
}

// Costs splits [Instance.Cost] into its three parts.
func (in *Instance) Costs(plan Plan) (opening, serving, unserved float64) {
	var sums [3]exact.Sum
	if !in.addCosts(plan, &sums[0], &sums[1], &sums[2]) {
		return sums[0].Value(), sums[1].Value(), math.Inf(1)
	}
	return sums[0].Value(), sums[1].Value(), sums[2].Value()
}

func (in *Instance) addCosts(plan Plan, opening, serving, unserved *exact.Sum) (finite bool) {
	if in.HasOpeningCosts() {
		for _, j := range slices.Compact(slices.Sorted(slices.Values(plan))) {
			opening.Add(in.Site(j).OpeningCost)
		}
	}
	finite = true
	for i, c := range in.Taken(plan) {
		switch {
		case c.Site != Unserved:
			serving.Add(c.Cost)
		case in.HasUnservedCost():
			unserved.Add(in.UnservedCost(i))
		default:
			finite = false
		}
	}
	return finite
}

// Check returns nil if the plan is feasible: it opens an allowed number of
// different sites, respects the forced ones, serves everyone who must be served
// and overloads no site. Otherwise it names one fault.
func (in *Instance) Check(plan Plan) error {
	if err := in.CheckSites(plan); err != nil {
		return err
	}
	if over := in.Overloads(plan); over != nil {
		o := over[0]
		return fmt.Errorf("site %s gets a demand of %s%s but holds %s", in.Site(o.Site).ID,
			readable.Amount(o.Load), in.InScenario(o.Scenario), readable.Amount(o.Capacity))
	}
	return nil
}

// CheckSites is [Instance.Check] without the capacities.
func (in *Instance) CheckSites(plan Plan) error {
	open := make([]bool, in.NumSites())
	for _, j := range plan {
		if j < 0 || j >= len(open) {
			return fmt.Errorf("the plan holds site index %d; expected 0 to %d", j, len(open)-1)
		}
		if open[j] {
			return fmt.Errorf("the plan opens site %s twice", in.Site(j).ID)
		}
		open[j] = true
	}
	switch n := len(plan); {
	case in.P() != 0 && n != in.P():
		return fmt.Errorf("the plan opens %d sites, but P is %d", n, in.P())
	case n < in.least || n > in.most:
		return fmt.Errorf("the plan opens %d sites; expected %d to %d", n, in.least, in.most)
	}
	for j, site := range in.problem.Sites[:in.sites] {
		if site.Status == Open && !open[j] {
			return fmt.Errorf("the plan leaves out site %s, which must be open", site.ID)
		}
		if site.Status == Closed && open[j] {
			return fmt.Errorf("the plan opens site %s, which must be closed", site.ID)
		}
	}
	if i := slices.IndexFunc(in.Taken(plan), func(c Choice) bool { return c.Site == Unserved }); i >= 0 && !in.HasUnservedCost() {
		return fmt.Errorf("the plan opens no site that customer %s can use%s", in.Who(i).ID, in.InScenario(in.Scenarios(i)[0]))
	}
	return nil
}

// SitesThatAre returns the operator's sites with one of these statuses, or nil.
func (in *Instance) SitesThatAre(statuses ...Status) (sites Plan) {
	for j := range in.NumSites() {
		if slices.Contains(statuses, in.Site(j).Status) {
			sites = append(sites, j)
		}
	}
	return sites
}

// SiteIDs returns the ids of the plan's sites, or nil for a nil plan.
func (in *Instance) SiteIDs(plan Plan) []string {
	var ids []string
	for _, j := range plan {
		ids = append(ids, in.Site(j).ID)
	}
	return ids
}
