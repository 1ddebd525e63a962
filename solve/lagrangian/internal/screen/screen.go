// Package screen closes most sites of a large map before any ranking is read.
//
// A ranking must be read as far as its second open site, so with few sites to open,
// the rankings of many customers fill gigabytes. But the relaxation needs only a core
// of sites, and package tiles prices the others from coordinates. So this package
// solves it on a core that follows the prices: first for one customer in each
// tile, which is quick and nearly right, and from there for the real ones.
//
// Where the relaxation opens half a site in each of two towns, no multipliers close its gap. Splitting on one
// site would only move that half next door, so the screen splits on the number of sites in a region.
//
// It only guesses multipliers. The judge that it is given closes the sites.
package screen

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve/internal/rankings"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/bound"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/bound/tiles"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/lp"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/simd"
)

const (
	mostRounds = 60
	leastGain  = 0.2 // the rounds end once a window of them has closed less than this share of the gap

	// The coarse map has tiles too, of about so many customers, to find its cheap pairs.
	coarseTile = 8
	coarseGap  = 1e-4 // a closer look at it says no more of the real map
)

// A pace says how a screen works toward its bound.
type pace struct {
	steps, window int     // in a round, between two pricings; rounds over which progress is measured
	warmWeight    float32 // shortens the steps of multipliers that come from the coarse map
}

// pace is more patient with a part of a divided map, whose relaxation is known to leave next to no gap.
func (s *screen) pace() pace {
	if s.root.Quotas != nil {
		return pace{steps: 70, window: 5, warmWeight: 0.04}
	}
	return pace{steps: 40, window: 2, warmWeight: 0.3}
}

// A Guess is where the relaxation stood when a screen stopped.
type Guess struct {
	U     []float64 // for each customer, as a cost
	X     []float32 // for each site
	Core  []bool    // for each site
	Theta float64
}

// A screen works on one map, the coarse or the real one.
type screen struct {
	*tiles.Map
	Guess
	judge   *bound.Judge
	root    *bound.Decisions
	solver  *lp.Solver
	publish func(bound float64)

	scale         []float64 // for each customer
	tolls         []float64 // the multipliers of the root's quotas
	reached       float64   // the best bound
	program, last lp.Program
}

// Run raises the root's bound and decides sites, for as long as that goes quickly.
// It publishes each bound. The judge's incumbent must hold a plan.
func Run(ctx context.Context, m *tiles.Map, judge *bound.Judge, root *bound.Decisions, kernel simd.Kernel, publish func(bound float64)) Guess {
	s := &screen{Map: m, judge: judge, root: root, solver: lp.NewSolver(kernel), publish: publish}
	s.solver.Cautious, s.solver.Threads = true, m.Threads
	if open := root.SitesThatAre(pup.Open); root.Most <= len(open)+1 {
		s.enumerate(ctx, open)
		return s.Guess
	}
	coarse := s.coarsen()
	if coarse != nil {
		coarse.solve(ctx)
		parts := coarse.divide(ctx)
		plan, _ := coarse.judge.Best.Plan()
		if judge.Best.Offer(plan); len(parts) > 1 {
			return s.solveParts(ctx, coarse, parts)
		}
	}
	s.start(coarse)
	s.solve(ctx)
	return s.Guess
}

// enumerate prices every plan at once, where at most one more site may open. The
// bound is exact if u is what a customer costs without that site.
func (s *screen) enumerate(ctx context.Context, open pup.Plan) {
	s.start(nil)
	s.U, _ = s.Cheapest(numbers(open))
	for i, u := range s.U {
		s.U[i] = min(u, s.CostCeiling(i))
	}
	sub := bound.Linear(ctx, s.judge.Table, s.Map, s.root, s.U, s.tolls)
	if sub == nil {
		return
	}
	if free := slices.DeleteFunc(slices.Clone(sub.Sites), func(site lp.Site) bool { return sub.Status[site.ID] != pup.Free }); len(free) > 0 {
		s.judge.Best.Offer(append(open, int(slices.MinFunc(free, func(a, b lp.Site) int { return cmp.Compare(a.Cost, b.Cost) }).ID)))
	}
	s.fix(sub)
}

