package lagrangian

import "math"

// Most trees are small, so a search starts in a hurry: it leaves a root whose gap is wide after
// a few rounds, and goes depth first. Two things change if the search turns out long, and its gap is wide.
//
// It starts over once, to solve its root well. That pays in all later nodes, and shows what cuts
// and joints are worth.
//
// And it gives a share of its work to passes, for the sake of users who stop it early. A pass is a
// plunge from the node of lowest bound that puts each node back in the queue once it has closed a
// part of that node's gap. So the reported bound rises as in a best-first search, though most nodes
// still start from their parents' multipliers.

const (
	// Coming back to a node costs a part of the root's work. So a plunge lasts plungeRoots times
	// the root's work, and no less than leastPlunge.
	plungeRoots, leastPlunge = 10, 200_000_000

	wideGap = 0.02 // as a share of the limit; nobody waits for a smaller gap to shrink

	restartBelow  = 0.06 // with more of the tree done, starting over loses too much
	restartChecks = 2    // how often a worker considers it; for joints, each check doubles that share
	rootGain      = 0.01 // a root is well solved once a few rounds close less of the gap than this

	leastStep, firstStep, largestStep = 0.01, 0.04, 0.3 // the part of the gap that a pass closes

	// Passes get passShare of the work. They get hopelessShare while less than hopeless of the tree
	// is done, and none once more than nearlyDone is.
	hopeless, nearlyDone     = 0.005, 0.5
	hopelessShare, passShare = 0.8, 0.25
)

// A patience holds the constants by which a search counts as long, so that tests can change them.
type patience struct {
	leastPlunge  int64
	restartBelow float64
	jointsGain   float64
}

// passes is a schedule's account of its passes.
type passes struct {
	aim   float64 // the bound at which nodes go back to the queue; +Inf outside a pass
	step  float64 // the part of the gap that the next pass is to close
	share float64 // the part of the work that passes should have just now
	owed  float64 // the work by which they lag behind that share
}

func (s *schedule) isWide(bound float64) bool {
	limit := s.best.Limit()
	return s.wholeTree && limit-bound > wideGap*limit
}

func (s *schedule) inPass() bool { return !math.IsInf(s.aim, 1) }

// restartDue reports whether to start over, because little of the tree is done and a better root is
// to be had. Early estimates of what is done are too high, so it checks again when the work has doubled.
func (s *schedule) restartDue(searched func() float64) bool {
	due := (s.leastPlunge + s.root.work) << s.restartChecks
	if s.restartChecks == restartChecks || s.work < due || s.rootBudget > 0 || s.root.sub == nil ||
		!s.isWide(s.root.bound) {
		return false
	}
	done := searched()
	if done == 0 {
		return false
	}
	s.restartChecks++
	return done < s.restartBelow && s.root.hurried && s.restartChecks == 1 ||
		done < math.Ldexp(s.restartBelow, s.restartChecks) && s.suitsJoints(s.root.sub)
}

// beginPlunge makes the plunge below a task a pass, if passes lag a whole plunge behind their share.
// A pass needs room in the queue for the nodes that it puts back.
func (s *schedule) beginPlunge(t *task, searched func() float64, hasRoom bool) {
	s.aim, s.share = math.Inf(1), passShare
	if t.isRoot || s.work < s.leastPlunge {
		return
	}
	switch done := searched(); {
	case !s.isWide(t.Bound) || done > nearlyDone || s.root.sub == nil || !hasRoom:
		s.share, s.owed = 0, 0
	case done > 0 && done < hopeless:
		s.share = hopelessShare
	}
	if s.owed >= float64(s.leastPlunge) {
		s.aim = t.Bound + s.step*(s.best.Limit()-t.Bound)
	}
}

// plungeIsOver reports whether a plunge that has taken so much work should end: it has had its
// time, or it should make way for the next pass.
func (s *schedule) plungeIsOver(work int64) bool {
	passDue := s.inPass() || s.owed+s.share*float64(work) > 2*float64(s.leastPlunge) && s.isWide(s.root.bound)
	return work > s.leastPlunge && (work > plungeRoots*s.root.work || passDue)
}

// endPlunge adds a plunge's work to the account. After a pass, it sizes the next pass by what this one cost.
func (s *schedule) endPlunge(work int64) {
	if s.owed += s.share * float64(work); !s.inPass() {
		return
	}
	if s.owed -= float64(work); work > s.leastPlunge {
		s.step = max(s.step/2, leastStep)
	} else if work < s.leastPlunge/4 {
		s.step = min(1.5*s.step, largestStep)
	}
}
