// Package obstacle finds out why an instance has no feasible plan. It looks for
// causes that a reader can check by hand.
package obstacle

import (
	"cmp"
	"slices"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve/overflow"
)

// An Obstacle is what stands in the way of every plan. At most one of its three
// kinds of cause is set: stranded customers, Overflow or Shortage.
type Obstacle struct {
	// ByRules says that the instance has rules beyond the basic ones and capacities, which may be the cause.
	ByRules bool

	NoSite  []int // customers who can use no site at all
	ShutOut []int // customers whose sites are all closed

	Overflow *overflow.Result // shutting the sites that overflow leaves no plan
	Shortage *Shortage        // too few sites may open

	// Enough is a number of sites with which there is a plan, or 0 if there is none.
	// IsLeast says that there is none with fewer, beyond the instance's own limit.
	Enough  int
	IsLeast bool

	// Freed is a plan that would be feasible if no site were forced open or shut, or
	// nil if none was found.
	Freed pup.Plan

	// ByChoice is set if sites overflow, though they could hold all the demand.
	ByChoice bool

	// Attempt is a set of sites that shows the trouble, in rising order.
	Attempt pup.Plan
}

// A Shortage is a proof that more sites must open.
type Shortage struct {
	Kind      Kind
	Scenario  int
	Customers []int // as numbered in that scenario

	Reached      int            // for OutOfReach
	Demand, Held float64        // for TooSmall
	Overloads    []pup.Overload // for UsedUp, if it has no customers
}

// A Kind is an argument for a shortage.
type Kind int

// The arguments.
const (
	UsedUp     Kind = iota // only the forced sites may open, and they miss the customers or overflow
	Apart                  // no two of the customers can share a site
	OutOfReach             // the sites that reach most of the customers reach too few
	TooSmall               // the largest sites cannot hold the demand
)

// Find takes an instance that a method has proven infeasible.
func Find(in *pup.Instance) Obstacle {
	o := stranded(in)
	_, most := in.OpenRange()
	switch {
	case o.NoSite != nil || o.ShutOut != nil:
		o.Attempt = in.SitesThatAre(pup.Free, pup.Open)
		return o
	case !in.HasOnly(pup.BasicRules | pup.CapacityRule): // the arguments below know no other rule
		o.ByRules, o.Attempt = true, in.SitesThatAre(pup.Open)
		o.lowerEnough(in)
		return o
	case in.HasCapacities():
		o.addOverloads(in)
	default:
		plan := newCoverage(in).greedy()
		o.Shortage, o.Enough, o.Attempt = tooFew(in), len(plan), plan[:min(len(plan), most)]
	}
	slices.Sort(o.Attempt)
	if o.Freed = freed(in); o.Overflow == nil {
		o.lowerEnough(in)
	}
	return o
}

// stranded finds the customers who must be served, and whom no number of sites would serve.
func stranded(in *pup.Instance) (o Obstacle) {
	for _, i := range overflow.LeftOut(in, in.SitesThatAre(pup.Free, pup.Open)) {
		if len(in.Head(i, 1, nil)) == 0 {
			o.NoSite = append(o.NoSite, i)
		} else {
			o.ShutOut = append(o.ShutOut, i)
		}
	}
	return o
}

// tooFew returns the shortage of the first scenario in which the customers are too far apart.
func tooFew(in *pup.Instance) *Shortage {
	if in.HasUnservedCost() || in.OnDemand() {
		return nil
	}
	return inSomeScenario(in, func(given *pup.Instance) *Shortage { return newCoverage(given).shortage() })
}

func inSomeScenario(in *pup.Instance, find func(*pup.Instance) *Shortage) *Shortage {
	for s := range in.NumScenarios() {
		if shortage := find(in.Given(s)); shortage != nil {
			shortage.Scenario = s
			return shortage
		}
	}
	return nil
}

func (o *Obstacle) addOverloads(in *pup.Instance) {
	var small *Shortage
	if logit, _ := in.Logit(); logit == nil { // a part alone says nothing of the loads
		small = inSomeScenario(in, tooSmall)
	}
	o.ByChoice = small == nil
	r := overflow.Shut(in)
	if r.Infeasible {
		o.Overflow, o.Attempt = &r, in.SitesThatAre(pup.Free, pup.Open)
		return
	}
	fits := thinned(in, r.Left)
	_, most := in.OpenRange()
	o.Enough, o.Attempt = len(fits), busiest(in, fits, most)
	switch o.Shortage = tooFew(in); {
	case o.Shortage != nil:
		o.ByChoice = false
	case most == len(in.SitesThatAre(pup.Open)):
		o.Shortage = &Shortage{Kind: UsedUp, Overloads: in.Overloads(o.Attempt)}
	case !in.HasUnservedCost():
		o.Shortage = small
	}
}

// tooSmall returns the shortage if the sites that may open cannot hold the total demand.
func tooSmall(in *pup.Instance) *Shortage {
	demands, capacities := in.Loads()
	var units int64
	s := &Shortage{Kind: TooSmall}
	for i, d := range demands {
		units, s.Demand = units+d, s.Demand+in.Demand(i)
	}
	_, most := in.OpenRange()
	for _, j := range largest(in, in.SitesThatAre(pup.Free, pup.Open), most, func(j int) float64 { return in.Site(j).Capacity }) {
		if units, s.Held = units-capacities[j], s.Held+in.Site(j).Capacity; units <= 0 {
			return nil
		}
	}
	return s
}

// largest returns n of the sites: those that must be open, and then the others by size.
func largest(in *pup.Instance, sites pup.Plan, n int, size func(j int) float64) pup.Plan {
	return slices.SortedStableFunc(slices.Values(sites), func(a, b int) int {
		return cmp.Or(cmp.Compare(in.Site(b).Status, in.Site(a).Status), cmp.Compare(size(b), size(a)))
	})[:min(n, len(sites))]
}

func busiest(in *pup.Instance, plan pup.Plan, n int) pup.Plan {
	loads := in.PeakLoads(plan)
	return largest(in, plan, n, func(j int) float64 { return loads[j] })
}

// thinned drops sites from a plan that fits, smallest first, while it still does.
func thinned(in *pup.Instance, plan pup.Plan) pup.Plan {
	const work = 200_000_000 // the most pairs to look at
	order := slices.SortedStableFunc(slices.Values(plan), func(a, b int) int { return cmp.Compare(in.Site(a).Capacity, in.Site(b).Capacity) })
	for _, j := range order[:min(len(order), work/max(1, in.NumPairs()))] {
		without := slices.DeleteFunc(slices.Clone(plan), func(k int) bool { return k == j })
		if in.Site(j).Status == pup.Free && len(without) > 0 && in.Overloads(without) == nil && overflow.LeftOut(in, without) == nil {
			plan = without
		}
	}
	return plan
}
