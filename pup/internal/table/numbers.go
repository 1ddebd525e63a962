package table

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/pupgen/pupgen/internal/sheet"
	"github.com/pupgen/pupgen/internal/textio"
)

// Unusable in place of a cost says that the customer cannot use the site.
const Unusable = "-"

// errNoNumber is a cell that is no number by any reading. Its reader knows the remedy.
var errNoNumber = errors.New("expected a number")

// numbers reads the numbers of one file. Most can be read in one way only: 1.5,
// 1,5 and 1.234,5. Those like 1,234 follow the decimal mark of the others.
type numbers struct {
	file     *file
	columns  []int // those that hold numbers
	mark     byte  // the decimal mark, once it is needed and known
	declared bool  // the user gave the mark
	currency rune  // the sign that some of the numbers carry
	note     string
}

// read returns a cell's number, or an error that completes "the cost is ...; ".
func (n *numbers) read(row sheet.Row, column int) (float64, error) {
	cell := row.At(column)
	switch {
	case cell.Kind == sheet.NumberCell:
		return cell.Value, nil
	case cell.Kind == sheet.DateCell:
		return 0, errors.New("the cell holds a date; format it as a number and type it again")
	case n.mark == '.' || !n.declared && !mayBeGrouped(cell.Text):
		if x, ok := textio.Number(cell.Text); ok {
			return x, nil
		}
	}
	text, currency := bare(cell.Text)
	if currency != 0 && n.currency != 0 && currency != n.currency {
		return 0, fmt.Errorf("expected one currency, but other cells are in %c", n.currency)
	} else if currency != 0 {
		n.currency = currency
	}
	return n.choose(text, row.Line)
}

// mayBeGrouped reports whether the text could be like 1.234.
func mayBeGrouped(text string) bool { return len(text) > 4 && text[len(text)-4] == '.' }

func (n *numbers) choose(text string, line int) (float64, error) {
	byPoint, pointFits := parse(text, '.')
	byComma, commaFits := parse(text, ',')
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
		n.mark = n.infer(text)
	}
	x := byPoint
	switch n.mark {
	case 0:
		return 0, fmt.Errorf("that may be %v or %v, and the file's other numbers do not settle it; give --decimal point or --decimal comma", byPoint, byComma)
	case ',':
		x = byComma
	}
	if n.note == "" && !n.declared && strings.IndexByte(text, n.mark) < 0 {
		n.note = fmt.Sprintf("%s:%d: %s is read as %v, because other numbers have %q as the decimal mark", n.file.Name, line, text, x, string(n.mark))
	}
	return x, nil
}

// infer returns the decimal mark that settles the ambiguous text, or 0.
func (n *numbers) infer(text string) byte {
	// Semicolons are the sign of a country where 1.234 is over a thousand.
	pointByDefault := n.file.Delimiter != ';'
	if pointByDefault && n.file.NoCommas {
		return '.'
	}
	var point, comma, anyComma bool
	for row, err := range n.file.body() {
		if err != nil {
			break // the reader will come to it
		}
		for _, column := range n.columns {
			if cell := row.At(column); cell.Kind == sheet.TextCell {
				p, c := clue(cell.Text, point)
				point, comma = point || p, comma || c
				anyComma = anyComma || strings.Contains(cell.Text, ",")
			}
		}
	}
	switch {
	case comma && !point:
		return ','
	case point && !comma, !point && !anyComma && pointByDefault && strings.Contains(text, "."):
		return '.'
	}
	return 0
}

// clue reports whether only a decimal point, or only a decimal comma, explains
// the text. Once a point is known, it spares itself the common case.
func clue(text string, pointKnown bool) (point, comma bool) {
	if pointKnown && !strings.Contains(text, ",") && strings.Count(text, ".") < 2 {
		return false, false
	}
	text, _ = bare(text)
	_, point = parse(text, '.')
	_, comma = parse(text, ',')
	return point && !comma, comma && !point
}

// bare removes one currency sign, and makes a typographer's minus a plain one.
func bare(text string) (number string, currency rune) {
	sign := ""
	if rest, ok := strings.CutPrefix(strings.Replace(text, "−", "-", 1), "-"); ok {
		sign, text = "-", rest
	}
	if r, size := utf8.DecodeRuneInString(text); !unicode.IsDigit(r) && unicode.Is(unicode.Sc, r) {
		currency, text = r, text[size:]
	} else if r, size := utf8.DecodeLastRuneInString(text); !unicode.IsDigit(r) && unicode.Is(unicode.Sc, r) {
		currency, text = r, text[:len(text)-size]
	}
	return sign + strings.TrimSpace(text), currency
}

// grouped is a whole number in groups of three digits, or as in India, of two and three.
var grouped = regexp.MustCompile(`^[-+]?[1-9](?:\d{0,2}(?:[.,'’ \x{a0}\x{2009}\x{202f}]\d{3})+|\d?(?:,\d\d)+,\d{3})$`)

// parse reads the text with the given decimal mark; the other may group digits.
func parse(text string, mark byte) (float64, bool) {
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

// fail reports that a cell, described as in "the demand of customer 7", could
// not be read. The remedy is for one that is no number at all.
func (f *file) fail(row sheet.Row, column int, what string, err error, remedy string) error {
	found := textio.Quote(row.At(column).Text)
	if row.At(column).Text == "" {
		found = "empty"
	}
	if errors.Is(err, errNoNumber) && remedy != "" {
		return f.Errorf(row.Line, "%s is %s; give a number, or %s", what, found, remedy)
	}
	return f.Errorf(row.Line, "%s is %s; %v", what, found, err)
}

// amount reads a number that cannot be negative.
func (n *numbers) amount(row sheet.Row, column int) (float64, error) {
	x, err := n.read(row, column)
	if x < 0 {
		return 0, errors.New("expected 0 or more")
	}
	return x, err
}

// spell writes a number for a message, in full.
func spell(x float64) string { return string(textio.AppendNumber(nil, x)) }
