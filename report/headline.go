package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/report/analysis"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/alternatives"
)

// headline gives the plan and what it achieves in one sentence.
func (a *account) headline(style numberStyle) string {
	if a.change == nil {
		return a.describeAlone(style)
	}
	action := "opening " + a.fewNames(a.change.Opened, "new site")
	if closed := a.fewNames(a.change.Closed, "existing site"); len(a.change.Opened) == 0 {
		action = "closing " + closed
	} else if len(a.change.Closed) > 0 {
		action += " in place of " + closed
	}
	var effects []string
	for _, f := range a.leadingFigures() {
		if f.comparable() {
			effects = append(effects, f.effect(style))
		}
	}
	switch {
	case a.plan.Overloads != nil:
		effects = append(effects, "leaves "+count(len(a.plan.Overloads), "site")+" overloaded")
	case a.today.Overloads != nil:
		effects = append(effects, "leaves no site overloaded")
	}
	if effects == nil {
		effects = []string{"leaves customers without a site"}
	}
	return sentence(action + " " + andList(effects))
}

// leadingFigures returns the one or two figures that best tell a plan's worth.
func (a *account) leadingFigures() []figure {
	served, trip, cost := a.served(), a.meanTrip(), a.totalCost()
	travel := a.plan.CostIsTravel()
	switch other := a.in.Minimizes() != pup.TotalCost; {
	case other && served.belowAll():
		return []figure{a.objective(), served}
	case other && travel:
		return []figure{a.objective(), trip}
	case other:
		return []figure{a.objective(), cost}
	case a.in.NumRivals() > 0 && (a.change == nil || served.rise() > 0):
		return []figure{served}
	case served.belowAll() && !isFinite(cost.values[0]) && a.in.HasDistances():
		return []figure{served, trip}
	case served.belowAll():
		return []figure{served, cost}
	case travel && !a.in.HasOpeningCosts():
		return []figure{trip}
	case travel:
		return []figure{cost, trip}
	case len(a.Within) > 0 && a.in.HasDistances():
		return []figure{cost, a.within(a.Within[0])}
	}
	return []figure{cost}
}

// subject names the figure in a sentence.
func (f figure) subject() string {
	switch {
	case f.kind != shareKind:
		return "the " + f.name
	case strings.HasPrefix(f.name, "within"):
		return "the share served " + f.name
	}
	return "the share of " + f.name
}

// effect says what the plan does to the figure.
func (f figure) effect(style numberStyle) string {
	texts, verb := f.texts(style), "cuts"
	switch rise := f.rise(); {
	case rise == 0:
		return fmt.Sprintf("keeps %s at %s", f.subject(), withUnit(texts[1], f.unit))
	case rise > 0:
		verb = "raises"
	}
	return fmt.Sprintf("%s %s from %s to %s", verb, f.subject(), texts[0], withUnit(texts[1], f.unit))
}

func (a *account) describeAlone(style numberStyle) string {
	sites := "With " + a.fewNames(a.plan.Plan, "site") + " open"
	if a.unchanged {
		sites = "With today's " + count(len(a.plan.Plan), "site")
	}
	var facts []string
	for _, f := range a.leadingFigures() {
		if isFinite(f.last()) {
			facts = append(facts, f.subject()+" is "+withUnit(f.texts(style)[0], f.unit))
		}
	}
	if over := a.plan.Overloads; over != nil {
		facts = append(facts, count(len(over), "site")+" "+isOrAre(len(over))+" overloaded")
	}
	if facts == nil {
		facts = []string{"some customers have no site"}
	}
	return sites + ", " + andList(facts) + "."
}

// fewNames names the sites if a headline has room for them, and else counts them.
func (a *account) fewNames(sites pup.Plan, noun string) string {
	const mostNames, mostLetters = 5, 130
	if len(sites) == 0 || len(sites) > mostNames {
		return count(len(sites), noun)
	}
	ids := a.in.SiteIDs(sites)
	switch names := shortList(ids); {
	case len([]rune(names)) > mostLetters && len(sites) > 1:
		return count(len(sites), noun)
	case strings.Trim(strings.Join(ids, ""), "0123456789.") == "": // bare numbers would read as a count
		return nounList("site", ids)
	default:
		return names
	}
}

// troubles says how the sites fall short of a feasible plan, after a word such as "Today".
func (a *account) troubles(when string, s *Summary, style numberStyle) (sentences []string) {
	if s.Overloads != nil {
		sentences = append(sentences, fmt.Sprintf("%s, %s.", when, overloadClauses(a.in, s.Overloads, style)))
	}
	if stranded := nowhere(a.in, s); len(stranded) > 0 {
		sentences = append(sentences, fmt.Sprintf("%s, %s: %s.", when, whoIsUnserved(a.in, s, stranded), shortList(assignedIDs(a.in, s, stranded))))
	}
	return append(sentences, a.brokenRules(when, s.Plan)...)
}

