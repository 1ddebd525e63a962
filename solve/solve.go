// Package solve holds what all exact methods share: their options and their
// result. The methods are in the packages below it, and package method finds
// them by name.
package solve

import (
	"context"
	"io"
	"math"
	"time"

	"github.com/pupgen/pupgen/pup"
)

// DefaultGap is the relative gap within which a plan counts as optimal, unless
// all costs are whole numbers.
const DefaultGap = 1e-6

// NoGap as [Options.Gap] asks for a proof with no tolerance at all.
const NoGap = math.SmallestNonzeroFloat64

// A Func is an exact method. When ctx ends or the time limit passes, it returns
// the best plan and bound so far. An error means that it could not run.
type Func func(ctx context.Context, in *pup.Instance, opts Options) (Result, error)

// Options steer a method. The zero value asks for a full proof on all cores.
type Options struct {
	// TimeLimit ends the search early; zero means no limit.
	TimeLimit time.Duration

	// Threads is the number of cores to use; zero means all.
	Threads int

	// Gap is the relative gap at which the search ends; zero means DefaultGap.
	// Where all costs are whole numbers, Optimal always means exactly optimal:
	// a Gap above DefaultGap still ends the search, but possibly as Feasible.
	// Where decimal costs of both signs cancel, totals that are the same decimal
	// tie, unless Gap is below DefaultGap.
	Gap float64

	// Start is a plan to improve on. It is ignored unless it is feasible.
	Start pup.Plan

	// Cutoff, if set, lets the search end once its bound shows, within the gap, that
	// no plan costs less. It may then have no plan, or a dearer one that is not the
	// cheapest. Only the embedded solver makes use of it, and not with a Proof.
	Cutoff *float64

	// Progress, if set, hears of the search a few times a second, from one
	// goroutine at a time.
	Progress func(Result)

	// Proof, if set, receives a proof of the result, which package verify/proof
	// checks. Only the embedded solver writes one; the other methods refuse.
	Proof io.Writer

	// HiGHS is the path of libhighs, for the methods that need it. If empty,
	// they look at PUPGEN_HIGHS and in the usual places.
	HiGHS string
}

// A Status says how far a search got.
type Status string

// The statuses of a search.
const (
	Optimal    Status = "optimal"    // no plan is cheaper, within the gap
	Feasible   Status = "feasible"   // stopped with a plan but no proof
	Infeasible Status = "infeasible" // no plan is feasible
	Unknown    Status = "unknown"    // stopped with neither plan nor proof
)

// A Result is what a method found and proved.
type Result struct {
	Method    string
	Status    Status
	Plan      pup.Plan // the best plan found, or nil
	Objective float64  // its cost or other [pup.Objective], or +Inf
	Bound     float64  // no plan has a lower objective; -Inf if nothing is known, +Inf if infeasible
	Nodes     int64    // branch-and-bound nodes
	Elapsed   time.Duration

	// Searched estimates the share of the search that is done: 1 once it has run to
	// its end, and 0 where there is no estimate. It proves nothing, and may fall.
	Searched float64

	// CostBound is set only where the cost is a second objective. No plan costs less and is as good by
	// the first. The status is then Optimal only if both bounds prove the plan.
	CostBound float64
}

// Gap returns (Objective - Bound) / |Objective|: 0 if they meet, and +Inf if
// either is missing. At an optimum of 0 they meet within the costs' rounding.
func (r Result) Gap() float64 {
	switch {
	case r.Plan == nil:
		return math.Inf(1)
	case r.Bound >= r.Objective, r.Status == Optimal && r.Objective-r.Bound > math.Abs(r.Objective):
		return 0
	}
	return (r.Objective - r.Bound) / math.Abs(r.Objective)
}
