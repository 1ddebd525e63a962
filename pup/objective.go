package pup

import (
	"errors"
	"fmt"
	"math"
)

// An Objective is what a plan is judged by. Lower is better.
type Objective int8

// The objectives.
const (
	TotalCost Objective = iota

	// LongestTrip is the largest distance from a customer to the operator's site that it chooses, in any
	// scenario. As for a [TripRule], the unserved and those who go to a rival make no trip.
	LongestTrip

	SiteCount // the number of open sites, forced ones included
)

// String returns the name that --minimize has for the objective.
func (o Objective) String() string {
	return map[Objective]string{TotalCost: "cost", LongestTrip: "longest-trip", SiteCount: "sites"}[o]
}

// ErrOtherObjective is the error of a task that knows only the cost.
var ErrOtherObjective = errors.New("this works only with --minimize cost; state the other objective as a limit, " +
	`with --rule "trip <= 30" or --at-most 8`)

// Minimizes returns the instance's objective.
func (in *Instance) Minimizes() Objective { return in.problem.Minimize }

// ThenCost reports whether the cost is a second objective, which decides among the best plans by the first.
func (in *Instance) ThenCost() bool { return in.problem.ThenCost && in.Minimizes() != TotalCost }

// Minimizing returns the same instance with another objective.
func (in *Instance) Minimizing(o Objective, thenCost bool) (*Instance, error) {
	other := *in
	other.problem.Minimize, other.problem.ThenCost = o, thenCost
	return &other, other.problem.checkObjective()
}

func (p *Problem) checkObjective() error {
	switch {
	case p.Minimize < TotalCost || p.Minimize > SiteCount:
		return fmt.Errorf("unknown objective: %d", p.Minimize)
	case p.Minimize != LongestTrip || p.Metric != nil:
		return nil
	case !p.HasDistances:
		return errors.New("the longest trip needs distances, and the instance has only costs; give coordinates or a " +
			"column of distances, or --values distance if the values are such")
	}
	for _, customer := range p.Customers {
		for _, c := range customer.Choices {
			if !isAmount(c.Distance) {
				return fmt.Errorf("the distance of customer %q to site %q is %v; the longest trip needs numbers from 0 to %v",
					customer.ID, p.Sites[c.Site].ID, c.Distance, MaxCost)
			}
		}
	}
	return nil
}

// Value returns the plan's objective. Like [Instance.Cost], it is +Inf if the plan leaves a customer
// unserved and may not, and it says nothing of other rules.
func (in *Instance) Value(plan Plan) float64 {
	if in.Minimizes() == TotalCost {
		return in.Cost(plan)
	}
	longest := 0.0
	for _, c := range in.Taken(plan) {
		if c.Site != Unserved {
			longest = max(longest, c.Distance)
		} else if !in.HasUnservedCost() {
			return math.Inf(1)
		}
	}
	if in.Minimizes() == SiteCount {
		return float64(len(plan))
	}
	return longest
}
