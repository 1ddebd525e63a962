package guess

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/pupgen/pupgen/internal/files/npy"
	"github.com/pupgen/pupgen/internal/files/textio"
	"github.com/pupgen/pupgen/pup/internal/read"
	"github.com/pupgen/pupgen/pup/internal/study"
)

// statePairs states the instance's own table, and reads it.
func (g *guesser) statePairs() (err error) {
	f := g.main
	if f == nil {
		return nil
	}
	t := f.spec
	switch g.study.Pairs = t; t.Format {
	case pairs:
		err = g.stateListed(f)
	case matrix:
		g.stateValues(f)
	case study.Routes:
		err = g.stateRoutes(f)
	case study.Arrays:
		err = g.stateArrays(f, cost, distance, preference, demand)
	case study.Plain, study.PMPUP:
		t.CostsOnly = t.Format == study.Plain && (t.CostsOnly || g.flags.CostsOnly || g.flags.Preferences != "" || g.flags.ChooseBy != "")
		t.Values = cmp.Or(g.flags.Values, t.Values)
	}
	if f.Table != nil {
		t.Diagonal, t.OneWay = cmp.Or(g.flags.Diagonal, t.Diagonal), cmp.Or(g.flags.OneWay, t.OneWay)
	}
	if err != nil {
		return err
	}
	if g.pairs, err = g.tidy(f, nil); err != nil {
		return err
	}
	if t.Format == pairs && len(g.pairs.Listed) > 0 {
		rows := g.doubtScenarios(f, g.pairs)
		g.doubtSpelling(g.pairs, rows, customer)
		g.doubtSpelling(g.pairs, rows, site)
	}
	if t.Format == pairs && !f.stated {
		g.doubtDirection(f, g.pairs)
	}
	return nil
}

// stateArrays gives NumPy's arrays the roles that they are named for. A lone matrix takes the first role.
func (g *guesser) stateArrays(f *file, roles ...role) error {
	t := f.spec
	content, err := g.reader.Open(t.File, nil)
	if err != nil {
		return t.At("file", err)
	}
	arrays, err := content.Arrays()
	matrices := indices(arrays, func(a *npy.Array) bool { return len(a.Shape) > 1 || len(arrays) == 1 })
	for _, r := range roles {
		named := indices(arrays, func(a *npy.Array) bool {
			return isNamed(r, strings.TrimSuffix(a.Name, "s")) || isNamed(r, a.Name)
		})
		switch {
		case g.mapped[r] != "" && (roles[0] == cost || !g.met[r]):
			t.Columns[r], g.met[r] = study.Column{Header: g.mapped[r]}, true
		case g.isMapped(r):
			delete(t.Columns, r)
		case len(named) == 1 && !f.stated:
			t.Columns[r] = study.Column{Header: arrays[named[0]].Name}
		}
	}
	if len(matrices) == 1 && !t.Has(cost, distance, preference) {
		t.Columns[roles[0]] = study.Column{Header: arrays[matrices[0]].Name}
	}
	if g.flags.Values == "distance" && t.Has(cost) && !t.Has(distance) {
		t.Columns[distance] = t.Columns[cost]
		delete(t.Columns, cost)
	}
	t.Rows = cmp.Or(g.flags.Rows, t.Rows, "customers")
	return err
}

// stateListed gives the columns of a table of pairs their roles.
func (g *guesser) stateListed(f *file) error {
	if f.stated {
		g.turnRoutes(f)
	} else {
		g.chooseKey(f)
		g.chooseMeasure(f)
		for _, name := range read.ColumnsIn(g.study, "pair") { // a formula may name the only values
			if k := f.Attribute(name); k != absent && !f.columns.has(cost) && !f.columns.has(distance) {
				f.columns[cost] = []int{k}
			}
		}
		if !f.columns.has(cost) && !f.columns.has(distance) {
			return g.lacks(f, cost)
		}
		if err := cmp.Or(g.stateRoles(f, pairRoles...), g.stateScenarios(f)); err != nil {
			return err
		}
	}
	if t := f.spec; g.flags.Values == "distance" && !t.Has(distance) {
		t.Columns[distance], f.columns[distance] = t.Columns[cost], f.columns[cost]
		delete(t.Columns, cost)
	}
	return nil
}

// turnRoutes applies --rows to a stated table whose headers name the ends of routes.
func (g *guesser) turnRoutes(f *file) {
	if g.flags.Rows == "" || !f.columns.has(customer) || !f.columns.has(site) || !g.isUndirected(f) {
		return
	}
	if fromCustomers := synonyms[customer].MatchString(fold(f.Header[f.columns[customer][0]])); fromCustomers != (g.flags.Rows == "customers") {
		f.spec.Columns[customer], f.spec.Columns[site] = f.spec.Columns[site], f.spec.Columns[customer]
		f.columns[customer], f.columns[site] = f.columns[site], f.columns[customer]
	}
}

// stateValues says what a matrix holds: costs, unless its corner, its cells or a formula speak of distances.
func (g *guesser) stateValues(f *file) {
	t := f.spec
	if f.stated {
		t.Rows, t.Values = cmp.Or(g.flags.Rows, t.Rows), cmp.Or(g.flags.Values, t.Values)
	} else {
		g.stateMatrix(f)
		t.Values = cmp.Or(g.flags.Values, "cost")
		isMeasured := slices.ContainsFunc(f.profile(f.frame.values[0]).texts, func(text string) bool {
			_, _, unit := read.Bare(text)
			return read.IsMeasure(unit)
		})
		if corner := f.cornerText(); g.flags.Values == "" && !isNamed(cost, corner) &&
			(isNamed(distance, corner) || isMeasured || slices.Contains(read.ColumnsIn(g.study, ""), "distance") || g.study.ChooseBy == "distance" || g.study.Cost == "demand * distance") {
			t.Values = "distance"
		}
	}
	found := g.matchMapped(f, demand)
	if !f.stated && f.frame.demands != absent {
		found = []int{f.frame.demands}
	}
	switch {
	case t.Down() == customer && found != nil:
		t.SkipColumns = slices.DeleteFunc(t.SkipColumns, func(c study.Column) bool { return c == f.column(found[0]) })
		g.state(f, demand, found[0])
	case t.Down() == site && t.Has(id) && (!f.stated || g.mapped[demand] != "") && (g.mapped[demand] != "" || !g.isMapped(demand)):
		g.stateDemandRow(f)
	}
}

// stateDemandRow finds the demands in a matrix whose customers run along the top.
func (g *guesser) stateDemandRow(f *file) {
	column, _ := f.Find(f.spec.Columns[id]) // the reader will come to an error
	for _, label := range slices.Sorted(maps.Keys(f.cells(column))) {
		isMapped := strings.EqualFold(label, textio.Canonical(g.mapped[demand]))
		if label != "" && (isMapped || !g.isMapped(demand) && isNamed(demand, label) && !g.keeps(label) && !g.skips(label)) {
			f.spec.Columns[demand], g.met[demand] = study.Column{Header: strings.Clone(label)}, g.met[demand] || isMapped
			f.spec.Skip = slices.DeleteFunc(f.spec.Skip, func(id string) bool { return textio.Canonical(id) == label })
			return
		}
	}
}
