package batch

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pupgen/pupgen/solve/lagrangian/internal/lp/lptest"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/simd"
)

var aim = Aim{Enough: 500, Target: 510}

// loaded returns a solver with a different node in each lane.
func loaded(kernel simd.Kernel, seed uint64, customers, sites int) *Solver {
	s := NewSolver(kernel)
	s.Load(lptest.Random(seed, customers, sites, 10, customers), 9)
	for lane := range lanes {
		s.Decide(lane, lane, lane%2 == 0)
	}
	return s
}

// A step can turn on the last bit of a price, so each is compared from the same start.
func TestVectorKernelsMatchThePortableOne(t *testing.T) {
	kernels := simd.Kernels()
	if len(kernels) == 1 {
		t.Skip("UNTESTED: this processor runs no vector kernel")
	}
	for _, kernel := range kernels[:len(kernels)-1] {
		for seed := range uint64(30) {
			got, want := loaded(kernel, seed, 40, 30), loaded(kernel, seed, 40, 30)
			got.Run(int(seed), aim)
			want.Run(int(seed), aim)
			want.kernel = NewSolver(simd.Portable).kernel
			got.Run(1, aim)
			want.Run(1, aim)
			for lane := range lanes {
				a := append(got.Save(lane, nil), got.step[lane], got.best[lane])
				b := append(want.Save(lane, nil), want.step[lane], want.best[lane])
				for k := range b {
					if !(math.Abs(float64(a[k]-b[k])) <= 1e-3*(1+math.Abs(float64(b[k])))) {
						t.Fatalf("%s, seed %d, lane %d: value %d of %d is %v, want %v", kernel, seed, lane, k, len(b), a[k], b[k])
					}
				}
			}
		}
	}
}

func TestThresholdIsExactWhateverTheGuess(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 0))
	for range 2000 {
		n := 1 + r.IntN(30)
		m := layout{sites: make([]site, n), prices: make([]float32, n), cheapest: make([]vector, 1+r.IntN(n+1))}
		sorted := []float32{2 * far}
		for j := range m.sites {
			m.sites[j].price[5] = float32(r.IntN(20) - 10)
			sorted = append(sorted, m.sites[j].price[5])
		}
		slices.Sort(sorted)
		for _, guess := range []float32{float32(r.IntN(24) - 12), -far, far, float32(math.NaN())} {
			if got := m.threshold(5, guess); got != sorted[len(m.cheapest)-1] {
				t.Fatalf("from %v, number %d of %v is %v", guess, len(m.cheapest), sorted, got)
			}
		}
	}
}

func TestRestoredNodeGoesOnAsItsOriginal(t *testing.T) {
	for _, kernel := range simd.Kernels() {
		s := loaded(kernel, 1, 40, 30)
		s.Run(7, aim)
		saved := s.Save(3, nil)
		s.Restore(3, saved)
		s.Restore(12, saved)
		if s.Run(7, aim); s.Best(3) != s.Best(12) || s.Best(3) == s.Best(4) {
			t.Errorf("%s: lanes 3, 12 and 4 estimate %v, %v and %v", kernel, s.Best(3), s.Best(12), s.Best(4))
		}
	}
}

// BenchmarkKernels times one step of one node.
func BenchmarkKernels(b *testing.B) {
	for _, kernel := range simd.Kernels() {
		b.Run(string(kernel), func(b *testing.B) {
			const steps = 20
			s := loaded(kernel, 1, 100, 90)
			for b.Loop() {
				s.Run(steps, aim)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*steps*lanes*len(s.entries)), "ns/entry")
		})
	}
}
