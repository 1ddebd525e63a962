package guess

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/pupgen/pupgen/internal/files/sheet"
	"github.com/pupgen/pupgen/internal/files/textio"
	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/pup/internal/read"
	"github.com/pupgen/pupgen/pup/internal/study"
)

const absent = read.Absent

// A file is a table whose header has been found, and what the study is to say of it.
type file struct {
	*read.Table // nil for a format without a header
	spec        *study.Table
	stated      bool // the study says what it is

	found   remarks // on how it was found; they count once the file is chosen
	columns columns
	used    []int // the columns that are read
	frame   frame // of a matrix

	isLayer        bool // it is GeoJSON
	isLoose        bool // its coordinates were told by a word or by the cells, and not by a whole header
	orderUnknown   bool // nothing shows which of the two in a cell is the latitude
	directionKnown bool // the lists show at which end of a route the customer is

	sampled  []sheet.Row
	partial  bool // there are more rows than those
	profiles map[int]*profile
}

// A source is a sheet, and the start of a study's table for it.
type source struct {
	*sheet.Sheet
	spec    study.Table
	isLayer bool
}

func (s source) newFile(t *read.Table, title int) *file {
	f := &file{Table: t, spec: s.spec.Clone(), isLayer: s.isLayer, profiles: map[int]*profile{}}
	f.spec.TitleRows = title
	return f
}

// headerless returns a file whose columns go by their numbers.
func (g *guesser) headerless(s source) (*file, error) {
	t, err := read.Headerless(s.Sheet)
	if err != nil {
		return nil, err
	}
	f := s.newFile(t, 0)
	f.spec.NoHeader = true
	return f, nil
}

// findHeader returns nil if no row near the top is a header that will do.
func (g *guesser) findHeader(s source, roles []role, enough func(*file) bool) (*file, error) {
	title := 0
	for row, err := range s.Rows {
		if err != nil {
			return nil, err
		}
		f := s.newFile(read.NewTable(s.Sheet, row), title)
		if f.columns = g.match(f, roles); enough(f) {
			return f, nil
		}
		if title++; title > read.TitleRows {
			break
		}
	}
	return nil, nil
}

// findTop finds a header by its place alone: it is the first row with several
// cells that is about as wide as the row below.
func (g *guesser) findTop(s source) (*file, error) {
	var f *file
	title, firstLine := 0, 0
	for row, err := range s.Rows {
		if err != nil {
			return nil, err
		}
		if f != nil && !isTitle(f.Header, row) {
			return f, nil
		}
		if title > read.TitleRows {
			break
		}
		if title == 0 {
			firstLine = row.Line
		}
		f = s.newFile(read.NewTable(s.Sheet, row), title)
		for k, cell := range row.Cells {
			if why := read.Spoilt(cell, g.keep); why != "" && (k > 1 || cell.Kind != sheet.DateCell) {
				return nil, s.Errorf(row.Line, "the site in column %d %s", k+1, why)
			}
		}
		title++
	}
	if f == nil {
		return nil, s.Errorf(1, "the table is empty")
	}
	return nil, s.Errorf(firstLine, "found no table; expected a header such as customer,site,cost,preference and rows below it")
}

// isTitle reports whether a row of few cells stands above what is more like a header.
func isTitle(above []string, below sheet.Row) bool {
	filled := len(indices(above, func(text string) bool { return text != "" }))
	switch wider := len(below.Cells) - len(above); {
	case len(above) < 2:
		return true
	case filled == 2 && wider == 1:
		// This may also be two sites without a corner, above a row of values.
		return below.At(0).Text == "" || read.IsWord(below.At(1)) && read.IsWord(below.At(2))
	default:
		return filled <= 2 && wider > 0
	}
}

// doubtTitle points out a study that passes over a header as if it were a title, and takes values for the header.
func (g *guesser) doubtTitle(f *file) {
	above := 0
	for row, err := range f.Rows {
		if err != nil || row.Line >= f.Line {
			break
		}
		above = len(row.Cells)
	}
	if top := profileOfTexts(f.Header); above >= max(2, len(f.Header)-1) && 2*len(top.numbers) >= len(f.Header) &&
		!g.study.Means("layout") {
		g.warnf("%s:%d: this row is read as the header, but the one above it looks more like that; has a title been "+
			"deleted? Then lower title-rows", f.Name, f.Line).Give("to find the header anew", study.With("header", "yes")).
			OrElse(study.With("meant", "layout"))
	}
}

// stateRoles writes the columns of the roles into the study. Two candidates for one are an error.
func (g *guesser) stateRoles(f *file, roles ...role) error {
	for _, r := range roles {
		found := f.columns[r]
		// An id and a name of the same thing agree; two numbers need not.
		if len(found) > 1 && (r != customer && r != site && r != scenario || fold(f.Header[found[0]]) == fold(f.Header[found[1]])) {
			return f.doubtf("columns %d (%s) and %d (%s) could both be the %s", found[0]+1, textio.Quote(f.Header[found[0]]), found[1]+1, textio.Quote(f.Header[found[1]]), r).
				Give("for the first", f.mapping(r, found[0])).Give("for the second", f.mapping(r, found[1]))
		} else if len(found) > 0 {
			g.state(f, r, found[0])
		}
	}
	return nil
}

func (g *guesser) state(f *file, r role, column int) {
	for _, named := range []role{r, id, customer, site} {
		g.met[named] = g.met[named] || slices.Contains(g.matchMapped(f, named), column)
	}
	f.spec.Columns[r], f.used = f.column(column), append(f.used, column)
	delete(f.spec.Lines, strings.ReplaceAll(string(r), "_", "-"))
}

// column names one by its header, unless that is blank or not its own.
func (f *file) column(k int) study.Column {
	if f.spec.NoHeader || f.Header[k] == "" || len(f.Named(f.Header[k])) > 1 {
		return study.Column{Number: k + 1}
	}
	return study.Column{Header: f.Header[k]}
}

// argument names a column as --columns takes it.
func (f *file) argument(k int) string { return cmp.Or(f.column(k).Header, strconv.Itoa(k+1)) }

func (f *file) mapping(r role, column int) study.Flag {
	return study.With("columns", string(r)+"="+f.argument(column))
}

func unmapping(r role) study.Flag { return study.With("columns", string(r)+"=") }

// name returns a column's, for a message.
func (f *file) name(column int) string { return read.ColumnName(f.Header, column) }

// doubtf returns an error that points to the header.
func (f *file) doubtf(format string, args ...any) *study.Doubt {
	return study.Doubtf("%v", f.Errorf(max(f.Line, 1), format, args...))
}

// lacks reports that the header has no column for a role that it needs.
func (g *guesser) lacks(f *file, r role) error {
	if name := g.mapped[r]; name != "" {
		return f.doubtf("found no column %q, which --columns gives for %s; expected one of %s", name, r, readable.Abridged(f.Header))
	}
	return f.doubtf("found no %s column among %s; name it with --columns %s=HEADER", r, readable.Abridged(f.Header), r)
}

// cells returns the different texts in a column, in their canonical spelling.
func (f *file) cells(column int) map[string]bool {
	texts := map[string]bool{}
	for row, err := range f.Body() {
		if err != nil {
			break // the reader will come to it
		}
		texts[textio.Canonical(row.At(column).Text)] = true
	}
	return texts
}
