package read

import (
	"math"
	"slices"

	"github.com/pupgen/pupgen/pup"
)

// A pair without a value cannot be used. But where places are both customers and
// sites, a table may leave out what goes without saying: a place's route to
// itself, or the way back. A study can ask for those to be filled in.

// mirror makes every place both a customer and a site, and gives each pair its way back.
func (p *Pairs) mirror() {
	given, forward := *p, p.row
	p.Customers, p.Sites = p.Customers.clone(), p.Sites.clone()
	customerOf, siteOf := make([]int, len(given.Sites.Names)), make([]int, len(given.Customers.Names))
	for k, name := range given.Sites.Names {
		customerOf[k], _ = p.Customers.add(name, given.Sites.Lines[k])
	}
	for i, name := range given.Customers.Names {
		siteOf[i], _ = p.Sites.add(name, given.Customers.Lines[i])
	}
	scenarios := max(1, len(p.Scenarios))
	back := make([][]Entry, len(p.Customers.Names)*scenarios)
	var buf []Entry
	for at := range len(siteOf) * scenarios {
		i, s := at/scenarios, at%scenarios
		buf = given.Row(i, s, buf)
		for _, e := range buf {
			if other := customerOf[e.Site]; other != i {
				if e.Site = siteOf[i]; p.HasPreferences {
					e.Preference = math.NaN() // a liking does not go both ways
				}
				back[other*scenarios+s] = append(back[other*scenarios+s], e)
			}
		}
	}
	p.row = func(i, s int, buf []Entry) []Entry {
		if i < len(siteOf) {
			buf = forward(i, s, buf)
		}
		buf = append(buf, back[i*scenarios+min(s, scenarios-1)]...)
		slices.SortStableFunc(buf, func(a, b Entry) int { return a.Site - b.Site })
		return slices.CompactFunc(buf, func(a, b Entry) bool { return a.Site == b.Site })
	}
}

// fillDiagonal lets each place serve itself for nothing, and prefer that.
func (j *Joined) fillDiagonal() {
	p, given, better := j.Pairs, j.Pairs.row, -1.0
	if j.study.Prefer == "high" {
		better = 1
	}
	p.row = func(i, s int, buf []Entry) []Entry {
		buf = given(i, s, buf)
		own := Entry{pup.Choice{Site: p.Sites.Find(p.Customers.Names[i])}, Absent}
		if own.Site == Absent || slices.ContainsFunc(buf, func(e Entry) bool { return e.Site == own.Site }) {
			return buf
		}
		for _, e := range buf {
			if better*e.Preference >= better*own.Preference {
				own.Preference = e.Preference + better*max(1, math.Abs(e.Preference))
			}
		}
		return append(buf, own)
	}
}
