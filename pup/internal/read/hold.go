package read

import (
	"cmp"
	"fmt"
	"slices"
	"sync/atomic"
	"unsafe"

	"github.com/pupgen/pupgen/internal/memory"
	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/internal/numbered"
	"github.com/pupgen/pupgen/pup/internal/study"
	"github.com/pupgen/pupgen/pup/random"
)

// listChoices gives the problem its choices or its metric, and a copy of each
// customer for each scenario. Ids that are just 1 to n are put in that order, so
// that a model's x_3 is the user's site 3.
func (p *pricing) listChoices() error {
	scenarios := max(1, len(p.problem.Scenarios))
	customerOrder, siteOrder := OwnNumbers(p.Pairs.Customers.Names), OwnNumbers(p.Pairs.Sites.Names)
	if slices.IsSorted(siteOrder) {
		siteOrder = nil
	}
	copies := make([]pup.Customer, len(p.problem.Customers)*scenarios)
	copyOf := func(i, s int) *pup.Customer {
		if customerOrder != nil {
			i = customerOrder[i]
		}
		return &copies[i*scenarios+s]
	}
	for s := range scenarios {
		only := []int{s}[:min(1, len(p.problem.Scenarios))]
		for i, c := range p.problem.Customers {
			if *copyOf(i, s) = c; len(only) > 0 {
				copyOf(i, s).Choices, copyOf(i, s).Scenarios = nil, only
			}
		}
	}
	if p.isOnDemand() {
		p.problem.Metric = p.Pairs.own.Metric
	} else if err := p.hold(copyOf, siteOrder); err != nil {
		return err
	}
	sites := slices.Clone(p.problem.Sites)
	for k, to := range siteOrder {
		sites[to] = p.problem.Sites[k]
	}
	p.problem.Customers, p.problem.Sites = copies, sites
	if err := p.draw(); err != nil {
		return fmt.Errorf("%s: %w", p.Name(), err)
	} else if p.reach != none {
		p.limitReach()
	}
	return nil
}

// hold prices every pair into the copies. A numbered file's own choices are written over.
func (p *pricing) hold(copyOf func(i, s int) *pup.Customer, siteOrder []int) error {
	rows, sites := len(p.problem.Customers)*max(1, len(p.problem.Scenarios)), len(p.problem.Sites)
	measured := p.study.Pairs == nil || p.Pairs.own.Metric != nil
	cutsTails := false
	if measured && (p.reach == none || p.draws) {
		cutsTails = p.isHuge() && p.findTails()
		if err := numbered.CheckSize(p.Name(), rows, sites); err != nil && !cutsTails {
			return fmt.Errorf("%w; no pairs are held if customers take the nearest site at a cost of demand times "+
				"distance, and few under --max-distance, or if the cost stops rising at some distance", err)
		}
	}
	var held atomic.Int64
	return p.priceAll(func(i, s int, choices []pup.Choice) error {
		const step = 1 << 22 // pairs from one look at the memory to the next
		if cutsTails {
			choices = p.withoutTail(i, choices, p.problem.UnservedCost)
		}
		if pairs := held.Add(int64(len(choices))); pairs > pup.MaxPairs {
			return fmt.Errorf("%s: the instance has more than the limit of %d pairs", p.Name(), pup.MaxPairs)
		} else if pairs%step < int64(len(choices)) {
			if err := memory.Check(p.Name()+", with its usable pairs", min(pairs+step, int64(rows)*int64(sites))*int64(unsafe.Sizeof(pup.Choice{}))); err != nil {
				return err
			}
		}
		for k := 0; k < len(choices) && siteOrder != nil; k++ {
			choices[k].Site = siteOrder[choices[k].Site]
		}
		c := copyOf(i, s)
		if p.asksOfToday() { // the file's pairs may be read once more
			c.Choices = nil
		}
		c.Choices = slices.Clip(append(c.Choices[:0], choices...))
		return nil
	})
}

// draw draws the preferences around the distances or, without any, around the file's costs.
func (p *pricing) draw() error {
	if !p.draws {
		return nil
	}
	each := func(change func(*pup.Choice)) {
		for _, c := range p.problem.Customers {
			for k := 0; k < len(c.Choices) && !p.problem.HasDistances; k++ {
				change(&c.Choices[k])
			}
		}
	}
	for _, c := range p.problem.Customers { // the draws must not depend on the order in which a file has the pairs
		slices.SortFunc(c.Choices, func(a, b pup.Choice) int { return a.Site - b.Site })
	}
	each(func(c *pup.Choice) { c.Distance = c.Preference })
	defer each(func(c *pup.Choice) { c.Distance = 0 })
	return random.Preferences(&pup.Problem{Customers: p.problem.Customers, HasDistances: true}, *p.study.Delta, seedOf(p.study))
}

func seedOf(s *study.Study) uint64 { return *cmp.Or(s.Seed, new(uint64(1))) }

// limitReach comes after the draws, so that it does not change them.
func (p *pricing) limitReach() {
	stranded := map[string]bool{}
	for i, c := range p.problem.Customers {
		c.Choices = slices.DeleteFunc(c.Choices, func(c pup.Choice) bool { return c.Distance > p.reach })
		if p.problem.Customers[i].Choices = c.Choices; len(c.Choices) == 0 {
			stranded[c.ID] = true
		}
	}
	if len(stranded) > 0 {
		p.notef("%s has no site within --max-distance %s of %d customer(s)", p.Name(), readable.Amount(p.reach), len(stranded))
	}
}
