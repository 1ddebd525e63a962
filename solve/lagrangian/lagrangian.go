// Package lagrangian is the embedded exact solver: a parallel branch and bound
// on Lagrangian bounds, which needs nothing installed.
//
// This package is the tree: which node comes next, how long its bound is worked on,
// and where it is split. The packages in internal do the rest:
//
//	bound      decides every prune; all results rest on it alone
//	lp, batch  look for multipliers
//	cuts       looks for rows that raise the bound
//	plans      looks for good plans
//	screen     closes most sites of a large map, from the coordinates in tiles
//	record     writes proofs
//
// docs/embedded-solver.md has the mathematics.
package lagrangian

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/goal"
	"github.com/pupgen/pupgen/solve/internal/rankings"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/bound"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/record"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/simd"
	"github.com/pupgen/pupgen/solve/lagrangian/subtree"
)

const progressInterval = 200 * time.Millisecond

// Solve finds an optimal plan and proves it. It is a [solve.Func]. With one
// thread and no time limit, a run repeats exactly.
func Solve(ctx context.Context, in *pup.Instance, opts solve.Options) (solve.Result, error) {
	s, err := prepare(in, opts, tilesFor(in, opts))
	if err != nil {
		return solve.Result{}, err
	}
	result := s.run(ctx)
	return result, s.endProof()
}

// prepare returns a search, if this machine can run it. Only a large map has tiles.
func prepare(in *pup.Instance, opts solve.Options, tiles int) (*search, error) {
	kernel, err := chooseKernel()
	if err == nil && tiles == 0 { // a large map reads its rankings later, under the eye of [goal.Limit]
		err = checkMemory(in, opts)
	}
	if err != nil {
		return nil, err
	}
	return newSearchOn(in, opts, kernel, tiles), nil
}

// A search is what the workers of one run share.
type search struct {
	*rankings.Table
	in      *pup.Instance
	opts    solve.Options
	kernel  simd.Kernel
	began   time.Time
	best    *bound.Incumbent
	queue   *queue
	workers []*worker
	large   *largeMap // nil for any other instance

	wholeTree    bool    // it is no part of a job
	startLimit   float64 // the limit when the tree was planted
	startOver    func()  // ends the work on this tree
	proven       float64 // the bound that earlier trees reached
	root         rootReport
	earlierNodes int64
	proof        *record.Writer
	scale        *subtree.Scale // the proof's
	exactFloor   float64        // the table's floor before a proof rounded the costs

	rootBudget     int64 // the work that the root may have though its gap will not close; see long.go
	nextRootBudget atomic.Int64

	nodeLimit  int64 // a worker that has done so many nodes calls pause; 0 is no limit
	pause      func()
	rootRounds int // unless 0, the most that the root gets

	skipRoot bool // for tests: the search then takes its bound for weak
	patience
}

func newSearch(in *pup.Instance, opts solve.Options, kernel simd.Kernel) *search {
	return newSearchOn(in, opts, kernel, 0)
}

// newSearchOn takes the instance for a large map, unless it is to have no tiles.
func newSearchOn(in *pup.Instance, opts solve.Options, kernel simd.Kernel, tiles int) *search {
	s := &search{began: time.Now(), in: in, opts: opts, kernel: kernel, patience: patience{leastStint, restartBelow, jointsGain}}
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
	for id := range goal.Threads(s.opts) {
		s.workers = append(s.workers, newWorker(s, id))
	}
	if s.opts.Cutoff != nil && s.opts.Proof == nil {
		s.best.CutOff(*s.opts.Cutoff)
		for _, w := range s.workers {
			w.finder.Spent.Wandering = int64(headStart) // the caller has looked for plans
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
		s.findFirstPlan(ctx)
	} else if s.watch(func() { s.screenSites(ctx) }); ctx.Err() != nil || s.large.closed {
		return s.result()
	}
	for {
		if s.opts.Proof != nil {
			s.startProof(giveUp)
		}
		root := s.plant(ctx)
		s.queue.put(root)
		tree, stop := context.WithCancel(ctx)
		s.startOver = stop
		s.grow(tree)
		if stopped := tree.Err() != nil; !stopped || ctx.Err() != nil {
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
	if s.proof == nil { // a proof has no rule for twins
		bound.CloseTwins(s.in, s.Table, &whole.Decisions)
	}
	s.guess(whole)
	return task{whole, whole.Decisions, origin{bound: whole.Bound, isRoot: !s.skipRoot}}
}

// whole returns the subproblem that all others derive from.
func (s *search) whole(ctx context.Context) *bound.Subproblem {
	if s.Capacities == nil || s.proof != nil {
		return bound.Whole(s.Table, s.capAt())
	}
	return bound.Whole(bound.BarPairs(ctx, s.Table), s.capAt())
}

// uproot forgets the last tree.
func (s *search) uproot() {
	s.root, s.queue, s.startLimit = rootReport{}, newQueue(len(s.workers)), s.best.Limit()
	for _, w := range s.workers {
		w.stack = nil
		clear(w.leaves.count)
	}
}

// stale reports whether the limit has fallen so far, as it does when the search
// first avoids a cost that stands for "never", that the rounding of the old large
// terms would drown the costs that now matter. The search then starts over.
func (s *search) stale() bool { return s.farBelow(s.startLimit) }

func (s *search) farBelow(oldLimit float64) bool {
	limit := s.best.Limit()
	return oldLimit > 1024*limit && limit > 0
}

// capAt returns the limit by which subproblems cut their costs off. A checker
// cuts them off at one place throughout.
func (s *search) capAt() float64 {
	if s.scale != nil {
		return s.scale.Limit
	}
	return s.best.Limit()
}

// grow works on the tree until it is done or ctx ends.
func (s *search) grow(ctx context.Context) {
	s.watch(func() {
		var workers sync.WaitGroup
		for _, w := range s.workers {
			workers.Go(func() { w.run(ctx) })
		}
		workers.Wait()
	})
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

// bound returns an excess that no plan falls short of, unless it is the incumbent.
func (s *search) bound() float64 {
	least := s.queue.bound()
	for _, w := range s.workers {
		least = min(least, w.judge.Discarded.Load())
	}
	return max(least, s.proven)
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
	r.Method, r.Elapsed = "lagrangian", time.Since(s.began)
	return r
}
