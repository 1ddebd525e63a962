package proof_test

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/verify/proof/internal/steps"
)

// A wild forger draws from all that the format allows, where the other forger climbs
// in small steps: any scale, and multipliers of every kind that are huge, many and repeated.
type wild struct {
	*rand.Rand
	in        *pup.Instance
	reference *reference
	head      script // the start, and some splits
}

func newWild(t *testing.T, seed uint64) *wild {
	w := &wild{Rand: rand.New(rand.NewPCG(seed, 8))}
	w.in = drawn(seed, 2+w.IntN(4), 3+w.IntN(3))
	if seed%9 == 8 { // so many customers that their excess passes 2^63
		p := w.in.Given(0).Problem()
		p.Customers = slices.Repeat(p.Customers, 100)
		for i := range p.Customers {
			p.Customers[i].ID, p.Customers[i].Choices = "", slices.Clone(p.Customers[i].Choices)
		}
		p.HasCapacities, p.Rules = false, nil
		w.in = mustNew(t, p)
	}
	start := steps.Step{Kind: steps.Start, Exponent: oneOf(w, 0, 0, -w.IntN(60), -56, -1022, 600-w.IntN(1622)), Cap: oneOf(w, 1<<56, 1<<56, w.amount()/16)}
	w.head, w.reference = script{start}, newReference(w.in, start.Exponent, num(start.Cap))
	node := w.reference.nodes[0]
	for k, j := range w.Perm(w.in.NumSites())[:w.IntN(3)] {
		if node.status[j] == pup.Free { // each split leaves node 0 the side that is drawn
			other := uint64(k + 1)
			w.head, node.status[j] = append(w.head, steps.Step{Kind: steps.SplitSite, Other: other, Site: j}), pup.Open
			if w.IntN(2) == 0 {
				w.head, node.status[j] = append(w.head, steps.Step{Kind: steps.Drop}, steps.Step{Kind: steps.SplitCount, Node: other, Count: w.in.NumSites()}), pup.Closed
			}
		}
	}
	return w
}

func oneOf[T any](w *wild, values ...T) T { return values[w.IntN(len(values))] }

func (w *wild) amount() int64 {
	return oneOf(w, 0, w.Int64N(100), 1<<w.IntN(61), w.Int64N(1<<w.IntN(61)), steps.Largest, steps.Largest, steps.Largest-w.Int64N(100))
}

// place returns one that exists, if the customer has any.
func (w *wild) place() steps.Member {
	i := w.IntN(w.in.NumCustomers())
	return steps.Member{Customer: i, Place: w.IntN(max(1, len(w.reference.lists[i])))}
}

// evidence has a few rows, each perhaps many times over.
func (w *wild) evidence() []byte {
	e, silent, shift := evidence{customers: make([]customer, w.in.NumCustomers())}, w.IntN(4) == 0, oneOf(w, 0, 0, w.IntN(61))
	amount := func() int64 { return w.amount() >> shift }
	for i := range e.customers {
		e.customers[i] = customer{stated: !silent || w.IntN(8) == 0}
		if w.IntN(len(e.customers)) == 0 {
			e.customers[i].u = oneOf(w, -1, 1, int64(1)) * amount()
		}
	}
	for range oneOf(w, 0, 1, 1, 1, 2, 3, 12) {
		at, donor, value, copies := w.place(), w.place(), amount(), oneOf(w, 1, 1+w.IntN(20), 1+w.IntN(20), 1+w.IntN(80))
		site, scenario := w.IntN(w.in.NumSites()), w.IntN(w.in.NumScenarios())
		switch kind := w.IntN(5); {
		case w.in.Rows() != nil && kind == 0 && e.rows == nil:
			for q := range w.in.Rows().List {
				e.rows = append(e.rows, steps.RowValue{Row: q, Value: oneOf(w, 0, value, amount())})
			}
		case w.in.Rows() != nil && kind == 1 && w.in.Rows().Near != nil:
			cut := crowd{value: value, guests: oneOf(w, append(w.in.Rows().Cliques(), []int{site})...)}
			e.cliques = append(e.cliques, slices.Repeat([]crowd{cut}, copies)...)
		case kind == 0 && w.in.HasCapacities():
			e.capacities = append(e.capacities, slices.Repeat([]steps.Capacity{{Site: site, Scenario: scenario, Value: value}}, copies)...)
		case kind == 1 && w.in.HasCapacities():
			cut := crowd{site: site, scenario: scenario, value: value}
			for i, list := range w.reference.lists {
				if slices.Contains(list, site) && slices.Contains(w.in.Scenarios(i), scenario) && w.IntN(8) > 0 {
					cut.guests = append(cut.guests, i)
				}
			}
			e.crowds = append(e.crowds, slices.Repeat([]crowd{cut}, copies)...)
		case kind == 2:
			cut := parity{value, slices.Repeat([]steps.Member{at, donor, w.place()}[:1+w.IntN(3)], oneOf(w, 1, copies))}
			e.parities = append(e.parities, slices.Repeat([]parity{cut}, oneOf(w, 1, 1+w.IntN(20)))...)
		case kind == 3:
			c := &e.customers[at.Customer]
			c.v = nil
			for place := w.IntN(at.Place + 1); place <= at.Place; place++ {
				c.v = append(c.v, steps.Placed{Place: place, Value: oneOf(w, value, amount())})
			}
		default:
			cut := steps.PairCut{Customer: at.Customer, Length: at.Place + 1, Donor: donor.Customer, Depth: donor.Place + 1, Value: value}
			e.pairs = append(e.pairs, slices.Repeat([]steps.PairCut{cut}, copies)...)
		}
	}
	encoded := e.encode()
	encoded[0], encoded[1] = byte(shift), byte(shift)
	return encoded
}

