// Package mip turns what HiGHS computes, within its tolerances, into results
// that are exact in the sense of package goal. The methods on HiGHS bring only
// their models.
//
// A plan's cost never comes from HiGHS: each integer point is priced by pup.
// HiGHS is asked one question, in rounds: is there a plan, other than those
// already priced, that costs less than a limit? The limit lies a margin above
// the cost that would beat the best plan, so the answer "no" is a proof even if
// HiGHS errs by that margin.
package mip

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/pupgen/pupgen/internal/highs"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/goal"
	"github.com/pupgen/pupgen/solve/internal/bisect"
	"github.com/pupgen/pupgen/solve/localsearch"
	"github.com/pupgen/pupgen/solve/overflow"
)

const (
	reportEvery = 200 * time.Millisecond

	// grace is how long a stopped search waits for HiGHS, which cannot be
	// interrupted at every stage. After that HiGHS winds down in the background.
	grace = 500 * time.Millisecond

	// pairBytes is a floor under what a pair takes beside its ranking. The leanest
	// method, benders-as, was measured at about 280.
	pairBytes = 220
)

// A Method builds its model in the attempt's solver, and runs rounds until the
// attempt is over.
type Method func(*Attempt) error

// A search is the best plan and bound so far, shared by the thread that runs
// HiGHS and the caller's goroutine.
type search struct {
	ctx   context.Context
	in    *pup.Instance
	goal  goal.Goal
	name  string
	began time.Time

	mu    sync.Mutex // guards changes, and the caller's reading
	plan  pup.Plan
	cost  float64
	bound float64
	nodes int64
}

// Solve runs a method as a [solve.Func] does.
func Solve(ctx context.Context, in *pup.Instance, opts solve.Options, name string, method Method) (solve.Result, error) {
	if opts.Proof != nil {
		return solve.Result{}, fmt.Errorf("the method %s writes no proof; only the embedded solver does", name)
	}
	if !in.HasOnly(pup.BasicRules | pup.CapacityRule | pup.SideRules) {
		return solve.Result{}, fmt.Errorf("the method %s cannot run: %w", name, pup.ErrOtherRule)
	}
	lib, err := highs.Load(opts.HiGHS)
	if err != nil {
		return solve.Result{}, err
	}
	if err := in.CheckRoom("the method "+name, pairBytes); err != nil {
		return solve.Result{}, err
	}
	if in.Minimizes() != pup.TotalCost {
		byCost := func(ctx context.Context, in *pup.Instance, opts solve.Options) (solve.Result, error) {
			return Solve(ctx, in, opts, name, method)
		}
		return bisect.Solve(ctx, in, opts, name, bisect.Plain(byCost, opts))
	}
	ctx, cancel := goal.Limit(ctx, opts)
	defer cancel()
	s := &search{ctx: ctx, in: in, goal: goal.New(in, opts.Gap), name: name, began: time.Now(), cost: math.Inf(1), bound: math.Inf(-1)}
	s.offer(opts.Start)
	done := lib.Go(func() error { return s.run(lib, goal.Threads(opts), method) })
	if err := s.await(done, opts.Progress); err != nil {
		return solve.Result{}, err
	}
	return s.result(), nil
}

func (s *search) await(done <-chan error, progress func(solve.Result)) error {
	ticker := time.NewTicker(reportEvery)
	defer ticker.Stop()
	stopped := s.ctx.Done()
	var patience <-chan time.Time
	for {
		select {
		case err := <-done:
			return err
		case <-stopped:
			stopped, patience = nil, time.After(grace)
		case <-patience:
			return nil
		case <-ticker.C:
			if progress != nil {
				progress(s.result())
			}
		}
	}
}

// run makes attempts until one ends for another reason than its scale.
func (s *search) run(lib *highs.Library, threads int, method Method) error {
	reach := newReach(s.in)
	s.raise(reach.total(0))
	if s.plan == nil && !s.over() {
		s.offer(localsearch.Find(s.ctx, s.in))
	}
	if s.plan == nil && s.in.HasCapacities() {
		// HiGHS takes minutes to find what this rule does.
		if r := overflow.Shut(s.in); r.Infeasible {
			s.raise(math.Inf(1))
		} else {
			s.offer(r.Left)
		}
	}
	for !s.over() {
		a := newAttempt(s, reach, lib, threads)
		err := method(a)
		a.close()
		if err != nil || !a.coarse() {
			return err
		}
	}
	return nil
}

func (s *search) over() bool { return s.ctx.Err() != nil || s.bound >= s.goal.Cutoff(s.cost) }

// offer prices a plan and keeps it if it is the best. It reports whether the
// plan is feasible.
func (s *search) offer(plan pup.Plan) bool {
	if s.in.Check(plan) != nil {
		return false
	}
	if cost := s.in.Cost(plan); cost < s.cost {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.plan, s.cost = slices.Sorted(slices.Values(plan)), cost
		if cost < s.bound {
			s.bound = math.Inf(-1) // HiGHS was wrong, and must prove its bound again
		}
	}
	return true
}

func (s *search) raise(bound float64) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if bound > s.bound {
		s.bound = bound
	}
}

func (s *search) count(nodes int64) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.nodes = max(s.nodes, nodes)
}

func (s *search) result() solve.Result {
	s.mu.Lock()
	defer s.mu.Unlock()
	r := s.goal.Result(slices.Clone(s.plan), s.bound)
	// HiGHS cannot tell apart plans whose costs round alike.
	if sure := s.goal.Sure(r.Bound); r.Status != solve.Optimal || s.goal.Proves(r.Objective, sure) {
		r.Bound = sure
	}
	r.Method, r.Nodes, r.Elapsed = s.name, s.nodes, time.Since(s.began)
	return r
}
