// Package conflict finds out which side rules leave an instance without a plan, and which limits would give one.
// It asks the embedded solver, again and again, whether there is any plan under other rules.
package conflict

import (
	"context"
	"math"
	"math/big"
	"slices"
	"time"

	"github.com/pupgen/pupgen/internal/exact"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/goal"
	"github.com/pupgen/pupgen/solve/lagrangian"
)

// A Conflict is side rules that no plan keeps together.
type Conflict struct {
	// Rules is empty if there is no plan even without side rules.
	Rules []*pup.SideRule
	// Minimal says that there is a plan under Rules less any one. It is false if the search stopped first.
	Minimal bool

	// Nearest has an entry for each of the Rules that has a single limit, and is alone in the way.
	Nearest []Limit
}

// A Limit is a value with which there is a plan, if it replaces the rule's limit and all other rules stay.
type Limit struct {
	Rule   *pup.SideRule
	Value  float64
	Proven bool // no value that is nearer to the rule's own gives a plan
}

// patience is how long the nearest limits are looked for, where no time limit is given.
const patience = 20 * time.Second

// Find takes the result of a search. It returns nil unless that is infeasible, and the instance has side
// rules. It keeps within what that search has left of the time limit.
func Find(ctx context.Context, in *pup.Instance, r solve.Result, opts solve.Options) (*Conflict, error) {
	if r.Status != solve.Infeasible || in.SideRules() == nil {
		return nil, nil
	}
	if opts.TimeLimit > 0 {
		opts.TimeLimit = max(1, opts.TimeLimit-r.Elapsed)
	}
	ctx, cancel := goal.Limit(ctx, opts)
	defer cancel()
	in, _ = in.Minimizing(pup.TotalCost, false) // any plan will do
	s := &search{ctx: ctx, in: in, threads: opts.Threads}
	c := s.narrow()
	if opts.TimeLimit <= 0 {
		s.ctx, cancel = context.WithTimeout(ctx, patience)
		defer cancel()
	}
	for _, rule := range c.Rules {
		if limit, ok := s.nearest(rule); ok {
			c.Nearest = append(c.Nearest, limit)
		}
	}
	return c, s.err
}

type search struct {
	ctx     context.Context
	in      *pup.Instance
	threads int
	err     error
}

// try looks for any plan under the rules. If it returns none, settled says that there is none.
func (s *search) try(rules []*pup.SideRule) (plan pup.Plan, settled bool) {
	if s.err != nil || s.ctx.Err() != nil {
		return nil, false
	}
	var r solve.Result
	in, err := s.in.WithSideRules(rules)
	if s.err = err; err == nil {
		r, s.err = lagrangian.Solve(s.ctx, in, solve.Options{Threads: s.threads, Gap: 1})
	}
	return r.Plan, r.Plan != nil || r.Status == solve.Infeasible
}

// narrow looks for one rule that leaves no plan, and otherwise drops each rule that the conflict can do without.
func (s *search) narrow() *Conflict {
	all := s.in.SideRules()
	c := &Conflict{Rules: all, Minimal: true}
	for k := 0; k < len(all) && len(c.Rules) > 2; k++ {
		if plan, settled := s.try(all[k : k+1]); plan == nil && settled {
			c.Rules = all[k : k+1]
		}
	}
	for _, rule := range slices.Backward(c.Rules) {
		rest := without(c.Rules, rule)
		if plan, settled := s.try(rest); !settled {
			c.Minimal = false
		} else if plan == nil {
			c.Rules = rest
		}
	}
	return c
}

func without(rules []*pup.SideRule, gone *pup.SideRule) []*pup.SideRule {
	return slices.DeleteFunc(slices.Clone(rules), func(r *pup.SideRule) bool { return r == gone })
}

// nearest starts from a plan without the rule. In turn it halves the way from that plan's value to a
// limit that fails, and asks for any better value, until there is none.
func (s *search) nearest(rule *pup.SideRule) (best Limit, ok bool) {
	fails, single := limitOf(rule)
	if !single {
		return best, false
	}
	others := without(s.in.SideRules(), rule)
	plan, _ := s.try(others)
	if plan == nil {
		return best, false
	}
	best = Limit{Rule: rule, Value: s.valueOf(rule, plan)}
	for halves := true; ; halves = !halves {
		next := math.Nextafter(best.Value, fails)
		if best.Proven = next == fails || next == best.Value; best.Proven {
			return best, true
		} else if halves {
			next = fails/2 + next/2
		}
		plan, settled := s.try(append(slices.Clip(others), withLimit(rule, next)))
		switch {
		case !settled, plan != nil && s.valueOf(rule, plan) == best.Value:
			return best, true
		case plan != nil:
			best.Value = s.valueOf(rule, plan)
		default:
			fails = next
		}
	}
}

// valueOf returns the strictest limit that the plan keeps in all groups of the rule.
func (s *search) valueOf(rule *pup.SideRule, plan pup.Plan) float64 {
	limit, _ := limitOf(rule)
	looser := math.Inf(1)
	if rule.Sense == pup.AtLeast {
		looser = -looser
	}
	for range 2 { // the value as a float64 may fall just short of the exact one
		in, _ := s.in.WithSideRules([]*pup.SideRule{withLimit(rule, limit)}) // it differs in the limit alone
		for _, standing := range in.Standings(plan) {
			switch {
			case !standing.Broken:
			case standing.Value == standing.Limit && limit == standing.Limit:
				limit = math.Nextafter(limit, looser)
			case (standing.Value > limit) == (looser > 0):
				limit = standing.Value
			}
		}
		limit = min(max(limit, -math.MaxFloat64), math.MaxFloat64)
	}
	return limit
}

// limitOf returns the rule's limit, and whether that is a single number. One sum held against another has none.
func limitOf(rule *pup.SideRule) (limit float64, single bool) {
	var limits []float64
	signs := map[int]bool{}
	for _, g := range rule.Groups {
		if g.Limit != nil {
			limits = append(limits, exact.Float(g.Limit))
		}
		for _, value := range g.Values {
			if signs[value.Sign()] = true; g.Limit == nil {
				limits = append(limits, exact.Float(value))
			}
		}
	}
	if limits = slices.Compact(limits); len(limits) != 1 || rule.Sense == pup.Exactly || math.IsInf(limits[0], 0) {
		return 0, false
	}
	return limits[0], limits[0] != 0 || !signs[1] || !signs[-1]
}

func withLimit(rule *pup.SideRule, limit float64) *pup.SideRule {
	other, value := *rule, exact.Decimal(limit)
	other.Groups = slices.Clone(rule.Groups)
	for k, g := range other.Groups {
		if g.Limit != nil {
			other.Groups[k].Limit = value
		} else {
			other.Groups[k].Values = slices.Repeat([]*big.Rat{value}, len(g.Values))
		}
	}
	return &other
}
