package rules

import (
	"cmp"
	"errors"
	"math/bits"
	"slices"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/verify/proof/internal/steps"
	"github.com/pupgen/pupgen/verify/proof/internal/wide"
)

// Each row below holds for every feasible plan, as "left ≤ right". So adding any
// multiple of left - right that is not negative cannot raise a plan's cost. Here x
// says that a site is open, y_k that a customer takes its place k, and z_k that it
// takes that place or an earlier one.

// charges are what those multiples add to the costs of y, and take off those of z.
type charges struct {
	byCustomer [][]charge
	donating   [][]steps.PairCut  // by donor; spread out late, which keeps memory small
	y, z       []wide.Int         // by place, for one customer; zero between uses
	mark       []int32            // by site; zero between uses
	loads      [][]steps.Capacity // by site, in the order of the scenarios
	drawn      []int64            // by site, for the latest crowd
	drawing    []int32            // the sites where that is not zero
	demands    []int64
	capacities []int64
}

type charge struct {
	place int
	y, z  int64
}

var errNoPlace = errors.New("it names a customer, place or site that does not exist")

func (c *Checker) chargeCuts() error {
	sites := len(c.Price)
	if c.byCustomer == nil {
		c.byCustomer, c.loads = make([][]charge, len(c.Lists)), make([][]steps.Capacity, sites)
		c.donating, c.drawn = make([][]steps.PairCut, len(c.Lists)), make([]int64, sites)
		c.y, c.z, c.mark = make([]wide.Int, sites), make([]wide.Int, sites), make([]int32, sites)
		c.demands, c.capacities = c.In.Loads()
	}
	for i := range c.byCustomer {
		c.byCustomer[i], c.donating[i] = c.byCustomer[i][:0], c.donating[i][:0]
	}
	for _, cut := range c.Pairs {
		if err := c.chargePair(cut); err != nil {
			return err
		}
	}
	for _, cut := range c.Parities {
		if err := c.chargeParity(c.Members[cut.First:cut.End], cut.Value); err != nil {
			return err
		}
	}
	for _, cut := range c.Crowds {
		if err := cmp.Or(c.stopped(), c.chargeCrowd(cut)); err != nil {
			return err
		}
	}
	for _, cut := range c.Cliques {
		if err := cmp.Or(c.stopped(), c.chargeClique(cut)); err != nil {
			return err
		}
	}
	return cmp.Or(c.chargeCapacities(), c.chargeRows())
}

func (c *Checker) has(customer, place int) bool {
	return customer < len(c.Lists) && place >= 0 && place < len(c.Lists[customer].Site)
}

// chargePair: if the donor takes a site that is among the customer's first Length,
// that site is open, so the customer takes one of those.
//
//	Σ the donor's y at such sites ≤ the customer's z
func (c *Checker) chargePair(cut steps.PairCut) error {
	if !c.has(cut.Customer, cut.Length-1) || !c.has(cut.Donor, cut.Depth-1) {
		return errNoPlace
	}
	c.byCustomer[cut.Customer] = append(c.byCustomer[cut.Customer], charge{place: cut.Length - 1, z: cut.Value})
	c.donating[cut.Donor] = append(c.donating[cut.Donor], cut)
	return nil
}

// spreadDonor adds a pair cut to its donor's y, and returns the last place that it charges, or -1.
func (c *Checker) spreadDonor(cut steps.PairCut) (last int) {
	head := c.Lists[cut.Customer].Site[:cut.Length]
	for _, site := range head {
		c.mark[site] = 1
	}
	last = -1
	for k, site := range c.Lists[cut.Donor].Site[:cut.Depth] {
		if c.mark[site] > 0 && c.node.Status[site] != pup.Closed {
			c.y[k].Add(cut.Value)
			last = k
		}
	}
	for _, site := range head {
		c.mark[site] = 0
	}
	return last
}

// chargeParity: let the members be R runs of rising places of one customer each,
// and let n_j be at site j. A run has at most one y, and only at an open site. So
// 2·Σy ≤ R + Σ n_j·x_j, and as all are whole,
//
//	Σ y ≤ ⌊R/2⌋ + Σ ⌈n_j/2⌉·x_j
func (c *Checker) chargeParity(members []steps.Member, value int64) error {
	runs := 0
	for k, m := range members {
		if !c.has(m.Customer, m.Place) {
			return errNoPlace
		}
		if k == 0 || m.Customer != members[k-1].Customer || m.Place <= members[k-1].Place {
			if runs++; runs%2 == 0 {
				c.Total.Add(-value)
			}
		}
		c.byCustomer[m.Customer] = append(c.byCustomer[m.Customer], charge{place: m.Place, y: value})
		site := c.Lists[m.Customer].Site[m.Place]
		if c.mark[site]++; c.mark[site]%2 == 1 {
			c.Price[site].Add(-value)
		}
	}
	for _, m := range members {
		c.mark[c.Lists[m.Customer].Site[m.Place]] = 0
	}
	return nil
}

