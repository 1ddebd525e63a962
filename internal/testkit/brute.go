package testkit

import (
	"context"
	"iter"
	"math"
	"slices"
	"testing"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve"
)

// Plans yields every set of sites of an allowed size that respects the forced
// ones, whether or not it serves everyone and fits. It reuses the slice.
func Plans(in *pup.Instance) iter.Seq[pup.Plan] {
	return func(yield func(pup.Plan) bool) {
		least, most := in.OpenRange()
		var extend func(plan pup.Plan, j int) bool
		extend = func(plan pup.Plan, j int) bool {
			if len(plan) > most || len(plan)+in.NumSites()-j < least {
				return true
			}
			if j == in.NumSites() {
				return yield(plan)
			}
			status := in.Site(j).Status
			return (status == pup.Closed || extend(append(plan, j), j+1)) &&
				(status == pup.Open || extend(plan, j+1))
		}
		extend(make(pup.Plan, 0, most+1), 0)
	}
}

// BruteForce tries every plan. It returns nil and +Inf if none is feasible. Of the plans that are
// best by an objective other than the cost, it returns the cheapest.
func BruteForce(in *pup.Instance) (best pup.Plan, optimum float64) {
	optimum = math.Inf(1)
	cheapest := optimum
	for plan := range Plans(in) {
		cost := in.Cost(plan)
		value := objective(in, plan, cost)
		if (value < optimum || value == optimum && cost < cheapest) && in.Check(plan) == nil {
			best, optimum, cheapest = slices.Clone(plan), value, cost
		}
	}
	return best, optimum
}

// objective stands in for [pup.Instance.Value], so as to test that too.
func objective(in *pup.Instance, plan pup.Plan, cost float64) (value float64) {
	switch in.Minimizes() {
	case pup.TotalCost:
		return cost
	case pup.SiteCount:
		return float64(len(plan))
	}
	for i := range in.NumCustomers() {
		ranking := in.Ranking(i)
		if k := slices.IndexFunc(ranking, func(c pup.Choice) bool { return slices.Contains(plan, c.Site) }); k >= 0 {
			value = max(value, ranking[k].Distance)
		}
	}
	return value
}

// Enumerate is [BruteForce] as a [solve.Func].
func Enumerate(_ context.Context, in *pup.Instance, _ solve.Options) (solve.Result, error) {
	r := solve.Result{Method: "brute-force", Status: solve.Optimal}
	if r.Plan, r.Objective = BruteForce(in); r.Plan == nil {
		r.Status = solve.Infeasible
	}
	r.Bound = r.Objective
	return r, nil
}

// CheckProof fails the test unless the result is a finished proof of the known
// optimum (+Inf for an infeasible instance) to the default gap.
func CheckProof(t testing.TB, in *pup.Instance, got solve.Result, optimum float64) {
	t.Helper()
	if math.IsInf(optimum, 1) {
		if got.Status != solve.Infeasible || got.Plan != nil {
			t.Fatalf("got %+v, want infeasible", got)
		}
		return
	}
	if got.Status != solve.Optimal {
		t.Fatalf("got %+v, want optimal at %v", got, optimum)
	}
	if err := in.Check(got.Plan); err != nil {
		t.Fatalf("got %+v: %v", got, err)
	}
	allowed := solve.DefaultGap * math.Abs(got.Objective)
	if in.WholeCosts() || in.Minimizes() != pup.TotalCost {
		allowed = 0
	}
	if got.Objective != in.Value(got.Plan) || got.Objective-optimum > allowed || got.Bound > optimum {
		t.Fatalf("got %+v, but the plan costs %v and the optimum is %v", got, in.Value(got.Plan), optimum)
	}
}

// CheckSecond fails the test if the cost is the second objective, and the result is dearer than brute force's plan.
func CheckSecond(t testing.TB, in *pup.Instance, got solve.Result, best pup.Plan) {
	t.Helper()
	if !in.ThenCost() || best == nil {
		return
	}
	if cost, least := in.Cost(got.Plan), in.Cost(best); cost-least > solve.DefaultGap*math.Abs(cost) ||
		got.CostBound > least {
		t.Fatalf("got %+v at a cost of %v, but %v costs %v", got, cost, best, least)
	}
}
