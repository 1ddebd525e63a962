package lagrangian

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/simd"
)

// Any map may be taken for a large one. Few tiles make a poor first plan, which leaves the tree work to do.
func TestScreenedInstances(t *testing.T) {
	t.Parallel()
	closed, narrowed := 0, 0
	for seed := range uint64(3 * *seeds) {
		in := testkit.Map(seed, 10+int(seed%50), 6+int(seed%13))
		plan, optimum := testkit.BruteForce(in)
		opts := solve.Options{Threads: 1 + int(seed%5)/3, Gap: []float64{solve.DefaultGap, solve.NoGap}[seed/6%2]}
		got := carry(newSearchOn(in, opts, simd.Kernels()[0], 1+int(seed%11)), plan)
		label := labelled{t, fmt.Sprint("seed ", seed)}
		if got.check(label, in, optimum); opts.Gap == solve.NoGap && got.Objective != optimum {
			label.Fatalf("got %v at no gap, want %v", got.Objective, optimum)
		}
		if got.search.large.closed {
			closed++
		} else if slices.Contains(got.search.Status[1:len(got.search.Status)/2], pup.Closed) {
			narrowed++
		}
	}
	if closed == 0 || narrowed == 0 {
		t.Errorf("the screen closed %d searches, and left fewer sites to %d", closed, narrowed)
	}
}

func largeMapOf(p int) *pup.Instance {
	return mapOf(0, leastPerTile*leastTiles, 50, p, func(r *rand.Rand, _ int) pup.Point { return pup.Point{X: r.Float64(), Y: r.Float64()} })
}

func TestLargeMapAgreesWithItsRankings(t *testing.T) {
	if testing.Short() {
		t.Skip("slow under the race detector")
	}
	t.Parallel()
	for _, p := range []int{1, 2, 6} {
		in := largeMapOf(p)
		want := newSearch(in, solve.Options{}, simd.Kernels()[0]).run(t.Context())
		s, err := prepare(in, solve.Options{}, tilesFor(in, solve.Options{}))
		if err != nil || s.large == nil {
			t.Fatalf("P = %d: the map is not screened: %v", p, err)
		}
		carry(s, want.Plan).check(t, in, want.Objective)
	}
}

func TestStoppedScreenKeepsAValidBound(t *testing.T) {
	t.Parallel()
	for seed := range uint64(40) {
		in := testkit.Map(seed, 80, 16)
		_, optimum := testkit.BruteForce(in)
		s := newSearchOn(in, solve.Options{Threads: 2}, simd.Kernels()[0], 3)
		if got, _ := stopAfter(s, int64(seed%5)); in.Check(got.Plan) != nil || got.Bound > optimum {
			t.Errorf("seed %d: got %+v, but the optimum is %v", seed, got, optimum)
		}
	}
}
