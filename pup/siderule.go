package pup

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/pupgen/pupgen/internal/exact"
	"github.com/pupgen/pupgen/internal/readable"
)

// A SideRule is a rule that users state as text, such as a budget. Models, solvers and proofs all know it.
// Its numbers are exact, and so are the sums that are held against them: 0.1 and 0.2 keep a limit of 0.3.
// It must not change once a problem lists it.
type SideRule struct {
	Text   string   // as it was typed, for messages
	Kind   RuleKind // one of the [SideRules]
	Sense  Sense
	Groups []Group // the rule holds in each

	// Exempt are sites of a [SpacingRule] that may be near each other, though not near any other.
	Exempt []int

	// Meets says which pairs count toward a [ShareRule]: bit j of Meets[i][s] stands for customer i at site j
	// in scenario s. A customer with just one entry has it in all scenarios.
	Meets [][]*big.Int
}

// A Sense says on which side of its limit a value must lie.
type Sense int8

// The senses.
const (
	AtMost Sense = iota
	AtLeast
	Exactly
)

// A Group is some of the operator's sites or, for a [TripRule] or [ShareRule], some customers.
// Customers have the numbers that [Instance.Original] gives.
type Group struct {
	Name    string // empty if the rule has just this group, which then needs none
	Members []int  // in rising order

	// Values holds for each member its factor in a [SumRule], or its limit in a [LoadRule] or [TripRule].
	Values []*big.Rat
	// Limit is that of a [SumRule], [SpacingRule] or [ShareRule].
	Limit *big.Rat
}

// hasOwnLimits reports whether each member has a limit, and the group none.
func (r *SideRule) hasOwnLimits() bool { return r.Kind&(LoadRule|TripRule) != 0 }

// SideRules returns those of the problem's rules that are side rules, in their order.
func (in *Instance) SideRules() []*SideRule { return in.problem.sideRules() }

func (p *Problem) sideRules() (all []*SideRule) {
	for _, r := range p.Rules {
		if side, ok := r.(*SideRule); ok {
			all = append(all, side)
		}
	}
	return all
}

// WithSideRules returns the same instance with these side rules in place of its own.
func (in *Instance) WithSideRules(rules []*SideRule) (*Instance, error) {
	other := *in
	p := &other.problem
	p.Rules = slices.DeleteFunc(slices.Clone(p.Rules), func(r Rule) bool { return kindOf(r)&SideRules != 0 })
	for _, r := range rules {
		p.Rules = append(p.Rules, r)
	}
	if err := p.checkSideRules(); err != nil {
		return nil, err
	}
	other.addRules()
	return &other, nil
}

// givenScenario returns the rules as they are once scenario s is certain.
func givenScenario(rules []Rule, s int) []Rule {
	rules = slices.Clone(rules)
	for k, r := range rules {
		if side, ok := r.(*SideRule); ok && side.Kind == ShareRule {
			certain := *side
			certain.Meets = make([][]*big.Int, len(side.Meets))
			for i, meets := range side.Meets {
				certain.Meets[i] = meets[s%len(meets):][:1]
			}
			rules[k] = &certain
		}
	}
	return rules
}

func (p *Problem) checkSideRules() error {
	for _, r := range p.sideRules() {
		if r == nil {
			return errors.New("one of the rules is nil")
		}
		if err := p.checkSideRule(r); err != nil {
			return fmt.Errorf("the rule %s %w", r.quoted(), err)
		}
	}
	return nil
}

func (r *SideRule) quoted() string { return "`" + readable.Line(r.Text) + "`" }

func (p *Problem) checkSideRule(r *SideRule) error {
	members, customers := p.ownSites(), len(copiesOf(p.Customers))
	if r.Kind&(TripRule|ShareRule) != 0 {
		members = customers
	}
	badMeets := func(meets []*big.Int) bool {
		return len(meets) != 1 && len(meets) != max(1, len(p.Scenarios)) || slices.Contains(meets, nil)
	}
	badDemand := func(c Customer) bool { return p.HasDemands && !isAmount(c.Demand) }
	switch {
	case r.Kind&SideRules == 0 || r.Kind&(r.Kind-1) != 0 || r.Sense < AtMost || r.Sense > Exactly:
		return errors.New("has an unknown kind or sense")
	case r.Kind == SpacingRule && r.Sense != AtLeast, r.Kind == TripRule && r.Sense != AtMost:
		return errors.New("has the wrong sense: spacing has a lower limit, and a trip an upper one")
	case r.Kind == TripRule && !p.HasDistances && p.Metric == nil:
		return errors.New("needs distances, and the instance has only costs; give coordinates or a column of " +
			"distances, or --values distance if the values are such")
	case r.Kind == ShareRule && (len(r.Meets) != customers || slices.ContainsFunc(r.Meets, badMeets)):
		return errors.New("must say for each customer which sites count, once or for each scenario")
	case r.Kind&(LoadRule|ShareRule) != 0 && slices.ContainsFunc(p.Customers, badDemand):
		return fmt.Errorf("needs demands from 0 to %v", MaxCost)
	}
	grouped := make([]bool, members)
	for _, g := range r.Groups {
		if r.Kind&(SumRule|LoadRule|TripRule) != 0 && (len(g.Values) != len(g.Members) || slices.Contains(g.Values, nil)) ||
			!r.hasOwnLimits() && g.Limit == nil {
			return errors.New("lacks a value or a limit")
		}
		for k, member := range g.Members {
			if member < 0 || member >= members || grouped[member] || k > 0 && member < g.Members[k-1] {
				return fmt.Errorf("lists the index %d; expected 0 to %d, rising, and each once", member, members-1)
			}
			grouped[member] = true
		}
	}
	return p.checkLocated(r, grouped)
}

// checkLocated refuses a spacing for sites that are not on the map.
func (p *Problem) checkLocated(r *SideRule, grouped []bool) error {
	j := 0
	for _, site := range p.Sites {
		if site.Status == Rival || r.Kind != SpacingRule {
			continue
		}
		if grouped[j] && (site.Location == nil || !p.straightLine().Formula.holds(*site.Location)) {
			return fmt.Errorf("needs the coordinates of site %q; give x and y, or lon and lat, with --sites", site.ID)
		}
		j++
	}
	return nil
}

func (p *Problem) straightLine() Metric {
	if p.Geographic {
		return Metric{Formula: GreatCircle}
	}
	return Metric{Formula: StraightLine}
}

// apart returns the straight line between two sites. Where that is about the limit, it works from the
// decimals of the coordinates, so that sites at 0.1 and 0.3 are 0.2 apart.
func (in *Instance) apart(j, k int, limit float64) float64 {
	a, b := *in.Site(j).Location, *in.Site(k).Location
	distance := in.problem.straightLine().Between(a, b)
	if in.Geographic() || math.Abs(distance-limit) > 1e-12*(limit+math.Abs(a.X)+math.Abs(a.Y)) {
		return distance
	}
	dx, dy := exact.Decimal(a.X), exact.Decimal(a.Y)
	dx.Sub(dx, exact.Decimal(b.X))
	dy.Sub(dy, exact.Decimal(b.Y))
	square := new(big.Float).SetPrec(256).SetRat(dx.Add(dx.Mul(dx, dx), dy.Mul(dy, dy)))
	distance, _ = square.Sqrt(square).Float64()
	return distance
}
