package gen

import (
	"bufio"
	"fmt"
	"io"
	"iter"
	"math"
	"strconv"
	"sync"
	"text/template"

	"github.com/pupgen/pupgen/templates"
)

// A Format is a kind of model file.
type Format string

// The formats of model files.
const (
	LP  Format = "lp"  // CPLEX's LP format
	MPS Format = "mps" // free MPS
)

// bufferSize makes the calls to the system few, yet fits in a core's cache.
const bufferSize = 1 << 18

var layouts = sync.OnceValue(func() *template.Template {
	return template.Must(template.ParseFS(templates.Models, "*.tmpl", "start/*.tmpl"))
})

// Write writes the model, the same bytes every time. The memory that it needs
// grows with the pairs at the most, not with the size of the file.
func (m *Model) Write(w io.Writer, format Format) error {
	if err := m.Err(); err != nil {
		return err
	}
	f := &file{Model: m, out: sink{to: bufio.NewWriterSize(w, bufferSize)}}
	switch format {
	case LP:
		return f.out.render("lp.tmpl", newLPFile(f))
	case MPS:
		return f.out.render("mps.tmpl", mpsFile{f})
	}
	return fmt.Errorf("unknown model format %q; expected %s or %s", format, LP, MPS)
}

// A sink is a buffered writer that remembers whether it has failed.
type sink struct {
	to  *bufio.Writer
	err error
}

func (s *sink) write(text []byte) { _, s.err = s.to.Write(text) }

func (s *sink) render(layout string, data any) error {
	if err := layouts().ExecuteTemplate(s.to, layout, data); err != nil {
		return err
	}
	return s.to.Flush()
}

// A file is what a model's template sees. The methods that make a long section
// write it straight to the template's own writer and return an empty section.
type file struct {
	*Model
	out sink
}

// A section is what such a method returns.
type section string

// liveBlocks yields the model's blocks until a write fails.
func (f *file) liveBlocks() iter.Seq[*block] {
	return func(yield func(*block) bool) {
		for b := range f.blocks(nil) {
			if f.out.err != nil || !yield(b) {
				return
			}
		}
	}
}

// eachColumn writes what appendText makes of each column.
func (f *file) eachColumn(appendText func([]byte, *column) []byte) section {
	return writeEach(f, func(b *block) []column { return b.columns }, appendText)
}

func (f *file) eachRow(appendText func([]byte, *row) []byte) section {
	return writeEach(f, func(b *block) []row { return b.rows }, appendText)
}

func writeEach[T any](f *file, itemsOf func(*block) []T, appendText func([]byte, *T) []byte) section {
	var text []byte
	for b := range f.liveBlocks() {
		items := itemsOf(b)
		for k := range items {
			text = appendText(text[:0], &items[k])
			f.out.write(text)
		}
	}
	return ""
}

func (f *file) NumCustomers() int { return f.in.NumOriginals() }
func (f *file) NumSites() int     { return f.in.NumSites() }
func (f *file) HasUnserved() bool { return f.in.HasUnservedCost() }

// NumScenarios is 0 for an ordinary instance.
func (f *file) NumScenarios() int {
	if !f.in.HasScenarios() {
		return 0
	}
	_, parts := f.in.Logit()
	return max(parts, f.in.NumScenarios())
}

func (f *file) P() string {
	least, most := f.in.OpenRange()
	if least == most {
		return strconv.Itoa(least)
	}
	return fmt.Sprintf("%d to %d", least, most)
}

func (f *file) SiteIDs() iter.Seq2[int, string] {
	return ownIDs(f.in.NumSites(), func(j int) string { return f.in.Site(j).ID })
}

func (f *file) CustomerIDs() iter.Seq2[int, string] {
	return ownIDs(f.in.NumCustomers(), func(i int) string { return f.in.Customer(i).ID })
}

// ownIDs yields the ids that are not just their 1-based number, fit for a comment.
func ownIDs(count int, id func(int) string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		for k := range count {
			if id(k) != strconv.Itoa(k+1) && !yield(k+1, quoteID(id(k))) {
				return
			}
		}
	}
}

// maxQuotedID keeps a comment under the 255 bytes that some readers allow a line.
const maxQuotedID = 200

// quoteID escapes whatever could end a comment, and shortens what could overrun one.
func quoteID(id string) string {
	quoted := strconv.Quote(id)
	for keep := maxQuotedID; len(quoted) > maxQuotedID; keep -= keep / 8 {
		quoted = fmt.Sprintf("%.*q...", keep, id)
	}
	return quoted
}

// appendNumber appends the shortest decimal that reads back as x, and never -0.
func appendNumber(text []byte, x float64) []byte {
	switch size := math.Abs(x); {
	case size < 1e15 && x == math.Trunc(x):
		return strconv.AppendInt(text, int64(x), 10)
	case size < 1e15 && size >= 1e-4:
		return strconv.AppendFloat(text, x, 'f', -1, 64)
	}
	return strconv.AppendFloat(text, x, 'e', -1, 64)
}
