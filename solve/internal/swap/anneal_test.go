package swap

import (
	"math"
	"testing"

	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/solve/internal/rankings"
)

// Thousands of moves, most of them undone, must leave the books as a fresh count has them.
func TestAnnealingKeepsItsBooks(t *testing.T) {
	feasible, found := 0, 0
	for _, parts := range testkit.Combinations() {
		for seed := range uint64(10) {
			in := parts.Sized(seed, 30, 10)
			if seed%2 == 0 {
				in = testkit.WithScenarios(in, seed)
			}
			if !in.HasCapacities() {
				continue
			}
			s := New(rankings.New(in, 0, 1), seed)
			plan, _ := s.Wander(t.Context(), 200_000)
			if plan != nil && in.Check(plan) != nil {
				t.Errorf("%v, seed %d: %v", parts, seed, in.Check(plan))
			}
			kept := s.tally
			if s.prepareLoads(); kept.faults != s.faults || math.Abs(kept.excess-s.excess) > 1e-6*s.typicalExcess() {
				t.Errorf("%v, seed %d: kept %+v, but a fresh count gives %+v", parts, seed, kept, s.tally)
			}
			if best, optimum := testkit.BruteForce(in); best != nil {
				if feasible++; plan != nil && in.Cost(plan) == optimum {
					found++
				}
			}
		}
	}
	if found < feasible*9/10 || feasible == 0 {
		t.Errorf("annealing found %d optima of %d", found, feasible)
	}
}
