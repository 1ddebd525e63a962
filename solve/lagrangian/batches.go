package lagrangian

import (
	"context"
	"slices"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/batch"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/bound"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/lp"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/simd"
)

const (
	// batchEntries keeps sixteen lanes of multipliers within the second cache.
	batchEntries = 6000

	// A node suits a batch if its gap is below maxBatchGap of the root's, which
	// leaves enough batches to share out, and above minBatchGap of the limit, which
	// promises enough nodes to fill the lanes.
	maxBatchGap = 0.8
	minBatchGap = 0.03

	// The steps aim this share of the root's gap beyond the limit, so as to pass it.
	overshoot = 0.01

	// With this few sites left to open, a rebuilt subproblem is next to solved.
	fewSitesLeft = 2

	// A batch that has handed back this many nodes is the wrong tool, and hands
	// back all the rest. That also bounds the worker's stack.
	mostHandedBack = 64

	// cushion is the share of the limit by which a float32 estimate must pass it.
	cushion = 1e-4
)

// A batchSearch searches the tree below one node in batches: up to sixteen nodes are bounded side by
// side, one in each lane of the batch solver's vectors. They share the top node's program and differ
// only in their statuses, so none is rebuilt. Their bounds come from the same pricer as any other.
type batchSearch struct {
	*worker
	solver *batch.Solver
	top    *node

	lanes      [simd.Lanes]lane
	waiting    []member // deepest last
	retired    []member // for their memory
	handedBack int
}

// A member is a node of the batch.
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

// suitsBatch reports whether the node's program is small and its tree likely wide. The batch
// solver has no rows, so it also needs an instance with only the basic rules, and a fixed count.
func (w *worker) suitsBatch(n *node) bool {
	sub, limit := n.sub, w.best.Limit()
	gap := limit - n.bound
	return len(sub.Entries) <= batchEntries && len(sub.Customers) > 0 && sub.MaxOpen > fewSitesLeft+1 &&
		sub.MinOpen == sub.MaxOpen && sub.Resting == 0 && w.in.HasOnly(pup.BasicRules) &&
		w.root.weak(limit) && gap <= maxBatchGap*(limit-w.root.bound) && gap >= minBatchGap*limit
}

// search ends the tree below top, but for the nodes that it hands back to the
// worker or the queue. Top's program must be up to date with its statuses.
func (b *batchSearch) search(ctx context.Context, top *node) {
	sub := top.sub
	defer func(d bound.Decisions) { sub.Decisions = d }(sub.Decisions)
	// Cuts only strengthen a bound, so they may go.
	isCut := func(row lp.Row) bool { return row.Kind == lp.ParityCut }
	sub.Cuts, sub.Rows = sub.Cuts[:0], slices.DeleteFunc(sub.Rows, isCut)
	b.top, b.handedBack, b.waiting = top, 0, b.waiting[:0]
	for l := range b.lanes {
		b.lanes[l].busy = false
	}
	b.solver.Load(&sub.Program, b.bounder.reducer.Dearest)
	first := &b.lanes[0]
	first.Copy(&sub.Decisions)
	first.toOpen, first.path, first.busy, first.trail = sub.MaxOpen, top.path, true, first.trail[:0]
	for ctx.Err() == nil && b.fillLanes() {
		limit := b.best.Limit()
		aim := batch.Aim{From: top.bound - sub.Constant, Enough: limit*(1+cushion) - sub.Constant}
		aim.Target = aim.Enough + overshoot*(limit-b.root.bound)
		b.solver.Run(batchEffort.steps, aim)
		b.schedule.work += int64(batchEffort.steps * len(sub.Entries) * batch.StepCost)
		for l := range b.lanes {
			if b.lanes[l].busy && !b.rising(l, aim.Enough) {
				b.serve(l, aim.Enough)
			}
		}
		b.explorer.wander(ctx)
		if len(b.waiting) > len(b.lanes) && b.queue.starving() {
			b.shareShallowest()
		}
	}
}

// fillLanes moves waiting nodes into idle lanes, and reports whether any is busy.
func (b *batchSearch) fillLanes() (busy bool) {
	for l := range b.lanes {
		lane := &b.lanes[l]
		if last := len(b.waiting) - 1; !lane.busy && last >= 0 {
			b.retired = append(b.retired, lane.member)
			lane.member, b.waiting = b.waiting[last], b.waiting[:last]
			lane.busy, lane.trail = true, lane.trail[:0]
			b.solver.Restore(l, lane.saved)
			b.solver.Decide(l, lane.site, false)
		}
		busy = busy || lane.busy
	}
	return busy
}

// rising reports whether the lane's estimated bound is not yet enough to prune, but rises fast enough to get there.
func (b *batchSearch) rising(l int, enough float64) bool {
	estimate, trail := b.solver.Best(l), &b.lanes[l].trail
	return estimate < enough && trail.promising(estimate, enough, batchEffort) && len(*trail) < batchEffort.runs
}

// serve ends the lane's node, splits it or hands it back. Only an estimate that is
// enough is worth the pricer's time.
func (b *batchSearch) serve(l int, enough float64) {
	lane := &b.lanes[l]
	b.nodes.Add(1)
	if b.solver.Best(l) < enough {
		b.split(l)
		return
	}
	b.solver.Unload(l)
	b.top.sub.Decisions = lane.Decisions
	b.bounder.judge.Raise(b.top.sub, b.solver.Best(l)+b.top.sub.Constant)
	lane.Decisions = b.top.sub.Decisions
	if lane.busy = false; b.bounder.judge.Drop(&lane.Decisions) {
		b.leaves.add(lane.path)
	} else {
		b.handBack(l)
	}
}

// split opens a site in the lane, and shelves the node that closes it.
func (b *batchSearch) split(l int) {
	lane, sites := &b.lanes[l], b.top.sub.Sites
	site, ok := b.solver.Choose(l)
	if !ok || lane.toOpen <= fewSitesLeft || b.handedBack >= mostHandedBack || b.stale() {
		b.solver.Unload(l)
		b.handBack(l)
		return
	}
	var other member
	if last := len(b.retired) - 1; last >= 0 {
		other, b.retired = b.retired[last], b.retired[:last]
	}
	b.bounder.judge.SplitOnSite(&lane.Decisions, &other.Decisions, sites[site].ID)
	other.toOpen, other.saved, other.site = lane.toOpen, b.solver.Save(l, other.saved), site
	other.path, lane.path = lane.path.closing(), lane.path.opening()
	b.waiting = append(b.waiting, other)

	lane.toOpen, lane.trail = lane.toOpen-1, lane.trail[:0]
	b.solver.Decide(l, site, true)
}

// handBack leaves the lane's node to the worker's own search.
func (b *batchSearch) handBack(l int) {
	b.lanes[l].busy = false
	b.handedBack++
	if t, ok := b.asTask(b.lanes[l].member); ok {
		b.stack = append(b.stack, t)
	}
}

func (b *batchSearch) shareShallowest() {
	if t, ok := b.asTask(b.waiting[0]); ok {
		b.queue.put(t)
	}
	b.retired = append(b.retired, b.waiting[0])
	b.waiting = slices.Delete(b.waiting, 0, 1)
}

// asTask returns false if the member was a single plan, which is then dealt with.
func (b *batchSearch) asTask(m member) (task, bool) {
	sub := b.bounder.derive(b.top.sub, &m.Decisions)
	if sub == nil {
		b.leaves.add(m.path)
	}
	t := task{parent: sub, origin: origin{bound: b.top.bound, path: m.path, fromBatch: true}}
	t.Copy(&m.Decisions)
	return t, sub != nil
}
