package proof_test

import (
	"math"
	"slices"
	"testing"

	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/verify/proof/internal/steps"
)

// branching returns an instance with whole costs, and the solver's proof, which has splits.
func branching(t *testing.T) (*pup.Instance, script) {
	t.Helper()
	for seed := range uint64(100) {
		in := testkit.KindNamed("dense").Sized(seed, 35, 13)
		if p := decode(t, in, solved(t, in)); len(p.where(steps.SplitSite)) >= 3 {
			return in, p
		}
	}
	t.Fatal("no instance made the solver branch")
	return nil, nil
}

// where lists the steps of a kind.
func (p script) where(kind steps.Kind) (at []int) {
	for k, s := range p {
		if s.Kind == kind {
			at = append(at, k)
		}
	}
	return at
}

func (p script) with(k int, change func(*steps.Step)) script {
	p = slices.Clone(p)
	change(&p[k])
	return p
}

func TestAProofFailsOnceACheaperPlanExists(t *testing.T) {
	t.Parallel()
	tried := 0
	for seed := range uint64(200) {
		in := drawn(seed, 9, 6)
		file := solved(t, in)
		before := mustHold(t, in, file)
		// The proof's plan keeps its cost, so only the steps can notice.
		problem := in.Problem()
		for _, c := range problem.Customers {
			for k := range c.Choices {
				if !slices.Contains(before.Plan, c.Choices[k].Site) {
					c.Choices[k].Cost -= math.Ceil(math.Abs(c.Choices[k].Cost) * float64(seed%4) / 8)
				}
			}
		}
		for j := range problem.Sites {
			problem.Sites[j].Capacity *= 2
		}
		cheaper := mustNew(t, problem)
		if _, optimum := testkit.BruteForce(cheaper); optimum < before.Bound {
			tried++
			if got, err := check(t, cheaper, file); err != nil || got.Valid {
				t.Errorf("seed %d: got %v and %v, though a plan costs %v", seed, got.Bound, err, optimum)
			}
		}
	}
	if tried < 30 {
		t.Errorf("only %d instances got a cheaper plan", tried)
	}
}

func TestADroppedSubtreeIsMissed(t *testing.T) {
	in, p := branching(t)
	for _, k := range p.where(steps.SplitSite) {
		below := map[uint64]bool{p[k].Other: true}
		rest := slices.DeleteFunc(slices.Clone(p), func(s steps.Step) bool {
			if below[s.Node] && s.Other != 0 {
				below[s.Other] = true
			}
			return below[s.Node]
		})
		mustFail(t, in, rest, "its steps show only")
	}
}

func TestASwappedDecisionFails(t *testing.T) {
	in, p := branching(t)
	k := p.where(steps.SplitSite)[0]
	swapped, a, b := slices.Clone(p), p[k].Node, p[k].Other
	for k++; k < len(p)-1; k++ {
		if other, ok := map[uint64]uint64{a: b, b: a}[p[k].Node]; ok {
			swapped[k].Node = other
		}
	}
	mustFail(t, in, swapped, "fails")
}

func TestANegatedMultiplierFails(t *testing.T) {
	in, p := branching(t)
	negated := 0
	for _, k := range p.where(steps.Bound) {
		e, _ := evidenceOf(in, p[k].Evidence)
		if i := slices.IndexFunc(e.customers, func(c customer) bool { return len(c.v) > 0 }); i >= 0 && negated < 10 {
			negated++
			e.customers[i].v[0].Value *= -1
			mustRefuse(t, in, p.with(k, func(s *steps.Step) { s.Evidence = e.encode() }), "limit of 2^60")
			e.customers[i].v[0].Value *= -1
			for i := range e.customers {
				e.customers[i].u *= -1
			}
			mustFail(t, in, p.with(k, func(s *steps.Step) { s.Evidence = e.encode() }), "but its multipliers give")
		}
	}
	if negated == 0 {
		t.Error("the proof has no multiplier to negate")
	}
}

