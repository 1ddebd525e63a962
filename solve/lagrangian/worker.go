package lagrangian

import (
	"context"
	"math"
	"slices"
	"sync/atomic"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/batch"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/plans"
)

// A worker searches the tree on one core. It takes a node from the queue and plunges: it searches
// depth first below that node, until the schedule sends it back for the node of lowest bound.
type worker struct {
	*tree
	id    int
	nodes atomic.Int64

	stack  []task // its own waiting nodes, shallowest first
	leaves census

	schedule *schedule
	bounder  *bounder
	explorer *explorer
	brancher brancher
	batch    batchSearch
}

// newWorker also takes its place in the team of explorers.
func newWorker(t *tree, id int, team []*explorer) *worker {
	w := &worker{tree: t, id: id, schedule: newSchedule(&t.shared)}
	w.explorer = &explorer{&t.shared, w.schedule, plans.NewFinder(t.Table, t.best, uint64(id)), team}
	w.bounder, team[id] = newBounder(w.schedule, w.explorer, w.hold), w.explorer
	w.brancher.bySite = make([][pup.Closed + 1]mean, len(t.Status))
	w.batch = batchSearch{worker: w, solver: batch.NewSolver(t.kernel)}
	return w
}

// run works until the tree is done or ctx ends. If ctx ends, the bound that the worker
// has last published in the queue still covers the nodes that it leaves undone.
func (w *worker) run(ctx context.Context) {
	for ctx.Err() == nil {
		t, ok := w.queue.take(w.id)
		if !ok {
			return
		}
		if w.plunge(ctx, t); ctx.Err() == nil {
			w.queue.hold(w.id, math.Inf(1))
		}
		w.queue.leave()
	}
}

// plunge searches depth first below a task, and hands what is left to the queue once its time is up.
func (w *worker) plunge(ctx context.Context, t task) {
	began := w.schedule.work
	w.schedule.beginPlunge(&t, w.searched, w.queue.hasRoomForDecisions())
	for w.stack = append(w.stack, t); len(w.stack) > 0 && ctx.Err() == nil; {
		last := len(w.stack) - 1
		t, w.stack = w.stack[last], w.stack[:last]
		if w.descend(ctx, t); ctx.Err() != nil {
			break
		}
		if w.schedule.plungeIsOver(w.schedule.work - began) {
			w.spill()
		}
		if w.schedule.restartDue(w.searched) {
			w.nextRootBudget.Store(2 * w.schedule.work)
			w.startOver()
		}
	}
	w.schedule.endPlunge(w.schedule.work - began)
}

// spill moves the tasks on the stack to the queue, without their subproblems.
func (w *worker) spill() {
	for len(w.stack) > 0 && w.root.sub != nil && w.queue.hasRoomForDecisions() {
		t := w.stack[0]
		w.stack = w.stack[1:]
		w.strip(&t)
		w.queue.put(t)
	}
}

// strip frees a task's subproblem. The task will start from the root's instead.
func (w *worker) strip(t *task) {
	w.bounder.recycle(t.parent)
	t.parent = nil
}

// descend works on a task and on the open side of each branching below it.
func (w *worker) descend(ctx context.Context, t task) {
	n := w.begin(t)
	for n.sub != nil && ctx.Err() == nil {
		if w.visit(ctx, &n) && !w.shelve(&n) {
			w.advance(ctx, &n)
		}
		if w.nodeLimit > 0 && w.nodes.Load() >= w.nodeLimit {
			w.pause()
		}
	}
	if n.sub == nil && !n.handedOn {
		w.leaves.add(n.path)
	}
}

// begin builds the task's subproblem, unless its bound is enough already.
func (w *worker) begin(t task) node {
	n := node{origin: t.origin}
	w.hold(t.Bound)
	parent := t.parent
	if parent == nil {
		parent, n.isCold = w.root.sub, true
	}
	if !w.bounder.judge.Drop(&t.Decisions) {
		n.sub = w.bounder.derive(parent, &t.Decisions)
	}
	w.bounder.recycle(t.parent)
	return n
}

