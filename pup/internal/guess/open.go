package guess

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/pupgen/pupgen/internal/files/npy"
	"github.com/pupgen/pupgen/internal/files/sheet"
	"github.com/pupgen/pupgen/internal/files/textio"
	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/pup/internal/numbered"
	"github.com/pupgen/pupgen/pup/internal/study"
)

// A finder looks for one kind of table in a sheet.
type finder func(source) (*file, error)

// open returns the table in the named sheet, or else in the only one in which find sees any.
func (g *guesser) open(path string, find finder) (*file, error) {
	path, tab := sheet.SplitTab(path)
	content, err := g.reader.Open(path, nil)
	if err != nil {
		return nil, err
	}
	sheets, err := content.Sheets(tab)
	if err != nil {
		return nil, err
	}
	var found []*file
	var tabs []string
	for _, s := range sheets {
		spec := study.Table{File: path}
		if s.Name != content.Name { // the workbook has several
			spec.Sheet = s.Tab
		}
		if f, findErr := find(source{s, spec, content.IsJSON()}); findErr == nil {
			found, tabs = append(found, f), append(tabs, s.Tab)
		} else if err == nil {
			err = findErr
		}
	}
	switch {
	case len(found) > 1:
		return nil, fmt.Errorf("%s: found tables in the sheets %s; name one, as in %q", content.Name, readable.IDs(tabs), found[0].Name)
	case len(found) == 0:
		return nil, err
	case found[0].isLayer && found[0].spec.Format == matrix:
		return nil, fmt.Errorf("%s: found no points among the features", content.Name)
	}
	f := found[0]
	if f.spec.TitleRows > 0 {
		g.notef("%s has its header in row %d; what stands above is skipped", f.Name, f.Line)
	}
	g.Notes, g.Doubts = append(g.Notes, f.found.Notes...), append(g.Doubts, f.found.Doubts...)
	return f, nil
}

// openFiles finds the instance and the lists. The lists come first, because their
// ids can tell how the instance is laid out.
func (g *guesser) openFiles() error {
	main, paths := g.flags.Main, map[role][]string{customer: g.flags.Customers, site: g.flags.Sites}
	var own role // that of the instance's file, if it is among the lists
	switch base := g.base; {
	case base != nil && g.flags.Shape+g.flags.Header+g.flags.RowIDs != "" && base.Pairs != nil:
		main = strings.TrimSuffix(base.Pairs.File+"#"+base.Pairs.Sheet, "#") // its layout is guessed anew
	case base != nil:
	case slices.Contains(paths[customer], main):
		own = customer
	case slices.Contains(paths[site], main) && paths[customer] != nil:
		own = site
	}
	position := max(0, slices.Index(paths[own], main))
	if own != "" {
		paths[own] = slices.Delete(slices.Clone(paths[own]), position, position+1)
	}
	g.mainFile, _ = sheet.SplitTab(main)
	for _, noun := range nouns {
		if err := g.openLists(noun, paths[noun]); err != nil {
			return err
		}
	}
	var err error
	switch {
	case main != "":
		g.main, err = g.openMain(main)
	case g.base.Pairs != nil:
		g.mainFile = g.base.Pairs.File
		g.main, err = g.restate(g.base.Pairs, "pairs")
	}
	if err != nil || g.main == nil || g.main.spec.Format != places {
		return err
	}
	return g.takeAsList(own, position)
}

var nouns = []role{customer, site}

// openLists takes the files that the flags name, or else the study's.
func (g *guesser) openLists(noun role, paths []string) error {
	for k, path := range paths {
		if slices.Index(paths, path) < k {
			continue
		}
		f, err := g.open(path, func(s source) (*file, error) { return g.findList(s, noun) })
		if err != nil {
			return err
		}
		g.lists[noun] = append(g.lists[noun], f)
	}
	if len(paths) > 0 || g.base == nil {
		return nil
	}
	for _, t := range g.base.Lists(noun) {
		f, err := g.restate(t, noun.Plural())
		if err != nil {
			return err
		}
		g.lists[noun] = append(g.lists[noun], f)
	}
	return nil
}

