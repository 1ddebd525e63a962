package bound

import (
	"math"
	"slices"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve/internal/rankings"
)

// CloseTwins closes sites that have an earlier twin: an undecided site with the
// same opening cost, that costs every customer the same.
//
// That keeps an optimum if every customer takes its cheapest open site, and the instance has
// only the basic rules. Any other rule might tell two twins apart.
//
// A plan with the later twin alone can take the earlier one
// instead. A plan with both can drop the later one, and if it then needs a filler,
// any site will do that costs nothing to open, since one more site never hurts.
func CloseTwins(in *pup.Instance, t *rankings.Table, d *Decisions) {
	if !in.HasOnly(pup.BasicRules) {
		return
	}
	for i := range t.NumCustomers() {
		if !t.List(i).Sorted {
			return
		}
	}
	free := d.SitesThatAre(pup.Free)
	toOpen := d.Least - len(d.SitesThatAre(pup.Open))
	if toOpen > 1 && slices.Max(t.Opening) > 0 {
		return
	}
	type look struct {
		family  int
		a, b, c float64
	}
	family, first := make([]int, len(d.Status)), map[look]int{}
	part := func(of func(site int) look) (anyTwins bool) {
		clear(first)
		for _, j := range free {
			l := of(j)
			l.family, l.c = family[j], t.Opening[j]
			if _, ok := first[l]; !ok {
				first[l] = j
			}
			family[j] = first[l]
		}
		return len(first) < len(free)
	}
	if in.OnDemand() { // costs follow from places
		part(func(j int) look { return look{a: in.Site(j).Location.X, b: in.Site(j).Location.Y} })
	}
	costs := make([]float64, len(d.Status)) // as they are: rounding can make two of a table's equal
	for i := 0; i < t.NumCustomers() && !in.OnDemand(); i++ {
		for j := range costs {
			costs[j] = math.Inf(1)
		}
		listed, last := t.List(i).Site, math.Inf(-1)
		for _, c := range in.Ranking(i) {
			if len(listed) > 0 && int(listed[0]) == c.Site {
				if c.Cost < last {
					return
				}
				listed, last, costs[c.Site] = listed[1:], c.Cost, c.Cost
			}
		}
		if !math.IsInf(t.List(i).Unserved, 1) && in.UnservedCost(i) < last {
			return
		}
		if i > 0 && !slices.ContainsFunc(free, func(j int) bool { return costs[j] != costs[family[j]] }) {
			continue
		}
		if !part(func(j int) look { return look{a: costs[j]} }) {
			return
		}
	}
	left := len(free)
	for _, j := range free {
		if family[j] != j && left > toOpen {
			d.Status[j], left = pup.Closed, left-1
		}
	}
}
