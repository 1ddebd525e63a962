package read

import (
	"fmt"
	"iter"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/pupgen/pupgen/internal/files/sheet"
	"github.com/pupgen/pupgen/internal/files/textio"
	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/pup/internal/study"
)

// TitleRows is how far down a header may stand.
const TitleRows = 50

// Absent is the column of a role that a table lacks.
const Absent = -1

// A Table is a sheet with its header.
type Table struct {
	*sheet.Sheet
	Header   []string
	Line     int // of the header; 0 if no row is one
	IsMatrix bool
}

// NewTable takes a row for the header.
func NewTable(s *sheet.Sheet, header sheet.Row) *Table {
	t := &Table{Sheet: s, Line: header.Line}
	for _, cell := range header.Cells {
		t.Header = append(t.Header, strings.Clone(cell.Text)) // or it would keep the whole file in memory
	}
	return t
}

// Headerless returns a table whose columns go by their numbers.
func Headerless(s *sheet.Sheet) (*Table, error) {
	t, seen := &Table{Sheet: s}, 0
	for row, err := range s.Rows {
		if err != nil {
			return nil, err
		}
		for len(t.Header) < len(row.Cells) {
			t.Header = append(t.Header, strconv.Itoa(len(t.Header)+1))
		}
		if seen++; seen > TitleRows {
			break
		}
	}
	if seen == 0 {
		return nil, s.Errorf(1, "the table is empty")
	}
	return t, nil
}

// Table finds the header of a study's table.
func (r *Reader) Table(spec *study.Table) (*Table, error) {
	f, err := r.fileOf(spec)
	if err != nil {
		return nil, err
	}
	sheets, err := f.Sheets(spec.Sheet)
	if err != nil {
		return nil, spec.At("sheet", err)
	} else if len(sheets) > 1 {
		return nil, spec.At("file", fmt.Errorf("%s has the sheets %s; name one with sheet = %q", f.Name, tabsOf(sheets), sheets[0].Tab))
	}
	t, err := findHeader(sheets[0], spec)
	if err == nil {
		t.IsMatrix = spec.Format == study.Matrix
	}
	return t, err
}

// findHeader returns the first row that has the most of the named columns.
func findHeader(s *sheet.Sheet, spec *study.Table) (best *Table, err error) {
	if spec.NoHeader {
		return Headerless(s)
	}
	var named []study.Column
	for _, c := range slices.AppendSeq(slices.Clone(spec.Choices), maps.Values(spec.Columns)) {
		if c.Header != "" {
			named = append(named, c)
		}
	}
	seen, most := 0, -1
	for row, err := range s.Rows {
		if err != nil && best == nil {
			return nil, err
		} else if err != nil || seen > spec.TitleRows+TitleRows {
			break
		}
		if seen++; seen <= spec.TitleRows {
			continue
		}
		t := NewTable(s, row)
		if spec.ShortHeader {
			t.Header = slices.Insert(t.Header, 0, "")
		}
		found := len(Indices(named, func(c study.Column) bool { return t.Named(c.Header) != nil }))
		if found > most {
			best, most = t, found
		}
		if found == len(named) || spec.Format == study.Matrix {
			break
		}
	}
	if best == nil {
		return nil, s.Errorf(1, "the table is empty")
	}
	return best, nil
}

// Named returns the columns with a header: exactly or, failing that, in any case.
func (t *Table) Named(header string) []int {
	if exact := Indices(t.Header, func(text string) bool { return text == header }); exact != nil {
		return exact
	}
	header = textio.Canonical(strings.TrimSpace(header))
	return Indices(t.Header, func(text string) bool { return strings.EqualFold(textio.Canonical(text), header) })
}

// Find returns the index of a column, or [Absent] for the zero value.
func (t *Table) Find(c study.Column) (int, error) {
	if c.Number > len(t.Header) {
		return Absent, fmt.Errorf("%s has no column %d, as it has only %d; a header that is a number goes in quotes", t.Name, c.Number, len(t.Header))
	} else if c.Header == "" {
		return c.Number - 1, nil
	}
	switch found := t.Named(c.Header); len(found) {
	case 0:
		return Absent, fmt.Errorf("%s has no column %s; expected one of %s", t.Name, textio.Quote(c.Header), readable.Abridged(t.Header))
	case 1:
		return found[0], nil
	default:
		return Absent, fmt.Errorf("%s has the header %s in columns %d and %d; name one by its number", t.Name, textio.Quote(c.Header), found[0]+1, found[1]+1)
	}
}

