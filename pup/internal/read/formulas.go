package read

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/pup/internal/formula"
	"github.com/pupgen/pupgen/pup/internal/study"
)

// The formulas of a study that states none, by what its files hold.
const (
	byCost       = "cost"
	byDistance   = "distance"
	byPreference = "preference"
	byDemand     = "demand * distance"
)

// Formulas returns the study's two, or their defaults.
func (j *Joined) Formulas() (cost, chooseBy string) {
	cost, chooseBy = byDemand, byCost
	if j.Pairs.HasCosts {
		cost = byCost
	}
	if j.hasPreferences() {
		chooseBy = byPreference
	} else if j.Pairs.HasDistances {
		chooseBy = byDistance
	}
	return cmp.Or(j.study.Cost, cost), cmp.Or(j.study.ChooseBy, chooseBy)
}

// IsDefault reports whether a formula is one that some files have by default.
func IsDefault(text string) bool {
	return slices.Contains([]string{byCost, byDistance, byPreference, byDemand}, text)
}

func (j *Joined) hasPreferences() bool { return j.Pairs.HasPreferences || j.Preferences != nil }

// ColumnsIn returns the columns of the customer, the site or the pair that the study's formulas
// and rules name. For "" it returns the formulas' bare names. Those of rules are left out, since they
// would have a matrix of costs taken for distances, and a rule must not change what a plan costs.
func ColumnsIn(s *study.Study, of string) []string {
	return slices.Concat(columnsAs(s, of, false), columnsAs(s, of, true))
}

// columnsAs returns those that are needed as text, or those that are needed as numbers.
func columnsAs(s *study.Study, of string, asText bool) (columns []string) {
	var all []*formula.Formula
	for _, text := range []string{s.Cost, s.ChooseBy} {
		if f, err := formula.Parse(text); err == nil && (of != "" || !IsDefault(text)) { // binding reports an error
			all = append(all, f)
		}
	}
	for _, text := range s.Rules {
		if r, err := formula.ParseRule(text); err == nil && of != "" {
			all = append(all, r.Formulas()...)
		}
	}
	if by := byColumn(s); s.By != "" && of == by.Of && asText {
		columns = []string{by.Column}
	}
	for _, f := range all {
		for _, name := range f.Names() {
			if name.Of == of && (name.As != formula.Number) == asText {
				addOnce(&columns, name.Column)
			}
		}
	}
	return columns
}

// Attribute returns the column that a formula names, or [Absent]. It may write
// floor_area for "Floor area", if no other header is as near.
func (t *Table) Attribute(name string) int {
	found := t.Named(name)
	if found == nil && Fold(name) != "" && !strings.ContainsAny(name, "([") {
		found = Indices(t.Header, func(text string) bool { return Fold(text) == Fold(name) })
	}
	if len(found) != 1 {
		return Absent
	}
	return found[0]
}

// A boundFormula is a formula that knows where its values come from.
type boundFormula struct {
	*formula.Formula
	key, text string
	inputs    []input // one for each name
}

// An input writes a value for each entry of customer i's row, or one for all.
type input func(i int, row []Entry, values []float64) []float64

func ofCustomer(all []float64) input {
	return func(i int, _ []Entry, values []float64) []float64 { return append(values, all[i]) }
}

func ofEntry(value func(*Entry) float64) input {
	return func(_ int, row []Entry, values []float64) []float64 {
		for k := range row {
			values = append(values, value(&row[k]))
		}
		return values
	}
}

// is reports whether the formula is the given one, but for spaces.
func (r *boundFormula) is(text string) bool {
	return strings.Join(strings.Fields(r.text), "") == strings.ReplaceAll(text, " ", "")
}

func (r *boundFormula) uses(name string) bool {
	return slices.Contains(r.Names(), formula.Name{Column: name})
}

// bind refuses a formula that names what the files do not have.
func (j *Joined) bind(key, text string) (*boundFormula, error) {
	f, err := formula.Parse(text)
	if err != nil {
		return nil, j.study.At(key, fmt.Errorf("--%s: %w", key, err))
	}
	r := &boundFormula{Formula: f, key: key, text: strings.TrimSpace(text)}
	for _, name := range f.Names() {
		in := j.input(name)
		if in == nil {
			known := j.knownNames(false)
			hint := hintAt(name, known)
			return nil, j.study.At(key, fmt.Errorf("--%s names %s, which the files do not have%s; expected one of %s", key, name, hint, strings.Join(known, ", ")))
		}
		r.inputs = append(r.inputs, in)
	}
	return r, nil
}

