package report

import (
	"math"
	"slices"
	"strings"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/verify"
)

// Verdict returns the words of the page's verdict, on one line.
func (p *Page) Verdict() string {
	v := p.verdict()
	return strings.TrimSpace(v.Headline + ". " + v.Detail + " " + v.Proof)
}

// A verdict is the box under the page's answer.
type verdict struct {
	Tone             tone
	Headline, Detail string
	Points           []string
	Shown            string // which plan the page describes, if that is not plain
	Proof            string // that one was written and checked
}

// A tone is a class of the style sheet.
type tone string

const (
	good     tone = "good"
	doubtful tone = "doubtful"
	bad      tone = "bad"
)

func (p *Page) verdict() verdict {
	best := p.comparison.Best
	v := verdict{Tone: doubtful}
	v.Headline, v.Detail = p.account.outcome(best, p.account.boundText)
	switch best.Status {
	case solve.Optimal:
		v.Tone = good
	case solve.Infeasible:
		v.Tone, v.Points = bad, explain(blamed(p.in, p.conflict), p.obstacle, p.conflict, grouped)
		v.Points = append(v.Points, nearestSentences(p.conflict, grouped)...)
	}
	if p.judged != nil {
		v = p.judgement(v)
	}
	return p.withCheck(v)
}

// judgement turns the verdict on the search into the verdict on the solution.
func (p *Page) judgement(search verdict) verdict {
	a, best := p.account, p.comparison.Best
	v, terms := verdict{Tone: bad}, a.terms()
	proven := solve.Result{Plan: p.judged.Plan, Objective: p.judged.Objective, Bound: best.Bound}
	switch j := p.judged; {
	case j.Verdict == verify.Optimal && p.account.noChoice():
		return search
	case j.Verdict == verify.Optimal:
		proven.Status = solve.Optimal
		v.Tone, v.Headline, v.Detail = good, optimal(p.in),
			"The solution is valid. "+a.measure.proof(p.in, proven, a.boundText)
	case j.Verdict == verify.Infeasible:
		v.Headline, v.Detail = "Infeasible", "As the solution file says, "+noPlan(p.in)+"."
	case j.Verdict == verify.Suboptimal:
		saving := j.Objective - best.Objective
		if v.Headline = "Not optimal"; p.framing.Today != nil {
			v.Tone = doubtful // it answers a "what if", and claims no more
		}
		round := a.objective().rounding()
		better := a.measure.differs(round.Grouped(saving) + " less")
		if p.in.Minimizes() != pup.TotalCost {
			better = terms.Has(round.Grouped(best.Objective)) + ", which is " + round.Grouped(saving) + " less"
		}
		v.Detail = "The solution is valid, but another plan " + better +
			inBrackets(saving/math.Abs(j.Objective)) + ". That plan " + swap(p.in, j.Plan, best.Plan) + "."
	case j.Verdict == verify.Invalid && p.whatIf():
		v.Headline, v.Detail = "Not feasible", "The page describes the given sites as they are, but they break a rule."
		for _, clause := range j.Problems {
			v.Points = append(v.Points, sentence(clause))
		}
		return v
	case j.Verdict == verify.Invalid:
		v.Headline, v.Detail = "Invalid", "The solution file breaks a rule, or what it claims is false."
	case j.Plan == nil:
		v.Tone, v.Headline, v.Detail = doubtful, "Undecided", "There is no plan in the solution file to judge."
	default:
		v.Tone, v.Headline, v.Detail = doubtful, "Not proven optimal",
			"The solution is valid, but not proven the "+terms.Best+". "+a.measure.proof(p.in, proven, a.boundText)
	}
	points := p.judged.Notes
	if p.judged.Verdict != verify.Suboptimal { // whose one problem the detail has told
		points = slices.Concat(p.judged.Problems, points)
	}
	for _, clause := range points {
		v.Points = append(v.Points, sentence(clause))
	}
	switch {
	case best.Status == solve.Infeasible:
		v.Points = append(v.Points, search.Points...)
	case p.showsSolution() && p.judged.Verdict == verify.Invalid:
		v.Shown = "This page describes the sites that the solution opens, with each customer where it would really go."
	case !p.showsSolution() && best.Plan != nil:
		v.Shown = "This page describes pupgen's own plan instead. " + search.Headline + ". " + search.Detail
	}
	return v
}
