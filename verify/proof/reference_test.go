package proof_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/pupgen/pupgen/pup"
)

// This file and referencebound_test.go are a second checker. It follows
// docs/proof-format.md sentence by sentence, on big integers and with no thought of
// speed. It shares only the instance with the real one.

var (
	errFalse      = errors.New("the proof does not hold")
	errUnreadable = errors.New("the proof is damaged or over a limit")
)

// need ends the check with the given verdict, unless ok.
func need(ok bool, verdict error, why string) {
	if !ok {
		panic(fmt.Errorf("%w: %s", verdict, why))
	}
}

// attempt returns the verdict with which need has ended f, or nil.
func attempt(f func()) (err error) {
	defer func() {
		if r := recover(); r != nil {
			if err, _ = r.(error); !errors.Is(err, errFalse) && !errors.Is(err, errUnreadable) {
				panic(r)
			}
		}
	}()
	f()
	return nil
}

type number = *big.Int

func num[T int | int64](x T) number { return big.NewInt(int64(x)) }
func plus(a, b number) number       { return new(big.Int).Add(a, b) }
func minus(a, b number) number      { return new(big.Int).Sub(a, b) }
func times(a, b number) number      { return new(big.Int).Mul(a, b) }
func over(a, b number) number       { return new(big.Int).Div(a, b) } // rounded down
func lesser(a, b number) number     { return slices.MinFunc([]number{a, b}, number.Cmp) }
func greater(a, b number) number    { return slices.MaxFunc([]number{a, b}, number.Cmp) }
func rat(x float64) *big.Rat        { return new(big.Rat).SetFloat64(x) }

// A tape yields numbers. If it runs out, the verdict is ifShort.
type tape struct {
	rest    []byte
	ifShort error
}

func (t *tape) next() uint64 {
	x, n := binary.Uvarint(t.rest)
	need(n > 0, t.ifShort, "a number is missing")
	t.rest = t.rest[n:]
	return x
}

func (t *tape) upTo(most uint64) int {
	x := t.next()
	need(x <= most, errUnreadable, "a number is over its limit")
	return int(x)
}

func (t *tape) index() int { return t.upTo(math.MaxInt32) }

func (t *tape) signed() number {
	x := t.next()
	if x%2 == 1 {
		return minus(num(-1), num(int64(x/2)))
	}
	return num(int64(x / 2))
}

// A reference is the instance in whole numbers, and the tree.
type reference struct {
	in             *pup.Instance
	unit           *big.Rat
	lists          [][]int
	excess         [][]number // by place, and last c_∞
	mustServe      []bool
	opening        []number
	floor, ceiling number

	nodes   map[uint64]*part
	givenUp number     // nil is ∞
	singles []*big.Rat // the costs of the feasible plans that were dropped one by one
}

// A part is a node.
type part struct {
	status      []pup.Status
	least, most int
	bound       number
}

func (n *part) copied() *part { return &part{slices.Clone(n.status), n.least, n.most, n.bound} }

func (n *part) sites(status pup.Status) (sites []int) {
	for j, s := range n.status {
		if s == status {
			sites = append(sites, j)
		}
	}
	return sites
}

// settled returns a copy whose limits count only the undecided sites, or nil if it has no plan.
func (n *part) settled() *part {
	s, open, free := n.copied(), len(n.sites(pup.Open)), n.sites(pup.Free)
	if s.least, s.most = max(n.least-open, 0), min(n.most-open, len(free)); s.least > s.most {
		return nil
	}
	if s.most == 0 || s.least == len(free) {
		for _, j := range free {
			s.status[j] = map[bool]pup.Status{true: pup.Closed, false: pup.Open}[s.most == 0]
		}
		s.least, s.most = 0, 0
	}
	return s
}

func newReference(in *pup.Instance, exponent int, limit number) *reference {
	r := &reference{in: in, unit: rat(math.Ldexp(1, exponent)), floor: num(0), ceiling: num(0)}
	root := &part{bound: num(0)}
	root.least, root.most = in.OpenRange()
	for j := range in.NumSites() {
		site, excess := in.Site(j), num(0)
		switch site.Status {
		case pup.Free:
			excess = lesser(r.units(site.OpeningCost), limit)
		case pup.Open:
			r.floor = plus(r.floor, r.units(site.OpeningCost))
		}
		root.status, r.opening, r.ceiling = append(root.status, site.Status), append(r.opening, excess), plus(r.ceiling, excess)
	}
	r.nodes = map[uint64]*part{0: root}
	for i := range in.NumCustomers() {
		r.addCustomer(i, root, limit)
	}
	return r
}

func (r *reference) units(cost float64) number {
	x := new(big.Rat).Quo(rat(cost), r.unit)
	return over(x.Num(), x.Denom())
}

