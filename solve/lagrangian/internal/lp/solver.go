package lp

import "github.com/pupgen/pupgen/solve/lagrangian/internal/simd"

// A Solver improves a program's guess by the primal-dual hybrid gradient method
// of Chambolle and Pock. It reuses its memory from one program to the next.
type Solver struct {
	kernel kernel
	layout
	program *Program
	unit    float64 // the cost that the layout calls 1

	customerSeats, cutSeats seating
	scale                   []float32 // for each customer
}

// NewSolver returns a solver that runs on the given kernel.
func NewSolver(k simd.Kernel) *Solver { return &Solver{kernel: kernels[k]} }

// Run takes the given number of steps on the loaded program, and writes the
// multipliers that a bound needs, U, V and L, back to it.
func (s *Solver) Run(steps int) {
	for range steps {
		s.kernel.sites(&s.layout)
		s.kernel.customers(&s.layout)
		if len(s.cuts) > 0 {
			s.kernel.cuts(&s.layout)
		}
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
}

// Unload writes the rest of the guess back to the program.
func (s *Solver) Unload() {
	p := s.program
	p.Theta = s.unit * float64(s.theta)
	for j := range p.Sites {
		p.Sites[j].X = s.sites[j/lanes].x[j%lanes]
	}
	for i := range p.Customers {
		c, seat := &p.Customers[i], s.customerSeats.seats[i]
		entries := p.Entries[c.First:c.End]
		rows := s.rows[seat.row:][:len(entries)]
		for k := range entries {
			entries[k].Y = rows[k].y[seat.lane%lanes]
			entries[k].W = s.unit * float64(rows[k].w[seat.lane%lanes])
		}
	}
}
