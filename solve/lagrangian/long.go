package lagrangian

import (
	"math"
)

// Most trees are small, so a search starts in a hurry: it leaves a root whose gap is
// wide after a few rounds, and goes depth first. This file is what changes if the
// search turns out long, and its gap is wide.
//
// It starts over once, to solve its root well. That pays in all later nodes, and
// shows what cuts and joints are worth.
//
// And it gives a share of its work to sweeps, for the sake of those who stop it early.
// A sweep takes the node of lowest bound, and searches below it only until each node
// has closed a part of that gap. It leaves those nodes in the queue. So the reported
// bound rises as in a best-first search, though most nodes start from their parents.

const (
	wideGap = 0.02 // as a share of the limit; nobody waits for a smaller one to shrink

	restartBelow = 0.06 // of the tree; with more done, starting over loses too much
	looks        = 2    // how often that is asked; for joints, each look doubles the share
	rootGain     = 0.01 // a root is well solved once a few rounds close less of the gap

	leastStep, firstStep, largestStep = 0.01, 0.04, 0.3 // the part of the gap that a sweep closes

	// Sweeps get a share of the work that follows how much of the tree is done.
	hopeless, nearlyDone      = 0.005, 0.5
	hopelessShare, sweepShare = 0.8, 0.25
)

// A patience holds the constants by which a search counts as long, so that tests can change them.
type patience struct {
	leastStint   int64
	restartBelow float64
	jointsGain   float64
}

// A sweeper is a worker's account of its sweeps.
type sweeper struct {
	aim   float64 // the bound at which nodes go back to the queue; +Inf outside a sweep
	step  float64 // the part of the gap that the next one is to close
	share float64 // of the work that sweeps should have just now
	owed  float64 // the work by which they lag behind it
}

func (w *worker) isWide(bound float64) bool {
	limit := w.best.Limit()
	return w.wholeTree && limit-bound > wideGap*limit
}

// reconsider starts the search over if little of the tree is done, and a better root is to be had.
// Early estimates are too high, so for the sake of joints it looks again as its work doubles.
func (w *worker) reconsider() {
	due := (w.leastStint + w.root.work) << w.looks
	if w.looks == looks || w.work < due || w.rootBudget > 0 || w.root.sub == nil || !w.isWide(w.root.bound) {
		return
	}
	share := w.searched()
	if share == 0 {
		return
	}
	w.looks++
	if share < w.restartBelow && w.root.hurried && w.looks == 1 || share < math.Ldexp(w.restartBelow, w.looks) && w.suitsJoints(w.root.sub) {
		w.nextRootBudget.Store(2 * w.work)
		w.startOver()
	}
}

// gaining reports whether the bound still rises at a pace that a long search should wait for.
func (w *worker) gaining(n *node) bool {
	const window = 4
	last := len(w.trail) - 1
	return last < 3*window || w.trail[last]-w.trail[last-window] > rootGain*(w.best.Limit()-n.bound)
}

// startStint makes a sweep of the stint below a task, if a stint's work is owed to them.
func (w *worker) startStint(t *task) {
	w.aim, w.share = math.Inf(1), sweepShare
	if t.isRoot || w.work < w.leastStint {
		return
	}
	switch searched := w.searched(); {
	case !w.isWide(t.Bound) || searched > nearlyDone || w.root.sub == nil || !w.queue.hasRoomForDecisions():
		w.share, w.owed = 0, 0
	case searched > 0 && searched < hopeless:
		w.share = hopelessShare
	}
	if w.owed >= float64(w.leastStint) {
		w.aim = t.Bound + w.step*(w.best.Limit()-t.Bound)
	}
}

func (w *worker) sweeping() bool { return !math.IsInf(w.aim, 1) }

// sweepDue reports whether a stint of so much work should make way for the next sweep.
func (w *worker) sweepDue(work int64) bool {
	return w.sweeping() || w.owed+w.share*float64(work) > 2*float64(w.leastStint) && w.isWide(w.root.bound)
}

// endStint books a stint's work. After a sweep, it suits the next one's step to that.
func (w *worker) endStint(work int64) {
	if w.owed += w.share * float64(work); !w.sweeping() {
		return
	}
	if w.owed -= float64(work); work > w.leastStint {
		w.step = max(w.step/2, leastStep)
	} else if work < w.leastStint/4 {
		w.step = min(1.5*w.step, largestStep)
	}
}

// shelve leaves a node that has reached the sweep's aim in the queue, unless it is so
// nearly closed that coming back would cost more than the rest.
func (w *worker) shelve(n *node) bool {
	if limit := w.best.Limit(); n.sub.Bound < w.aim || limit-n.sub.Bound < (limit-w.aim)/2 {
		return false
	}
	t := task{origin: n.origin}
	t.made, t.lag = decision{}, 0
	t.Copy(&n.sub.Decisions)
	w.queue.put(t)
	w.recycle(n.sub)
	n.sub, n.handedOn = nil, true
	return true
}
