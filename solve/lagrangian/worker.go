package lagrangian

import (
	"context"
	"math"
	"slices"
	"sync/atomic"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/batch"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/bound"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/cuts"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/lp"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/plans"
)

// A worker searches the tree on one core.
type worker struct {
	*search
	id    int
	nodes atomic.Int64
	work  int64 // entries stepped so far: a clock that repeats exactly

	stack  []task // its own waiting nodes, shallowest first
	spare  []*bound.Subproblem
	trail  trail
	leaves census

	sweeper
	looks int // how often it has thought of starting over

	judge    *bound.Judge
	reducer  bound.Reducer
	solver   *lp.Solver
	pairs    cuts.PairFinder
	parity   cuts.ParityFinder
	links    cuts.LinkFinder
	crowds   cuts.CrowdFinder
	brancher brancher
	finder   *plans.Finder
	flock    flock // searches many small nodes side by side
}

func newWorker(s *search, id int) *worker {
	w := &worker{search: s, id: id, solver: lp.NewSolver(s.kernel), judge: bound.NewJudge(s.Table, s.best)}
	w.aim, w.step = math.Inf(1), firstStep
	w.finder = plans.NewFinder(s.Table, s.best, uint64(id))
	w.brancher.bySite = make([][pup.Closed + 1]mean, len(s.Status))
	w.flock = flock{worker: w, solver: batch.NewSolver(s.kernel)}
	return w
}

// A stint is the work for which a worker searches depth first, before it returns to
// the lowest bound, so that the search's own bound keeps rising. Coming back to a node
// costs a part of the root's work, so a stint is this many times that, and no less than leastStint.
const stintRoots, leastStint = 10, 200_000_000

// run works until the tree is done or ctx ends. In that case the bound that the
// worker holds in the queue stands for what it leaves undone.
func (w *worker) run(ctx context.Context) {
	for ctx.Err() == nil {
		t, ok := w.queue.take(w.id)
		if !ok {
			return
		}
		if w.stint(ctx, t); ctx.Err() == nil {
			w.queue.hold(w.id, math.Inf(1))
		}
		w.queue.leave()
	}
}

// stint searches below a task, and hands what is left to the queue once its time is up.
func (w *worker) stint(ctx context.Context, t task) {
	began := w.work
	w.startStint(&t)
	for w.stack = append(w.stack, t); len(w.stack) > 0 && ctx.Err() == nil; {
		last := len(w.stack) - 1
		t, w.stack = w.stack[last], w.stack[:last]
		if w.descend(ctx, t); ctx.Err() != nil {
			break
		}
		if work := w.work - began; work > w.leastStint && (work > stintRoots*w.root.work || w.sweepDue(work)) {
			w.spill()
		}
		w.reconsider()
	}
	w.endStint(w.work - began)
}

// spill hands the stack to the queue, as decisions alone.
func (w *worker) spill() {
	for len(w.stack) > 0 && w.root.sub != nil && w.queue.hasRoomForDecisions() {
		t := w.stack[0]
		w.stack = w.stack[1:]
		w.strip(&t)
		w.queue.put(t)
	}
}

// strip leaves a task its decisions alone. It will start from the root's subproblem.
func (w *worker) strip(t *task) {
	w.recycle(t.parent)
	t.parent = nil
}

// A node is a subproblem under way. Its sub is nil once it is done with.
type node struct {
	sub *bound.Subproblem
	origin
	handedOn bool // a flock or the queue has taken it over
}

// An origin is what a node knows beside its subproblem.
type origin struct {
	bound     float64 // the best seen; a proof may hold only a lower one
	lag       float64 // by how much the last multipliers fell short of it
	boundedAt int     // how many sites its last ancestor to be bounded had
	made      decision
	path      path
	isRoot    bool
	isCold    bool // its multipliers are the root's, not its parent's
	fromFlock bool // a flock handed it back; it must branch before it joins another, or it might never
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
	if !w.judge.Drop(&t.Decisions) {
		n.sub = w.derive(parent, &t.Decisions)
	}
	w.recycle(t.parent)
	return n
}

