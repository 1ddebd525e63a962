package fit

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/internal/shell"
	"github.com/pupgen/pupgen/internal/texttable"
)

// Text returns the result for a terminal.
func (r *Result) Text() string {
	digits := func(x float64, n int) string { return strconv.FormatFloat(x, 'g', n, 64) }
	terms, meanings := [][]string{{"term", "coefficient", "standard error"}}, ""
	for _, t := range r.Terms {
		terms = append(terms, []string{readable.Line(t.Formula), digits(t.Coefficient, 6), digits(t.StandardError, 3)})
		meanings += readable.Line(t.meaning()) + "\n"
	}
	sites := [][]string{{"site", "observed", "predicted"}}
	for _, s := range r.Sites {
		sites = append(sites, []string{readable.ID(s.Site), readable.Cost(s.Observed), fmt.Sprintf("%.1f", s.Predicted)})
	}
	check := "There are too few customers to test the fit on some that are left out of it.\n"
	if c := r.LeftOut; c != nil {
		percent := func(share float64) string { return fmt.Sprintf("%.0f%%", 100*share) }
		check = texttable.Align("l", [][]string{
			{"for customers left out of the fit", "visits predicted"},
			{"by the fitted shares, as under --logit", percent(c.Shares)},
			{"if all go to the fitted favourite", percent(c.Favourite)},
			{"if all go to the nearest site", percent(c.Nearest)},
		})
	}
	return strings.Join([]string{
		fmt.Sprintf("Fitted to %s visits by %d customer(s) to %d sites, with a log-likelihood of %s.\n",
			readable.Cost(r.Visits), r.Customers, len(r.Sites), digits(r.LogLikelihood, 8)),
		texttable.Align("l", terms), meanings, check, texttable.Align("l", sites),
		"--choose-by " + readable.Line(shell.Quote(r.ChooseBy)) + "\n",
	}, "\n")
}

// meaning says how a site's visits change against those of the others.
func (t Term) meaning() string {
	cause, factor := "With 1 more of "+t.Formula, math.Exp(t.Coefficient)
	if call := aCall.FindStringSubmatch(strings.TrimSpace(t.Formula)); call != nil &&
		(call[1] == "log" || call[1] == "ln") {
		cause, factor = "With twice the "+call[2], math.Pow(2, t.Coefficient)
	} else if size := math.Abs(t.Coefficient); size > 0 && (size < 0.01 || size > 5) {
		step := math.Pow(10, math.Floor(-math.Log10(size)))
		cause, factor = fmt.Sprintf("With %s more of %s", readable.Amount(step), t.Formula), math.Exp(step*t.Coefficient)
	}
	text := fmt.Sprintf("%s, a site draws %.3g times the visits against any other.", cause, factor)
	if math.Abs(t.Coefficient) < 2*t.StandardError {
		text += " That may be chance."
	}
	return text
}
