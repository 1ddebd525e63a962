package report

import (
	"fmt"
	"html/template"
	"io"
	"slices"
	"strings"

	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/internal/texttable"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/stress"
)

// How many uncertain customers a terminal and a page name.
const maxRisks, maxRisksOnPage = 10, 5

// WriteStress writes the result of a stress test on the instance for a terminal.
func WriteStress(w io.Writer, in *pup.Instance, r *stress.Result) error {
	cost := texttable.Round(6, []float64{r.Objective, r.Mean, r.P05, r.P95, r.WorstCase}).Plain
	figure := func(name string, x float64) []string { return []string{name, cost(x), change(x, r.Objective)} }
	figures := [][]string{
		{"as forecast", cost(r.Objective)}, figure("mean", r.Mean), figure("5th percentile", r.P05),
		figure("median", r.P50), figure("95th percentile", r.P95), figure("worst case, exact", r.WorstCase),
	}
	var b strings.Builder
	fmt.Fprintf(&b, "The plan's cost if %s, in %s:\n\n%s\n", errorClause(r.Error), drawsMade(r), texttable.Align("l", figures))
	if in.HasCapacities() {
		fmt.Fprintf(&b, "%s\n\n", overloadSentence(r))
	}
	fmt.Fprintf(&b, "%s\n%s\n", texttable.Align("l", stressedLoads(in, r, texttable.Rounding.Plain, readable.ID)), riskSentence(r, maxRisks))
	if r.Risks != nil {
		fmt.Fprintf(&b, "\n%s", texttable.Align("lll", riskRows(in, r, maxRisks, texttable.Rounding.Plain, readable.ID)))
	}
	_, err := io.WriteString(w, b.String())
	return err
}

// drawsMade counts the draws, and says so if they were stopped.
func drawsMade(r *stress.Result) string {
	if r.Draws < r.Asked {
		return count(r.Draws, "draw") + " (stopped short of " + number(r.Asked) + ")"
	}
	return count(r.Draws, "draw")
}

func errorClause(e float64) string {
	return fmt.Sprintf("each preference is off by up to %.6g%%", 100*e)
}

// change formats how far x lies from the base, or is empty if the base is not positive.
func change(x, base float64) string {
	if base <= 0 {
		return ""
	}
	return signed((x - base) / base)
}

func overloadSentence(r *stress.Result) string {
	switch {
	case r.OverloadChance > 0:
		return fmt.Sprintf("Some site is overloaded in %s of the draws.", share(r.OverloadChance, 1))
	case slices.ContainsFunc(r.Sites, func(l stress.Load) bool { return l.CanOverload }):
		return "No draw overloads a site, though it can happen."
	}
	return "No site can be overloaded."
}

func riskSentence(r *stress.Result, listed int) string {
	switch n := len(r.Risks); {
	case n == 0:
		return "No customer can turn to a dearer site."
	case n > listed:
		return fmt.Sprintf("%s may turn to a dearer site. These %d add the most on average.", count(n, "customer"), listed)
	default:
		return count(n, "customer") + " may turn to a dearer site."
	}
}

// stressedLoads returns a header, and a row for each open site.
func stressedLoads(in *pup.Instance, r *stress.Result, style numberStyle, id func(string) string) [][]string {
	rows := [][]string{{"open site", "forecast load", "90% of draws", "exact range"}}
	if in.HasCapacities() {
		rows[0] = append(rows[0], "capacity", "overloaded")
	}
	var values []float64
	for _, l := range r.Sites {
		values = append(values, l.Forecast, l.P05, l.P95, l.Least, l.Most)
	}
	round, capacity := roundingFor(values...), roundingOf(r.Sites, func(l stress.Load) float64 { return in.Site(l.Site).Capacity })
	between := func(low, high float64) string { return style(round, low) + " to " + style(round, high) }
	for _, l := range r.Sites {
		row := []string{id(in.Site(l.Site).ID), style(round, l.Forecast), between(l.P05, l.P95), between(l.Least, l.Most)}
		if in.HasCapacities() {
			chance := "never"
			if l.CanOverload {
				chance = share(l.OverloadChance, 1)
			}
			row = append(row, style(capacity, in.Site(l.Site).Capacity), chance)
		}
		rows = append(rows, row)
	}
	return rows
}

// riskRows returns a header, and a row for each of the first n risks.
func riskRows(in *pup.Instance, r *stress.Result, n int, style numberStyle, id func(string) string) [][]string {
	risks := r.Risks[:min(len(r.Risks), n)]
	mean := roundingOf(risks, func(r stress.Risk) float64 { return r.MeanExtra })
	worst := roundingOf(risks, func(r stress.Risk) float64 { return r.WorstExtra })
	rows := [][]string{{"customer", "forecast site", "at worst", "chance", "mean extra", "worst extra"}}
	for _, risk := range risks {
		rows = append(rows, []string{id(risk.Customer), id(in.Site(risk.Site).ID), id(in.Site(risk.Dearest).ID),
			share(risk.Chance, 1), style(mean, risk.MeanExtra), style(worst, risk.WorstExtra)})
	}
	return rows
}

// A stressSection is the page's part on wrong preferences.
type stressSection struct {
	Summary, Overloads, Risks string
	Hedge                     []string
	Picture                   template.HTML
	LoadTable, RiskTable      *grid // nil if they have nothing to show
}

func (p *Page) stressSection() (*stressSection, error) {
	r := p.stress
	if r == nil {
		return nil, nil
	}
	var svg strings.Builder
	if err := stress.Plot(&svg, r, "svg"); err != nil {
		return nil, err
	}
	_, drawing, _ := strings.Cut(svg.String(), "<svg")
	amount := p.account.costRounding().Grouped
	against := func(x float64) string {
		if text := change(x, r.Objective); text != "" {
			return amount(x) + " (" + text + ")"
		}
		return amount(x)
	}
	s := &stressSection{
		Summary: fmt.Sprintf("As forecast, the %s is %s. If %s, it is %s on average over %s, and %s to %s in nine of ten. "+
			"At worst, where each customer takes the site that could be its favourite and adds most, it is %s.",
			p.account.totalCost().name, amount(r.Objective), errorClause(r.Error), against(r.Mean), drawsMade(r),
			amount(r.P05), amount(r.P95), against(r.WorstCase)),
		// The drawing holds none of the user's text.
		Picture: template.HTML(`<svg role="img" aria-label="Histogram of the plan's cost over the draws"` + drawing),
		Risks:   riskSentence(r, maxRisksOnPage),
	}
	if p.in.HasCapacities() {
		s.Overloads, s.LoadTable = overloadSentence(r), newGrid(1, stressedLoads(p.in, r, texttable.Rounding.Grouped, asIs))
	}
	if r.Risks != nil {
		s.RiskTable = newGrid(3, riskRows(p.in, r, maxRisksOnPage, texttable.Rounding.Grouped, asIs))
	}
	if p.hedge != nil {
		s.Hedge = hedgeSentences(p.in, p.hedge, texttable.Rounding.Grouped)
	}
	return s, nil
}
