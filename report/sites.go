package report

import (
	"slices"
	"strings"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/report/internal/planmap"
)

// A sitesSection is the page's table of sites, and the key to the numbers on the map.
type sitesSection struct {
	Names   []string // of the summaries
	Columns []siteColumn
	Rows    []siteRow
	Marked  bool // some bar has a capacity's line
}

// A siteColumn spans one cell, or one for each name. A phone leaves out the minor ones.
type siteColumn struct {
	Name  string
	Span  int
	Minor bool
}

type siteRow struct {
	planmap.Marker
	Tag      string
	Bars     []bar
	Capacity float64 // where its line crosses the bars, in percent; 0 for none
	Cells    []siteCell
}

type siteCell struct{ Text, Class string }

func (a *account) sitesSection(names []string, lines []siteLine, sites []planmap.Site) *sitesSection {
	s := &sitesSection{Names: names}
	longest := 0.0
	for k, l := range lines {
		row := siteRow{Marker: planmap.Marker{Site: sites[k], Scale: 1, State: "open"}, Tag: a.tag(l)}
		if l.role == closedSite {
			row.State = "shut"
		}
		s.Rows = append(s.Rows, row)
		for _, load := range l.loads {
			if load != nil {
				longest = max(longest, a.barLength(load))
			}
		}
	}
	for k, l := range lines {
		a.addBars(&s.Rows[k], l, longest)
		s.Marked = s.Marked || s.Rows[k].Capacity > 0
	}
	columns := a.loadColumns(lines, grouped)
	major := len(columns)
	if a.in.HasScenarios() && !isLogit(a.in) {
		columns = append(columns, loadNumbers("peak", lines, significant, grouped, func(l *Load) float64 { return l.Peak }))
	}
	if a.in.HasDistances() {
		columns = append(columns, loadTexts(a.meanTrip().label(), lines,
			func(l *Load) string { return a.meanRounding().Grouped(l.MeanDistance) }))
	}
	serving := a.measure.noun()
	if a.in.HasOpeningCosts() {
		columns, serving = append(columns, a.siteNumbers("opening cost"+unitNote(a.CostUnit), lines, grouped, func(s pup.Site) float64 { return s.OpeningCost })), "serving cost"
	}
	if len(names) == 1 {
		columns = append(columns, loadTexts(strings.TrimSuffix(serving, withPenalties)+unitNote(a.measure.unit), lines,
			func(l *Load) string { return a.costRounding().Grouped(l.Cost) }))
	}
	for n, c := range columns {
		minor := n >= major || c.name == "capacity" || c.name == "customers" && a.in.HasDemands()
		if c.name == "demand" {
			c.name = a.demandName()
		}
		s.add(c, minor, func(row, cell int) bool { return n == major-1 && a.summaries[cell].Overloaded(lines[row].site) })
	}
	return s
}

// add appends a column, in which some cells may show an overload.
func (s *sitesSection) add(c loadColumn, minor bool, overloaded func(row, cell int) bool) {
	s.Columns = append(s.Columns, siteColumn{capitalised(c.name), len(c.cells[0]), minor})
	for row, cells := range c.cells {
		for k, text := range cells {
			class := "n"
			if minor {
				class += " minor"
			}
			if k == 0 && len(cells) == 2 {
				class += " before"
			}
			if overloaded(row, k) {
				class += " over"
			}
			s.Rows[row].Cells = append(s.Rows[row].Cells, siteCell{text, class})
		}
	}
}

// tag says in a word what is special about a site.
func (a *account) tag(l siteLine) string {
	if l.role == openSite && a.in.Site(l.site).Status == pup.Open {
		return "must be open"
	}
	return map[role]string{newSite: "new", closedSite: "closes", rivalSite: "rival"}[l.role]
}

// barLength is the load that a capacity holds against.
func (a *account) barLength(l *Load) float64 {
	if a.in.HasCapacities() && isFinite(l.Peak) {
		return l.Peak
	}
	return a.size(l)
}

func (a *account) addBars(row *siteRow, l siteLine, longest float64) {
	row.Bars = slices.Repeat([]bar{{}}, len(l.loads))
	if !(longest > 0) {
		return
	}
	const headroom = 1.1 // for a capacity just beyond the longest bar
	for n, load := range l.loads {
		if load != nil {
			row.Bars[n].Percent = max(0, 100*a.barLength(load)/longest/headroom)
		}
	}
	if len(row.Bars) == 2 {
		row.Bars[0].Class = "today"
	}
	if at := 100 * a.in.Site(l.site).Capacity / longest / headroom; a.in.HasCapacities() && at <= 100 {
		row.Capacity = at
	}
}

// keyMarker returns a marker without a number, for the map's key.
func keyMarker(role, state string) planmap.Marker {
	color := "plain"
	if role == string(rivalSite) {
		color = "theirs"
	}
	return planmap.Marker{Site: planmap.Site{Role: role, Color: color}, Scale: 0.75, State: state}
}
