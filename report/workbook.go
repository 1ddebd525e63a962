package report

import (
	"math"
	"slices"

	"github.com/pupgen/pupgen/internal/files/sheet"
	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/report/analysis"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/alternatives"
)

// workbook returns the sheets of --assignments. Users' scripts know the first by its name.
func (a *account) workbook(others *alternatives.List) []sheet.Tab {
	tabs := []sheet.Tab{
		{Name: "Sheet1", Rows: rowsOf(a.customerColumns(), len(a.plan.Assignments))},
		a.sitesTab(),
		a.summaryTab(),
	}
	if a.change != nil {
		tabs = append(tabs, a.movesTab())
	}
	if a.in.SideRules() != nil {
		tabs = append(tabs, a.rulesTab())
	}
	if others != nil {
		tabs = append(tabs, a.alternativesTab(others))
	}
	if a.Groups != nil {
		tabs = append(tabs, a.groupsTab())
	}
	if a.change != nil && len(a.change.Closed) > 0 {
		tabs = append(tabs, a.closuresTab())
	}
	return tabs
}

// headingFor marks a column that is about today.
func (a *account) headingFor(name string, s *Summary) string {
	if s == a.today {
		return name + "_today"
	}
	return name
}

func (a *account) sitesTab() sheet.Tab {
	in, sites := a.in, a.siteLines()
	columns := []column{
		{"site", func(k int) sheet.Cell { return sheet.Text(in.Site(sites[k].site).ID) }},
		{"status", func(k int) sheet.Cell { return sheet.Text(string(sites[k].role)) }},
	}
	add := func(when bool, name string, value func(*Load) float64) {
		for n, s := range a.summaries {
			if when {
				columns = append(columns, column{a.headingFor(name, s), func(k int) sheet.Cell {
					if load := sites[k].loads[n]; load != nil {
						return numberOrBlank(value(load))
					}
					return sheet.Text("")
				}})
			}
		}
	}
	add(true, "customers", func(l *Load) float64 { return l.ExpectedCustomers })
	add(in.HasDemands(), "demand", func(l *Load) float64 { return l.Demand })
	add(in.HasScenarios(), "peak_load", func(l *Load) float64 { return l.Peak })
	add(true, "cost", func(l *Load) float64 { return l.Cost })
	add(in.HasDistances(), "mean_distance", func(l *Load) float64 { return l.MeanDistance })
	if in.HasCapacities() {
		columns = append(columns, column{"capacity", func(k int) sheet.Cell { return numberOrBlank(in.Site(sites[k].site).Capacity) }})
	}
	if in.HasOpeningCosts() {
		columns = append(columns, column{"opening_cost", func(k int) sheet.Cell { return sheet.Number(in.Site(sites[k].site).OpeningCost) }})
	}
	columns = withOwn(columns, a.SiteColumns, "site", func(k int) int { return sites[k].site })
	return sheet.Tab{Name: "Sites", Rows: rowsOf(columns, len(sites))}
}

func (a *account) summaryTab() sheet.Tab {
	figures := a.figures()
	if c := a.change; c != nil {
		for k, g := range []analysis.Group{c.Moved, c.Gain, c.Lose} {
			name := []string{"customers who move", "customers better off", "customers worse off"}[k]
			figures = append(figures, figure{name: name, values: []float64{math.NaN(), g.Customers}})
		}
	}
	columns := []column{{"figure", func(k int) sheet.Cell {
		f := figures[k]
		switch {
		case f.part:
			f.name, f.part = f.name+" cost", false
		case f.kind == shareKind:
			f.unit = "share of all"
		}
		return sheet.Text(f.label())
	}}}
	if a.change != nil {
		columns = append(columns, column{"today", func(k int) sheet.Cell { return numberOrBlank(figures[k].values[0]) }})
	}
	columns = append(columns, column{"plan", func(k int) sheet.Cell { return numberOrBlank(figures[k].last()) }})
	if a.change != nil {
		columns = append(columns, column{"change", func(k int) sheet.Cell { return numberOrBlank(figures[k].rise()) }})
	}
	return sheet.Tab{Name: "Summary", Rows: rowsOf(columns, len(figures))}
}

func (a *account) movesTab() sheet.Tab {
	in, moves := a.in, a.change.Moves
	columns := []column{
		{"customer", func(k int) sheet.Cell { return sheet.Text(in.Who(moves[k].Customer).ID) }},
		{"site_today", func(k int) sheet.Cell { return sheet.Text(siteID(in, moves[k].From.Site)) }},
		{"site", func(k int) sheet.Cell { return sheet.Text(siteID(in, moves[k].To.Site)) }},
		{"outcome", func(k int) sheet.Cell {
			return sheet.Text([]string{"worse off", "no change", "better off"}[moves[k].Way()+1])
		}},
	}
	if in.HasScenarios() {
		columns = append(columns, column{"share", func(k int) sheet.Cell { return sheet.Number(in.Share(moves[k].Customer)) }})
	}
	if in.HasDemands() {
		columns = append(columns, column{"demand", func(k int) sheet.Cell { return sheet.Number(in.Demand(moves[k].Customer)) }})
	}
	if in.HasDistances() {
		columns = append(columns,
			column{"distance_today", func(k int) sheet.Cell { return numberOrBlank(distanceOf(moves[k].From)) }},
			column{"distance", func(k int) sheet.Cell { return numberOrBlank(distanceOf(moves[k].To)) }})
	}
	columns = withOwn(columns, a.CustomerColumns, "customer", func(k int) int { return in.Original(moves[k].Customer) })
	return sheet.Tab{Name: "Moves", Rows: rowsOf(columns, len(moves))}
}

func distanceOf(c pup.Choice) float64 {
	if c.Site == pup.Unserved {
		return math.NaN()
	}
	return c.Distance
}

// alternativesTab counts from 0, for the best plan.
func (a *account) alternativesTab(l *alternatives.List) sheet.Tab {
	plans := slices.Insert(slices.Clone(l.Next), 0, l.Best)
	differ := func(from, to solve.Result) sheet.Cell {
		opened, _ := analysis.Difference(from.Plan, to.Plan)
		return sheet.Text(readable.IDs(a.in.SiteIDs(opened)))
	}
	columns := []column{
		{"alternative", func(k int) sheet.Cell { return sheet.Number(float64(k)) }},
		{"status", func(k int) sheet.Cell { return sheet.Text(string(plans[k].Status)) }},
		{"cost", func(k int) sheet.Cell { return sheet.Number(plans[k].Objective) }},
		{"extra_cost", func(k int) sheet.Cell { return sheet.Number(plans[k].Objective - l.Best.Objective) }},
		{"opens", func(k int) sheet.Cell { return differ(l.Best, plans[k]) }},
		{"in_place_of", func(k int) sheet.Cell { return differ(plans[k], l.Best) }},
	}
	if trips := tripsOf(a.in, plans); trips != nil {
		columns = append(columns, column{"mean_distance", func(k int) sheet.Cell { return numberOrBlank(trips[k][0]) }},
			column{"longest_distance", func(k int) sheet.Cell { return numberOrBlank(trips[k][1]) }})
	}
	return sheet.Tab{Name: "Alternatives", Rows: rowsOf(columns, len(plans))}
}
