package guess

import (
	"cmp"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/pup/internal/read"
	"github.com/pupgen/pupgen/pup/internal/study"
)

// stateLists states the tables of customers and of sites.
func (g *guesser) stateLists() error {
	for _, noun := range nouns {
		var known *read.IDs
		if g.main != nil {
			known = g.pairs.IDs(noun)
		}
		var specs []*study.Table
		var lists []*read.Places
		for _, f := range g.lists[noun] {
			list, err := g.stateList(f, noun, known)
			if err == nil && len(lists) > 0 && !f.stated {
				list, err = g.keepApart(f, list, lists)
			}
			if err != nil {
				return err
			}
			if specs, lists = append(specs, f.spec), append(lists, list); known == nil {
				known = list.IDs
			}
		}
		if noun == customer {
			g.study.Customers = specs
		} else {
			g.study.Sites = specs
		}
		if f := g.lists[noun]; g.main == nil && !slices.ContainsFunc(lists, (*read.Places).IsLocated) && !f[0].stated {
			return f[0].noCoordinates()
		}
		g.borrowIDs(noun, lists)
		g.noteLookalikes(known)
	}
	g.stateAll()
	return nil
}

// stateList gives a list's columns their roles, and reads it. If several could hold its ids, the known ones decide.
func (g *guesser) stateList(f *file, noun role, known *read.IDs) (*read.Places, error) {
	if !f.stated {
		column, err := g.idColumn(f, noun, known)
		if err != nil {
			return nil, err
		} else if column != absent {
			g.state(f, id, column)
		}
		if err := cmp.Or(g.stateAxes(f), g.stateRoles(f, demand)); err != nil {
			return nil, err
		}
	}
	if noun == site {
		if err := cmp.Or(g.stateStatus(f), g.statePartColumns(f)); err != nil {
			return nil, err
		}
	}
	list, err := g.reader.Places(g.study, f.spec, noun)
	if err != nil {
		return nil, err
	}
	g.meet(&list.Source)
	f.skipRows(list.IDs, g.findTotalPlaces(f, list, known))
	if list, err = g.reader.Places(g.study, f.spec, noun); err != nil || f.stated {
		return list, err
	}
	if f.isLoose && g.main != nil && slices.ContainsFunc(list.Rows, func(p read.Place) bool { return p.Fault != nil }) {
		// They would only have served for the map.
		maps.DeleteFunc(f.spec.Columns, func(r role, _ study.Column) bool { return slices.Contains(study.Locating, r) })
	}
	if g.findRepeats(f, list) {
		return g.stateList(f, noun, known)
	} else if err := g.numberRows(f, list); err != nil {
		return nil, err
	}
	if list, err = g.reader.Places(g.study, f.spec, noun); err == nil {
		g.meet(&list.Source)
	}
	return list, err
}

func (g *guesser) findTotalPlaces(f *file, list *read.Places, known *read.IDs) []int {
	lines := make([][]float64, len(list.Rows))
	for k, p := range list.Rows {
		if lines[k] = []float64{p.X, p.Y, p.Demand, p.OpeningCost, p.Capacity}; math.IsInf(p.Capacity, 1) {
			lines[k][4] = math.NaN()
		}
	}
	isKnown := func(name string) bool { return g.main != nil && known.Has(name) }
	totals := slices.DeleteFunc(findTotals(list.IDs.Names, lines, func(name string) bool {
		return g.keepsID(name) || isKnown(name)
	}), func(t total) bool {
		return !t.named && (t.kind == "least" || t.kind == "greatest") // a corner of the map
	})
	for k, t := range totals {
		// The middle of the map is a fair place for a site, and a row that cannot be a place is none.
		totals[k].skip = t.skip && (t.named || t.kind == "sum")
		if list.Rows[t.index].Fault != nil {
			totals[k].skip, totals[k].kind = true, cmp.Or(t.kind, "sum")
		}
	}
	gone := g.settleTotals(f, list.IDs, totals)
	for k, name := range list.IDs.Names {
		if g.main != nil && !f.stated && g.dropped[name] && !known.Has(name) && !slices.Contains(gone, k) {
			gone = append(gone, k)
		}
	}
	return gone
}

// keepApart gives a list a prefix if it only counts its rows, as an earlier one does, and they are other places.
func (g *guesser) keepApart(f *file, list *read.Places, earlier []*read.Places) (*read.Places, error) {
	if g.main != nil || len(list.Rows) == 0 {
		return list, nil
	}
	clashes := slices.ContainsFunc(earlier, func(other *read.Places) bool {
		k := other.IDs.Find(list.IDs.Names[0])
		return k != absent && other.IsLocated() && list.IsLocated() && other.Rows[k].Point != list.Rows[0].Point
	})
	if !clashes || !profileOfTexts(list.IDs.Names).counts() {
		return list, nil
	}
	f.spec.Prefix = f.stem() + " "
	g.notef("%s numbers its places as another file does, so they are called %q and so on", f.Name, f.spec.Prefix+list.IDs.Names[0])
	return g.reader.Places(g.study, f.spec, list.IDs.Noun)
}

// stem returns the sheet's name, or the file's without its folder and extension.
func (f *file) stem() string {
	name, _, _ := strings.Cut(filepath.Base(f.spec.File), ".")
	return cmp.Or(f.spec.Sheet, name)
}

// borrowIDs lets a table without ids take those of the lists, row by row, unless they are its own.
func (g *guesser) borrowIDs(noun role, lists []*read.Places) {
	if g.main == nil || g.main.stated && !slices.ContainsFunc(g.lists[noun], func(f *file) bool { return !f.stated }) {
		return
	}
	var names []string
	for _, list := range lists {
		names = append(names, read.Pick(list.IDs.Names, indices(list.IDs.Names, func(name string) bool { return list == lists[0] || !lists[0].IDs.Has(name) }))...)
	}
	t, known := g.main.spec, g.pairs.IDs(noun)
	t.IDsFrom = slices.DeleteFunc(t.IDsFrom, func(who string) bool { return who == noun.Plural() })
	if known.Anonymous && len(names) == len(known.Names) && len(indices(names, known.Has)) < len(names) {
		t.IDsFrom = append(t.IDsFrom, noun.Plural())
	}
}

// doubtCoordinates points out a file of places whose columns are named like the sites.
func (g *guesser) doubtCoordinates(f *file) {
	sites := g.joined.Pairs.Sites
	if named := indices(f.Header, sites.Has); g.flags.Shape == "" && len(named) > 1 && 2*len(named) > len(sites.Names) {
		g.warnf("%s is read as coordinates, but its columns %s are named like the sites", f.Name, readable.Abridged(read.Pick(f.Header, named))).
			Give("if they hold the costs", study.With("shape", "matrix")).OrElse(study.With("shape", "places"))
	}
}
