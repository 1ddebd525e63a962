package bound

import (
	"iter"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/goal"
	"github.com/pupgen/pupgen/solve/internal/rankings"
)

// An Incumbent is the best plan so far, and the bound that it takes to discard
// a node. Bounds are in excess over the table's floor.
type Incumbent struct {
	in             *pup.Instance
	goal           goal.Goal
	table          *rankings.Table
	floor, ceiling float64
	unit           float64 // every plan's cost is a multiple of it; 0 if unknown
	spare          float64 // added to the limit, so that a proof reaches the goal on any processor
	cutoff         float64 // nothing is known of the plans that cost more

	limit AtomicFloat // a node whose bound reaches it may go; it never rises

	mutex      sync.Mutex
	plan       pup.Plan
	cost       float64
	unbeatable bool // the plan costs exactly the floor
}

// NewIncumbent returns an incumbent without a plan.
func NewIncumbent(in *pup.Instance, t *rankings.Table, gap float64) *Incumbent {
	b := &Incumbent{in: in, goal: goal.New(in, gap), table: t, floor: t.Floor, ceiling: t.Ceiling, unit: commonUnit(in), cutoff: math.Inf(1), cost: math.Inf(1)}
	if t.Grid > 0 { // a proof knows of no other unit than 1
		if b.unit = 0; in.WholeCosts() {
			b.unit = 1
		} else {
			b.spare = 4 * Leeway(in) * t.Grid
		}
	}
	// Without a plan, a bound above the dearest conceivable one shows that a
	// node holds none.
	b.limit.Store(b.excess(up(b.ceiling)) + t.Grid)
	return b
}

// Offer keeps the plan if it is feasible and the best so far.
func (b *Incumbent) Offer(plan pup.Plan) {
	if b.in.Check(plan) != nil {
		return
	}
	cost := b.in.Cost(plan)
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if slices.Equal(plan, b.plan) || !goal.Cheaper(b.in, plan, cost, b.plan, b.cost) {
		return
	}
	b.plan, b.cost = slices.Sorted(slices.Values(plan)), cost
	if b.unbeatable = cost <= b.floor && (b.goal.Exact(cost) || b.table.Grid == 0 && b.table.Price(plan) == 0); b.unbeatable {
		b.limit.Store(0) // everyone has its cheapest site
		return
	}
	cutoff := min(b.goal.Cutoff(cost), b.unitBelow(cost))
	if !b.goal.Exact(cutoff) {
		cutoff = up(cutoff) // Result takes that off again
	}
	b.limit.Store(min(b.limit.Load(), b.excess(cutoff)+b.spare))
}

// CutOff gives up the plans that cost so much or more. It comes before the search.
func (b *Incumbent) CutOff(cost float64) {
	b.cutoff = cost
	b.limit.Store(min(b.limit.Load(), max(0, b.excess(b.goal.Cutoff(cost)))))
}

// Blind is for tests. It sets the limit as for a plan of the given cost, and takes no plan from then on.
func (b *Incumbent) Blind(cost float64) {
	b.limit.Store(b.excess(cost))
	b.cost = b.floor
}

// Limit returns the bound at which a node may go. It never rises.
func (b *Incumbent) Limit() float64 { return b.limit.Load() }

// Plan returns the best plan, or nil, and its excess.
func (b *Incumbent) Plan() (plan pup.Plan, excess float64) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return b.plan, b.cost - b.floor
}

// unitBelow returns a bound that shows no plan to be cheaper than one of the given
// cost. The thousandth keeps it clear of the next lower multiple of the unit.
func (b *Incumbent) unitBelow(cost float64) float64 { return cost - 0.999*b.unitNear(cost) }

// OfferPriced offers the plan unless its excess, which may be inexact, shows that
// it is not worth checking.
func (b *Incumbent) OfferPriced(plan pup.Plan, excess float64) {
	b.mutex.Lock()
	better := b.floor+excess < b.cost
	b.mutex.Unlock()
	if better {
		b.Offer(plan)
	}
}

// excess returns an excess whose plans cost at least the given amount, however
// the floor was rounded.
func (b *Incumbent) excess(cost float64) float64 { return up(cost - b.lowFloor()) }

func (b *Incumbent) lowFloor() float64 {
	if b.in.WholeCosts() || b.floor == 0 {
		return b.floor // it is exact
	}
	return math.Nextafter(b.floor, math.Inf(-1))
}

