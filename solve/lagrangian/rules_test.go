package lagrangian

import (
	"fmt"
	"math"
	"testing"

	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/random"
)

func TestSideRulesAgreeWithBruteForce(t *testing.T) {
	t.Parallel()
	binding, infeasible := map[pup.RuleKind]int{}, 0
	for seed := range uint64(5 * *seeds) {
		in := testkit.Ruled(seed, 4+int(seed%23), 3+int(seed%9))
		got := trial{name: fmt.Sprint("rules ", seed), in: in, weak: seed%4 == 0}.run(t)
		free, _ := in.WithSideRules(nil)
		if best, _ := testkit.BruteForce(free); math.IsInf(got.Objective, 1) {
			infeasible++
		} else {
			for _, v := range in.Violations(best) {
				binding[v.Kind]++
			}
		}
	}
	for kind := pup.SumRule; kind <= pup.ShareRule; kind *= 2 {
		if binding[kind] < *seeds/10 || infeasible > 3**seeds {
			t.Errorf("rules of the kind %d bind only %d times, and %d instances have no plan", kind, binding[kind],
				infeasible)
		}
	}
}

// On a plane, lists are cut short and sites rest, which they seldom do in the small instances.
func TestSideRulesAgreeWithBruteForceOnAPlane(t *testing.T) {
	t.Parallel()
	for seed := range uint64(*seeds / 4) {
		settings := random.Settings{Customers: 60, Sites: 16, P: 3 + int(seed%3), Delta: 0.3 * float64(seed%3), Seed: seed}
		if seed%7 == 0 {
			settings.Customers, settings.Sites, settings.P = 12, 400, 1
		}
		in, err := random.New(settings)
		if err != nil {
			t.Fatal(err)
		}
		trial{name: fmt.Sprint("plane ", seed), in: testkit.WithRules(in, seed)}.run(t)
	}
}
