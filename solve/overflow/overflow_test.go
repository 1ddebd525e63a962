package overflow_test

import (
	"slices"
	"testing"

	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/solve/overflow"
)

func TestAgreesWithBruteForce(t *testing.T) {
	for _, parts := range testkit.Combinations() {
		for seed := range uint64(50) {
			in := (parts | testkit.Capacities).Small(seed)
			r := overflow.Shut(in)
			if _, most := in.OpenRange(); !r.Infeasible && len(r.Left) <= most && in.Check(r.Left) != nil {
				t.Fatalf("%v, seed %d: %v is left: %v", parts, seed, r.Left, in.Check(r.Left))
			}
			for plan := range testkit.Plans(in) {
				if in.Check(plan) == nil && (r.Infeasible || slices.ContainsFunc(plan, func(j int) bool { return !slices.Contains(r.Left, j) })) {
					t.Fatalf("%v, seed %d: %v is feasible, against %+v", parts, seed, plan, r)
				}
			}
		}
	}
}
