package lp

import (
	"math"

	"github.com/pupgen/pupgen/solve/lagrangian/internal/simd"
)

// A Solver improves a program's guess by the primal-dual hybrid gradient method
// of Chambolle and Pock. It reuses its memory from one program to the next.
type Solver struct {
	// Cautious shortens the steps. Full ones gain more in a short run, but a long
	// one can end up circling the solution.
	Cautious bool
	// Threads is how many cores Run may use on a large program.
	Threads int

	kernel kernel
	layout
	joints  []joint
	stars   []star
	program *Program
	unit    float64 // the cost that the layout calls 1

	primal, dual float32 // factors on the steps
	crew         crew

	customerSeats, cutSeats, limitSeats seating
	siteWeight                          []float32
	scale                               []float32 // for each customer
}

// NewSolver returns a solver that runs on the given kernel.
func NewSolver(k simd.Kernel) *Solver { return &Solver{kernel: kernels[k]} }

// Run takes the given number of steps on the loaded program, and writes the
// multipliers that a bound needs, U, V, L and those of the joints, back to it.
func (s *Solver) Run(steps int) {
	s.crew.start(s, steps)
	for range steps {
		s.kernel.sites(&s.layout)
		s.crew.stepCustomers(s)
		if len(s.joints) > 0 {
			s.stepJoints()
		}
		if len(s.limits) > 0 {
			s.kernel.limits(&s.layout)
		}
		if len(s.cuts) > 0 {
			s.kernel.cuts(&s.layout)
		}
	}
	if len(s.joints) > 0 {
		s.unloadJoints()
	}
	p := s.program
	for i := range p.Customers {
		c, seat := &p.Customers[i], s.customerSeats.seats[i]
		c.U = s.unit * float64(s.customers[seat.block].u[seat.lane%lanes])
		entries := p.Entries[c.First:c.End]
		rows := s.rows[seat.row:][:len(entries)]
		for k := range entries {
			entries[k].V = s.unit * float64(rows[k].v[seat.lane%lanes])
		}
	}
	for q := range p.Cuts {
		seat := s.cutSeats.seats[q]
		p.Cuts[q].L = s.unit * float64(s.cuts[seat.block].l[seat.lane])
	}
	for q := range p.Rows {
		seat := s.limitSeats.seats[q]
		p.Rows[q].L = s.unit * float64(s.limits[seat.block].l[seat.lane])
	}
}

// Unload writes the rest of the guess back to the program. It returns how far the
// multipliers have moved since Load beside x and y, each counted in its steps.
// The method is fastest where that is about 1.
func (s *Solver) Unload() (imbalance float64) {
	p := s.program
	toW := float32(s.unit / p.Unit)
	primal, dual := float32(1e-12), float32(1e-12)
	p.Theta = s.unit * float64(s.theta)
	for j := range p.Sites {
		p.Sites[j].X = s.sites[j/lanes].x[j%lanes]
	}
	for i := range p.Customers {
		c, seat := &p.Customers[i], s.customerSeats.seats[i]
		entries := p.Entries[c.First:c.End]
		rows := s.rows[seat.row:][:len(entries)]
		for k := range entries {
			e, r, l := &entries[k], &rows[k], seat.lane%lanes
			y, w := r.y[l], r.w[l]
			if s.Cautious {
				dy, dw := y-e.Y, w-e.W/toW
				primal, dual = primal+dy*dy/r.stepY[l], dual+dw*dw/r.stepW[l]
			}
			e.Y, e.W = y, w*toW
		}
	}
	return float64(relaxation * dual / primal)
}

// Rebalance moves the weight part of the way towards what a run's imbalance asks for.
func (p *Program) Rebalance(imbalance float64) {
	const pace, least = 0.25, 0.02
	if imbalance > 0 {
		p.Weight = float32(min(max(float64(p.Weight)*math.Pow(min(max(imbalance, 0.1), 10), pace), least), 1))
	}
}
