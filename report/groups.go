package report

import (
	"cmp"
	"errors"
	"slices"

	"github.com/pupgen/pupgen/internal/files/sheet"
	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/report/analysis"
)

// A breakdown has the groups of customers under each of a series' sets of sites.
type breakdown struct {
	parts   [][]analysis.Part // by set, and then by group
	figures []figure          // each with the values of the first set's groups, then those of the next
}

// breakDown returns nil without groups. Today is the summary that has far trips, and the change leads to the last.
func (a *series) breakDown(today *Summary, change *analysis.Change) *breakdown {
	if a.Groups == nil || len(a.summaries) == 0 {
		return nil
	}
	b, all := &breakdown{}, *a
	all.summaries = nil
	for _, s := range a.summaries {
		far, from := a.FarTrips, change
		if s == today {
			from = nil
		} else {
			far = nil
		}
		b.parts = append(b.parts, analysis.Split(a.in, s.Plan, a.Groups, far, from))
		for _, part := range b.parts[len(b.parts)-1] {
			all.summaries = append(all.summaries, part.Summary)
		}
	}
	if b.figures = all.reach(); !a.in.HasDistances() {
		b.figures = append(b.figures, all.totalCost())
	}
	return b
}

func groupName(name string) string { return cmp.Or(name, "(empty)") }

// groupRows returns a header and a row for each group, with a column for each of the names under each figure.
func (a *account) groupRows(names []string, style numberStyle) [][]string {
	b := a.breakDown(a.today, a.change)
	if b == nil {
		return nil
	}
	parts, rows := b.parts[len(b.parts)-1], [][]string{{oneLine(a.By), "customers"}}
	for _, part := range parts {
		if rows = append(rows, []string{groupName(part.Name), a.people(part.Customers)}); !a.onPage {
			rows[len(rows)-1][0] = readable.Line(groupName(part.Name))
		}
	}
	add := func(heading string, text func(k int) string) {
		rows[0] = append(rows[0], heading)
		for k := range parts {
			rows[k+1] = append(rows[k+1], text(k))
		}
	}
	if a.in.HasDemands() {
		round := roundingOf(parts, func(p analysis.Part) float64 { return p.Demand })
		add(oneLine(a.demandName()), func(k int) string { return style(round, parts[k].Demand) })
	}
	rounded := map[string]figure{}
	for _, f := range []figure{a.meanTrip(), a.longestTrip(), a.totalCost()} {
		rounded[f.name] = f
	}
	for _, f := range b.figures {
		for n, name := range names {
			heading := name
			if n == 0 && len(names) > 1 {
				heading = f.label() + " " + name
			} else if n == 0 {
				heading = f.label()
			}
			add(heading, func(k int) string {
				if f.kind == shareKind {
					return share(f.values[n*len(parts)+k], 1)
				}
				return style(rounded[f.name].rounding(), f.values[n*len(parts)+k])
			})
		}
	}
	if a.change != nil {
		add("worse off", func(k int) string { return a.people(parts[k].Lose) })
	}
	return rows
}

// sweptGroupRows has a row for each group and each of the series' sets of sites, which the labels name.
func (a *series) sweptGroupRows(today *Summary, heading string, labels []string) [][]string {
	b := a.breakDown(today, nil)
	if b == nil {
		return nil
	}
	rows, texts := [][]string{{oneLine(a.By), heading}}, [][]string{}
	for _, f := range b.figures {
		rows[0], texts = append(rows[0], f.label()), append(texts, f.texts(plain))
	}
	for k, part := range b.parts[0] {
		for n, label := range labels {
			row := []string{readable.Line(groupName(part.Name)), label}
			for _, column := range texts {
				row = append(row, column[n*len(b.parts[0])+k])
			}
			rows = append(rows, row)
		}
	}
	return rows
}

func (a *account) groupsTab() sheet.Tab {
	b := a.breakDown(a.today, a.change).parts
	parts := b[len(b)-1]
	columns := []column{
		{"group", func(k int) sheet.Cell { return sheet.Text(parts[k].Name) }},
		{"customers", func(k int) sheet.Cell { return sheet.Number(parts[k].Customers) }},
	}
	if a.in.HasDemands() {
		columns = append(columns, column{"demand", func(k int) sheet.Cell { return sheet.Number(parts[k].Demand) }})
	}
	add := func(name string, value func(*Summary) float64) {
		for n, s := range a.summaries {
			columns = append(columns, column{a.headingFor(name, s),
				func(k int) sheet.Cell { return numberOrBlank(value(b[n][k].Summary)) }})
		}
	}
	add("cost", func(s *Summary) float64 { return s.Cost })
	add("share_served", func(s *Summary) float64 { return s.Served })
	if a.in.HasDistances() {
		add("mean_distance", func(s *Summary) float64 { return s.MeanDistance })
		add("longest_distance", func(s *Summary) float64 { return s.LongestDistance })
	}
	for _, d := range a.Within {
		add("within_"+readable.Amount(d), func(s *Summary) float64 { return s.Within(d) })
	}
	if a.change != nil {
		columns = append(columns, column{"worse_off", func(k int) sheet.Cell { return sheet.Number(parts[k].Lose) }})
	}
	return sheet.Tab{Name: "Groups", Rows: rowsOf(columns, len(parts))}
}

// groupNumbers numbers the groups from 1, in the order of [analysis.Split].
func (a *series) groupNumbers() (names []string, byCustomer []int) {
	index := map[string]int{}
	for _, name := range a.Groups {
		if index[name] == 0 {
			names = append(names, groupName(name))
			index[name] = len(names)
		}
		byCustomer = append(byCustomer, index[name])
	}
	return names, byCustomer
}

// check refuses groups or columns that are not the instance's.
func (f Framing) check(in *pup.Instance) error {
	lacks := func(columns [][]string, n int) bool {
		return slices.ContainsFunc(columns, func(column []string) bool { return len(column) != 1+n })
	}
	if f.Groups != nil && len(f.Groups) != in.NumOriginals() || lacks(f.CustomerColumns, in.NumOriginals()) ||
		lacks(f.SiteColumns, in.NumSites()+in.NumRivals()) {
		return errors.New("the framing's groups and columns must have a cell for each customer, or each site")
	}
	return nil
}
