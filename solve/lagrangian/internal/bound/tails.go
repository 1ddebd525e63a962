package bound

import (
	"iter"
	"math"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve/internal/rankings"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/lp"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/reuse"
)

// A list may be cut short because no later pair costs less than the customer's fallback. But a least load or
// share has negative terms, and its multiplier then makes some of those pairs cheaper. This file finds them.

// rebates holds what a subproblem's multipliers charge for the terms of the rules' rows.
type rebates struct {
	table  *rankings.Table
	inUse  bool      // some row with terms for pairs has a multiplier
	byRow  []float64 // for a factor of 1
	byRule []float64 // the most among its rows
	terms  []pup.Term
}

func (r *rebates) load(s *Subproblem) {
	if r.table, r.inUse = s.table, false; !s.table.Rows.HasPairs() {
		return
	}
	rows := s.table.Rows.List
	r.byRow = reuse.Zero(r.byRow, len(rows))
	r.byRule = reuse.Zero(r.byRule, len(s.table.Instance().SideRules()))
	for q := range s.Rows {
		if row := &s.Rows[q]; row.Kind == lp.RuleRow && row.L != 0 && rows[row.Rule].HasPairs {
			stated := &rows[row.Rule]
			r.byRow[row.Rule], r.inUse = r.byRow[row.Rule]+math.Abs(row.L)/float64(stated.Scale), true
			r.byRule[stated.Rule] = max(r.byRule[stated.Rule], r.byRow[row.Rule])
		}
	}
}

// charge returns what the rows add to the cost of a customer at a site.
func (r *rebates) charge(customer, site int32) (sum float64) {
	r.terms = r.table.Rows.AppendTerms(r.terms[:0], int(customer), int(site))
	for _, term := range r.terms {
		sum += r.byRow[term.At] * float64(term.Factor)
	}
	return sum
}

// most returns more than the rows take off any of a customer's pairs.
func (r *rebates) most(customer int32) float64 {
	return r.table.Rows.Rebate(int(customer), r.byRule) * (1 + 1e-9)
}

// tail yields the places beyond a customer's entries, as far as a cost may lie below the given one.
func (r *rebates) tail(c *lp.Customer, below, dearest float64) iter.Seq2[*rankings.List, int] {
	return func(yield func(*rankings.List, int) bool) {
		list := r.table.List(int(c.ID))
		for place := int(c.Next); place < len(list.Site) || list.Partial; place++ {
			if place == len(list.Site) {
				list, place = r.table.Longer(int(c.ID), list), place-1
			} else if min(list.LeastFrom[place], dearest) > below || !yield(list, place) {
				return
			}
		}
	}
}

// priceTails adds to the prices what the pairs beyond the lists cost less than u. Such a pair is an entry
// without V or cuts. It returns the same for the sites that are open, and the size of all those terms.
func (p *Pricer) priceTails(s *Subproblem) (total, size float64) {
	if p.rebates.load(s); !p.rebates.inUse {
		return 0, 0
	}
	p.siteAt = reuse.Any(p.siteAt, len(s.Status))
	for j, status := range s.Status {
		if p.siteAt[j] = closed; status == pup.Open {
			p.siteAt[j] = beyond
		}
	}
	for at, site := range s.Sites {
		p.siteAt[site.ID] = int32(at)
	}
	for i := range s.Customers {
		c := &s.Customers[i]
		u, most := min(c.U, c.Fallback), p.rebates.most(c.ID)
		if c.Next == complete || most == 0 {
			continue
		}
		for list, place := range p.rebates.tail(c, u+most, s.dearest) {
			at := p.siteAt[list.Site[place]]
			if at == closed {
				continue
			}
			gain := min(0, min(list.Excess[place], s.dearest)+p.rebates.charge(c.ID, list.Site[place])-u)
			if size += 2 * (math.Abs(u) + most); at == beyond {
				total += gain
				break
			}
			p.Prices[at] += gain
		}
	}
	return total, size
}

// rebatedEnd returns how many places a customer's list must cover to hold the pairs that the parent's
// multipliers bring within reach.
func (r *Reducer) rebatedEnd(c *lp.Customer, reach float64) (end int32) {
	if !r.rebates.inUse {
		return 0
	}
	for list, place := range r.rebates.tail(c, reach+r.rebates.most(c.ID), r.Dearest) {
		site := list.Site[place]
		if r.siteAt[site] != closed && list.Excess[place]+r.rebates.charge(c.ID, site) < reach {
			end = int32(place + 1)
		}
		if r.siteAt[site] == beyond {
			break
		}
	}
	return end
}
