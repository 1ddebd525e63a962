// Package rankings lays an instance out in plain arrays for the searches.
package rankings

import (
	"context"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/pupgen/pupgen/internal/exact"
	"github.com/pupgen/pupgen/pup"
)

// A Table holds the rankings, less the pairs that the forced sites rule out.
// Costs stand as excess over the customer's cheapest outcome, so a plan costs
// Floor plus the excess of its pairs and the Opening of its sites.
type Table struct {
	Status      []pup.Status // for each site
	Opening     []float64    // for each site; 0 if it is forced, as Floor has that cost
	Least, Most int          // how many sites a plan opens

	Demands, Capacities []int64 // as pup.Instance.Loads gives them
	Scenarios           int     // capacities hold in each; see [Table.Bin]

	Rows *pup.Rows // of the side rules, or nil; the lists have an endless excess at the pairs that they bar

	// CostsOnly says that no rule adds up who goes where, so only its cost matters of a customer.
	// That allows cutting a ranking short where the costs stop changing, and folding it into the sites' costs.
	CostsOnly bool

	// No feasible plan's cost, as pup.Instance.Cost rounds it, lies outside these.
	Floor, Ceiling float64

	// Grid is a power of two to whose multiples all costs are rounded down, or 0.
	Grid float64

	in    *pup.Instance
	lists []atomic.Pointer[List]

	// For a table that starts [Unread]: each customer's least cost and, unless nil,
	// the map of just those sites that the lists hold, with their numbers.
	cheapest []float64
	among    *pup.Instance
	numbers  []int32
}

// A List is a customer's ranking, favourite first, or the head of it. It never changes.
type List struct {
	Site      []int32
	Excess    []float64 // never negative
	LeastFrom []float64 // the least excess of each pair, those after it, and Unserved
	Unserved  float64   // the excess if none of the ranking's sites is open; +Inf if that cannot be
	Flat      int       // from this place on, the customer costs the same whatever opens
	Sorted    bool      // the excess never falls along the ranking, Unserved included
	Partial   bool      // the ranking goes on: see [Table.Longer]

	least, most float64 // the range of the costs
}

// firstHead is the length that a ranking computed on demand starts with, in
// sites for each open one. Few customers look past their second open site.
const firstHead = 3

// New lays the instance out, on so many cores.
func New(in *pup.Instance, grid float64, threads int) *Table {
	t := &Table{in: in, Grid: grid}
	t.layOut(func() { t.fill(context.Background(), threads) })
	return t
}

// layOut completes the table, with lists from the given function.
func (t *Table) layOut(fill func()) {
	in := t.in
	t.lists = make([]atomic.Pointer[List], in.NumCustomers())
	t.Least, t.Most = in.OpenRange()
	t.Demands, t.Capacities = in.Loads()
	t.Scenarios, t.CostsOnly = in.NumScenarios(), in.HasOnly(pup.BasicRules|pup.SumRule|pup.SpacingRule|pup.TripRule)
	t.Rows = in.Rows()
	var floor, ceiling exact.Sum
	for j := range in.NumSites() {
		site := in.Site(j)
		opening := t.round(site.OpeningCost)
		if site.Status == pup.Open {
			floor.Add(opening)
		}
		if ceiling.Add(site.OpeningCost); site.Status != pup.Free {
			opening = 0
		}
		t.Status, t.Opening = append(t.Status, site.Status), append(t.Opening, opening)
	}
	fill()
	for i := range t.lists {
		if l := t.List(i); l.least <= l.most {
			floor.Add(l.least)
			ceiling.Add(l.most)
		}
	}
	t.Floor, t.Ceiling = floor.Value(), ceiling.Value()
}

func (t *Table) fill(ctx context.Context, threads int) {
	const pairsForAThread = 1 << 15
	length := t.source().NumSites()
	if t.in.OnDemand() {
		length = 16 + firstHead*length/t.UsualCount()
	}
	threads = min(threads, 1+t.in.NumPairs()/pairsForAThread)
	part := func(k int) {
		var buffer []pup.Choice
		for i := k * len(t.lists) / threads; i < (k+1)*len(t.lists)/threads && ctx.Err() == nil; i++ {
			t.lists[i].Store(t.read(i, length, &buffer))
		}
	}
	var parts sync.WaitGroup
	for k := 1; k < threads; k++ {
		parts.Go(func() { part(k) })
	}
	part(0)
	parts.Wait()
}

