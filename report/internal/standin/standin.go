// Package standin finds the huge numbers that a table holds in place of "no route".
//
// Size alone does not tell a stand-in, since a city's costs dwarf a hamlet's. It must
// tower over the same customer's other values, and over those of other customers.
package standin

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pupgen/pupgen/pup"
)

// The less its digits look typed, the higher a stand-in must tower: by these factors.
const (
	markerLead = 2    // 9999, 99999.9 or 2147483647
	powerLead  = 20   // 999, or a power of ten from 100000
	roundLead  = 100  // 50000, or a demand times 1e6 or 99999
	tripLead   = 150  // any other distance from 1000
	otherLead  = 1000 // any other cost from a million
)

// A Use is a customer whose choice has a stand-in.
type Use struct {
	Customer, Site int
	Measure        string // "distance" or "cost"
	Value          float64
	Others         int // customers of whom the same is true
}

// EveryCost stands for all costs among the numbers that are meant. No file can hold it.
const EveryCost = -math.MaxFloat64

// Find returns the first use under the plan of an ordinary instance that lists its
// pairs. The numbers that are meant are no stand-ins.
func Find(in *pup.Instance, plan pup.Plan, meant []float64) (Use, bool) {
	ranks := in.Assign(plan)
	for _, m := range measures(in) {
		if m.name == "cost" && slices.Contains(meant, EveryCost) {
			continue
		}
		customers := slices.DeleteFunc(m.standInUsers(in, ranks), func(i int) bool { return slices.Contains(meant, m.of(in.Ranking(i)[ranks[i]])) })
		if len(customers) > 0 {
			i := customers[0]
			taken := in.Ranking(i)[ranks[i]]
			return Use{i, taken.Site, m.name, m.of(taken), len(customers) - 1}, true
		}
	}
	return Use{}, false
}

// A measure is one of the numbers that a choice has.
type measure struct {
	name     string
	of       func(pup.Choice) float64
	byDemand bool // customers compare only after division by their demands
}

// measures puts distances first: where costs come from them, theirs is the cell to change.
func measures(in *pup.Instance) []measure {
	cost := measure{"cost", func(c pup.Choice) float64 { return c.Cost }, in.HasDemands()}
	if !in.HasDistances() {
		return []measure{cost}
	}
	return []measure{{"distance", func(c pup.Choice) float64 { return c.Distance }, false}, cost}
}

// standInUsers lists the customers whose choice, by its rank, has a stand-in.
func (m measure) standInUsers(in *pup.Instance, ranks []int) (customers []int) {
	own := make([]float64, len(ranks))
	var all []float64
	for i := range ranks {
		if own[i] = m.largestOrdinary(in.Ranking(i)); own[i] > 0 {
			all = append(all, own[i]/m.unit(in, i))
		}
	}
	if len(all) == 0 {
		return nil
	}
	slices.Sort(all)
	for i, rank := range ranks {
		if rank == pup.Unserved {
			continue
		}
		x := math.Abs(m.of(in.Ranking(i)[rank]))
		if x <= own[i] {
			continue
		}
		// With both its digits and its own row against it, x need only top the median customer.
		lead, others := m.neededLead(x), all[len(all)-1]
		if own[i] > 0 && lead < tripLead {
			others = all[(len(all)-1)/2]
		}
		if x/m.unit(in, i) >= lead*others {
			customers = append(customers, i)
		}
	}
	return customers
}

func (m measure) unit(in *pup.Instance, i int) float64 {
	if demand := in.Who(i).Demand; m.byDemand && demand > 0 {
		return demand
	}
	return 1
}

// largestOrdinary returns the largest size in a customer's row after those that
// tower over the rest. It is 0 if none is left.
func (m measure) largestOrdinary(row []pup.Choice) float64 {
	below := func(limit float64) (largest float64) {
		for _, c := range row {
			if x := math.Abs(m.of(c)); x < limit && x > largest {
				largest = x
			}
		}
		return largest
	}
	top := below(math.Inf(1))
	for first := true; ; first = false {
		lead := m.neededLead(top)
		if math.IsInf(lead, 1) {
			return top
		}
		// The last value left under a stand-in is ordinary, unless it is a marker itself.
		next := below(top)
		if top < lead*next || next == 0 && (!first && lead != markerLead || lead == tripLead && top < 1e6) {
			return top
		}
		top = next
	}
}

// limits are the largest values of machine integers, which programs write for "no route".
var limits = []float64{math.MaxInt16, math.MaxUint16, math.MaxInt32, math.MaxUint32, math.MaxInt64}

// neededLead returns how many times the ordinary values x must be to count as a
// stand-in. It is +Inf if x is too small to be one.
func (m measure) neededLead(x float64) float64 {
	if x < 999 {
		return math.Inf(1)
	}
	mantissa, _, _ := strings.Cut(strconv.FormatFloat(x, 'e', -1, 64), "e")
	digits := strings.Replace(mantissa, ".", "", 1)
	nines := len(digits) >= 3 && strings.Trim(digits, "9") == ""
	multipleOf := func(factor float64) bool { return math.Mod(x, factor) == 0 }
	isLimit := func(limit float64) bool { // a router may count in tenths or thousandths of its unit
		return x == limit || limit > math.MaxUint16 && (x == limit/10 || x == limit/100 || x == limit/1000)
	}
	switch {
	case nines && x >= 9999, slices.ContainsFunc(limits, isLimit):
		return markerLead
	case nines, digits == "1" && x >= 1e5:
		return powerLead
	case len(digits) == 1 && x >= 1e4, slices.ContainsFunc([]float64{1e6, 9999, 99999, 999999, 9999999}, multipleOf):
		return roundLead
	case m.name == "distance":
		return tripLead
	case x >= 1e6:
		return otherLead
	}
	return math.Inf(1)
}
