package pup

import (
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"
)

// maxUnits is more than the total demand in units, so that every load is exact
// in a float64 too.
const maxUnits = 1 << 50

// units holds demands and capacities as whole multiples of 10^-places. Under a [Logit], the unit is that
// over the number of parts.
type units struct {
	places              int
	demands, capacities []int64
}

// newUnits takes the fewest places that make every demand whole, or else the
// most that keep the total below maxUnits. Digits past those are dropped, from
// demands and capacities alike, so what fits as decimals also fits in units.
func newUnits(in *Instance) units {
	u := units{demands: make([]int64, in.NumCustomers()), capacities: make([]int64, in.NumSites())}
	demands := make([]decimal, in.NumCustomers())
	for i := range demands {
		demands[i] = newDecimal(in.Demand(i))
		u.places = max(u.places, -demands[i].exponent)
	}
	_, parts := in.partsOf(0)
	var total int64 // in the scenario that has the most
	for ; ; u.places-- {
		total = 0
		totals := make([]int64, in.NumScenarios())
		for i := 0; i < len(demands) && total < maxUnits; i++ {
			own, _ := in.partsOf(i)
			u.demands[i] = own * demands[i].floor(u.places) // as there are few parts, it cannot overflow
			for _, s := range in.Scenarios(i) {
				totals[s] += u.demands[i]
				total = max(total, totals[s])
			}
		}
		if total < maxUnits {
			break
		}
	}
	for j, site := range in.problem.Sites[:in.sites] {
		u.capacities[j] = total
		if !math.IsInf(site.Capacity, 1) {
			u.capacities[j] = min(total, newDecimal(site.Capacity).floorTimes(parts, u.places))
		}
	}
	return u
}

// A decimal is digits * 10^exponent.
type decimal struct {
	digits   int64
	exponent int
}

// newDecimal returns the shortest decimal that reads as x, finite and not negative.
func newDecimal(x float64) decimal {
	mantissa, power, _ := strings.Cut(strconv.FormatFloat(math.Abs(x), 'e', -1, 64), "e")
	mantissa = strings.Replace(mantissa, ".", "", 1)
	digits, _ := strconv.ParseInt(mantissa, 10, 64) // at most 17 digits
	exponent, _ := strconv.Atoi(power)
	return decimal{digits, exponent - len(mantissa) + 1}
}

// floor returns d * 10^places rounded down, but at most maxUnits.
func (d decimal) floor(places int) int64 {
	n, shift := d.digits, d.exponent+places
	for ; shift < 0 && n > 0; shift++ {
		n /= 10
	}
	for ; shift > 0 && n > 0 && n < maxUnits; shift-- {
		n *= 10
	}
	return min(n, maxUnits)
}

// floorTimes is [decimal.floor] of a multiple.
func (d decimal) floorTimes(factor int64, places int) int64 {
	n, shift := new(big.Int).Mul(big.NewInt(d.digits), big.NewInt(factor)), int64(d.exponent+places)
	if power := new(big.Int).Exp(big.NewInt(10), big.NewInt(max(shift, -shift)), nil); shift < 0 {
		n.Quo(n, power)
	} else {
		n.Mul(n, power)
	}
	if !n.IsInt64() {
		return maxUnits
	}
	return min(n.Int64(), maxUnits)
}

// Loads returns the demands and capacities in whole units of one decimal scale,
// or nil without capacities. They define what fits: a plan is feasible only if,
// at each open site, the units of its customers add up to at most its capacity.
// So 0.1 and 0.2 exactly fill 0.3. With scenarios that must hold in each, for
// the copies that have it among their [Instance.Scenarios].
//
// The total demand of a scenario is below 2^50, and no capacity exceeds the
// largest such total. The caller must not change the slices.
func (in *Instance) Loads() (demands, capacities []int64) {
	return in.units.demands, in.units.capacities
}

// An Overload is a site that is chosen by more demand than it holds.
type Overload struct {
	Site           int
	Load, Capacity float64
	Scenario       int // the first in which the load is that high; in none is it higher
}

// Overloads returns the sites that the plan overloads, in rising order.
func (in *Instance) Overloads(plan Plan) []Overload {
	if !in.HasCapacities() {
		return nil
	}
	var over []Overload
	for j, byScenario := range loadsBy(in, plan, func(i int) int64 { return in.units.demands[i] }) {
		if byScenario == nil {
			continue
		}
		if load := slices.Max(byScenario); load > in.units.capacities[j] {
			amount, _ := strconv.ParseFloat(strconv.FormatInt(load, 10)+"e"+strconv.Itoa(-in.units.places), 64)
			_, parts := in.partsOf(0)
			over = append(over, Overload{Site: j, Load: amount / float64(parts), Capacity: in.Site(j).Capacity,
				Scenario: slices.Index(byScenario, load)})
		}
	}
	return over
}

// PeakLoads returns for each site the demand that chooses it under the plan, in
// the scenario in which that is highest.
func (in *Instance) PeakLoads(plan Plan) []float64 {
	peaks := make([]float64, in.NumSites())
	demand := func(i int) float64 {
		own, all := in.partsOf(i)
		return in.Demand(i) * float64(own) / float64(all)
	}
	for j, byScenario := range loadsBy(in, plan, demand) {
		if byScenario != nil {
			peaks[j] = slices.Max(byScenario)
		}
	}
	return peaks
}

// loadsBy adds up the demands by site and scenario. A site that nobody takes has nil.
func loadsBy[T int64 | float64](in *Instance, plan Plan, demand func(i int) T) [][]T {
	loads := make([][]T, in.NumSites())
	for i, c := range in.Taken(plan) {
		if c.Site == Unserved {
			continue
		}
		if loads[c.Site] == nil {
			loads[c.Site] = make([]T, in.NumScenarios())
		}
		for _, s := range in.Scenarios(i) {
			loads[c.Site][s] += demand(i)
		}
	}
	return loads
}
