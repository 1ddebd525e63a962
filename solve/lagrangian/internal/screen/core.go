package screen

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/bound"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/bound/tiles"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/lp"
)

// The core aims at so many sites, and so many more for each to open.
const coreBase, corePerSite = 16, 5

// reviewCore lets sites join the core that the last bound chose or nearly chose, and
// makes room for them by dropping the dearest that x has no use for.
func (s *screen) reviewCore(sub *bound.Subproblem) {
	var inside, outside []lp.Site
	open := float32(0)
	for _, site := range sub.Sites {
		switch {
		case s.root.Status[site.ID] != pup.Free:
		case !s.Core[site.ID]:
			outside = append(outside, site)
		default:
			inside, open = append(inside, site), open+s.X[site.ID]
		}
	}
	byPrice := func(a, b lp.Site) int { return cmp.Compare(a.Cost, b.Cost) }
	slices.SortFunc(inside, byPrice)
	slices.SortFunc(outside, byPrice)
	threshold := max(s.judge.In, -s.Theta)
	size := coreBase + corePerSite*int(open)
	wanted, _ := slices.BinarySearchFunc(outside, lp.Site{Cost: threshold}, byPrice)
	joining := min(max(2*wanted, size-len(inside)), len(outside), size/3)
	// The cheapest are mostly neighbours, so take them from all along the list, more thickly at its start.
	for k := range joining {
		s.Core[outside[k+max(0, wanted-joining)*k*k/(joining*joining)].ID] = true
	}
	for _, site := range inside[min(size, len(inside)):] {
		s.Core[site.ID] = s.X[site.ID] > lp.Noise || site.Cost <= threshold
	}
}

// slack is how far u may rise in a round, as a share of the customer's scale. Beyond
// that it would only draw in sites that the core does not hold.
const slack = 0.1

// build makes the program of the core, and carries the last one's guess over to it.
// It returns false if that program has nothing to decide.
func (s *screen) build(ctx context.Context) bool {
	s.program, s.last = s.last, s.program
	p := &s.program
	*p = emptied(*p)
	p.Theta, p.Weight = s.Theta, s.last.Weight
	var sites []int32
	index, open := make([]int32, s.NumSites()), 0
	for j, status := range s.root.Status {
		switch {
		case status == pup.Open:
			sites, open = append(sites, int32(j)), open+1
		case status == pup.Free && s.Core[j]:
			sites, index[j] = append(sites, int32(j)), int32(len(p.Sites))
			p.Sites = append(p.Sites, lp.Site{ID: int32(j), X: s.X[j], Cost: s.judge.Opening[j]})
		}
	}
	p.MaxOpen = min(s.root.Most-open, len(p.Sites))
	p.MinOpen = min(max(s.root.Least-open, 0), p.MaxOpen)
	reach := make([]float64, len(s.U))
	for i, u := range s.U {
		reach[i], p.Unit = u+slack*s.scale[i], p.Unit+s.scale[i]/float64(len(s.U))
	}
	var view tiles.View
	for k := 0; k < len(s.Tiles) && ctx.Err() == nil; k++ {
		t := &s.Tiles[k]
		s.Look(&view, t, sites, reach)
		for k, c := range t.Customers {
			if s.scale[c.ID] > 0 {
				s.addCustomer(lp.Customer{ID: c.ID, U: s.U[c.ID], Fallback: reach[c.ID], Scale: s.scale[c.ID], Monotone: true}, view.Sites, view.Costs(&t.Customers[k]), index)
			}
		}
	}
	s.addQuotas()
	return ctx.Err() == nil && p.MaxOpen > 0 && len(p.Entries) > 0
}

// emptied keeps only the program's memory.
func emptied(p lp.Program) lp.Program {
	return lp.Program{Sites: p.Sites[:0], Customers: p.Customers[:0], Entries: p.Entries[:0]}
}

// addCustomer lists the customer's pairs that cost less than its fallback. They stand
// in the order of the sites, which is as good as any where customers take the cheapest.
func (s *screen) addCustomer(c lp.Customer, sites []int32, costs []float64, index []int32) {
	p := &s.program
	for k, j := range sites {
		if s.root.Status[j] == pup.Open {
			c.Fallback = min(c.Fallback, costs[k])
		}
	}
	var old []lp.Entry
	if len(s.last.Customers) > 0 {
		was := &s.last.Customers[len(p.Customers)]
		old = s.last.Entries[was.First:was.End]
	}
	c.First, c.U = int32(len(p.Entries)), min(c.U, c.Fallback)
	for k, j := range sites {
		if costs[k] >= c.Fallback {
			continue
		}
		for len(old) > 0 && old[0].Place < j {
			old = old[1:]
		}
		e := lp.Entry{Site: index[j], Place: j, Cost: costs[k]}
		if len(old) > 0 && old[0].Place == j {
			e.Y, e.W = old[0].Y, old[0].W
		} else if e.Cost < c.U {
			e.Y, e.W = s.X[j], float32((c.U-e.Cost)/p.Unit)
		}
		p.Entries = append(p.Entries, e)
	}
	c.End = int32(len(p.Entries))
	p.Customers = append(p.Customers, c)
}

// step improves the guess on the core.
func (s *screen) step() {
	p := &s.program
	s.solver.Load(p)
	s.solver.Run(s.pace().steps)
	p.Rebalance(s.solver.Unload())
	clear(s.X)
	for _, site := range p.Sites {
		s.X[site.ID] = site.X
	}
	for _, c := range p.Customers {
		if !math.IsNaN(c.U) {
			s.U[c.ID] = max(c.U, 0)
		}
	}
	for q, row := range p.Rows {
		if !math.IsNaN(row.L) {
			s.tolls[q] = min(row.L, pup.MaxCost)
		}
	}
	s.Theta = p.Theta
}
