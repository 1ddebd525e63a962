package pup_test

import (
	"math"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/pupgen/pupgen/internal/exact"
	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup"
)

// keeps follows the manual's words on fractions, scenario by scenario, and shares no code with the instance's own test.
func keeps(in *pup.Instance, r *pup.SideRule, g pup.Group, plan pup.Plan) bool {
	holds := func(value, limit *big.Rat) bool {
		return slices.Contains([][]int{{-1, 0}, {0, 1}, {0}}[r.Sense], value.Cmp(limit))
	}
	add := func(to, x, y *big.Rat) { to.Add(to, new(big.Rat).Mul(x, y)) }
	one, sum, all, ok := big.NewRat(1, 1), new(big.Rat), new(big.Rat), true
	for s := range in.NumScenarios() {
		given, weight := in.Given(s), one
		if in.HasScenarios() {
			weight = exact.Decimal(in.Problem().Scenarios[s].Weight)
		}
		taken := given.Taken(plan)
		for k, member := range g.Members {
			switch open := slices.Contains(plan, member); {
			case r.Kind == pup.SumRule && open && s == 0:
				add(sum, g.Values[k], one)
			case r.Kind == pup.TripRule && taken[member].Site != pup.Unserved:
				ok = ok && holds(exact.Decimal(taken[member].Distance), g.Values[k])
			case r.Kind == pup.LoadRule && open:
				load := new(big.Rat)
				for i, c := range taken {
					if c.Site == member {
						add(load, exact.Decimal(given.Demand(i)), one)
					}
				}
				ok = ok && holds(load, g.Values[k])
			case r.Kind == pup.ShareRule:
				add(all, exact.Decimal(given.Demand(member)), weight)
				if meets, j := r.Meets[member], taken[member].Site; j >= 0 && meets[min(s, len(meets)-1)].Bit(j) == 1 {
					add(sum, exact.Decimal(given.Demand(member)), weight)
				}
			case r.Kind == pup.SpacingRule && open:
				for _, other := range g.Members[:k] {
					a, b := in.Site(member), in.Site(other)
					dx, dy := math.Round(10*(a.Location.X-b.Location.X)), math.Round(10*(a.Location.Y-b.Location.Y))
					exempt := a.Status == pup.Open && b.Status == pup.Open
					square := new(big.Float).SetPrec(200).SetRat(big.NewRat(int64(dx*dx+dy*dy), 100))
					distance, _ := square.Sqrt(square).Float64()
					ok = ok && (!slices.Contains(plan, other) || exempt || distance >= exact.Float(g.Limit))
				}
			}
		}
	}
	if r.Kind == pup.ShareRule {
		return holds(sum, all.Mul(all, g.Limit))
	}
	return ok && (r.Kind != pup.SumRule || holds(sum, g.Limit))
}

func keepsRows(in *pup.Instance, plan pup.Plan) bool {
	rows := in.Rows()
	var terms []pup.Term
	ok := true
	for _, j := range plan {
		terms = append(terms, rows.OfSite(j)...)
		ok = ok && !slices.ContainsFunc(plan, func(k int) bool { return rows.TooNear(j, k) })
	}
	for i, c := range in.Taken(plan) {
		if c.Site != pup.Unserved {
			terms, ok = rows.AppendTerms(terms, i, c.Site), ok && !rows.Bars(i, c)
		}
	}
	sums := make([]int64, len(rows.List))
	for _, term := range terms {
		sums[term.At] += term.Factor
		ok = ok && max(term.Factor, -term.Factor) <= rows.List[term.At].Scale
	}
	for q, sum := range sums {
		ok = ok && sum <= rows.List[q].Limit
	}
	return ok
}

func TestSideRulesAndTheirRowsMeanWhatTheManualSays(t *testing.T) {
	kept, broken, lenient := 0, 0, 0
	for seed := range uint64(600) {
		in := testkit.Ruled(seed, 3+int(seed%5), 3+int(seed%4))
		for plan := range testkit.Plans(in) {
			standings, all := in.Standings(plan), true
			for _, r := range in.SideRules() {
				for _, g := range r.Groups {
					want := keeps(in, r, g, plan)
					if s := standings[0]; s.Broken == want || s.Broken != (s.Slack < 0) {
						t.Fatalf("seed %d, plan %v: got %+v, but that the plan keeps %+v is %v", seed, plan, s, r, want)
					}
					standings, all = standings[1:], all && want
				}
			}
			switch rows := keepsRows(in, plan); {
			case all && !rows:
				t.Fatalf("seed %d: the rows cut off the plan %v", seed, plan)
			case all:
				kept++
			case rows:
				lenient++
			default:
				broken++
			}
		}
	}
	if kept < 1000 || broken < 1000 || lenient > broken/20 {
		t.Errorf("%d plans keep the rules and %d break them, but the rows let %d more pass", kept, broken, lenient)
	}
}

func TestCliquesCoverAllSitesThatAreTooNear(t *testing.T) {
	pairs := 0
	for seed := range uint64(100) {
		rows := testkit.Ruled(seed, 2, 25).Rows()
		cliques := rows.Cliques()
		for j := range rows.Near {
			for k := range j {
				together := slices.ContainsFunc(cliques,
					func(c []int) bool { return slices.Contains(c, j) && slices.Contains(c, k) })
				if together != rows.TooNear(j, k) {
					t.Fatalf("seed %d: that sites %d and %d share a clique is %v", seed, j, k, together)
				} else if together {
					pairs++
				}
			}
		}
	}
	if pairs < 100 {
		t.Errorf("only %d pairs were too near", pairs)
	}
}

func TestAFaultySideRuleIsRefused(t *testing.T) {
	one := big.NewRat(1, 1)
	for want, rule := range map[string]*pup.SideRule{
		"is nil":            nil,
		"unknown kind":      {Kind: pup.CountRule},
		"wrong sense":       {Kind: pup.SpacingRule},
		"needs distances":   {Kind: pup.TripRule},
		"which sites count": {Kind: pup.ShareRule},
		"lacks a value":     {Kind: pup.SumRule, Groups: []pup.Group{{Members: []int{0}, Limit: one}}},
		"lists the index 1": {Kind: pup.LoadRule, Groups: []pup.Group{{Members: []int{1}, Values: []*big.Rat{one}}}},
		"needs the coordinate": {Kind: pup.SpacingRule, Sense: pup.AtLeast,
			Groups: []pup.Group{{Members: []int{0}, Limit: one}}},
	} {
		p := pup.Problem{P: 1, Sites: make([]pup.Site, 1), Customers: make([]pup.Customer, 1), Rules: []pup.Rule{rule}}
		if _, err := pup.New(p); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}
