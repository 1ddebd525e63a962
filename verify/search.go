package verify

import (
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/goal"
)

// priced is a plan that verify has itself found feasible, with its cost; or
// nil and +Inf.
type priced struct {
	plan pup.Plan
	cost float64
}

// search runs the methods, sets the bound and the optimum as far as they prove
// them, and returns the cheapest plan known.
func (c *check) search(ctx context.Context, start priced) (best priced, err error) {
	best, foundBy := start, "the solution under test"
	for _, method := range c.opts.Methods {
		run, err := c.run(ctx, method, start)
		if err != nil {
			return best, err
		}
		c.Runs = append(c.Runs, run)
		if found := c.recheck(run); found.plan != nil && c.cheaper(found, best) {
			best, foundBy = found, "a plan from "+run.Method
		}
	}
	for _, run := range c.Runs {
		c.challenge(run, best.cost, foundBy)
		if run.Bound > c.Bound {
			c.Bound = min(run.Bound, best.cost)
		}
	}
	if c.Contradiction {
		c.Bound = math.Inf(-1)
	}
	if best.plan != nil && c.goal.Proves(best.cost, c.Bound) {
		c.Optimum = best.cost
	}
	return best, nil
}

func (c *check) cheaper(a, b priced) bool { return goal.Cheaper(c.in, a.plan, a.cost, b.plan, b.cost) }

// saving returns what to say of a cheaper plan's cost.
func (c *check) saving(better priced) string {
	if cost := readable.Cost(better.cost); cost != readable.Cost(c.Objective) {
		return cost
	}
	if c.in.Minimizes() != pup.TotalCost {
		return readable.Amount(better.cost)
	}
	less, _ := new(big.Rat).Sub(c.in.ExactCost(c.Plan), c.in.ExactCost(better.plan)).Float64()
	return readable.Cost(less) + " less"
}

// run runs one method from the solution under test.
func (c *check) run(ctx context.Context, method solve.Func, start priced) (solve.Result, error) {
	opts := c.opts.Search
	opts.Start = slices.Clone(start.plan)
	first, err := method(ctx, c.in, opts)
	if err != nil || first.Status != solve.Optimal || start.plan == nil {
		return first, err
	}
	if c.goal.Proves(start.cost, first.Bound) || !c.goal.Proves(start.cost, first.Objective) {
		return first, nil
	}
	// The method found a plan too little cheaper to refute the solution, and
	// stopped at a bound that proves only that plan. A closed gap settles it.
	if opts.TimeLimit > 0 {
		opts.TimeLimit = max(opts.TimeLimit-first.Elapsed, 1)
	}
	if opts.Proof != nil {
		c.notef("the proof shows only the bound %s; the verdict took a second search, and --gap 0 writes a proof of that", readable.Cost(first.Bound))
	}
	opts.Start, opts.Gap, opts.Proof = slices.Clone(first.Plan), solve.NoGap, nil
	second, err := method(ctx, c.in, opts)
	if second.Plan != nil && second.Objective <= first.Objective {
		first.Plan, first.Objective = second.Plan, second.Objective
	}
	first.Bound = max(first.Bound, second.Bound)
	first.Nodes += second.Nodes
	first.Elapsed += second.Elapsed
	return first, err
}

// recheck checks and prices a method's plan.
func (c *check) recheck(run solve.Result) priced {
	if run.Plan == nil {
		return priced{cost: math.Inf(1)}
	}
	if err := c.in.Check(run.Plan); err != nil {
		c.contradictf("%s returned a plan that is not feasible: %v", run.Method, err)
		return priced{cost: math.Inf(1)}
	}
	cost := c.in.Value(run.Plan)
	if cost != run.Objective {
		c.contradictf("%s says that its plan costs %v, but it costs %v", run.Method, run.Objective, cost)
	}
	return priced{slices.Sorted(slices.Values(run.Plan)), cost}
}

// challenge holds a method's bound against the cheapest plan known.
func (c *check) challenge(run solve.Result, cheapest float64, foundBy string) {
	// A wide gap lets a method stop early, not be wrong.
	strict := goal.New(c.in, min(c.opts.Search.Gap, solve.DefaultGap))
	switch {
	case math.IsInf(cheapest, 1):
	case run.Status == solve.Infeasible || math.IsInf(run.Bound, 1):
		c.contradictf("%s says that the instance is infeasible, but %s %s", run.Method, foundBy, c.isFeasible())
	case run.Bound > cheapest && !strict.Proves(run.Bound, cheapest):
		c.contradictf("%s says that no plan %s, but %s %s", run.Method, c.terms.HasBelow(readable.Cost(run.Bound)),
			foundBy, c.has(cheapest))
	}
}

// isFeasible returns the words for that.
func (c *check) isFeasible() string {
	if !c.in.HasOnly(pup.BasicRules) || c.in.HasUnservedCost() {
		return "is feasible"
	}
	return "serves every customer"
}

func (c *check) contradictf(format string, args ...any) {
	c.Contradiction = true
	c.problemf("contradiction: "+format, args...)
}
