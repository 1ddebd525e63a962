package pup

import (
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/pupgen/pupgen/internal/exact"
	"github.com/pupgen/pupgen/internal/readable"
)

// MaxScenarios is the most scenarios that a problem may have. The units of
// [Instance.Loads] then fit an int64 even if they are added over all copies.
const MaxScenarios = 5000

// A Scenario is one way in which the customers may turn out to choose.
type Scenario struct {
	ID     string  // empty stands for the 1-based number
	Weight float64 // above 0; its share of all the weights is its probability
}

// A Logit says where a problem's parts come from. Each customer spreads over the open sites in proportion to
// exp(-preference), and its parts are a sample of that, which package random draws.
type Logit struct {
	Whole *Instance // whose customers were split
	Seed  uint64
}

// Logit returns the problem's, and the number of parts. They are nil and 1 for any other instance.
func (in *Instance) Logit() (_ *Logit, parts int) {
	if in.problem.Logit == nil {
		return nil, 1
	}
	return in.problem.Logit, len(in.problem.Scenarios)
}

// partsOf returns how many of a customer's parts copy i stands for, and of how many. Its demand loads a site by that
// share.
func (in *Instance) partsOf(i int) (own, all int64) {
	if in.problem.Logit == nil {
		return 1, 1
	}
	return int64(len(in.problem.Customers[i].Scenarios)), int64(len(in.problem.Scenarios))
}

// copies relates the entries of a problem with scenarios to its customers. It is
// empty for a problem without.
type copies struct {
	originals []int       // for each copy, the customer that it stands for
	shares    []float64   // for each copy, the probability of its scenarios
	costs     [][]float64 // for each copy, its costs before they were weighted
	variants  [][]variant // for each copy; nil if its preferences are the same in all its scenarios
	weight    float64     // of all scenarios
}

// A variant holds a copy's preferences in some of its scenarios. The ranking is the
// same in all of them, but not how far apart the sites lie on it, nor which tie.
type variant struct {
	scenarios   []int
	preferences []float64 // along the whole ranking
}

func (v variant) applyTo(choices []Choice) {
	for k, preference := range v.preferences {
		choices[k].Preference = preference
	}
}

var onlyScenario = []int{0}

// NumScenarios returns the number of scenarios, or 1 for an ordinary instance.
//
// With scenarios, what the other methods call customer i is a copy of one of the
// problem's customers, which stands for it in some of the scenarios. Its costs
// are weighted by their probability, so [Instance.Cost] is the expected cost.
// Its demand is not, since capacities hold in each scenario on its own.
func (in *Instance) NumScenarios() int {
	if in.problem.Logit != nil {
		return 1
	}
	return max(1, len(in.problem.Scenarios))
}

// HasScenarios reports whether the problem was stated with scenarios.
func (in *Instance) HasScenarios() bool { return len(in.problem.Scenarios) > 0 }

// Scenarios returns the scenarios, in rising order, in which copy i stands for its
// customer: just 0 in an ordinary instance. The caller must not change the slice.
func (in *Instance) Scenarios(i int) []int {
	if !in.HasScenarios() || in.problem.Logit != nil {
		return onlyScenario
	}
	return in.problem.Customers[i].Scenarios
}

// Share returns the probability of copy i's scenarios: 1 in an ordinary instance.
func (in *Instance) Share(i int) float64 {
	if !in.HasScenarios() {
		return 1
	}
	return in.copies.shares[i]
}

// Variants yields copy i's ranking, followed by [Instance.Beyond], under each set of
// preferences that it has in its scenarios, with the probability of that set. Only the
// preferences differ. [Instance.Ranking] has those of the first variant, which is the only
// one in an ordinary instance. The caller must neither change nor keep the slice.
func (in *Instance) Variants(i int) iter.Seq2[[]Choice, float64] {
	return func(yield func([]Choice, float64) bool) {
		choices := in.wholeRanking(i)
		if in.OnDemand() {
			choices = in.Ranking(i)
		}
		if !in.HasScenarios() || in.copies.variants[i] == nil {
			yield(choices, in.Share(i))
			return
		}
		choices = slices.Clone(choices)
		for _, v := range in.copies.variants[i] {
			if v.applyTo(choices); !yield(choices, in.problem.weightOf(v.scenarios)/in.copies.weight) {
				return
			}
		}
	}
}

// weightOf adds up the weights exactly, so that a customer's only copy has the share 1.
func (p *Problem) weightOf(scenarios []int) float64 {
	var weight exact.Sum
	for _, s := range scenarios {
		weight.Add(p.Scenarios[s].Weight)
	}
	return weight.Value()
}

