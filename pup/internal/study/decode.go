package study

import (
	"bytes"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/pupgen/pupgen/internal/files/textio"
	"github.com/pupgen/pupgen/internal/readable"
)

// Version is that of the format, which a study states as "pupgen = 1".
const Version = 1

const versionKey = "pupgen"

var startsAsStudy = regexp.MustCompile(`^(?:\s*#[^\r\n]*)*\s*(?i:pupgen)\s*=`)

// IsStudy reports whether a file is one, by its name or by its first statement.
func IsStudy(name, text string) bool {
	return strings.HasSuffix(strings.TrimSuffix(strings.ToLower(name), ".gz"), ".toml") || startsAsStudy.MatchString(text[:min(len(text), 1<<16)])
}

// A decoder fills a study from the values that the TOML library has parsed.
type decoder struct {
	name, dir string
	lines     map[section]map[string]int
}

// A section is the top of the file, or one of its tables.
type section struct {
	name  string
	index int // among those of its name
}

// Decode reads a study from the text of the named file, whose paths start from dir.
// An error is one line with the place and the cause.
func Decode(text, name, dir string) (*Study, error) {
	text, _ = textio.FromWindows1252(text)
	data := []byte(strings.NewReplacer("\r\n", "\n", "\r", "\n", "\x1a", "").Replace(text))
	top, lines, err := parse(data, name)
	if err != nil {
		// Text that is pasted from a web page has no-break spaces, which TOML takes only within quotes.
		if top, lines, err = parse(bytes.ReplaceAll(data, []byte("\u00a0"), []byte(" ")), name); err != nil {
			return nil, err
		}
	}
	d := decoder{name, dir, lines}
	s := &Study{Origin: d.origin(section{})}
	values, err := respell(top, s.Origin)
	if err != nil {
		return nil, err
	}
	if err := checkVersion(values[versionKey], s.Origin); err != nil {
		return nil, err
	}
	delete(values, versionKey)
	tables := map[string][]*Table{}
	for _, name := range sectionNames {
		if tables[name], err = d.tables(name, values[name]); err != nil {
			return nil, err
		}
		delete(values, name)
	}
	s.Customers, s.Sites = tables[Customer.Plural()], tables[Site.Plural()]
	s.Pairs, s.Preferences = append(tables[pairsSection], nil)[0], append(tables[preferencesSection], nil)[0]
	if err := d.fill(s.fields(), values, s.Origin, "at the top"); err != nil {
		return nil, err
	}
	if s.Pairs == nil && (s.Customers == nil || s.Sites == nil) {
		return nil, s.errorf(versionKey, "the study needs a table [pairs], or both [[customers]] and [[sites]]")
	}
	if s.Scenarios != 0 && s.Error == nil {
		return nil, s.errorf("scenarios", "scenarios needs the share by which a preference may be off, such as error = 0.2")
	}
	return s, s.Check(s.Origin)
}

var sectionNames = []string{pairsSection, Customer.Plural(), Site.Plural(), preferencesSection}

func (d decoder) origin(at section) Origin { return Origin{d.name, d.lines[at]} }

// errorf points to the key or, if that is not there, to the start of its section.
func (o Origin) errorf(key, format string, args ...any) error {
	line, ok := o.Lines[key]
	if !ok {
		line = max(o.Lines[""], 1)
	}
	return fmt.Errorf("%s:%d: %s", o.Name, line, fmt.Sprintf(format, args...))
}

// respell returns the values under the keys' own spelling.
func respell(values map[string]any, origin Origin) (map[string]any, error) {
	spelling := map[string]any{}
	for key, value := range values {
		if _, twice := spelling[spelt(key)]; twice {
			return nil, origin.errorf(spelt(key), "%s is stated twice", readable.ID(spelt(key)))
		}
		spelling[spelt(key)] = value
	}
	return spelling, nil
}

func checkVersion(value any, origin Origin) error {
	switch version, ok := wholeOf(value); {
	case value == nil:
		return origin.errorf("", "a study starts with the version of its format; add the first line pupgen = %d", Version)
	case !ok || version < 1:
		return origin.errorf(versionKey, "pupgen is %s; expected the version of the format, %d", shown(value), Version)
	case version > Version:
		return origin.errorf(versionKey, "this study has version %d of the format, and this pupgen reads version %d; install a newer pupgen", version, Version)
	}
	return nil
}

