package proof_test

import (
	"bytes"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/random"
	"github.com/pupgen/pupgen/report"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/goal"
	"github.com/pupgen/pupgen/solve/lagrangian"
	"github.com/pupgen/pupgen/verify"
	"github.com/pupgen/pupgen/verify/proof/internal/steps"
	"github.com/pupgen/pupgen/verify/solution"
)

// rescaled returns an instance whose costs are anywhere from 1e-200 to 1e18, or are
// large whole numbers that differ by units. It may have rivals, and hundreds of scenarios.
func rescaled(t *testing.T, seed uint64) *pup.Instance {
	t.Helper()
	r := rand.New(rand.NewPCG(seed, 9))
	p := drawn(seed, 3+r.IntN(8), 4+r.IntN(4)).Problem()
	factor, offset := math.Pow10(16-r.IntN(217)), func() float64 { return 0 }
	switch size := math.Pow10(11 + r.IntN(7)); r.IntN(4) {
	case 0:
		factor = math.Pow10(r.IntN(17))
	case 1: // a large excess, and plans that all but tie
		factor, offset = 1, func() float64 { return size * float64(r.IntN(3)) }
	case 2: // totals that round, though no cost does
		factor, offset = 1, func() float64 { return 9e15 / float64(1+seed%3*8) }
	}
	for _, c := range p.Customers {
		for k := range c.Choices {
			c.Choices[k].Cost = offset() + factor*c.Choices[k].Cost
			c.Choices[k].Preference = math.Abs(c.Choices[k].Preference)
		}
	}
	for j := range p.Sites {
		p.Sites[j].OpeningCost *= factor
	}
	p.UnservedCost = factor*p.UnservedCost + offset()
	if j := r.IntN(len(p.Sites)); p.HasUnservedCost && r.IntN(2) == 0 && p.Sites[j].Status == pup.Free &&
		p.Rules == nil &&
		max(p.P, p.AtLeast) < len(p.Sites)-1 {
		p.Sites[j].Status = pup.Rival
	}
	in := mustNew(t, p)
	if in.HasScenarios() || r.IntN(8) > 0 {
		return in
	}
	in, err := random.Scenarios(in, []int{2, 30, 600}[r.IntN(3)], 0.2, seed)
	if err != nil {
		t.Fatal(err)
	}
	return in
}

// A truth is what brute force finds in exact arithmetic.
type truth struct {
	t       *testing.T
	in      *pup.Instance
	plans   []pup.Plan // the feasible ones, cheapest first
	optimum *big.Rat
}

func newTruth(t *testing.T, in *pup.Instance) truth {
	t.Helper()
	known, costs := truth{t: t, in: in}, map[string]*big.Rat{}
	for plan := range testkit.Plans(in) {
		if in.Check(plan) == nil {
			known.plans, costs[fmt.Sprint(plan)] = append(known.plans, slices.Clone(plan)), exactCost(in, plan)
		}
	}
	slices.SortStableFunc(known.plans, func(a, b pup.Plan) int { return costs[fmt.Sprint(a)].Cmp(costs[fmt.Sprint(b)]) })
	if len(known.plans) > 0 {
		known.optimum = exactCost(in, known.plans[0])
	}
	return known
}

// bearsOut fails the test if a plan, a bound and the word optimal say too much.
func (k truth) bearsOut(who string, plan pup.Plan, bound float64, optimal bool) {
	k.t.Helper()
	cost := exactCost(k.in, plan)
	objective, _ := cost.Float64()
	tooDear, _ := new(big.Rat).Sub(cost, k.optimum).Float64()
	nearest, _ := k.optimum.Float64() // what a bound that meets the optimum is given as
	switch exactly := bound >= objective || optimal && k.in.WholeCosts(); {
	case exactly && tooDear > 0:
		k.t.Errorf("%s calls a plan exactly optimal that is %v too dear", who, tooDear)
	case bound != nearest && rat(bound).Cmp(k.optimum) > 0:
		k.t.Errorf("%s gives the bound %v, but the optimum is %v", who, bound, k.optimum)
	case optimal && tooDear > solve.DefaultGap*math.Abs(objective):
		k.t.Errorf("%s calls a plan of %v optimal that is %v too dear", who, objective, tooDear)
	}
}