func (r *reference) addCustomer(i int, root *part, limit number) {
	var list []int
	var outcomes, excess []number
	var barred []bool
	endsOpen := false
	for _, c := range r.in.Ranking(i) {
		if root.status[c.Site] != pup.Closed && !endsOpen {
			barred = append(barred, r.in.Rows().Bars(i, c))
			list, outcomes, endsOpen = append(list, c.Site), append(outcomes, r.units(c.Cost)), root.status[c.Site] == pup.Open
		}
	}
	must := !r.in.HasUnservedCost() || endsOpen || len(list) == len(root.status)-len(root.sites(pup.Closed))
	if !must {
		outcomes = append(outcomes, r.units(r.in.UnservedCost(i)))
	}
	if len(outcomes) > 0 {
		cheapest := slices.MinFunc(outcomes, number.Cmp)
		for _, cost := range outcomes {
			excess = append(excess, lesser(minus(cost, cheapest), limit))
		}
		r.floor, r.ceiling = plus(r.floor, cheapest), plus(r.ceiling, slices.MaxFunc(excess, number.Cmp))
	}
	for k := range barred {
		if barred[k] {
			excess[k] = limit
		}
	}
	if must {
		excess = append(excess, limit)
	}
	r.lists, r.excess, r.mustServe = append(r.lists, list), append(r.excess, excess), append(r.mustServe, must)
}

// secondCheck returns the bound that the unpacked proof shows, or its fault.
func secondCheck(in *pup.Instance, content []byte) (bound float64, err error) {
	err = attempt(func() {
		rest, ok := bytes.CutPrefix(content, []byte("pupgen proof 1\n"))
		if !ok {
			rest, ok = bytes.CutPrefix(content, []byte("pupgen proof 2\n"))
		}
		need(ok && bytes.HasPrefix(rest, []byte("S")), errUnreadable, "no start")
		t := &tape{rest, errUnreadable}
		var r *reference
		for letter := t.next(); letter != 'E'; letter = t.next() {
			if letter == 'S' {
				r = start(in, t)
			} else {
				r.step(letter, t)
			}
		}
		bound = r.end(t)
	})
	return bound, err
}

func start(in *pup.Instance, t *tape) *reference {
	customers, sites, exponent, limit := t.index(), t.index(), t.signed().Int64(), t.upTo(math.MaxInt64)
	need(customers == in.NumCustomers() && sites == in.NumSites(), errFalse, "other sizes")
	need(exponent >= -1022 && exponent <= 600 && limit <= 1<<56, errUnreadable, "the scale")
	return newReference(in, int(exponent), num(limit))
}

func (r *reference) giveUp(excess number) {
	if r.givenUp == nil || excess.Cmp(r.givenUp) < 0 {
		r.givenUp = excess
	}
}

func (r *reference) step(letter uint64, t *tape) {
	need(letter < 128 && bytes.ContainsRune([]byte("BCLOFNRD"), rune(letter)), errUnreadable, "an unknown letter")
	id := t.next()
	n := r.nodes[id]
	if letter == 'L' {
		r.boundStep(n, t)
		return
	}
	need(n != nil, errFalse, "no live node")
	switch letter {
	case 'B', 'C':
		otherID, at, other := t.next(), t.index(), n.copied()
		need(r.nodes[otherID] == nil, errFalse, "other is live")
		if r.nodes[otherID] = other; letter == 'C' {
			n.least, other.most = max(n.least, at+1), min(n.most, at)
			return
		}
		need(slices.Contains(n.sites(pup.Free), at), errFalse, "the site is decided")
		n.status[at], other.status[at] = pup.Open, pup.Closed
	case 'O':
		site, scenario := t.index(), t.index()
		need(site < len(n.status), errFalse, "no such site")
		need(n.settled() == nil || r.overflows(n.settled(), site, scenario), errFalse, "the site may fit")
		if n.status[site] == pup.Open {
			delete(r.nodes, id)
		}
		n.status[site] = pup.Closed
	case 'F':
		scenario := t.index()
		need(n.settled() == nil || r.tooFew(n.settled(), scenario), errFalse, "enough sites can open")
		delete(r.nodes, id)
	case 'N':
		r.tooNearStep(id, t)
	case 'R':
		r.brokenStep(id, t)
	case 'D':
		r.drop(n)
		delete(r.nodes, id)
	}
}

func (r *reference) drop(n *part) {
	switch s := n.settled(); {
	case s == nil || len(s.sites(pup.Free)) > 0:
		r.giveUp(n.bound)
	case r.in.Check(s.sites(pup.Open)) == nil:
		r.singles = append(r.singles, exactCost(r.in, s.sites(pup.Open)))
	}
}

func roundedDown(exact *big.Rat) float64 {
	nearest, _ := exact.Float64()
	if rat(nearest).Cmp(exact) > 0 {
		return math.Nextafter(nearest, math.Inf(-1))
	}
	return nearest
}

