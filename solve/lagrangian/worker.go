package lagrangian

import (
	"context"
	"math"
	"slices"
	"sync/atomic"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/lp"
)

// A worker searches the tree on one core.
type worker struct {
	*search
	id int

	nodes     atomic.Int64
	discarded atomicFloat // the least bound on which it discarded anything

	stack []task // waiting siblings, shallowest first; bounds rise along it
	spare []*subproblem
	trail []float64 // the best bound after each run at this node

	solver    *lp.Solver
	reducer   reducer
	pricer    pricer
	separator separator
	brancher  brancher
	scout     scout
}

func newWorker(s *search, id int) *worker {
	w := &worker{search: s, id: id, solver: lp.NewSolver(s.kernel)}
	w.reducer.model = s.model
	w.pricer.depth = additions(s.NumCustomers(), len(s.Status))
	w.discarded.store(math.Inf(1))
	return w
}

func (w *worker) run(ctx context.Context) {
	w.prospect(ctx)
	for ctx.Err() == nil {
		t, ok := w.queue.take(w.id)
		if !ok {
			return
		}
		w.stack = append(w.stack, t)
		for len(w.stack) > 0 && ctx.Err() == nil {
			last := len(w.stack) - 1
			t, w.stack = w.stack[last], w.stack[:last]
			w.dive(ctx, t)
		}
		if ctx.Err() == nil {
			w.queue.hold(w.id, math.Inf(1))
		}
		w.queue.leave()
	}
}

// A node is a subproblem under way. Its sub is nil once it is done with.
type node struct {
	sub   *subproblem
	bound float64
	depth int
}

// dive works on a task and on the open side of each branching below it.
func (w *worker) dive(ctx context.Context, t task) {
	n := node{bound: t.bound, depth: t.depth}
	w.hold(n.bound)
	if !w.discard(n.bound) {
		n.sub = w.derive(t.parent)
	}
	w.recycle(t.parent)
	for n.sub != nil {
		w.nodes.Add(1)
		if w.tighten(ctx, &n); n.sub == nil || ctx.Err() != nil {
			return
		}
		w.explore(ctx, &n)
		w.branch(&n)
	}
}

// branch moves n to the child that opens a site, and shelves the one that
// closes it.
func (w *worker) branch(n *node) {
	parent := n.sub
	site, ok := w.brancher.choose(parent)
	if !ok {
		w.rebuild(n) // fixing has decided every site
		return
	}
	n.depth++
	parent.status[site] = pup.Open
	n.sub = w.derive(parent)
	parent.status[site] = pup.Closed
	w.stack = append(w.stack, task{parent: parent, bound: n.bound, depth: n.depth})
	if w.queue.hasRoom() {
		w.queue.put(w.stack[0])
		w.stack = slices.Delete(w.stack, 0, 1)
	}
}

// derive returns the subproblem for the parent's statuses. If they leave only
// one plan, it offers that and returns nil.
func (w *worker) derive(parent *subproblem) *subproblem {
	child := new(subproblem)
	if last := len(w.spare) - 1; last >= 0 {
		child, w.spare = w.spare[last], w.spare[:last]
	}
	if w.reducer.reduce(child, parent, w.best.limit.load()) {
		return child
	}
	var plan pup.Plan
	for j, status := range child.status {
		if status == pup.Open || status == pup.Free && child.Open > 0 {
			plan = append(plan, j)
		}
	}
	w.best.offer(plan)
	w.recycle(child)
	return nil
}

// rebuild brings the node's subproblem up to date with its statuses.
func (w *worker) rebuild(n *node) {
	old := n.sub
	n.sub = w.derive(old)
	w.recycle(old)
}

func (w *worker) recycle(s *subproblem) {
	const mostSpare = 16 // tasks move between workers, so one could hoard them all
	if len(w.spare) < mostSpare {
		w.spare = append(w.spare, s)
	}
}

// discard reports whether plans with this bound may be given up, and records it if so.
func (w *worker) discard(bound float64) bool {
	if !(bound >= w.best.limit.load()) {
		return false
	}
	if bound < w.discarded.load() {
		w.discarded.store(bound)
	}
	return true
}

// hold publishes the least bound of the node under way and those on the stack.
func (w *worker) hold(bound float64) {
	if len(w.stack) > 0 {
		bound = min(bound, w.stack[0].bound)
	}
	w.queue.hold(w.id, bound)
}
