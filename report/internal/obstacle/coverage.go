package obstacle

import (
	"cmp"
	"slices"

	"github.com/pupgen/pupgen/pup"
)

// A coverage is what remains to be served once the forced sites are open.
type coverage struct {
	in      *pup.Instance
	forced  pup.Plan // sites that must be open
	waiting []int    // customers who can use none of those
	options [][]int  // by customer: the free sites that a waiting one can use
	reach   [][]int  // by site: the waiting customers who can use a free one
}

func newCoverage(in *pup.Instance) coverage {
	c := coverage{in: in, forced: in.SitesThatAre(pup.Open), options: make([][]int, in.NumCustomers()), reach: make([][]int, in.NumSites())}
	for i := range in.NumCustomers() {
		if slices.ContainsFunc(in.Ranking(i), func(c pup.Choice) bool { return in.Site(c.Site).Status == pup.Open }) {
			continue
		}
		c.waiting = append(c.waiting, i)
		for _, choice := range in.Ranking(i) {
			if j := choice.Site; in.Site(j).Status == pup.Free {
				c.options[i], c.reach[j] = append(c.options[i], j), append(c.reach[j], i)
			}
		}
	}
	return c
}

// shortage returns a short proof that too few sites may open, or nil if it finds none.
func (c coverage) shortage() *Shortage {
	_, most := c.in.OpenRange()
	left := most - len(c.forced)
	if left == 0 && len(c.waiting) > 0 {
		return &Shortage{Kind: UsedUp, Customers: c.waiting}
	}
	if apart := c.apart(); len(apart) > left {
		return &Shortage{Kind: Apart, Customers: apart}
	}
	if reached := c.mostReached(left); reached < len(c.waiting) {
		return &Shortage{Kind: OutOfReach, Customers: c.waiting, Reached: reached}
	}
	return nil
}

// apart returns waiting customers of whom no two have a free site in common.
func (c coverage) apart() (customers []int) {
	claimed := make([]bool, c.in.NumSites())
	fewestOptions := func(a, b int) int { return cmp.Compare(len(c.options[a]), len(c.options[b])) }
	for _, i := range slices.SortedStableFunc(slices.Values(c.waiting), fewestOptions) {
		if slices.ContainsFunc(c.options[i], func(j int) bool { return claimed[j] }) {
			continue
		}
		customers = append(customers, i)
		for _, j := range c.options[i] {
			claimed[j] = true
		}
	}
	slices.Sort(customers)
	return customers
}

// mostReached bounds the number of waiting customers that n free sites serve.
func (c coverage) mostReached(n int) (most int) {
	widestFirst := func(a, b []int) int { return cmp.Compare(len(b), len(a)) }
	for _, customers := range slices.SortedFunc(slices.Values(c.reach), widestFirst)[:n] {
		most += len(customers)
	}
	return most
}

// greedy returns sites that serve everyone who can be served, the most useful first.
func (c coverage) greedy() pup.Plan {
	gain := make([]int, len(c.reach))
	for j, customers := range c.reach {
		gain[j] = len(customers)
	}
	served := make([]bool, c.in.NumCustomers())
	plan := slices.Clone(c.forced)
	for slices.Max(gain) > 0 {
		best := slices.Index(gain, slices.Max(gain))
		plan = append(plan, best)
		for _, i := range c.reach[best] {
			if served[i] {
				continue
			}
			served[i] = true
			for _, j := range c.options[i] {
				gain[j]--
			}
		}
	}
	return plan
}
