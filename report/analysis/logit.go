package analysis

import (
	"math"
	"slices"

	"github.com/pupgen/pupgen/internal/exact"
	"github.com/pupgen/pupgen/pup"
)

// An Expectation holds a plan's figures by the exact shares of a [pup.Logit], of which the instance's parts are a
// sample.
type Expectation struct {
	Cost         float64
	MeanDistance float64 // as in a [Summary]
	Served       float64
	Sites        []Load // in the plan's order; they have no peak
}

// Expect returns nil for an instance without a logit, or a nil plan.
func Expect(in *pup.Instance, plan pup.Plan) *Expectation {
	logit, _ := in.Logit()
	if logit == nil || plan == nil {
		return nil
	}
	whole := logit.Whole
	all, bySite, open := whole.RivalsAsCandidates(), make([]tally, whole.NumSites()), slices.Clone(plan)
	var cost exact.Sum
	for _, j := range plan {
		if whole.HasOpeningCosts() {
			cost.Add(whole.Site(j).OpeningCost)
		}
	}
	isOpen := make([]bool, all.NumSites())
	for j := whole.NumSites(); j < all.NumSites(); j++ {
		open = append(open, j)
	}
	for _, j := range open {
		isOpen[j] = true
	}
	var served, everyone tally
	var choices []pup.Choice
	stranded := false
	for i := range whole.NumCustomers() {
		everyone.add(Assignment{Share: 1, Demand: demand(whole, i)})
		choices = openChoices(all, i, open, isOpen, choices[:0])
		least, sum, lost := math.Inf(1), 0.0, 1.0
		for _, c := range choices {
			least = min(least, c.Preference)
		}
		for _, c := range choices {
			sum += math.Exp(least - c.Preference)
		}
		if len(choices) > 0 {
			lost = 0
		}
		for _, c := range choices {
			share := math.Exp(least-c.Preference) / sum
			if c.Site >= whole.NumSites() {
				lost += share
				continue
			}
			a := Assignment{Share: share, Cost: share * c.Cost, Demand: demand(whole, i), Distance: distance(whole, c)}
			served.add(a)
			bySite[c.Site].add(a)
			cost.Add(a.Cost)
		}
		if stranded = stranded || lost > 0 && !whole.HasUnservedCost(); lost > 0 && !stranded {
			cost.Add(lost * whole.UnservedCost(i))
		}
	}
	e := &Expectation{Cost: cost.Value(), MeanDistance: served.meanDistance(),
		Served: served.customers / everyone.customers}
	if everyone.demand > 0 {
		e.Served = served.demand / everyone.demand
	}
	if e.Served = tidy(e.Served); stranded {
		e.Cost = math.Inf(1)
	}
	for _, j := range plan {
		e.Sites = append(e.Sites, bySite[j].load(whole, j, math.NaN()))
	}
	return e
}

func openChoices(in *pup.Instance, i int, open []int, isOpen []bool, choices []pup.Choice) []pup.Choice {
	if in.OnDemand() { // a ranking would have to be sorted
		for _, j := range open {
			c, _ := in.Choice(i, j)
			choices = append(choices, c)
		}
		return choices
	}
	for _, c := range in.Ranking(i) {
		if isOpen[c.Site] {
			choices = append(choices, c)
		}
	}
	return choices
}
