package gen

// The objectives other than the cost change the same in every formulation. No y or u has a cost then.
//
//	the number of sites  each x_j has the cost 1
//	the longest trip     the first column, longest, has the cost 1, and far_I says sum_j d_ij y_ij <= longest

import (
	"math"

	"github.com/pupgen/pupgen/pup"
)

func (m *Model) numTrips() int {
	if m.in.Minimizes() != pup.LongestTrip {
		return 0
	}
	return m.in.NumCustomers()
}

func tripName(i int) name { return name{stem: "far", first: int32(i + 1)} }

// addLongest starts the first customer's block with the column of the longest trip.
func (m *Model) addLongest(b *block) {
	if b.customer > 0 || m.numTrips() == 0 {
		return
	}
	longest := b.addColumn(column{name: name{stem: "longest"}, cost: 1, upper: math.Inf(1)})
	for i := range m.numTrips() {
		b.loads = append(b.loads, load{m.firstTrip + i, tripName(i), term{-1, longest}})
	}
}

func (m *Model) priceCustomer(b *block) {
	if m.in.Minimizes() == pup.TotalCost {
		return
	}
	for k := range b.columns[b.y:] {
		b.columns[int(b.y)+k].cost = 0
	}
	for k := 0; k < len(b.ranking) && m.numTrips() > 0; k++ {
		if distance := b.ranking[k].Distance; distance != 0 {
			b.loads = append(b.loads, load{m.firstTrip + b.customer, tripName(b.customer), term{distance, b.y + ref(k)}})
		}
	}
}

func (m *Model) stateTrips(b *block, guests [][]guest) {
	for i := range m.numTrips() {
		b.addGuests(guests[m.firstTrip+i])
		b.addRow(tripName(i), atMost, 0)
	}
}

func (m *Model) priceSites(b *block) {
	for j := 0; j < len(b.columns) && m.in.Minimizes() != pup.TotalCost; j++ {
		b.columns[j].cost = oneIf(m.in.Minimizes() == pup.SiteCount)
	}
}

// Objectives says for the file's header what is minimised, unless that is the cost.
func (f *file) Objectives() (lines []string) {
	switch f.in.Minimizes() {
	case pup.LongestTrip:
		lines = []string{"The objective is the longest trip, and far_I holds customer I's trip below it."}
	case pup.SiteCount:
		lines = []string{"The objective is the number of open sites."}
	}
	if f.in.ThenCost() {
		lines = append(lines, "The cost, which comes second, is not in the model.")
	}
	return lines
}

func (f *file) MinimizesCost() bool { return f.in.Minimizes() == pup.TotalCost }
