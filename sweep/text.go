package sweep

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/internal/texttable"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve"
)

// significant digits are as many as the default gap proves.
const significant = 6

// WriteText writes the points as a table for a terminal.
func WriteText(w io.Writer, points []Point) error {
	var costs []float64
	for _, p := range points {
		costs = append(costs, p.Best.Objective, p.IgnoringCost)
	}
	cost := texttable.Round(significant, costs).Plain
	rows, align := make([][]string, 1+len(points)), ""
	add := func(heading, side string, text func(Point) string) {
		rows[0], align = append(rows[0], heading), align+side
		for k, p := range points {
			rows[k+1] = append(rows[k+1], text(p))
		}
	}
	add("P", "r", func(p Point) string { return strconv.Itoa(p.P) })
	add("status", "l", func(p Point) string { return string(p.Best.Status) })
	add(termsOf(points).Noun, "r", func(p Point) string { return cost(p.Best.Objective) })
	for _, column := range partColumns(points, cost) {
		add(column.heading, "r", func(p Point) string {
			if p.Best.Plan == nil {
				return "-"
			}
			return column.text(p.in, p.Best.Plan)
		})
	}
	add("ignoring preferences", "r", func(p Point) string { return cost(p.IgnoringCost) })
	add("loss", "r", func(p Point) string { return readable.Percent(p.Loss()) })
	best := cheapest(points)
	note := func(p Point) string {
		if best >= 0 && p.P == points[best].P {
			return join(cheapestWords(points, p.Best.Objective), p.caveat())
		}
		return p.caveat()
	}
	if slices.ContainsFunc(points, func(p Point) bool { return note(p) != "" }) {
		add("note", "l", note)
	}
	text := texttable.Align(align, rows)
	if len(points) > 0 && points[0].in != nil && points[0].in.HasScenarios() {
		figures := "Costs are expected costs"
		if points[0].in.Minimizes() == pup.LongestTrip {
			figures = "Trips are the longest in any scenario"
		}
		draws := fmt.Sprintf("the %d scenario(s) only", points[0].in.NumScenarios())
		if logit, parts := points[0].in.Logit(); logit != nil {
			draws = fmt.Sprintf("the sample of %d part(s) only; --json has the exact figures", parts)
		}
		text += fmt.Sprintf("\n%s, and optimal means for %s.\n", figures, draws)
	}
	_, err := io.WriteString(w, text)
	return err
}

// A planColumn gives one figure of each best plan.
type planColumn struct {
	heading string
	text    func(*pup.Instance, pup.Plan) string
}

// partColumns returns the columns that the instance's optional parts call for.
func partColumns(points []Point, cost func(float64) string) (columns []planColumn) {
	if len(points) == 0 || slices.ContainsFunc(points, func(p Point) bool { return p.in == nil }) {
		return nil
	}
	in := points[0].in
	if in.Minimizes() != pup.TotalCost {
		columns = append(columns, planColumn{"cost", func(in *pup.Instance, plan pup.Plan) string {
			return texttable.Round(significant, []float64{in.Cost(plan)}).Plain(in.Cost(plan))
		}})
	}
	for k, name := range []string{"opening", "serving", "unserved"} {
		if []bool{in.HasOpeningCosts(), in.HasOpeningCosts() || in.HasUnservedCost(), in.HasUnservedCost()}[k] {
			columns = append(columns, planColumn{name, func(in *pup.Instance, plan pup.Plan) string {
				opening, serving, unserved := in.Costs(plan)
				return cost([]float64{opening, serving, unserved}[k])
			}})
		}
	}
	if in.HasCapacities() {
		columns = append(columns, planColumn{"fullest site", fullest})
	}
	return columns
}

// fullest says how much of its capacity the fullest site uses. Only all is 100%.
func fullest(in *pup.Instance, plan pup.Plan) string {
	most := 0.0
	for j, load := range in.PeakLoads(plan) {
		if load > 0 {
			most = max(most, load/in.Site(j).Capacity)
		}
	}
	const noise = 1e-12 // of a sum in binary
	if most > 0.99 && most < 1-noise {
		return ">99%"
	}
	return fmt.Sprintf("%.0f%%", 100*most)
}

func join(clauses ...string) string {
	return strings.Join(slices.DeleteFunc(clauses, func(clause string) bool { return clause == "" }), "; ")
}

// caveat says which of the point's figures are missing or lack a proof.
func (p Point) caveat() string {
	var best, ignoring string
	classic := p.terms().Classic
	switch p.Best.Status {
	case solve.Infeasible:
		return ""
	case solve.Unknown:
		return "stopped without a plan"
	case solve.Feasible:
		best = "stopped at a gap of " + readable.Percent(p.Best.Gap())
		if math.IsInf(p.Best.Gap(), 1) {
			best = "stopped without a proof"
		} else if p.Best.Gap() == 0 {
			best = "cost not proven"
		}
	}
	switch p.Ignoring.Status {
	case solve.Unknown:
		ignoring = "no " + classic + " plan found"
	case solve.Feasible:
		ignoring = classic + " plan not proven"
	case solve.Infeasible:
		ignoring = "no " + classic + " plan fits"
	}
	return join(best, ignoring, p.overloaded())
}

// overloaded says which sites the p-median plan overloads, if any.
func (p Point) overloaded() string {
	classic := p.terms().Classic
	switch over := p.IgnoringOverloads; {
	case over == nil && p.breaksRule():
		return classic + " plan breaks a rule"
	case over == nil:
		return ""
	case len(over) == 1 && p.in != nil:
		return classic + " plan overloads " + readable.ID(p.in.Site(over[0].Site).ID)
	default:
		return fmt.Sprintf("%s plan overloads %d sites", classic, len(over))
	}
}
