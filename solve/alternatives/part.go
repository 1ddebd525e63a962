package alternatives

import (
	"cmp"
	"slices"

	"github.com/pupgen/pupgen/pup"
)

// A part is the plans that open some free sites, shut some others, and have at
// least so many sites. None of them costs less than the bound.
type part struct {
	open, shut []int
	atLeast    int
	bound      float64
}

// holds takes a plan in rising order.
func (p part) holds(plan pup.Plan) bool {
	opens := func(j int) bool {
		_, found := slices.BinarySearch(plan, j)
		return found
	}
	return len(plan) >= p.atLeast && !slices.ContainsFunc(p.shut, opens) && !slices.ContainsFunc(p.open, func(j int) bool { return !opens(j) })
}

// without divides the part's other plans by the first of this plan's sites that
// they shut. A last part has those that open them all, and more.
//
// The popular sites come first. The other listed plans then fall into the late
// parts, which have few sites left to decide and so split into few parts again.
func (p part) without(in *pup.Instance, plan pup.Plan, popularity []int) (parts []part) {
	for _, j := range slices.SortedStableFunc(slices.Values(plan), func(a, b int) int { return cmp.Compare(popularity[b], popularity[a]) }) {
		if in.Site(j).Status == pup.Free && !slices.Contains(p.open, j) {
			parts = append(parts, part{slices.Clip(p.open), append(slices.Clip(p.shut), j), p.atLeast, p.bound})
			p.open = append(slices.Clip(p.open), j)
		}
	}
	p.atLeast = len(plan) + 1
	return append(parts, p)
}
