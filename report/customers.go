package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/pupgen/pupgen/internal/exact"
	"github.com/pupgen/pupgen/internal/readable"
)

// The most rows of the page's tables of customers.
const (
	maxCostly    = 10     // named for what their preference costs
	maxFlows     = 25     // pairs of sites between which they move
	maxLosers    = 3000   // listed as worse off, and as unserved
	maxCustomers = 10_000 // listed in full; more would make the page slow to open
)

type customerRow struct {
	ID, Site, Cheapest, Today         string
	Before                            string // today's trip
	Share                             string // empty if the customer always goes there
	Choice                            int
	Demand, Distance, Cost, ExtraCost string
}

func (a *account) customerRows(assignments []int) (rows []customerRow) {
	in, all := a.in, a.plan.Assignments
	demands := roundingOf(assignments, func(k int) float64 { return all[k].Demand })
	distance := a.tripRounding()
	cost := roundingOf(assignments, func(k int) float64 { return all[k].Cost })
	extra := roundingOf(assignments, func(k int) float64 { return all[k].ExtraCost })
	from, before := map[int]string{}, map[int]float64{}
	if a.change != nil {
		for _, m := range a.change.Moves {
			from[m.Customer], before[m.Customer] = placeName(in, m.From.Site), distanceOf(m.From)
		}
	}
	for _, k := range assignments {
		x := all[k]
		row := customerRow{
			ID: in.Who(x.Customer).ID, Site: siteID(in, destination(in, x)), Cheapest: siteID(in, x.Cheapest), Today: from[x.Customer], Choice: x.Choice,
			Demand: demands.Grouped(x.Demand), Distance: distance.Grouped(x.Distance), Cost: cost.Grouped(x.Cost), ExtraCost: extra.Grouped(x.ExtraCost),
		}
		if row.Today != "" {
			row.Before = distance.Grouped(before[x.Customer])
		}
		if x.Share < 1 {
			row.Share = share(x.Share, 1)
		}
		rows = append(rows, row)
	}
	return rows
}

// whoGoesWhere takes its headings from the view.
func (a *account) whoGoesWhere(v *view) *grid {
	in, moves := a.in, a.change != nil
	// row keeps the cells that the page has the figures for.
	row := func(cells ...string) (kept []string) {
		for k, shown := range []bool{true, true, moves, v.Choices != nil, in.HasDemands(), moves && in.HasDistances(),
			in.HasDistances(), v.IsMoney || !in.HasDistances()} {
			if shown {
				kept = append(kept, cells[k])
			}
		}
		return kept
	}
	rows := [][]string{row("customer", "goes to", "moves from", "choice", v.Demand, "trip before", v.Distance, v.Cost)}
	for k, c := range a.customerRows(indices(len(a.plan.Assignments))) {
		site, choice := placeName(in, destination(in, a.plan.Assignments[k])), "-"
		if c.Share != "" {
			site += " " + c.Share
		}
		if c.Choice > 0 {
			choice = number(c.Choice)
		}
		rows = append(rows, row(c.ID, site, c.Today, choice, c.Demand, c.Before, c.Distance, c.Cost))
	}
	if moves {
		return newGrid(3, rows)
	}
	return newGrid(2, rows)
}

// A movesSection tells who changes site.
type movesSection struct {
	Sentence, More string
	Flows, Losers  *grid // nil without any
	Closures       *grid
	Unlisted       string // how many are worse off, if they are too many to list
}

