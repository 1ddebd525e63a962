// Package report explains a plan to the people who must act on it: as text, as a
// table or map layer of who goes where, and as an HTML page. The figures come from
// package [analysis].
package report

import (
	"math"
	"slices"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/report/analysis"
)

type (
	// A Summary describes a plan.
	Summary = analysis.Summary
	// A Load is what an open site takes on.
	Load = analysis.Load
	// An Assignment says where a customer goes.
	Assignment = analysis.Assignment
)

// Summarize describes the plan, which must be feasible. [analysis.Describe] takes any sites.
func Summarize(in *pup.Instance, plan pup.Plan) (*Summary, error) {
	if err := in.Check(plan); err != nil {
		return nil, err
	}
	return analysis.Describe(in, plan), nil
}

// fullness returns the share of the site's capacity that its peak takes, or NaN if it has no limit.
func fullness(in *pup.Instance, l Load) float64 {
	switch capacity := in.Site(l.Site).Capacity; {
	case !in.HasCapacities() || math.IsInf(capacity, 1):
		return math.NaN()
	case capacity == l.Peak:
		return 1
	default:
		return l.Peak / capacity
	}
}

// isLikeliest reports whether assignment k is its customer's first.
func isLikeliest(in *pup.Instance, s *Summary, k int) bool {
	return k == 0 || in.Original(s.Assignments[k].Customer) != in.Original(s.Assignments[k-1].Customer)
}

// destination returns the assignment's site or, if the customer is lost to one, the rival.
func destination(in *pup.Instance, a Assignment) int {
	if rival, ok := in.Rival(a.Customer); ok && a.Site == pup.Unserved {
		return rival.Site
	}
	return a.Site
}

// nowhere returns the assignments of the unserved who do not go to a rival either.
func nowhere(in *pup.Instance, s *Summary) []int {
	return slices.DeleteFunc(slices.Clone(s.Unserved), func(k int) bool { return destination(in, s.Assignments[k]) != pup.Unserved })
}

// assignedIDs returns the customers of the assignments, each once.
func assignedIDs(in *pup.Instance, s *Summary, assignments []int) []string {
	customers := make([]int, len(assignments))
	for n, k := range assignments {
		customers[n] = s.Assignments[k].Customer
	}
	slices.Sort(customers)
	return customerIDs(in, customers)
}

// siteID returns the id of a site, or "" for [pup.Unserved].
func siteID(in *pup.Instance, j int) string {
	if j == pup.Unserved {
		return ""
	}
	return in.Site(j).ID
}
