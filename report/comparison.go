package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve"
)

// A comparison sets the plan beside the one that ignores preferences.
type comparison struct {
	Sentences []string
	Bars      []bar
}

func (p *Page) compared(s *Summary) (c comparison) {
	point, m := p.comparison, p.account.measure
	favoured := m.terms().Best + " for the operator"
	if point.Ignoring.Status == solve.Infeasible {
		kept := "the rules"
		if p.in.HasOnly(pup.BasicRules | pup.CapacityRule) {
			kept = "within the capacities"
		}
		c.Sentences = []string{"There would seem to be no plan: if each customer went to the open site that is " +
			favoured + ", none would keep " + kept + "."}
		return c
	}
	if point.Ignoring.Plan == nil {
		c.Sentences = []string{"The search stopped before it found a plan that ignores preferences."}
		return c
	}
	promised, paid := point.Ignoring.Objective, point.IgnoringCost
	if point.Settled() && promised == s.Cost && paid == s.Cost {
		c.Sentences = []string{"Nothing. The classic p-median plan, which assumes that each customer goes to the open " +
			"site that is " +
			favoured + ", " + swap(p.in, p.plan(), point.Ignoring.Plan) + " and " + m.differs("the same") + "."}
		return c
	}
	if point.IgnoringOverloads == nil && isFinite(paid) {
		c.Bars = p.comparisonBars(s)
	}
	amount := p.account.costRounding().Grouped
	c.Sentences = []string{fmt.Sprintf("The classic p-median plan assumes that each customer goes to the open site "+
		"that is %s. It %s, and promises a %s of %s.",
		favoured, swap(p.in, p.plan(), point.Ignoring.Plan), m.terms().Noun, amount(promised))}
	best := "the optimum"
	if point.Best.Status != solve.Optimal {
		best = "the best plan found"
	}
	if over := point.IgnoringOverloads; over != nil {
		c.Sentences = append(c.Sentences, fmt.Sprintf("With customers choosing for themselves it does not work, as it overloads %s: %s.",
			count(len(over), "site"), overloadClauses(p.in, over, grouped)))
	} else if err := p.in.Check(point.Ignoring.Plan); err != nil {
		c.Sentences = append(c.Sentences, fmt.Sprintf("With customers choosing for themselves it does not work: %v.", err))
	} else if extra := paid - point.Best.Objective; extra > 0 {
		c.Sentences = append(c.Sentences, fmt.Sprintf("With customers choosing for themselves it really %s, which is "+
			"%s%s more than %s.",
			m.terms().Has(amount(paid)), amount(extra), inBrackets(point.Loss()), best))
	} else {
		c.Sentences = append(c.Sentences, fmt.Sprintf("With customers choosing for themselves it %s, the same as %s.",
			m.terms().Has(amount(paid)), best))
	}
	if point.Ignoring.Status != solve.Optimal {
		c.Sentences = append(c.Sentences, "The p-median search stopped early, so its plan is the best found, not a proven one.")
	}
	return c
}

// comparisonBars start at zero, so that their lengths can be compared. Negative
// costs get no lengths.
func (p *Page) comparisonBars(s *Summary) []bar {
	point, noun := p.comparison, p.account.measure.noun()
	bars := []bar{{Name: "This plan"}, {Name: "Ignoring preferences: real " + noun, Class: "real"},
		{Name: "Ignoring preferences: promised " + noun, Class: "promised"}}
	costs := []float64{s.Cost, point.IgnoringCost, point.Ignoring.Objective}
	if p.cheaperKnown() {
		bars, costs = slices.Insert(bars, 1, bar{Name: "Best plan found", Class: "best"}), slices.Insert(costs, 1, point.Best.Objective)
	}
	for k, cost := range costs {
		bars[k].Value = p.account.costRounding().Grouped(cost)
		if cost != s.Cost {
			bars[k].Note = signed((cost - s.Cost) / math.Abs(s.Cost))
		}
		if slices.Min(costs) >= 0 && cost > 0 {
			bars[k].Percent = 100 * cost / slices.Max(costs)
		}
	}
	return bars
}
