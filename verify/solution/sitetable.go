package solution

import (
	"regexp"
	"slices"
	"strings"

	"github.com/pupgen/pupgen/internal/files/sheet"
	"github.com/pupgen/pupgen/internal/files/textio"
	"github.com/pupgen/pupgen/internal/readable"
)

// A table of sites is a list of the open ones under a header, perhaps beside
// other columns. A header is told by its words, never by being no site's id:
// that is also what a misspelt id looks like.

// A role is what a heading says of its column. The higher, the surer it holds the ids.
type role int

const (
	otherRole   role = iota
	unnamedRole      // what R and pandas call a column without a name
	flagRole         // whether each site is open, or the ids of those that are
	labelRole        // the id or name of something
	siteRole
)

const (
	siteWords = `(?:sites?|facility|facilities|fac|locations?|candidates?|stores?|depots?|warehouses?|hubs?|cent(?:er|re)s?|clinics?|schools?|stations?|destinations?|supply)`
	openWords = `(?:open|opened|selected|chosen)`
	idWords   = `(?:ids?|codes?|numbers?|no|nr)`
	nameWords = `(?:names?|labels?)`
)

// headings match what is left of a heading by bare.
var headings = []struct {
	words *regexp.Regexp
	role  role
}{
	{regexp.MustCompile(`^` + openWords + `?` + siteWords + idWords + `?$`), siteRole},
	{regexp.MustCompile(`^` + openWords + `?(?:` + siteWords + `?` + nameWords + `|` + idWords + `)$`), labelRole},
	{regexp.MustCompile(`^(?:` + siteWords + `?(?:is)?` + openWords + `|status|plan|solution)$`), flagRole},
	{regexp.MustCompile(`^(?:x|v1)$`), unnamedRole},
}

var (
	notBare = regexp.MustCompile(`[^\pL\pN]+`)

	flags = map[string]bool{
		"1": true, "1.0": true, "true": true, "yes": true, "y": true, "x": true, "open": true, "opened": true, "selected": true, "chosen": true,
		"0": false, "0.0": false, "-0.0": false, "false": false, "no": false, "n": false, "": false, "closed": false, "shut": false,
	}
)

// bare returns the letters and digits of a text, in lower case.
func bare(s string) string { return notBare.ReplaceAllString(strings.ToLower(s), "") }

// A siteTable is a header and the rows under it.
type siteTable struct {
	index  siteIndex
	header []string
	rows   []sheet.Row
}

// role returns the role of column k.
func (t siteTable) role(k int) role {
	if t.header[k] == "0" {
		// pandas' heading for no name is also the first of a list that counts from 0.
		numbered := false
		for id := range t.index {
			numbered = numbered || parseNumber(id) != nil
		}
		if !numbered || t.header[0] == "" {
			return unnamedRole
		}
	}
	for _, heading := range headings {
		if heading.words.MatchString(bare(t.header[k])) {
			return heading.role
		}
	}
	return otherRole
}

// headed reports whether some heading is known, and none is a site's id in any spelling.
func (t siteTable) headed() bool {
	known := false
	for k := range t.header {
		known = known || t.role(k) != otherRole
	}
	if !known {
		return false
	}
	words := map[string]bool{}
	for _, heading := range t.header {
		words[bare(heading)] = bare(heading) != ""
	}
	for id := range t.index {
		if words[bare(id)] {
			return false
		}
	}
	return true
}

func isSiteTable(r *reader) bool {
	line := r.pastComments()
	if len(line) > maxListLine || pairsHeader.MatchString(line) || strings.Contains(r.rest, "ENDATA") {
		return false
	}
	header := separators.Split(strings.ReplaceAll(line, `"`, ""), -1)
	return siteTable{index: newSiteIndex(r.in), header: header}.headed()
}

var separators = regexp.MustCompile(` *[,;\t] *`)