// openMain tells the instance's format from its content.
func (g *guesser) openMain(path string) (*file, error) {
	content, err := g.reader.Open(g.mainFile, numbered.RefuseForeign)
	if err != nil {
		return nil, err
	}
	var format study.Format
	if npy.Is(content.Text) {
		format = study.Arrays
	} else if content.HoldsRoutes() {
		format = study.Routes
	} else if format, err = numbered.Detect(content.Text, content.Name, textio.IsZip(content.Text) || content.IsJSON() || g.flags.Shape+g.flags.Header != ""); err != nil {
		return nil, err
	}
	if format == "" {
		return g.open(path, g.findInstance)
	}
	return &file{spec: (&study.Table{File: g.mainFile, Format: format}).Clone()}, nil
}

// takeAsList makes an instance of places alone. Its file lists the customers, or the
// sites if those are all that is left to list; with no other file, it lists both.
func (g *guesser) takeAsList(own role, position int) error {
	f := g.main
	if g.main = nil; own == "" && g.lists[customer] != nil && g.lists[site] != nil {
		return f.doubtf("found a third list of places beside --customers and --sites; expected pairs or a matrix, or the customers' own file")
	}
	if own != site && g.lists[site] == nil && (own == customer || g.lists[customer] == nil) {
		g.notef("each place in %s is both a customer and a site; give --sites to separate them", f.Name)
		for _, other := range g.lists[customer] {
			g.lists[site] = append(g.lists[site], g.asList(other, site))
		}
		g.lists[site] = slices.Insert(g.lists[site], position, g.asList(f, site))
		own = customer
	} else if own == "" && g.lists[customer] == nil {
		own = customer
	}
	own = cmp.Or(own, site)
	g.lists[own] = slices.Insert(g.lists[own], position, g.asList(f, own))
	g.idCells = map[role]map[string]bool{}
	return nil
}

// asList returns a file of places with the roles of customers, or of sites.
func (g *guesser) asList(f *file, noun role) *file {
	list := *f
	list.spec = f.spec.Clone()
	list.columns = g.match(f, g.placeRoles(noun))
	g.findCoordinates(&list)
	return &list
}

// restate takes a table that the study states. Only --columns changes its columns.
func (g *guesser) restate(t *study.Table, section string) (*file, error) {
	f := &file{spec: t.Clone(), stated: true, columns: columns{}, profiles: map[int]*profile{}}
	if !t.Format.IsSheet() {
		return f, nil
	}
	var err error
	if f.Table, err = g.reader.Table(t); err != nil {
		return nil, err
	}
	g.doubtTitle(f)
	for _, r := range study.Roles(section, t.Format) {
		given := r
		if r == id && t.Format == matrix && g.mapped[id] == "" {
			given = t.Down()
		}
		switch found := g.matchMapped(f, given); {
		case g.isMapped(r) && g.mapped[r] == "":
			delete(f.spec.Columns, r)
		case r == demand && t.Format == matrix: // it may be a row
		case found != nil:
			if slices.Contains(study.Locating, r) {
				maps.DeleteFunc(f.spec.Columns, func(old role, _ study.Column) bool {
					return slices.Contains(study.Locating, old) && g.mapped[old] == "" && partner[r] != old
				})
			}
			maps.DeleteFunc(f.spec.Columns, func(old role, c study.Column) bool { return c == f.column(found[0]) && !g.isMapped(old) })
			g.state(f, r, found[0])
		}
	}
	for r, c := range f.spec.Columns {
		if k, err := f.Find(c); err == nil && k != absent { // the reader refuses the others
			f.columns[r] = []int{k}
		}
	}
	return f, nil
}

var partner = map[role]role{east: north, north: east, longitude: latitude, latitude: longitude}
