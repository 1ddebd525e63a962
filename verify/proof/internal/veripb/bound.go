package veripb

import (
	"fmt"
	"math/bits"
	"slices"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/verify/proof/internal/rules"
	"github.com/pupgen/pupgen/verify/proof/internal/steps"
	"github.com/pupgen/pupgen/verify/proof/internal/wide"
)

// pricing is the budget plus the rows that a step's multipliers stand for. It follows
// the checker's bound, and is never weaker but where only one more site may open.
type pricing struct {
	rows  sum
	total wide.Int
	price []wide.Int // by site

	// By customer and place: what a pair costs, and what comes off it and all before it.
	cost, rebate [][]int64
}

// bound refutes the node if it can, or else derives the step's fixings.
func (t *translator) bound(f *frame, s *steps.Step, n *rules.Node, least, most int) {
	t.tidy()
	t.addRows(n)
	bound, in, out := t.choose(n, least, most)
	switch {
	case !bound.Less(wide.Of(t.enough)):
		t.refuteBy(s.Node, n, t.rows.either(f.least, f.most, in))
	case most == 1:
		t.tryEachSite(f, s, n)
	default:
		for k, margin := range []wide.Int{in, out} {
			if literals := fixed(s, k == 1); len(literals) > 0 {
				row := t.pol(t.rows.either(f.least, f.most, margin))
				f.fixings = append(f.fixings, t.rup(f.implies(literals...), t.hints(f, n, row)...))
				t.forget(row)
			}
		}
	}
}

// fixed returns the literals of the fixings that open, or of those that close.
func fixed(s *steps.Step, open bool) (literals []string) {
	for _, fixing := range s.Fixings {
		if fixing.Open == open {
			literals = append(literals, literal(x(fixing.Site), open))
		}
	}
	return literals
}

// tryEachSite handles a node at which one more site may open. No sum of rows gives
// the checker's bound there, but each site makes a whole plan, which propagation prices.
func (t *translator) tryEachSite(f *frame, s *steps.Step, n *rules.Node) {
	var tried []id
	for j, status := range n.Status {
		against := func(fixing steps.Fixing) bool { return fixing.Open != (fixing.Site == j) }
		if status == pup.Free && (s.Claim >= t.enough || slices.ContainsFunc(s.Fixings, against)) {
			tried = append(tried, t.rup(f.implies("~"+x(j))))
		}
	}
	if s.Claim >= t.enough {
		t.refute(s.Node)
	} else {
		f.fixings = append(f.fixings, t.rup(f.implies(append(fixed(s, false), fixed(s, true)...)...)))
	}
	t.forget(tried...)
}

// choose returns the bound, and two multipliers for the count that both give it. The
// first makes opening a further site dearest, and the second closing a chosen one.
func (t *translator) choose(n *rules.Node, least, most int) (bound, in, out wide.Int) {
	bound = t.total
	var free []wide.Int
	for j, status := range n.Status {
		switch status {
		case pup.Open:
			bound = bound.Plus(t.price[j])
		case pup.Free:
			free = append(free, t.price[j])
		}
	}
	slices.SortFunc(free, wide.Compare)
	gains, _ := slices.BinarySearchFunc(free, wide.Int{}, wide.Compare)
	count := min(max(gains, least), most)
	for _, price := range free[:count] {
		bound = bound.Plus(price)
	}
	// Only a row on the count that is tight may have a multiplier.
	margin := func(k int) wide.Int {
		if k >= 0 && k < len(free) && (!free[k].Negative() && count == least && count > 0 || free[k].Negative() && count == most && count < len(free)) {
			return free[k]
		}
		return wide.Int{}
	}
	return bound, margin(count - 1), margin(count)
}

// weight is about the most that the multipliers add to one pair's cost, or half of it.
// While it is at most 2^60, those costs and their differences fit an int64.
func weight(m *steps.Multipliers) (sum float64) {
	for _, v := range m.V {
		sum += float64(v.Value)
	}
	for _, cut := range m.Pairs {
		sum += float64(cut.Value)
	}
	for _, cut := range m.Parities {
		sum += float64(cut.Value) * float64(cut.End-cut.First)
	}
	for _, row := range m.Capacities {
		sum += float64(row.Value)
	}
	for _, row := range m.Rows {
		sum += float64(row.Value)
	}
	return sum
}

func (t *translator) addRows(n *rules.Node) {
	m := &t.checker.Multipliers
	if weight(m) > 1<<60 {
		abort(steps.OverLimit("the multipliers of a step add up to more than 2^60, the limit for a translation"))
	}
	t.rows, t.total, t.price = t.rows[:0].plus(t.budget, 1), wide.Int{}, t.price[:0]
	for _, opening := range t.checker.Opening {
		t.price = append(t.price, wide.Of(opening))
	}
	for i, l := range t.lists {
		if i == len(t.cost) {
			t.cost, t.rebate = append(t.cost, make([]int64, len(l.Site))), append(t.rebate, make([]int64, len(l.Site)))
		}
		copy(t.cost[i], l.Excess)
		clear(t.rebate[i])
	}
	for _, cut := range m.Pairs {
		t.addPair(cut)
	}
	for _, cut := range m.Parities {
		t.addParity(m.Members[cut.First:cut.End], cut.Value)
	}
	for _, cut := range m.Crowds {
		if cut.Value > 0 {
			t.addCrowd(cut, m.Guests[cut.First:cut.End])
		}
	}
	for _, row := range m.Capacities {
		if row.Value > 0 && row.Scenario < t.in.NumScenarios() {
			t.addCapacity(row)
		}
	}
	for _, row := range m.Rows {
		if t.poll(); row.Value > 0 {
			t.addRow(row)
		}
	}
	for _, cut := range m.Cliques {
		t.addClique(cut, m.Guests[cut.First:cut.End])
	}
	for i, c := range m.Customers {
		t.poll()
		for _, v := range m.V[c.First:c.End] {
			t.addNotPassed(i, v.Place, v.Value)
		}
		t.addCustomer(i, c, n.Status)
	}
}

func (t *translator) addNotPassed(i, place int, value int64) {
	t.rows = t.rows.plus(t.servedBy(i, place), value)
	t.price[t.lists[i].Site[place]].Add(value)
	t.rebate[i][place] += value
}

func (t *translator) addPair(cut steps.PairCut) {
	row, places := t.pairCut(cut)
	if len(places) > 0 {
		t.rows = t.rows.plus(row, cut.Value)
		t.rebate[cut.Customer][cut.Length-1] += cut.Value
	}
	for _, k := range places {
		t.cost[cut.Donor][k] += cut.Value
	}
}

func (t *translator) addParity(members []steps.Member, value int64) {
	if len(members) == 0 {
		return
	}
	runs := runsOf(members)
	t.rows = t.rows.plus(t.parityCut(runs), value)
	t.total.Add(-int64(len(runs)/2) * value)
	odd := map[int32]bool{}
	for _, m := range members {
		t.cost[m.Customer][m.Place] += value
		site := t.lists[m.Customer].Site[m.Place]
		if odd[site] = !odd[site]; odd[site] {
			t.price[site].Add(-value)
		}
	}
}

// addCrowd adds the cut times its value over its surplus. The division rounds up, as the checker does.
func (t *translator) addCrowd(cut steps.CrowdCut, guests []int) {
	demands, capacities := t.in.Loads()
	surplus, drawn := -capacities[cut.Site], map[int32]int64{}
	for _, i := range guests {
		surplus += demands[i]
		sites := t.lists[i].Site
		for _, site := range sites[:slices.Index(sites, int32(cut.Site))] {
			drawn[site] += demands[i]
		}
	}
	t.price[cut.Site].Add(cut.Value)
	for site, demand := range drawn {
		high, low := bits.Mul64(uint64(cut.Value), uint64(min(demand, surplus)))
		share, rest := bits.Div64(high, low, uint64(surplus))
		t.price[site].Add(-int64(share + min(rest, 1)))
	}
	scaled := sum(nil).plus(t.crowdCut(cut.Site, cut.Scenario, guests), cut.Value).divided(surplus)
	t.rows = append(append(t.rows, scaled...), " +"...)
}

// addCapacity adds a site's row times its value over its capacity. First each
// term is weakened to a multiple of the capacity, so that the division rounds nothing.
func (t *translator) addCapacity(row steps.Capacity) {
	demands, capacities := t.in.Loads()
	capacity := uint64(capacities[row.Site])
	scaled := sum(nil).plus(t.capacityRow(row.Site, row.Scenario), row.Value)
	for _, i := range t.loaders(row.Site, row.Scenario) {
		high, low := bits.Mul64(uint64(row.Value), uint64(demands[i]))
		if capacity > 0 && bits.Rem64(high, low, capacity) > 0 {
			scaled = fmt.Appendf(scaled, " %s %d * +", y(i, row.Site), bits.Rem64(high, low, capacity))
		}
		share := uint64(2 * row.Value)
		if uint64(demands[i]) < 2*capacity {
			share, _ = bits.Div64(high, low, capacity)
		}
		if k := slices.Index(t.lists[i].Site, int32(row.Site)); k >= 0 {
			t.cost[i][k] += int64(share)
		}
	}
	if capacity > 0 {
		scaled = scaled.divided(int64(capacity))
		t.price[row.Site].Add(-row.Value)
	} else {
		scaled = append(scaled, " 2 *"...)
	}
	t.rows = append(append(t.rows, scaled...), " +"...)
}

// addCustomer has the customer pay its multiplier, or by default its fallback, and
// puts what it may save on the prices of the undecided sites.
func (t *translator) addCustomer(i int, c steps.Customer, status []pup.Status) {
	l, cost, off := &t.lists[i], t.cost[i], int64(0)
	for k := len(cost) - 1; k >= 0; k-- {
		off += t.rebate[i][k]
		cost[k] -= off
	}
	open := slices.IndexFunc(l.Site, func(site int32) bool { return status[site] == pup.Open })
	end, fallback := len(l.Site), l.Unserved
	if open >= 0 {
		end, fallback = open, cost[open]
	}
	pays := c.U
	if !c.Stated {
		pays = fallback
		if k := slices.IndexFunc(l.Site[:end], func(site int32) bool { return status[site] == pup.Free }); k >= 0 && cost[k] > pays {
			t.addNotPassed(i, k, cost[k]-pays)
		}
	}
	for k, site := range l.Site[:end] {
		if status[site] == pup.Free && cost[k] < pays {
			t.rows = t.rows.plus(t.pairRow(i, t.ranks[i][k], onlyIfOpen), pays-cost[k])
			t.price[site].Add(cost[k] - pays)
		}
	}
	// What lies past an open site may be cheaper, but the row of that site rules it out.
	anywhere := pays
	if open >= 0 {
		anywhere = min(anywhere, l.Unserved)
		for k := open + 1; k < len(cost); k++ {
			if status[l.Site[k]] != pup.Closed {
				anywhere = min(anywhere, cost[k])
			}
		}
		if anywhere < pays {
			t.rows = t.rows.plus(t.servedBy(i, open), pays-anywhere)
		}
	}
	t.rows = t.rows.either(t.takesOne[i], t.takesOne[i]+1, wide.Of(anywhere))
	t.total.Add(min(pays, fallback))
}
