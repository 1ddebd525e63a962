package sheet

import (
	"bytes"
	"math"
	"regexp"
	"strings"

	"github.com/pupgen/pupgen/internal/files/textio"
)

// A style is what matters here of a cell's number format: whether it shows a
// date, or the zeros that belong to an id such as 007 or 0608.00.
type style struct {
	date  bool
	masks []mask
}

var (
	// What a format shows literally, its colours and locales, and "General".
	formatLiterals = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]]*\]|(?i:general)`)
	// [h] and the like show a number of days as hours, minutes or seconds.
	elapsedTime = regexp.MustCompile(`(?i)\[(?:h+|m+|s+)\]`)
)

func (b *workbook) loadStyles(part string) error {
	if part == "" {
		return nil
	}
	type format struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	}
	var styles struct {
		Custom []format `xml:"numFmts>numFmt"`
		Cells  []format `xml:"cellXfs>xf"`
	}
	err := b.decode(part, "styleSheet", &styles)
	custom := map[int]style{}
	for _, f := range styles.Custom {
		custom[f.ID] = customStyle(f.Code)
	}
	for _, f := range styles.Cells {
		s, ok := custom[f.ID]
		if !ok {
			s = builtInStyle(f.ID)
		}
		b.styles = append(b.styles, s)
	}
	return err
}

// builtInStyle knows the numbered formats of ECMA-376, part 1, 18.8.30.
func builtInStyle(id int) style {
	if id == 2 {
		return customStyle("0.00")
	}
	return style{date: id >= 14 && id <= 22 || id >= 27 && id <= 36 || id >= 45 && id <= 47 || id >= 50 && id <= 58}
}

func customStyle(code string) style {
	if elapsedTime.MatchString(code) || strings.ContainsAny(formatLiterals.ReplaceAllString(code, ""), "ymdhsYMDHS") {
		return style{date: true}
	}
	return style{masks: masksOf(code)}
}

// style returns the style that a cell names. One that names none has the first.
func (b *workbook) style(index []byte) style {
	if k, _ := wholeNumber(index); k >= 0 && k < len(b.styles) {
		return b.styles[k]
	}
	return style{}
}

func (s style) kind() Kind {
	if s.date {
		return DateCell
	}
	return NumberCell
}

// appendNumber appends x as the style shows it, but never rounded. The file
// spelt x as stored.
func (s style) appendNumber(b []byte, x float64, stored []byte) []byte {
	start := len(b)
	if isShortest(stored) {
		b = append(b, stored...)
	} else {
		b = textio.AppendNumber(b, x)
	}
	m := maskFor(s.masks, x)
	if m == nil || math.Signbit(x) || bytes.IndexByte(b[start:], 'e') >= 0 {
		return b
	}
	whole, fraction, _ := strings.Cut(string(b[start:]), ".")
	shown := m.append(b[:start], whole, fraction)
	return append(shown[:start], trimBytes(shown[start:])...)
}

// isShortest reports whether a number is surely spelt as AppendNumber would
// spell it, which saves formatting it again.
func isShortest(number []byte) bool {
	if len(number) > exactDigits || number[0] < '1' {
		return false
	}
	point := false
	for _, c := range number {
		if c > '9' {
			return false
		}
		point = point || c == '.'
	}
	return !point || number[len(number)-1] > '0'
}
