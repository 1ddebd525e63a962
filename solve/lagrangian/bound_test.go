package lagrangian

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/lp"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/simd"
)

// The kernels are not trusted: down any path, with any cuts and any multipliers,
// no bound may pass the excess of any plan that it covers.
func TestAnyMultipliersGiveValidBounds(t *testing.T) {
	bounds := 0
	for _, kind := range testkit.Kinds {
		for seed := range uint64(30) {
			in, r := kind.Small(seed), rand.New(rand.NewPCG(seed, 2))
			s := newSearch(in, solve.Options{Threads: 1}, simd.Portable)
			s.audit = func(status []pup.Status, bound float64) {
				bounds++
				for plan := range testkit.Plans(in) {
					if agrees(plan, status) && in.Check(plan) == nil && big.NewFloat(bound).Cmp(exactExcess(in, plan)) > 0 {
						t.Fatalf("%s, seed %d: the bound %v cuts off the plan %v", kind.Name, seed, bound, plan)
					}
				}
			}
			w := s.workers[0]
			for sub := w.derive(s.whole(s.Status, s.best.limit.load())); sub != nil; sub = w.derive(sub) {
				addRandomCuts(r, w, sub)
				if len(sub.Customers) > 0 && r.IntN(2) == 0 {
					w.solver.Load(&sub.Program)
					w.solver.Run(300) // a tight bound is the one that an error would lift too high
					w.solver.Unload()
				} else {
					scramble(r, sub)
				}
				w.judge(sub)
				sub.status[sub.Sites[r.IntN(len(sub.Sites))].ID] = pup.Open + pup.Status(r.IntN(2))
			}
		}
	}
	if bounds < 500 {
		t.Errorf("only %d bounds were checked", bounds)
	}
}

func addRandomCuts(r *rand.Rand, w *worker, sub *subproblem) {
	w.separator.inHead = make([]bool, len(sub.Sites))
	for i, c := range sub.Customers {
		w.separator.add(sub, lp.Cut{Customer: int32(i), Last: c.First + r.Int32N(c.End-c.First), Donor: r.Int32N(int32(len(sub.Customers)))})
	}
}

func scramble(r *rand.Rand, sub *subproblem) {
	size := math.Pow(10, 30*r.Float64()-10)
	for i := range sub.Customers {
		sub.Customers[i].U = size * r.NormFloat64()
	}
	for k := range sub.Entries {
		sub.Entries[k].V = size * r.NormFloat64()
	}
	for q := range sub.Cuts {
		sub.Cuts[q].L = size * r.NormFloat64()
	}
}

func TestBrokenMultipliersGiveNoBound(t *testing.T) {
	s := newSearch(testkit.KindNamed("dense").Sized(1, 35, 14), solve.Options{Threads: 1}, simd.Portable)
	w := s.workers[0]
	for _, broken := range []float64{math.NaN(), math.Inf(1), math.Inf(-1), math.MaxFloat64} {
		sub := w.derive(s.whole(s.Status, s.best.limit.load()))
		sub.Entries[0].V = broken
		if bound := w.price(sub); !math.IsInf(bound, -1) {
			t.Errorf("V = %v gives the bound %v", broken, bound)
		}
		if sub.ForgetGuess(); math.IsInf(w.price(sub), 0) {
			t.Errorf("V = %v is not forgotten", broken)
		}
	}
}

func TestSelectSmallest(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 0))
	for range 2000 {
		a := make([]float64, 1+r.IntN(30))
		for k := range a {
			a[k] = float64(r.IntN(len(a)) - 3)
		}
		sorted, k := slices.Sorted(slices.Values(a)), r.IntN(len(a))
		selectSmallest(a, k)
		if slices.Sort(a[:k]); !slices.Equal(a[:k+1], sorted[:k+1]) {
			t.Fatalf("selecting %d gives %v, want a start of %v", k, a, sorted[:k+1])
		}
	}
}

func TestCommonUnit(t *testing.T) {
	for _, c := range []struct {
		costs []float64
		want  float64
	}{
		{[]float64{300, -500, 0}, 100},
		{[]float64{0.75, 2}, 0.25},
		{[]float64{1e30, 4, 6}, 2},
		{[]float64{0.1, 0.3}, 0},
		{[]float64{0, 0}, 0},
	} {
		p := pup.Problem{P: 1, Sites: make([]pup.Site, 1)}
		for _, cost := range c.costs {
			p.Customers = append(p.Customers, pup.Customer{Choices: []pup.Choice{{Cost: cost}}})
		}
		in, err := pup.New(p)
		if err != nil {
			t.Fatal(err)
		}
		if got := commonUnit(in); got != c.want {
			t.Errorf("the unit of %v is %v, want %v", c.costs, got, c.want)
		}
	}
}
