package ask

import (
	"context"
	"fmt"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/report"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/alternatives"
	"github.com/pupgen/pupgen/solve/conflict"
	"github.com/pupgen/pupgen/stress"
)

// Solved is a question and what the searches made of it.
type Solved struct {
	*Question
	Result   solve.Result
	Others   *alternatives.List // nil unless asked for
	Hedge    *stress.Hedge      // nil unless a plan was found for drawn scenarios
	Conflict *conflict.Conflict // nil unless side rules leave no plan
	Job      *Job               // nil unless the search was split
}

// Alternatives returns how many of the next cheapest plans are asked for.
func (q *Question) Alternatives() (int, error) {
	k, _ := q.Asked["alternatives"].(int)
	if k > alternatives.Max {
		return 0, fmt.Errorf("--alternatives is %d; expected 0 to %d", k, alternatives.Max)
	}
	if k > 0 && q.Instance.Minimizes() != pup.TotalCost {
		return 0, fmt.Errorf("--alternatives: %w", pup.ErrOtherObjective)
	}
	return k, nil
}

// Solve finds the best plan, and whatever else the question asks. A proof covers the best plan alone.
func (q *Question) Solve(ctx context.Context, method solve.Func, opts solve.Options) (*Solved, error) {
	wanted, err := q.Alternatives()
	if err != nil {
		return nil, err
	}
	s := &Solved{Question: q}
	s.Result, err = method(ctx, q.Instance, opts)
	if opts.Proof = nil; err == nil && wanted > 0 {
		if s.Others, err = alternatives.Find(ctx, q.Instance, s.Result, wanted, method, opts); err == nil {
			s.Result = s.Others.Best
		}
	}
	if err == nil {
		s.Conflict, err = conflict.Find(ctx, q.Instance, s.Result, opts)
	}
	if err == nil && s.Result.Plan != nil && q.Options.Scenarios > 0 && q.Instance.Minimizes() == pup.TotalCost {
		s.Hedge, err = stress.Compare(ctx, q.Forecast, s.Result.Plan, method, opts, *q.Errors())
	}
	return s, err
}

// Report returns the result as package report takes it.
func (s *Solved) Report() report.Answer {
	return report.Answer{Instance: s.Instance, Result: s.Result, Alternatives: s.Others, Framing: s.Framing}
}