// UsualCount returns a first guess at how many sites a good plan opens.
func UsualCount(in *pup.Instance) int {
	least, most := in.OpenRange()
	if !in.HasOpeningCosts() {
		return most
	}
	return min(max(least, int(math.Sqrt(float64(in.NumSites())))), most)
}

// UsualCount is that of the table's instance.
func (t *Table) UsualCount() int { return UsualCount(t.in) }

func (t *Table) round(cost float64) float64 {
	if t.Grid == 0 || math.Abs(cost) >= t.Grid*(1<<53) {
		return cost
	}
	if units := math.Floor(cost / t.Grid); units != 0 || cost >= 0 {
		return units * t.Grid
	}
	return -t.Grid // the quotient was too small for a float
}

// read makes a list of at least one pair from the first n of a ranking, or more.
func (t *Table) read(i, n int, buffer *[]pup.Choice) *List {
	*buffer = t.source().Head(i, n, *buffer)
	head := *buffer
	l := &List{Site: make([]int32, 0, len(head)), Excess: make([]float64, 0, len(head)), least: math.Inf(1), most: math.Inf(-1)}
	l.Partial = t.in.OnDemand() && len(head) < t.source().NumSites()
	served := false
	if t.cheapest != nil {
		l.least = t.cheapest[i]
	}
	for _, c := range head {
		if t.among != nil {
			c.Site = int(t.numbers[c.Site])
		}
		if t.Status[c.Site] == pup.Closed {
			continue
		}
		cost := t.round(c.Cost)
		l.Site, l.Excess = append(l.Site, int32(c.Site)), append(l.Excess, cost)
		if l.least, l.most = min(l.least, cost), max(l.most, c.Cost); t.Rows.Bars(i, c) {
			l.Excess[len(l.Excess)-1] = math.Inf(1)
		}
		if served = t.Status[c.Site] == pup.Open; served {
			l.Partial = false
			break
		}
	}
	if l.Partial && len(l.Site) == 0 {
		return t.read(i, 2*n, buffer)
	}
	if l.Partial {
		l.most = t.in.CostCeiling(i)
	}
	l.Unserved = math.Inf(1)
	if cost := t.in.UnservedCost(i); !served && !math.IsInf(cost, 1) && !t.in.OnDemand() && t.lacksASite(l) {
		l.Unserved, l.least, l.most = t.round(cost), min(l.least, t.round(cost)), max(l.most, cost)
		l.Unserved -= l.least
	}
	l.finish()
	if l.Flat = len(l.Site); !l.Partial && t.CostsOnly {
		l.findFlat(served || t.in.OnDemand() || !t.lacksASite(l))
	}
	return l
}

// findFlat finds the tail of equal costs that ends a ranking, as it does where
// all sites beyond some distance count as not covering the customer.
func (l *List) findFlat(alwaysServed bool) {
	last := l.Unserved
	if alwaysServed && l.Flat > 0 {
		last = l.Excess[l.Flat-1]
	}
	for l.Flat > 0 && l.Excess[l.Flat-1] == last {
		l.Flat--
	}
}

// lacksASite reports whether some site may open that is not on the list.
func (t *Table) lacksASite(l *List) bool {
	usable := 0
	for _, status := range t.Status {
		if status != pup.Closed {
			if usable++; usable > len(l.Site) {
				return true
			}
		}
	}
	return false
}

func (l *List) finish() {
	for k := range l.Excess {
		l.Excess[k] -= l.least
	}
	l.findLeast()
}

func (l *List) findLeast() {
	l.LeastFrom = l.Excess
	if l.Sorted = slices.IsSorted(l.Excess) && (len(l.Excess) == 0 || l.Excess[len(l.Excess)-1] <= l.Unserved); l.Sorted {
		return
	}
	l.LeastFrom = make([]float64, len(l.Excess))
	least := l.Unserved
	for k, excess := range slices.Backward(l.Excess) {
		if excess < least {
			least = excess
		}
		l.LeastFrom[k] = least
	}
}

