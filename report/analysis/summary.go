// Package analysis works out what a set of open sites means for the customers and
// the sites, and what changes from one set to another. Package report puts that
// in words and pictures.
package analysis

import (
	"math"
	"slices"

	"github.com/pupgen/pupgen/internal/exact"
	"github.com/pupgen/pupgen/pup"
)

// A Summary describes a plan. Demands and distances that the instance does not
// know are NaN. With scenarios its figures are expected values, of the problem's
// own customers and not of their copies.
type Summary struct {
	Cost         float64 // in all; [pup.Instance.Costs] splits it
	MeanCost     float64 // of a customer
	MeanDistance float64 // of those served; weighted by demand, if there is any
	FirstChoice  int     // customers whose Assignment.Choice is 1

	Unserved    []int        // the Assignments of customers who take no open site of the operator's
	Sites       []Load       // in the plan's order
	Assignments []Assignment // one for each customer; with scenarios, for each site that it goes to

	ExpectedFirstChoice float64    // FirstChoice before it is rounded
	ByChoice            [4]float64 // the customers who get their first, second, third or a lower choice

	Plan            pup.Plan
	LongestDistance float64        // of those served, in any scenario
	Served          float64        // the share of all demand that the plan's sites get; without demand, of the customers
	Rivals          []Load         // what each rival takes of the unserved
	Overloads       []pup.Overload // as [pup.Instance.Overloads] gives them

	trips []trip
}

// A Load is what an open site takes on.
type Load struct {
	Site         int
	Customers    int
	Demand       float64
	Cost         float64 // of serving them
	MeanDistance float64 // as in Summary; NaN without customers

	ExpectedCustomers float64 // Customers before it is rounded
	Peak              float64 // the most demand in any scenario; without demands it counts customers. NaN for a rival.
}

// An Assignment says where a customer goes. For one who goes unserved, Site and
// Cheapest are [pup.Unserved], Choice is 0, and Cost is what that costs.
type Assignment struct {
	Site     int
	Cost     float64
	Distance float64

	// Choice is 1 plus the number of sites, open or not, that the customer
	// strictly prefers to this one.
	Choice int

	// Cheapest is the open site where the operator would pay least for this
	// customer, and ExtraCost is what it pays above that.
	Cheapest  int
	ExtraCost float64

	// Share is the probability that the customer goes there, by which both costs are
	// weighted. Customer is its index in the instance: with scenarios, that of its
	// likeliest copy that goes there, which also gives the Choice.
	Share    float64
	Customer int

	Demand float64
}

// Describe sums up any set of the instance's sites, each listed once. It may have
// any size and overload sites. If it strands a customer who must be served, the
// cost is +Inf.
func Describe(in *pup.Instance, plan pup.Plan) *Summary { return DescribeToday(in, plan, nil) }

// DescribeToday is [Describe] for sites to which some customers travel farther than the instance allows. Far holds
// those distances by [pup.Instance.Original] customer. They count in the mean and the longest trip, and in
// [Summary.Within], but the customers stay unserved.
func DescribeToday(in *pup.Instance, plan pup.Plan, far map[int]float64) *Summary {
	s := &Summary{Plan: plan, Cost: in.Cost(plan), Overloads: in.Overloads(plan), Assignments: make([]Assignment, in.NumCustomers())}
	s.MeanCost = s.Cost / float64(in.NumOriginals())
	open := make([]bool, in.NumSites())
	for _, j := range plan {
		open[j] = true
	}
	var byChoice [len(s.ByChoice)]exact.Sum
	for i, taken := range in.Taken(plan) {
		a := tripOf(in, i, taken, far)
		if taken.Site != pup.Unserved {
			cheapest := cheapestOpen(in, i, taken, open)
			a.Cheapest, a.ExtraCost = cheapest.Site, taken.Cost-cheapest.Cost
			a.Choice = likeliestChoice(in, i, taken, func(choice int, share float64) {
				byChoice[min(choice, len(byChoice))-1].Add(share)
			})
		}
		s.Assignments[i] = a
	}
	for k := range byChoice {
		s.ByChoice[k] = tidy(byChoice[k].Value())
	}
	s.ExpectedFirstChoice, s.FirstChoice = s.ByChoice[0], int(math.Round(s.ByChoice[0]))
	s.addTrips(ByDemand(in))
	s.addRivals(in)
	if in.HasScenarios() {
		s.Assignments = byShare(in, s.Assignments)
	}
	s.addLoads(in)
	return s
}