func up(x float64) float64 { return math.Nextafter(x, math.Inf(1)) }

// Proven returns the cost that a checker will find no plan to fall short of, if
// the proof's claims reach the given excess.
func (b *Incumbent) Proven(excess, grid float64) float64 {
	_, best := b.Plan()
	if math.IsInf(best, 1) && excess >= b.Limit() {
		return math.Inf(1)
	}
	if b.in.WholeCosts() {
		return min(math.Ceil(b.floor+excess), b.cost)
	}
	// Two roundings down make up for those of the floor and of the sum.
	least := b.lowFloor() + max(excess-Leeway(b.in)*grid, 0)
	if b.floor != 0 {
		least = math.Nextafter(least-Leeway(b.in)*0x1p-52*math.Abs(b.floor), math.Inf(-1))
	}
	return min(least, b.cost-Leeway(b.in)*0x1p-52*math.Abs(min(b.cost, math.MaxFloat64)))
}

// Result reports the incumbent, given that no better plan has a smaller excess
// than the bound.
func (b *Incumbent) Result(excess float64) solve.Result {
	bound := max(b.floor, b.lowFloor()+excess)
	if bound > b.ceiling {
		bound = math.Inf(1)
	} else if unit := b.unitNear(bound); unit > 0 {
		bound = math.Ceil(bound/unit) * unit
	} else {
		bound = b.goal.Sure(bound)
	}
	b.mutex.Lock()
	plan, cost, unbeatable := b.plan, b.cost, b.unbeatable
	b.mutex.Unlock()
	if unbeatable || bound >= b.unitBelow(cost) {
		bound = max(bound, cost) // 0 is an exact multiple even of a unit such as 0.1
	}
	return b.goal.Result(plan, min(bound, b.cutoff))
}

// mostUnits keeps a total so small beside the unit that rounding cannot blur it.
const mostUnits = 1 << 40

// unitNear returns the unit if its multiples near the cost are exact, or else 0.
func (b *Incumbent) unitNear(cost float64) float64 {
	if math.Abs(cost) < mostUnits*lowestBit(b.unit) {
		return b.unit
	}
	return 0
}

// commonUnit returns the greatest common divisor of the costs: 100 for prices in
// hundreds, 0.25 for quarters. It returns 0 if that is too small to be of use.
func commonUnit(in *pup.Instance) float64 {
	if in.OnDemand() { // too many pairs to look at
		if in.WholeCosts() {
			return 1
		}
		return 0
	}
	unit, smallest := 0.0, 0.0
	for cost := range costs(in) {
		for rest := math.Abs(cost); rest != 0; {
			unit, rest = rest, math.Mod(unit, rest) // exact
		}
		if unit == 1 && in.WholeCosts() {
			return 1
		}
		if smallest == 0 || cost != 0 && math.Abs(cost) < smallest {
			smallest = math.Abs(cost)
		}
		if smallest > mostUnits*unit {
			return 0
		}
	}
	return unit
}

// costs yields every number that a plan's cost may have as a term.
func costs(in *pup.Instance) iter.Seq[float64] {
	return func(yield func(float64) bool) {
		for j := range in.NumSites() {
			if !yield(in.Site(j).OpeningCost) {
				return
			}
		}
		for i := range in.NumCustomers() {
			if in.HasUnservedCost() && !yield(in.UnservedCost(i)) {
				return
			}
			for _, c := range in.Ranking(i) {
				if !yield(c.Cost) {
					return
				}
			}
		}
	}
}

// lowestBit returns the largest power of two that divides x, or 0 for 0.
func lowestBit(x float64) float64 {
	fraction, exponent := math.Frexp(x)
	digits := int64(math.Ldexp(fraction, 53))
	return math.Ldexp(float64(digits&-digits), exponent-53)
}

// An AtomicFloat is a number that threads share.
type AtomicFloat struct{ bits atomic.Uint64 }

// Load returns the number.
func (f *AtomicFloat) Load() float64 { return math.Float64frombits(f.bits.Load()) }

// lower is for the one thread that writes the number.
func (f *AtomicFloat) lower(x float64) { f.Store(min(f.Load(), x)) }

// Store sets the number.
func (f *AtomicFloat) Store(x float64) { f.bits.Store(math.Float64bits(x)) }