func (a *account) movesSection() *movesSection {
	in, c := a.in, a.change
	m := &movesSection{Sentence: a.whoMoves(), Closures: newGrid(2, a.closureRows(grouped))}
	flows := c.Flows[:min(len(c.Flows), maxFlows)]
	if len(c.Flows) > maxFlows {
		m.More = fmt.Sprintf("These are the %d largest of %s between two sites.", maxFlows, count(len(c.Flows), "flow"))
	}
	demand, distance := a.loadRounding(), a.meanRounding()
	// row keeps the cells that the instance has the figures for.
	row := func(first []string, demand, before, after string) []string {
		if in.HasDemands() {
			first = append(first, demand)
		}
		if in.HasDistances() {
			first = append(first, before, after)
		}
		return first
	}
	unit := unitNote(a.DistanceUnit)
	rows := [][]string{row([]string{"from", "to", "who", "customers"}, a.demandName(), "mean trip before"+unit,
		"after"+unit)}
	movers := map[[2]int][]int{}
	for _, move := range c.Moves {
		sites := [2]int{move.From.Site, move.To.Site}
		movers[sites] = append(movers[sites], move.Customer)
	}
	for _, f := range flows {
		who := shortList(customerIDs(in, movers[[2]int{f.From, f.To}]))
		rows = append(rows, row([]string{placeName(in, f.From), placeName(in, f.To), who, a.people(f.Customers)},
			demand.Grouped(f.Demand), distance.Grouped(f.Before), distance.Grouped(f.After)))
	}
	m.Flows = newGrid(3, rows)
	rows = [][]string{row([]string{"worse off", "from", "to"}, a.demandName(), "trip before"+unit, "after"+unit)}
	losers, distance := a.losers(), a.tripRounding()
	if len(losers) > maxLosers {
		m.Unlisted = fmt.Sprintf("These are the worst off of %s.", number(len(losers)))
	}
	for _, l := range losers[:min(len(losers), maxLosers)] {
		rows = append(rows, row([]string{in.Who(l.Customer).ID, placeName(in, l.From.Site), placeName(in, l.To.Site)},
			demand.Grouped(in.Demand(l.Customer)), distance.Grouped(distanceOf(l.From)), distance.Grouped(distanceOf(l.To))))
	}
	m.Losers = newGrid(3, rows)
	return m
}

// unserved describes the customers who can use no open site.
type unserved struct {
	Sentence string
	Rows     []customerRow
	More     bool // than the rows
}

func (a *account) unserved() *unserved {
	all, customers := a.plan.Assignments, nowhere(a.in, a.plan)
	if len(customers) == 0 {
		return nil
	}
	u := &unserved{Sentence: whoIsUnserved(a.in, a.plan, customers), More: len(customers) > maxLosers}
	if a.in.HasUnservedCost() && !a.measure.isCount {
		var cost exact.Sum
		for _, k := range customers {
			cost.Add(all[k].Cost)
		}
		u.Sentence += ", which adds " + withUnit(a.costRounding().Grouped(cost.Value()), a.measure.unit) + " to the " +
			a.totalCost().name
	}
	slices.SortStableFunc(customers, func(x, y int) int {
		return cmp.Or(cmp.Compare(all[y].Cost, all[x].Cost), cmp.Compare(all[y].Demand, all[x].Demand))
	})
	u.Rows = a.customerRows(customers[:min(len(customers), maxLosers)])
	return u
}

// costly describes the customers who pass an open site that is cheaper.
type costly struct {
	Count        int
	More         bool // than the rows
	Total, Share string
	Rows         []customerRow
}

func (a *account) costly() *costly {
	all, total := a.plan.Assignments, 0.0
	customers := slices.DeleteFunc(indices(len(all)), func(k int) bool { return all[k].ExtraCost == 0 })
	slices.SortStableFunc(customers, func(x, y int) int { return cmp.Compare(all[y].ExtraCost, all[x].ExtraCost) })
	for _, k := range customers {
		total += all[k].ExtraCost
	}
	c := &costly{
		Count: len(assignedIDs(a.in, a.plan, customers)), More: len(customers) > maxCostly,
		Total: withUnit(a.costRounding().Grouped(total), a.measure.unit),
		Rows:  a.customerRows(customers[:min(len(customers), maxCostly)]),
	}
	if total <= a.plan.Cost {
		c.Share = readable.Percent(total / a.plan.Cost)
	}
	return c
}

// choiceBars counts the customers by how far down their ranking they go.
func (a *account) choiceBars() (bars []bar) {
	in, s := a.in, a.plan
	names := []string{"First choice", "Second choice", "Third choice", "Fourth or lower"}
	counts, lost, unserved := slices.Clone(s.ByChoice[:]), 0.0, 0.0
	for _, rival := range s.Rivals {
		lost += rival.ExpectedCustomers
	}
	for _, k := range s.Unserved {
		unserved += s.Assignments[k].Share
	}
	if lost > 0 {
		names, counts = append(names, "A rival"), append(counts, lost)
	}
	if unserved-lost > 1e-9 {
		names, counts = append(names, "No site"), append(counts, unserved-lost)
	}
	for k, n := range counts {
		bars = append(bars, bar{
			Name: names[k], Value: a.people(n), Note: share(n, float64(in.NumOriginals())),
			Percent: 100 * n / slices.Max(counts),
		})
	}
	return bars
}

func indices(n int) []int {
	all := make([]int, n)
	for k := range all {
		all[k] = k
	}
	return all
}
