package read

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/pupgen/pupgen/internal/files/sheet"
	"github.com/pupgen/pupgen/internal/files/textio"
	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/pup/internal/study"
)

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
	skip, keep, met    map[string]bool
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
		skip: Labels(slices.Concat(s.Skip, spec.Skip)), keep: Labels(s.Keep), same: Spellings(s.Same)}
	p.met = map[string]bool{}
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

// Spellings returns the right id for the canonical spelling of each wrong one, given as WRONG=RIGHT.
func Spellings(pairs []string) map[string]string {
	spellings := make(map[string]string, len(pairs))
	for _, pair := range pairs {
		wrong, right, _ := strings.Cut(pair, "=")
		spellings[textio.Canonical(wrong)] = right
	}
	return spellings
}

// skips reports whether the rows with this id are left out.
func (p *parser) skips(id string) bool {
	if len(p.skip) == 0 || !p.skip[textio.Canonical(id)] {
		return false
	}
	if !p.met[id] {
		id = strings.Clone(id)
		p.met[id] = true
		p.source.Met, p.source.leftOut = append(p.source.Met, id), append(p.source.leftOut, id)
	}
	return true
}

// spelt returns an id as the study corrects it.
func (p *parser) spelt(id string) string {
	if len(p.same) == 0 || p.same[textio.Canonical(id)] == "" {
		return id
	}
	if !p.met[id] {
		id = strings.Clone(id)
		p.met[id], p.source.Met = true, append(p.source.Met, id)
	}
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
