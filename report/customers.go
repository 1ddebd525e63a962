package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/pupgen/pupgen/internal/exact"
	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/internal/texttable"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/report/analysis"
)

// The most rows of the page's tables of customers.
const (
	maxCostly    = 10     // named for what their preference costs
	maxFlows     = 10     // pairs of sites between which they move
	maxLosers    = 5      // named as worse off
	maxUnserved  = 50     // listed in a section of their own
	maxCustomers = 10_000 // listed in full; more would make the page slow to open
)

type customerRow struct {
	ID, Site, Cheapest, Today         string
	Share                             string // empty if the customer always goes there
	Choice                            int
	Demand, Distance, Cost, ExtraCost string
}

func (a *account) customerRows(assignments []int) (rows []customerRow) {
	in, all := a.in, a.plan.Assignments
	demands := roundingOf(assignments, func(k int) float64 { return all[k].Demand })
	distance := texttable.Round(distanceDigits, []float64{a.plan.LongestDistance, a.plan.MeanDistance})
	cost := roundingOf(assignments, func(k int) float64 { return all[k].Cost })
	extra := roundingOf(assignments, func(k int) float64 { return all[k].ExtraCost })
	from := map[int]string{}
	if a.change != nil {
		for _, m := range a.change.Moves {
			from[m.Customer] = placeName(in, m.From.Site)
		}
	}
	for _, k := range assignments {
		x := all[k]
		row := customerRow{
			ID: in.Who(x.Customer).ID, Site: siteID(in, destination(in, x)), Cheapest: siteID(in, x.Cheapest), Today: from[x.Customer], Choice: x.Choice,
			Demand: demands.Grouped(x.Demand), Distance: distance.Grouped(x.Distance), Cost: cost.Grouped(x.Cost), ExtraCost: extra.Grouped(x.ExtraCost),
		}
		if x.Share < 1 {
			row.Share = share(x.Share, 1)
		}
		rows = append(rows, row)
	}
	return rows
}

// A movesSection tells who changes site.
type movesSection struct {
	Sentence, More string
	Flows, Losers  *grid // nil without any
}

func (a *account) movesSection() *movesSection {
	in, c := a.in, a.change
	m := &movesSection{Sentence: a.whoMoves()}
	flows := c.Flows[:min(len(c.Flows), maxFlows)]
	if len(c.Flows) > maxFlows {
		m.More = fmt.Sprintf("These are the %d largest of %s between two sites.", maxFlows, count(len(c.Flows), "flow"))
	}
	customers := roundingOf(flows, func(f analysis.Flow) float64 { return f.Customers })
	demand := roundingOf(flows, func(f analysis.Flow) float64 { return f.Demand })
	distance := texttable.Round(distanceDigits, []float64{a.today.MeanDistance, a.plan.MeanDistance})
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
	rows := [][]string{row([]string{"from", "to", "customers"}, a.demandName(), "mean trip before"+unit, "after"+unit)}
	for _, f := range flows {
		rows = append(rows, row([]string{placeName(in, f.From), placeName(in, f.To), customers.Grouped(f.Customers)},
			demand.Grouped(f.Demand), distance.Grouped(f.Before), distance.Grouped(f.After)))
	}
	m.Flows = newGrid(2, rows)
	rows = [][]string{row([]string{"worst off", "from", "to"}, a.demandName(), "trip before"+unit, "after"+unit)}
	losers := a.losers()
	for _, l := range losers[:min(len(losers), maxLosers)] {
		rows = append(rows, row([]string{in.Who(l.Customer).ID, placeName(in, l.From.Site), placeName(in, l.To.Site)},
			number(in.Demand(l.Customer)), distance.Grouped(distanceOf(l.From)), distance.Grouped(distanceOf(l.To))))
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
	u := &unserved{Sentence: whoIsUnserved(a.in, a.plan, customers), More: len(customers) > maxUnserved}
	if a.in.HasUnservedCost() {
		var cost exact.Sum
		for _, k := range customers {
			cost.Add(all[k].Cost)
		}
		u.Sentence += ", which costs " + withUnit(number(cost.Value()), a.CostUnit)
	}
	slices.SortStableFunc(customers, func(x, y int) int {
		return cmp.Or(cmp.Compare(all[y].Cost, all[x].Cost), cmp.Compare(all[y].Demand, all[x].Demand))
	})
	u.Rows = a.customerRows(customers[:min(len(customers), maxUnserved)])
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
		Count: len(assignedIDs(a.in, a.plan, customers)), More: len(customers) > maxCostly, Total: withUnit(number(total), a.CostUnit),
		Rows: a.customerRows(customers[:min(len(customers), maxCostly)]),
	}
	if total <= a.plan.Cost {
		c.Share = readable.Percent(total / a.plan.Cost)
	}
	return c
}

// choiceBars counts the customers by how far down their ranking they go.
func choiceBars(in *pup.Instance, s *Summary) (bars []bar) {
	names := []string{"First choice", "Second choice", "Third choice", "Fourth or lower"}
	counts := slices.Clone(s.ByChoice[:])
	if s.Unserved != nil {
		unserved := 0.0
		for _, k := range s.Unserved {
			unserved += s.Assignments[k].Share
		}
		names, counts = append(names, "None"), append(counts, unserved)
	}
	for k, n := range counts {
		bars = append(bars, bar{
			Name: names[k], Value: roundingFor(counts...).Grouped(n), Note: share(n, float64(in.NumOriginals())), Percent: 100 * n / slices.Max(counts),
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