// visit bounds the node, and reports whether the search goes on below it.
func (w *worker) visit(ctx context.Context, n *node) bool {
	w.nodes.Add(1)
	inherited := n.bound
	if n.isRoot {
		w.root.began = w.work
	}
	if w.tighten(ctx, n); n.isRoot && n.sub != nil && w.rootBudget > 0 {
		w.tryJoints(ctx, n)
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
		w.root.sub, w.root.work = w.derive(n.sub, &n.sub.Decisions), w.work-w.root.began
		if w.root.sub == nil {
			n.sub = nil
			return false
		}
	}
	w.wander(ctx)
	return true
}

// advance takes a node that has survived its bound one step on.
func (w *worker) advance(ctx context.Context, n *node) {
	if !n.fromFlock && !joined(n.sub) && w.suitsFlock(n) {
		w.fly(ctx, n)
	}
	if n.sub != nil {
		w.branch(n)
	}
}

// fly leaves the node to the flock, unless rebuilding shows that it does not suit.
func (w *worker) fly(ctx context.Context, n *node) {
	w.reducer.Leeway = w.best.Limit() - n.bound
	w.rebuild(n)
	w.reducer.Leeway = 0
	if n.sub != nil && w.suitsFlock(n) {
		w.flock.search(ctx, n)
		w.recycle(n.sub)
		n.sub, n.handedOn = nil, true
	}
}

// branch moves n to the child that opens a site, or more sites, and shelves the other.
func (w *worker) branch(n *node) {
	parent := n.sub
	rest := task{parent: parent, origin: origin{bound: n.bound, lag: n.lag, boundedAt: n.boundedAt}}
	kept := rest.origin
	if site, x, ok := w.brancher.choose(parent, w.Table); ok {
		w.judge.SplitOnSite(&parent.Decisions, &rest.Decisions, site)
		kept.made, rest.made = decision{site, pup.Open, 1 - x}, decision{site, pup.Closed, x}
		kept.path, rest.path = n.path.opening(), n.path.closing()
	} else {
		n.isRoot = false
		w.rebuild(n) // fixing has decided every site
		return
	}
	n.sub, n.origin = w.derive(parent, &parent.Decisions), kept
	w.stack = append(w.stack, rest)
	if w.queue.hasRoom() {
		w.queue.put(w.stack[0])
		w.stack = slices.Delete(w.stack, 0, 1)
	}
	w.lighten()
}

// lighten gives up the subproblems of the shallowest tasks, if the stack weighs too much.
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

// derive returns the subproblem for the decisions, which it may add to. If they
// leave at most one plan, it deals with that and returns nil.
func (w *worker) derive(parent *bound.Subproblem, d *bound.Decisions) *bound.Subproblem {
	if !w.judge.Propagate(d) {
		return nil
	}
	var child *bound.Subproblem
	if last := len(w.spare) - 1; last >= 0 {
		child, w.spare = w.spare[last], w.spare[:last]
	} else {
		child = new(bound.Subproblem)
	}
	if w.reducer.Reduce(child, parent, d, w.capAt()) {
		return child
	}
	w.judge.Finish(child)
	w.recycle(child)
	return nil
}

// rebuild brings the node's program up to date with its decisions.
func (w *worker) rebuild(n *node) {
	old := n.sub
	n.sub = w.derive(old, &old.Decisions)
	w.recycle(old)
}

func (w *worker) recycle(s *bound.Subproblem) {
	// Tasks move between workers, so without a limit one could hoard them all.
	if s != nil && int64(len(w.spare))*weight(s) < 8 {
		w.spare = append(w.spare, s)
	}
}

// hold publishes the least bound of the node under way and those on the stack.
func (w *worker) hold(bound float64) {
	for k := range w.stack {
		bound = min(bound, w.stack[k].Bound)
	}
	w.queue.hold(w.id, bound)
}
