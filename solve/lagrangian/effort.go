package lagrangian

// An effort says how long a node's bound is worked on. Steps come in runs, each
// ended by a bound. Runs come in rounds, between which the subproblem is rebuilt
// and gains cuts.
type effort struct {
	steps, runs, rounds int
	window              int     // progress is measured over this many runs
	patience            float64 // go on if the gap would close within this many windows
}

// These and the package's other settings were tuned together, on fresh random
// draws of the paper's families.
var (
	rootEffort  = effort{steps: 32, runs: 1, rounds: 200, window: 3, patience: 1.2}
	cutEffort   = effort{steps: 36, runs: 2, rounds: 8, window: 1, patience: 3.5}
	plainEffort = effort{steps: 16, runs: 8, rounds: 1, window: 1, patience: 3}
	flockEffort = effort{steps: 5, runs: 16, rounds: 1, window: 2, patience: 4}
)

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
	return runs < e.window || (bound-(*t)[runs-e.window])*e.patience >= limit-bound
}

// A rootReport is what the root has shown of the instance's structure. It is
// final before any other node exists.
type rootReport struct {
	bound float64
	cuts  float64 // the sum of their multipliers
}

// cutsPay reports whether cuts carry enough of the bound, beside the gap that is
// left, to be worth their time in the tree. They do where customers are many
// and have neighbours with like rankings.
func (r rootReport) cutsPay(limit float64) bool { return r.cuts > 1.5*(limit-r.bound) }

// weak reports whether the bound is far off and cuts do not help, as where
// serving everyone is the hard part. The tree is then wide and shallow, and x
// says little about good plans.
func (r rootReport) weak(limit float64) bool {
	return limit-r.bound > limit/10 && !r.cutsPay(limit)
}
