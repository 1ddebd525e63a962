package bound

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve/internal/rankings"
)

func TestBarredPairsAreInNoPlan(t *testing.T) {
	barred, cut := 0, 0
	for seed := range uint64(60) {
		for _, parts := range testkit.Combinations() {
			if parts&testkit.Capacities == 0 {
				continue
			}
			for _, in := range []*pup.Instance{parts.Sized(seed, 20, 9), testkit.WithScenarios(parts.Small(seed), seed)} {
				all := rankings.New(in, 0, 1)
				rest := BarPairs(t.Context(), all)
				for plan := range testkit.Plans(in) {
					if got, want := rest.Price(plan), all.Price(plan); got != want {
						t.Fatalf("%v, seed %d: the plan %v has the excess %v, want %v", parts, seed, plan, got, want)
					}
				}
				for i := range all.NumCustomers() {
					if slices.Contains(rest.List(i).Excess, math.Inf(1)) {
						barred++
					}
					cut += len(all.List(i).Site) - len(rest.List(i).Site)
				}
			}
		}
	}
	if barred < 100 || cut < 100 {
		t.Errorf("only %d lists had a pair barred, and %d pairs were cut off", barred, cut)
	}
}

// filledBy draws a map whose rankings are read on demand. The plan fills its own sites to the brim.
func filledBy(t *testing.T, r *rand.Rand, plan pup.Plan) *pup.Instance {
	t.Helper()
	p := pup.Problem{P: len(plan), Metric: &pup.Metric{}}
	for range 150 {
		p.Customers = append(p.Customers, pup.Customer{Location: &pup.Point{X: r.Float64(), Y: r.Float64()}})
		p.Sites = append(p.Sites, pup.Site{Location: &pup.Point{X: r.Float64(), Y: r.Float64()}})
	}
	in, err := pup.New(p)
	if err != nil {
		t.Fatal(err)
	}
	p.HasCapacities = true
	for j := range p.Sites {
		if !slices.Contains(plan, j) {
			p.Sites[j].Capacity = float64(r.IntN(8))
		}
	}
	for i, rank := range in.Assign(plan) {
		p.Sites[in.Ranking(i)[rank].Site].Capacity++
	}
	if in, err = pup.New(p); err != nil || !in.OnDemand() {
		t.Fatalf("no map on demand: %v", err)
	}
	return in
}

func TestBarredPairsOfAMap(t *testing.T) {
	ended := 0
	for seed := range uint64(40) {
		r := rand.New(rand.NewPCG(seed, 0))
		plan := r.Perm(150)[:10+r.IntN(30)]
		all := rankings.New(filledBy(t, r, plan), 0, 1)
		rest := BarPairs(t.Context(), all)
		if got, want := rest.Price(plan), all.Price(plan); got != want || math.IsInf(want, 1) {
			t.Fatalf("seed %d: the plan has the excess %v, want %v", seed, got, want)
		}
		for i := range rest.NumCustomers() {
			if l := rest.List(i); !l.Partial && len(l.Site) < 150 {
				ended++
			}
		}
		stopped, stop := context.WithCancel(t.Context())
		if stop(); BarPairs(stopped, all) != all {
			t.Fatal("it went on after it was stopped")
		}
	}
	if ended < 1000 {
		t.Errorf("only %d lists were ended", ended)
	}
}
