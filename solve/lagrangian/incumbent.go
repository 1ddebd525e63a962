package lagrangian

import (
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/pupgen/pupgen/internal/flat"
	"github.com/pupgen/pupgen/internal/goal"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve"
)

// The incumbent is the best plan so far, and the bound that it takes to discard
// a node. Bounds are in excess over the table's floor.
type incumbent struct {
	in             *pup.Instance
	goal           goal.Goal
	floor, ceiling float64
	unit           float64 // every plan's cost is a multiple of it; 0 if unknown

	limit atomicFloat // a node whose bound reaches it may go; it never rises

	mutex sync.Mutex
	plan  pup.Plan
	cost  float64
}

func newIncumbent(in *pup.Instance, t *flat.Table, gap float64) *incumbent {
	b := &incumbent{in: in, goal: goal.New(in, gap), floor: t.Floor, ceiling: t.Ceiling, unit: commonUnit(in), cost: math.Inf(1)}
	// Without a plan, a bound above the dearest conceivable one shows that a
	// node holds none.
	b.limit.store(b.excess(up(b.ceiling)))
	return b
}

// offer keeps the plan if it is feasible and the best so far.
func (b *incumbent) offer(plan pup.Plan) {
	if b.in.Check(plan) != nil {
		return
	}
	cost := b.in.Cost(plan)
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if cost >= b.cost {
		return
	}
	b.plan, b.cost = slices.Sorted(slices.Values(plan)), cost
	if cost <= b.floor {
		b.limit.store(0) // everyone has its cheapest site
		return
	}
	// The thousandth keeps a bound at the cutoff clear of the next lower
	// multiple, so that result rounds it up.
	cutoff := min(b.goal.Cutoff(cost), cost-0.999*b.unit)
	b.limit.store(min(b.limit.load(), b.excess(cutoff)))
}

// excess returns an excess whose plans cost at least the given amount, however
// the floor was rounded.
func (b *incumbent) excess(cost float64) float64 { return up(cost - b.lowFloor()) }

func (b *incumbent) lowFloor() float64 {
	if b.in.WholeCosts() || b.floor == 0 {
		return b.floor // it is exact
	}
	return math.Nextafter(b.floor, math.Inf(-1))
}

func up(x float64) float64 { return math.Nextafter(x, math.Inf(1)) }

// result reports the incumbent, given that no better plan has a smaller excess
// than the bound.
func (b *incumbent) result(excess float64) solve.Result {
	bound := max(b.floor, b.lowFloor()+excess)
	if bound > b.ceiling {
		bound = math.Inf(1)
	} else if b.unit > 0 {
		bound = math.Ceil(bound/b.unit) * b.unit
	}
	b.mutex.Lock()
	plan := b.plan
	b.mutex.Unlock()
	return b.goal.Result(plan, bound)
}

// commonUnit returns the greatest common divisor of the costs: 100 for prices in
// hundreds, 0.25 for quarters. It returns 0 if that is so small beside the totals
// that rounding could blur it.
func commonUnit(in *pup.Instance) float64 {
	const mostUnits = 1 << 40
	unit, total := 0.0, 0.0
	for i := range in.NumCustomers() {
		largest := 0.0
		for _, c := range in.Ranking(i) {
			largest = max(largest, math.Abs(c.Cost))
			if unit == 1 && in.WholeCosts() {
				continue
			}
			for rest := math.Abs(c.Cost); rest != 0; {
				unit, rest = rest, math.Mod(unit, rest) // exact
			}
		}
		// A unit with an odd part, such as 0.1, has multiples that are no float64.
		if total += largest; total > mostUnits*lowestBit(unit) {
			return 0
		}
	}
	return unit
}

// lowestBit returns the largest power of two that divides x, or 0 for 0.
func lowestBit(x float64) float64 {
	fraction, exponent := math.Frexp(x)
	digits := int64(math.Ldexp(fraction, 53))
	return math.Ldexp(float64(digits&-digits), exponent-53)
}

type atomicFloat struct{ bits atomic.Uint64 }

func (f *atomicFloat) load() float64   { return math.Float64frombits(f.bits.Load()) }
func (f *atomicFloat) store(x float64) { f.bits.Store(math.Float64bits(x)) }
