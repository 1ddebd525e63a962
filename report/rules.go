package report

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/pupgen/pupgen/internal/exact"
	"github.com/pupgen/pupgen/internal/files/sheet"
	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/report/analysis"
	"github.com/pupgen/pupgen/report/internal/obstacle"
	"github.com/pupgen/pupgen/solve/conflict"
)

// mostGroups is how many of a rule's groups a terminal or a page lists: those with the least slack.
const mostGroups = 12

// ruleRows has a row for each rule and group, with today's value if there is a today. It is nil without rules.
func (a *account) ruleRows(style numberStyle) (rows [][]string) {
	if a.in.SideRules() == nil || a.plan == nil {
		return nil
	}
	var today []pup.Standing
	header := []string{"rule", "where", "value", "limit", "slack"}
	if a.today != nil {
		today, header = a.in.Standings(a.today.Plan), []string{"rule", "where", "today", "plan", "limit", "slack"}
	}
	standings, first := a.in.Standings(a.plan.Plan), 0
	rows = [][]string{header}
	for _, rule := range a.in.SideRules() {
		shown := indices(len(rule.Groups))
		if len(shown) > mostGroups {
			slices.SortStableFunc(shown, func(x, y int) int { return bySlack(standings[first+x], standings[first+y]) })
		}
		for n, k := range shown[:min(len(shown), mostGroups)] {
			s, row := standings[first+k], []string{"", ""}
			if row[1] = placeOf(s); n == 0 {
				row[0] = readable.Line(rule.Text)
			}
			if today != nil {
				row = append(row, ruleFigure(today[first+k].Value, today[first+k], style))
			}
			rows = append(rows, append(row, ruleFigure(s.Value, s, style), ruleFigure(s.Limit, s, style),
				ruleFigure(s.Slack, s, style)))
		}
		if more := len(shown) - mostGroups; more > 0 {
			rows = append(rows, append([]string{"", count(more, "more group") + ", with no less slack"},
				make([]string, len(header)-2)...))
		}
		first += len(rule.Groups)
	}
	return rows
}

// bySlack puts the groups with nothing to measure last.
func bySlack(a, b pup.Standing) int { return cmp.Compare(-b.Slack, -a.Slack) }

func placeOf(s pup.Standing) string {
	where := strings.TrimPrefix(strings.TrimPrefix(strings.TrimPrefix(s.Where, "at "), "of "), "between ")
	if s.Group == "" {
		return where
	}
	return strings.TrimSuffix(readable.ID(s.Group)+": "+where, ": ")
}

// ruleFigure keeps enough digits to tell the standing's value from its limit.
func ruleFigure(x float64, s pup.Standing, style numberStyle) string {
	if !isFinite(x) {
		return "-"
	}
	places := 3 - int(math.Floor(math.Log10(max(math.Abs(s.Value), math.Abs(s.Limit), 1e-300))))
	if s.Slack != 0 && isFinite(s.Slack) {
		places = max(places, 1-int(math.Floor(math.Log10(math.Abs(s.Slack)))))
	}
	if x != s.Limit && isFinite(s.Value) {
		x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'f', min(max(places, 0), 20), 64), 64)
	}
	return exactly(x, style)
}

// exactly writes a number with all its digits, in groups if the style has those.
func exactly(x float64, style numberStyle) string {
	text := readable.Amount(x + 0)
	if !strings.Contains(style(roundingFor(1000), 1000), ",") {
		return text
	}
	end := strings.Index(text+".", ".")
	for end -= 3; end > len(text)-len(strings.TrimPrefix(text, "-")); end -= 3 {
		text = text[:end] + "," + text[end:]
	}
	return text
}

// brokenRules returns a sentence for each of the first few side rules that some sites break.
func (a *account) brokenRules(when string, plan pup.Plan) (sentences []string) {
	const most = 5
	broken := analysis.BrokenRules(a.in, plan)
	for _, text := range broken[:min(len(broken), most)] {
		sentences = append(sentences, when+", "+text+".")
	}
	if len(broken) > most {
		sentences = append(sentences, fmt.Sprintf("Rules are broken %d more times.", len(broken)-most))
	}
	return sentences
}

