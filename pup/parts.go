package pup

import (
	"fmt"
	"math"
	"slices"
)

// parts holds what follows from the optional parts of a problem.
type parts struct {
	least, most int
	units       units
	ignored     []string
	rules       []Rule
	kinds       RuleKind // of the rules
	weights     func() *weights
	rows        func() *Rows
}

// Ignored returns a sentence for each kind of value that the problem states, but
// that does not count because its flag is not set. It is nil if there is none.
// verify.Check repeats these sentences in its notes.
func (in *Instance) Ignored() []string { return slices.Clone(in.ignored) }

func (p *Problem) ignored() (sentences []string) {
	anySite := func(has func(Site) bool) bool {
		return slices.ContainsFunc(p.Sites, func(s Site) bool { return s.Status != Rival && has(s) })
	}
	add := func(isIgnored bool, value, flag string) {
		if isIgnored {
			sentences = append(sentences, fmt.Sprintf("%s is ignored, because Problem.%s is not set", value, flag))
		}
	}
	add(!p.HasOpeningCosts && anySite(func(s Site) bool { return s.OpeningCost != 0 }), "Site.OpeningCost",
		"HasOpeningCosts")
	add(!p.HasCapacities && anySite(func(s Site) bool { return s.Capacity != 0 && !math.IsInf(s.Capacity, 1) }),
		"Site.Capacity", "HasCapacities")
	add(!p.HasUnservedCost && p.UnservedCost != 0, "Problem.UnservedCost", "HasUnservedCost")
	usesDemands := slices.ContainsFunc(p.sideRules(),
		func(r *SideRule) bool { return r.Kind&(LoadRule|ShareRule) != 0 }) ||
		p.HasCapacities || p.HasUnservedCost || p.Metric != nil
	add(usesDemands && !p.HasDemands &&
		slices.ContainsFunc(p.Customers, func(c Customer) bool { return c.Demand > 0 && c.Demand != 1 }),
		"Customer.Demand", "HasDemands")
	return sentences
}

// addParts completes an instance whose customers' choices cost at most
// largestTotal together, in size.
func (in *Instance) addParts(largestTotal float64) {
	p := &in.problem
	add := func(cost float64) {
		in.whole = in.whole && isWhole(cost)
		largestTotal += cost
	}
	for j := range p.Sites {
		site := &p.Sites[j]
		if !p.HasOpeningCosts {
			site.OpeningCost = 0
		}
		if !p.HasCapacities {
			site.Capacity = 0
		}
		add(site.OpeningCost)
	}
	if p.HasUnservedCost {
		for i := range p.Customers {
			add(in.UnservedCost(i))
		}
	}
	in.whole = in.whole && largestTotal < 1<<53
	in.least, in.most = p.openRange()
	if p.HasCapacities {
		in.units = newUnits(in)
	}
	in.addRules()
}

func (p *Problem) openRange() (least, most int) {
	if p.P != 0 {
		return p.P, p.P
	}
	var count [Rival + 1]int
	for _, site := range p.Sites {
		count[site.Status]++
	}
	most = count[Free] + count[Open]
	if p.AtMost != 0 {
		most = min(most, p.AtMost)
	}
	return max(1, p.AtLeast, count[Open]), most
}

// OpenRange returns the fewest and the most sites that a plan may open. The
// fewest is at least 1 and covers the sites forced open; the most leaves out
// those forced shut. Where the problem has a P, both equal it.
func (in *Instance) OpenRange() (least, most int) { return in.least, in.most }

// HasOpeningCosts reports whether open sites add to the cost. If not, every
// site's OpeningCost is 0.
func (in *Instance) HasOpeningCosts() bool { return in.problem.HasOpeningCosts }

// HasCapacities reports whether the sites' capacities count.
func (in *Instance) HasCapacities() bool { return in.problem.HasCapacities }

// HasUnservedCost reports whether a plan may leave a customer unserved.
func (in *Instance) HasUnservedCost() bool { return in.problem.HasUnservedCost }

// IsPMedian reports whether the instance has none of the optional parts: a plan
// opens P sites at no cost and of any size, and serves everyone.
func (in *Instance) IsPMedian() bool {
	return in.least == in.most && !in.HasOpeningCosts() && !in.HasUnservedCost() && in.HasOnly(BasicRules)
}

// Demand returns the demand of customer i, or 1 if the demands are not known.
func (in *Instance) Demand(i int) float64 {
	if !in.HasDemands() {
		return 1
	}
	return in.problem.Customers[i].Demand
}

// UnservedCost returns what customer i costs when no site that it can use is
// open, or +Inf if that makes a plan infeasible. Like its other costs, it is
// weighted by its [Instance.Share].
func (in *Instance) UnservedCost(i int) float64 {
	if !in.HasUnservedCost() {
		return math.Inf(1)
	}
	// The conversion keeps the product from fusing with a caller's sum.
	return float64(in.problem.UnservedCost * in.Demand(i) * in.Share(i))
}
