package readable

import (
	"strconv"
	"strings"
	"unicode"

	"github.com/xrash/smetrics"
)

// Line escapes whatever in a user's text would break a line or drive a terminal.
func Line(text string) string {
	var line strings.Builder
	for _, r := range text {
		if unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp) {
			line.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		} else {
			line.WriteRune(r)
		}
	}
	return line.String()
}

// Abridged lists the ids, or the first few and the last.
func Abridged(ids []string) string {
	const first = 6
	if len(ids) <= 2*first {
		return IDs(ids)
	}
	return IDs(ids[:first]) + " ... " + ID(ids[len(ids)-1])
}

// Nearest returns the choice most like the word, or "" if none is close. Leading
// dashes and case do not count.
func Nearest(word string, choices []string) (nearest string) {
	// Jaro-Winkler similarity, with its usual parameters, is 0.8 or more for a slip or an abbreviation.
	const boostFrom, prefix, closeEnough = 0.7, 4, 0.8
	bare := func(s string) string { return strings.ToLower(strings.TrimLeft(s, "-")) }
	best := closeEnough
	for _, choice := range choices {
		if score := smetrics.JaroWinkler(bare(word), bare(choice), boostFrom, prefix); score > best {
			nearest, best = choice, score
		}
	}
	return nearest
}

// DidYouMean returns a clause that offers the choice most like the word, or nothing if none is close.
func DidYouMean(word string, choices []string) string {
	if nearest := Nearest(word, choices); nearest != "" {
		return " (did you mean " + nearest + "?)"
	}
	return ""
}
