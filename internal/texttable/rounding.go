package texttable

import (
	"math"
	"strconv"

	"golang.org/x/text/language"
	"golang.org/x/text/message"
)

// mostDigits is what a float64 holds.
const mostDigits = 15

// A Rounding formats a column of figures with the same number of decimals. NaN
// and the infinities stand for missing figures.
type Rounding struct{ significant, decimals int }

// Round returns the rounding that shows at least so many significant digits of
// the largest value. Whole numbers get no decimals.
func Round(significant int, values []float64) Rounding {
	largest, whole := 0.0, true
	for _, x := range values {
		if !math.IsNaN(x) && !math.IsInf(x, 0) {
			largest, whole = max(largest, math.Abs(x)), whole && x == math.Trunc(x)
		}
	}
	if whole {
		return Rounding{significant, 0}
	}
	return Rounding{significant, max(0, significant-1-int(math.Floor(math.Log10(largest))))}
}

// Decimals returns how many it shows.
func (r Rounding) Decimals() int { return r.decimals }

// Down returns the largest number up to x that the rounding shows in full, or x if that would leave no digit.
func (r Rounding) Down(x float64) float64 {
	scale := math.Pow10(r.decimals)
	if down := math.Floor(x*scale) / scale; down != 0 && math.Abs(x*scale) < 1e15 && math.Round(x*scale)/scale != x {
		return down
	}
	return x
}

// Plain formats x for a terminal, where figures get copied and searched for.
func (r Rounding) Plain(x float64) string {
	text, _ := r.format(x)
	return text
}

// Grouped formats x for a page, with commas between the thousands.
func (r Rounding) Grouped(x float64) string {
	if text, fixed := r.format(x); !fixed {
		return text
	}
	return english.Sprintf("%."+strconv.Itoa(r.decimals)+"f", x)
}

var english = message.NewPrinter(language.English)

func (r Rounding) format(x float64) (text string, fixed bool) {
	switch size := math.Abs(x); {
	case math.IsNaN(x) || math.IsInf(x, 0):
		return "-", false
	case x == 0:
		return "0", false
	case size >= math.Pow10(mostDigits) || r.decimals > mostDigits:
		return strconv.FormatFloat(x, 'g', r.significant, 64), false
	case size < math.Pow10(-r.decimals): // too small for its column, but not zero
		return strconv.FormatFloat(x, 'g', 2, 64), false
	}
	return strconv.FormatFloat(x, 'f', r.decimals, 64), true
}
