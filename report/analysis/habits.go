package analysis

import (
	"cmp"
	"math"
	"slices"

	"github.com/pupgen/pupgen/pup"
)

// TakesNearest reports whether every customer ranks the sites by their distance.
func TakesNearest(in *pup.Instance) bool {
	for i := 0; !in.OnDemand() && i < in.NumCustomers(); i++ {
		if !slices.IsSortedFunc(in.Ranking(i), func(a, b pup.Choice) int { return cmp.Compare(a.Distance, b.Distance) }) {
			return false
		}
	}
	return in.HasDistances()
}

// CostIsTravel reports whether each served customer costs its demand times its
// distance, so that the mean distance tells the cost of serving.
func (s *Summary) CostIsTravel() bool {
	const noise = 1e-6 // files hold rounded products
	return !math.IsNaN(s.MeanDistance) && !slices.ContainsFunc(s.Assignments, func(a Assignment) bool {
		travel := a.Share * a.Distance
		if !math.IsNaN(a.Demand) {
			travel *= a.Demand
		}
		return a.Site != pup.Unserved && math.Abs(a.Cost-travel) > noise*math.Abs(travel)
	})
}
