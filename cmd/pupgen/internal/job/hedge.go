package job

import (
	"context"

	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/lagrangian"
	"github.com/pupgen/pupgen/stress"
)

// Hedge compares the plan of a finished job on drawn scenarios with the one that
// trusts the forecast, which it searches for. For any other job it returns nil.
func (j *Job) Hedge(ctx context.Context, state State, opts solve.Options) (*stress.Hedge, error) {
	if j.Fresh == nil || state.Plan == nil || len(state.Unfinished) > 0 {
		return nil, nil
	}
	forecast, err := j.Forecast()
	if err != nil {
		return nil, err
	}
	opts.Gap = j.Gap
	return stress.Compare(ctx, forecast, state.Plan, lagrangian.Solve, opts, *j.Fresh)
}
