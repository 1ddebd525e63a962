package proof_test

import (
	"cmp"
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"sort"
	"testing"

	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/verify/proof/internal/rules"
	"github.com/pupgen/pupgen/verify/proof/internal/steps"
)

var seeds = flag.Int("seeds", 500, "instances to forge proofs for")

// A forger knows none of the mathematics. It claims all that the checker lets it, and
// changes multipliers at random to claim more. So it exploits any rule that is too
// generous, and it uses the rules in ways that no solver does.
type forger struct {
	t       testing.TB
	seed    uint64
	r       *rand.Rand
	in      *pup.Instance
	checker *rules.Checker
	tree    *rules.Tree
	plans   []pricedPlan // all that are feasible
	target  int64        // the excess to prove
	proof   script
}

type pricedPlan struct {
	plan pup.Plan
	cost float64
}

// forge returns a proof of as much as holds on a random scale. It fails the test
// if the checker accepts a step that brute force refutes.
func forge(t testing.TB, seed uint64) (*pup.Instance, script) {
	t.Helper()
	r := rand.New(rand.NewPCG(seed, 7))
	f := &forger{t: t, seed: seed, r: r, in: drawn(seed, 2+r.IntN(4), 3+r.IntN(3))}
	end, largest := noPlan(math.Inf(-1)), 0.0
	for plan := range testkit.Plans(f.in) {
		if cost := f.in.Cost(plan); f.in.Check(plan) == nil {
			if f.plans = append(f.plans, pricedPlan{slices.Clone(plan), cost}); cost < end.Objective {
				end.Plan, end.Objective = slices.Clone(plan), cost
			}
		}
	}
	for i := range f.in.NumCustomers() {
		largest = max(largest, f.in.CostCeiling(i))
	}
	_, exponent := math.Frexp(largest) // so costs take about 7 bits
	start := steps.Step{Kind: steps.Start, Exponent: exponent - []int{7, 7, 7, 9, 5}[r.IntN(5)], Cap: []int64{2000, 2000, 60}[r.IntN(3)]}
	costs, err := rules.NewCosts(t.Context(), f.in, start.Exponent, start.Cap)
	if err != nil {
		t.Fatal(err)
	}
	f.checker, f.tree, f.proof = &rules.Checker{Costs: costs}, rules.NewTree(f.in), script{start}
	f.target = int64(sort.Search(1<<20, func(excess int) bool { return costs.Least(int64(excess)) >= end.Objective }))
	f.grow(0, 0)
	if end.Least = f.tree.Least(costs); end.Least > end.Objective {
		t.Fatalf("seed %d: forged the bound %v, but the optimum is %v", seed, end.Least, end.Objective)
	}
	if r.IntN(8) == 0 {
		end.Plan, end.Objective = nil, math.Inf(1)
	}
	return f.in, append(f.proof, end)
}

func (f *forger) accepts(s steps.Step) bool {
	n := *f.tree.Live[s.Node]
	n.Status = slices.Clone(n.Status)
	return f.checker.Check(f.t.Context(), &s, &n) == nil
}

// take adds a step, and holds the tree to its promise for every feasible plan.
func (f *forger) take(s steps.Step) {
	if err := f.tree.Apply(&s, new(rules.Node)); err != nil {
		f.t.Fatal(err)
	}
	f.proof = append(f.proof, s)
	for _, p := range f.plans {
		least := min(f.checker.Least(f.tree.GivenUp), f.tree.Cheapest)
		for _, n := range f.tree.Live {
			if holds(n, p.plan) {
				least = f.checker.Least(n.Bound)
			}
		}
		if least > p.cost {
			f.t.Fatalf("seed %d: after %+v the plan %v seems to cost %v, but it costs %v", f.seed, s, p.plan, least, p.cost)
		}
	}
}

func holds(n *rules.Node, plan pup.Plan) bool {
	for j, status := range n.Status {
		if status != pup.Free && slices.Contains(plan, j) != (status == pup.Open) {
			return false
		}
	}
	return n.Least <= len(plan) && len(plan) <= n.Most
}

