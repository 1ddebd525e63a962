package swap

import (
	"context"
	"math"
	"slices"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve/internal/rankings"
	"github.com/pupgen/pupgen/solve/overflow"
)

// Under capacities the cheapest swap mostly overloads a site, and good plans lie
// far apart. So the search anneals: it makes random moves, and takes one that
// hurts with a chance that falls as it goes. An overload counts at a price that
// rises at each site for as long as that site stays overloaded.

const (
	// Temperatures are shares of what the mean open site adds to the excess.
	hottest, coldest = 0.12, 0.01

	// Prices fall much more slowly than they rise, or tight capacities are never met.
	priceRise, priceFall = 1.05, 0.999
)

// loads follows the customers as single sites open and close.
type loads struct {
	guests  []guest
	users   [][]user // of each site, by rising place
	deepest int32    // no customer stands at a later place
	bins    []bin
	tally
	ledger
	trail  []user // customers' earlier places, to undo a move
	margin int64  // an overload counts as so much larger, or small ones would linger
	usable []bool // the sites that their capacity lets open at all
}

// A tally sums up the plan.
type tally struct {
	excess float64 // with penalties for the unserved
	fine   float64 // what the overloads count as
	faults int     // overloaded sites and unserved customers
}

// A guest is a customer with its whole ranking, and its place in it.
type guest struct {
	*rankings.List
	scenarios []int
	demand    int64
	at        int32
}

type user struct{ customer, place int32 }

// A bin is a site in one scenario.
type bin struct {
	over  int64   // its load less its capacity
	price float64 // of a unit of overload
}

// startRoomy moves to all sites that can ever open, if so many may. That overloads none of
// them, and closing sites from there finds a feasible plan far sooner than opening them does.
func (s *Search) startRoomy() {
	left := overflow.Shut(s.table.Instance())
	s.usable = make([]bool, len(s.open))
	for _, j := range left.Left {
		s.usable[j] = true
	}
	if !left.Infeasible && len(left.Left) <= s.table.Most {
		s.MoveTo(left.Left)
	}
}

// listUsers reads the whole rankings under capacities. Otherwise the heads will do, with a guess at the rest.
func (s *Search) listUsers() {
	t := s.table
	s.users, s.guests, s.bins = make([][]user, len(t.Status)), make([]guest, t.NumCustomers()), make([]bin, t.NumBins())
	nothing := make([]bool, len(t.Status))
	for i := range s.guests {
		l := t.List(i)
		if t.Capacities != nil {
			l, _ = t.FirstOpen(i, 0, nothing)
			s.guests[i] = guest{scenarios: t.ScenariosOf(i), demand: t.Demands[i]}
		} else if l.Partial {
			l = &rankings.List{Site: l.Site, Excess: l.Excess, Unserved: 2 * l.Excess[len(l.Excess)-1]}
		}
		s.guests[i].List = l
	}
	going := make([]int32, len(s.guests)) // those whose lists reach the place
	for i := range going {
		going[i] = int32(i)
	}
	for place := int32(0); len(going) > 0; place++ {
		going = slices.DeleteFunc(going, func(i int32) bool { return len(s.guests[i].Site) <= int(place) })
		for _, i := range going {
			j := s.guests[i].Site[place]
			s.users[j] = append(s.users[j], user{i, place})
		}
	}
}

func (s *Search) prepareLoads() {
	t := s.table
	if s.users == nil {
		s.listUsers()
	}
	for b := range s.bins {
		s.bins[b].over = -t.Capacities[b/t.Scenarios]
	}
	s.tally = tally{}
	for _, j := range s.plan {
		s.excess += t.Opening[j]
	}
	if t.Rows != nil {
		s.openAccounts()
	}
	for i := range s.guests {
		g := &s.guests[i]
		for g.at = 0; int(g.at) < len(g.Site) && !s.open[g.Site[g.at]]; {
			g.at++
		}
		s.entries = s.entries[:0]
		s.book(int32(i), 1)
	}
}

// book adds a customer where it stands, or with a sign of -1 takes it away.
func (s *Search) book(i int32, sign int64) {
	g := &s.guests[i]
	if g.isAstray() {
		s.excess, s.faults = s.excess+float64(sign)*s.penalty[i], s.faults+int(sign)
	} else {
		s.excess += float64(sign) * s.excessAt(i, g.List, int(g.at))
	}
	if int(g.at) == len(g.Site) {
		return
	}
	if s.table.Rows.HasPairs() {
		s.postPair(i, g.Site[g.at], sign)
	}
	for _, scenario := range g.scenarios {
		b := &s.bins[s.table.Bin(g.Site[g.at], scenario)]
		before := max(0, b.over)
		b.over += sign * g.demand
		after := max(0, b.over)
		faults := min(after, 1) - min(before, 1)
		s.fine += b.price * float64(after-before+faults*s.margin)
		s.faults += int(faults)
	}
}

// shift changes the loads at a customer's site, and not the tally.
func (s *Search) shift(g *guest, demand int64) {
	if int(g.at) < len(g.Site) {
		for _, scenario := range g.scenarios {
			s.bins[s.table.Bin(g.Site[g.at], scenario)].over += demand
		}
	}
}

// flip opens or closes a site.
func (s *Search) flip(j int) {
	if s.toggle(j); s.table.Rows != nil {
		s.postSite(j)
	}
	for _, u := range s.users[j] {
		if s.Work++; u.place > s.deepest {
			break
		}
		g, place := &s.guests[u.customer], u.place
		if g.at < place {
			continue
		}
		for int(place) < len(g.Site) && !s.open[g.Site[place]] {
			place++
		}
		s.trail = append(s.trail, user{u.customer, g.at})
		s.book(u.customer, -1)
		g.at = place
		s.book(u.customer, 1)
		s.Work += 8
	}
	for _, u := range s.trail {
		s.deepest = max(s.deepest, s.guests[u.customer].at)
	}
}