// tables reads the sections of one name, whether they are written [name] or [[name]].
func (d decoder) tables(name string, value any) (tables []*Table, err error) {
	for k, item := range itemsOf(value) {
		origin := d.origin(section{name, k})
		if origin.Lines == nil { // it is written inline
			origin.Lines = map[string]int{"": d.lines[section{}][name]}
		}
		values, ok := item.(map[string]any)
		if !ok {
			return nil, origin.errorf("", "%s is %s; expected a line [%[1]s] and below it file = \"...\"", name, shown(item))
		} else if k > 0 && sectionFormats[name] != "" {
			return nil, origin.errorf("", "found a second [%s]; expected one", name)
		}
		t, err := d.table(name, values, origin)
		if err != nil {
			return nil, err
		}
		tables = append(tables, t)
	}
	return tables, nil
}

func (d decoder) table(name string, values map[string]any, origin Origin) (*Table, error) {
	values, err := respell(values, origin)
	if err != nil {
		return nil, err
	}
	t, where := &Table{Format: Places, Columns: map[Role]Column{}, Origin: origin}, "in [["+name+"]]"
	if formats := strings.Fields(sectionFormats[name]); len(formats) > 0 {
		format, _ := values["format"].(string)
		if format = strings.ToLower(format); !slices.Contains(formats, format) {
			return nil, origin.errorf("format", "the format of [%s] is %s; expected one of %s", name, shown(values["format"]), strings.Join(formats, ", "))
		}
		t.Format, where = Format(format), fmt.Sprintf("in [%s] with format = %q", name, format)
	}
	if err := d.fill(t.fields(name), values, origin, where); err != nil {
		return nil, err
	}
	if t.File == "" {
		return nil, origin.errorf("file", "found no file %s; add file = \"...\"", where)
	}
	return t, nil
}

// fill sets the fields, and refuses the first key that is not among them.
func (d decoder) fill(fields []field, values map[string]any, origin Origin, where string) error {
	var known []string
	for _, f := range fields {
		known = append(known, f.key)
	}
	for _, key := range slices.SortedFunc(maps.Keys(values), func(a, b string) int { return origin.Lines[a] - origin.Lines[b] }) {
		k := slices.Index(known, key)
		if k < 0 {
			return origin.errorf(key, "unknown key %s %s; %s", textio.Quote(key), where, suggestKey(key, known))
		}
		if expected := d.set(fields[k], values[key]); expected != "" {
			return origin.errorf(key, "%s is %s; expected %s", key, shown(values[key]), expected)
		}
		if err := fields[k].checkChoice(""); err != nil {
			return origin.errorf(key, "%v", err)
		}
	}
	return nil
}

func suggestKey(key string, known []string) string {
	if slices.ContainsFunc(new(Question).fields(), func(f field) bool { return f.key == key }) {
		return "it belongs at the top, before the first line in brackets"
	}
	if !slices.Contains(known, "file") {
		known = slices.Concat(known, sectionNames)
	}
	if near := readable.Nearest(key, known); near != "" {
		return "did you mean " + near + "?"
	}
	return "expected one of " + strings.Join(known, ", ")
}

