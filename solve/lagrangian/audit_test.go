package lagrangian

import (
	"context"
	"math"
	"math/big"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/lp"
)

// solveCarrying solves the instance while carrying a known plan through the
// search. Every bound that covers the plan is compared with the plan's exact
// excess, so a wrong step fails the test where it happens, even if the search
// has the optimum in hand and would end with the right answer.
//
// It also returns how many bounds covered the plan.
func solveCarrying(t *testing.T, in *pup.Instance, known pup.Plan, opts solve.Options, kernel lp.Kernel) (solve.Result, int64) {
	t.Helper()
	s := newSearch(in, opts, kernel)
	var covered atomic.Int64
	if known != nil {
		excess := exactExcess(in, known)
		s.audit = func(status []pup.Status, bound float64) {
			if !agrees(known, status) {
				return
			}
			covered.Add(1)
			if math.IsNaN(bound) || big.NewFloat(bound).Cmp(excess) > 0 {
				t.Errorf("the bound %v for the statuses %v cuts off the plan %v, whose excess is %v", bound, status, known, excess)
			}
		}
	}
	return s.run(context.Background()), covered.Load()
}

func agrees(plan pup.Plan, status []pup.Status) bool {
	for j, s := range status {
		if s != pup.Free && (s == pup.Open) != slices.Contains(plan, j) {
			return false
		}
	}
	return true
}

// exactExcess works without rounding, and without the solver's tables.
func exactExcess(in *pup.Instance, plan pup.Plan) *big.Float {
	total := new(big.Float).SetPrec(4096)
	for i, rank := range in.Assign(plan) {
		least := math.Inf(1)
		for _, c := range in.Ranking(i) {
			status := in.Site(c.Site).Status
			if status != pup.Closed {
				least = min(least, c.Cost)
			}
			if status == pup.Open {
				break
			}
		}
		total.Add(total, big.NewFloat(in.Ranking(i)[rank].Cost)).Sub(total, big.NewFloat(least))
	}
	return total
}
