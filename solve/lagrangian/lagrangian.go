// Package lagrangian is the embedded exact solver: a parallel branch and bound
// on Lagrangian bounds, which needs nothing installed.
//
// This package has three parts, which a search puts together:
//
//	tree, worker  which node comes next, and where it is split
//	bounder       raises the bound of one node
//	schedule      how much effort each node, and each search for plans, is worth
//
// The packages in internal do the rest:
//
//	bound      decides every prune; all results rest on it, and on the judge in cover
//	lp, batch  look for multipliers
//	cuts       looks for rows that raise the bound
//	plans      looks for good plans
//	screen     looks for the multipliers that close most sites of a large map
//	cover      decides whether any plan has a site within everyone's reach
//	record     writes proofs
//
// A shortcut that is right or useful only under some kinds of rule names them in a call of
// [pup.Instance.HasOnly], and is off under any other. Every plan passes [pup.Instance.Check]
// before it counts, so a rule that no part knows is still kept.
//
// docs/embedded-solver.md has the mathematics.
package lagrangian

import (
	"context"
	"math"
	"time"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/goal"
	"github.com/pupgen/pupgen/solve/internal/rankings"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/bound"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/simd"
)

const (
	name             = "lagrangian"
	progressInterval = 200 * time.Millisecond
)

// Solve finds an optimal plan and proves it. It is a [solve.Func]. With one
// thread and no time limit, a run repeats exactly.
func Solve(ctx context.Context, in *pup.Instance, opts solve.Options) (solve.Result, error) {
	if in.Minimizes() != pup.TotalCost {
		return solveByThresholds(ctx, in, opts)
	}
	s, err := prepare(in, opts, tilesFor(in, opts))
	if err != nil {
		return solve.Result{}, err
	}
	result := s.run(ctx)
	return result, s.endProof()
}

// prepare returns a search, if this machine can run it. Only a large map has tiles.
func prepare(in *pup.Instance, opts solve.Options, tiles int) (*search, error) {
	if in.Minimizes() != pup.TotalCost {
		return nil, pup.ErrOtherObjective
	}
	kernel, err := chooseKernel()
	if err == nil && tiles == 0 { // a large map reads its rankings later, under the eye of [goal.Limit]
		err = checkMemory(in, opts)
	}
	if err != nil {
		return nil, err
	}
	return newSearchOn(in, opts, kernel, tiles), nil
}

// A search is one run of the solver. It grows a tree, and a new one whenever it starts over.
type search struct {
	tree
	opts  solve.Options
	began time.Time

	earlierNodes int64   // of the workers that setUp has replaced
	exactFloor   float64 // the table's floor before a proof rounded the costs
	isPart       bool    // its proof is a part of another, and so has no header
}

func newSearch(in *pup.Instance, opts solve.Options, kernel simd.Kernel) *search {
	return newSearchOn(in, opts, kernel, 0)
}

// newSearchOn takes the instance for a large map, unless it is to have no tiles.
func newSearchOn(in *pup.Instance, opts solve.Options, kernel simd.Kernel, tiles int) *search {
	s := &search{began: time.Now(), opts: opts}
	s.in, s.kernel, s.patience = in, kernel, patience{leastPlunge, restartBelow, jointsGain}
	s.setUp(s.layOut(tiles, goal.Threads(opts)), opts.Start)
	return s
}

// setUp puts the search on a table, with new workers.
func (s *search) setUp(t *rankings.Table, start pup.Plan) {
	for _, w := range s.workers {
		s.earlierNodes += w.nodes.Load()
	}
	s.Table, s.best, s.workers = t, bound.NewIncumbent(s.in, t, s.opts.Gap), nil
	s.best.Offer(start)
	s.hire(goal.Threads(s.opts))
	if s.opts.Cutoff != nil && s.opts.Proof == nil {
		s.best.CutOff(*s.opts.Cutoff)
		for _, w := range s.workers {
			w.explorer.finder.Spent.Wandering = int64(headStart) // the caller has looked for plans
		}
	}
}

// limited is [goal.Limit] with the time counted from the start of the search.
func (s *search) limited(ctx context.Context) (context.Context, func()) {
	opts := s.opts
	if opts.TimeLimit > 0 {
		opts.TimeLimit = max(1, opts.TimeLimit-time.Since(s.began))
	}
	return goal.Limit(ctx, opts)
}

func (s *search) run(ctx context.Context) solve.Result {
	ctx, giveUp := s.limited(ctx)
	defer giveUp()
	s.wholeTree = true
	if s.large == nil {
		s.workers[0].explorer.first(ctx)
		if s.findCover(ctx) {
			r := goal.New(s.in, s.opts.Gap).Result(nil, math.Inf(1))
			r.Method, r.Nodes, r.Searched, r.Elapsed = name, s.earlierNodes, 1, time.Since(s.began)
			return r
		}
	} else if s.watch(func() { s.screenSites(ctx) }); ctx.Err() != nil || s.large.closed {
		return s.result()
	}
	for {
		if s.opts.Proof != nil {
			s.startProof(giveUp)
		}
		root := s.plant(ctx)
		s.queue.put(root)
		growing, stop := context.WithCancel(ctx)
		s.startOver = stop
		s.watch(func() { s.grow(growing) })
		if stopped := growing.Err() != nil; !stopped || ctx.Err() != nil {
			stop()
			return s.result()
		}
		if s.proof == nil {
			s.proven = s.bound()
		}
		s.rootBudget = s.nextRootBudget.Load()
	}
}

// plant starts a tree, and returns its root.
func (s *search) plant(ctx context.Context) task {
	s.uproot()
	whole := s.whole(ctx)
	if s.large != nil {
		whole.Copy(&s.large.root)
	}
	if s.proof == nil { // a proof has no step for twins
		bound.CloseTwins(s.in, s.Table, &whole.Decisions)
	}
	s.guess(whole)
	return task{whole, whole.Decisions, origin{bound: whole.Bound, isRoot: !s.skipRoot}}
}

// watch reports the progress until the job is done.
func (s *search) watch(job func()) {
	done := make(chan struct{})
	go func() {
		job()
		close(done)
	}()
	var ticks <-chan time.Time
	if s.opts.Progress != nil {
		ticks = time.Tick(progressInterval)
	}
	for {
		select {
		case <-done:
			return
		case <-ticks:
			s.opts.Progress(s.result())
		}
	}
}

// result reports the state of the search, which may still be running.
func (s *search) result() solve.Result {
	r := s.best.Result(s.bound())
	r.Nodes = s.earlierNodes
	for _, w := range s.workers {
		r.Nodes += w.nodes.Load()
	}
	if s.wholeTree {
		r.Searched = s.searched()
	}
	r.Method, r.Elapsed = name, time.Since(s.began)
	return r
}