// set returns what it expected, if the value is something else.
func (d decoder) set(f field, value any) (expected string) {
	ok := true
	switch to := f.value.(type) {
	case *string:
		if *to, ok = textOf(value); f.choices != "" {
			*to = strings.ToLower(*to)
		}
		expected = "text in quotes"
	case *formula:
		text, isText := textOf(value)
		*to, ok, expected = formula(text), isText, "text in quotes"
	case *count:
		n, isWhole := wholeOf(value)
		*to, ok, expected = count(n), isWhole && n > 0, "a whole number of sites, 1 or more"
	case *paths:
		*to, ok = listOf(value, textOf)
		*to, expected = slices.DeleteFunc(*to, func(path string) bool { return path == "" }), "a path"
	case *rules:
		more, isList := listOf(value, textOf)
		*to, ok, expected = append(*to, more...), isList, `a list such as ["sum(site.build_cost) <= 900"]`
	case *[]float64:
		*to, ok = listOf(value, numberOf)
		ok = ok && !slices.ContainsFunc(*to, func(x float64) bool { return !(x >= 0) || math.IsInf(x, 1) })
		expected = "a distance of 0 or more, as a number in the instance's own unit"
	case *path:
		text, isText := value.(string)
		*to, ok = path(resolve(d.dir, text)), isText && !strings.ContainsFunc(text, unicode.IsControl)
		expected = `a path in quotes, with / in place of \`
	case *bool:
		*to, ok = value.(bool)
		expected = "true or false"
	case *opposite:
		truth, isTruth := value.(bool)
		*to, ok, expected = opposite(!truth), isTruth, "true or false"
	case *int:
		*to, ok = wholeOf(value)
		if expected = "a whole number, 1 or more"; f.key != "title-rows" {
			ok = ok && *to > 0
		}
	case **int:
		n, isWhole := wholeOf(value)
		if *to, ok, expected = &n, isWhole, "a whole number, 0 or more"; f.key == "add" || f.key == "close" {
			expected = "a whole number of sites, 0 or more"
		}
	case **uint64:
		n, err := strconv.ParseUint(fmt.Sprint(value), 10, 64)
		*to, ok, expected = &n, err == nil, "a whole number, 0 or more"
	case **float64:
		x, isNumber := numberOf(value)
		*to, ok, expected = &x, isNumber, "a number"
	case *[]string:
		*to, ok = listOf(value, textOf)
		expected = `a list such as ["A", "B"]`
	case *Headers:
		list, isList := listOf(value, textOf)
		*to, ok, expected = append(Headers{}, list...), isList, "a list of headers in quotes"
	case *extent:
		*to, ok = listOf(value, numberOf)
		ok, expected = ok && len(*to) == 4, "four numbers: the least x and y, and then the greatest"
	case column:
		to.table.Columns[to.role], ok = columnOf(value)
		expected = "a header in quotes, or a column's number from 1"
	case *[]Column:
		*to, ok = listOf(value, columnOf)
		expected = "a list of headers in quotes, or of columns' numbers from 1"
	case *map[string]string:
		*to, ok = wordsOf(value)
		expected = `a table such as { "1" = "open", "0" = "candidate" }`
	}
	if ok {
		return ""
	}
	return expected
}

// resolve joins a path to the study's folder. Up from a linked folder is up from its target.
func resolve(dir, file string) string {
	if file = filepath.FromSlash(file); file == "" || filepath.IsAbs(file) {
		return file
	}
	if target, err := filepath.EvalSymlinks(dir); err == nil && !filepath.IsLocal(file) {
		dir = target
	}
	if file = filepath.Join(dir, file); file == "-" {
		return "./-" // not standard input
	}
	return file
}

// itemsOf takes a single value for a list of one.
func itemsOf(value any) []any {
	if items, ok := value.([]any); ok || value == nil {
		return items
	}
	return []any{value}
}

func listOf[T any](value any, read func(any) (T, bool)) (list []T, ok bool) {
	for _, item := range itemsOf(value) {
		x, ok := read(item)
		if !ok {
			return nil, false
		}
		list = append(list, x)
	}
	return list, true
}

// textOf takes a whole number for an id too.
func textOf(value any) (string, bool) {
	if n, ok := value.(int64); ok {
		return strconv.FormatInt(n, 10), true
	}
	text, ok := value.(string)
	return text, ok
}

func wordsOf(value any) (map[string]string, bool) {
	table, ok := value.(map[string]any)
	words := map[string]string{}
	for key, item := range table {
		if words[key], ok = item.(string); !ok {
			break
		}
	}
	return words, ok
}

func numberOf(value any) (float64, bool) {
	switch v := value.(type) {
	case int64:
		return float64(v), true
	case string:
		if x, err := strconv.ParseFloat(strings.TrimSpace(v), 64); err == nil { // "inf" too
			return x, true
		}
		return textio.Number(v)
	}
	x, ok := value.(float64)
	return x, ok
}

func wholeOf(value any) (int, bool) {
	x, ok := numberOf(value)
	return int(x), ok && x == math.Trunc(x) && x >= 0 && x <= math.MaxInt32
}

func columnOf(value any) (Column, bool) {
	if header, ok := value.(string); ok {
		return Column{Header: header}, true
	}
	n, ok := wholeOf(value)
	return Column{Number: n}, ok && n > 0
}

func shown(value any) string {
	switch value.(type) {
	case nil:
		return "missing"
	case string:
		return textio.Quote(fmt.Sprint(value))
	case []any:
		return "a list"
	case map[string]any:
		return "a table"
	}
	return fmt.Sprint(value)
}
