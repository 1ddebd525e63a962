package read

import (
	"cmp"
	"slices"

	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/internal/formula"
)

// Under a formula such as that for coverage, a customer who takes the nearest site costs the same at all the far ones.
// If that is also what it costs to leave it unserved, no plan's cost depends on those pairs. A map with
// more pairs than an instance may hold then does without them.

// wholeUpTo is the most pairs of a map whose rankings are never cut. Tests lower it.
var wholeUpTo = pup.MaxPairs

func (p *pricing) isHuge() bool {
	return p.Pairs.own.Metric != nil && p.reach == none && len(p.problem.Customers) > wholeUpTo/len(p.problem.Sites)
}

// findTails reports whether cutting the rankings' tails leaves few enough pairs, and changes nothing that a plan
// is judged by. If so, it sets the cost of going unserved.
func (p *pricing) findTails() bool {
	s, problem := p.study, &p.problem
	looksAtTrips := func(r *rule) bool { return r.Subject != formula.Sums && r.Subject != formula.Spacing }
	if !p.chooseBy.is(byDistance) || s.Prefer == "high" || p.draws || s.Error != nil || s.Logit != 0 ||
		problem.HasCapacities ||
		problem.HasUnservedCost || p.count(pup.Rival) > 0 || problem.Minimize == pup.LongestTrip ||
		slices.ContainsFunc(p.rules, looksAtTrips) {
		return false
	}
	const sample = 200
	w, rate, kept, seen := p.newPricer(), -1.0, 0, 0
	for i := 0; i < len(problem.Customers); i += 1 + len(problem.Customers)/sample {
		_, err := w.evaluate(i, 0)
		choices, fault := w.choices(i, nil)
		if err != nil || fault != nil || len(choices) == 0 {
			return false
		}
		if demand := p.weight(i); rate < 0 && demand > 0 {
			rate = slices.MaxFunc(choices, func(a, b pup.Choice) int {
				return cmp.Compare(a.Distance, b.Distance)
			}).Cost / demand
		}
		kept, seen = kept+len(p.withoutTail(i, choices, rate)), seen+1
	}
	if !(rate >= 0 && rate <= pup.MaxCost) || kept/seen > min(pup.MaxPairs/len(problem.Customers), len(problem.Sites)/2) {
		return false
	}
	problem.HasUnservedCost, problem.UnservedCost = true, rate
	p.notef("the map has too many pairs to hold, so a customer counts as unserved where its nearest open site is so far "+
		"that it costs %s times its demand; that changes no plan's cost, but trips are told only of the others",
		readable.Amount(rate))
	return true
}

func (p *pricing) weight(i int) float64 {
	if p.Pairs.Demands == nil {
		return 1
	}
	return p.Pairs.Demands[i]
}

// withoutTail drops the choices beyond the farthest that does not cost the rate times the demand.
func (p *pricing) withoutTail(i int, choices []pup.Choice, rate float64) []pup.Choice {
	farthest, tail := -1.0, float64(rate*p.weight(i))
	for _, c := range choices {
		if c.Cost != tail {
			farthest = max(farthest, c.Distance)
		}
	}
	return slices.DeleteFunc(choices, func(c pup.Choice) bool { return c.Distance > farthest })
}
