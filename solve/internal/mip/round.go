package mip

import (
	"fmt"
	"math"

	"github.com/pupgen/pupgen/internal/highs"
	"github.com/pupgen/pupgen/pup"
)

// A Watcher follows a round.
type Watcher struct {
	// Plan, if set, sees each plan that HiGHS finds, and the values of the
	// model's columns there. The plan may break a capacity or a side rule, but has no other fault.
	Plan func(plan pup.Plan, values []float64)

	// Pointless, if set, can end a round that has found a new plan. It is told
	// how many nodes the round has searched.
	Pointless func(nodes int64) bool
}

// Round has HiGHS search the model for a plan below the limit. It ends with a
// proof, or with new plans that later rounds exclude; so rounds are finite.
func (a *Attempt) Round(w Watcher) error {
	if a.blurred() {
		a.exclude(a.Best())
	}
	a.Solver.AddRows(&a.excluded)
	// HiGHS would complete an old solution by a search with some columns fixed, and
	// report that search's bounds as if they held for the whole model.
	a.Solver.Forget()
	r := round{Attempt: a, Watcher: w, limit: a.Limit(), known: len(a.priced), nodesBefore: a.search.nodes, last: highs.Progress{Bound: math.Inf(-1)}}
	a.Solver.Set("objective_bound", r.limit)
	status, err := a.watch(highs.Hooks{Solution: r.solution, Progress: r.progress, Stop: r.stop})
	if err != nil {
		return err
	}
	r.finish(status)
	return nil
}

type round struct {
	*Attempt
	Watcher
	limit       float64 // HiGHS drops what costs more, and its bound says nothing of that
	known       int     // how many plans were priced before the round
	nodesBefore int64
	last        highs.Progress
}

func (r *round) fruitful() bool { return len(r.priced) > r.known }

func (r *round) solution(values []float64) {
	var plan pup.Plan
	for j, x := range values[r.FirstSite:][:r.In.NumSites()] {
		if x > 0.5 {
			plan = append(plan, j)
		}
	}
	var isNew bool
	if r.Offer(plan) {
		isNew = r.exclude(plan)
	} else {
		isNew = r.excludeInfeasible(plan)
	}
	if isNew && r.Plan != nil {
		r.Plan(plan, values)
	}
}

func (r *round) progress(p highs.Progress) {
	if p.Bound > r.last.Bound && !math.IsInf(p.Bound, 1) {
		r.prove(min(p.Bound, r.limit))
	}
	r.search.count(r.nodesBefore + p.Nodes)
	r.last = p
}

func (r *round) stop() bool {
	return r.Over() || r.fruitful() && r.Pointless != nil && r.Pointless(r.last.Nodes)
}

func (r *round) finish(status highs.Status) {
	switch status {
	case highs.Optimal:
		r.solution(r.Solver.Values()) // in case no callback brought it
		r.progress(r.Solver.Progress())
	case highs.Infeasible:
		r.search.count(r.nodesBefore + r.Solver.Progress().Nodes)
		if !r.fruitful() || !math.IsInf(r.limit, 1) { // without a limit, a plan belies the status
			r.prove(r.limit)
		}
	}
	r.stuck = status == highs.TimeLimit || !r.fruitful()
}

// exclude queues a row against a priced plan, and reports whether the plan is
// new. The row also rules out the plans that are no cheaper for any customer: a
// cheaper one must shut a site that has an opening cost or a customer who pays
// more than its floor, or open a site that some customer both prefers and costs
// less at.
func (a *Attempt) exclude(plan pup.Plan) bool {
	key := fmt.Sprint(plan)
	if a.priced[key] {
		return false
	}
	a.priced[key] = true
	sign, lower := make([]float64, a.In.NumSites()), 1.0
	shut := func(j int) {
		if sign[j] == 0 {
			sign[j] = -1
			lower--
		}
	}
	for _, j := range plan {
		if a.In.Site(j).OpeningCost > 0 {
			shut(j)
		}
	}
	for i, rank := range a.In.Assign(plan) {
		preferred, paid := a.In.Ranking(i), a.In.UnservedCost(i)
		if rank != pup.Unserved {
			taken := preferred[rank]
			if preferred, paid = preferred[:rank], taken.Cost; paid > a.floor[i] {
				shut(taken.Site)
			}
		}
		for _, c := range preferred {
			if c.Cost < paid {
				sign[c.Site] = 1
			}
		}
	}
	a.excluded.Begin(lower, math.Inf(1))
	for j, s := range sign {
		if s != 0 {
			a.excluded.Term(a.FirstSite+j, s)
		}
	}
	return true
}
