package pup

import (
	"math"
	"math/big"
	"slices"

	"github.com/pupgen/pupgen/internal/exact"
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
	open := in.openIn(plan)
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
// may not. It says nothing of other rules: see [Instance.Check]. The sum is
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

// openIn reports for each site whether the plan opens it.
func (in *Instance) openIn(plan Plan) []bool {
	open := make([]bool, in.NumSites())
	for _, j := range plan {
		open[j] = true
	}
	return open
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
