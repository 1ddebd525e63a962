package report

import (
	"fmt"
	"math"

	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/report/internal/standin"
	"github.com/pupgen/pupgen/sweep"
	"github.com/pupgen/pupgen/verify"
)

// EveryCost is a number to pass as meant that vouches for all costs, as when a formula made them.
const EveryCost = standin.EveryCost

// PlanWarnings says why the plan may answer another question than the one that was
// meant: it uses a cost or distance, such as 1e9 or 99999 among ordinary ones, that
// seems to stand for "no route". A nil plan has no warnings, and nor have the
// numbers that the user says are meant.
func PlanWarnings(in *pup.Instance, plan pup.Plan, meant ...float64) []string {
	if len(plan) == 0 || in.OnDemand() { // nobody typed a computed distance
		return nil
	}
	if in.HasScenarios() { // weighting hides the numbers that were typed
		for s := range in.NumScenarios() {
			if warnings := PlanWarnings(in.Given(s), plan, meant...); warnings != nil {
				return warnings
			}
		}
		return nil
	}
	use, found := standin.Find(in, plan, meant)
	if !found {
		return nil
	}
	others := ""
	if use.Others > 0 {
		others = " (and likewise " + count(use.Others, "other customer") + ")"
	}
	return []string{fmt.Sprintf(`customer %q goes to site %q at a %s of %s%s, which looks like a stand-in for "no route" but counts as real; `+
		`if the customer cannot use the site, give --missing %[4]s or write "-" in the cell, or else give --keep %[4]s`,
		in.Who(use.Customer).ID, in.Site(use.Site).ID, use.Measure, asTyped(use.Value), others)}
}

// asTyped formats a huge number as a file would hold it.
func asTyped(x float64) string {
	if math.Abs(x) >= 1e15 {
		return fmt.Sprint(x)
	}
	return readable.Cost(x)
}

// VerdictWarnings is [PlanWarnings] for the solution, or else for the plan that beats it.
func VerdictWarnings(in *pup.Instance, r verify.Result, meant ...float64) []string {
	return orElse(in, r.Plan, "in the cheaper plan", r.Better, meant)
}

// ComparisonWarnings is [PlanWarnings] for the best plan, or else for the one that
// ignores preferences.
func ComparisonWarnings(in *pup.Instance, p sweep.Point, meant ...float64) []string {
	return orElse(in, p.Best.Plan, "in the plan that ignores preferences", p.Ignoring.Plan, meant)
}

// PlanWarnings returns the warnings about its plans that the page adds to those in [Options].
func (p *Page) PlanWarnings() []string {
	if p.showsSolution() {
		if warnings := orElse(p.in, p.plan(), "in the cheaper plan", p.comparison.Best.Plan, p.meant); warnings != nil {
			return warnings
		}
	}
	return ComparisonWarnings(p.in, p.comparison, p.meant...)
}

// orElse returns the warnings about the plan, or if it has none those about the other.
func orElse(in *pup.Instance, plan pup.Plan, inOther string, other pup.Plan, meant []float64) []string {
	if warnings := PlanWarnings(in, plan, meant...); warnings != nil {
		return warnings
	}
	warnings := PlanWarnings(in, other, meant...)
	for k := range warnings {
		warnings[k] = inOther + ", " + warnings[k]
	}
	return warnings
}