// tripOf leaves out how the site compares with the customer's others.
func tripOf(in *pup.Instance, i int, taken pup.Choice, far map[int]float64) Assignment {
	a := Assignment{Site: taken.Site, Cheapest: pup.Unserved, Cost: taken.Cost, Customer: i, Share: in.Share(i),
		Demand: demand(in, i), Distance: distance(in, taken)}
	if taken.Site == pup.Unserved {
		a.Cost = in.UnservedCost(i)
		if d, ok := far[in.Original(i)]; ok {
			a.Distance = d
		}
	}
	return a
}

func cheapestOpen(in *pup.Instance, i int, taken pup.Choice, open []bool) pup.Choice {
	cheapest := taken
	if !in.ByDistance() {
		for _, c := range in.Ranking(i) {
			if open[c.Site] && c.Cost < cheapest.Cost {
				cheapest = c
			}
		}
	}
	return cheapest
}

func demand(in *pup.Instance, i int) float64 {
	if !in.HasDemands() {
		return math.NaN()
	}
	return in.Demand(i)
}

func distance(in *pup.Instance, c pup.Choice) float64 {
	if c.Site == pup.Unserved || !in.HasDistances() {
		return math.NaN()
	}
	return c.Distance
}

// addLoads adds up the assignments by site.
func (s *Summary) addLoads(in *pup.Instance) {
	var all tally
	bySite := make([]tally, in.NumSites())
	for k, a := range s.Assignments {
		if a.travels() {
			all.add(a)
		}
		if a.Site == pup.Unserved {
			s.Unserved = append(s.Unserved, k)
		} else {
			bySite[a.Site].add(a)
		}
	}
	peaks := in.PeakLoads(s.Plan)
	for _, j := range s.Plan {
		load := bySite[j].load(in, j, peaks[j])
		if in.HasCapacities() && !s.Overloaded(j) {
			load.Demand, load.Peak = fitted(load.Demand, in.Site(j).Capacity), fitted(load.Peak, in.Site(j).Capacity)
		}
		s.Sites = append(s.Sites, load)
	}
	s.MeanDistance = all.meanDistance()
}

// fitted takes a demand that fits. Its sum in binary may miss an exact fill to either side.
func fitted(demand, capacity float64) float64 {
	const noise = 1e-12
	if demand > (1-noise)*capacity {
		return capacity
	}
	return demand
}

// Overloaded reports whether site j is among the overloads.
func (s *Summary) Overloaded(j int) bool {
	return slices.ContainsFunc(s.Overloads, func(o pup.Overload) bool { return o.Site == j })
}

// addRivals needs an assignment for each copy, as they may turn to different rivals.
func (s *Summary) addRivals(in *pup.Instance) {
	byRival := make([]tally, in.NumRivals())
	for i, a := range s.Assignments {
		if rival, ok := in.Rival(i); ok && a.Site == pup.Unserved {
			a.Distance = distance(in, rival)
			byRival[rival.Site-in.NumSites()].add(a)
		}
	}
	for k := range byRival {
		s.Rivals = append(s.Rivals, byRival[k].load(in, in.NumSites()+k, math.NaN()))
	}
}

// A tally adds up a group of customers.
type tally struct {
	cost                                          exact.Sum
	customers, demand, distance, weightedDistance float64
}

func (t *tally) add(a Assignment) {
	t.customers += a.Share
	t.cost.Add(a.Cost)
	t.demand += a.Share * a.Demand
	t.distance += a.Share * a.Distance
	t.weightedDistance += a.Share * a.Demand * a.Distance
}

func (t *tally) meanDistance() float64 {
	if t.demand > 0 {
		return t.weightedDistance / t.demand
	}
	return t.distance / t.customers
}

func (t *tally) load(in *pup.Instance, site int, peak float64) Load {
	load := Load{Site: site, Customers: int(math.Round(t.customers)), ExpectedCustomers: tidy(t.customers),
		Demand: t.demand, Peak: peak, Cost: t.cost.Value(), MeanDistance: t.meanDistance()}
	if !in.HasDemands() {
		load.Demand = math.NaN()
	}
	return load
}