// Body yields the rows below the header.
func (t *Table) Body() iter.Seq2[sheet.Row, error] {
	return func(yield func(sheet.Row, error) bool) {
		empty := true
		for row, err := range t.Rows {
			if err == nil && row.Line <= t.Line {
				continue
			}
			// In text, one cell too many may have pushed the others into wrong columns.
			if err == nil && len(row.Cells) > len(t.Header) && (t.Delimiter != 0 || t.IsMatrix) {
				err = t.Errorf(row.Line, "found %d cells under a header of %d; give each column a header, and quote a cell that holds the separator",
					len(row.Cells), len(t.Header))
			}
			if empty = false; !yield(row, err) || err != nil {
				return
			}
		}
		if empty {
			yield(sheet.Row{}, t.Errorf(t.Line, "found no rows below the header; is the file cut off?"))
		}
	}
}

// IsUnnamed reports whether a header is blank, or what pandas makes of a blank one.
func IsUnnamed(header string) bool { return header == "" || strings.HasPrefix(header, "Unnamed: ") }

// ColumnName returns a column's header for a message, or its number if it has none.
func ColumnName(header []string, column int) string {
	if IsUnnamed(header[column]) {
		return "column " + strconv.Itoa(column+1)
	}
	return readable.ID(header[column])
}

// A Source says what was taken from a file, and what was left.
type Source struct {
	Name   string
	Header []string
	At     map[study.Role]int // the columns of the roles that it has
	Used   []bool             // by column
	Across []int              // the columns with a matrix's values, or a survey's choices
	Met    []string           // the ids that were skipped or read as others
	Notes  []string

	line     int                   // of the header
	leftOut  []string              // the ids of the rows that were skipped
	units    map[study.Role]string // those that the cells carry
	currency rune
}

// Has reports whether a column has any of the roles.
func (s *Source) Has(roles ...study.Role) bool {
	return slices.ContainsFunc(roles, func(r study.Role) bool { return s.column(r) != Absent })
}

func (s *Source) column(r study.Role) int {
	if k, ok := s.At[r]; ok {
		return k
	}
	return Absent
}

func (s *Source) notef(format string, args ...any) { addOnce(&s.Notes, fmt.Sprintf(format, args...)) }

func addOnce(list *[]string, item string) {
	if !slices.Contains(*list, item) {
		*list = append(*list, item)
	}
}

// A parser reads the cells of one table as a study states it.
type parser struct {
	*Table
	source *Source
	spec   *study.Table
	numbers
	missing            map[study.Role]marks
	negative, unranked string
	skip, keep         map[string]bool
	everywhere         map[string]bool // the labels skipped in every file, and so among a matrix's columns too
	same               map[string]string
}

// newParser finds the table's columns, and fills in the source as it goes.
func (r *Reader) newParser(s *study.Study, spec *study.Table, source *Source) (*parser, error) {
	t, err := r.Table(spec)
	if err != nil {
		return nil, err
	}
	*source = Source{Name: t.Name, Header: t.Header, line: t.Line, At: map[study.Role]int{}, Used: make([]bool, len(t.Header)), units: map[study.Role]string{}}
	if t.Note != "" {
		source.notef("%s", t.Note)
	}
	p := &parser{Table: t, source: source, spec: spec, numbers: newNumbers(t, s.Decimal), missing: marksByRole(s.Missing), negative: s.Negative,
		unranked: s.Unranked, everywhere: Labels(s.Skip),
		skip: Labels(slices.Concat(s.Skip, spec.Skip)), keep: Labels(s.Keep), same: map[string]string{}}
	for _, same := range s.Same {
		wrong, right, _ := strings.Cut(same, "=")
		p.same[textio.Canonical(wrong)] = right
	}
	for _, role := range slices.Sorted(maps.Keys(spec.Columns)) {
		if role == study.Demand && spec.Format == study.Matrix && spec.Down() == study.Site {
			continue // it is a row
		}
		k, err := t.Find(spec.Columns[role])
		if err != nil {
			return nil, spec.At(string(role), err)
		} else if k != Absent {
			source.At[role], source.Used[k] = k, true
		}
	}
	return p, nil
}

