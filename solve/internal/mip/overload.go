package mip

import (
	"cmp"
	"math"
	"slices"

	"github.com/pupgen/pupgen/internal/highs"
)

// overloadViolation is the least by which a point must break an overload cut.
const overloadViolation = 0.01

// A visitor is a customer who goes to a site unless one that it prefers is open.
type visitor struct {
	customer, rank int
	rivals         float64 // how far the sites that it prefers are open, together
}

// CutOverloads adds rows that the values x of the sites' columns break. Each
// takes customers who together overload a site j in one scenario, and says that
// j is open only if a site is that one of them prefers:
//
//	x_j <= sum of x_k over those sites
//
// Whether they overload j is judged in whole units, so the rows hold exactly. At
// an integer point there is a row for every overloaded site.
func (a *Attempt) CutOverloads(x []float64, rows *highs.Rows) {
	demands, capacities := a.In.Loads()
	visitors := make([][]visitor, len(capacities))
	for i, demand := range demands {
		rivals := 0.0
		for k, c := range a.In.Ranking(i) {
			if demand > 0 && x[c.Site] > rivals+overloadViolation {
				visitors[c.Site] = append(visitors[c.Site], visitor{i, k, rivals})
			}
			rivals += x[c.Site]
		}
	}
	for j, all := range visitors {
		// Those with the fewest rivals make the shortest row.
		slices.SortStableFunc(all, func(v, w visitor) int {
			return cmp.Or(cmp.Compare(v.rivals, w.rivals), cmp.Compare(v.rank, w.rank))
		})
		if guests, load := a.firstOverload(all, capacities[j]); guests != nil {
			a.cutOverload(j, guests, load-capacities[j], x, rows)
		}
	}
}

// firstOverload admits the visitors in turn, until those of some scenario exceed
// the capacity. It returns them and their load, or nil if all fit.
func (a *Attempt) firstOverload(visitors []visitor, capacity int64) ([]visitor, int64) {
	demands, _ := a.In.Loads()
	loads := make([]int64, a.In.NumScenarios())
	for n, v := range visitors {
		for _, s := range a.In.Scenarios(v.customer) {
			if loads[s] += demands[v.customer]; loads[s] > capacity {
				return slices.DeleteFunc(visitors[:n+1], func(w visitor) bool { return !slices.Contains(a.In.Scenarios(w.customer), s) }), loads[s]
			}
		}
	}
	return nil, 0
}

// cutOverload adds the row for visitors who overload site j by the excess, if x
// breaks it.
func (a *Attempt) cutOverload(j int, visitors []visitor, excess int64, x []float64, rows *highs.Rows) {
	demands, _ := a.In.Loads()
	var rivals []int
	for _, v := range slices.Backward(visitors) {
		if demands[v.customer] < excess {
			excess -= demands[v.customer] // the others still overload it
			continue
		}
		for _, c := range a.In.Ranking(v.customer)[:v.rank] {
			rivals = append(rivals, c.Site)
		}
	}
	slices.Sort(rivals)
	rivals = slices.Compact(rivals)
	violation := x[j]
	for _, k := range rivals {
		violation -= x[k]
	}
	if violation < overloadViolation {
		return
	}
	rows.Begin(0, math.Inf(1))
	rows.Term(a.FirstSite+j, -1)
	for _, k := range rivals {
		rows.Term(a.FirstSite+k, 1)
	}
}
