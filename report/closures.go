package report

import (
	"cmp"
	"slices"
	"strings"

	"github.com/pupgen/pupgen/internal/files/sheet"
	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/report/analysis"
)

// closureRows returns a header, and a row for each site that closes with where its demand goes. It is nil if none does.
func (a *account) closureRows(style numberStyle) [][]string {
	if a.change == nil || len(a.change.Closed) == 0 {
		return nil
	}
	const named = 5
	closures := a.change.Closures(a.in)
	size := func(g analysis.Group) float64 { return a.size(&Load{Demand: g.Demand, ExpectedCustomers: g.Customers}) }
	text := func(g analysis.Group) string {
		if a.byDemand {
			return style(a.loadRounding(), g.Demand)
		}
		return a.people(g.Customers)
	}
	strands := slices.ContainsFunc(closures, func(c analysis.Closure) bool { return c.Stranded.Customers > 0 })
	row := func(site, to, all, lost, stranded string) []string {
		cells := []string{site, to, all}
		if a.in.NumRivals() > 0 {
			cells = append(cells, lost)
		}
		if strands {
			cells = append(cells, stranded)
		}
		return cells
	}
	rows := [][]string{row("closes", "where they go", oneLine(a.loadName()), "lost to rivals", "left without a site")}
	for _, c := range closures {
		var to []string
		for _, f := range c.Flows[:min(len(c.Flows), named)] {
			to = append(to, readable.Line(placeName(a.in, f.To))+" "+share(min(size(f.Group), size(c.All)), size(c.All)))
		}
		if more := len(c.Flows) - named; more > 0 {
			to = append(to, count(more, "more site"))
		}
		id := a.in.Site(c.Site).ID
		if !a.onPage {
			id = readable.ID(id)
		}
		rows = append(rows, row(id, cmp.Or(strings.Join(to, ", "), "-"), text(c.All), text(c.Lost), text(c.Stranded)))
	}
	return rows
}

// closuresTab has a row for each site that closes and each place that its customers go to.
func (a *account) closuresTab() sheet.Tab {
	in := a.in
	var flows []analysis.Flow
	for _, c := range a.change.Closures(in) {
		flows = append(flows, c.Flows...)
	}
	columns := []column{
		{"closed_site", func(k int) sheet.Cell { return sheet.Text(siteID(in, flows[k].From)) }},
		{"site", func(k int) sheet.Cell { return sheet.Text(siteID(in, flows[k].To)) }},
		{"outcome", func(k int) sheet.Cell {
			switch to := flows[k].To; {
			case to == pup.Unserved:
				return sheet.Text("unserved")
			case to >= in.NumSites():
				return sheet.Text("lost to a rival")
			}
			return sheet.Text("kept")
		}},
		{"customers", func(k int) sheet.Cell { return sheet.Number(flows[k].Customers) }},
	}
	if in.HasDemands() {
		columns = append(columns, column{"demand", func(k int) sheet.Cell { return sheet.Number(flows[k].Demand) }})
	}
	if in.HasDistances() {
		columns = append(columns,
			column{"mean_distance_today", func(k int) sheet.Cell { return numberOrBlank(flows[k].Before) }},
			column{"mean_distance", func(k int) sheet.Cell { return numberOrBlank(flows[k].After) }})
	}
	return sheet.Tab{Name: "Closures", Rows: rowsOf(columns, len(flows))}
}
