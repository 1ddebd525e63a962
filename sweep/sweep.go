// Package sweep measures what the operator loses by ignoring preferences, for
// one number of open sites or for many (Tian, Lin and He, section 4.2).
//
// The plan that ignores preferences is an optimum of the classic p-median
// problem. Customers still go where they like, so its real cost is higher than
// the one it promises. Where several p-median plans tie, their real costs may
// differ, and the method picks one. With capacities, that plan fits only as long
// as customers go to the cheapest site, and may overload one when they do not.
//
// Where the objective is the longest trip, the costs here are that trip, and the plan that
// ignores preferences is an optimum of the classic p-center problem.
package sweep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/goal"
)

var errManySearches = errors.New("a proof is of one search, but a sweep or a comparison takes several")

// A Point compares the two ways to plan at one P.
type Point struct {
	P int

	// Best is the search that anticipates the customers' choices.
	Best solve.Result

	// Ignoring is the p-median search. Its objective is the promised cost.
	Ignoring solve.Result

	// IgnoringCost is what the p-median plan really costs, or +Inf without one
	// or if it overloads a site.
	IgnoringCost float64

	// IgnoringOverloads lists the sites that the customers' own choices overload
	// under the p-median plan.
	IgnoringOverloads []pup.Overload

	// NoConflict is set if every customer ranks the sites by their cost to the
	// operator. The two problems are then one, and Ignoring is Best.
	NoConflict bool

	in *pup.Instance // nil in a point that this package did not make
}

// Loss returns the extra cost of ignoring preferences as a share of the best
// plan's cost. It is NaN if a plan is missing or breaks a rule, and +Inf if
// the share is of zero.
func (p Point) Loss() float64 {
	switch {
	case p.Best.Plan == nil || p.Ignoring.Plan == nil || p.IgnoringOverloads != nil || p.breaksRule():
		return math.NaN()
	case p.IgnoringCost == p.Best.Objective:
		return 0
	}
	return (p.IgnoringCost - p.Best.Objective) / math.Abs(p.Best.Objective)
}

// breaksRule reports whether the customers' own choices make the p-median plan break a side rule.
func (p Point) breaksRule() bool {
	return p.in != nil && p.Ignoring.Plan != nil && math.IsInf(p.IgnoringCost, 1) && p.in.SideRules() != nil
}

func (p Point) terms() readable.Terms {
	if p.in == nil {
		return readable.TermsOf(pup.TotalCost)
	}
	return readable.TermsOf(p.in.Minimizes())
}

// termsOf returns those that all points of a sweep share.
func termsOf(points []Point) readable.Terms {
	if len(points) == 0 {
		return Point{}.terms()
	}
	return points[0].terms()
}

// Settled reports whether both searches ended with a proof.
func (p Point) Settled() bool {
	return p.Best.Status == solve.Infeasible || p.Best.Status == solve.Optimal && (p.Ignoring.Status == solve.Optimal || p.Ignoring.Status == solve.Infeasible)
}

// cheapest returns the position of the point with the cheapest plan, and of
// several the one with the fewest sites. It is -1 unless sites cost something to
// open, and there are points to choose from.
func cheapest(points []Point) int {
	best := -1
	for k, p := range points {
		if len(points) > 1 && p.in != nil && p.in.HasOpeningCosts() && p.in.Minimizes() == pup.TotalCost &&
			p.Best.Plan != nil &&
			(best < 0 || cmp.Or(cmp.Compare(p.Best.Objective, points[best].Best.Objective), cmp.Compare(p.P, points[best].P)) < 0) {
			best = k
		}
	}
	return best
}

// cheapestWords calls a cost the least, or the least found if a point that
// stopped early may yet beat it.
func cheapestWords(points []Point, cost float64) string {
	if slices.ContainsFunc(points, func(p Point) bool { return p.Best.Status != solve.Optimal && p.Best.Bound < cost }) {
		return "cheapest found"
	}
	return "cheapest"
}

