package goal

import (
	"iter"
	"math"

	"github.com/pupgen/pupgen/pup"
)

// Costs of both signs can cancel, and a share of what is left means little:
// 0.1 + 0.2 - 0.3 comes to 3e-17, which is infinitely far above 0 by that measure.
// But as decimals, any two totals tie or differ by a whole step of the last place.
type decimals struct {
	step  float64 // such as 0.01; 0 if the totals are not to be taken as decimals
	noise float64 // the most that the costs of a plan lie off their decimals, together
}

const (
	// blur is how far a cost may lie off its decimal, as a share: a few roundings,
	// as in a demand times a distance.
	blur = 0x1p-51

	// finest is the largest power of ten that a float64 holds exactly.
	finest = 1e22
)

func newDecimals(in *pup.Instance) decimals {
	if !canCancel(in) {
		return decimals{}
	}
	scale := 1.0
	for costs := range terms(in) {
		for _, cost := range costs {
			for offDecimal(cost, scale) > blur*math.Abs(cost) {
				if scale *= 10; scale > finest {
					return decimals{}
				}
			}
		}
	}
	d := decimals{step: 1 / scale}
	for costs := range terms(in) {
		most := 0.0
		for _, cost := range costs {
			most = max(most, offDecimal(cost, scale))
		}
		d.noise += most
	}
	if !d.sharp(0) {
		return decimals{}
	}
	return d
}

// terms yields what each customer and each site may add to a total. It reuses
// the slice.
func terms(in *pup.Instance) iter.Seq[[]float64] {
	return func(yield func([]float64) bool) {
		var costs []float64
		for i := range in.NumCustomers() {
			costs = costs[:0]
			for _, c := range in.Ranking(i) {
				costs = append(costs, c.Cost)
			}
			if in.HasUnservedCost() {
				costs = append(costs, in.UnservedCost(i))
			}
			if !yield(costs) {
				return
			}
		}
		for j := range in.NumSites() {
			if !yield(append(costs[:0], in.Site(j).OpeningCost)) {
				return
			}
		}
	}
}

func canCancel(in *pup.Instance) bool {
	if in.OnDemand() {
		return false // distances, demands and the optional costs are never negative
	}
	var negative, positive bool
	for costs := range terms(in) {
		for _, cost := range costs {
			negative, positive = negative || cost < 0, positive || cost > 0
		}
	}
	return negative && positive
}

// offDecimal returns how far x lies from a multiple of 1/scale.
func offDecimal(x, scale float64) float64 {
	if x == math.Trunc(x) {
		return 0
	}
	return math.Abs(math.FMA(x, scale, -math.Round(x*scale))) / scale
}

// spread returns more than the distance between two totals that are the same
// decimal, of about this size.
func (d decimals) spread(total float64) float64 { return 3 * (d.noise + blur*math.Abs(total)) }

// sharp reports whether half a step parts the totals that tie with this one from
// those that are cheaper.
func (d decimals) sharp(total float64) bool { return d.spread(total) < d.step/2 }
