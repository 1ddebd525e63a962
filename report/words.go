package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/internal/texttable"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/report/analysis"
	"github.com/pupgen/pupgen/solve"
)

// outcome says how a search ended, as a headline and a sentence.
func (a *account) outcome(r solve.Result, cost func(float64) string) (headline, detail string) {
	in := a.in
	switch r.Status {
	case solve.Optimal:
		if a.noChoice() {
			return "Nothing to choose", "The sites that must be open are the whole plan."
		}
		return optimal(in), a.measure.proof(in, r, cost)
	case solve.Feasible:
		return "Not proven optimal", "The search stopped early. " + a.measure.proof(in, r, cost) + searched(r)
	case solve.Infeasible:
		return "Infeasible", sentence(noPlan(in))
	}
	return "No plan found", "The search stopped before it found a plan or proved that there is none." + searched(r)
}

// searched is a further sentence on how far a stopped search got, if that is known.
func searched(r solve.Result) string {
	if r.Searched <= 0 || r.Searched >= 1 {
		return ""
	}
	return " By an estimate, " + readable.Roughly(r.Searched) + " of the search was done."
}

// noChoice reports whether the plan is today's sites, and could be no other.
func (a *account) noChoice() bool {
	_, most := a.in.OpenRange()
	return a.unchanged && most == len(a.in.SitesThatAre(pup.Open))
}

// optimal is the headline of a proven plan. Other draws may favour another.
func optimal(in *pup.Instance) string {
	if in.HasScenarios() {
		return "Optimal for " + theScenarios(in)
	}
	return "Optimal"
}

func theScenarios(in *pup.Instance) string {
	if logit, parts := in.Logit(); logit != nil {
		return "this sample of " + count(parts, "part") + " for each customer"
	} else if in.NumScenarios() == 1 {
		return "this one scenario"
	}
	return "these " + count(in.NumScenarios(), "scenario")
}

// onAverage qualifies a claim about costs.
func onAverage(in *pup.Instance) string {
	if isLogit(in) {
		return " in the sample"
	} else if in.HasScenarios() {
		return " on average over the scenarios"
	}
	return ""
}

func totalName(in *pup.Instance) string {
	if in.HasScenarios() {
		return "expected cost"
	}
	return "total cost"
}

// noPlan says what an infeasible instance lacks.
func noPlan(in *pup.Instance) string {
	every := ""
	if isLogit(in) {
		every = " in the sample"
	} else if in.HasScenarios() {
		every = " in every scenario"
	}
	switch {
	case !in.HasOnly(pup.BasicRules | pup.CapacityRule):
		return "no plan keeps all the rules" + every
	case !in.HasCapacities():
		return "no plan serves every customer" + every
	case in.HasUnservedCost():
		return "no plan keeps within the capacities" + every
	}
	return "no plan serves every customer within the capacities" + every
}

// allowed says how many sites may open, as "4", "2 to 5" or "Any number".
func allowed(in *pup.Instance) string {
	least, most := in.OpenRange()
	switch {
	case least == most:
		return strconv.Itoa(least)
	case least == 1 && most == in.NumSites():
		return "Any number"
	}
	return fmt.Sprintf("%d to %d", least, most)
}

// overloadClause says what a site gets and holds, in as many digits as tell the two apart.
func overloadClause(in *pup.Instance, o pup.Overload, style numberStyle) string {
	texts := figure{values: []float64{o.Load, o.Capacity}}.texts(style)
	if texts[0] == texts[1] {
		texts = []string{readable.Amount(o.Load), readable.Amount(o.Capacity)}
	}
	return fmt.Sprintf("site %s gets a demand of %s%s but holds %s", readable.ID(in.Site(o.Site).ID), texts[0], in.InScenario(o.Scenario), texts[1])
}

// overloadClauses describes the first few overloads.
func overloadClauses(in *pup.Instance, over []pup.Overload, style numberStyle) string {
	const told = 3
	var clauses []string
	for _, o := range over[:min(len(over), told)] {
		clauses = append(clauses, overloadClause(in, o, style))
	}
	if rest := len(over) - told; rest > 0 {
		clauses = append(clauses, count(rest, "more site")+" "+isOrAre(rest)+" overloaded")
	}
	return strings.Join(clauses, "; ")
}

func overloadedIDs(in *pup.Instance, over []pup.Overload) (ids []string) {
	for _, o := range over {
		ids = append(ids, in.Site(o.Site).ID)
	}
	return ids
}

// proofByOther is [measure.proof] for an objective other than the cost.
func (m measure) proofByOther(in *pup.Instance, r solve.Result, cost func(float64) string) string {
	terms, second := readable.TermsOf(in.Minimizes()), ""
	switch {
	case math.IsInf(r.Bound, -1):
		return "Nothing is known of how much " + terms.Better + " a plan can be."
	case r.Gap() > 0:
		return fmt.Sprintf("No plan %s, a gap of %s.", terms.HasBelow(cost(r.Bound)), readable.Percent(r.Gap()))
	case !in.ThenCost():
	case math.IsInf(r.CostBound, -1):
		second = " It is not proven the " + m.terms().Best + " of the plans that are as good."
	default:
		byCost, _ := in.Minimizing(pup.TotalCost, false) // any instance has costs
		r.Objective, r.Bound = in.Cost(r.Plan), r.CostBound
		second = strings.Replace(m.proof(byCost, r, cost), "No plan", " No plan that is as good", 1)
	}
	return "No plan " + terms.Less + "." + second
}

