package alternatives

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/pupgen/pupgen/pup"
)

// none stands for no site.
const none = -1

// A move opens a site, shuts one, or does both.
type move struct {
	open, shut int
	extra      float64 // what it adds to the cost, up to rounding
}

func (m move) apply(plan pup.Plan) pup.Plan {
	plan = slices.DeleteFunc(slices.Clone(plan), func(j int) bool { return j == m.shut })
	if m.open != none {
		plan = append(plan, m.open)
	}
	return plan
}

// A change is a sum of costs that counts the infinite ones apart, so that they can
// be taken out again.
type change struct {
	cost     float64
	stranded int
}

// add takes in a customer who goes from one cost to another.
func (c *change) add(from, to float64) {
	for k, cost := range [2]float64{from, to} {
		if sign := 2*k - 1; math.IsInf(cost, 1) {
			c.stranded += sign
		} else {
			c.cost += float64(sign) * cost
		}
	}
}

// cheapestMoves returns up to n moves from a feasible plan, the cheapest first. It
// ignores the capacities, and returns nil if ctx ends.
//
// As in Whitaker's interchange, a move changes little. The new site draws those who
// like it better than their own. Only the customers of the shut site need more: they
// go to their second open site, or to the new one if that comes before.
func cheapestMoves(ctx context.Context, in *pup.Instance, plan pup.Plan, n int) (moves []move) {
	w := walker{in: in, open: make([]bool, in.NumSites()), length: 1 + 4*in.NumSites()/len(plan)}
	for _, j := range plan {
		w.open[j] = true
	}
	drawn, customers := make([]change, in.NumSites()), map[int][]int{}
	for i := range in.NumCustomers() {
		if ctx.Err() != nil {
			return nil
		}
		ahead, first := w.upTo(i, 1)
		for _, c := range ahead {
			drawn[c.Site].add(first.Cost, c.Cost)
		}
		customers[first.Site] = append(customers[first.Site], i)
	}
	keep := func() {
		slices.SortStableFunc(moves, func(a, b move) int { return cmp.Compare(a.extra, b.extra) })
		moves = moves[:min(len(moves), n)]
	}
	offer := func(open, shut int, changes ...change) {
		var sum change
		for _, c := range changes {
			sum.cost, sum.stranded = sum.cost+c.cost, sum.stranded+c.stranded
		}
		if sum.stranded == 0 {
			if moves = append(moves, move{open, shut, sum.cost}); len(moves) > 4*n {
				keep()
			}
		}
	}
	least, most := in.OpenRange()
	var candidates []int
	for j := range in.NumSites() {
		if site := in.Site(j); site.Status == pup.Free && !w.open[j] {
			candidates = append(candidates, j)
			if drawn[j].add(0, site.OpeningCost); len(plan) < most {
				offer(j, none, drawn[j])
			}
		}
	}
	instead := make([]change, in.NumSites())
	for _, shut := range plan {
		if in.Site(shut).Status != pup.Free {
			continue
		}
		clear(instead)
		lost := change{cost: -in.Site(shut).OpeningCost}
		for _, i := range customers[shut] {
			if ctx.Err() != nil {
				return nil
			}
			w.reroute(i, &lost, instead)
		}
		if len(plan) > least {
			offer(none, shut, lost)
		}
		for _, j := range candidates {
			offer(j, shut, drawn[j], lost, instead[j])
		}
	}
	keep()
	return moves
}

// A walker looks down rankings as far as an open site.
type walker struct {
	in     *pup.Instance
	open   []bool
	length int // of a head that is likely to reach the second open site
	head   []pup.Choice
}

// upTo returns customer i's nth open choice and all that it likes better. If it has
// fewer, going unserved stands for that choice.
func (w *walker) upTo(i, n int) (ahead []pup.Choice, nth pup.Choice) {
	for length := w.length; ; length *= 4 {
		w.head = w.in.Head(i, length, w.head)
		seen := 0
		for k, c := range w.head {
			if w.open[c.Site] {
				if seen++; seen == n {
					return w.head[:k], c
				}
			}
		}
		if len(w.head) < length {
			return w.head, pup.Choice{Site: pup.Unserved, Cost: w.in.UnservedCost(i)}
		}
	}
}

// reroute shuts customer i's site. It adds to lost what the second open site costs
// more, and to instead[j] what changes in that if site j opens.
func (w *walker) reroute(i int, lost *change, instead []change) {
	ahead, second := w.upTo(i, 2)
	k := slices.IndexFunc(ahead, func(c pup.Choice) bool { return w.open[c.Site] })
	first := ahead[k]
	lost.add(first.Cost, second.Cost)
	for _, c := range ahead[:k] { // it has left already
		instead[c.Site].add(second.Cost, first.Cost)
	}
	for _, c := range ahead[k+1:] {
		instead[c.Site].add(second.Cost, c.Cost)
	}
}