func (k truth) trySolve(opts solve.Options, file *bytes.Buffer) {
	k.t.Helper()
	got, err := lagrangian.Solve(k.t.Context(), k.in, opts)
	if want := map[bool]solve.Status{true: solve.Optimal, false: solve.Infeasible}[k.optimum != nil]; err != nil || got.Status != want {
		k.t.Fatalf("solve gives %+v and %v, want %s", got, err, want)
	}
	if k.optimum != nil {
		k.bearsOut("solve", got.Plan, got.Bound, true)
	}
	if file == nil {
		return
	}
	checked := mustAgree(k.t, "solve's proof", k.in, decode(k.t, k.in, file.Bytes()).content(k.in))
	shown := goal.New(k.in, solve.DefaultGap).Result(checked.Plan, checked.Bound)
	if !checked.Valid || shown.Status != got.Status {
		k.t.Fatalf("solve gives %+v, but check %v and %+v", got, checked.Problems, shown)
	}
	if k.optimum == nil {
		return
	}
	k.bearsOut("check", checked.Plan, checked.Bound, shown.Status == solve.Optimal)
	var text strings.Builder
	if err := report.WriteCheck(&text, k.in, checked); err != nil {
		k.t.Fatal(err)
	}
	if rat(checked.Bound).Cmp(k.optimum) > 0 || strings.Contains(text.String(), "exactly") && exactCost(k.in, checked.Plan).Cmp(k.optimum) != 0 {
		k.t.Errorf("the optimum is %v, but check says %s", k.optimum, text.String())
	}
}

func (k truth) tryVerify(plan pup.Plan, gap float64) {
	k.t.Helper()
	s := &solution.Solution{X: make([]float64, k.in.NumSites())}
	for _, j := range plan {
		s.X[j] = 1
	}
	got, err := verify.Check(k.t.Context(), k.in, s, verify.Options{Search: solve.Options{Threads: 1, Gap: gap}})
	best := exactCost(k.in, plan).Cmp(k.optimum) == 0
	if err != nil || got.Contradiction || got.Verdict != verify.Optimal && (best || got.Verdict != verify.Suboptimal) {
		k.t.Fatalf("verify gives %+v and %v", got, err)
	}
	k.bearsOut("verify", plan, got.Bound, got.Verdict == verify.Optimal)
}

func TestEveryClaimIsTrueAtEveryScale(t *testing.T) {
	t.Parallel()
	for seed := range uint64(*seeds / 2) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			known := newTruth(t, rescaled(t, seed))
			for _, gap := range []float64{solve.DefaultGap, solve.NoGap} {
				var file bytes.Buffer
				known.trySolve(solve.Options{Threads: 1, Gap: gap}, nil)
				known.trySolve(solve.Options{Threads: 1, Gap: gap, Proof: &file}, &file)
				for _, plan := range known.plans[:min(2, len(known.plans))] {
					known.tryVerify(plan, gap)
				}
			}
		})
	}
}

// mixed returns an instance in which each cost has a sign and a scale of its own, from 1e-9 to 1e30.
// A few scales serve the whole instance, so that large costs often cancel exactly.
func mixed(t *testing.T, seed uint64) *pup.Instance {
	t.Helper()
	r := rand.New(rand.NewPCG(seed, 11))
	p := drawn(seed, 2+r.IntN(12), 3+r.IntN(6)).Problem()
	scales := []float64{math.Pow10(r.IntN(4))}
	for range 1 + r.IntN(4) {
		scales = append(scales, math.Pow10(r.IntN(40)-9), scales[0])
	}
	digits, negative := 1+r.IntN(3)*r.IntN(50), r.Float64()*float64(r.IntN(3))/2
	size := func() float64 { return float64(r.IntN(digits+1)) * scales[r.IntN(len(scales))] }
	for _, c := range p.Customers {
		for k := range c.Choices {
			if c.Choices[k].Cost = size(); r.Float64() < negative {
				c.Choices[k].Cost *= -1
			}
		}
	}
	p.HasOpeningCosts, p.UnservedCost = p.HasOpeningCosts || r.IntN(2) == 0, size()
	for j := range p.Sites {
		p.Sites[j].OpeningCost = size()
	}
	return mustNew(t, p)
}

func TestCheckCallsOptimalWhatSolveDoes(t *testing.T) {
	t.Parallel()
	try := func(seed uint64) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			var file bytes.Buffer
			newTruth(t, mixed(t, seed)).trySolve(solve.Options{Threads: 1, Proof: &file}, &file)
		})
	}
	for seed := range uint64(*seeds * 2) {
		try(seed)
	}
	// In these, a plan within the gap of the floor turns up while a node is being bounded.
	for _, seed := range []uint64{9423, 23651, 31382} {
		try(seed)
	}
}

