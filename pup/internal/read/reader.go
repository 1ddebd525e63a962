// Package read turns a study into an instance. It guesses nothing: what a study
// does not state has a documented default, and a file that does not fit the study
// is refused. So a proof that is checked against a study does not rest on package guess.
//
//	reader.go              files, each read once
//	table.go, parser.go    a table's header, columns and ids
//	numbers.go, values.go  its numbers
//	pairs.go               what a file says of pairs: listed.go, matrix.go, choices.go, arrays.go, routes.go,
//	                       routers.go, google.go, batches.go
//	places.go              what a file says of places: geometry.go, status.go, geojson.go
//	join.go                all files, joined by id: roster.go, waypoints.go, gaps.go, preferences.go
//	price.go, formulas.go  each customer's choices
//	rules.go, texts.go     the rules, and the texts that they compare
//	today.go               what depends on today's sites
//	instance.go, hold.go   the question, and the instance; tails.go cuts what a large map does not need
//	visits.go              observed visits, for a fit
//	account.go             what was understood, in words
//
// The guesser looks at tables through the same [Reader]. That keeps them, and they
// never change, so a table is parsed only once for each way of stating it.
package read

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/pupgen/pupgen/internal/files/npy"
	"github.com/pupgen/pupgen/internal/files/sheet"
	"github.com/pupgen/pupgen/internal/files/textio"
	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/pup/internal/study"
)

// A Reader holds the files and the tables that it has read. It is for one goroutine.
type Reader struct {
	// KeepsOwnColumns makes a [Result] hold the columns of lists that have no role. Set it before any reading.
	KeepsOwnColumns bool

	files  map[string]*File
	tables map[slot]parsed
	joined parsed // the latest
}

// A slot holds the latest reading of one table.
type slot struct{ file, sheet, purpose string }

type parsed struct {
	statement string
	table     any
}

// NewReader returns one that has read nothing.
func NewReader() *Reader { return &Reader{files: map[string]*File{}, tables: map[slot]parsed{}} }

// Fork returns a reader that knows what this one does, and forgets the tables that it adds.
func (r *Reader) Fork() *Reader { return &Reader{files: r.files, tables: maps.Clone(r.tables)} }

// A File is the text of one, or the bytes of a workbook.
type File struct {
	Name, Text string
	Layer      // of GeoJSON, once it has been seen as a sheet

	sheets []*sheet.Sheet
	routes *Routes
}

// Open reads a file, or standard input for "-". Vet is as in [textio.ReadAll].
func (r *Reader) Open(path string, vet func(head string) error) (*File, error) {
	if f := r.files[path]; f != nil {
		return f, nil
	}
	from, err := textio.Open(path)
	if err != nil {
		return nil, err
	}
	defer from.Close()
	return r.Provide(path, from, vet)
}

// Provide reads the content that is to stand for a path.
func (r *Reader) Provide(path string, from io.Reader, vet func(head string) error) (*File, error) {
	text, err := textio.ReadAll(from, textio.Name(path), vet)
	if err != nil {
		return nil, err
	}
	r.files[path] = &File{Name: textio.Name(path), Text: text}
	return r.files[path], nil
}

func (r *Reader) fileOf(t *study.Table) (*File, error) {
	f, err := r.Open(t.File, nil)
	return f, t.At("file", err)
}

// IsJSON reports whether the file starts as a JSON object with a key does, or as a list of them.
func (f *File) IsJSON() bool {
	const space = " \t\r\n\x1e"
	rest := strings.TrimLeft(strings.TrimPrefix(strings.TrimLeft(f.Text, space), "["), space)
	rest, ok := strings.CutPrefix(rest, "{")
	return ok && strings.HasPrefix(strings.TrimLeft(rest, space), `"`)
}

// Sheets returns the named sheet or, for no name, the visible ones. CSV and GeoJSON have one.
func (f *File) Sheets(tab string) (sheets []*sheet.Sheet, err error) {
	if npy.Is(f.Text) {
		return nil, fmt.Errorf("%s holds arrays of NumPy, which can only be the instance or its preferences; "+
			"expected a table with a header", f.Name)
	}
	if f.sheets == nil && f.IsJSON() {
		f.sheets, f.Layer, err = openLayer(f.Text, f.Name)
	} else if f.sheets == nil {
		f.sheets, err = sheet.Open(f.Text, f.Name)
	}
	if err != nil {
		return nil, err
	}
	sheets = slices.DeleteFunc(slices.Clone(f.sheets), func(s *sheet.Sheet) bool {
		return tab != "" && !strings.EqualFold(s.Tab, tab) || tab == "" && s.Hidden
	})
	if len(sheets) == 0 {
		return nil, fmt.Errorf("%s: found no sheet %q; expected one of %s", f.Name, tab, tabsOf(f.sheets))
	}
	return sheets, nil
}

func tabsOf(sheets []*sheet.Sheet) string {
	var tabs []string
	for _, s := range sheets {
		tabs = append(tabs, s.Tab)
	}
	return readable.IDs(tabs)
}

// remember returns what parse makes of a table. It calls parse again only if the
// study has changed in something that parsing looks at.
func remember[T any](r *Reader, s *study.Study, t *study.Table, purpose string, parse func() (T, error)) (T, error) {
	own := *t
	own.Origin, own.Diagonal, own.OneWay, own.IDsFrom, own.SwapAxes = study.Origin{}, "", "", nil, false
	own.Seen = study.Seen{}
	kept := slices.DeleteFunc(slices.Clone(s.Keep), func(label string) bool { return !spreadsheetErrors[label] && !IsBlank(label) })
	statement := fmt.Sprintf("%#v %q", own,
		[]any{s.Skip, s.Same, s.Missing, kept, s.Decimal, s.Negative, s.Repeats, s.Round, s.Unranked, ColumnsIn(s, purpose),
			columnsAs(s, purpose, true)})
	at := slot{t.File, t.Sheet, purpose}
	if r.tables[at].statement == statement {
		return r.tables[at].table.(T), nil
	}
	delete(r.tables, at)
	table, err := parse()
	if err == nil {
		r.tables[at] = parsed{statement, table}
	}
	return table, err
}
