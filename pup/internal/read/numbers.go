package read

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/pupgen/pupgen/internal/files/sheet"
	"github.com/pupgen/pupgen/internal/files/textio"
	"github.com/pupgen/pupgen/pup/internal/numbered"
	"github.com/pupgen/pupgen/pup/internal/study"
)

// Unusable in place of a cost says that the customer cannot use the site.
const Unusable = numbered.Unusable

// errNoNumber is a cell that is no number by any reading. Its reader knows the remedy.
var errNoNumber = errors.New("expected a number")

var (
	errUncomputed = errors.New("it was never computed: recalculate the workbook (Ctrl+Shift+F9 in LibreOffice) and save it, or paste values")
	// A missing cell, unlike an empty one, may have moved the others.
	errRowEnds = fmt.Errorf("%w", errNoNumber)
)

// numbers reads the numbers of one file. Most can be read in one way only: 1.5,
// 1,5 and 1.234,5. Those like 1,234 follow the decimal mark of the others.
type numbers struct {
	table    *Table
	units    []*unit // by column; nil for those that hold no numbers
	mark     byte    // the decimal mark, once it is needed and known
	declared bool    // the study gives the mark
	currency rune    // the sign that some of the numbers carry
	note     string
}

func newNumbers(t *Table, decimal string) numbers {
	return numbers{table: t, units: make([]*unit, len(t.Header)), mark: map[string]byte{"point": '.', "comma": ','}[decimal], declared: decimal != ""}
}

// expect says that these columns hold numbers, each in a unit of its own.
func (n *numbers) expect(columns ...int) {
	for _, k := range columns {
		if k != Absent {
			n.units[k] = new(unit)
		}
	}
}

// number returns a cell's number, or an error that completes "the cost is ...; ".
func (n *numbers) number(row sheet.Row, column int) (float64, error) {
	cell := row.At(column)
	switch cell.Kind {
	case sheet.NumberCell:
		return cell.Value, n.units[column].see(cell.Value, "")
	case sheet.DateCell:
		return 0, errors.New("the cell holds a date; format it as a number and type it again")
	case sheet.UncomputedCell:
		return 0, errUncomputed
	case sheet.ErrorCell:
		return 0, study.Doubtf("mend the formula that made it").Give("if it marks a pair that cannot be used", study.With("missing", cell.Text))
	}
	if x, ok := n.quick(cell.Text); ok {
		return x, n.units[column].see(x, "")
	}
	text, currency, name := Bare(cell.Text)
	if currency != 0 && n.currency != 0 && currency != n.currency {
		return 0, fmt.Errorf("expected one currency, but other cells are in %c", n.currency)
	} else if currency != 0 {
		n.currency = currency
	}
	x, err := n.choose(text, row.Line)
	if err != nil {
		return 0, err
	}
	return x, n.units[column].see(x, name)
}

// amount reads a number that cannot be negative.
func (n *numbers) amount(row sheet.Row, column int) (float64, error) {
	x, err := n.number(row, column)
	if x < 0 {
		return 0, errors.New("expected 0 or more")
	}
	return x, err
}

// quick reads the usual number: no groups of digits, and no doubt about its mark.
func (n *numbers) quick(text string) (float64, bool) {
	mark, comma := byte('.'), strings.IndexByte(text, ',')
	if comma >= 0 {
		mark = ','
	}
	mayBeGrouped := len(text) > 4 && text[len(text)-4] == mark
	switch {
	case mark != n.mark && (n.declared || mayBeGrouped):
		return 0, false
	case comma >= 0:
		return textio.Number(text[:comma] + "." + text[comma+1:])
	}
	return textio.Number(text)
}

func (n *numbers) choose(text string, line int) (float64, error) {
	byPoint, pointFits := ParseNumber(text, '.')
	byComma, commaFits := ParseNumber(text, ',')
	if n.declared && (n.mark == '.' && !pointFits && commaFits || n.mark == ',' && !commaFits && pointFits) {
		return 0, fmt.Errorf("expected %q as the decimal mark, as --decimal says", string(n.mark))
	}
	switch {
	case !pointFits && !commaFits:
		return 0, errNoNumber
	case !pointFits:
		return byComma, nil
	case !commaFits || byPoint == byComma:
		return byPoint, nil
	}
	if n.mark == 0 {
		n.mark = n.infer()
	}
	x := byPoint
	switch n.mark {
	case 0:
		return 0, study.Doubtf("that may be %v or %v, and the file's other numbers do not settle it", byPoint, byComma).
			Give("for "+Spell(byPoint), study.With("decimal", "point")).Give("for "+Spell(byComma), study.With("decimal", "comma"))
	case ',':
		x = byComma
	}
	if n.note == "" && !n.declared && strings.IndexByte(text, n.mark) < 0 {
		n.note = fmt.Sprintf("%s:%d: %s is read as %v, because other numbers have %q as the decimal mark", n.table.Name, line, text, x, string(n.mark))
	}
	return x, nil
}

