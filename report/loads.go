package report

import (
	"slices"

	"github.com/pupgen/pupgen/internal/texttable"
	"github.com/pupgen/pupgen/pup"
)

// A loadColumn has for each site one cell, or one for today and one for the plan.
type loadColumn struct {
	name  string
	cells [][]string
}

// loadColumns are the columns that a terminal and a page have in common.
func (a *account) loadColumns(sites []siteLine, style numberStyle) []loadColumn {
	columns := []loadColumn{loadNumbers("customers", sites, significant, style, func(l *Load) float64 { return l.ExpectedCustomers })}
	if a.onPage {
		columns[0] = loadTexts("customers", sites, func(l *Load) string { return a.people(l.ExpectedCustomers) })
	}
	if a.in.HasDemands() {
		columns = append(columns, loadNumbers("demand", sites, significant, style, func(l *Load) float64 { return l.Demand }))
	}
	if a.in.HasCapacities() {
		columns = append(columns, a.siteNumbers("capacity", sites, style, func(s pup.Site) float64 { return s.Capacity }),
			loadTexts("full", sites, func(l *Load) string { return howFull(fullness(a.in, *l)) }))
	}
	return columns
}

func loadTexts(name string, sites []siteLine, text func(*Load) string) loadColumn {
	c := loadColumn{name: name}
	for _, site := range sites {
		cells := slices.Repeat([]string{"-"}, len(site.loads))
		for k, load := range site.loads {
			if load != nil {
				cells[k] = text(load)
			}
		}
		c.cells = append(c.cells, cells)
	}
	return c
}

func loadNumbers(name string, sites []siteLine, digits int, style numberStyle, value func(*Load) float64) loadColumn {
	var values []float64
	for _, site := range sites {
		for _, load := range site.loads {
			if load != nil {
				values = append(values, value(load))
			}
		}
	}
	round := texttable.Round(digits, values)
	return loadTexts(name, sites, func(l *Load) string { return style(round, value(l)) })
}

// siteNumbers is a column of what a site has whether it is open or not.
func (a *account) siteNumbers(name string, sites []siteLine, style numberStyle, value func(pup.Site) float64) loadColumn {
	c, round := loadColumn{name: name}, roundingOf(sites, func(l siteLine) float64 { return value(a.in.Site(l.site)) })
	for _, l := range sites {
		cell := "-"
		if l.role != rivalSite {
			cell = style(round, value(a.in.Site(l.site)))
		}
		c.cells = append(c.cells, []string{cell})
	}
	return c
}
