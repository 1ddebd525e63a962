package report

import (
	"fmt"
	"math"

	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/report/analysis"
)

func isLogit(in *pup.Instance) bool {
	logit, _ := in.Logit()
	return logit != nil
}

// exactRows set the figures by the logit's exact shares beside each other, for today and the plan as far as they exist.
func (a *account) exactRows(style numberStyle) [][]string {
	if !isLogit(a.in) || a.plan == nil {
		return nil
	}
	var all []*analysis.Expectation
	for _, s := range a.summaries {
		all = append(all, analysis.Expect(a.in, s.Plan))
	}
	rows := [][]string{append([]string{"by the exact shares"}, []string{"today", "plan"}[2-len(all):]...)}
	add := func(f figure, value func(*analysis.Expectation) float64) {
		f.values = nil
		for _, e := range all {
			f.values = append(f.values, value(e))
		}
		rows = append(rows, append([]string{f.label()}, f.texts(style)...))
	}
	add(a.totalCost(), func(e *analysis.Expectation) float64 { return e.Cost })
	if a.in.HasDistances() {
		add(a.meanTrip(), func(e *analysis.Expectation) float64 { return e.MeanDistance })
	}
	if a.served().belowAll() {
		add(a.served(), func(e *analysis.Expectation) float64 { return e.Served })
	}
	for _, l := range a.siteLines() {
		if l.role == rivalSite {
			continue
		}
		add(figure{name: a.whole() + " at " + readable.ID(a.in.Site(l.site).ID)}, func(e *analysis.Expectation) float64 {
			for _, load := range e.Sites {
				if load.Site == l.site {
					return a.size(&load)
				}
			}
			return math.NaN()
		})
	}
	return rows
}

// exactSentence says what a plan costs by the exact shares, or is empty without a logit.
func exactSentence(in *pup.Instance, plan pup.Plan) string {
	e := analysis.Expect(in, plan)
	if e == nil {
		return ""
	}
	return fmt.Sprintf("By the logit's exact shares, the plan's expected cost is %s. The proof and the other figures "+
		"are of %s.",
		roundingFor(e.Cost).Plain(e.Cost), theScenarios(in))
}