func (a *account) rulesTab() sheet.Tab {
	standings := a.in.Standings(a.plan.Plan)
	columns := []column{
		{"rule", func(k int) sheet.Cell { return sheet.Text(standings[k].Rule.Text) }},
		{"group", func(k int) sheet.Cell { return sheet.Text(standings[k].Group) }},
		{"value", func(k int) sheet.Cell { return numberOrBlank(standings[k].Value) }},
		{"limit", func(k int) sheet.Cell { return numberOrBlank(standings[k].Limit) }},
		{"slack", func(k int) sheet.Cell { return numberOrBlank(standings[k].Slack) }},
		{"where", func(k int) sheet.Cell { return sheet.Text(standings[k].Where) }},
	}
	if a.today != nil {
		today := a.in.Standings(a.today.Plan)
		columns = append(columns, column{"value_today", func(k int) sheet.Cell { return numberOrBlank(today[k].Value) }})
	}
	return sheet.Tab{Name: "Rules", Rows: rowsOf(columns, len(standings))}
}

// WhyConflict is [WhyInfeasible], and names the side rules that are to blame. The conflict may be nil.
func WhyConflict(in *pup.Instance, c *conflict.Conflict) []string {
	in = blamed(in, c)
	return append(explain(in, obstacle.Find(in), c, inFull), nearestSentences(c, plain)...)
}

// blamed leaves the side rules out if there is no plan even without them.
func blamed(in *pup.Instance, c *conflict.Conflict) *pup.Instance {
	if c != nil && len(c.Rules) == 0 {
		in, _ = in.WithSideRules(nil) // no rules have no fault
	}
	return in
}

func conflictSentence(in *pup.Instance, c *conflict.Conflict) string {
	if c == nil || len(c.Rules) == 0 {
		return "No choice of sites keeps all the rules."
	}
	var quoted []string
	for _, rule := range c.Rules {
		quoted = append(quoted, "`"+readable.Line(rule.Text)+"`")
	}
	text, given := "No plan keeps the rule "+quoted[0], ""
	if last := len(quoted) - 1; last > 0 {
		text = "No plan keeps the rules " + strings.Join(quoted[:last], ", ") + " and " + quoted[last] + " together"
	}
	if _, most := in.OpenRange(); in.P() != 0 || most < len(in.SitesThatAre(pup.Free, pup.Open)) {
		given = ", as long as " + limitClause(in)
	}
	if !c.Minimal {
		return text + given + ". The search stopped before it showed that each is part of the cause."
	}
	return text + given + "."
}

func nearestSentences(c *conflict.Conflict, style numberStyle) (sentences []string) {
	for k := 0; c != nil && k < len(c.Nearest); k++ {
		l := c.Nearest[k]
		value, isExact := typeable(l.Value, l.Rule.Sense)
		nearer, ending := map[pup.Sense]string{pup.AtMost: "lower", pup.AtLeast: "higher"}[l.Rule.Sense], ""
		if !l.Proven {
			ending = "; the search stopped before it ruled out a " + nearer + " one"
		} else if isExact {
			ending = ", and no " + nearer + " one"
		}
		sentences = append(sentences, fmt.Sprintf("For `%s`, a limit of %s would do%s.", readable.Line(l.Rule.Text),
			exactly(value, style), ending))
	}
	return sentences
}

// typeable rounds a limit of many digits to six, in the direction that keeps its plan.
func typeable(limit float64, sense pup.Sense) (value float64, isExact bool) {
	short, _ := strconv.ParseFloat(strconv.FormatFloat(limit, 'e', 11, 64), 64)
	if short == limit {
		return short, true
	}
	precise := exact.Decimal(limit)
	step := exact.Decimal(math.Pow10(int(math.Floor(math.Log10(math.Abs(limit)))) - 5))
	steps := exact.Floor(precise.Quo(precise, step), big.NewInt(1))
	if sense == pup.AtMost {
		steps.Add(steps, big.NewInt(1))
	}
	return exact.Float(step.Mul(step, new(big.Rat).SetInt(steps))), false
}