// chargeCrowd: the guests pass the site's capacity by a surplus. If the site is open,
// sites that they prefer must draw that much away. With D_k the demand that prefers site k,
//
//	x ≤ Σ min(D_k, surplus)/surplus · x_k
func (c *Checker) chargeCrowd(cut steps.CrowdCut) error {
	if cut.Site >= len(c.capacities) {
		return errNoPlace
	}
	for _, site := range c.drawing {
		c.drawn[site] = 0
	}
	c.drawing = c.drawing[:0]
	surplus := -c.capacities[cut.Site]
	for _, i := range c.Guests[cut.First:cut.End] {
		if i >= len(c.Lists) {
			return errNoPlace
		}
		place := slices.Index(c.Lists[i].Site, int32(cut.Site))
		if place < 0 || !c.inScenario(i, cut.Scenario) {
			return errors.New("a crowd has a customer who cannot come to its site in its scenario")
		}
		surplus += c.demands[i] // below 2^50, as the guests differ and share a scenario
		for _, site := range c.Lists[i].Site[:place] {
			if c.drawn[site] == 0 && c.demands[i] > 0 {
				c.drawing = append(c.drawing, site)
			}
			c.drawn[site] += c.demands[i]
		}
	}
	if surplus <= 0 {
		return errors.New("a crowd fits its site")
	}
	c.Price[cut.Site].Add(cut.Value)
	for _, site := range c.drawing {
		high, low := bits.Mul64(uint64(cut.Value), uint64(min(c.drawn[site], surplus)))
		part, rest := bits.Div64(high, low, uint64(surplus))
		c.Price[site].Add(-int64(part + min(rest, 1))) // rounding up only weakens the row
	}
	return nil
}

// chargeCapacities: in each scenario, the shares of a site's capacity that its customers take add up to at most x.
func (c *Checker) chargeCapacities() error {
	for j := range c.loads {
		c.loads[j] = c.loads[j][:0]
	}
	slices.SortFunc(c.Capacities, func(a, b steps.Capacity) int { return cmp.Compare(a.Scenario, b.Scenario) })
	for _, row := range c.Capacities {
		if c.capacities == nil || row.Site >= len(c.Price) {
			return errNoPlace
		}
		const mostCopies = 1024 // a search writes each row once, and each costs a pass over the customers
		if rows := c.loads[row.Site]; len(rows) >= mostCopies && rows[len(rows)-mostCopies].Scenario == row.Scenario {
			return steps.OverLimit("it repeats a capacity more than the limit of %d times", mostCopies)
		}
		c.loads[row.Site] = append(c.loads[row.Site], row)
		c.Price[row.Site].Add(-row.Value)
	}
	return nil
}

// loaded returns a pair's excess plus what the capacities and the side rules add to it.
func (c *Checker) loaded(i int, site int32, excess int64) wide.Int {
	sum := wide.Of(excess)
	if c.capacities != nil {
		sum = c.addLoads(i, site, excess)
	}
	if c.hitsPairs {
		sum = c.addRowCharges(sum, i, site)
	}
	return sum
}

// addLoads walks the site's rows and the customer's scenarios side by side.
func (c *Checker) addLoads(i int, site int32, excess int64) wide.Int {
	sum, rows, scenarios := wide.Of(excess), c.loads[site], c.In.Scenarios(i)
	for len(rows) > 0 && len(scenarios) > 0 {
		switch row := rows[0]; {
		case row.Scenario < scenarios[0]:
			k, _ := slices.BinarySearchFunc(rows, scenarios[0], func(r steps.Capacity, s int) int { return r.Scenario - s })
			rows = rows[k:]
		case row.Scenario > scenarios[0]:
			k, _ := slices.BinarySearch(scenarios, row.Scenario)
			scenarios = scenarios[k:]
		default:
			sum.Add(share(row.Value, c.demands[i], c.capacities[site]))
			rows = rows[1:]
		}
	}
	return sum
}

// share returns value * demand / capacity, rounded down and cut off at twice the
// value, which only weakens the row. It is at most 2^61.
func share(value, demand, capacity int64) int64 {
	if demand >= 2*capacity {
		return 2 * value * min(demand, 1)
	}
	high, low := bits.Mul64(uint64(value), uint64(demand))
	quotient, _ := bits.Div64(high, low, uint64(capacity))
	return int64(quotient)
}

// spreadCharges fills y and z for a customer, and returns the last place with a
// charge, or -1. It adds the customer's own rows: no open site is passed over, so
//
//	x of place k ≤ z_k
func (c *Checker) spreadCharges(i int, own []steps.Placed) (last int, err error) {
	last = -1
	for _, v := range own {
		if !c.has(i, v.Place) {
			return 0, errNoPlace
		}
		c.Price[c.Lists[i].Site[v.Place]].Add(v.Value)
		c.z[v.Place].Add(v.Value)
		last = max(last, v.Place)
	}
	for _, charge := range c.byCustomer[i] {
		c.y[charge.place].Add(charge.y)
		c.z[charge.place].Add(charge.z)
		last = max(last, charge.place)
	}
	for _, cut := range c.donating[i] {
		if err := c.stopped(); err != nil {
			return 0, err
		}
		last = max(last, c.spreadDonor(cut))
	}
	return last, nil
}
