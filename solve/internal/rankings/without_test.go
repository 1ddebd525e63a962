package rankings

import (
	"math/rand/v2"
	"testing"

	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup"
)

func TestPlansCostTheSameWithoutTails(t *testing.T) {
	shortened := 0
	for seed := range uint64(40) {
		for _, parts := range testkit.Combinations() {
			r, p := rand.New(rand.NewPCG(seed, 0)), parts.Sized(seed, 8, 7).Problem()
			for _, c := range p.Customers {
				for k := range c.Choices {
					if c.Choices[k].Cost = 0; k >= r.IntN(3) {
						c.Choices[k].Cost = p.UnservedCost + float64(seed%2)
					}
				}
			}
			in, err := pup.New(p)
			if err != nil {
				t.Fatal(err)
			}
			all := New(in, 0, 1)
			heads := all.WithoutTails()
			for plan := range testkit.Plans(in) {
				if got, want := heads.Price(plan), all.Price(plan); got != want {
					t.Fatalf("%v, seed %d: the plan %v has the excess %v, want %v", parts, seed, plan, got, want)
				}
			}
			if heads != all {
				shortened++
			}
		}
	}
	if shortened < 50 {
		t.Errorf("only %d tables had tails", shortened)
	}
}
