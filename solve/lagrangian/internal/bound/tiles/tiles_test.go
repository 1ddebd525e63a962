package tiles

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup"
)

// However the tiles are cut, they must miss no pair that the instance itself has.
func TestTilesAgreeWithTheInstance(t *testing.T) {
	for seed := range uint64(600) {
		r, in := rand.New(rand.NewPCG(seed, 1)), testkit.Map(seed, 60, 25)
		m := New(in, 1+r.IntN(70), 1+r.IntN(3))
		var sites []int32
		for j := range in.NumSites() {
			if r.IntN(3) > 0 || seed%2 == 0 {
				sites = append(sites, int32(j))
			}
		}
		first, second := m.Cheapest(sites)
		u, want := make([]float64, in.NumCustomers()), make([]float64, in.NumSites())
		for i := range u {
			costs := []float64{math.Inf(1), math.Inf(1)}
			c, _ := in.Choice(i, r.IntN(in.NumSites()))
			u[i] = min(c.Cost*r.Float64()*2, in.Head(i, 3, nil)[2].Cost*1.001)
			for _, j := range sites {
				c, _ := in.Choice(i, int(j))
				costs, want[j] = append(costs, c.Cost), want[j]+min(0, c.Cost-u[i])
			}
			if slices.Sort(costs); first[i] != costs[0] || second[i] != costs[1] {
				t.Fatalf("seed %d: customer %d costs %v and %v, want %v", seed, i, first[i], second[i], costs[:2])
			}
		}
		got, _ := m.Prices(t.Context(), sites, u)
		for j := range want {
			rounding, short := 1e-13*math.Abs(want[j]), 0.0
			for i := 0; i < len(u) && m.onGlobe(); i++ {
				short += shortfall * in.Demand(i)
			}
			if got[j] > want[j]+rounding || got[j] < want[j]-rounding-short {
				t.Fatalf("seed %d: site %d has the price %v, want %v", seed, j, got[j], want[j])
			}
		}
	}
}

func TestAnArcFromAChordIsNeverTooLongAndHardlyTooShort(t *testing.T) {
	r, m := rand.New(rand.NewPCG(1, 2)), &Map{metric: pup.Metric{Formula: pup.GreatCircle}}
	for range 200_000 {
		from, step := pup.Point{X: 700*r.Float64() - 350, Y: 180*r.Float64() - 90}, math.Pow(10, 14*r.Float64()-12)
		to := pup.Point{X: from.X + min(step, 10)*r.Float64(), Y: max(-90, min(90, from.Y+step*r.NormFloat64()))}
		a, b := m.locate(from), m.locate(to)
		if got, want := arcBelow(&a, &b), m.metric.Between(from, to); got > want || got < want-shortfall {
			t.Fatalf("from %v to %v: got %v, want a little less than %v", from, to, got, want)
		}
	}
}
