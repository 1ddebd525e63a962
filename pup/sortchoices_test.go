package pup

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestChoicesSortAsByComparison(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	odd := []float64{0, math.Copysign(0, -1), 5e-324, -5e-324, 1, math.Nextafter(1, 2), math.MaxFloat64, -math.MaxFloat64, -1e17}
	draws := []func() float64{
		r.NormFloat64,
		func() float64 { return float64(r.IntN(5)) },
		func() float64 { return math.Exp(600 * r.Float64()) },
		func() float64 { return odd[r.IntN(len(odd))] },
	}
	for _, ties := range []Ties{Optimistic, Pessimistic} {
		customers, want := make([]Customer, 1000), make([][]Choice, 1000)
		for i := range customers {
			for j := range r.IntN(300) {
				customers[i].Choices = append(customers[i].Choices, Choice{Site: j, Cost: float64(r.IntN(3)), Preference: draws[i%len(draws)]()})
			}
			want[i] = slices.SortedFunc(slices.Values(customers[i].Choices), ties.Compare)
		}
		sortChoices(customers, ties)
		for i, c := range customers {
			if !slices.Equal(c.Choices, want[i]) {
				t.Fatalf("got %v\nwant %v", c.Choices, want[i])
			}
		}
	}
}