func (f *forger) grow(node uint64, depth int) {
	for _, site := range f.r.Perm(f.in.NumSites())[:min(2, f.in.NumSites())] {
		s := steps.Step{Kind: []steps.Kind{steps.Overflow, steps.TooFew}[f.r.IntN(2)], Node: node, Site: site, Scenario: f.r.IntN(f.in.NumScenarios())}
		if f.accepts(s) {
			if f.take(s); f.tree.Live[node] == nil {
				return
			}
		}
	}
	for k := 0; k < 6 && f.in.Rows() != nil; k++ {
		if s := f.stepByRules(node); f.accepts(s) {
			if f.take(s); f.tree.Live[node] == nil {
				return
			}
		}
	}
	s, n := f.climb(node), f.tree.Live[node]
	f.addFixings(&s)
	f.take(s)
	free := slices.DeleteFunc(f.r.Perm(len(n.Status)), func(j int) bool { return n.Status[j] != pup.Free })
	split := steps.Step{Kind: steps.SplitCount, Node: node, Other: f.r.Uint64(), Count: f.r.IntN(len(n.Status) + 2)}
	switch {
	case n.Bound < f.target && len(s.Fixings) > 0:
		f.grow(node, depth)
		return
	case n.Bound >= f.target || len(free) == 0 || depth > 8:
		if f.r.IntN(8) > 0 { // or it stays, as in a run that was stopped
			f.take(steps.Step{Kind: steps.Drop, Node: node})
		}
		return
	case f.r.IntN(4) > 0:
		split.Kind, split.Site = steps.SplitSite, free[0]
	}
	f.take(split)
	f.grow(split.Other, depth+1)
	f.grow(node, depth+1)
}

// stepByRules returns any step that rests on a side rule, true or not.
func (f *forger) stepByRules(node uint64) steps.Step {
	s := steps.Step{Kind: steps.Broken, Node: node, Row: f.r.IntN(1 + len(f.in.Rows().List))}
	switch site := f.r.IntN(f.in.NumSites()); f.r.IntN(4) {
	case 0:
		s.Kind, s.Row, s.Site, s.Open = steps.TooNear, 0, site, f.r.IntN(f.in.NumSites())
	case 1, 2:
		s.Fixings = []steps.Fixing{{Site: site, Open: f.r.IntN(2) == 0}}
	}
	return s
}

// changeRules moves the multiplier of a row or of a clique, or adds one.
func (f *forger) changeRules(e *evidence, move func(*int64)) {
	if rows := f.in.Rows(); len(rows.List) > 0 && (rows.Near == nil || f.r.IntN(2) == 0) {
		q := f.r.IntN(len(rows.List))
		k, found := slices.BinarySearchFunc(e.rows, q, func(m steps.RowValue, q int) int { return m.Row - q })
		if !found {
			e.rows = slices.Insert(e.rows, k, steps.RowValue{Row: q})
		}
		move(&e.rows[k].Value)
		return
	}
	if len(e.cliques) < 3 {
		sites := slices.Sorted(slices.Values(f.r.Perm(f.in.NumSites())[:1+f.r.IntN(min(3, f.in.NumSites()))]))
		e.cliques = append(e.cliques, crowd{guests: sites})
	}
	move(&e.cliques[f.r.IntN(len(e.cliques))].value)
}

// most returns the largest value that the checker accepts in a field of the step, from one that it does.
func (f *forger) most(s *steps.Step, field *int64) int64 {
	for stride := int64(1); stride > 0 && *field < 1<<20; {
		if *field += stride; f.accepts(*s) {
			stride *= 2
		} else {
			*field, stride = *field-stride, stride/4
		}
	}
	if *field++; *field < 1<<20 && f.accepts(*s) {
		return f.most(s, field)
	}
	*field--
	return *field
}

// climb returns the bound step with the highest claim that it can find.
func (f *forger) climb(node uint64) steps.Step {
	best, e := steps.Step{Kind: steps.Bound, Node: node}, evidence{customers: make([]customer, f.in.NumCustomers())}
	f.most(&best, &best.Claim)
	if f.r.IntN(4) == 0 {
		return best // by the default rule alone
	}
	for i := range e.customers {
		e.customers[i].stated = f.r.IntN(4) > 0
	}
	best.Claim, best.Evidence = 0, e.encode()
	for range 250 {
		changed := f.change(e)
		if f.r.IntN(2) == 0 {
			changed = f.change(changed)
		}
		s := best
		// A claim of 0 always holds, so it would hide how bad the multipliers are.
		if s.Claim, s.Evidence = max(s.Claim, 1), changed.encode(); f.accepts(s) {
			f.most(&s, &s.Claim)
			best, e = s, changed
		} else {
			f.checker = &rules.Checker{Costs: f.checker.Costs} // a refusal may leave it half filled
		}
	}
	return best
}