func TestABetterClaimFails(t *testing.T) {
	in, p := branching(t)
	end := len(p) - 1
	for reason, change := range map[string]func(*steps.Step){
		"its steps show only":  func(s *steps.Step) { s.Least++ },
		"less than +Inf":       func(s *steps.Step) { *s = noPlan(math.Inf(1)) },
		"less than NaN":        func(s *steps.Step) { s.Least = math.NaN() },
		"that its plan costs":  func(s *steps.Step) { s.Objective = math.Nextafter(s.Objective, 0) },
		"but it costs +Inf":    func(s *steps.Step) { s.Plan = nil },
		"plan is not feasible": func(s *steps.Step) { s.Plan = append(slices.Clone(s.Plan), s.Plan[0]) },
	} {
		mustFail(t, in, p.with(end, change), reason)
	}
	for _, k := range p.where(steps.Bound)[:5] {
		mustFail(t, in, p.with(k, func(s *steps.Step) { s.Claim = math.MaxInt64 }), "it claims a bound of +Inf")
	}
	// A proof without steps shows only that everyone pays for its cheapest site.
	mustFail(t, in, script{p[0], p[end]}, "its steps show only")
	mustFail(t, in, script{p[0], {Kind: steps.Drop}, p[end]}, "its steps show only")
	mustFail(t, in, slices.Concat(p[:end], script{p[0], p[end]}), "its steps show only")
}

// tiny has two customers and three sites, each of which holds one of them.
func tiny(t testing.TB) *pup.Instance {
	p := pup.Problem{P: 2, HasCapacities: true, Sites: []pup.Site{{Capacity: 1}, {Capacity: 1}, {Capacity: 1}}}
	for i := range 2 {
		p.Customers = append(p.Customers, pup.Customer{Choices: []pup.Choice{
			{Site: i, Cost: 5}, {Site: 2, Cost: 1, Preference: 1}, {Site: 1 - i, Cost: 9, Preference: 2},
		}})
	}
	return mustNew(t, p)
}

var tinyStart = steps.Step{Kind: steps.Start, Cap: 100}

// tinyBound returns a step that claims nothing, from multipliers of 0 that are then changed.
func tinyBound(change func(*evidence)) steps.Step {
	e := evidence{customers: []customer{{stated: true}, {stated: true}}}
	change(&e)
	return steps.Step{Kind: steps.Bound, Evidence: e.encode()}
}

// In 64 bits each of these sums would wrap around, and show a bound that is false.
func TestHugeMultipliersAddUpExactly(t *testing.T) {
	const huge = steps.Largest
	in := tiny(t)
	for name, add := range map[string]func(*evidence){
		"pair cuts": func(e *evidence) {
			e.pairs = append(e.pairs, steps.PairCut{Length: 3, Donor: 1, Depth: 3, Value: huge})
		},
		"parity cuts": func(e *evidence) { e.parities = append(e.parities, parity{huge, []steps.Member{{}}}) },
		"crowd cuts":  func(e *evidence) { e.crowds = append(e.crowds, crowd{2, 0, huge, []int{0, 1}}) },
		"capacities":  func(e *evidence) { e.capacities = append(e.capacities, steps.Capacity{Value: huge}) },
	} {
		t.Run(name, func(t *testing.T) {
			for copies := range 40 {
				s := tinyBound(func(e *evidence) {
					for range copies {
						add(e)
					}
				})
				mustHold(t, in, script{tinyStart, s, noPlan(0)}.file(in))
				s.Claim = 9 // the optimum has an excess of 8
				mustFail(t, in, script{tinyStart, s, noPlan(0)}, "but its multipliers give")
			}
		})
	}
}

// On a fine scale, the instance's own costs add up to 2^64 units.
func TestHugeCostsAddUpExactly(t *testing.T) {
	p := pup.Problem{P: 2, Sites: make([]pup.Site, 2)}
	for range 256 {
		p.Customers = append(p.Customers, pup.Customer{Choices: []pup.Choice{{Site: 0, Cost: 1}, {Site: 1, Preference: 1}}})
	}
	in := mustNew(t, p)
	fine := script{{Kind: steps.Start, Exponent: -56, Cap: 1 << 56}, {Kind: steps.Bound, Claim: math.MaxInt64}, noPlan(127)}
	mustBeTrue(t, in, mustHold(t, in, fine.file(in)))
}

