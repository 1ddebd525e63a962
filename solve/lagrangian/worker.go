package lagrangian

import (
	"context"
	"math"
	"slices"
	"sync/atomic"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/batch"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/lp"
)

// A worker searches the tree on one core.
type worker struct {
	*search
	id int

	nodes     atomic.Int64
	discarded atomicFloat // the least bound on which it discarded anything

	stack []task // its own waiting nodes, shallowest first; bounds never fall along it
	spare []*subproblem
	trail trail

	solver    *lp.Solver
	reducer   reducer
	pricer    pricer
	separator separator
	brancher  brancher
	scout     scout
	flock     flock
}

func newWorker(s *search, id int) *worker {
	w := &worker{search: s, id: id, solver: lp.NewSolver(s.kernel)}
	w.discarded.store(math.Inf(1))
	w.reducer.model = s.model
	w.pricer.depth = additions(s.NumCustomers(), len(s.Status))
	w.brancher.bySite = make([][pup.Closed + 1]mean, len(s.Status))
	w.flock = flock{worker: w, solver: batch.NewSolver(s.kernel)}
	return w
}

// run works until the tree is done or ctx ends. In that case the bound that the
// worker holds in the queue stands for what it leaves undone.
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
	sub *subproblem
	origin
}

// An origin is what a node knows beside its subproblem.
type origin struct {
	bound     float64
	made      decision
	isRoot    bool
	fromFlock bool // it must branch before it returns to one, or it might never
}

// dive works on a task and on the open side of each branching below it.
func (w *worker) dive(ctx context.Context, t task) {
	n := node{origin: t.origin}
	w.hold(n.bound)
	if !w.discard(n.bound) {
		n.sub = w.derive(t.parent)
	}
	w.recycle(t.parent)
	for n.sub != nil && ctx.Err() == nil {
		w.nodes.Add(1)
		inherited := n.bound
		w.tighten(ctx, &n)
		w.brancher.learn(n.made, min(n.bound, w.best.limit.load())-inherited)
		if n.sub != nil {
			w.advance(ctx, &n)
		}
	}
}

// advance takes a node that has survived its bound one step on.
func (w *worker) advance(ctx context.Context, n *node) {
	if w.root.weak(w.best.limit.load()) {
		w.wander(ctx)
	}
	if n.sub.stale(w.best.limit.load()) {
		w.rebuild(n)
		return
	}
	if !n.fromFlock && w.suitsFlock(n) {
		w.fly(ctx, n)
	}
	if n.sub != nil {
		w.branch(n)
	}
}

// fly leaves the node to the flock, unless rebuilding shows that it does not suit.
func (w *worker) fly(ctx context.Context, n *node) {
	w.reducer.leeway = w.best.limit.load() - n.bound
	w.rebuild(n)
	w.reducer.leeway = 0
	if n.sub != nil && w.suitsFlock(n) {
		w.flock.search(ctx, n)
		w.recycle(n.sub)
		n.sub = nil
	}
}

// branch moves n to the child that opens a site, and shelves the one that
// closes it.
func (w *worker) branch(n *node) {
	parent := n.sub
	site, x, ok := w.brancher.choose(parent)
	if !ok {
		w.rebuild(n) // fixing has decided every site
		return
	}
	parent.status[site] = pup.Open
	n.sub, n.origin = w.derive(parent), origin{bound: n.bound, made: decision{site, pup.Open, 1 - x}}
	parent.status[site] = pup.Closed
	w.stack = append(w.stack, task{parent, origin{bound: n.bound, made: decision{site, pup.Closed, x}}})
	if w.queue.hasRoom() {
		w.queue.put(w.stack[0])
		w.stack = slices.Delete(w.stack, 0, 1)
	}
}

// derive returns the subproblem for the parent's statuses, from scratch if the
// parent is stale. If they leave only one plan, it offers that and returns nil.
func (w *worker) derive(parent *subproblem) *subproblem {
	var child *subproblem
	if last := len(w.spare) - 1; last >= 0 {
		child, w.spare = w.spare[last], w.spare[:last]
	} else {
		child = new(subproblem)
	}
	limit := w.best.limit.load()
	if parent.stale(limit) {
		parent = w.whole(parent.status, limit)
	}
	if w.reducer.reduce(child, parent, limit) {
		return child
	}
	w.best.offer(child.onlyPlan())
	w.recycle(child)
	return nil
}

// rebuild brings the node's program up to date with its statuses.
func (w *worker) rebuild(n *node) {
	old := n.sub
	n.sub = w.derive(old)
	w.recycle(old)
}

func (w *worker) recycle(s *subproblem) {
	// Tasks move between workers, so without a limit one could hoard them all.
	if int64(len(w.spare))*s.weight() < 8 {
		w.spare = append(w.spare, s)
	}
}

// hold publishes the least bound of the node under way and those on the stack.
func (w *worker) hold(bound float64) {
	if len(w.stack) > 0 {
		bound = min(bound, w.stack[0].bound)
	}
	w.queue.hold(w.id, bound)
}
