package stress

import (
	"context"
	"math"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/goal"
)

// A Hedge sets a plan that was chosen on drawn scenarios beside the one that trusts
// the forecast, on the same fresh draws.
type Hedge struct {
	Plan   pup.Plan
	Hedged *Result

	Search   solve.Result // for the best plan under the forecast
	Trusting *Result      // of that plan; nil if there is none

	// Saving is the mean of what the hedged plan costs less in a draw. Low and High
	// bound it with 95% confidence; they are infinite if the draws were stopped
	// too early to tell.
	Saving, Low, High float64
}

// Gains reports whether the draws show that the hedged plan is cheaper on average.
func (h *Hedge) Gains() bool { return h.Low > 0 }

// enoughDraws are so many that their mean is about normal, as the confidence interval takes it.
const enoughDraws = 100

// Compare solves the forecast, and prices its plan and the hedged one on
// [DefaultDraws] draws or more. The time limit holds for the search, and again for
// the draws. If ctx ends, what has been found is still priced, as by [RunUntil].
func Compare(ctx context.Context, forecast *pup.Instance, hedged pup.Plan, method solve.Func, search solve.Options, opts Options) (h *Hedge, err error) {
	h, opts.Draws = &Hedge{Plan: hedged}, max(opts.Draws, DefaultDraws)
	plans := []pup.Plan{hedged}
	if err := check(forecast, opts, plans); err != nil {
		return nil, err
	}
	search.Start, search.Proof = hedged, nil
	if h.Search, err = method(ctx, forecast, search); err != nil {
		return nil, err
	}
	if h.Search.Plan != nil {
		plans = append(plans, h.Search.Plan)
	}
	ctx, cancel := goal.Limit(ctx, search)
	defer cancel()
	results, err := price(ctx, forecast, opts, plans...)
	if err != nil {
		return nil, err
	}
	if h.Hedged = results[0]; len(results) == 1 {
		return h, nil
	}
	h.Trusting = results[1]
	savings := make([]float64, h.Hedged.Draws)
	for d := range savings {
		savings[d] = h.Trusting.Costs[d] - h.Hedged.Costs[d]
	}
	h.Saving, h.Low, h.High = mean(savings), math.Inf(-1), math.Inf(1)
	if len(savings) >= enoughDraws {
		h.Low, h.High = h.Saving-margin(savings), h.Saving+margin(savings)
	}
	return h, nil
}
