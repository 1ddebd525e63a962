package proof

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/verify/proof/internal/steps"
)

// checkParts replays a proof about the longest trip or the number of sites. It has at most two parts, each an
// ordinary proof on an instance that a [pup.Threshold] makes. The first shows that no plan is below some value,
// and the second bounds the cost of the plans up to some value.
func checkParts(ctx context.Context, in *pup.Instance, file *steps.Reader, threads int) (Result, error) {
	r := Result{Valid: true, Problems: []string{}, Objective: math.Inf(1)}
	if least, _ := in.OpenRange(); in.Minimizes() == pup.SiteCount {
		r.Bound = float64(least)
	}
	costBound, pricedUpTo := math.Inf(-1), math.Inf(1)
	var s steps.Step
	err := file.Next(&s)
	if err == nil && s.Kind == steps.NoneBelow {
		part, failure := checkPart(ctx, in, &s, file, threads)
		if failure != nil || !part.Valid {
			return part, failure
		} else if !math.IsInf(part.Bound, 1) && !(s.Clauses != nil && part.Bound > 0) {
			return refuted("the proof says that no plan is below %v, but its steps leave some", s.Limit), nil
		}
		r.Bound = s.Limit
		err = file.Next(&s)
	}
	if err == nil && s.Kind == steps.CheapestUpTo {
		part, failure := checkPart(ctx, in, &s, file, threads)
		if failure != nil || !part.Valid {
			return part, failure
		}
		costBound, pricedUpTo = part.Bound, s.Limit
		err = file.Next(&s)
	}
	if err != nil {
		return Result{}, err
	} else if s.Kind != steps.End {
		return Result{}, errors.New("the proof is damaged: a step lies outside its parts")
	}
	if r.Steps = s.Number; len(s.Plan) > 0 {
		if err := in.Check(s.Plan); err != nil {
			return refuted("the proof's plan is not feasible: %v", err), nil
		}
		r.Plan, r.Objective = slices.Sorted(slices.Values(s.Plan)), in.Value(s.Plan)
	}
	switch {
	case r.Bound > r.Objective: // only a fault in the checker can get here
		return refuted("the steps show a bound of %v, yet the plan has %v; please report this", r.Bound, r.Objective), nil
	case r.Objective != s.Objective:
		return refuted("the proof says that its plan has an objective of %v, but it has %v", s.Objective, r.Objective), nil
	case !(r.Bound >= s.Least):
		return refuted("the proof claims that no plan is below %v, but its steps show only %v", s.Least, r.Bound), nil
	case r.Objective > pricedUpTo:
		return refuted("the proof bounds the costs up to an objective of %v, but its plan has %v", pricedUpTo, r.Objective),
			nil
	}
	if in.ThenCost() {
		r.CostBound = costBound
		if r.Plan != nil {
			r.CostBound = belowExactCost(in, r.Plan, costBound)
		}
	}
	return r, nil
}

// checkPart replays the part that a step starts.
func checkPart(ctx context.Context, in *pup.Instance, s *steps.Step, file *steps.Reader, threads int) (Result, error) {
	limit := s.Limit
	if s.Kind == steps.NoneBelow {
		limit = math.Nextafter(limit, math.Inf(-1))
	}
	t, some := in.UpTo(limit)
	var part *pup.Instance
	switch {
	case !some:
		return refuted("step %d fails: no plan can be as low as %v", s.Number, s.Limit), nil
	case s.Clauses == nil:
		part = t.Instance()
	default:
		if part, some = t.Covering(s.Clauses); !some {
			return refuted("step %d fails: it names a clause that no customer sets", s.Number), nil
		}
	}
	return checkCost(ctx, part, file, threads)
}