func readSiteTable(r *reader) error {
	for isComment(r.line) {
		if err := readComment(r); err != nil {
			return err
		}
		if !r.next() {
			return r.cutOff("any site")
		}
	}
	r.headed = true
	t, err := newSiteTable(r)
	switch {
	case err != nil:
		return err
	case len(t.rows) == 0:
		return r.errorf("found only the header %s; expected the ids of the open sites under it", textio.Quote(r.line))
	case len(t.header) == 1:
		return t.readList(r)
	}
	ids, flag, err := t.columns(r)
	if err != nil {
		return err
	}
	for _, row := range t.rows {
		r.number = row.Line
		open := true
		if flag >= 0 {
			var ok bool
			if open, ok = flags[strings.ToLower(row.At(flag).Text)]; !ok {
				return r.errorf("found %s under %s; expected 1 or 0, yes or no, or open or closed", textio.Quote(row.At(flag).Text), textio.Quote(t.header[flag]))
			}
		}
		if err := setSite(r, t.index, row.At(ids).Text, open); err != nil {
			return err
		}
	}
	return nil
}

// newSiteTable reads the table whose header is the current line.
func newSiteTable(r *reader) (siteTable, error) {
	t := siteTable{index: newSiteIndex(r.in)}
	// Blank lines stand for the comments, which would mislead about the delimiter.
	lines := strings.SplitAfterN(r.all, "\n", r.number)
	sheets, err := sheet.Open(strings.Repeat("\n", r.number-1)+lines[len(lines)-1], r.name)
	if err != nil {
		return t, err
	}
	for row, err := range sheets[0].Rows {
		if err != nil {
			return t, err
		}
		if t.header == nil {
			for _, cell := range row.Cells {
				t.header = append(t.header, cell.Text)
			}
		} else {
			t.rows = append(t.rows, sheet.Row{Line: row.Line, Cells: slices.Clone(row.Cells)})
		}
	}
	return t, nil
}

// readList reads the lines under a single heading as any list. If they are one
// site short, a heading that is much like an id may be that site.
func (t siteTable) readList(r *reader) error {
	headerLine := r.number
	r.next()
	least, _ := r.in.OpenRange()
	if err := readSites(r); err != nil || len(r.values) != least-1 {
		return err
	}
	for j := range r.in.NumSites() {
		if id := r.in.Site(j).ID; alike(bare(t.header[0]), bare(id)) {
			r.number = headerLine
			return r.errorf("found %s, which is a header or a misspelt id such as %s; under it are only %d of the %d open sites",
				textio.Quote(t.header[0]), readable.ID(id), len(r.values), least)
		}
	}
	return nil
}

// alike reports whether a and b differ in one place, by two letters at the most.
func alike(a, b string) bool {
	for a != "" && b != "" && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	for a != "" && b != "" && a[len(a)-1] == b[len(b)-1] {
		a, b = a[:len(a)-1], b[:len(b)-1]
	}
	return len(a) <= 2 && len(b) <= 2
}

// columns finds the column of ids, and the one that says which are open, or -1.
func (t siteTable) columns(r *reader) (ids, flag int, err error) {
	ids, flag = -1, -1
	for _, want := range []role{siteRole, labelRole, flagRole, unnamedRole} {
		for k := range t.header {
			switch {
			case t.role(k) != want:
			case want == flagRole && ids >= 0 && flag >= 0:
				return 0, 0, t.twice(r, flag, k, "say which sites are open")
			case want == flagRole && ids >= 0:
				flag = k
			case want != siteRole && !t.namesSites(k):
			case ids < 0:
				ids = k
			case t.role(ids) == want && !slices.Equal(t.column(ids), t.column(k)):
				return 0, 0, t.twice(r, ids, k, "hold the ids of sites")
			}
		}
	}
	if ids < 0 {
		return 0, 0, r.errorf(`found no column with the ids of sites, such as %s; expected one under a heading such as "site"`, readable.ID(r.in.Site(0).ID))
	}
	return ids, flag, nil
}

func (t siteTable) twice(r *reader, a, b int, what string) error {
	return r.errorf("both %s and %s may %s; remove one of these columns", textio.Quote(t.header[a]), textio.Quote(t.header[b]), what)
}

func (t siteTable) column(k int) (texts []string) {
	for _, row := range t.rows {
		texts = append(texts, row.At(k).Text)
	}
	return texts
}

func (t siteTable) namesSites(k int) bool {
	return slices.ContainsFunc(t.column(k), func(id string) bool {
		_, known := t.index.find(id)
		return known
	})
}