func TestOneHugeCostDoesNotSpoilTheProof(t *testing.T) {
	at := func(x, y float64) *pup.Point { return &pup.Point{X: x, Y: y} }
	ranked := func(costs, ranks [4]float64) (c pup.Customer) {
		for j := range costs {
			c.Choices = append(c.Choices, pup.Choice{Site: j, Cost: costs[j], Preference: ranks[j]})
		}
		return c
	}
	for want, p := range map[float64]pup.Problem{
		1061: {
			HasDemands: true, HasOpeningCosts: true, Metric: &pup.Metric{Rounding: pup.RoundNearest},
			Customers: []pup.Customer{
				{Location: at(58, 51), Demand: 7}, {Location: at(21, 79), Demand: 5},
				{Location: at(53, 82), Demand: 7}, {Location: at(45, 94), Demand: 4},
			},
			Sites: []pup.Site{
				{Location: at(90, 11), OpeningCost: 50}, {Location: at(86, 89)}, {Location: at(53, 44), OpeningCost: 1e5},
			},
		},
		-2: {P: 2, Sites: make([]pup.Site, 4), Customers: []pup.Customer{
			ranked([4]float64{1e30, 1e30, -2, -1}, [4]float64{1, 3, 2, 4}),
			ranked([4]float64{-1, -3, 1e30, -1}, [4]float64{1, 3, 4, 2}),
			ranked([4]float64{1, 1e30, 1, 1}, [4]float64{2, 3, 4, 1}),
		}},
	} {
		in := mustNew(t, p)
		got := mustHold(t, in, solved(t, in))
		if got.Objective != want || !goal.New(in, 0).Proves(want, got.Bound) {
			t.Errorf("got the cost %v and the bound %v, want a proof of %v", got.Objective, got.Bound, want)
		}
	}
}

// The instances above are so small that a search without bounds gets through them too.
func TestBoundsCloseTheTreeAtEveryScale(t *testing.T) {
	t.Parallel()
	base, err := random.New(random.Settings{Customers: 60, Sites: 20, P: 5, Delta: 0.3, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	for _, factor := range []float64{1e-200, 1e-50, 1e9, 1e11, 1e16} {
		p := base.Problem()
		for _, c := range p.Customers {
			for k := range c.Choices {
				if c.Choices[k].Cost *= factor; factor > 1 {
					c.Choices[k].Cost = math.Floor(c.Choices[k].Cost)
				}
			}
		}
		in := mustNew(t, p)
		got := mustHold(t, in, solved(t, in))
		if status := goal.New(in, 0).Result(got.Plan, got.Bound).Status; status != solve.Optimal || got.Steps > 500 {
			t.Errorf("costs times %v: got %s after %d steps", factor, status, got.Steps)
		}
	}
}

// The second plan costs 1e17 + 1, which rounds to the cost of the first.
func TestAPlanOneUnitTooDearIsNotExactlyOptimal(t *testing.T) {
	in := mustNew(t, pup.Problem{P: 1, Sites: make([]pup.Site, 2), Customers: []pup.Customer{
		{Choices: []pup.Choice{{Site: 0, Cost: 1e17}, {Site: 1, Cost: 1e17}}},
		{Choices: []pup.Choice{{Site: 0, Cost: 0}, {Site: 1, Cost: 1}}},
	}})
	for site, want := range []string{"exactly optimal: no plan costs less than 1e+17", "optimal to within 1.6e-14%: no plan costs less than 9.9999999999999e+16"} {
		end := noPlan(1e17)
		end.Plan, end.Objective = pup.Plan{site}, 1e17
		var text strings.Builder
		if err := report.WriteCheck(&text, in, mustHold(t, in, script{tinyStart, end}.file(in))); err != nil || !strings.Contains(text.String(), want) {
			t.Errorf("got %q and %v, want %q", text.String(), err, want)
		}
		newTruth(t, in).tryVerify(end.Plan, solve.NoGap)
	}
}

// Each site has a capacity in each scenario, and a step has a multiplier for many of those.
func TestAProofWithManyCapacitiesHolds(t *testing.T) {
	t.Parallel()
	const customers, sites = 63_200, 300
	p := pup.Problem{AtLeast: 1, HasCapacities: true, Sites: slices.Repeat([]pup.Site{{Capacity: 1000}}, sites)}
	e := evidence{customers: make([]customer, customers)}
	for i := range customers {
		p.Customers = append(p.Customers, pup.Customer{Choices: []pup.Choice{{Site: i % sites}}})
	}
	for k := range 4 * sites {
		e.capacities = append(e.capacities, steps.Capacity{Site: k % sites, Value: 1})
	}
	in := mustNew(t, p)
	mustHold(t, in, script{tinyStart, {Kind: steps.Bound, Evidence: e.encode()}, noPlan(0)}.file(in))
}