// NumCustomers returns the number of customers.
func (t *Table) NumCustomers() int { return len(t.lists) }

// Instance returns what the table lays out.
func (t *Table) Instance() *pup.Instance { return t.in }

// List returns as much of customer i's ranking as is at hand.
func (t *Table) List(i int) *List { return t.lists[i].Load() }

var buffers = sync.Pool{New: func() any { return new([]pup.Choice) }}

// Longer returns a list that goes on where a partial one ends, or is whole.
// Only rankings by distance are partial, so no later pair is cheaper.
func (t *Table) Longer(i int, short *List) *List {
	buffer := buffers.Get().(*[]pup.Choice)
	defer func() { buffers.Put(buffer) }()
	for n := max(1, 3*len(short.Site)); ; n *= 2 {
		known := t.List(i)
		if len(known.Site) > len(short.Site) || !known.Partial {
			return known
		}
		if l := t.read(i, n, buffer); len(l.Site) > len(known.Site) || !l.Partial {
			t.lists[i].CompareAndSwap(known, l)
		}
	}
}

// FirstOpen returns the customer's list, and the first place in it from the given
// one on whose site is open, or else the length of the whole list.
func (t *Table) FirstOpen(i, from int, open []bool) (*List, int) {
	for l := t.List(i); ; l = t.Longer(i, l) {
		for k, j := range l.Site[from:] {
			if open[j] {
				return l, from + k
			}
		}
		if from = len(l.Site); !l.Partial {
			return l, from
		}
	}
}

// ScenariosOf returns the scenarios in which customer i loads its site.
func (t *Table) ScenariosOf(i int) []int { return t.in.Scenarios(i) }

// Bin numbers the loads: each site has one in each scenario.
func (t *Table) Bin(site int32, scenario int) int { return int(site)*t.Scenarios + scenario }

// Anneals reports whether a swap often makes a plan infeasible, so that the search for plans anneals.
func (t *Table) Anneals() bool { return t.Capacities != nil || t.Rows != nil }

// NumBins is 0 without capacities.
func (t *Table) NumBins() int { return len(t.Capacities) * t.Scenarios }

// Price returns a plan's excess, up to the rounding of a plain sum. It is +Inf if
// the plan leaves someone unserved who must not be, overloads a site or takes a barred pair. A finite
// price does not make a plan feasible; only [pup.Instance.Check] says that.
func (t *Table) Price(plan pup.Plan) float64 {
	excess, _ := t.follow(plan)
	return excess
}

// Overload returns a site that the plan overloads, if there is one.
func (t *Table) Overload(plan pup.Plan) (site, scenario int, ok bool) {
	_, bin := t.follow(plan)
	return bin / t.Scenarios, bin % t.Scenarios, bin >= 0
}

func (t *Table) follow(plan pup.Plan) (excess float64, overloaded int) {
	open, load := make([]bool, len(t.Status)), make([]int64, t.NumBins())
	for _, j := range plan {
		open[j], excess = true, excess+t.Opening[j]
	}
	for i := range t.lists {
		l, k := t.FirstOpen(i, 0, open)
		if k == len(l.Site) {
			excess += l.Unserved
			continue
		}
		if excess += l.Excess[k]; t.Capacities == nil {
			continue
		}
		for _, scenario := range t.ScenariosOf(i) {
			bin := t.Bin(l.Site[k], scenario)
			if load[bin] += t.Demands[i]; load[bin] > t.Capacities[l.Site[k]] {
				return math.Inf(1), bin
			}
		}
	}
	return excess, -1
}

// OnGrid returns the table with its costs rounded down to multiples of a power of two.
func (t *Table) OnGrid(grid float64, threads int) *Table {
	if t.in.WholeCosts() && grid <= 1 && t.Grid <= 1 {
		same := *t
		same.Grid = grid
		return &same
	}
	return New(t.in, grid, threads)
}