// proof says what the bound shows about the plan.
func (m measure) proof(in *pup.Instance, r solve.Result, cost func(float64) string) string {
	if in.Minimizes() != pup.TotalCost {
		return m.proofByOther(in, r, cost)
	}
	switch gap, terms := r.Gap(), m.terms(); {
	case math.IsInf(r.Bound, -1):
		return "Nothing is known of how much " + terms.Better + " a plan can be."
	case gap == 0:
		return "No plan " + terms.Less + onAverage(in) + "."
	case gap <= 1e-6 && r.Status == solve.Optimal:
		return "No plan " + terms.Less + onAverage(in) + ", to one part in a million."
	case math.IsInf(gap, 1):
		return fmt.Sprintf("No plan %s%s.", terms.HasBelow(cost(r.Bound)), onAverage(in))
	default:
		return fmt.Sprintf("No plan %s%s, a gap of %s.", terms.HasBelow(cost(r.Bound)), onAverage(in),
			readable.Percent(gap))
	}
}

func searchFacts(r solve.Result) string {
	return fmt.Sprintf("%s (%s, %s)", r.Method, readable.Seconds(r.Elapsed), count(int(r.Nodes), "node"))
}

// count puts a number before a noun whose plural ends in s.
func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return number(n) + " " + noun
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

// howFull is [share] of a capacity, which may be exceeded. Only a site that fits reads 100%.
func howFull(part float64) string {
	switch {
	case math.IsInf(part, 1):
		return "over"
	case part > 1 && part < 1.01:
		return ">100%"
	case part > 1:
		return fmt.Sprintf("%.0f%%", 100*part)
	}
	return share(part, 1)
}

// How many digits a reader gets at least: of a distance, and of any other figure.
const distanceDigits, significant = 3, 4

// A numberStyle is that of a terminal or of a page.
type numberStyle func(texttable.Rounding, float64) string

var plain, grouped numberStyle = texttable.Rounding.Plain, texttable.Rounding.Grouped

// inFull is the style of a reason, which a reader may want to check by hand.
func inFull(_ texttable.Rounding, x float64) string { return readable.Cost(x) }

func roundingFor(values ...float64) texttable.Rounding { return texttable.Round(significant, values) }

func roundingOf[T any](items []T, value func(T) float64) texttable.Rounding {
	values := make([]float64, len(items))
	for k, item := range items {
		values[k] = value(item)
	}
	return roundingFor(values...)
}

// number formats a figure that stands alone on a page.
func number[T int | float64](x T) string { return roundingFor(float64(x)).Grouped(float64(x)) }

// inBrackets formats a share to follow an amount, or is empty if it is of zero.
func inBrackets(share float64) string {
	if math.IsNaN(share) || math.IsInf(share, 0) {
		return ""
	}
	return " (" + readable.Percent(share) + ")"
}

// swap says how a plan differs from another.
func swap(in *pup.Instance, from, to pup.Plan) string {
	opened, closed := analysis.Difference(from, to)
	added, dropped := in.SiteIDs(opened), in.SiteIDs(closed)
	switch {
	case len(added)+len(dropped) == 0:
		return "opens the same sites"
	case len(added) == 0:
		return "does without " + nounList("site", dropped)
	case len(dropped) == 0:
		return "also opens " + nounList("site", added)
	}
	return fmt.Sprintf("opens %s in place of %s", nounList("site", added), shortList(dropped))
}

// maxListed is how many ids a sentence names before it counts the rest.
const maxListed = 10

// shortList lists at least one id, as a sentence would.
func shortList(ids []string) string {
	switch last := len(ids) - 1; {
	case last == 0:
		return readable.ID(ids[0])
	case last < maxListed:
		return readable.IDs(ids[:last]) + " and " + readable.ID(ids[last])
	}
	return fmt.Sprintf("%s and %d more", readable.IDs(ids[:maxListed]), len(ids)-maxListed)
}

func nounList(noun string, ids []string) string {
	if len(ids) != 1 {
		noun += "s"
	}
	return noun + " " + shortList(ids)
}

func customerList(in *pup.Instance, customers []int) string {
	return nounList("customer", customerIDs(in, customers))
}

// customerIDs names copies of one customer once, if they follow each other.
func customerIDs(in *pup.Instance, customers []int) []string {
	ids := make([]string, len(customers))
	for k, i := range customers {
		ids[k] = in.Who(i).ID
	}
	return slices.Compact(ids)
}

// andList joins at least one clause.
func andList(clauses []string) string {
	last := len(clauses) - 1
	if last == 0 {
		return clauses[0]
	}
	return strings.Join(clauses[:last], ", ") + " and " + clauses[last]
}

func isOrAre(n int) string {
	if n == 1 {
		return "is"
	}
	return "are"
}

// verb makes a regular verb agree with so many subjects.
func verb(n float64, stem string) string {
	if n == 1 {
		return stem + "s"
	}
	return stem
}

func sentence(clause string) string { return strings.TrimSuffix(capitalised(clause), ".") + "." }

func capitalised(text string) string {
	if text == "" {
		return ""
	}
	first, size := utf8.DecodeRuneInString(text)
	return string(unicode.ToUpper(first)) + text[size:]
}

func signed(share float64) string {
	if share > 0 && !math.IsInf(share, 0) {
		return "+" + readable.Percent(share)
	}
	return readable.Percent(share)
}

func asIs(id string) string { return id }
