package lagrangian

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"slices"
	"sync"
	"testing"

	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/bound"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/simd"
)

// audited is the outcome of solveCarrying.
type audited struct {
	solve.Result
	search  *search
	covered int    // how many bounds covered the known plan
	fault   string // the first of them that was too high
}

// solveCarrying solves the instance while carrying a known plan, if any, through
// the search. Every bound that covers the plan is compared with the plan's exact
// excess. A wrong step so stops the search where it happens, even if the optimum
// is in hand and the answer would come out right.
func solveCarrying(in *pup.Instance, known pup.Plan, opts solve.Options, kernel simd.Kernel) audited {
	return carry(newSearch(in, opts, kernel), known)
}

func carry(s *search, known pup.Plan) audited {
	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	a := audited{search: s}
	var mutex sync.Mutex
	if known != nil {
		excess := exactExcess(s.in, known)
		s.listen(func(d *bound.Decisions, bound float64) {
			if !agrees(known, d) {
				return
			}
			mutex.Lock()
			defer mutex.Unlock()
			if a.covered++; a.fault == "" && (math.IsNaN(bound) || big.NewFloat(bound).Cmp(excess) > 0) {
				a.fault = fmt.Sprintf("the bound %v for the decisions %v cuts off the plan %v, whose excess is %v", bound, *d, known, excess)
				stop()
			}
		})
	}
	a.Result = s.run(ctx)
	return a
}

// listen has every judge report its bounds.
func (s *search) listen(audit func(*bound.Decisions, float64)) {
	for _, w := range s.workers {
		w.bounder.judge.Audit = audit
	}
}

func (a audited) check(t testing.TB, in *pup.Instance, optimum float64) {
	t.Helper()
	if a.fault != "" {
		t.Fatalf("%s", a.fault)
	}
	testkit.CheckProof(t, in, a.Result, optimum)
}

func TestAuditCatchesAWrongBound(t *testing.T) {
	in := testkit.KindNamed("dense").Sized(1, 35, 14)
	plan, _ := testkit.BruteForce(in)
	s := newSearch(in, solve.Options{Threads: 1}, simd.Portable)
	for i := range s.NumCustomers() {
		for k := range s.List(i).Excess {
			s.List(i).Excess[k] += 100
		}
	}
	if got := carry(s, plan); got.fault == "" {
		t.Errorf("bounds from inflated costs passed: %+v", got.Result)
	}
}

func agrees(plan pup.Plan, d *bound.Decisions) bool {
	for j, s := range d.Status {
		if s != pup.Free && (s == pup.Open) != slices.Contains(plan, j) {
			return false
		}
	}
	for _, quota := range d.Quotas {
		inside := slices.DeleteFunc(slices.Clone(plan), func(j int) bool { return !quota.Region[j] })
		if quota.Sign*len(inside) > quota.Limit {
			return false
		}
	}
	return len(plan) >= d.Least && len(plan) <= d.Most
}

// exactExcess works without rounding, and without the solver's tables.
func exactExcess(in *pup.Instance, plan pup.Plan) *big.Float {
	total := new(big.Float).SetPrec(4096)
	for _, j := range plan {
		if in.Site(j).Status == pup.Free {
			total.Add(total, big.NewFloat(in.Site(j).OpeningCost))
		}
	}
	for i, rank := range in.Assign(plan) {
		least, paid := math.Inf(1), in.UnservedCost(i)
		if rank != pup.Unserved {
			paid = in.Ranking(i)[rank].Cost
		}
		usable := make([]bool, in.NumSites())
		for _, c := range in.Ranking(i) {
			status := in.Site(c.Site).Status
			if usable[c.Site] = true; status != pup.Closed {
				least = min(least, c.Cost)
			}
			if status == pup.Open {
				usable = nil
				break
			}
		}
		for j, can := range usable {
			if !can && in.Site(j).Status != pup.Closed {
				least = min(least, in.UnservedCost(i))
			}
		}
		total.Add(total, big.NewFloat(paid)).Sub(total, big.NewFloat(least))
	}
	return total
}
