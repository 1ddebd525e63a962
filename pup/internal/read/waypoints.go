package read

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/internal/study"
)

// Misfit returns by how many km a place is farther from the waypoint than the service says that it moved it.
func (w Waypoint) Misfit(place pup.Point) float64 {
	return pup.Metric{Formula: pup.GreatCircle}.Between(*w.Location, place) - w.Moved/1000
}

// Slack is the misfit in km that rounding, or a move that the service does not report, can explain.
const Slack = 0.25

func (j *Joined) isSquare() bool {
	ends := j.Pairs.Ends
	return ends != nil && len(ends[study.Customer]) == len(ends[study.Site])
}

// orderByPlaces returns for each waypoint of a router's reply the listed place that lies there. It returns nil if the
// rows fit as they stand, or if no order does.
func (j *Joined) orderByPlaces(listed *IDs) []int {
	ends, places := j.Pairs.Ends[listed.Noun], j.degreesOf(listed)
	if places == nil || ends == nil || slices.ContainsFunc(ends, func(w Waypoint) bool { return w.Location == nil }) {
		return nil
	}
	fits := true
	for k, w := range ends {
		fits = fits && w.Misfit(places[k]) <= Slack
	}
	if fits {
		return nil
	}
	type match struct {
		end, place int
		misfit     float64
	}
	var matches []match
	byLatitude := Indices(places, func(pup.Point) bool { return true })
	slices.SortFunc(byLatitude, func(a, b int) int { return cmp.Compare(places[a].Y, places[b].Y) })
	for k, w := range ends {
		const kmInADegree, mostMatches = 110, 1 << 22
		reach := (w.Moved/1000 + Slack) / kmInADegree
		n := sort.Search(len(places), func(n int) bool { return places[byLatitude[n]].Y >= w.Location.Y-reach })
		for ; n < len(places) && places[byLatitude[n]].Y <= w.Location.Y+reach && len(matches) < mostMatches; n++ {
			if misfit := w.Misfit(places[byLatitude[n]]); misfit <= Slack {
				matches = append(matches, match{k, byLatitude[n], math.Abs(misfit)})
			}
		}
	}
	slices.SortStableFunc(matches, func(a, b match) int { return cmp.Compare(a.misfit, b.misfit) })
	order, taken := slices.Repeat([]int{Absent}, len(ends)), make([]bool, len(places))
	for _, m := range matches {
		if order[m.end] == Absent && !taken[m.place] {
			order[m.end], taken[m.place] = m.place, true
		}
	}
	if slices.Contains(order, Absent) {
		return nil
	}
	return order
}

// degreesOf returns the longitude and latitude of each listed place, or nil if one has none.
func (j *Joined) degreesOf(listed *IDs) []pup.Point {
	if globe, _ := onGlobe(j.study); !globe {
		return nil
	}
	places := slices.Repeat([]pup.Point{{X: math.NaN()}}, len(listed.Names))
	for n, list := range j.lists[listed.Noun] {
		for k := 0; k < len(list.Rows) && list.IsLocated(); k++ {
			if p, err := list.location(k, j.study.Lists(listed.Noun)[n].SwapAxes, true, j.study.Coordinates); err == nil {
				places[listed.Find(list.IDs.Names[k])] = *p
			}
		}
	}
	if slices.ContainsFunc(places, func(p pup.Point) bool { return math.IsNaN(p.X) }) {
		return nil
	}
	return places
}
