package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"golang.org/x/text/language"
	"golang.org/x/text/message"

	"github.com/pupgen/pupgen/internal/show"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve"
)

// outcome says how a search ended, as a headline and a sentence.
func outcome(r solve.Result) (headline, detail string) {
	switch r.Status {
	case solve.Optimal:
		return "Optimal", proof(r)
	case solve.Feasible:
		return "Not proven optimal", "The search stopped early. " + proof(r)
	case solve.Infeasible:
		return "Infeasible", "No plan serves every customer."
	}
	return "No plan found", "The search stopped before it found a plan or proved that there is none."
}

// proof says what the bound shows about the plan.
func proof(r solve.Result) string {
	switch gap := r.Gap(); {
	case math.IsInf(r.Bound, -1):
		return "Nothing is known of how much cheaper a plan can be."
	case gap == 0:
		return "No plan costs less."
	case gap <= 1e-6 && r.Status == solve.Optimal:
		return "No plan costs less, to one part in a million."
	case math.IsInf(gap, 1):
		return fmt.Sprintf("No plan costs less than %s.", show.Cost(r.Bound))
	default:
		return fmt.Sprintf("No plan costs less than %s, a gap of %s.", show.Cost(r.Bound), show.Percent(gap))
	}
}

func searchFacts(r solve.Result) string {
	return fmt.Sprintf("%s (%s, %s)", r.Method, show.Seconds(r.Elapsed), count(int(r.Nodes), "node"))
}

// count puts a number before a noun whose plural ends in s.
func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}

// share formats part/whole in whole percent. Only none is 0%, and only all is 100%.
func share(part, whole float64) string {
	switch percent := 100 * part / whole; {
	case !(percent >= 0 && percent <= 100):
		return "-"
	case percent > 0 && percent < 1:
		return "<1%"
	case percent > 99 && percent < 100:
		return ">99%"
	default:
		return fmt.Sprintf("%.0f%%", percent)
	}
}

// significant is how many digits of a figure a reader gets at least.
const significant = 4

// A rounding formats a column of figures with the same number of decimals.
type rounding struct{ decimals int }

// roundingFor suits the largest of the values. NaN stands for a missing one.
func roundingFor(values ...float64) rounding {
	largest, whole := 0.0, true
	for _, x := range values {
		if !math.IsNaN(x) && !math.IsInf(x, 0) {
			largest, whole = max(largest, math.Abs(x)), whole && x == math.Trunc(x)
		}
	}
	if whole {
		return rounding{}
	}
	return rounding{decimals: max(0, significant-1-int(math.Floor(math.Log10(largest))))}
}

func roundingOf[T any](items []T, value func(T) float64) rounding {
	values := make([]float64, len(items))
	for k, item := range items {
		values[k] = value(item)
	}
	return roundingFor(values...)
}

// plain formats x for a terminal, where figures get copied and searched for.
func (r rounding) plain(x float64) string { return r.format(x, fmt.Sprintf) }

// grouped formats x for a page, with commas between the thousands.
func (r rounding) grouped(x float64) string {
	return r.format(x, func(format string, args ...any) string { return english.Sprintf(format, args...) })
}

var english = message.NewPrinter(language.English)

func (r rounding) format(x float64, sprintf func(string, ...any) string) string {
	const mostDigits = 15 // a float64 holds no more
	switch size := math.Abs(x); {
	case math.IsNaN(x) || math.IsInf(x, 0):
		return "-"
	case x == 0:
		return "0"
	case size >= math.Pow10(mostDigits) || r.decimals > mostDigits:
		return strconv.FormatFloat(x, 'g', significant, 64)
	case size < math.Pow10(-r.decimals): // too small for its column, but not zero
		return strconv.FormatFloat(x, 'g', 2, 64)
	}
	return sprintf("%."+strconv.Itoa(r.decimals)+"f", x)
}

// inBrackets formats a share to follow an amount, or is empty if it is of zero.
func inBrackets(share float64) string {
	if math.IsNaN(share) || math.IsInf(share, 0) {
		return ""
	}
	return " (" + show.Percent(share) + ")"
}

// swap says how a plan differs from another of the same size.
func swap(in *pup.Instance, from, to pup.Plan) string {
	only := func(plan, other pup.Plan) []string {
		inOther := marked(in, other)
		return in.SiteIDs(slices.DeleteFunc(slices.Clone(plan), func(j int) bool { return inOther[j] }))
	}
	added, dropped := only(to, from), only(from, to)
	if len(added) == 0 {
		return "opens the same sites"
	}
	return fmt.Sprintf("opens %s in place of %s", shortList(added), shortList(dropped))
}

// maxListed is how many ids a sentence names before it counts the rest.
const maxListed = 10

// shortList lists at least one id, as a sentence would.
func shortList(ids []string) string {
	switch last := len(ids) - 1; {
	case last == 0:
		return show.ID(ids[0])
	case last < maxListed:
		return show.IDs(ids[:last]) + " and " + show.ID(ids[last])
	}
	return fmt.Sprintf("%s and %d more", show.IDs(ids[:maxListed]), len(ids)-maxListed)
}
