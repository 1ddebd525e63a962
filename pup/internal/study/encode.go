package study

import (
	"fmt"
	"io"
	"maps"
	"math"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"github.com/pupgen/pupgen/internal/readable"
)

// A Key is the place of a statement: a name in a table or, with no table, at the top.
type Key struct {
	Table *Table
	Name  string
}

// Comments are what a written study says beside its statements.
type Comments struct {
	Top    []string
	Beside map[Key]string
	Below  map[Key][]string // a key need not be stated to have lines here
}

// An Encoder writes studies whose file is to lie in Dir.
type Encoder struct{ Dir string }

// A part is a section with its fields.
type part struct {
	section
	table  *Table
	fields []field
}

func (s *Study) parts() []part {
	parts := []part{{fields: s.fields()}}
	for k, tables := range [][]*Table{{s.Pairs}, s.Customers, s.Sites, {s.Preferences}} {
		for index, t := range tables {
			if name := sectionNames[k]; t != nil {
				parts = append(parts, part{section{name, index}, t, t.fields(name)})
			}
		}
	}
	return parts
}

// Write writes the study as TOML.
func (e Encoder) Write(w io.Writer, s *Study, comments Comments) error {
	const besideFrom = 28 // the column of the comments
	var out strings.Builder
	comment := func(lines []string) {
		for _, line := range lines {
			out.WriteString(strings.TrimSpace("# "+readable.Line(line)) + "\n")
		}
	}
	comment(comments.Top)
	fmt.Fprintf(&out, "%s = %d\n\n", versionKey, Version)
	for _, p := range s.parts() {
		if sectionFormats[p.name] != "" {
			fmt.Fprintf(&out, "\n[%s]\n", p.name)
		} else if p.name != "" {
			fmt.Fprintf(&out, "\n[[%s]]\n", p.name)
		}
		for _, f := range p.fields {
			key := Key{p.table, f.key}
			if beside := comments.Beside[key]; f.isStated() && beside != "" {
				fmt.Fprintf(&out, "%-*s # %s\n", besideFrom-1, e.statement(f), readable.Line(beside))
			} else if f.isStated() {
				out.WriteString(e.statement(f) + "\n")
			}
			comment(comments.Below[key])
		}
	}
	_, err := io.WriteString(w, out.String())
	return err
}

// A Change is one statement in which another study differs.
type Change struct {
	Key              // in the first study
	Statement string // empty if the other study has none
}

// Changes lists what must change in a to make it b. It reports false if they
// differ in their tables or formats.
func (e Encoder) Changes(a, b *Study) (changes []Change, ok bool) {
	from, to := a.parts(), b.parts()
	if !slices.EqualFunc(from, to, func(p, q part) bool {
		return p.section == q.section && (p.table == nil || p.table.Format == q.table.Format)
	}) {
		return nil, false
	}
	for k, p := range from {
		for n, f := range p.fields {
			if other := e.statement(to[k].fields[n]); other != e.statement(f) && !isSeen(f, p.table, to[k].table) {
				changes = append(changes, Change{Key{p.table, f.key}, other})
			}
		}
	}
	return changes, true
}

// isSeen reports whether a field only tells what the files were like, and may stay as it is in another reading.
func isSeen(f field, a, b *Table) bool {
	return f.key == "unused" || f.key == "ids-order" || f.key == "extent" && (a.Extent == nil || b.Extent == nil)
}

// statement returns "" for a field that is not stated.
func (e Encoder) statement(f field) string {
	if !f.isStated() {
		return ""
	}
	return f.key + " = " + e.literal(f.get())
}

func (e Encoder) literal(value any) string {
	switch v := value.(type) {
	case path:
		return e.literal(e.relative(string(v)))
	case formula:
		return e.literal(string(v))
	case opposite:
		return e.literal(bool(!v))
	case Column:
		if v.Number > 0 {
			return e.literal(v.Number)
		}
		return e.literal(v.Header)
	case uint64:
		if v > math.MaxInt64 { // beyond TOML's integers
			return e.literal(strconv.FormatUint(v, 10))
		}
	case float64:
		if v == math.Trunc(v) && math.Abs(v) < 1e15 {
			return e.literal(int64(v))
		}
	case map[string]string:
		var items []string
		for _, key := range slices.Sorted(maps.Keys(v)) {
			items = append(items, e.literal(key)+" = "+e.literal(v[key]))
		}
		return "{ " + strings.Join(items, ", ") + " }"
	}
	switch v := reflect.ValueOf(value); v.Kind() {
	case reflect.Pointer:
		return e.literal(v.Elem().Interface())
	case reflect.Slice:
		var items []string
		for _, item := range v.Seq2() {
			items = append(items, e.literal(item.Interface()))
		}
		return "[" + strings.Join(items, ", ") + "]"
	}
	line, _ := toml.Marshal(map[string]any{"v": value}) // texts, numbers and truths cannot fail
	text := strings.TrimSuffix(strings.TrimPrefix(string(line), "v = "), "\n")
	if plain, ok := value.(string); ok && text == "'"+plain+"'" && !strings.ContainsAny(plain, `"\`) {
		return `"` + plain + `"` // the quotes that most people would type
	}
	return text
}

// relative returns the way from the study's folder to a file, with slashes. It
// stays absolute where the two share no more than the root.
func (e Encoder) relative(file string) string {
	actual := func(dir string) string {
		dir, _ = filepath.Abs(dir) // it fails only without a working folder
		if target, err := filepath.EvalSymlinks(dir); err == nil {
			return target
		}
		return dir
	}
	if way, err := filepath.Rel(e.Dir, file); err == nil && filepath.IsLocal(way) && actual(filepath.Dir(filepath.Join(e.Dir, way))) == actual(filepath.Dir(file)) {
		return filepath.ToSlash(way)
	}
	from, to := actual(e.Dir), filepath.Join(actual(filepath.Dir(file)), filepath.Base(file))
	way, err := filepath.Rel(from, to)
	if ups := strings.Count(filepath.ToSlash(way), "../"); err != nil || filepath.IsAbs(file) && ups >= strings.Count(filepath.ToSlash(from), "/") {
		way = to
	}
	return filepath.ToSlash(way)
}
