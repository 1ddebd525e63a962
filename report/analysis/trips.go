package analysis

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/pupgen/pupgen/pup"
)

// A trip is a served customer's distance, with the share of all demand that is
// served no farther away.
type trip struct{ distance, within float64 }

// ByDemand reports whether shares are of the demand. Where that is unknown or adds
// up to nothing, they are of the customers.
func ByDemand(in *pup.Instance) bool {
	for i := 0; in.HasDemands() && i < in.NumCustomers(); i++ {
		if in.Demand(i) > 0 {
			return true
		}
	}
	return false
}

func (a Assignment) travels() bool { return a.Site != pup.Unserved || !math.IsNaN(a.Distance) }

// addTrips needs an assignment for each copy, as their distances may differ.
func (s *Summary) addTrips(byDemand bool) {
	far, stayed := 0.0, 0.0
	for _, a := range s.Assignments {
		weight := a.Share
		if byDemand {
			weight *= a.Demand
		}
		if !a.travels() {
			stayed += weight
		} else if s.trips = append(s.trips, trip{a.Distance, weight}); a.Site == pup.Unserved {
			far += weight
		}
	}
	slices.SortFunc(s.trips, func(a, b trip) int { return cmp.Compare(a.distance, b.distance) })
	travelled := 0.0
	for k, t := range s.trips {
		travelled += t.within
		s.trips[k].within = travelled
	}
	s.LongestDistance, s.Served = math.NaN(), max(0, travelled-far)/(travelled+stayed)
	for k, t := range s.trips {
		s.LongestDistance, s.trips[k].within = t.distance, t.within/(travelled+stayed)
	}
}

// Within returns the share of all demand that the plan's sites serve at no more than
// this distance. It is NaN if the distances are unknown.
func (s *Summary) Within(distance float64) float64 {
	if len(s.trips) > 0 && math.IsNaN(s.LongestDistance) {
		return math.NaN()
	}
	n := sort.Search(len(s.trips), func(k int) bool { return s.trips[k].distance > distance })
	if n == 0 {
		return 0
	}
	return s.trips[n-1].within
}
