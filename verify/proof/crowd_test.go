package proof_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/verify/proof/internal/rules"
	"github.com/pupgen/pupgen/verify/proof/internal/steps"
	"github.com/pupgen/pupgen/verify/proof/internal/wide"
)

// crowded has a site 0 that holds 4. Customers 0, 1 and 2 list it, with the demands 2, 5 and 0.
func crowded(t *testing.T) *pup.Instance {
	t.Helper()
	p := pup.Problem{P: 2, HasDemands: true, HasCapacities: true, Sites: []pup.Site{{Capacity: 4}, {Capacity: 7}, {Capacity: 9}, {Capacity: 9}}}
	for i, sites := range [][]int{{1, 0, 3}, {2, 0}, {3, 0}, {1, 2}} {
		c := pup.Customer{Demand: []float64{2, 5, 0, 2}[i]}
		for k, site := range sites {
			c.Choices = append(c.Choices, pup.Choice{Site: site, Preference: float64(k)})
		}
		p.Customers = append(p.Customers, c)
	}
	return mustNew(t, p)
}

func crowdBound(in *pup.Instance, crowds ...crowd) steps.Step {
	e := evidence{customers: slices.Repeat([]customer{{stated: true}}, in.NumCustomers()), crowds: crowds}
	return steps.Step{Kind: steps.Bound, Evidence: e.encode()}
}

func TestACrowdCutMovesThePrices(t *testing.T) {
	in := crowded(t)
	costs, err := rules.NewCosts(t.Context(), in, 0, 100)
	if err != nil {
		t.Fatal(err)
	}
	checker, all := rules.Checker{Costs: costs}, []int{0, 1, 2}
	for _, c := range []struct {
		crowds []crowd
		want   []int64
	}{
		{[]crowd{{0, 0, 10, all}}, []int64{10, -7, -10, 0}},
		{[]crowd{{0, 0, 9, all}, {0, 0, 1, []int{1}}}, []int64{10, -6, -10, 0}},
	} {
		s := crowdBound(in, c.crowds...)
		if err := checker.Check(t.Context(), &s, rules.NewTree(in).Live[0]); err != nil || !slices.EqualFunc(checker.Price, c.want, func(a wide.Int, b int64) bool { return a == wide.Of(b) }) {
			t.Errorf("%v: got %v and %v, want %v", c.crowds, checker.Price, err, c.want)
		}
	}
}

func TestFalseCrowdsFail(t *testing.T) {
	refused := func(in *pup.Instance, reason string, crowds ...crowd) {
		t.Helper()
		mustFail(t, in, script{tinyStart, crowdBound(in, crowds...), noPlan(0)}, reason)
	}
	in := crowded(t)
	refused(in, "does not exist", crowd{4, 0, 1, []int{1}})
	refused(in, "does not exist", crowd{0, 0, 1, []int{1, 4}})
	refused(in, "cannot come", crowd{0, 0, 1, []int{1, 3}})
	refused(in, "cannot come", crowd{0, 1, 1, []int{1}})
	refused(in, "fits its site", crowd{0, 0, 1, []int{0}})
	refused(in, "fits its site", crowd{0, 0, 1, nil})
	refused(tiny(t), "fits its site", crowd{0, 0, 1, []int{0}})               // exactly
	for _, c := range []crowd{{0, 0, 1, []int{1, 1}}, {0, 0, -1, []int{1}}} { // the format has no way to say these
		mustRefuse(t, in, script{tinyStart, crowdBound(in, c), noPlan(0)}, "over the limit")
	}

	p := in.Problem()
	p.HasCapacities = false
	refused(mustNew(t, p), "does not exist", crowd{0, 0, 1, []int{1}})
}

// withCrowds calls try on some of the solver's proofs that have crowd cuts.
func withCrowds(t *testing.T, try func(name string, in *pup.Instance, file []byte)) {
	t.Helper()
	found := 0
	for seed := uint64(0); seed < 100 && found < 8; seed++ {
		in := (testkit.Capacities | testkit.Parts(seed%16)).Sized(seed, 30, 12)
		if found%4 == 3 {
			in = testkit.WithScenarios(in, seed)
		}
		file := solved(t, in)
		if slices.ContainsFunc(decode(t, in, file), func(s steps.Step) bool {
			e, _ := evidenceOf(in, s.Evidence)
			return len(e.crowds) > 0
		}) {
			found++
			try(fmt.Sprint("seed ", seed), in, file)
		}
	}
	if found < 8 {
		t.Errorf("only %d proofs have crowd cuts", found)
	}
}

func TestTheSolversCrowdCutsHold(t *testing.T) {
	t.Parallel()
	needed := 0
	withCrowds(t, func(_ string, in *pup.Instance, file []byte) {
		mustBeTrue(t, in, mustHold(t, in, file))
		p := decode(t, in, file)
		for _, k := range p.where(steps.Bound) {
			e, _ := evidenceOf(in, p[k].Evidence)
			e.crowds = nil
			p[k].Evidence = e.encode()
		}
		if got, err := check(t, in, p.file(in)); err == nil && !got.Valid {
			needed++
		}
	})
	if needed == 0 {
		t.Error("every proof holds without its crowd cuts")
	}
}

func TestVeriPBAgreesOnCrowdCuts(t *testing.T) {
	needVeriPB(t)
	t.Parallel()
	withCrowds(t, func(name string, in *pup.Instance, file []byte) { mustConvince(t, name, in, file) })
}
