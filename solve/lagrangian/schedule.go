package lagrangian

import (
	"cmp"
	"math"
)

// A schedule decides how one worker spends its effort: on each node's bound, on each plunge, and on
// passes that raise the lowest bound. It goes by work and not by time, so that a run repeats exactly.
type schedule struct {
	*shared
	work int64 // the entries that the solvers of the bound have stepped so far

	passes
	restartChecks int // how often it has considered starting over
}

func newSchedule(s *shared) *schedule {
	return &schedule{shared: s, passes: passes{aim: math.Inf(1), step: firstStep}}
}

// An effort says how long a node's bound is worked on. Steps come in runs, each
// ended by a bound. Runs come in rounds, between which the subproblem is rebuilt
// and gains cuts.
type effort struct {
	steps, runs, rounds int
	window              int     // progress is measured over this many runs
	patience            float64 // go on if the gap would close within this many windows
	pairs, parity       bool    // which cuts to look for

	// A long effort goes on until the linear program is nearly solved. Its first rounds, hasty in
	// number, take full steps. Each later round has growth more steps than the last, up to mostSteps.
	long                     bool
	hasty, growth, mostSteps int
}

var (
	rootEffort = effort{
		steps: 32, runs: 1, rounds: 2000, window: 3, patience: 2, pairs: true, parity: true,
		long: true, hasty: 8, growth: 8, mostSteps: 128,
	}
	parityEffort = effort{
		steps: 32, runs: 1, rounds: 200, window: 2, patience: 3, pairs: true, parity: true,
		long: true, growth: 8, mostSteps: 128,
	}
	linkRootEffort = effort{steps: 48, runs: 1, rounds: 200, window: 6, patience: 12, pairs: true}

	linkEffort  = effort{steps: 48, runs: 1, rounds: 30, window: 2, patience: 1.5, pairs: true}
	cutEffort   = effort{steps: 36, runs: 2, rounds: 8, window: 1, patience: 3.5, pairs: true}
	plainEffort = effort{steps: 16, runs: 8, rounds: 1, window: 1, patience: 3}
	loadEffort  = effort{steps: 12, runs: 8, rounds: 1, window: 1, patience: 3, pairs: true}
	batchEffort = effort{steps: 5, runs: 16, rounds: 1, window: 2, patience: 4}
)

// Gaps, as shares of the limit.
const (
	weakGap   = 0.1   // above this, x says little about good plans
	parityGap = 0.01  // below this, parity cuts may close it
	narrowGap = 0.007 // below this, even a little help from pair cuts counts
	tinyGap   = 0.0005
)

// effortAt chooses a node's effort, by what the root has shown of the instance.
func (s *schedule) effortAt(n *node) (e effort) {
	switch limit := s.best.Limit(); {
	case joined(n.sub) && n.isRoot:
		e = linkRootEffort
	case joined(n.sub):
		e = linkEffort
	case n.isRoot:
		if e = rootEffort; s.large != nil {
			e.hasty = 0
		}
		e.rounds = cmp.Or(s.rootRounds, e.rounds)
	case s.Capacities != nil && s.inPass(): // a pass is for the bound
		e = cutEffort
	case s.Capacities != nil:
		e = loadEffort
	case s.root.tight(limit):
		e = parityEffort
	case s.root.cutsPay(limit), n.sub.Resting > 0, limit-s.root.bound < narrowGap*limit:
		e = cutEffort
	default:
		e = plainEffort
	}
	if n.isCold {
		e.rounds, e.window, n.isCold = 4*e.rounds, 3*e.window, false
	}
	// A branching decides just one of the sites to open. Where they are many, more steps gain more.
	e.patience *= max(1, openMass(n.sub)/10)
	return e
}