// Original returns the number of the customer that copy i stands for: i in an
// ordinary instance. The copies of one customer follow each other and share its id.
func (in *Instance) Original(i int) int {
	if !in.HasScenarios() {
		return i
	}
	return in.copies.originals[i]
}

// NumOriginals returns the number of customers, counting the copies of one as one.
func (in *Instance) NumOriginals() int { return in.Original(in.NumCustomers()-1) + 1 }

// Scenario returns the id and the probability of scenario s.
func (in *Instance) Scenario(s int) (id string, probability float64) {
	if !in.HasScenarios() || in.problem.Logit != nil {
		return "1", 1
	}
	return in.problem.Scenarios[s].ID, in.problem.Scenarios[s].Weight / in.copies.weight
}

// InScenario returns " in scenario ID" for a message, or "" in an ordinary instance.
func (in *Instance) InScenario(s int) string {
	if !in.HasScenarios() || in.problem.Logit != nil {
		return ""
	}
	return " in scenario " + readable.ID(in.problem.Scenarios[s].ID)
}

// Given returns the ordinary instance in which scenario s is certain. Under a [Logit], each
// customer chooses there as its part s does.
func (in *Instance) Given(s int) *Instance {
	if !in.HasScenarios() {
		return in
	}
	p := in.withoutCustomers()
	p.Scenarios, p.Logit, p.Rules = nil, nil, givenScenario(p.Rules, s)
	for i := range in.problem.Customers {
		if _, found := slices.BinarySearch(in.problem.Customers[i].Scenarios, s); found {
			c := in.stated(i)
			c.Scenarios = nil
			for _, v := range in.copies.variants[i] {
				if slices.Contains(v.scenarios, s) {
					v.applyTo(c.Choices)
				}
			}
			p.Customers = append(p.Customers, c)
		}
	}
	return rank(p)
}

// stated returns a copy of customer i, with its costs as the problem gave them.
func (in *Instance) stated(i int) Customer {
	c := in.Who(i)
	if in.OnDemand() {
		c.Choices = in.Head(i, in.NumSites(), nil)
	} else {
		c.Choices = slices.Clone(in.wholeRanking(i))
	}
	if in.HasScenarios() {
		c.Scenarios = slices.Clone(c.Scenarios)
		for k, cost := range in.copies.costs[i] {
			c.Choices[k].Cost = cost
		}
	}
	return c
}

// appendStated appends customer i as the problem gave it: once for each of its variants.
func (in *Instance) appendStated(customers []Customer, i int) []Customer {
	if !in.HasScenarios() || in.copies.variants[i] == nil {
		return append(customers, in.stated(i))
	}
	whole := in.stated(i)
	for _, v := range in.copies.variants[i] {
		c := whole
		c.Choices, c.Scenarios = slices.Clone(c.Choices), slices.Clone(v.scenarios)
		v.applyTo(c.Choices)
		customers = append(customers, c)
	}
	return customers
}

// copiesOf splits the customers into runs with one id.
func copiesOf(customers []Customer) (runs [][]Customer) {
	for start, i := 0, 1; i <= len(customers); i++ {
		if i == len(customers) || customers[i].ID != customers[start].ID {
			runs, start = append(runs, customers[start:i]), i
		}
	}
	return runs
}

// checkCustomers checks that each customer is there once, in each scenario if there are any.
func (p *Problem) checkCustomers() error {
	if p.Logit != nil && (p.Logit.Whole == nil || len(p.Scenarios) == 0 ||
		slices.ContainsFunc(p.Scenarios, func(s Scenario) bool { return s.Weight != 1 })) {
		return errors.New("a problem with a logit needs the whole customers, and a scenario of weight 1 for each part")
	}
	if len(p.Scenarios) == 0 {
		if id, ok := repeated(p.Customers, func(c Customer) string { return c.ID }); ok {
			return fmt.Errorf("two customers have the id %q", id)
		}
		if i := slices.IndexFunc(p.Customers, func(c Customer) bool { return len(c.Scenarios) > 0 }); i >= 0 {
			return fmt.Errorf("customer %q lists scenarios, but the problem has none", p.Customers[i].ID)
		}
		return nil
	}
	if err := p.checkScenarios(); err != nil {
		return err
	}
	runs := copiesOf(p.Customers)
	if id, ok := repeated(runs, func(run []Customer) string { return run[0].ID }); ok {
		return fmt.Errorf("the copies of customer %q do not follow each other", id)
	}
	for _, run := range runs {
		if err := p.checkCopies(run); err != nil {
			return err
		}
	}
	return nil
}