func (r *reference) boundStep(n *part, t *tape) {
	claim, otherwise := t.upTo(math.MaxInt64), 0
	fixings := make([]int, t.upTo(uint64(r.in.NumSites())))
	for k := range fixings {
		fixings[k] = t.index()
	}
	if len(fixings) > 0 {
		otherwise = t.upTo(math.MaxInt64)
	}
	length := t.upTo(uint64(len(t.rest)))
	evidence := t.rest[:length]
	t.rest = t.rest[length:]
	need(n != nil, errFalse, "no live node")
	before := n.settled()
	n.bound = greater(n.bound, num(min(claim, math.MaxInt64-1)))
	for _, f := range fixings {
		need(slices.Contains(n.sites(pup.Free), f/2), errFalse, "a fixed site is decided")
		n.status[f/2] = []pup.Status{pup.Closed, pup.Open}[f%2]
		r.giveUp(num(min(otherwise, math.MaxInt64-1)))
	}
	if before == nil {
		return
	}
	p := r.price(before, evidence)
	bound, in, out := p.choose()
	need(claim == 0 || bound.Cmp(num(claim)) >= 0, errFalse, "the bound falls short")
	for _, f := range fixings {
		against, j := bound, f/2
		if before.status[j] == pup.Free {
			against = plus(bound, greater(num(0), []number{minus(p.prices[j], in), minus(out, p.prices[j])}[f%2]))
		}
		need(before.status[j] == n.status[j] || against.Cmp(num(otherwise)) >= 0, errFalse, "a fixing falls short")
	}
}

// demand adds up the demands of those of the scenario's customers who count.
func (r *reference) demand(scenario int, counts func(i int) bool) number {
	need(r.in.HasCapacities(), errFalse, "no capacities")
	sum := num(0)
	demands, _ := r.in.Loads()
	for i, demand := range demands {
		if slices.Contains(r.in.Scenarios(i), scenario) && counts(i) {
			sum = plus(sum, num(demand))
		}
	}
	return sum
}

func (r *reference) capacity(site int) number {
	_, capacities := r.in.Loads()
	need(site < len(capacities), errFalse, "no such capacity")
	return num(capacities[site])
}

func (r *reference) overflows(n *part, site, scenario int) bool {
	load := r.demand(scenario, func(i int) bool {
		k := slices.IndexFunc(r.lists[i], func(j int) bool { return n.status[j] != pup.Closed })
		return k >= 0 && r.lists[i][k] == site
	})
	return load.Cmp(r.capacity(site)) > 0 || n.status[site] == pup.Closed
}

func (r *reference) tooFew(n *part, scenario int) bool {
	lacking, free := r.demand(scenario, func(i int) bool { return r.mustServe[i] }), n.sites(pup.Free)
	slices.SortFunc(free, func(a, b int) int { return r.capacity(b).Cmp(r.capacity(a)) })
	for _, j := range append(n.sites(pup.Open), free[:n.most]...) {
		lacking = minus(lacking, r.capacity(j))
	}
	return lacking.Sign() > 0
}

func (r *reference) end(t *tape) (bound float64) {
	plan := make(pup.Plan, t.upTo(uint64(r.in.NumSites())))
	for k := range plan {
		plan[k] = t.index()
	}
	objective, least := math.Float64frombits(t.next()), math.Float64frombits(t.next())
	need(len(t.rest) == 0, errUnreadable, "more after the end")
	for _, n := range r.nodes {
		r.giveUp(n.bound)
	}
	if bound = math.Inf(1); r.givenUp != nil && r.givenUp.Cmp(r.ceiling) <= 0 {
		exact := new(big.Rat).Mul(new(big.Rat).SetInt(plus(r.floor, r.givenUp)), r.unit)
		if bound = roundedDown(exact); r.in.WholeCosts() {
			bound = math.Ceil(bound)
		}
	}
	for _, cost := range r.singles {
		bound = min(bound, roundedDown(cost))
	}
	need(bound >= least, errFalse, "the bound is below least")
	if len(plan) == 0 {
		need(math.IsInf(objective, 1), errFalse, "an objective without a plan")
		return bound
	}
	need(r.in.Check(plan) == nil, errFalse, "the plan is not feasible")
	exact := exactCost(r.in, plan)
	cost, _ := exact.Float64()
	need(cost == objective, errFalse, "the plan has another cost")
	if bound == cost && rat(bound).Cmp(exact) < 0 {
		return math.Nextafter(bound, math.Inf(-1))
	}
	return bound
}

// exactCost prices a feasible plan.
func exactCost(in *pup.Instance, plan pup.Plan) *big.Rat {
	total := new(big.Float).SetPrec(2200) // holds any sum of doubles
	for _, j := range plan {
		total.Add(total, big.NewFloat(in.Site(j).OpeningCost))
	}
	for i := range in.NumCustomers() {
		cost, ranking := in.UnservedCost(i), in.Ranking(i)
		if k := slices.IndexFunc(ranking, func(c pup.Choice) bool { return slices.Contains(plan, c.Site) }); k >= 0 {
			cost = ranking[k].Cost
		}
		total.Add(total, big.NewFloat(cost))
	}
	exact, _ := total.Rat(nil)
	return exact
}
