package analysis

import (
	"slices"

	"github.com/pupgen/pupgen/pup"
)

// A Part is the customers who have one group's name, such as a district's.
type Part struct {
	Name string
	Group
	Lose float64 // the customers who are worse off

	// Summary has only their Cost, MeanDistance, LongestDistance and Served, and answers [Summary.Within].
	Summary *Summary
}

// Split describes a set of sites for each group, in the order in which they first occur. Groups names that of each
// [pup.Instance.Original] customer. Far is as for [DescribeToday], and the change that leads to the sites may be nil.
func Split(in *pup.Instance, plan pup.Plan, groups []string, far map[int]float64, change *Change) (parts []Part) {
	if groups == nil {
		return nil
	}
	index := map[string]int{}
	for i, taken := range in.Taken(plan) {
		name := groups[in.Original(i)]
		if _, known := index[name]; !known {
			index[name], parts = len(parts), append(parts, Part{Name: name, Summary: &Summary{Plan: plan}})
		}
		s := parts[index[name]].Summary
		s.Assignments = append(s.Assignments, tripOf(in, i, taken, far))
	}
	byDemand := ByDemand(in)
	for k, part := range parts {
		var all, travelling tally
		for _, a := range part.Summary.Assignments {
			if all.add(a); a.travels() {
				travelling.add(a)
			}
		}
		part.Summary.addTrips(byDemand)
		part.Summary.Cost, part.Summary.MeanDistance = all.cost.Value(), travelling.meanDistance()
		parts[k].Group, part.Summary.Assignments = all.group(in), nil
	}
	for k := 0; change != nil && k < len(change.Moves); k++ {
		part := &parts[index[groups[in.Original(change.Moves[k].Customer)]]]
		for variant, share := range inVariants(in, change.Moves[k]) {
			if variant.Way() < 0 {
				part.Lose = tidy(part.Lose + share)
			}
		}
	}
	return parts
}

// A Closure tells where the customers of a site that closes go.
type Closure struct {
	Site  int
	Flows []Flow // the largest first

	// All of them, those who go to a rival, and those who are left without a site.
	All, Lost, Stranded Group
}

// Closures has an entry for each of the sites that close.
func (c *Change) Closures(in *pup.Instance) []Closure {
	closures, tallies := make([]Closure, len(c.Closed)), make([][3]tally, len(c.Closed))
	for _, f := range c.Flows {
		k, closes := slices.BinarySearch(c.Closed, f.From)
		if !closes {
			continue
		}
		closures[k].Flows = append(closures[k].Flows, f)
		for n, counts := range []bool{true, f.To >= in.NumSites(), f.To == pup.Unserved} {
			if t := &tallies[k][n]; counts {
				t.customers, t.demand = t.customers+f.Customers, t.demand+f.Demand
			}
		}
	}
	for k, t := range tallies {
		closures[k] = Closure{c.Closed[k], closures[k].Flows, t[0].group(in), t[1].group(in), t[2].group(in)}
	}
	return closures
}