func (s *Search) toggle(j int) {
	if s.open[j] = !s.open[j]; s.open[j] {
		s.plan, s.excess = append(s.plan, j), s.excess+s.table.Opening[j]
		return
	}
	k, last := slices.Index(s.plan, j), len(s.plan)-1
	s.plan[k] = s.plan[last]
	s.plan, s.excess = s.plan[:last], s.excess-s.table.Opening[j]
}

// anneal runs from the current plan for about the given work, starting at a
// share of the highest temperature.
func (s *Search) anneal(ctx context.Context, work int64, heat float64) (best pup.Plan, excess float64) {
	t, excess := s.table, math.Inf(1)
	if ctx.Err() != nil {
		return nil, excess
	}
	s.beginRun()
	demand := 1.0
	for _, d := range t.Demands {
		demand += float64(d)
	}
	s.margin = int64(demand / float64(t.NumCustomers()))
	for start := s.Work; s.Work < start+work && ctx.Err() == nil; {
		size := max(s.excess, s.typicalExcess())
		s.reprice(size, demand)
		done := float64(s.Work-start) / float64(work)
		temperature := size / float64(len(s.plan)) * hottest * heat * math.Pow(coldest/(hottest*heat), done)
		for k := 0; k < len(t.Status) && (t.Rows == nil || s.Work < start+work && ctx.Err() == nil); k++ {
			if s.faults == 0 && s.excess < excess {
				best, excess = s.sorted(), s.excess
			}
			s.try(temperature * s.rng.ExpFloat64())
		}
	}
	return s.priced(best)
}

// beginRun sets the penalties back, and books all customers where the current plan has them.
func (s *Search) beginRun() {
	for i := range s.penalty {
		s.penalty[i] = leastPenalty*s.typicalExcess() + slices.Max(s.table.Opening)
	}
	s.prepareLoads()
}

// priced returns a plan, or nil, with its excess. That is free of the drift of a running sum.
func (s *Search) priced(plan pup.Plan) (pup.Plan, float64) {
	if plan != nil {
		if excess := s.table.Price(plan); !math.IsInf(excess, 1) {
			return plan, excess
		}
	}
	return nil, math.Inf(1)
}

// reprice keeps the prices near what the plan pays for each unit of demand that it holds.
// Far below that, it would be cheapest to close all sites but one.
func (s *Search) reprice(size, demand float64) {
	const leastTimes, mostTimes = 0.5, 1000
	held := demand
	for _, b := range s.bins {
		held -= float64(max(0, b.over)) / float64(s.table.Scenarios)
	}
	perUnit := size / max(held, 1)
	s.fine, s.deepest = 0, 0
	for k := range s.bins {
		b := &s.bins[k]
		if b.over > 0 {
			b.price *= priceRise
		} else {
			b.price *= priceFall
		}
		if b.price = min(max(b.price, leastTimes*perUnit), mostTimes*perUnit); b.over > 0 {
			s.fine += b.price * float64(b.over+s.margin)
		}
	}
	if s.table.Rows != nil {
		s.repriceRules(size / float64(len(s.plan)))
	}
	for i := range s.guests {
		s.deepest = max(s.deepest, s.guests[i].at)
	}
	s.Work += int64(len(s.guests))
}

// try makes a random move, and undoes it if it hurts by more than the allowance.
func (s *Search) try(allowance float64) {
	m := s.randomMove()
	s.Work += 8
	before, deepest := s.tally, s.deepest
	s.trail, s.entries = s.trail[:0], s.entries[:0]
	for _, j := range [2]int{m.open, m.close} {
		if j != none {
			s.flip(j)
		}
	}
	if s.excess+s.fine <= before.excess+before.fine+allowance {
		return
	}
	s.apply(m)
	for _, u := range slices.Backward(s.trail) {
		g := &s.guests[u.customer]
		s.shift(g, -g.demand)
		g.at = u.place
		s.shift(g, g.demand)
	}
	for _, entry := range s.entries {
		s.accounts[entry.At].over -= entry.Factor
	}
	s.tally, s.deepest = before, deepest
}

// randomMove closes a customer's site, opens one that it likes about as well, or both.
func (s *Search) randomMove() move {
	t, m := s.table, move{close: none, open: none}
	i := s.rng.IntN(t.NumCustomers())
	l, k := s.guests[i].List, int(s.guests[i].at)
	if m.close = s.plan[s.rng.IntN(len(s.plan))]; k < len(l.Site) && s.rng.IntN(4) > 0 {
		m.close = int(l.Site[k])
	}
	if m.open = s.rng.IntN(len(t.Status)); len(l.Site) > 0 && s.rng.IntN(8) > 0 {
		m.open = int(l.Site[s.rng.IntN(min(len(l.Site), k+1+2*len(t.Status)/len(s.plan)))])
	}
	return s.limited(m)
}

// limited drops a half of the move now and then, where the count allows that. It drops all of one that cannot be made.
func (s *Search) limited(m move) move {
	t := s.table
	switch kind := s.rng.IntN(6); {
	case kind == 0 && len(s.plan) < t.Most:
		m.close = none
	case kind == 1 && len(s.plan) > t.Least:
		m.open = none
	}
	isUsable := func(j int) bool { return t.Status[j] == pup.Free && (s.usable == nil || s.usable[j]) }
	if m.close != none && t.Status[m.close] != pup.Free || m.open != none && (s.open[m.open] || !isUsable(m.open)) {
		return move{close: none, open: none}
	}
	return m
}