// addFixings tries each site both ways.
func (f *forger) addFixings(s *steps.Step) {
	for j, status := range f.tree.Live[s.Node].Status {
		for _, open := range []bool{false, true} {
			fixing := *s
			fixing.Fixings, fixing.Otherwise = append(slices.Clone(s.Fixings), steps.Fixing{Site: j, Open: open}), f.target
			if status != pup.Free || !f.accepts(fixing) {
				continue
			}
			f.most(&fixing, &fixing.Otherwise)
			*s = fixing
			break
		}
	}
}

// change returns a copy with one multiplier moved, or one more cut.
func (f *forger) change(e evidence) evidence {
	e = evidence{slices.Clone(e.customers), slices.Clone(e.pairs), slices.Clone(e.parities),
		slices.Clone(e.capacities), slices.Clone(e.crowds), slices.Clone(e.rows), slices.Clone(e.cliques)}
	r, lists := f.r, f.checker.Lists
	amount := 1 + r.Int64N(1<<r.IntN(8))
	move := func(value *int64) { *value = max(0, *value+amount*int64(1-2*r.IntN(2))) }
	place := func() steps.Member {
		i := r.IntN(len(lists))
		return steps.Member{Customer: i, Place: r.IntN(max(1, len(lists[i].Site)))}
	}
	at := place()
	c := &e.customers[at.Customer]
	switch kind := r.IntN(12); {
	case f.in.Rows() != nil && r.IntN(3) == 0:
		f.changeRules(&e, move)
	case kind < 3:
		c.v = slices.Clone(c.v)
		k, found := slices.BinarySearchFunc(c.v, at.Place, func(v steps.Placed, place int) int { return cmp.Compare(v.Place, place) })
		if !found {
			c.v = slices.Insert(c.v, k, steps.Placed{Place: at.Place})
		}
		move(&c.v[k].Value)
	case kind == 3 && len(e.pairs) < 3:
		donor := place()
		e.pairs = append(e.pairs, steps.PairCut{Customer: at.Customer, Length: at.Place + 1, Donor: donor.Customer, Depth: donor.Place + 1, Value: amount})
	case kind == 3:
		move(&e.pairs[r.IntN(len(e.pairs))].Value)
	case kind == 4 && len(e.parities) < 2:
		cut := parity{value: amount}
		for range 1 + r.IntN(6) {
			cut.members = append(cut.members, place())
		}
		e.parities = append(e.parities, cut)
	case kind == 4:
		move(&e.parities[r.IntN(len(e.parities))].value)
	case kind < 7 && f.in.HasCapacities() && len(e.capacities) < 3:
		e.capacities = append(e.capacities, steps.Capacity{Site: r.IntN(f.in.NumSites()), Scenario: r.IntN(f.in.NumScenarios()), Value: amount})
	case kind < 7 && f.in.HasCapacities():
		move(&e.capacities[r.IntN(len(e.capacities))].Value)
	case kind < 9 && f.in.HasCapacities() && len(e.crowds) < 3:
		cut := crowd{site: r.IntN(f.in.NumSites()), scenario: r.IntN(f.in.NumScenarios()), value: amount}
		for i := range lists {
			if r.IntN(4) > 0 {
				cut.guests = append(cut.guests, i)
			}
		}
		e.crowds = append(e.crowds, cut)
	case kind < 9 && f.in.HasCapacities():
		move(&e.crowds[r.IntN(len(e.crowds))].value)
	default:
		c.stated, c.u = true, c.u+amount*int64(1-2*r.IntN(2))
	}
	return e
}

func TestAForgerShowsOnlyWhatIsTrue(t *testing.T) {
	t.Parallel()
	optimal := 0
	for seed := range uint64(*seeds) {
		in, p := forge(t, seed)
		got := mustHold(t, in, p.file(in))
		if mustBeTrue(t, in, got); got.Bound == got.Objective {
			optimal++
		}
	}
	if optimal < *seeds/4 {
		t.Errorf("only %d of the forged proofs are sharp", optimal)
	}
}
