package testkit

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/pupgen/pupgen/internal/exact"
	"github.com/pupgen/pupgen/pup"
)

// Ruled draws an instance with side rules. The seed decides on its parts, and whether it has rivals or
// scenarios, or is a map that holds no pairs.
func Ruled(seed uint64, customers, sites int) *pup.Instance {
	r := rand.New(rand.NewPCG(seed, 7))
	parts := Parts(r.IntN(16))
	if r.IntN(2) == 0 {
		parts &^= Capacities // they leave few plans
	}
	in := parts.Sized(seed, customers, sites)
	switch p := in.Problem(); r.IntN(8) {
	case 0:
		p.Metric = &pup.Metric{}
		for i := range p.Customers {
			p.Customers[i].Choices, p.Customers[i].Location = nil, place(r)
		}
		for j := range p.Sites {
			p.Sites[j].Location = place(r)
		}
		in = mustNew(p)
	case 1, 2:
		in = WithScenarios(in, seed)
	case 3:
		in = in.IgnoringPreferences()
	}
	if in.HasUnservedCost() && len(in.SitesThatAre(pup.Free)) > 3 && r.IntN(2) == 0 {
		in, _ = WithRivals(in, seed)
	}
	return WithRules(in, seed)
}

func place(r *rand.Rand) *pup.Point {
	return &pup.Point{X: float64(r.IntN(20)) / 10, Y: float64(r.IntN(20)) / 10}
}

// WithRules returns the instance with one to three side rules of any kinds, and with places and distances if it
// had none. The limits are set around one random plan, which often keeps them exactly or misses by a hair.
func WithRules(in *pup.Instance, seed uint64) *pup.Instance {
	r := rand.New(rand.NewPCG(seed, 8))
	if !in.OnDemand() {
		in = located(r, in)
	}
	var plan pup.Plan
	for range 20 {
		if plan = anyPlan(r, in); in.Check(plan) == nil {
			break
		}
	}
	var rules []*pup.SideRule
	for k := range 1 + r.IntN(3) {
		rule := drawRule(r, in, pup.SumRule<<r.IntN(5))
		rule.Text = fmt.Sprint("rule ", k+1)
		fit(r, in, rule, plan)
		rules = append(rules, rule)
	}
	return withRules(in, rules...)
}

func withRules(in *pup.Instance, rules ...*pup.SideRule) *pup.Instance {
	in, err := in.WithSideRules(rules)
	if err != nil {
		panic(err)
	}
	return in
}

func located(r *rand.Rand, in *pup.Instance) *pup.Instance {
	p, key := in.Problem(), r.Uint64()
	p.HasDistances, p.Geographic = true, false
	for j := range p.Sites {
		p.Sites[j].Location = place(r)
	}
	for i, c := range p.Customers {
		for k, choice := range c.Choices { // mostly rising along the ranking
			noise := rand.New(rand.NewPCG(key, uint64(1000*i+choice.Site))).IntN(30)
			c.Choices[k].Distance = float64(10*k+noise) / 10
		}
	}
	return mustNew(p)
}

func anyPlan(r *rand.Rand, in *pup.Instance) pup.Plan {
	plan, free := in.SitesThatAre(pup.Open), in.SitesThatAre(pup.Free)
	least, most := in.OpenRange()
	for _, k := range r.Perm(len(free))[:least+r.IntN(most-least+1)-len(plan)] {
		plan = append(plan, free[k])
	}
	return plan
}

