package goal

import (
	"math"
	"math/bits"

	"github.com/pupgen/pupgen/pup"
)

// A plan's cost is an exact sum, rounded once. So two plans may seem to cost the
// same and differ: at 1e17, doubles lie 16 apart. This file has what it takes to
// claim nothing that holds only for the rounded costs.

// Exact reports whether totals of about this size need no rounding.
func (g Goal) Exact(total float64) bool { return math.Abs(total) < g.exactBelow }

// Sure turns a bound on the rounded costs of plans into one on their exact costs.
// If that still reaches a plan's rounded cost, none of those plans is cheaper.
func (g Goal) Sure(bound float64) float64 {
	if g.Exact(bound) || math.IsInf(bound, 0) {
		return bound
	}
	return math.Nextafter(bound, math.Inf(-1))
}

// Cheaper reports whether a feasible plan costs less than another, which may be
// nil, in exact arithmetic. The costs are those of [pup.Instance.Value].
func Cheaper(in *pup.Instance, plan pup.Plan, cost float64, other pup.Plan, otherCost float64) bool {
	if cost != otherCost || other == nil || in.WholeCosts() || in.Minimizes() != pup.TotalCost {
		return cost < otherCost
	}
	return in.ExactCost(plan).Cmp(in.ExactCost(other)) < 0
}

// exactBelow returns 2^53 times a power of two that divides every cost.
func exactBelow(in *pup.Instance) float64 {
	const fraction, bias = 52, 1023 // of a double
	if in.WholeCosts() {
		return math.Inf(1)
	} else if in.OnDemand() { // too many pairs to look at
		return 0x1p53 * math.SmallestNonzeroFloat64
	}
	lowest := bias
	for costs := range terms(in) {
		for _, cost := range costs {
			if b := math.Float64bits(math.Abs(cost)); b != 0 {
				lowest = min(lowest, int(b>>fraction)-bias-fraction+min(bits.TrailingZeros64(b), fraction))
			}
		}
	}
	return math.Ldexp(0x1p53, lowest)
}