// hintAt suggests the known name that an unknown one may be meant for.
func hintAt(name formula.Name, known []string) string {
	if near := readable.Nearest(name.String(), known); near != "" {
		return " (did you mean " + near + "?)"
	} else if k := slices.IndexFunc(known, func(s string) bool {
		return strings.HasSuffix(Fold(s),
			Fold(name.Column))
	}); k >= 0 {
		return " (did you mean " + known[k] + "?)"
	}
	return ""
}

// input returns nil for a name that is unknown. A role stands in for a column of its name.
func (j *Joined) input(name formula.Name) input {
	p, bare := j.Pairs, name.Of == "" || name.Of == "pair"
	column, ownColumn := j.attributes[name], p.columns[name.Column]
	switch role := study.Role(strings.ToLower(name.Column)); {
	case name.Of == "customer" && column != nil:
		return ofCustomer(column)
	case name.Of == "site" && column != nil:
		return ofEntry(func(e *Entry) float64 { return column[e.Site] })
	case name.Of == "pair" && ownColumn != nil:
		return ofEntry(func(e *Entry) float64 {
			if e.at == Absent {
				return 0 // a place's pair with itself, which the study fills in
			}
			return ownColumn[e.at]
		})
	case bare && role == study.Distance && p.HasDistances:
		return ofEntry(func(e *Entry) float64 { return e.Distance })
	case bare && role == study.Cost && p.HasCosts:
		return ofEntry(func(e *Entry) float64 { return e.Cost })
	case bare && role == study.Preference && j.hasPreferences():
		return ofEntry(func(e *Entry) float64 { return e.Preference })
	case (name.Of == "" || name.Of == "customer") && role == study.Demand && p.Demands != nil:
		return ofCustomer(p.Demands)
	case name.Of == "" && role == study.Demand:
		return func(_ int, _ []Entry, values []float64) []float64 { return append(values, 1) }
	}
	return nil
}

func (j *Joined) knownNames(asText bool) (known []string) {
	for _, role := range []study.Role{study.Distance, study.Demand, study.Cost, study.Preference} {
		if j.input(formula.Name{Column: string(role)}) != nil && !asText {
			known = append(known, string(role))
		}
	}
	wordy := []study.Role{study.ID, study.Customer, study.Site, study.Geometry, study.Status}
	if asText {
		wordy, known = nil, []string{"customer.id", "site.id"}
	}
	add := func(of string, s *Source) {
		for k, header := range s.Header {
			if !IsUnnamed(header) && !slices.ContainsFunc(wordy, func(r study.Role) bool { return s.column(r) == k }) {
				addOnce(&known, formula.Name{Of: of, Column: header}.String())
			}
		}
	}
	for _, noun := range nouns {
		for _, list := range j.lists[noun] {
			add(string(noun), &list.Source)
		}
	}
	if t := j.study.Pairs; t != nil && t.Format != study.Matrix && !asText {
		add("pair", &j.Pairs.Source)
	}
	return known
}

// An evaluation is a formula at work on one goroutine.
type evaluation struct {
	*boundFormula
	evaluator *formula.Evaluator
	values    [][]float64 // the inputs for the latest row
}

func (r *boundFormula) start() *evaluation {
	return &evaluation{r, r.Evaluator(), make([][]float64, len(r.inputs))}
}

// of returns the formula's value for each entry, written over out.
func (e *evaluation) of(i int, row []Entry, out []float64) []float64 {
	if out = slices.Grow(out[:0], len(row))[:len(row)]; len(row) == 0 {
		return out
	}
	for n, in := range e.inputs {
		e.values[n] = in(i, row, e.values[n][:0])
	}
	e.evaluator.Row(e.values, out)
	return out
}

// worked returns the formula with the values of entry k of the latest row.
func (e *evaluation) worked(k int, spell func(float64) string) string {
	var texts []string
	for _, values := range e.values {
		texts = append(texts, spell(values[min(k, len(values)-1)]))
	}
	return e.Worked(texts)
}

// whyNot says why the formula has no value for entry k of the latest row.
func (e *evaluation) whyNot(k int, x float64) string {
	why := fmt.Sprintf("%s is %v", e.worked(k, Spell), x)
	for n, values := range e.values {
		if math.IsNaN(values[min(k, len(values)-1)]) {
			why = e.Names()[n].String() + " is empty there"
		}
	}
	return why
}

func (e *evaluation) fault(k int, customer, site string, x float64) error {
	return fmt.Errorf("--%s gives no finite number for customer %q at site %q: %s", e.key, customer, site, e.whyNot(k, x))
}