// visit bounds the node, and reports whether the search goes on below it.
func (w *worker) visit(ctx context.Context, n *node) bool {
	w.nodes.Add(1)
	inherited := n.bound
	if n.isRoot {
		w.root.began = w.schedule.work
	}
	if w.bounder.tighten(ctx, n); n.isRoot && n.sub != nil && w.rootBudget > 0 {
		w.bounder.tryJoints(ctx, n)
	}
	w.brancher.learn(n.made, min(n.bound, w.capAt())-inherited)
	if w.stale() {
		w.startOver()
	}
	if n.sub == nil || ctx.Err() != nil {
		return false
	}
	if n.isRoot {
		// Nodes that wait without a subproblem start from this one.
		w.root.sub, w.root.work = w.bounder.derive(n.sub, &n.sub.Decisions), w.schedule.work-w.root.began
		if w.root.sub == nil {
			n.sub = nil
			return false
		}
	}
	w.explorer.wander(ctx)
	return true
}

// advance goes on below a node whose bound was not enough: in batches, or by branching.
func (w *worker) advance(ctx context.Context, n *node) {
	if !n.fromBatch && !joined(n.sub) && w.suitsBatch(n) {
		w.searchBatch(ctx, n)
	}
	if n.sub != nil {
		w.branch(n)
	}
}

// searchBatch has the tree below the node searched in batches, unless rebuilding shows that it does not suit.
func (w *worker) searchBatch(ctx context.Context, n *node) {
	w.bounder.reducer.Leeway = w.best.Limit() - n.bound
	w.bounder.rebuild(n)
	w.bounder.reducer.Leeway = 0
	if n.sub != nil && w.suitsBatch(n) {
		w.batch.search(ctx, n)
		w.bounder.recycle(n.sub)
		n.sub, n.handedOn = nil, true
	}
}

// branch moves n to the child that opens a site, or more sites, and shelves the other.
func (w *worker) branch(n *node) {
	parent := n.sub
	rest := task{parent: parent, origin: origin{bound: n.bound, lag: n.lag, boundedAt: n.boundedAt}}
	kept := rest.origin
	if site, x, ok := w.brancher.choose(parent, w.Table); ok {
		w.bounder.judge.SplitOnSite(&parent.Decisions, &rest.Decisions, site)
		kept.made, rest.made = decision{site, pup.Open, 1 - x}, decision{site, pup.Closed, x}
		kept.path, rest.path = n.path.opening(), n.path.closing()
	} else {
		n.isRoot = false
		w.bounder.rebuild(n) // fixing has decided every site
		return
	}
	n.sub, n.origin = w.bounder.derive(parent, &parent.Decisions), kept
	w.stack = append(w.stack, rest)
	if w.queue.hasRoom() {
		w.queue.put(w.stack[0])
		w.stack = slices.Delete(w.stack, 0, 1)
	}
	w.lighten()
}

// lighten frees the subproblems of the shallowest tasks, if those on the stack take too much memory.
func (w *worker) lighten() {
	room := int64(stackRoom)
	for k := len(w.stack) - 1; k >= 0 && w.root.sub != nil; k-- {
		t := &w.stack[k]
		if room < 0 {
			w.strip(t)
		}
		room -= weight(t.parent)
	}
}

// hold publishes the least bound of the node under way and those on the stack.
func (w *worker) hold(bound float64) {
	for k := range w.stack {
		bound = min(bound, w.stack[k].Bound)
	}
	w.queue.hold(w.id, bound)
}

// shelve puts a node back in the queue if it has reached the aim of the current pass. It keeps a node
// that is so nearly closed that coming back to it would cost more than finishing it.
func (w *worker) shelve(n *node) bool {
	if limit := w.best.Limit(); n.sub.Bound < w.schedule.aim || limit-n.sub.Bound < (limit-w.schedule.aim)/2 {
		return false
	}
	t := task{origin: n.origin}
	t.made, t.lag = decision{}, 0
	t.Copy(&n.sub.Decisions)
	w.queue.put(t)
	w.bounder.recycle(n.sub)
	n.sub, n.handedOn = nil, true
	return true
}