// cheapest returns the least excess of a feasible plan of node 0 that the test allows, or nil.
func (w *wild) cheapest(allows func(pup.Plan) bool) (least number) {
	r := w.reference
	for plan := range testkit.Plans(w.in) {
		open := func(j int) bool { return slices.Contains(plan, j) }
		if slices.ContainsFunc(r.nodes[0].sites(pup.Closed), open) || len(slices.DeleteFunc(r.nodes[0].sites(pup.Open), open)) > 0 || !allows(plan) || w.in.Check(plan) != nil {
			continue
		}
		excess := num(0)
		for _, j := range plan {
			excess = plus(excess, r.opening[j])
		}
		for i, list := range r.lists {
			excess = plus(excess, r.excess[i][slices.IndexFunc(append(slices.Clone(list), plan[0]), open)])
		}
		if least == nil || excess.Cmp(least) < 0 {
			least = excess
		}
	}
	return least
}

func (w *wild) proof(s steps.Step) script {
	return slices.Concat(w.head, script{s, noPlan(math.Inf(-1))})
}

// lies returns steps that claim one unit more than brute force allows: of the node, and of a fixing.
func (w *wild) lies() (lies []steps.Step) {
	add := func(s steps.Step, field func(*steps.Step) *int64, allows func(pup.Plan) bool) {
		if least := w.cheapest(allows); least != nil && plus(least, num(1)).IsInt64() {
			*field(&s) = least.Int64() + 1
			lies = append(lies, s)
		}
	}
	add(steps.Step{Kind: steps.Bound}, func(s *steps.Step) *int64 { return &s.Claim }, func(pup.Plan) bool { return true })
	f := steps.Fixing{Site: w.IntN(w.in.NumSites()), Open: w.IntN(2) == 0}
	add(steps.Step{Kind: steps.Bound, Fixings: []steps.Fixing{f}}, func(s *steps.Step) *int64 { return &s.Otherwise },
		func(plan pup.Plan) bool { return slices.Contains(plan, f.Site) != f.Open })
	return lies
}

func TestNoMultipliersShowMoreThanBruteForce(t *testing.T) {
	t.Parallel()
	told := 0
	for seed := range uint64(*seeds) {
		w := newWild(t, seed)
		for _, lie := range w.lies() {
			for range 6 {
				told, lie.Evidence = told+1, w.evidence()
				if got, _ := check(t, w.in, w.proof(lie).file(w.in)); got.Valid {
					t.Fatalf("seed %d: the checker accepts %+v, which is false", seed, lie)
				}
			}
		}
	}
	if told < 4**seeds {
		t.Errorf("only %d lies were told", told)
	}
}

// utmost returns the highest claim that the second checker accepts with the evidence, or 0.
func (w *wild) utmost(evidence []byte) (claim int64, priced *pricing) {
	if node := w.reference.nodes[0].settled(); node == nil || attempt(func() { priced = w.reference.price(node, evidence) }) != nil {
		return 0, nil
	}
	bound, _, _ := priced.choose()
	return lesser(greater(bound, new(big.Int)), num(math.MaxInt64)).Int64(), priced
}

func TestBothCheckersAgreeOnAnyMultipliers(t *testing.T) {
	t.Parallel()
	positive, beyond64 := 0, 0
	for seed := range uint64(*seeds) {
		w := newWild(t, seed)
		for round := range 5 {
			s := steps.Step{Kind: steps.Bound}
			if round > 0 {
				s.Evidence = w.evidence()
			}
			var priced *pricing
			if s.Claim, priced = w.utmost(s.Evidence); s.Claim > 0 {
				positive++
			}
			name := fmt.Sprint("seed ", seed, ", round ", round)
			mustBeTrue(t, w.in, mustAgree(t, name, w.in, w.proof(s).content(w.in)))
			if priced == nil {
				continue
			}
			mustPriceAlike(t, name, w.head[0], s, priced)
			if slices.ContainsFunc(priced.prices, func(x number) bool { return !x.IsInt64() }) {
				beyond64++
			}
			if s.Claim < math.MaxInt64 {
				s.Claim++
				mustFail(t, w.in, w.proof(s), "but its multipliers give")
			}
		}
	}
	if positive < *seeds/2 || beyond64 < *seeds/5 {
		t.Errorf("only %d bounds are positive, and %d have a price beyond 64 bits", positive, beyond64)
	}
}
