// Package batch looks for multipliers for sixteen nodes of one small program at
// once, a node in each lane, by subgradient steps. The nodes differ only in
// which sites they have decided, so nothing is rebuilt between them. That suits
// the wide, shallow trees of instances with weak bounds.
//
// Like package lp it guarantees nothing. It ignores the program's cuts and rows,
// and needs a fixed number of sites to open.
package batch

import (
	"github.com/pupgen/pupgen/solve/lagrangian/internal/lp"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/reuse"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/simd"
)

// StepCost is about what a step costs, in steps of package lp on the same program.
const StepCost = 3

// far is beyond every price, in units of the customers' mean scale.
const far = 1e9

// A Solver holds a program and a node in each lane.
//
// It states V's row as "x plus the y of later entries is at most 1", and gives
// the fallback an entry at one more site, which is always open. Opening a site
// then only takes a large V on its entries.
type Solver struct {
	kernel kernel
	layout
	program *lp.Program
	unit    float64 // the cost that the layout calls 1

	uses [][]use // of each site
}

// A use is an entry, with its customer and the end of that customer's entries.
type use struct{ entry, customer, end int32 }

// NewSolver returns a solver that runs on the given kernel.
func NewSolver(k simd.Kernel) *Solver { return &Solver{kernel: kernels[k]} }

// Load lays the program out, with its guess in every lane. Fallbacks from the
// given cost on are taken for impossible. The program must have no rows.
func (s *Solver) Load(p *lp.Program, impossible float64) {
	for _, row := range p.Rows {
		row.Kind.Unknown("the batch solver")
	}
	s.program, s.unit = p, 0
	for i := range p.Customers {
		s.unit += p.Customers[i].Scale / float64(len(p.Customers))
	}
	s.cheapest = reuse.Any(s.cheapest, p.MaxOpen+1)
	s.sites, s.uses = s.sites[:0], reuse.Any(s.uses, len(p.Sites))
	for j, from := range p.Sites {
		cost := s.inUnits(from.Cost)
		s.sites = append(s.sites, site{cost: cost, price: all(cost), x: all(from.X), pick: all(from.X)})
		s.uses[j] = s.uses[j][:0]
	}
	s.sites = append(s.sites, site{bias: all(-far), x: all(1), pick: all(1)})
	s.prices = reuse.Any(s.prices, len(s.sites))
	s.customers, s.entries, s.states = s.customers[:0], s.entries[:0], s.states[:0]
	for i := range p.Customers {
		s.loadCustomer(&p.Customers[i], impossible)
	}
	s.step, s.best = vector{}, all(-far)
	s.minNorm = minNormEach * float32(len(p.Customers))
}

func (s *Solver) loadCustomer(c *lp.Customer, impossible float64) {
	first, u, unserved := len(s.entries), c.U, float32(1)
	for _, e := range s.program.Entries[c.First:c.End] {
		s.entries = append(s.entries, entry{e.Site, s.inUnits(e.Cost)})
		s.states = append(s.states, state{v: all(s.inUnits(e.V)), y: all(e.Y)})
		u, unserved = u+e.V, unserved-e.Y
	}
	own := len(s.entries)
	if c.Fallback < impossible {
		s.entries = append(s.entries, entry{int32(len(s.program.Sites)), s.inUnits(c.Fallback)})
		s.states = append(s.states, state{y: all(max(unserved, 0))})
	}
	for k := first; k < own; k++ {
		j := s.entries[k].site
		s.uses[j] = append(s.uses[j], use{int32(k), int32(len(s.customers)), int32(len(s.entries))})
	}
	s.customers = append(s.customers, customer{u: all(s.inUnits(u)), entries: int64(len(s.entries) - first), scale: s.inUnits(c.Scale)})
}

func (s *Solver) inUnits(cost float64) float32 { return float32(cost / s.unit) }

// An Aim steers the steps. Its fields are values of the program's objective.
type Aim struct {
	From   float64 // every lane's true bound is at least this
	Enough float64 // a lane stands still once its estimate passes this
	Target float64 // what the steps aim for
}

// Run takes steps in every lane.
func (s *Solver) Run(steps int, aim Aim) {
	s.from, s.enough, s.target = s.inUnits(aim.From), s.inUnits(aim.Enough), s.inUnits(aim.Target)
	for range steps {
		s.kernel.customers(&s.layout)
		s.kernel.sites(&s.layout)
	}
}

