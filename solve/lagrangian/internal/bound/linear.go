package bound

import (
	"context"
	"math"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve/internal/rankings"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/bound/tiles"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/lp"
)

// Linear returns a subproblem of a map that has no customers left, or nil if ctx
// ends first. It reads no ranking. For any u, a customer costs at least
//
//	u + Σ over the open sites of min(0, cost - u)
//
// so each site gets the sum of its terms as its cost. Here u is a cost, not an
// excess. Each of the node's quotas is added with its multiplier in tolls.
// The table must have no grid. Only a judge can use the subproblem.
func Linear(ctx context.Context, t *rankings.Table, m *tiles.Map, d *Decisions, u, tolls []float64) *Subproblem {
	if !t.Instance().HasOnly(pup.BasicRules) {
		panic("a large map's subproblem has no rows, so it takes only the basic rules")
	}
	s := &Subproblem{table: t}
	s.Copy(d)
	sites := d.NotClosed()
	prices, ok := m.Prices(ctx, sites, u)
	if !ok {
		return nil
	}
	for _, j := range sites {
		s.Sites = append(s.Sites, lp.Site{ID: j, Cost: t.Opening[j] + prices[j]})
		s.folded += t.Opening[j] - prices[j] // the terms of a price all have one sign
	}
	for q, quota := range d.Quotas {
		toll := max(tolls[q], 0)
		s.Constant -= toll * float64(quota.Limit)
		s.folded += toll * float64(len(sites)+max(quota.Limit, -quota.Limit))
		for k, j := range sites {
			if quota.Region[j] {
				s.Sites[k].Cost += toll * float64(quota.Sign)
			}
		}
	}
	for i, worth := range u {
		s.Constant += worth - t.Cheapest(i)
		s.folded += math.Abs(worth) + t.Cheapest(i)
	}
	s.MinOpen, s.MaxOpen = d.Least, d.Most // the open sites are among the program's
	return s
}

// NotClosed lists the sites that are open or undecided.
func (d *Decisions) NotClosed() (sites []int32) {
	for j, status := range d.Status {
		if status != pup.Closed {
			sites = append(sites, int32(j))
		}
	}
	return sites
}
