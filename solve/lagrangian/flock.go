package lagrangian

import (
	"context"
	"slices"

	"github.com/pupgen/pupgen/solve/lagrangian/internal/batch"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/bound"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/simd"
)

const (
	// flockEntries keeps sixteen lanes of multipliers within the second cache.
	flockEntries = 6000

	// A node suits a flock if its gap is below maxFlockGap of the root's, which
	// leaves enough flocks to share out, and above minFlockGap of the limit, which
	// promises enough nodes to fill the lanes.
	maxFlockGap = 0.8
	minFlockGap = 0.03

	// The steps aim this share of the root's gap beyond the limit, so as to pass it.
	overshoot = 0.01

	// With this few sites left to open, a rebuilt subproblem is next to solved.
	fewSitesLeft = 2

	// A flock that has handed back this many nodes is the wrong tool, and hands
	// back all the rest. That also bounds the worker's stack.
	mostHandedBack = 64

	// cushion is the share of the limit by which a float32 estimate must pass it.
	cushion = 1e-4
)

// A flock is up to sixteen nodes that are bounded side by side, one in each lane of
// the batch solver's vectors. They lie below one node, share its program and differ
// in their statuses, so none is rebuilt.
// Their bounds come from the same pricer as any other.
type flock struct {
	*worker
	solver *batch.Solver
	top    *node

	lanes      [simd.Lanes]lane
	waiting    []member // deepest last
	retired    []member // for their memory
	handedBack int
}

// A member is a node of the flock.
type member struct {
	bound.Decisions
	toOpen int
	path   path

	// While it waits: its parent's multipliers, and the site that it closes.
	saved []float32
	site  int
}

type lane struct {
	member
	busy  bool
	trail trail
}

// suitsFlock reports whether the node's program is small and its tree likely wide.
func (w *worker) suitsFlock(n *node) bool {
	sub, limit := n.sub, w.best.Limit()
	gap := limit - n.bound
	return len(sub.Entries) <= flockEntries && len(sub.Customers) > 0 && sub.MaxOpen > fewSitesLeft+1 &&
		sub.MinOpen == sub.MaxOpen && sub.Resting == 0 && w.Capacities == nil &&
		w.root.weak(limit) && gap <= maxFlockGap*(limit-w.root.bound) && gap >= minFlockGap*limit
}

// search ends the tree below top, but for the nodes that it hands back to the
// worker or the queue. Top's program must be up to date with its statuses.
func (f *flock) search(ctx context.Context, top *node) {
	sub := top.sub
	defer func(d bound.Decisions) { sub.Decisions = d }(sub.Decisions)
	sub.Cuts, sub.Rows = sub.Cuts[:0], sub.Rows[:0]
	f.top, f.handedBack, f.waiting = top, 0, f.waiting[:0]
	for l := range f.lanes {
		f.lanes[l].busy = false
	}
	f.solver.Load(&sub.Program, f.reducer.Dearest)
	first := &f.lanes[0]
	first.Copy(&sub.Decisions)
	first.toOpen, first.path, first.busy, first.trail = sub.MaxOpen, top.path, true, first.trail[:0]
	for ctx.Err() == nil && f.fillLanes() {
		limit := f.best.Limit()
		aim := batch.Aim{From: top.bound - sub.Constant, Enough: limit*(1+cushion) - sub.Constant}
		aim.Target = aim.Enough + overshoot*(limit-f.root.bound)
		f.solver.Run(flockEffort.steps, aim)
		f.work += int64(flockEffort.steps * len(sub.Entries) * batch.StepCost)
		for l := range f.lanes {
			if f.lanes[l].busy && !f.rising(l, aim.Enough) {
				f.serve(l, aim.Enough)
			}
		}
		f.wander(ctx)
		if len(f.waiting) > len(f.lanes) && f.queue.starving() {
			f.shareShallowest()
		}
	}
}

// fillLanes moves waiting nodes into idle lanes, and reports whether any is busy.
func (f *flock) fillLanes() (busy bool) {
	for l := range f.lanes {
		lane := &f.lanes[l]
		if last := len(f.waiting) - 1; !lane.busy && last >= 0 {
			f.retired = append(f.retired, lane.member)
			lane.member, f.waiting = f.waiting[last], f.waiting[:last]
			lane.busy, lane.trail = true, lane.trail[:0]
			f.solver.Restore(l, lane.saved)
			f.solver.Decide(l, lane.site, false)
		}
		busy = busy || lane.busy
	}
	return busy
}

// rising reports whether the lane's estimate is short of enough, but on its way.
func (f *flock) rising(l int, enough float64) bool {
	estimate, trail := f.solver.Best(l), &f.lanes[l].trail
	return estimate < enough && trail.promising(estimate, enough, flockEffort) && len(*trail) < flockEffort.runs
}

// serve ends the lane's node, splits it or hands it back. Only an estimate that is
// enough is worth the pricer's time.
func (f *flock) serve(l int, enough float64) {
	lane := &f.lanes[l]
	f.nodes.Add(1)
	if f.solver.Best(l) < enough {
		f.split(l)
		return
	}
	f.solver.Unload(l)
	f.top.sub.Decisions = lane.Decisions
	f.judge.Raise(f.top.sub, f.solver.Best(l)+f.top.sub.Constant)
	lane.Decisions = f.top.sub.Decisions
	if lane.busy = false; f.judge.Drop(&lane.Decisions) {
		f.leaves.add(lane.path)
	} else {
		f.handBack(l)
	}
}

// split opens a site in the lane, and shelves the node that closes it.
func (f *flock) split(l int) {
	lane, sites := &f.lanes[l], f.top.sub.Sites
	site, ok := f.solver.Choose(l)
	if !ok || lane.toOpen <= fewSitesLeft || f.handedBack >= mostHandedBack || f.stale() {
		f.solver.Unload(l)
		f.handBack(l)
		return
	}
	var other member
	if last := len(f.retired) - 1; last >= 0 {
		other, f.retired = f.retired[last], f.retired[:last]
	}
	f.judge.SplitOnSite(&lane.Decisions, &other.Decisions, sites[site].ID)
	other.toOpen, other.saved, other.site = lane.toOpen, f.solver.Save(l, other.saved), site
	other.path, lane.path = lane.path.closing(), lane.path.opening()
	f.waiting = append(f.waiting, other)

	lane.toOpen, lane.trail = lane.toOpen-1, lane.trail[:0]
	f.solver.Decide(l, site, true)
}

// handBack leaves the lane's node to the worker's own search.
func (f *flock) handBack(l int) {
	f.lanes[l].busy = false
	f.handedBack++
	if t, ok := f.asTask(f.lanes[l].member); ok {
		f.stack = append(f.stack, t)
	}
}

func (f *flock) shareShallowest() {
	if t, ok := f.asTask(f.waiting[0]); ok {
		f.queue.put(t)
	}
	f.retired = append(f.retired, f.waiting[0])
	f.waiting = slices.Delete(f.waiting, 0, 1)
}

// asTask returns false if the member was a single plan, which is then dealt with.
func (f *flock) asTask(m member) (task, bool) {
	sub := f.derive(f.top.sub, &m.Decisions)
	if sub == nil {
		f.leaves.add(m.path)
	}
	t := task{parent: sub, origin: origin{bound: f.top.bound, path: m.path, fromFlock: true}}
	t.Copy(&m.Decisions)
	return t, sub != nil
}
