package lagrangian

import (
	"cmp"

	"github.com/pupgen/pupgen/solve/lagrangian/internal/bound"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/lp"
)

// An effort says how long a node's bound is worked on. Steps come in runs, each
// ended by a bound. Runs come in rounds, between which the subproblem is rebuilt
// and gains cuts.
type effort struct {
	steps, runs, rounds int
	window              int     // progress is measured over this many runs
	patience            float64 // go on if the gap would close within this many windows
	pairs, parity       bool    // which cuts to look for

	// A long effort goes on until the program is about solved. After its hasty
	// rounds, each has growth more steps than the last, and the window widens.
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
	flockEffort = effort{steps: 5, runs: 16, rounds: 1, window: 2, patience: 4}
)

// Gaps, as shares of the limit.
const (
	weakGap   = 0.1   // above this, x says little about good plans
	parityGap = 0.01  // below this, parity cuts may close it
	narrowGap = 0.007 // below this, even a little help from pair cuts counts
	tinyGap   = 0.0005
)

// effortAt chooses by what the root has shown.
func (w *worker) effortAt(n *node) (e effort) {
	switch limit := w.best.Limit(); {
	case joined(n.sub) && n.isRoot:
		e = linkRootEffort
	case joined(n.sub):
		e = linkEffort
	case n.isRoot:
		if e = rootEffort; w.large != nil {
			e.hasty = 0
		}
		e.rounds = cmp.Or(w.rootRounds, e.rounds)
	case w.Capacities != nil && w.sweeping(): // a sweep is for the bound
		e = cutEffort
	case w.Capacities != nil:
		e = loadEffort
	case w.root.tight(limit):
		e = parityEffort
	case w.root.cutsPay(limit), n.sub.Resting > 0, limit-w.root.bound < narrowGap*limit:
		e = cutEffort
	default:
		e = plainEffort
	}
	if n.isCold {
		e.rounds, e.window, n.isCold = 4*e.rounds, 3*e.window, false
	}
	// A branching settles one of the sites to open, so among many it gains little.
	e.patience *= max(1, openMass(n.sub)/10)
	return e
}

// openMass returns about how many of the program's sites will open.
func openMass(s *bound.Subproblem) (sum float64) {
	for _, site := range s.Sites {
		sum += float64(site.X)
	}
	return min(max(sum, float64(s.MinOpen)), float64(s.MaxOpen))
}

// support counts the sites that are partly open.
func support(s *bound.Subproblem) (count int) {
	for _, site := range s.Sites {
		if site.X > lp.Noise && site.X < 1-lp.Noise {
			count++
		}
	}
	return count
}

// A trail is the best bound after each run at a node.
type trail []float64

// promising records a run's bound, and reports whether the recent pace would
// soon reach the limit.
func (t *trail) promising(bound, limit float64, e effort) bool {
	runs := len(*t)
	if runs > 0 {
		bound = max(bound, (*t)[runs-1])
	}
	*t = append(*t, bound)
	window := e.window
	if e.long {
		window = max(window, runs/4)
	}
	return t.reaches(limit, window, e.patience)
}

// reaches reports whether so many more windows of runs, each as good as the last, would reach the limit.
func (t trail) reaches(limit float64, window int, times float64) bool {
	last := len(t) - 1
	return last < window || (t[last]-t[last-window])*times >= limit-t[last]
}

// alive reports whether the bound has risen at all in the later half of the trail.
func (t trail) alive() bool {
	const fewRuns = 16
	return len(t) < fewRuns || t[len(t)-1] > t[len(t)/2]
}

// estimate returns about what the program's optimum is, as seen from x and y:
// their cost, plus what each violated row would cost at its multiplier.
func (w *worker) estimate(s *bound.Subproblem) float64 {
	total := s.Constant
	open := 0.0
	for _, site := range s.Sites {
		total, open = total+site.Cost*float64(site.X), open+float64(site.X)
	}
	total += s.Theta * (open - min(max(open, float64(s.MinOpen)), float64(s.MaxOpen)))
	for _, c := range s.Customers {
		z := 0.0
		for _, e := range s.Entries[c.First:c.End] {
			y, x := float64(e.Y), float64(s.Sites[e.Site].X)
			z += y
			total += e.Cost*y + s.Unit*float64(e.W)*max(y-x, 0) + e.V*max(x-z, 0)
		}
		total += min(c.U, c.Fallback) * (1 - z)
	}
	for _, row := range s.Rows {
		total += row.L * max(s.Violation(row), 0)
	}
	return total
}

// unsettled reports whether solving the program to the end would close much of the gap.
func (w *worker) unsettled(n *node) bool {
	much := 0.2 * min(3, max(1, manySites/openMass(n.sub)))
	return w.estimate(n.sub)-n.bound > much*(w.best.Limit()-n.bound)
}

// circling reports whether full steps have thrown the guess far off, as they do where
// customers have many sites of equal cost, whose y all move at once.
func (w *worker) circling(n *node) bool {
	return n.lag > 0 && w.estimate(n.sub) > 1.5*w.best.Limit()
}

// nearlySettled reports whether x is good enough to look for parity cuts in.
func (w *worker) nearlySettled(n *node) bool {
	limit := w.best.Limit()
	return limit-n.bound < parityGap*limit && w.estimate(n.sub)-n.bound < max(limit-n.bound, tinyGap*limit)
}

// A rootReport is what the root has shown of the instance's structure. It is
// final before any other node exists.
type rootReport struct {
	bound       float64
	cuts        float64 // the sum of the pair cuts' multipliers
	parity      float64 // and of the parity cuts'
	hurried     bool    // it was left while it still gained
	began, work int64   // on the clock of its worker
	sub         *bound.Subproblem
}

func (r *rootReport) note(n *node) {
	r.bound, r.cuts, r.parity = n.bound, 0, 0
	for _, cut := range n.sub.Cuts {
		r.cuts += cut.L
	}
	for _, row := range n.sub.Rows {
		if row.Site < 0 {
			r.parity += row.L
		}
	}
}

// tight reports whether the gap is so small that only a well-solved program shows any progress.
func (r *rootReport) tight(limit float64) bool {
	return r.parity > limit-r.bound && r.parity > r.cuts
}

// cutsPay reports whether pair cuts carry enough of the bound, beside the gap that
// is left, to be worth their time in the tree. They do where customers are many
// and have neighbours with like rankings.
func (r *rootReport) cutsPay(limit float64) bool { return r.cuts > 1.5*(limit-r.bound) }

// weak reports whether the bound is far off and cuts do not help, as where
// serving everyone is the hard part. The tree is then wide and shallow, and x
// says little about good plans.
func (r *rootReport) weak(limit float64) bool {
	return limit-r.bound > weakGap*limit && !r.cutsPay(limit)
}
