package lagrangian

import (
	"context"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/bound"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/lp"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/simd"
)

// The kernels are not trusted: down any path, with any cuts and any multipliers,
// no bound may pass the excess of any plan that it covers.
func TestAnyMultipliersGiveValidBounds(t *testing.T) {
	var instances []*pup.Instance
	for seed := range uint64(30) {
		for _, kind := range testkit.Kinds {
			instances = append(instances, kind.Small(seed))
		}
		for _, parts := range testkit.Combinations() {
			instances = append(instances, parts.Small(seed))
		}
		for k := range uint64(20) {
			instances = append(instances, testkit.Ruled(20*seed+k, 9, 7))
		}
	}
	bounds, crowds, links := 0, 0, 0
	for k, in := range instances {
		r, s := rand.New(rand.NewPCG(uint64(k), 2)), newSearch(in, solve.Options{Threads: 1}, simd.Portable)
		s.listen(func(d *bound.Decisions, bound float64) {
			bounds++
			for plan := range testkit.Plans(in) {
				if agrees(plan, d) && in.Check(plan) == nil && big.NewFloat(bound).Cmp(exactExcess(in, plan)) > 0 {
					t.Fatalf("instance %d: the bound %v cuts off the plan %v", k, bound, plan)
				}
			}
		})
		w := s.workers[0]
		for sub := rootOf(w); sub != nil; sub = w.bounder.derive(sub, &sub.Decisions) {
			addRandomCuts(r, w, sub)
			crowds += addRandomCrowds(r, w, sub)
			if links += addRandomLinks(r, w, sub); sub.Resting > 0 && len(sub.Links) > 0 {
				t.Fatalf("instance %d has links, though its lists lack the sites at rest", k)
			}
			if len(sub.Customers) > 0 && r.IntN(2) == 0 {
				w.bounder.solver.Load(&sub.Program)
				w.bounder.solver.Run(300) // a tight bound is the one that an error would lift too high
				w.bounder.solver.Unload()
			} else {
				scramble(r, sub)
			}
			w.bounder.judge.Fix(sub)
			for j := range sub.Sites {
				sub.Sites[j].Rest = k%2 == 0 && r.IntN(3) == 0
			}
			if site := sub.Sites[r.IntN(len(sub.Sites))].ID; sub.Status[site] == pup.Free && r.IntN(3) > 0 {
				sub.Status[site] = pup.Open + pup.Status(r.IntN(2))
			}
		}
	}
	if bounds < 2000 || crowds < 200 || links < 10_000 {
		t.Errorf("only %d bounds were checked, with %d crowd cuts and %d links", bounds, crowds, links)
	}
}

func rootOf(w *worker) *bound.Subproblem {
	whole := w.whole(context.Background())
	w.guess(whole)
	return w.bounder.derive(whole, &whole.Decisions)
}

func addRandomCuts(r *rand.Rand, w *worker, sub *bound.Subproblem) {
	for i, c := range sub.Customers {
		if c.End > c.First {
			w.bounder.reducer.AddPair(sub, lp.Cut{Customer: int32(i), Last: c.First + r.Int32N(c.End-c.First),
				Donor: r.Int32N(int32(len(sub.Customers)))})
		}
	}
	for range 4 {
		clique := lp.Row{Scale: sub.Unit}
		for j := range w.Status {
			if r.IntN(3) == 0 {
				clique.Crowd = append(clique.Crowd, int32(j))
			}
		}
		w.bounder.reducer.AddClique(w.Table, sub, clique)
	}
	for range len(sub.Customers) {
		var members []lp.Term
		for range 3 {
			i := r.Int32N(int32(len(sub.Customers)))
			for k := sub.Customers[i].First; k < sub.Customers[i].End; k++ {
				if r.IntN(3) > 0 {
					members = append(members, lp.Term{Customer: i, At: k})
				}
			}
		}
		w.bounder.reducer.AddParity(sub, members, lp.Row{Scale: sub.Unit})
	}
}

func addRandomCrowds(r *rand.Rand, w *worker, sub *bound.Subproblem) (added int) {
	for range 2 * len(w.Capacities) {
		row := lp.Row{Site: r.Int32N(int32(len(w.Status))), Scale: sub.Unit}
		for i := range w.NumCustomers() {
			if slices.Contains(w.List(i).Site, row.Site) && r.IntN(4) > 0 {
				row.Crowd = append(row.Crowd, int32(i))
			}
		}
		if w.bounder.reducer.AddCrowd(w.Table, sub, row) {
			added++
		}
	}
	return added
}

// addRandomLinks also asks for many that would not be valid.
func addRandomLinks(r *rand.Rand, w *worker, sub *bound.Subproblem) (added int) {
	if !joined(sub) && r.IntN(2) == 0 {
		sub.AddJoints()
	}
	before := len(sub.Links)
	near := func(i int32) int32 { // one of the customer's entries, or a neighbour's
		c := sub.Customers[i]
		return c.First - 1 + r.Int32N(c.End-c.First+2)
	}
	for range 20 * len(sub.Customers) {
		i, donor := r.Int32N(int32(len(sub.Customers))), r.Int32N(int32(len(sub.Customers)))
		switch r.IntN(10) {
		case 0:
			w.bounder.reducer.AddLink(sub, i, near(i), lp.NoCustomer, 0)
		case 1, 2:
			w.bounder.reducer.AddYield(sub, i, near(i), near(i))
		default:
			w.bounder.reducer.AddLink(sub, i, near(i), donor, near(donor))
		}
	}
	return len(sub.Links) - before
}

func scramble(r *rand.Rand, sub *bound.Subproblem) {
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
	for q := range sub.Rows {
		sub.Rows[q].L = size * r.NormFloat64()
	}
	for q := range sub.Links {
		sub.Links[q].L = size * r.NormFloat64()
	}
	inUnits := func() float32 { return float32(size / sub.Unit * r.NormFloat64()) }
	for at := range sub.Joints {
		sub.Joints[at] = lp.Joint{X: r.Float32(), Later: inUnits(), Earlier: inUnits()}
	}
	for j := range sub.Sites {
		sub.Sites[j].T = inUnits()
	}
}

func TestBrokenMultipliersGiveNoBound(t *testing.T) {
	w := newSearch(testkit.KindNamed("dense").Sized(1, 35, 14), solve.Options{Threads: 1}, simd.Portable).workers[0]
	for _, broken := range []float64{math.NaN(), math.Inf(1), math.Inf(-1), math.MaxFloat64} {
		for name, spoil := range map[string]func(*bound.Subproblem){
			"V":     func(sub *bound.Subproblem) { sub.Entries[0].V = broken },
			"L":     func(sub *bound.Subproblem) { sub.Links[0].L = broken },
			"T":     func(sub *bound.Subproblem) { sub.Sites[0].T = float32(broken) },
			"Later": func(sub *bound.Subproblem) { sub.Joints[0].Later = float32(broken) },
		} {
			sub := rootOf(w)
			sub.AddJoints()
			w.bounder.reducer.AddYield(sub, 0, 1, 0)
			spoil(sub)
			if bound := w.bounder.judge.Price(sub); !math.IsInf(bound, -1) {
				t.Errorf("%s = %v gives the bound %v", name, broken, bound)
			}
			if sub.ForgetGuess(); math.IsInf(w.bounder.judge.Price(sub), 0) {
				t.Errorf("%s = %v is not forgotten", name, broken)
			}
		}
	}
}
