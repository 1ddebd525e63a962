package lagrangian

import (
	"github.com/pupgen/pupgen/solve/lagrangian/internal/bound"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/lp"
)

// This file measures how far the bound of a node has got, for the schedule and the bounder to go by.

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

// gaining reports whether the bound still rises fast enough, beside the gap, for a long search to wait.
func (t trail) gaining(gap float64) bool {
	const window = 4
	last := len(t) - 1
	return last < 3*window || t[last]-t[last-window] > rootGain*gap
}

// alive reports whether the bound has risen at all in the later half of the trail.
func (t trail) alive() bool {
	const fewRuns = 16
	return len(t) < fewRuns || t[len(t)-1] > t[len(t)/2]
}

// estimate returns about what the program's optimum is, as seen from x and y:
// their cost, plus what each violated row would cost at its multiplier.
func estimate(s *bound.Subproblem) float64 {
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
func (n *node) unsettled(limit float64) bool {
	much := 0.2 * min(3, max(1, manySites/openMass(n.sub)))
	return estimate(n.sub)-n.bound > much*(limit-n.bound)
}

// circling reports whether full steps have overshot, so that x and y circle the optimum. That happens
// where customers have many sites of equal cost, whose y all move at once.
func (n *node) circling(limit float64) bool {
	return n.lag > 0 && estimate(n.sub) > 1.5*limit
}

// nearlySettled reports whether x is good enough to look for parity cuts in.
func (n *node) nearlySettled(limit float64) bool {
	return limit-n.bound < parityGap*limit && estimate(n.sub)-n.bound < max(limit-n.bound, tinyGap*limit)
}

// A rootReport is what the root has shown of the instance's structure. It is
// final before any other node exists.
type rootReport struct {
	bound       float64
	cuts        float64 // the sum of the pair cuts' multipliers
	parity      float64 // and of the parity cuts'
	hurried     bool    // the search left it while its bound was still rising
	began, work int64   // when its worker began it, and the work that it took
	sub         *bound.Subproblem
}

func (r *rootReport) note(n *node) {
	r.bound, r.cuts, r.parity = n.bound, 0, 0
	for _, cut := range n.sub.Cuts {
		r.cuts += cut.L
	}
	for _, row := range n.sub.Rows {
		if row.Kind == lp.ParityCut {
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
