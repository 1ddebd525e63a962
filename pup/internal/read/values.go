package read

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/pupgen/pupgen/internal/files/sheet"
	"github.com/pupgen/pupgen/internal/files/textio"
	"github.com/pupgen/pupgen/pup/internal/study"
)

// A unit is what all numbers of a column carry, as in "16 min". Only 0 may go without.
type unit struct {
	name string
	bare bool // some number has none
}

// multipliers look like units, but change the number.
var multipliers = Labels(strings.Fields("k K M B bn mn mio Mio mill mil Mrd tsd Tsd thousand million billion lakh crore e E x"))

func isUnit(text string) bool {
	first, _ := utf8.DecodeRuneInString(text)
	return text == "°" || unicode.IsLetter(first) && !multipliers[strings.TrimSuffix(text, ".")] &&
		!strings.ContainsFunc(text, func(r rune) bool { return !unicode.IsLetter(r) && !strings.ContainsRune("./²³", r) })
}

// UnitName returns one spelling for a unit's several: min for "Mins." and "minutes".
func UnitName(text string) string {
	text = strings.TrimSuffix(text, ".")
	for _, names := range unitNames {
		if slices.Contains(names, strings.ToLower(text)) {
			return names[0]
		}
	}
	return text
}

// IsMeasure reports whether the text is a unit of length or time.
func IsMeasure(text string) bool {
	return slices.ContainsFunc(unitNames, func(names []string) bool { return names[0] == UnitName(text) })
}

var unitNames = [][]string{
	{"s", "sec", "secs", "second", "seconds"}, {"min", "mins", "minute", "minutes", "minuten", "minutos"}, {"h", "hr", "hrs", "hour", "hours"},
	{"m", "meter", "meters", "metre", "metres"}, {"km", "kms", "kilometer", "kilometers", "kilometre", "kilometres"},
	{"mi", "mile", "miles"}, {"ft", "foot", "feet"},
}

// see refuses a number whose unit differs from that of the others.
func (u *unit) see(x float64, name string) error {
	if name == "" && u.name == "" {
		u.bare = u.bare || x != 0
		return nil
	}
	switch name = UnitName(name); {
	case u.bare:
		return errNoNumber
	case u.name == "":
		u.name = strings.Clone(name)
	case name == "" && x == 0, strings.EqualFold(strings.TrimSuffix(name, "s"), strings.TrimSuffix(u.name, "s")) && name != "":
	default:
		return fmt.Errorf("expected one unit throughout, but the cells before it are in %s", u.name)
	}
	return nil
}

// marks are what a study says stands for a missing value.
type marks struct {
	texts   map[string]bool
	numbers []float64
}

// marksByRole sorts the marks, each VALUE or ROLE=VALUE. One without a role is for
// costs and distances, and for preferences unless it is a number.
func marksByRole(list []string) map[study.Role]marks {
	named := map[string]study.Role{"cost": study.Cost, "distance": study.Distance, "preference": study.Preference, "rank": study.Preference, "disutility": study.Preference}
	byRole := map[study.Role]marks{}
	for _, mark := range list {
		name, value, _ := strings.Cut(mark, "=")
		roles := []study.Role{named[strings.TrimSuffix(Fold(name), "s")]}
		if roles[0] == "" {
			roles, value = []study.Role{study.Cost, study.Distance}, mark
			if _, isNumber := RoughNumber(sheet.Text(mark)); !isNumber {
				roles = append(roles, study.Preference)
			}
		}
		for _, r := range roles {
			m := marks{Labels(append(slices.Collect(maps.Keys(byRole[r].texts)), value)), byRole[r].numbers}
			if x, ok := textio.Number(value); ok {
				m.numbers = append(m.numbers, x)
			}
			byRole[r] = m
		}
	}
	return byRole
}

// IsBlank reports whether a cell is empty, or what routing tools, R, pandas and
// databases write for no value.
func IsBlank(text string) bool {
	if text == "" {
		return true
	}
	if c := text[0]; c >= '0' && c <= '9' {
		return false
	}
	switch strings.ToLower(text) {
	case "na", "nan", "null", "none", "inf", "+inf", "infinity", "∞", "<null>", "<na>", `\n`:
		return true
	}
	return false
}

