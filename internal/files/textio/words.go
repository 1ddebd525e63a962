package textio

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// MaxNumber is the largest magnitude of a number in a file. Sums and products of
// a few such stay far from overflow.
const MaxNumber = 1e100

// Number parses a decimal number within ±[MaxNumber]. Unlike strconv it takes
// no NaN, Inf, hexadecimal or underscores.
func Number(s string) (float64, bool) {
	if x, ok := shortNumber(s); ok {
		return x, true
	}
	x, err := strconv.ParseFloat(s, 64)
	if err != nil || !(math.Abs(x) <= MaxNumber) {
		return 0, false
	}
	// A hexadecimal number has its x just after the sign and the zero.
	hex := len(s) > 2 && (s[1]|0x20 == 'x' || s[2]|0x20 == 'x')
	return x, !hex && strings.IndexByte(s, '_') < 0
}

// shortNumber reads up to 15 digits with at most one point, as most numbers are. The
// digits and the power of ten are exact, so their quotient is rounded as strconv would.
func shortNumber(s string) (float64, bool) {
	const most = 15
	if len(s) == 0 || len(s) > most || s == "." {
		return 0, false
	}
	digits, point := int64(0), -1
	for k := range len(s) {
		if d := s[k] - '0'; d <= 9 {
			digits = 10*digits + int64(d)
		} else if s[k] == '.' && point < 0 {
			point = k
		} else {
			return 0, false
		}
	}
	if point < 0 {
		return float64(digits), true
	}
	return float64(digits) / math.Pow10(len(s)-1-point), true
}

// AppendNumber appends the shortest text that reads back as x, with an exponent
// only if x is very large or very small.
func AppendNumber(b []byte, x float64) []byte {
	if size := math.Abs(x); size != 0 && (size < 1e-6 || size >= 1e21) {
		return strconv.AppendFloat(b, x, 'e', -1, 64)
	}
	return strconv.AppendFloat(b, x, 'f', -1, 64)
}

// Quote quotes text from a file for a one-line message, and shortens it if long.
func Quote(s string) string {
	const most = 60
	if quoted := fmt.Sprintf("%.*q", most, s); len(s) <= most || quoted == strconv.Quote(s) {
		return quoted
	}
	return fmt.Sprintf("%.*q...", most, s)
}

// Canonical returns one spelling for all texts that look the same: accents are
// composed, every kind of space is the plain one, and invisible marks are gone.
// Joiners stay, as they change how Persian and emoji look.
func Canonical(text string) string {
	if !strings.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf }) {
		return text
	}
	return norm.NFC.String(strings.Map(func(r rune) rune {
		switch {
		case unicode.Is(unicode.Zs, r):
			return ' '
		case unicode.Is(unicode.Bidi_Control, r) || strings.ContainsRune("\u00ad\u200b\u2060\ufeff", r):
			return -1
		case r == '\u2010' || r == '\u2011': // a hyphen, and one that does not break
			return '-'
		}
		return r
	}, text))
}
