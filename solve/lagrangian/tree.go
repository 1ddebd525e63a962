package lagrangian

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/pupgen/pupgen/solve/lagrangian/internal/bound"
)

// A tree holds the open nodes of a branch and bound, and the workers who search them.
type tree struct {
	shared
	queue   *queue
	workers []*worker
	proven  float64 // the bound that earlier trees reached

	startOver      func()       // ends the work on this tree
	nextRootBudget atomic.Int64 // the rootBudget of the tree after it

	nodeLimit int64 // a worker that has done so many nodes calls pause; 0 is no limit
	pause     func()

	skipRoot bool // for tests: the search then takes the root's bound for weak
}

// A node is a subproblem under way. Its sub is nil once it is done with.
type node struct {
	sub *bound.Subproblem
	origin
	handedOn bool // a batch or the queue has taken it over
}

// An origin is what a node knows beside its subproblem.
type origin struct {
	bound     float64 // the best one seen; a proof may hold only a lower one
	lag       float64 // by how much the bound from the last multipliers fell short of that
	boundedAt int     // how many sites were undecided when it, or its nearest ancestor, was last bounded
	made      decision
	path      path
	isRoot    bool
	isCold    bool // its multipliers are the root's, not its parent's
	fromBatch bool // a batch handed it back; it must branch before it joins another, or it might never branch
}

// hire gives the tree so many new workers.
func (t *tree) hire(count int) {
	team := make([]*explorer, count)
	for id := range team {
		t.workers = append(t.workers, newWorker(t, id, team))
	}
}

// uproot forgets all nodes, for a new start.
func (t *tree) uproot() {
	t.root, t.queue, t.startLimit = rootReport{}, newQueue(len(t.workers)), t.best.Limit()
	for _, w := range t.workers {
		w.stack = nil
		clear(w.leaves.count)
	}
}

// grow has all workers search until the tree is done or ctx ends.
func (t *tree) grow(ctx context.Context) { together(t.workers, func(w *worker) { w.run(ctx) }) }

// together runs a job for each member of a team at the same time, and waits for all.
func together[T any](team []T, job func(T)) {
	var others sync.WaitGroup
	for _, member := range team[1:] {
		others.Go(func() { job(member) })
	}
	job(team[0])
	others.Wait()
}

// bound returns an excess that no plan falls short of, unless it is the incumbent.
func (t *tree) bound() float64 {
	least := t.queue.bound()
	for _, w := range t.workers {
		least = min(least, w.bounder.judge.Discarded.Load())
	}
	return max(least, t.proven)
}