func (p *parser) isMissing(cell sheet.Cell, what study.Role) bool {
	return IsBlank(cell.Text) || len(p.missing) > 0 && p.missing[what].texts[cell.Text]
}

// IsWord reports whether a cell starts with a letter, as no number does.
func IsWord(cell sheet.Cell) bool {
	r, _ := utf8.DecodeRuneInString(cell.Text)
	return cell.Kind == sheet.TextCell && unicode.IsLetter(r)
}

// RoughNumber reads a cell by whichever decimal mark fits, and with a unit only of length or time.
func RoughNumber(cell sheet.Cell) (float64, bool) {
	if cell.Kind != sheet.TextCell || IsWord(cell) {
		return cell.Value, cell.Kind == sheet.NumberCell
	}
	text, _, unit := Bare(cell.Text)
	if unit != "" && !IsMeasure(unit) {
		return 0, false
	}
	if x, ok := ParseNumber(text, '.'); ok {
		return x, true
	}
	return ParseNumber(text, ',')
}

// none is the value of a pair that cannot be used.
var none = math.Inf(1)

// length applies the study's rule for negative distances. It may return none.
func length(x float64, rule string, missing marks) (float64, error) {
	switch {
	case x >= 0:
		return x, nil
	case rule == "unusable" || slices.Contains(missing.numbers, x):
		return none, nil
	case rule == "zero":
		return 0, nil
	}
	return 0, study.Doubtf("expected 0 or more").
		Give("if it is a router's rounding", study.With("negative", "zero")).Give("if it marks no route", study.With("negative", "unusable"))
}

// value reads a cost, a distance or a preference.
func (p *parser) value(row sheet.Row, column int, what study.Role) (float64, error) {
	x, err := p.number(row, column)
	if err == nil && x < 0 && what == study.Distance {
		return length(x, p.negative, p.missing[what])
	}
	return x, err
}

// attribute reads a cell for a formula. An empty one is NaN, and yes and no are 1 and 0.
func (p *parser) attribute(row sheet.Row, column int) (float64, error) {
	switch cell := row.At(column); {
	case row.EndsBefore(column):
		return 0, errRowEnds
	case IsBlank(cell.Text) || cell.Text == Unusable:
		return math.NaN(), nil
	case IsWord(cell) && (strings.EqualFold(cell.Text, "true") || strings.EqualFold(cell.Text, "yes")):
		return 1, nil
	case IsWord(cell) && (strings.EqualFold(cell.Text, "false") || strings.EqualFold(cell.Text, "no")):
		return 0, nil
	}
	return p.number(row, column)
}

// fail reports that a cell, described as in "the demand of customer 7", could
// not be read. The remedy is for one that is no number at all.
func (p *parser) fail(row sheet.Row, column int, what string, err error, remedy string) *study.Doubt {
	found := textio.Quote(row.At(column).Text)
	if row.At(column).Text == "" {
		found = "empty"
	}
	if errors.Is(err, errRowEnds) {
		remedy += fmt.Sprintf(" (the row has only %d of the header's %d cells; is the file cut off?)", row.Width, len(p.Header))
	}
	if errors.Is(err, errNoNumber) && remedy != "" {
		err = errors.New("give a number, or " + remedy)
	}
	return within(fmt.Sprintf("%s:%d: %s is %s", p.Name, row.Line, what, found), err)
}

// failPair is fail for a pair's value, where a word may mark that there is none.
func (p *parser) failPair(row sheet.Row, column int, what string, err error, remedy string) error {
	doubt := p.fail(row, column, what, err, remedy)
	if cell := row.At(column); IsWord(cell) {
		doubt.Give("if that word says so", study.With("missing", cell.Text))
	}
	return doubt
}

// within puts what was found before an error, and keeps its remedies.
func within(found string, err error) *study.Doubt {
	if doubt, ok := errors.AsType[*study.Doubt](err); ok {
		return &study.Doubt{Text: found + "; " + doubt.Text, Remedies: doubt.Remedies}
	}
	return study.Doubtf("%s; %v", found, err)
}
