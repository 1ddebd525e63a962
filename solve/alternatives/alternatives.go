// Package alternatives finds the next cheapest plans after the best, in order.
//
// Near ties mostly differ in a site or two, so the list is first guessed from the
// plans that are one move apart. Then it is proven by Lawler's partition: the plans
// that are not on the list fall into a few parts, each of which forces some sites
// open and some shut. An exact method shows that a part holds nothing cheaper than
// the list's last plan, or else finds what belongs on the list.
//
// Neither step needs anything of the instance's rules. A guessed plan counts only if it passes
// [pup.Instance.Check], and the parts cover all sets of sites.
package alternatives

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/goal"
	"github.com/pupgen/pupgen/solve/internal/rankings"
	"github.com/pupgen/pupgen/solve/internal/swap"
)

// Max is the most alternatives that [Find] looks for.
const Max = 1000

// A List is the cheapest plans, in rising order of cost.
type List struct {
	// Best is the result that [Find] was given, unless it met a cheaper plan.
	Best solve.Result

	// Next are the plans that follow. One is [solve.Optimal] if no plan that is not
	// listed before it costs less, within the gap, and else [solve.Feasible].
	Next []solve.Result

	Asked     int  // how many were to follow
	Exhausted bool // fewer do, and it is proven that no other plan is feasible
}

// Settled reports whether the list is whole and proven.
func (l *List) Settled() bool {
	return l.Exhausted || len(l.Next) == l.Asked && l.Next[l.Asked-1].Status == solve.Optimal
}

// Find returns the k plans that follow the result of a search on the instance. The
// time limit holds for all its searches together. When that passes or ctx ends, it
// returns the cheapest plans that it has met.
func Find(ctx context.Context, in *pup.Instance, best solve.Result, k int, method solve.Func, opts solve.Options) (*List, error) {
	switch {
	case k < 1 || k > Max:
		return nil, fmt.Errorf("--alternatives is %d; expected 1 to %d", k, Max)
	case in.Minimizes() != pup.TotalCost:
		return nil, fmt.Errorf("--alternatives: %w", pup.ErrOtherObjective)
	case opts.Proof != nil:
		return nil, errors.New("a proof is of one search, but alternatives take several")
	case best.Plan == nil:
		return &List{Best: best, Asked: k, Exhausted: best.Status == solve.Infeasible}, nil
	}
	ctx, stop := goal.Limit(ctx, opts)
	defer stop()
	opts.TimeLimit, opts.Start = 0, nil
	if progress := opts.Progress; progress != nil {
		opts.Progress = func(r solve.Result) {
			r.Method = "alternatives: " + r.Method
			progress(r)
		}
	}
	s := &search{in: in, goal: goal.New(in, opts.Gap), room: k + 1, parts: []part{{bound: best.Bound}}, unlisted: math.Inf(1)}
	s.swaps = swap.At(rankings.Around(ctx, in, best.Plan, goal.Threads(opts)), best.Plan)
	s.admit(best.Plan)
	for s.explore(ctx); len(s.parts) > 0 && ctx.Err() == nil; s.explore(ctx) {
		if err := s.step(ctx, method, opts); err != nil {
			return nil, err
		}
	}
	return s.list(best), nil
}

// A search accounts for every plan: it has been offered to the list, or lies in
// one of the parts, or costs at least unlisted.
type search struct {
	in       *pup.Instance
	goal     goal.Goal
	swaps    *swap.Search
	room     int     // on the list
	listed   []entry // in rising order of cost
	parts    []part
	unlisted float64
}

type entry struct {
	plan     pup.Plan
	cost     float64
	explored bool // its neighbours have been offered
}

// cutoff returns the cost that a plan must beat to get on the list.
func (s *search) cutoff() float64 {
	if len(s.listed) < s.room {
		return math.Inf(1)
	}
	return s.listed[s.room-1].cost
}

// admit puts the plan on the list if it is new, feasible and cheap enough.
func (s *search) admit(plan pup.Plan) {
	plan = slices.Sorted(slices.Values(plan))
	if slices.ContainsFunc(s.listed, func(e entry) bool { return slices.Equal(e.plan, plan) }) {
		return
	}
	cost := s.in.Cost(plan)
	if cost >= s.cutoff() || s.in.Check(plan) != nil {
		return
	}
	s.listed = append(s.listed, entry{plan: plan, cost: cost})
	slices.SortStableFunc(s.listed, func(a, b entry) int { return cmp.Compare(a.cost, b.cost) })
	s.listed = s.listed[:min(len(s.listed), s.room)]
}

// explore offers the neighbours of the listed plans, until it has those of all.
func (s *search) explore(ctx context.Context) {
	// The cheapest neighbours may all break a rule.
	const spare = 100
	for ctx.Err() == nil {
		k := slices.IndexFunc(s.listed, func(e entry) bool { return !e.explored })
		if k < 0 {
			return
		}
		from := s.listed[k]
		s.listed[k].explored = true
		for plan, extra := range s.swaps.Neighbours(ctx, from.plan, s.room+spare) {
			if from.cost+extra >= s.cutoff() || ctx.Err() != nil {
				break
			}
			s.admit(plan)
		}
	}
}

// step splits or settles the part with the lowest bound.
func (s *search) step(ctx context.Context, method solve.Func, opts solve.Options) error {
	p := s.parts[0]
	s.parts = s.parts[1:]
	if in, some := s.in.Narrowed(p.open, p.shut, p.atLeast); !some {
		return nil
	} else if cutoff := s.cutoff(); s.listedIn(p) == nil && !s.goal.Proves(cutoff, p.bound) {
		if !math.IsInf(cutoff, 1) {
			opts.Cutoff = &cutoff
		}
		r, err := method(ctx, in, opts)
		if err != nil {
			return err
		}
		if p.bound = max(p.bound, r.Bound); r.Plan != nil {
			s.admit(r.Plan)
		}
	}
	plan := s.listedIn(p)
	if plan == nil {
		s.unlisted = min(s.unlisted, p.bound)
		return nil
	}
	s.parts = append(s.parts, p.without(s.in, plan, s.popularity())...)
	slices.SortStableFunc(s.parts, func(a, b part) int { return cmp.Compare(a.bound, b.bound) })
	return nil
}

// listedIn returns the part's cheapest plan among those that beat the cutoff, or nil.
func (s *search) listedIn(p part) pup.Plan {
	for _, e := range s.listed {
		if e.cost < s.cutoff() && p.holds(e.plan) {
			return e.plan
		}
	}
	return nil
}

// popularity counts for each site the listed plans that open it.
func (s *search) popularity() []int {
	counts := make([]int, s.in.NumSites())
	for _, e := range s.listed {
		for _, j := range e.plan {
			counts[j]++
		}
	}
	return counts
}

func (s *search) list(best solve.Result) *List {
	bound := s.unlisted
	for _, p := range s.parts {
		bound = min(bound, p.bound)
	}
	l := &List{Best: best, Asked: s.room - 1, Exhausted: len(s.listed) < s.room && math.IsInf(bound, 1)}
	for k, e := range s.listed {
		r := s.goal.Result(e.plan, bound)
		switch r.Method = best.Method; {
		case k > 0:
			l.Next = append(l.Next, r)
		case e.cost < best.Objective || best.Status != solve.Optimal && r.Bound > best.Bound:
			l.Best.Status, l.Best.Plan, l.Best.Objective, l.Best.Bound = r.Status, r.Plan, r.Objective, r.Bound
		}
	}
	return l
}