// need refuses a table that lacks a role.
func (p *parser) need(roles ...study.Role) error {
	for _, r := range roles {
		if !p.source.Has(r) {
			return p.spec.At("file", fmt.Errorf("%s needs a column for %s; add %[2]s = HEADER, one of %s", p.Name, r, readable.Abridged(p.Header)))
		}
	}
	return nil
}

// finish tells the source what the numbers showed.
func (p *parser) finish() {
	if p.source.currency = p.currency; p.note != "" {
		p.source.notef("%s", p.note)
	}
	for role, k := range p.source.At {
		if p.units[k] != nil {
			p.source.units[role] = p.units[k].name
		}
	}
}

// Labels returns the set of the canonical spellings.
func Labels(items []string) map[string]bool {
	set := make(map[string]bool, len(items))
	for _, item := range items {
		set[textio.Canonical(item)] = true
	}
	return set
}

// skips reports whether the rows with this id are left out.
func (p *parser) skips(id string) bool {
	if len(p.skip) == 0 || !p.skip[textio.Canonical(id)] {
		return false
	}
	if !slices.Contains(p.source.leftOut, id) {
		id = strings.Clone(id)
		p.source.Met, p.source.leftOut = append(p.source.Met, id), append(p.source.leftOut, id)
	}
	return true
}

// spelt returns an id as the study corrects it.
func (p *parser) spelt(id string) string {
	if len(p.same) == 0 || p.same[textio.Canonical(id)] == "" {
		return id
	}
	addOnce(&p.source.Met, strings.Clone(id))
	return p.same[textio.Canonical(id)]
}

// label returns the id that a cell holds for a customer or a site. It may be
// empty, as it often is beside totals.
func (p *parser) label(row sheet.Row, column int, noun study.Role) (string, error) {
	cell := row.At(column)
	if cell.Kind > sheet.NumberCell || strings.HasPrefix(cell.Text, "#") {
		if why := Spoilt(cell, p.keep); why != "" && !p.skip[cell.Text] {
			return "", p.Errorf(row.Line, "the %s in column %d %s", noun, column+1, why)
		}
	}
	return p.spelt(cell.Text), nil
}

func (p *parser) emptyID(line, column int, noun study.Role) error {
	return p.Errorf(line, "the %s in column %d is empty; give its id, or delete the row", noun, column+1)
}

// spreadsheetErrors stay behind as text when a workbook is saved as CSV.
var spreadsheetErrors = Labels([]string{"#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!"})

// Spoilt says why a cell cannot be an id or a word, or returns "" if it can.
func Spoilt(cell sheet.Cell, keep map[string]bool) string {
	switch {
	case cell.Kind == sheet.DateCell:
		return "is stored as a date; format the cell as text and type the id again"
	case cell.Kind == sheet.UncomputedCell:
		return "is a formula; " + errUncomputed.Error()
	case cell.Kind == sheet.ErrorCell, strings.HasPrefix(cell.Text, "#") && spreadsheetErrors[cell.Text] && !keep[cell.Text]:
		return "is the error " + readable.ID(cell.Text) + "; mend the formula that made it"
	}
	return ""
}

// Fold drops from a header or a word its case, its punctuation and a unit in
// brackets, so that "Cost (EUR)" is cost, and "Floor area" is floor_area.
func Fold(text string) string {
	if k := strings.IndexAny(text, "(["); k > 0 {
		text = text[:k]
	}
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, textio.Canonical(text))
}

// Indices returns those of the items that match.
func Indices[T any](items []T, match func(T) bool) (found []int) {
	for k, item := range items {
		if match(item) {
			found = append(found, k)
		}
	}
	return found
}

// Pick returns the items with the given indices.
func Pick[T any](items []T, indices []int) []T {
	picked := make([]T, len(indices))
	for k, index := range indices {
		picked[k] = items[index]
	}
	return picked
}