func (p *Problem) checkScenarios() error {
	if p.Metric != nil {
		return errors.New("a problem with scenarios must list its choices; expected no metric")
	}
	if len(p.Scenarios) > MaxScenarios {
		return fmt.Errorf("the instance has %d scenarios; expected at most %d", len(p.Scenarios), MaxScenarios)
	}
	if id, ok := repeated(p.Scenarios, func(s Scenario) string { return s.ID }); ok {
		return fmt.Errorf("two scenarios have the id %q", id)
	}
	for _, s := range p.Scenarios {
		if !isAmount(s.Weight) || s.Weight == 0 {
			return fmt.Errorf("weight of scenario %q is %v; expected a number above 0", s.ID, s.Weight)
		}
	}
	return nil
}

func (p *Problem) checkCopies(run []Customer) error {
	id, seen := run[0].ID, make([]bool, len(p.Scenarios))
	for _, c := range run {
		if len(c.Scenarios) == 0 {
			return fmt.Errorf("a copy of customer %q lists no scenario", id)
		}
		for _, s := range c.Scenarios {
			if s < 0 || s >= len(seen) {
				return fmt.Errorf("customer %q lists scenario index %d; expected 0 to %d", id, s, len(seen)-1)
			}
			if seen[s] {
				return fmt.Errorf("customer %q is in scenario %q twice", id, p.Scenarios[s].ID)
			}
			seen[s] = true
		}
	}
	if s := slices.Index(seen, false); s >= 0 {
		return fmt.Errorf("customer %q is missing from scenario %q", id, p.Scenarios[s].ID)
	}
	return nil
}

// weigh merges the equal copies of a ranked problem, and weights their costs.
func weigh(p *Problem) (c copies) {
	if len(p.Scenarios) == 0 {
		return c
	}
	var total exact.Sum
	for _, s := range p.Scenarios {
		total.Add(s.Weight)
	}
	c.weight = total.Value()
	var merged []Customer
	for original, run := range copiesOf(p.Customers) {
		for _, group := range groupAlike(run, p.HasDemands) {
			customer, variants := merge(group)
			c.variants = append(c.variants, variants)
			share, costs := p.weightOf(customer.Scenarios)/c.weight, make([]float64, len(customer.Choices))
			for k, choice := range customer.Choices {
				costs[k], customer.Choices[k].Cost = choice.Cost, share*choice.Cost
			}
			merged = append(merged, customer)
			c.originals, c.shares, c.costs = append(c.originals, original), append(c.shares, share), append(c.costs, costs)
		}
	}
	p.Customers = merged
	return c
}

// groupAlike groups the copies that differ in nothing but the size of their preferences.
func groupAlike(run []Customer, hasDemands bool) (groups [][]Customer) {
	alike := func(a, b Choice) bool {
		return a.Site == b.Site && a.Cost == b.Cost && math.Float64bits(a.Distance) == math.Float64bits(b.Distance)
	}
	for _, c := range run {
		k := slices.IndexFunc(groups, func(group []Customer) bool {
			return (group[0].Demand == c.Demand || !hasDemands) && slices.EqualFunc(group[0].Choices, c.Choices, alike)
		})
		if k < 0 {
			k, groups = len(groups), append(groups, nil)
		}
		groups[k] = append(groups[k], c)
	}
	return groups
}

// merge makes one copy of a group. If their preferences differ, it keeps each one's as a variant.
func merge(group []Customer) (merged Customer, variants []variant) {
	merged = group[0]
	merged.Scenarios = nil // callers may share one list among customers
	samePreference := func(a, b Choice) bool { return a.Preference == b.Preference }
	differ := slices.ContainsFunc(group, func(c Customer) bool {
		return !slices.EqualFunc(c.Choices, merged.Choices, samePreference)
	})
	for _, c := range group {
		if merged.Scenarios = append(merged.Scenarios, c.Scenarios...); !differ {
			continue
		}
		v := variant{slices.Clone(c.Scenarios), make([]float64, len(c.Choices))}
		for k, choice := range c.Choices {
			v.preferences[k] = choice.Preference
		}
		variants = append(variants, v)
	}
	slices.Sort(merged.Scenarios)
	return merged, variants
}

// tiesInVariant reports whether copy i likes two sites equally in one of its variants.
func (c *copies) tiesInVariant(i int) bool {
	return c.variants != nil && slices.ContainsFunc(c.variants[i], func(v variant) bool {
		for k := 1; k < len(v.preferences); k++ {
			if v.preferences[k] == v.preferences[k-1] {
				return true
			}
		}
		return false
	})
}