func TestStepsThatBreakTheRulesFail(t *testing.T) {
	const noPlace = "does not exist"
	split := steps.Step{Kind: steps.SplitSite, Other: 1}
	fix := func(site int) steps.Step { return steps.Step{Kind: steps.Bound, Fixings: []steps.Fixing{{Site: site}}} }
	for _, c := range []struct {
		reason string
		steps  script
	}{
		{"node 7 does not exist", script{{Kind: steps.Drop, Node: 7}}},
		{"has ended", script{{Kind: steps.Drop}, {Kind: steps.Drop}}},
		{"node 0 exists already", script{{Kind: steps.SplitSite}}},
		{"node 1 exists already", script{split, {Kind: steps.SplitCount, Other: 1}}},
		{"splits on a site that is not undecided", script{split, {Kind: steps.SplitSite, Other: 2}}},
		{"splits on a site that is not undecided", script{{Kind: steps.SplitSite, Other: 1, Site: 3}}},
		{"fixes site 1, which is not undecided", script{split, fix(0)}},
		{"fixes site 4, which is not undecided", script{fix(3)}},
		{"there is no site 4", script{{Kind: steps.Overflow, Site: 3}}},
		{"its customers may fit", script{{Kind: steps.Overflow}}},
		{"but enough can", script{{Kind: steps.TooFew}}},
		{noPlace, script{tinyBound(func(e *evidence) { e.customers[0].v = []steps.Placed{{Place: 3}} })}},
		{noPlace, script{tinyBound(func(e *evidence) { e.pairs = []steps.PairCut{{Length: 0, Depth: 1}} })}},
		{noPlace, script{tinyBound(func(e *evidence) { e.pairs = []steps.PairCut{{Length: 1, Donor: 2, Depth: 1}} })}},
		{noPlace, script{tinyBound(func(e *evidence) { e.parities = []parity{{1, []steps.Member{{Place: 3}}}} })}},
		{noPlace, script{tinyBound(func(e *evidence) { e.capacities = []steps.Capacity{{Site: 3}} })}},
		{"a customer without multipliers", script{tinyBound(func(e *evidence) {
			e.customers[0].stated, e.parities = false, []parity{{1, []steps.Member{{}}}}
		})}},
		{"damaged", script{{Kind: steps.Bound, Evidence: append(tinyBound(func(*evidence) {}).Evidence, 0)}}},
	} {
		mustFail(t, tiny(t), slices.Concat(script{tinyStart}, c.steps, script{noPlan(0)}), c.reason)
	}
	problem := tiny(t).Problem()
	problem.HasCapacities = false
	for reason, s := range map[string]steps.Step{
		"on capacities": {Kind: steps.Overflow},
		"has none":      {Kind: steps.TooFew},
		noPlace:         tinyBound(func(e *evidence) { e.capacities = []steps.Capacity{{}} }),
	} {
		mustFail(t, mustNew(t, problem), script{tinyStart, s, noPlan(0)}, reason)
	}
}

// Each cost here lies just under a number that rounding to the nearest would give.
func TestCostsAndBoundsAreRoundedDown(t *testing.T) {
	for _, c := range []struct {
		exponent        int
		cheapest, taken float64
		excess          int64 // the most that holds
	}{
		{0, 0, 2.75, 2},
		{0, -2.25, 1, 4},
		{600, -1e-300, 0, 1},
		{0, 1, 1<<54 + 4, 1<<54 + 3},
		{-1022, 0, 1e100, 1 << 56},
	} {
		in := mustNew(t, pup.Problem{P: 2, Sites: make([]pup.Site, 2), Customers: []pup.Customer{
			{Choices: []pup.Choice{{Site: 0, Cost: c.taken}, {Site: 1, Cost: c.cheapest, Preference: 1}}},
		}})
		p := script{{Kind: steps.Start, Exponent: c.exponent, Cap: 1 << 56}, {Kind: steps.Bound, Claim: c.excess}, noPlan(math.Inf(-1))}
		mustBeTrue(t, in, mustHold(t, in, p.file(in)))
		p[1].Claim++
		mustFail(t, in, p, "but its multipliers give")
	}
	in := mustNew(t, pup.Problem{P: 1, Sites: make([]pup.Site, 1), Customers: []pup.Customer{
		{Choices: []pup.Choice{{Cost: 1 << 54}}}, {Choices: []pup.Choice{{Cost: 3}}},
	}})
	if got := mustHold(t, in, script{tinyStart, noPlan(0)}.file(in)); got.Bound != 1<<54 {
		t.Errorf("got the bound %v for a total of 2^54 + 3", got.Bound)
	}
}
