package pup

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"unsafe"

	"github.com/pupgen/pupgen/internal/memory"
)

// NumRivals returns the number of sites with the status [Rival].
//
// A customer never takes a site that it ranks behind a rival, and costs the same
// at a rival as when it is unserved. So an instance ends each ranking before the
// customer's favourite rival, and what is left is an ordinary problem with an
// unserved cost: models, solvers and checks need not know of rivals.
//
// Rivals are numbered after the operator's sites, from [Instance.NumSites] on,
// whatever their place in the problem. [Instance.Site] takes those numbers too.
func (in *Instance) NumRivals() int { return len(in.problem.Sites) - in.sites }

// Rival returns where customer i goes if no site of its ranking is open: to its
// favourite rival. It returns false if the customer can use none.
func (in *Instance) Rival(i int) (Choice, bool) {
	if in.NumRivals() == 0 || in.ends[i] == len(in.problem.Customers[i].Choices) {
		return Choice{}, false
	}
	return in.problem.Customers[i].Choices[in.ends[i]], true
}

// Beyond returns the choices that [Instance.Ranking] leaves out, in order: the
// favourite rival, and all that customer i likes less. They matter only where the
// preferences may be wrong. The caller must not change the slice.
func (in *Instance) Beyond(i int) []Choice {
	if in.NumRivals() == 0 {
		return nil
	}
	return in.wholeRanking(i)[in.ends[i]:]
}

// RivalsAsCandidates returns the instance in which the rivals' sites are the
// operator's to open. Its rankings hold every pair that the problem states, which is
// what writing or perturbing them needs.
func (in *Instance) RivalsAsCandidates() *Instance {
	if in.NumRivals() == 0 {
		return in
	}
	p := in.Stated()
	for j := in.sites; j < len(p.Sites); j++ {
		p.Sites[j].Status = Free
	}
	if p.Metric == nil {
		return rank(p)
	}
	all, _ := measure(p) // measureToRivals has tried that
	return all
}

// wholeRanking is [Instance.Ranking] followed by [Instance.Beyond].
func (in *Instance) wholeRanking(i int) []Choice {
	if in.cutFrom == nil {
		return in.problem.Customers[i].Choices
	}
	choices := in.cutFrom.head(i, len(in.problem.Sites), nil)
	in.problem.priceRivals(i, choices)
	slices.SortFunc(choices, in.Ties().Compare)
	return choices
}

// ownSites returns the number of sites that are no rivals.
func (p *Problem) ownSites() int {
	n := 0
	for _, site := range p.Sites {
		if site.Status != Rival {
			n++
		}
	}
	return n
}

func (p *Problem) checkRivals() error {
	switch own := p.ownSites(); {
	case own == 0:
		return errors.New("every site is a rival's; expected at least one that the operator may open")
	case own < len(p.Sites) && !p.HasUnservedCost:
		return errors.New("a customer who prefers a rival is lost, and the instance does not say what that costs; " +
			"give --unserved-cost, the cost of each unit of demand that is lost")
	}
	return nil
}

// seatRivals renumbers the sites of a checked problem so that the rivals come
// last, and gives them their costs.
func (p *Problem) seatRivals() {
	own := p.ownSites()
	if own == len(p.Sites) {
		return
	}
	sites, number := make([]Site, len(p.Sites)), make([]int, len(p.Sites))
	nextOwn, nextRival := 0, own
	for j, site := range p.Sites {
		next := &nextOwn
		if site.Status == Rival {
			next, site.OpeningCost, site.Capacity = &nextRival, 0, math.Inf(1)
		}
		sites[*next], number[j] = site, *next
		*next++
	}
	p.Sites = sites
	for i := range p.Customers {
		choices := slices.Clone(p.Customers[i].Choices) // callers may share one list among customers
		for k := range choices {
			choices[k].Site = number[choices[k].Site]
		}
		p.priceRivals(i, choices)
		p.Customers[i].Choices = choices
	}
}

// priceRivals sets what customer i costs at the rivals among its choices, which
// the rule for ties goes by.
func (p *Problem) priceRivals(i int, choices []Choice) {
	lost := p.UnservedCost
	if p.HasDemands {
		lost *= p.Customers[i].Demand
	}
	for k, c := range choices {
		if p.Sites[c.Site].Status == Rival {
			choices[k].Cost = lost
		}
	}
}

// measureToRivals is [measure] for a problem with rivals. It lists each customer's
// choices as far as its nearest rival, and leaves the others to the atlas.
func measureToRivals(p Problem) (*Instance, error) {
	all, err := measure(p)
	if err != nil {
		return nil, err
	}
	a := all.atlas
	var rivals []int
	for j := p.ownSites(); j < len(p.Sites); j++ {
		rivals = append(rivals, j)
	}
	lengths, pairs := make([]int, len(p.Customers)), 0
	for i := range lengths {
		ahead, _ := a.before(i, a.favourite(i, rivals))
		lengths[i] = ahead + 1
		pairs += lengths[i]
	}
	what := fmt.Sprintf("the %d pairs of a customer and a site that is no farther than its nearest rival", pairs)
	if pairs > MaxPairs {
		return nil, fmt.Errorf("%s are over the limit of %d pairs; give --max-distance", what, MaxPairs)
	}
	if err := memory.Check(what, int64(pairs)*int64(unsafe.Sizeof(Choice{}))); err != nil {
		return nil, err
	}
	p.Metric, p.HasDistances = nil, true
	for i, n := range lengths {
		p.Customers[i].Choices = a.head(i, n, nil)
		p.priceRivals(i, p.Customers[i].Choices)
	}
	in := rank(p)
	in.cutFrom = a
	return in, nil
}
