package conflict

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve"
)

var infeasible = solve.Result{Status: solve.Infeasible}

func hasPlan(t *testing.T, in *pup.Instance, rules ...*pup.SideRule) bool {
	t.Helper()
	in, err := in.WithSideRules(rules)
	if err != nil {
		t.Fatal(err)
	}
	plan, _ := testkit.BruteForce(in)
	return plan != nil
}

func TestConflictsAgreeWithBruteForce(t *testing.T) {
	sizes, limits := map[int]int{}, 0
	for seed := range uint64(500) {
		in := testkit.Ruled(seed, 4+int(seed%5), 4+int(seed%4))
		all := slices.Concat(in.SideRules(), testkit.WithRules(in, seed+1000).SideRules())
		in, _ = in.WithSideRules(all)
		if hasPlan(t, in, all...) {
			continue
		}
		c, err := Find(t.Context(), in, infeasible, solve.Options{Threads: 1})
		if err != nil || !c.Minimal || hasPlan(t, in, c.Rules...) {
			t.Fatalf("seed %d: got %+v and %v, want rules that leave no plan", seed, c, err)
		}
		for _, rule := range c.Rules {
			if !hasPlan(t, in, without(c.Rules, rule)...) {
				t.Errorf("seed %d: the conflict can do without %+v", seed, rule)
			}
		}
		for _, l := range c.Nearest {
			typed, _ := limitOf(l.Rule)
			works := func(limit float64) bool {
				return hasPlan(t, in, append(without(all, l.Rule), withLimit(l.Rule, limit))...)
			}
			if !works(l.Value) || l.Proven && works(math.Nextafter(l.Value, typed)) {
				t.Errorf("seed %d: %+v is not the nearest limit of %+v", seed, l, l.Rule)
			} else if l.Proven {
				limits++
			}
		}
		sizes[len(c.Rules)]++
	}
	if sizes[0] < 10 || sizes[1] < 10 || sizes[2] < 10 || limits < 30 {
		t.Errorf("the conflicts have the sizes %v, and %d nearest limits", sizes, limits)
	}
}

func TestAStoppedSearchBlamesAllRules(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	stop()
	in := testkit.Ruled(1, 5, 5)
	c, err := Find(ctx, in, infeasible, solve.Options{})
	if err != nil || c.Minimal || len(c.Rules) != len(in.SideRules()) || c.Nearest != nil {
		t.Errorf("got %+v and %v", c, err)
	}
}
