// Package readable formats numbers and ids for people to read.
package readable

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
	"unicode"
)

// missing stands for NaN and the infinities.
const missing = "-"

// Cost formats a cost: a whole number in full, any other to 14 digits, which
// hides the noise of binary fractions.
func Cost(x float64) string {
	switch {
	case math.IsNaN(x) || math.IsInf(x, 0):
		return missing
	case x == math.Trunc(x) && math.Abs(x) < 1<<53:
		return strconv.FormatInt(int64(x), 10)
	}
	return strconv.FormatFloat(x, 'g', 14, 64)
}

// AtMost is [Cost], but rounds down.
func AtMost(x float64) string {
	text := Cost(x)
	if shown, err := strconv.ParseFloat(text, 64); err != nil || shown <= x {
		return text
	}
	_, power, _ := strings.Cut(strconv.FormatFloat(x, 'e', -1, 64), "e")
	exponent, _ := strconv.Atoi(power)
	return Cost(x - 0.6*math.Pow10(exponent-13)) // so the 14th digit falls by one
}

// Percent formats a share, with enough digits that only zero reads as zero.
func Percent(share float64) string {
	switch percent := 100 * share; {
	case math.IsNaN(share) || math.IsInf(share, 0):
		return missing
	case share == 0:
		return "0%"
	case math.Abs(percent) < 0.1:
		return fmt.Sprintf("%.2g%%", percent)
	default:
		return fmt.Sprintf("%.2f%%", percent)
	}
}

// Roughly formats an estimate of a share, as "about 30%" or "under 0.1%".
func Roughly(share float64) string {
	switch percent := 100 * share; {
	case percent < 0.1:
		return "under 0.1%"
	case percent < 1:
		return fmt.Sprintf("about %.1g%%", percent)
	default:
		return fmt.Sprintf("about %.0f%%", percent)
	}
}

// Seconds formats a run time, with its unit.
func Seconds(d time.Duration) string {
	if d < 100*time.Millisecond {
		return strconv.FormatFloat(max(d.Seconds(), 1e-4), 'g', 2, 64) + " s"
	}
	return fmt.Sprintf("%.2f s", d.Seconds())
}

// ID returns a user's id as it stands, or in quotes if it holds something that
// would break a line, drive a terminal or blur a list.
func ID(id string) string {
	odd := func(r rune) bool { return !unicode.IsPrint(r) || r == '"' || r == ',' || r == unicode.ReplacementChar }
	if id == "" || id != strings.TrimSpace(id) || strings.ContainsFunc(id, odd) {
		return strconv.Quote(id)
	}
	return id
}

// IDs lists users' ids with commas between them.
func IDs(ids []string) string {
	shown := make([]string, len(ids))
	for k, id := range ids {
		shown[k] = ID(id)
	}
	return strings.Join(shown, ", ")
}

// Amount returns a demand or a capacity with all its digits, so that two that
// differ never look the same.
func Amount(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }
