package lagrangian

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"iter"
	"slices"
	"testing"

	"github.com/pupgen/pupgen/gen"
	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/perturb"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/alternatives"
	"github.com/pupgen/pupgen/solve/goal"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/batch"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/lp"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/simd"
	"github.com/pupgen/pupgen/verify/proof"
)

// A lottery forbids two plans in three, by a hash of their sites. No shortcut can know what it allows.
type lottery uint64

func (l lottery) Violations(_ *pup.Instance, plan pup.Plan) iter.Seq[pup.Violation] {
	return func(yield func(pup.Violation) bool) {
		var ticket perturb.Key
		for _, j := range plan {
			ticket += perturb.Key(l).At(j)
		}
		if ticket%3 != 0 {
			yield(pup.Violation{Text: "the plan has lost the lottery"})
		}
	}
}

// withTwinsAndLottery gives a later twin to each of the first sites of a problem, and adds the lottery.
func withTwinsAndLottery(t *testing.T, p pup.Problem, seed uint64) *pup.Instance {
	t.Helper()
	for j, site := range p.Sites[:min(3, len(p.Sites))] {
		site.ID, site.Status = site.ID+" again", pup.Free
		for i, c := range p.Customers {
			if k := slices.IndexFunc(c.Choices, func(c pup.Choice) bool { return c.Site == j }); k >= 0 {
				twin := c.Choices[k]
				twin.Site = len(p.Sites)
				p.Customers[i].Choices = append(c.Choices, twin) //nolint:gocritic // c is that customer
			}
		}
		p.Sites = append(p.Sites, site)
	}
	p.Rules = []pup.Rule{lottery(seed)}
	in, err := pup.New(p)
	if err != nil {
		t.Fatal(err)
	}
	return in
}

func TestInstancesWithARuleThatNoShortcutKnows(t *testing.T) {
	t.Parallel()
	for seed := range uint64(4 * *seeds) {
		base := testkit.Parts(seed % 16).Small(seed)
		if seed%2 == 0 {
			base = base.IgnoringPreferences() // only then are twins closed
		}
		p := base.Problem()
		if seed%5 == 0 { // a map, which could be screened
			p = pup.Problem{P: 3, Metric: &pup.Metric{}}
			for k := range 40 {
				at := &pup.Point{X: perturb.Key(seed).At(k).Unit(), Y: perturb.Key(seed).At(-k).Unit()}
				if p.Customers = append(p.Customers, pup.Customer{Location: at}); k < 7 {
					p.Sites = append(p.Sites, pup.Site{ID: fmt.Sprint("s", k), Location: at})
				}
			}
		}
		in := withTwinsAndLottery(t, p, seed)
		t.Run(fmt.Sprint(seed), func(t *testing.T) { solveUnderOtherRule(t, in, 1+int(seed%2)) })
	}
}

func solveUnderOtherRule(t *testing.T, in *pup.Instance, threads int) {
	_, optimum := testkit.BruteForce(in)
	var file bytes.Buffer
	var got solve.Result
	for _, to := range []io.Writer{&file, nil} {
		var err error
		if got, err = Solve(t.Context(), in, solve.Options{Threads: threads, Proof: to}); err != nil {
			t.Fatal(err)
		}
		testkit.CheckProof(t, in, got, optimum)
	}
	if checked, err := proof.Check(t.Context(), in, &file, proof.Options{}); err != nil || !checked.Valid ||
		checked.Bound > optimum || checked.Bound != optimum && !goal.New(in, 0).Proves(optimum, checked.Bound) {
		t.Errorf("check gives %+v and %v, but the optimum is %v", checked, err, optimum)
	}
	var costs []float64
	for plan := range testkit.Plans(in) {
		if len(in.Violations(plan)) == 0 {
			costs = append(costs, in.Cost(plan))
		}
	}
	slices.Sort(costs)
	list, err := alternatives.Find(t.Context(), in, got, 2, Solve, solve.Options{Threads: 1, Gap: solve.NoGap})
	if err != nil || len(list.Next) != min(2, max(0, len(costs)-1)) {
		t.Fatalf("got %+v and %v, but %d plans are feasible", list, err, len(costs))
	}
	for k, next := range list.Next {
		if next.Objective != costs[k+1] {
			t.Errorf("alternative %d costs %v, want %v", k+1, next.Objective, costs[k+1])
		}
	}
	if err := gen.Strong(in).Write(io.Discard, gen.LP); !errors.Is(err, pup.ErrOtherRule) {
		t.Errorf("writing a model gives %v, want a refusal", err)
	}
}

func TestARowOfAnUnknownKindIsNeverDropped(t *testing.T) {
	w := newSearch(testkit.KindNamed("dense").Sized(1, 35, 14), solve.Options{Threads: 1}, simd.Portable).workers[0]
	root := rootOf(w)
	root.Rows = append(root.Rows, lp.Row{Kind: 200})
	for name, use := range map[string]func(){
		"the reducer":      func() { w.bounder.derive(root, &root.Decisions) },
		"the batch solver": func() { batch.NewSolver(simd.Portable).Load(&root.Program, 1) },
	} {
		func() {
			defer func() {
				if got, want := recover(), name+" does not know rows of kind 200"; got != want {
					t.Errorf("got %v, want %q", got, want)
				}
			}()
			use()
		}()
	}
}