// drawRule leaves the limits at 0.
func drawRule(r *rand.Rand, in *pup.Instance, kind pup.RuleKind) *pup.SideRule {
	rule, members := &pup.SideRule{Kind: kind, Sense: pup.AtLeast}, in.NumSites()
	switch {
	case kind == pup.TripRule, kind == pup.SumRule && r.IntN(2) == 0, kind != pup.SpacingRule && r.IntN(5) == 0:
		rule.Sense = pup.AtMost
	case kind == pup.SpacingRule:
		rule.Exempt = in.SitesThatAre(pup.Open)
	case kind == pup.SumRule && r.IntN(3) == 0:
		rule.Sense = pup.Exactly
	}
	if kind&(pup.TripRule|pup.ShareRule) != 0 {
		members = in.NumOriginals()
	}
	rule.Groups = make([]pup.Group, 1+r.IntN(2)*r.IntN(3))
	factors := [][]float64{{1}, {0, 1}, {0.1, 0.2, 0.3, 0.7}, {-3, -1, 2, 5, 9}, {1, 2, 3, 1e30},
		{1e-20, 1. / 3, 70}}[r.IntN(6)]
	for member := range members {
		if g := &rule.Groups[r.IntN(len(rule.Groups))]; len(rule.Groups) == 1 || r.IntN(8) > 0 {
			g.Members = append(g.Members, member)
			g.Values = append(g.Values, exact.Decimal(factors[r.IntN(len(factors))]))
		}
	}
	for k := range rule.Groups {
		if g := &rule.Groups[k]; kind&(pup.LoadRule|pup.TripRule) == 0 {
			g.Limit = new(big.Rat)
		}
	}
	for i := 0; kind == pup.ShareRule && i < members; i++ {
		meets := make([]*big.Int, 1+r.IntN(2)*(in.NumScenarios()-1))
		for s := range meets {
			meets[s] = big.NewInt(r.Int64())
		}
		rule.Meets = append(rule.Meets, meets)
	}
	return rule
}

// fit sets the limit of each group by the plan's value there.
func fit(r *rand.Rand, in *pup.Instance, rule *pup.SideRule, plan pup.Plan) {
	setLimit := func(g *pup.Group, limit *big.Rat) {
		for k := 0; g.Limit == nil && k < len(g.Values); k++ {
			g.Values[k] = limit
		}
		if g.Limit != nil {
			g.Limit = limit
		}
	}
	for k := range rule.Groups {
		setLimit(&rule.Groups[k], new(big.Rat))
	}
	for k, standing := range withRules(in, rule).Standings(plan) {
		value, g := standing.Value, &rule.Groups[k]
		if math.IsNaN(value) {
			value = r.Float64()
		}
		easing := []float64{0, 0, 0, 0, 0.1, 0.2, 0.3, -1e-4, -0.1}[r.IntN(9)] * math.Abs(value)
		if rule.Sense == pup.AtLeast {
			easing = -easing
		}
		if rule.Sense != pup.Exactly {
			value += easing
		}
		setLimit(g, exact.Decimal(value))
		if k := r.IntN(2*len(g.Values) + 1); g.Limit == nil && k < len(g.Values) { // one member has its own limit
			g.Values[k] = exact.Decimal(value * 2 * r.Float64())
		}
	}
}

// OtherObjective draws an instance that minimises the longest trip or the number of sites, and perhaps then the
// cost. It has all that [Ruled] may give it, but often no side rules, and often customers who take the nearest site.
func OtherObjective(seed uint64, customers, sites int) *pup.Instance {
	r, in := rand.New(rand.NewPCG(seed, 9)), Ruled(seed, customers, sites)
	p := in.Stated()
	if r.IntN(2) == 0 {
		p.Rules = nil
	}
	p.Minimize, p.ThenCost = pup.LongestTrip, r.IntN(2) == 0
	if r.IntN(3) == 0 {
		p.Minimize, p.P, p.AtLeast = pup.SiteCount, 0, min(1, p.AtLeast)
		reach := pup.Group{Values: slices.Repeat([]*big.Rat{big.NewRat(1+r.Int64N(40), 10)}, in.NumOriginals())}
		reach.Members = slices.Sorted(slices.Values(r.Perm(in.NumOriginals())))
		p.Rules = append(p.Rules, &pup.SideRule{Text: "reach", Kind: pup.TripRule, Groups: []pup.Group{reach}})
	} else if p.P == 0 && p.AtMost == 0 {
		p.AtMost = sites
	}
	for i := 0; i < len(p.Customers) && seed%3 == 0; i++ {
		for k := range p.Customers[i].Choices {
			p.Customers[i].Choices[k].Distance = float64((k + i%3) / 2)
		}
	}
	return mustNew(p)
}
