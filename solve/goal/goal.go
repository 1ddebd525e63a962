// Package goal says what "optimal" means, once, for every method and for the
// verdict.
package goal

import (
	"context"
	"math"
	"runtime"

	"github.com/pupgen/pupgen/internal/memory"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve"
)

// A Goal is the precision to which an instance is to be solved.
type Goal struct {
	in       *pup.Instance
	gap      float64
	costGap  float64 // where the cost is the second objective
	decimals decimals

	exactBelow float64 // see [Goal.Exact]
}

// New returns the goal for a relative gap, given as in [solve.Options].
func New(in *pup.Instance, gap float64) Goal {
	if !(gap > 0) {
		gap = solve.DefaultGap
	}
	if in.Minimizes() != pup.TotalCost { // no sum is formed, so nothing is rounded
		return Goal{in: in, costGap: gap, exactBelow: math.Inf(1)}
	}
	if in.WholeCosts() && gap <= solve.DefaultGap {
		gap = 0
	}
	// Past a gap of 1 the cutoff would rise as a positive objective falls.
	g := Goal{in: in, gap: min(gap, 1), exactBelow: exactBelow(in)}
	if !in.WholeCosts() && gap >= solve.DefaultGap {
		g.decimals = newDecimals(in)
	}
	return g
}

// Cutoff returns the bound at which a search may stop, or drop a subproblem,
// when it holds a plan of the given cost. It never rises as that cost falls.
func (g Goal) Cutoff(objective float64) float64 {
	if math.IsInf(objective, 1) || g.in.Minimizes() != pup.TotalCost {
		return objective
	}
	cutoff := objective - g.gap*math.Abs(objective)
	if g.in.WholeCosts() {
		// Any bound above n-1 proves n.
		return math.Nextafter(math.Ceil(cutoff)-1, math.Inf(1))
	}
	// Where a total is too large to be sharp, the gap is the wider of the two.
	return min(cutoff, objective-g.decimals.step/2)
}

// Ties reports whether costs can cancel, and the bound shows that no plan costs
// less than the objective when both are read as decimals.
func (g Goal) Ties(objective, bound float64) bool {
	return g.decimals.sharp(objective) && bound >= objective-g.decimals.step/2
}

// Proves reports whether the bound shows a plan of the given cost to be optimal.
// Put a rival plan's cost for the bound, and false means that the rival wins.
func (g Goal) Proves(objective, bound float64) bool {
	if g.isWhole() {
		return math.Ceil(bound) >= objective
	}
	return bound >= g.Cutoff(objective)
}

// Result turns a method's best plan (feasible, or nil) and its valid bound into
// a result. A bound of +Inf without a plan means infeasible. The caller fills
// in Method, Nodes and Elapsed.
func (g Goal) Result(plan pup.Plan, bound float64) solve.Result {
	if g.isWhole() {
		bound = math.Ceil(bound)
	}
	if bound == 0 {
		bound = 0 // not -0
	}
	r := solve.Result{Status: solve.Unknown, Objective: math.Inf(1), Bound: bound}
	switch {
	case plan != nil:
		r.Status, r.Plan, r.Objective = solve.Feasible, plan, g.in.Value(plan)
		r.Bound = min(bound, r.Objective)
		if bound < r.Objective && g.Ties(r.Objective, bound) {
			r.Bound = r.Objective - g.decimals.spread(r.Objective)
		}
		if g.Proves(r.Objective, r.Bound) {
			r.Status = solve.Optimal
		}
	case math.IsInf(bound, 1):
		r.Status = solve.Infeasible
	}
	return g.WithCostBound(r, math.Inf(-1))
}

// WithCostBound returns the result with a [solve.Result.CostBound], and the status that follows. It
// changes nothing unless the cost is a second objective.
func (g Goal) WithCostBound(r solve.Result, bound float64) solve.Result {
	if !g.in.ThenCost() {
		return r
	}
	if r.CostBound = bound; r.Plan == nil {
		return r
	}
	r.Status = solve.Feasible
	if !math.IsInf(bound, -1) {
		asGood, _ := g.in.UpTo(r.Objective) // the plan is one of them
		second := New(asGood.Instance(), g.costGap).Result(r.Plan, bound)
		if r.CostBound = second.Bound; r.Bound >= r.Objective {
			r.Status = second.Status
		}
	}
	return r
}

func (g Goal) isWhole() bool {
	return g.in.Minimizes() == pup.SiteCount || g.in.Minimizes() == pup.TotalCost && g.in.WholeCosts()
}

// Limit returns a context that also ends at the options' time limit and, in the
// program pupgen, when memory is nearly used up.
func Limit(ctx context.Context, opts solve.Options) (context.Context, context.CancelFunc) {
	ctx, release := memory.Watch(ctx)
	if opts.TimeLimit <= 0 {
		return ctx, release
	}
	ctx, cancel := context.WithTimeout(ctx, opts.TimeLimit)
	return ctx, func() { cancel(); release() }
}

// Threads returns the number of cores that the options ask for.
func Threads(opts solve.Options) int {
	if opts.Threads > 0 {
		return opts.Threads
	}
	return runtime.GOMAXPROCS(0)
}
