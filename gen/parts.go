package gen

// The optional parts of a problem add the same to every formulation:
//
//	opening costs    f_j x_j in the objective
//	a range          least <= sum_j x_j <= most, in place of P
//	unserved costs   a column u_i in the objective and in serve_i, with u_i + x_j <= 1
//	capacities       sum_i d_i y_ij <= (K_j + 1/2) x_j, in each scenario

import (
	"math"

	"github.com/pupgen/pupgen/pup"
)

// stateCount adds the rows that count the open sites.
func (b *block) stateCount(in *pup.Instance) {
	count := func(stem string, s sense, side int) {
		for j := range in.NumSites() {
			b.addTerm(1, siteRef(j))
		}
		b.addRow(name{stem: stem}, s, float64(side))
	}
	least, most := in.OpenRange()
	if least == most {
		count("sites", equal, least)
		return
	}
	count("sites_min", atLeast, least)
	count("sites_max", atMost, most)
}

func (b *block) mayGoUnserved() bool { return !math.IsInf(b.unserved, 1) }

func (b *block) u() ref { return b.y + ref(len(b.ranking)) }

// stateUnserved lets the customer go unserved only if the sites from the given
// rank on are shut.
func (b *block) stateUnserved(from int) {
	for k := from; k < len(b.ranking) && b.mayGoUnserved(); k++ {
		b.addRow(b.pairName("shut", k), atMost, 1, term{1, b.u()}, term{1, b.x(k)})
	}
}

const (
	// largestCapacity is the most units that a capacity row counts one by one.
	// Solvers' tolerances cannot tell more apart, and larger coefficients only
	// make them reject a site that is exactly full.
	largestCapacity = 1e6

	// leastLoad is the least coefficient that a capacity row keeps. Solvers
	// complain of smaller ones.
	leastLoad = 1e-6
)

// A capacityRow holds a site to its capacity. Loads are whole numbers of units,
// so the half unit lets a full site and an overloaded one lie equally far from
// the row's limit.
type capacityRow struct {
	units int64   // the capacity
	per   float64 // how many units make a coefficient of 1; 0 if the site needs no row
}

// capacityRows has a row for each site and scenario, and each customer's demand
// in their units.
type capacityRows struct {
	in      *pup.Instance
	rows    []capacityRow
	demands []int64
}

func newCapacityRows(in *pup.Instance) capacityRows {
	demands, capacities := in.Loads()
	if demands == nil {
		return capacityRows{}
	}
	var unit int64
	for _, d := range demands {
		for d != 0 {
			unit, d = d, unit%d
		}
	}
	unit = max(unit, 1)
	c := capacityRows{in: in, rows: make([]capacityRow, len(capacities)*in.NumScenarios())}
	most := make([]int64, len(c.rows))
	for i, d := range demands {
		c.demands = append(c.demands, d/unit)
		for _, choice := range in.Ranking(i) {
			for _, s := range in.Scenarios(i) {
				most[c.row(choice.Site, s)] += d
			}
		}
	}
	for r := range c.rows {
		if j := c.site(r); most[r] > capacities[j] && in.Site(j).Status != pup.Closed {
			row := capacityRow{units: capacities[j] / unit, per: 1}
			for float64(row.units) > largestCapacity*row.per {
				row.per *= 10
			}
			c.rows[r] = row
		}
	}
	return c
}

func (c capacityRows) row(j, scenario int) int { return j*c.in.NumScenarios() + scenario }

func (c capacityRows) site(row int) int { return row / c.in.NumScenarios() }

// name returns cap_J, or with scenarios cap_J_S.
func (c capacityRows) name(row int) name {
	n := name{stem: "cap", first: int32(c.site(row) + 1)}
	if c.in.HasScenarios() {
		n.second = int32(row%c.in.NumScenarios() + 1)
	}
	return n
}

// A load is a term of one of a block's columns in a row of the sites' block.
type load struct {
	row  int
	name name // of that row
	term
}

// A guest is a customer's column, as the sites' block sees it.
type guest struct {
	name        name
	position    int // in the model
	coefficient float64
}

// addLoads lists the terms that a customer's block has in the rows.
func (c capacityRows) addLoads(b *block) {
	if c.rows == nil {
		return
	}
	for k, choice := range b.ranking {
		for _, s := range c.in.Scenarios(b.customer) {
			r := c.row(choice.Site, s)
			if row := c.rows[r]; row.per != 0 {
				// A demand that overloads the site alone need not do so by much.
				if size := float64(min(c.demands[b.customer], 2*row.units+1)) / row.per; size >= leastLoad {
					b.loads = append(b.loads, load{r, c.name(r), term{size, b.y + ref(k)}})
				}
			}
		}
	}
}

// state adds the rows to the sites' block, given each row's guests.
func (c capacityRows) state(b *block, guests [][]guest) {
	for r, row := range c.rows {
		if row.per == 0 {
			continue
		}
		b.addGuests(guests[r])
		b.addRow(c.name(r), atMost, 0, term{-(float64(row.units) + 0.5) / row.per, siteRef(c.site(r))})
	}
}

// addGuests adds their terms to the row that addRow will finish.
func (b *block) addGuests(guests []guest) {
	for _, g := range guests {
		b.addTerm(g.coefficient, ref(len(b.guests)))
		b.guests = append(b.guests, g)
	}
}
