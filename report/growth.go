package report

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/internal/texttable"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/report/analysis"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/sweep"
)

// WriteGrowth writes a sweep as a table for a terminal that shows what each further
// site buys. A row's saving is against the last row above it that has a cost.
func WriteGrowth(w io.Writer, in *pup.Instance, points []sweep.Point, f Framing) error {
	if err := f.check(in); err != nil {
		return err
	}
	forced := in.SitesThatAre(pup.Open)
	rows := [][]string{{"add", "P", "status"}}
	step := func(p int) int { return p - len(forced) }
	if f.Closing {
		rows[0][0], step = "close", func(p int) int { return len(f.Today) - p }
	}
	var plans []*Summary // one for each row; nil without a plan
	if f.Today != nil && (len(points) == 0 || !slices.Equal(points[0].Best.Plan, f.Today)) {
		today := analysis.DescribeToday(in, f.Today, f.FarTrips)
		rows, plans = append(rows, []string{"today", number(len(f.Today)), todayStatus(in, today)}), append(plans, today)
	}
	for _, p := range points {
		var s *Summary
		if p.Best.Plan != nil {
			s = analysis.Describe(in, p.Best.Plan)
		}
		rows, plans = append(rows, []string{number(step(p.P)), number(p.P), pointStatus(p.Best)}), append(plans, s)
	}
	figures := growthFigures(in, plans, f)
	for _, column := range figures {
		rows[0] = append(rows[0], column.label())
		for k, text := range column.texts(plain) {
			rows[k+1] = append(rows[k+1], text)
		}
	}
	sides := "rrl" + strings.Repeat("r", len(figures)) + "l"
	rows[0] = append(rows[0], "against the row above")
	above := forced
	if f.Closing {
		above = f.Today
	}
	for k, s := range plans {
		if s != nil {
			if k > 0 || !slices.Equal(s.Plan, f.Today) {
				rows[k+1] = append(rows[k+1], swap(in, above, s.Plan))
			}
			above = s.Plan
		}
	}
	text := texttable.Align(sides, rows)
	if f.Groups != nil {
		found, labels := series{in: in, Framing: f, byDemand: analysis.ByDemand(in)}, []string{}
		var today *Summary
		for k, s := range plans {
			if s != nil {
				found.summaries, labels = append(found.summaries, s), append(labels, rows[k+1][0])
			}
			if rows[k+1][0] == "today" {
				today = s
			}
		}
		text += "\n" + texttable.Align("l", found.sweptGroupRows(today, rows[0][0], labels))
	}
	if in.HasScenarios() {
		text += fmt.Sprintf("\nFigures are expected values, and optimal means for %s only.\n", theScenarios(in))
	}
	_, err := io.WriteString(w, text)
	return err
}

func todayStatus(in *pup.Instance, s *Summary) string {
	switch {
	case math.IsInf(s.Cost, 1):
		return "strands customers"
	case s.Overloads != nil:
		return "overloaded"
	case analysis.BrokenRules(in, s.Plan) != nil:
		return "breaks a rule"
	}
	return "as it is"
}

func pointStatus(r solve.Result) string {
	if r.Status == solve.Feasible {
		return "stopped, gap " + readable.Percent(r.Gap())
	}
	return string(r.Status)
}

// growthFigures returns the columns of figures, each with a value for every plan.
func growthFigures(in *pup.Instance, plans []*Summary, f Framing) []figure {
	a := &series{in: in, Framing: f, byDemand: analysis.ByDemand(in), summaries: plans}
	cost := a.objective()
	saves, above := figure{name: "saves"}, math.NaN()
	for _, x := range cost.values {
		if saves.values = append(saves.values, above-x); isFinite(x) {
			above = x
		}
	}
	for k := 0; f.Closing && k < len(saves.values); k++ {
		saves.name, saves.values[k] = "adds", 0-saves.values[k]
	}
	rest := a.reach()
	if in.Minimizes() != pup.TotalCost {
		rest = append(slices.DeleteFunc(rest, func(f figure) bool { return f.name == cost.name }), a.totalCost())
	}
	return slices.Concat([]figure{cost, saves}, rest)
}