// Best returns the lane's best estimate of its bound since it last changed.
func (s *Solver) Best(lane int) float64 { return s.unit * float64(s.best[lane]) }

// Choose returns an undecided site to branch on: one that is fractional but
// rather open than closed, and whose entries carry large multipliers. It returns
// false if the lane's x is nearly whole.
func (s *Solver) Choose(lane int) (site int, ok bool) {
	lane &= lanes - 1
	const nearlyWhole = 0.15
	// A fractional site's price is the threshold, which tells the sum of its W.
	base := max(0, -s.cheapest[len(s.cheapest)-1][lane]) + 1e-3
	var best float32
	for j := range s.uses {
		x := s.sites[j].x[lane]
		if x < nearlyWhole || s.sites[j].bias[lane] != 0 {
			continue
		}
		load := base
		for _, use := range s.uses[j] {
			load += 2 * s.states[use.entry].v[lane]
		}
		if score := x * x * (1.1 - x) * load; score > best {
			site, best = j, score
		}
		ok = ok || x < 1-nearlyWhole
	}
	return site, ok
}

// Decide opens or closes a site in a lane.
func (s *Solver) Decide(lane, j int, open bool) {
	site := &s.sites[j]
	site.bias[lane], site.x[lane], site.pick[lane] = far, -1, 0
	if open {
		site.bias[lane], site.x[lane], site.pick[lane] = -far, 1, 1
	}
	for _, use := range s.uses[j] {
		if !open {
			s.states[use.entry].v[lane], s.states[use.entry].y[lane] = 0, 0
			continue
		}
		c := &s.customers[use.customer]
		s.states[use.entry].v[lane] += max(c.u[lane], 0) + c.scale
		for k := use.entry + 1; k < use.end; k++ {
			s.states[k].v[lane], s.states[k].y[lane] = 0, 0
		}
	}
	s.restart(lane)
}

// restart makes the lane's next step only measure where it stands.
func (s *Solver) restart(lane int) { s.step[lane], s.best[lane] = 0, -far }

// Unload writes a lane's X, U and V to the program.
func (s *Solver) Unload(lane int) {
	p, first := s.program, 0
	lane &= lanes - 1
	for j := range p.Sites {
		p.Sites[j].X = s.sites[j].x[lane]
	}
	for i := range p.Customers {
		c := &p.Customers[i]
		entries := p.Entries[c.First:c.End]
		states, u := s.states[first:][:len(entries)], s.unit*float64(s.customers[i].u[lane])
		for k := range entries {
			entries[k].V = s.unit * float64(states[k].v[lane])
			u -= entries[k].V
		}
		c.U = u
		first += int(s.customers[i].entries)
	}
}

// Save returns a lane's node for Restore, in to's memory if it fits.
func (s *Solver) Save(lane int, to []float32) []float32 {
	lane &= lanes - 1
	saved := reuse.Any(to, 3*len(s.sites)+len(s.customers)+2*len(s.states))
	to = saved
	for j := range s.sites {
		to[3*j], to[3*j+1], to[3*j+2] = s.sites[j].bias[lane], s.sites[j].pick[lane], s.sites[j].x[lane]
	}
	to = to[3*len(s.sites):]
	for i := range s.customers {
		to[i] = s.customers[i].u[lane]
	}
	to = to[len(s.customers):]
	for k := range s.states {
		to[2*k], to[2*k+1] = s.states[k].v[lane], s.states[k].y[lane]
	}
	return saved
}

// Restore puts a saved node into a lane.
func (s *Solver) Restore(lane int, from []float32) {
	lane &= lanes - 1
	for j := range s.sites {
		s.sites[j].bias[lane], s.sites[j].pick[lane], s.sites[j].x[lane] = from[3*j], from[3*j+1], from[3*j+2]
	}
	from = from[3*len(s.sites):]
	for i := range s.customers {
		s.customers[i].u[lane] = from[i]
	}
	from = from[len(s.customers):]
	for k := range s.states {
		s.states[k].v[lane], s.states[k].y[lane] = from[2*k], from[2*k+1]
	}
	s.restart(lane)
}
