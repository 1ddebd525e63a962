package sheet

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A mask is one section of a number format (18.8.31), between its semicolons.
// It matters only if it shows zeros that the number lacks, as 00000\-0000 does
// for the postcode 02134-0001.
type mask struct {
	relation string // of its condition, as in [<=99999]
	limit    float64

	places   string   // a 0, # or ? for each digit before the point; "" if the mask does not matter
	before   []string // the text before each of those
	decimals int      // the least shown after the point
	after    string
}

var (
	formatPiece = regexp.MustCompile(formatLiterals.String() + `|(?s:.)`)
	condition   = regexp.MustCompile(`^\[([<>=]+)\s*([-+.\d]+)\]$`)
)

// masksOf returns the sections of a number format, or nil if none matters.
func masksOf(code string) []mask {
	const longest = 255 // that Excel allows; a mask's text is repeated in every cell
	if len(code) > longest {
		return nil
	}
	var masks []mask
	for pieces := formatPiece.FindAllString(code+";", -1); slices.Contains(pieces, ";"); {
		n := slices.Index(pieces, ";")
		masks, pieces = append(masks, newMask(pieces[:n])), pieces[n+1:]
	}
	if !slices.ContainsFunc(masks, func(m mask) bool { return m.places != "" }) {
		return nil
	}
	return masks
}

func newMask(pieces []string) (m mask) {
	point, amount := false, false
	for _, piece := range pieces {
		if strings.EqualFold(piece, "general") {
			piece = "0"
		}
		switch first := piece[0]; {
		case first == '[':
			if c := condition.FindStringSubmatch(piece); c != nil {
				m.relation = c[1]
				m.limit, _ = strconv.ParseFloat(c[2], 64)
			}
		case first == '_' || first == '*': // room to align the column
		case first == '"':
			m.after += strings.Trim(piece, `"`)
		case first == '\\':
			m.after += piece[1:]
		case strings.ContainsAny(piece, ",%/Ee@"): // thousands, a percentage, a fraction, an exponent or text
			amount = true
		case first == '.':
			amount, point = amount || point, true
		case !strings.ContainsAny(piece, "0#?"):
			m.after += piece
		case !point:
			m.places, m.before, m.after = m.places+piece, append(m.before, m.after), ""
		case first == '0':
			m.decimals++
		}
	}
	if amount || m.places == "" || !m.addsZeros() {
		m.places = ""
	}
	return m
}

// addsZeros reports whether the mask can show a leading zero, or is just 0.00 or the like.
func (m *mask) addsZeros() bool {
	return strings.Contains(m.places[:len(m.places)-1], "0") || strings.HasPrefix(strings.TrimLeft(m.before[0], "( "), "0") ||
		m.places == "0" && m.decimals > 0 && m.before[0]+m.after == ""
}

// maskFor returns the section that shows x ≥ 0, or nil if that does not matter.
func maskFor(masks []mask, x float64) *mask {
	if x == 0 && len(masks) > 2 && masks[0].relation+masks[1].relation == "" {
		masks = masks[2:] // positive; negative; zero
	}
	for k := range masks {
		m := &masks[k]
		has := func(sign string) bool { return strings.Contains(m.relation, sign) }
		if m.relation == "" || x < m.limit && has("<") || x == m.limit && has("=") || x > m.limit && has(">") {
			if m.places == "" {
				break
			}
			return m
		}
	}
	return nil
}

// append appends the number with these digits before and after its point. They
// fill the places from the right, and the first place takes all that are left.
func (m *mask) append(b []byte, whole, fraction string) []byte {
	spare := len(m.places) - len(whole)
	for k, text := range m.before {
		switch b = append(b, text...); {
		case k == 0 && spare <= 0:
			b = append(b, whole[:1-spare]...)
		case k >= spare:
			b = append(b, whole[k-spare])
		case m.places[k] == '0':
			b = append(b, '0')
		}
	}
	if fraction != "" || m.decimals > 0 {
		b = append(append(b, '.'), fraction...)
		b = append(b, strings.Repeat("0", max(0, m.decimals-len(fraction)))...)
	}
	return append(b, m.after...)
}