func numbers(plan pup.Plan) (sites []int32) {
	for _, j := range plan {
		sites = append(sites, int32(j))
	}
	return sites
}

// coarsen returns a screen for the coarse map, whose judge decides nothing, or nil if there is no such map.
func (s *screen) coarsen() *screen {
	all := make([]int, s.NumSites())
	for j := range all {
		all[j] = j
	}
	in, err := s.Coarse(all)
	if err != nil { // a tile costs more than a customer may
		return nil
	}
	m := tiles.New(in, in.NumCustomers()/coarseTile, s.Threads)
	least, _ := m.Cheapest(s.root.NotClosed())
	table := rankings.Unread(in, least)
	var root bound.Decisions
	root.Copy(s.root)
	coarse := &screen{Map: m, judge: bound.NewJudge(table, bound.NewIncumbent(in, table, coarseGap)), root: &root, solver: s.solver, publish: func(float64) {}}
	coarse.judge.Rehearsal = func(float64) {}
	plan, _ := s.judge.Best.Plan()
	coarse.judge.Best.Offer(plan)
	coarse.start(nil)
	return coarse
}

// start makes a first guess from the best plan, and from the coarse map's if there is one.
// In a good solution, u lies between a customer's costs at its first two open sites.
func (s *screen) start(coarse *screen) {
	plan, _ := s.judge.Best.Plan()
	s.X, s.Core = make([]float32, s.NumSites()), make([]bool, s.NumSites())
	s.U, s.scale, s.program.Weight = make([]float64, s.NumCustomers()), make([]float64, s.NumCustomers()), 1
	first, second := s.Cheapest(numbers(plan))
	for i := range s.U {
		s.U[i] = (first[i] + min(second[i], s.CostCeiling(i))) / 2
		s.scale[i] = s.U[i]
	}
	for _, j := range plan {
		s.X[j] = 1
	}
	if coarse != nil {
		s.X, s.Core, s.Theta, s.program.Weight = coarse.X, coarse.Core, coarse.Theta, s.pace().warmWeight
		for k, t := range s.Tiles {
			for _, c := range t.Customers {
				if c.Weight > 0 {
					s.U[c.ID] = coarse.U[k] * (c.Weight / coarse.Demand(k))
				}
			}
		}
	}
	for _, j := range plan {
		s.Core[j] = true
	}
}

// solve takes turns at pricing all sites and stepping on the core.
func (s *screen) solve(ctx context.Context) {
	var trail []float64 // the best bound after each round
	for round, best := 0, math.Inf(-1); round < mostRounds; round++ {
		sub := bound.Linear(ctx, s.judge.Table, s.Map, s.root, s.U, s.tolls)
		if sub == nil {
			return
		}
		best = max(best, s.fix(sub))
		trail, s.reached = append(trail, best), best
		gap := s.judge.Best.Limit() - best
		if window := s.pace().window; gap <= 0 || round > window && best-trail[round-window] < leastGain*gap {
			return
		}
		s.reviewCore(sub)
		if !s.build(ctx) {
			return
		}
		s.step()
		s.judge.Best.Offer(s.rounded())
	}
}

// fix has the judge act on a linear subproblem, and returns its bound.
func (s *screen) fix(sub *bound.Subproblem) float64 {
	bound := s.judge.Fix(sub)
	*s.root = sub.Decisions
	s.publish(s.root.Bound)
	return bound
}

// rounded returns the open sites and those of largest x.
func (s *screen) rounded() pup.Plan {
	sites, sum := slices.Clone(s.program.Sites), 0.0
	for _, site := range sites {
		sum += float64(site.X)
	}
	slices.SortStableFunc(sites, func(a, b lp.Site) int { return cmp.Compare(b.X, a.X) })
	plan := s.root.SitesThatAre(pup.Open)
	for _, site := range sites[:min(max(int(math.Round(sum)), s.program.MinOpen), s.program.MaxOpen)] {
		plan = append(plan, int(site.ID))
	}
	return plan
}