// Run returns a point for each P in ps, whatever the instance's own P is. It
// checks them all before it searches. The time limit holds for each search, and
// progress carries the P in front of the method's name.
//
// Once ctx ends, the remaining points are [solve.Unknown]. If the method fails,
// Run returns the points before that one with the error.
func Run(ctx context.Context, in *pup.Instance, ps []int, method solve.Func, opts solve.Options) ([]Point, error) {
	if opts.Proof != nil {
		return nil, errManySearches
	}
	if in.Minimizes() == pup.SiteCount {
		return nil, errors.New("a sweep fixes the number of sites, so it cannot minimise that")
	}
	instances := make([]*pup.Instance, len(ps))
	for k, p := range ps {
		var err error
		if instances[k], err = in.WithP(p); err != nil {
			return nil, err
		}
	}
	var points []Point
	for _, in := range instances {
		opts := labelled(opts, fmt.Sprintf("P = %d:", in.P()))
		best, err := search(ctx, in, method, opts)
		if err != nil {
			return points, err
		}
		point, err := Compare(ctx, in, best, method, opts)
		if err != nil {
			return points, err
		}
		points = append(points, point)
	}
	return points, nil
}

// Compare finds the plan that ignores preferences, and sets it beside the result
// of an earlier search on the instance. If that search stopped at a dearer
// plan, the p-median plan takes its place, so the loss is never negative.
func Compare(ctx context.Context, in *pup.Instance, best solve.Result, method solve.Func, opts solve.Options) (Point, error) {
	if opts.Proof != nil {
		return Point{}, errManySearches
	}
	point := Point{P: in.P(), Best: best, Ignoring: best, IgnoringCost: best.Objective, NoConflict: preferencesFollowCost(in), in: in}
	if point.NoConflict {
		return point, nil
	}
	if best.Status == solve.Infeasible {
		// Under the basic rules, preferences have no say in whether a plan is feasible.
		if !in.HasOnly(pup.BasicRules) {
			point.Ignoring = goal.New(in, opts.Gap).Result(nil, math.Inf(-1))
		}
		return point, nil
	}
	opts.Start = nil // a plan that knows the preferences would sway ties
	var err error
	classic, _ := in.IgnoringPreferences().Minimizing(in.Minimizes(), false) // it has that objective already
	if point.Ignoring, err = search(ctx, classic, method, labelled(opts, point.terms().Classic)); err != nil {
		return Point{}, err
	}
	point.IgnoringCost = math.Inf(1)
	if point.Ignoring.Plan != nil {
		if point.IgnoringOverloads = in.Overloads(point.Ignoring.Plan); in.Check(point.Ignoring.Plan) == nil {
			point.IgnoringCost = in.Value(point.Ignoring.Plan)
		}
	}
	return point.reconciled(goal.New(in, opts.Gap))
}

// reconciled lets the best result profit from what the p-median search found.
func (p Point) reconciled(target goal.Goal) (Point, error) {
	var better solve.Result
	switch {
	case !p.in.HasOnly(pup.BasicRules) && math.IsInf(p.IgnoringCost, 1):
		return p, nil
	case p.Ignoring.Status == solve.Infeasible && p.Best.Plan != nil, !target.Proves(p.Best.Bound, p.IgnoringCost):
		return Point{}, fmt.Errorf("at P = %d, %s contradicts itself with and without preferences; this is a bug in pupgen", p.P, p.Best.Method)
	case p.Ignoring.Status == solve.Infeasible:
		better = target.Result(nil, math.Inf(1))
	case p.IgnoringCost < p.Best.Objective:
		better = target.Result(p.Ignoring.Plan, p.Best.Bound)
	default:
		return p, nil
	}
	better.Method, better.Nodes, better.Elapsed = p.Best.Method, p.Best.Nodes, p.Best.Elapsed
	p.Best = better
	return p, nil
}

// search runs the method, unless ctx has ended already.
func search(ctx context.Context, in *pup.Instance, method solve.Func, opts solve.Options) (solve.Result, error) {
	select {
	case <-ctx.Done():
		return goal.New(in, opts.Gap).Result(nil, math.Inf(-1)), nil
	default:
		return method(ctx, in, opts)
	}
}

func preferencesFollowCost(in *pup.Instance) bool {
	byTrip := in.Minimizes() == pup.LongestTrip
	if in.OnDemand() || in.ByDistance() && !byTrip {
		return true
	}
	order := func(a, b pup.Choice) int { return cmp.Compare(a.Cost, b.Cost) }
	if byTrip {
		order = func(a, b pup.Choice) int { return cmp.Compare(a.Distance, b.Distance) }
	}
	for i := range in.NumCustomers() {
		if !slices.IsSortedFunc(in.Ranking(i), order) {
			return false
		}
	}
	return true
}

// labelled makes the progress say which search it is about.
func labelled(opts solve.Options, label string) solve.Options {
	if progress := opts.Progress; progress != nil {
		opts.Progress = func(r solve.Result) {
			r.Method = label + " " + r.Method
			progress(r)
		}
	}
	return opts
}
