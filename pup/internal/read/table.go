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
	t, whole, err := findHeader(sheets[0], spec)
	for fewer := *spec; !whole && fewer.TitleRows > 0 && fewer.TitleRows <= TitleRows; { // a title may have been deleted
		fewer.TitleRows--
		if higher, found, _ := findHeader(sheets[0], &fewer); found && len(higher.Header) > 1 {
			t, whole, err = higher, true, nil
		}
	}
	if err == nil {
		t.IsMatrix = spec.Format == study.Matrix
	}
	return t, err
}

// findHeader returns the first row that has the most of the named columns, and reports whether that is all of them.
func findHeader(s *sheet.Sheet, spec *study.Table) (best *Table, whole bool, err error) {
	if spec.NoHeader {
		best, err = Headerless(s)
		return best, true, err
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
			return nil, false, err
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
		return nil, false, s.Errorf(1, "the table is empty")
	}
	return best, most == len(named), nil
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
