package localsearch

import (
	"context"
	"slices"
	"testing"

	"github.com/pupgen/pupgen/internal/testkit"
)

func TestFindsFeasiblePlansAndMostOptima(t *testing.T) {
	feasible, optimal := 0, 0
	for _, kind := range testkit.Kinds {
		for seed := range uint64(6) {
			in := kind.Small(seed)
			best, optimum := testkit.BruteForce(in)
			plan := Find(context.Background(), in)
			if (plan == nil) != (best == nil) || plan != nil && in.Check(plan) != nil {
				t.Fatalf("%s, seed %d: got %v, where brute force gives %v", kind.Name, seed, plan, best)
			}
			if seed == 0 && !slices.Equal(plan, Find(context.Background(), in)) {
				t.Errorf("%s: a second run gives another plan", kind.Name)
			}
			if plan == nil {
				continue
			}
			if feasible++; in.Cost(plan) == optimum {
				optimal++
			}
		}
	}
	if optimal < feasible*9/10 {
		t.Errorf("only %d of %d plans are optimal", optimal, feasible)
	}
}