// whoIsUnserved says how many customers, with how much demand, can use no open site.
func whoIsUnserved(in *pup.Instance, s *Summary, assignments []int) string {
	who, when, total := count(len(assignments), "customer"), "", 0.0
	for _, k := range assignments {
		if total += s.Assignments[k].Demand; s.Assignments[k].Share < 1 {
			when = " in at least one scenario"
		}
	}
	if in.HasDemands() {
		who += " with a demand of " + number(total)
	}
	return who + " can use no open site" + when
}

// whoMoves says how many change site, and how many of them gain and lose.
func (a *account) whoMoves() string {
	c := a.change
	if c.Moves == nil {
		return "No customer changes site."
	}
	text := fmt.Sprintf("%s of %s %s site", a.people(c.Moved.Customers), count(a.in.NumOriginals(), "customer"),
		verb(c.Moved.Customers, "change"))
	if a.in.HasScenarios() {
		text += " on average"
	}
	if a.byDemand {
		text += ", with a demand of " + number(c.Moved.Demand)
	}
	better, worse := "a site they like better", "a site they like less"
	if analysis.TakesNearest(a.in) {
		better, worse = "a shorter trip", "a longer trip"
	}
	if slices.ContainsFunc(c.Flows, func(f analysis.Flow) bool { return f.From == pup.Unserved }) {
		better += " or a site at all"
	}
	if slices.ContainsFunc(c.Flows, func(f analysis.Flow) bool { return f.To == pup.Unserved }) {
		worse += " or no site"
	}
	switch gain, lose := c.Gain.Customers, c.Lose.Customers; {
	case gain == c.Moved.Customers:
		return text + ". Each of them gets " + better + ". Nobody is worse off."
	case lose == c.Moved.Customers:
		return text + ". Each of them gets " + worse + ". Nobody is better off."
	default:
		return fmt.Sprintf("%s. Of them, %s %s %s, and %s %s.", text, a.people(gain), verb(gain, "get"), better,
			a.people(lose), worse)
	}
}

// alternativesSentence says what the list is, and how it falls short of what was asked.
func (a *account) alternativesSentence(l *alternatives.List) string {
	n, best := len(l.Next), a.measure.terms().Best
	proven := slices.IndexFunc(l.Next, func(r solve.Result) bool { return r.Status != solve.Optimal })
	switch {
	case l.Exhausted && n == 0:
		return "There is no alternative: no other plan is feasible."
	case l.Exhausted:
		return fmt.Sprintf("There %s only %s, not %d: no other plan is feasible.", isOrAre(n), count(n, "alternative"), l.Asked)
	case n == 0:
		return "The search stopped before it found an alternative."
	case l.Settled() && n == 1:
		return "The next " + best + " plan:"
	case l.Settled():
		return fmt.Sprintf("The next %d %s plans, in order:", n, best)
	case proven < 0:
		return fmt.Sprintf("The search stopped with %d of the %d alternatives.", n, l.Asked)
	}
	return fmt.Sprintf("The search stopped early, with %d of the %d alternatives. From number %d on they are the %s "+
		"found, and others may come before them.", n, l.Asked, proven+1, best)
}

// alternativeRows returns a header, and a row for each alternative with the sites
// in which it differs from the best plan.
func (a *account) alternativeRows(l *alternatives.List, style numberStyle) [][]string {
	rows := [][]string{{"alternative", "opens", "in place of", "cost" + unitNote(a.CostUnit), "extra", ""}}
	best := l.Best.Objective
	cost := roundingOf(l.Next, func(r solve.Result) float64 { return r.Objective })
	extra := roundingOf(l.Next, func(r solve.Result) float64 { return r.Objective - best })
	if a.onPage {
		rows[0][3], cost = a.totalCost().label(), a.costRounding()
	}
	trips := tripsOf(a.in, l.Next)
	if a.in.HasDistances() {
		rows[0] = append(rows[0], a.meanTrip().label(), a.longestTrip().label())
	}
	names := func(sites pup.Plan) string {
		if len(sites) == 0 {
			return "-"
		}
		return shortList(a.in.SiteIDs(sites))
	}
	for k, r := range l.Next {
		opened, closed := analysis.Difference(l.Best.Plan, r.Plan)
		more := r.Objective - best
		rows = append(rows, []string{number(k + 1), names(opened), names(closed), style(cost, r.Objective), plus(more) + style(extra, more), change(r.Objective, best)})
		if trips != nil {
			rows[k+1] = append(rows[k+1], style(a.meanRounding(), trips[k][0]), style(a.tripRounding(), trips[k][1]))
		}
	}
	return rows
}

// tripsOf returns each plan's mean and longest trip, or nil without distances.
func tripsOf(in *pup.Instance, plans []solve.Result) (trips [][2]float64) {
	for k := 0; k < len(plans) && in.HasDistances(); k++ {
		s := analysis.Describe(in, plans[k].Plan)
		trips = append(trips, [2]float64{s.MeanDistance, s.LongestDistance})
	}
	return trips
}