// infer returns the decimal mark that the file's other numbers show, or 0 if they
// do not. A point is the rule where no number has a comma.
func (n *numbers) infer() byte {
	// Semicolons are the sign of a country where 1.234 is over a thousand.
	pointByDefault := n.table.Delimiter != ';'
	if pointByDefault && n.table.NoCommas {
		return '.'
	}
	var found clues
	for row, err := range n.table.Body() {
		if err != nil {
			break // the reader will come to it
		}
		for column, cell := range row.Cells {
			if cell.Kind == sheet.TextCell && column < len(n.units) && n.units[column] != nil {
				found.add(cell.Text)
			}
		}
	}
	switch {
	case found.comma && !found.point:
		return ','
	case found.point && !found.comma, !found.point && !found.anyComma && pointByDefault:
		return '.'
	}
	return 0
}

// clues says what a file's numbers show of its decimal mark.
type clues struct {
	point, comma bool // some number can only be read with that mark
	anyComma     bool
}

func (c *clues) add(text string) {
	points, commas := strings.Count(text, "."), strings.Count(text, ",")
	c.anyComma = c.anyComma || commas > 0
	if points+commas == 0 || points+commas == 1 && (points == 1 && c.point || commas == 1 && c.comma) {
		return // it can show nothing new
	}
	text, _, _ = Bare(text)
	_, byPoint := ParseNumber(text, '.')
	_, byComma := ParseNumber(text, ',')
	c.point, c.comma = c.point || byPoint && !byComma, c.comma || byComma && !byPoint
}

// Bare removes one currency sign and a unit, and makes a typographer's minus a plain one.
func Bare(text string) (number string, currency rune, unit string) {
	sign := ""
	if rest, ok := strings.CutPrefix(strings.Replace(text, "−", "-", 1), "-"); ok {
		sign, text = "-", rest
	}
	if r, size := utf8.DecodeRuneInString(text); !unicode.IsDigit(r) && unicode.Is(unicode.Sc, r) {
		currency, text = r, text[size:]
	} else if r, size := utf8.DecodeLastRuneInString(text); !unicode.IsDigit(r) && unicode.Is(unicode.Sc, r) {
		currency, text = r, text[:len(text)-size]
	}
	if end := strings.LastIndexFunc(text, unicode.IsDigit) + 1; end > 0 && isUnit(strings.TrimSpace(text[end:])) {
		text, unit = text[:end], strings.TrimSpace(text[end:])
	}
	return sign + strings.TrimSpace(text), currency, unit
}

// grouped is a whole number in groups of three digits, or as in India, of two and three.
var grouped = regexp.MustCompile(`^[-+]?[1-9](?:\d{0,2}(?:[.,'’ \x{a0}\x{2009}\x{202f}]\d{3})+|\d?(?:,\d\d)+,\d{3})$`)

// ParseNumber reads the text with the given decimal mark; the other may group digits.
func ParseNumber(text string, mark byte) (float64, bool) {
	whole, fraction, hasMark := strings.Cut(text, string(rune(mark)))
	if k := strings.IndexFunc(whole, isGrouping); k >= 0 {
		// The pattern is slow, and most numbers fail on their last group.
		if len(whole) < 5 || !isGrouping(rune(whole[len(whole)-4])) || !grouped.MatchString(whole) {
			return 0, false
		}
		separator, _ := utf8.DecodeRuneInString(whole[k:])
		whole = strings.ReplaceAll(whole, string(separator), "")
	}
	if hasMark {
		whole += "." + fraction
	}
	return textio.Number(whole)
}

// isGrouping reports whether r might stand between groups of digits.
func isGrouping(r rune) bool {
	return r == '.' || r == ',' || r == '\'' || r == ' ' || r >= utf8.RuneSelf
}

// Spell writes a number for a message, in full.
func Spell(x float64) string { return string(textio.AppendNumber(nil, x)) }

// LastDigit returns the place value of the last digit that is not zero: 10 for 250, 0.1 for 2.5.
func LastDigit(x float64) float64 {
	digits, exponent, _ := strings.Cut(strconv.FormatFloat(math.Abs(x), 'e', -1, 64), "e")
	power, _ := strconv.Atoi(exponent)
	return math.Pow10(power - max(0, len(digits)-2))
}
