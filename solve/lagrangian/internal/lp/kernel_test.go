package lp_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/pupgen/pupgen/solve/lagrangian/internal/lp"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/lp/lptest"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/simd"
)

func solved(kernel simd.Kernel, p *lp.Program, steps int) *lp.Program {
	s := lp.NewSolver(kernel)
	s.Load(p)
	s.Run(steps)
	s.Unload()
	return p
}

func TestVectorKernelsMatchThePortableOne(t *testing.T) {
	kernels := simd.Kernels()
	if len(kernels) == 1 {
		t.Skip("UNTESTED: this processor runs no vector kernel")
	}
	portable := kernels[len(kernels)-1]
	for _, kernel := range kernels[:len(kernels)-1] {
		for seed := range uint64(40) {
			draw := func() *lp.Program {
				p := lptest.Random(seed, 1+3*int(seed), 12+int(seed), 12, 2)
				p.MaxOpen += int(seed % 3)
				if seed%2 == 0 {
					lptest.WithLinks(p)
				}
				return lptest.WithRows(p, seed)
			}
			got, want := solved(kernel, draw(), 30), solved(portable, draw(), 30)
			near := func(what string, k int, got, want float64) {
				t.Helper()
				if !(math.Abs(got-want) < 1e-3) {
					t.Fatalf("%s, seed %d: %s %d is %v, want %v", kernel, seed, what, k, got, want)
				}
			}
			near("theta", 0, got.Theta, want.Theta)
			for j := range want.Sites {
				near("x", j, float64(got.Sites[j].X), float64(want.Sites[j].X))
			}
			for i := range want.Customers {
				near("u", i, got.Customers[i].U, want.Customers[i].U)
			}
			for k := range want.Entries {
				near("y", k, float64(got.Entries[k].Y), float64(want.Entries[k].Y))
				near("w", k, float64(got.Entries[k].W), float64(want.Entries[k].W))
				near("v", k, got.Entries[k].V, want.Entries[k].V)
			}
			for q := range want.Cuts {
				near("l", q, got.Cuts[q].L, want.Cuts[q].L)
			}
			for q := range want.Rows {
				near("row", q, got.Rows[q].L, want.Rows[q].L)
			}
			for q := range want.Links {
				near("link", q, got.Links[q].L, want.Links[q].L)
			}
		}
	}
}

func TestStepsReachAFeasiblePoint(t *testing.T) {
	const tolerance = 1e-2
	for _, kernel := range simd.Kernels() {
		p := solved(kernel, lptest.Random(1, 50, 30, 10, 3), 5000)
		var open float32
		for _, site := range p.Sites {
			open += site.X
		}
		if math.Abs(float64(open)-float64(p.MaxOpen)) > tolerance {
			t.Errorf("%s: x sums to %v, want %d", kernel, open, p.MaxOpen)
		}
		for i, c := range p.Customers {
			var z float32
			for _, e := range p.Entries[c.First:c.End] {
				z += e.Y
				if x := p.Sites[e.Site].X; e.Y > x+tolerance || x > z+tolerance || z > 1+tolerance {
					t.Errorf("%s: customer %d has y = %v, x = %v, z = %v", kernel, i, e.Y, x, z)
				}
			}
		}
	}
}

// Together, the two links of an entry say that its y is x less the joint with its rival.
func TestStepsObeyJointsAndLinks(t *testing.T) {
	const tolerance = 1e-2
	p := solved(simd.Kernels()[0], lptest.WithLinks(lptest.Random(1, 50, 30, 10, 50)), 20_000)
	for a, site := range p.Sites {
		var sum float32
		for b := range p.Sites {
			if a != b {
				both := p.Joints[lp.JointOf(int32(a), int32(b))].X
				if sum += both; both > site.X+tolerance {
					t.Errorf("site %d has x = %v, and a joint of %v", a, site.X, both)
				}
			}
		}
		if want := float32(p.MaxOpen-1) * site.X; math.Abs(float64(sum-want)) > tolerance {
			t.Errorf("the joints of site %d sum to %v, want %v", a, sum, want)
		}
	}
	for i, c := range p.Customers {
		rival, e := p.Entries[c.First], p.Entries[c.First+1]
		if want := p.Sites[e.Site].X - p.Joints[lp.JointOf(e.Site, rival.Site)].X; math.Abs(float64(e.Y-want)) > tolerance {
			t.Errorf("customer %d has y = %v, want %v", i, e.Y, want)
		}
	}
}

func TestThreadsGiveTheSameSteps(t *testing.T) {
	draw := func() *lp.Program { return lptest.Random(1, 4000, 200, 30, 5) }
	got, want := draw(), solved(simd.Kernels()[0], draw(), 20)
	s := lp.NewSolver(simd.Kernels()[0])
	s.Threads = 3
	s.Load(got)
	s.Run(20)
	for i, c := range want.Customers {
		if !(math.Abs(got.Customers[i].U-c.U) < 1e-3) {
			t.Fatalf("u %d is %v, want %v", i, got.Customers[i].U, c.U)
		}
	}
}

// BenchmarkKernels times one step, on a program that fits the first cache and
// on one that does not.
func BenchmarkKernels(b *testing.B) {
	for _, size := range []struct{ customers, sites, longest, cutEvery int }{{96, 70, 9, 96}, {1000, 100, 30, 1}} {
		for _, kernel := range simd.Kernels() {
			b.Run(fmt.Sprintf("%dx%d/%s", size.customers, size.sites, kernel), func(b *testing.B) {
				const steps = 100
				p, s := lptest.Random(1, size.customers, size.sites, size.longest, size.cutEvery), lp.NewSolver(kernel)
				s.Load(p)
				for b.Loop() {
					s.Run(steps)
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*steps*len(p.Entries)), "ns/entry")
			})
		}
	}
}
