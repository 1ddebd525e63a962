package lagrangian

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/tune"
)

// An effort says how long a node's bound is worked on. The steps of the LP
// solver come in runs, each ended by a bound; the runs come in rounds, between
// which the subproblem is rebuilt and gains cuts.
type effort struct {
	steps, runs, rounds int
	window              int     // progress is measured over this many runs
	patience            float64 // go on if the gap would close within this many windows
}

func tuned(p string, e effort) effort {
	return effort{int(tune.F(p+"CH", float64(e.steps))), int(tune.F(p+"RUNS", float64(e.runs))), int(tune.F(p+"ROUNDS", float64(e.rounds))), int(tune.F(p+"WIN", float64(e.window))), tune.F(p+"PAT", e.patience)}
}

var (
	rootEffort  = tuned("R", effort{steps: 25, runs: 2, rounds: 200, window: 8, patience: 20})
	plainEffort = tuned("P", effort{steps: 10, runs: 4, rounds: 1, window: 1, patience: 2})
	cutEffort   = tuned("C", effort{steps: 16, runs: 2, rounds: 8, window: 1, patience: 6})
	cutShare    = tune.F("CUTSHARE", 0.3)
	verbose     = tune.F("V", 0)
)

var Steps, Work, CutWork int64

// tighten raises the node's bound until the node can be discarded or progress
// is too slow to be worth more steps, and fixes sites on the way.
func (w *worker) tighten(ctx context.Context, n *node) {
	e := plainEffort
	if n.depth == 0 {
		e = rootEffort
	} else if w.useCuts {
		e = cutEffort
	}
	w.trail = w.trail[:0]
	for round := 1; ; round++ {
		going := w.round(ctx, n, e)
		if n.sub == nil {
			return
		}
		if n.depth == 0 {
			sum := 0.0
			for _, cut := range n.sub.Cuts {
				sum += cut.L
			}
			w.useCuts = sum > cutShare*(w.best.limit.load()-n.bound)
			if verbose > 0 && (round%int(verbose) == 0 || !going) {
				fmt.Printf("round %d b %.2f lim %.2f sites %d cust %d ent %d cuts %d mem %d share %.2f\n", round, n.bound+w.Floor, w.best.limit.load()+w.Floor, len(n.sub.Sites), len(n.sub.Customers), len(n.sub.Entries), len(n.sub.Cuts), len(n.sub.Members), sum/(w.best.limit.load()-n.bound))
			}
			w.explore(ctx, n)
		}
		if n.depth == 0 || w.useCuts {
			w.separator.separate(n.sub)
		}
		if !going || round == e.rounds {
			return
		}
		if w.rebuild(n); n.sub == nil {
			return
		}
	}
}

// round works on the node's subproblem as it stands, and reports whether
// another round looks worthwhile.
func (w *worker) round(ctx context.Context, n *node, e effort) (going bool) {
	sub := n.sub
	if len(sub.Customers) == 0 {
		w.settle(n)
		return false
	}
	w.solver.Load(&sub.Program)
	going = true
	for run := 0; going && run < e.runs; run++ {
		w.solver.Run(e.steps)
		w.scout.earned += int64(e.steps * (len(sub.Entries) + len(sub.Members)))
		if verbose != 0 {
			Steps += int64(e.steps)
			Work += int64(e.steps * len(sub.Entries))
			CutWork += int64(e.steps * len(sub.Members))
		}
		bound := w.judge(n)
		if n.sub == nil {
			return false
		}
		going = w.promising(bound, e) && ctx.Err() == nil
	}
	w.solver.Unload()
	return going
}

// promising records a run's bound, and reports whether the recent pace would
// close the gap soon.
func (w *worker) promising(bound float64, e effort) bool {
	runs := len(w.trail)
	if runs > 0 {
		bound = max(bound, w.trail[runs-1])
	}
	w.trail = append(w.trail, bound)
	return runs < e.window || (bound-w.trail[runs-e.window])*e.patience >= w.best.limit.load()-bound
}

// settle ends a node whose cost is linear in the sites: the cheapest are best.
func (w *worker) settle(n *node) {
	sites := n.sub.Sites
	for j := range sites {
		sites[j].X = float32(-math.Atan(sites[j].Cost / w.reducer.dearest))
	}
	w.best.offer(rounded(n.sub))
	w.judge(n)
}

// judge computes a bound from the node's multipliers and returns it. It
// discards the node, or the plans on one side of a site, where that allows.
func (w *worker) judge(n *node) float64 {
	sub := n.sub
	bound := w.pricer.bound(sub)
	if math.IsInf(bound, -1) {
		return bound
	}
	if w.audit != nil {
		w.audit(sub.status, bound)
	}
	if bound > n.bound {
		n.bound = bound
		w.hold(bound)
	}
	if w.discard(n.bound) {
		w.recycle(sub)
		n.sub = nil
		return bound
	}
	gap := w.best.limit.load() - bound
	for j, price := range w.pricer.price {
		if price-w.pricer.in >= gap {
			w.fix(sub, j, pup.Closed, bound+w.pricer.ifOpen(j))
		} else if w.pricer.out-price >= gap {
			w.fix(sub, j, pup.Open, bound+w.pricer.ifClosed(j))
		}
	}
	return bound
}

// fix gives site j the status if the bound for the other status allows.
func (w *worker) fix(sub *subproblem, j int, status pup.Status, otherwise float64) {
	site := sub.Sites[j].ID
	if sub.status[site] != pup.Free || !w.discard(otherwise) {
		return
	}
	if w.audit != nil {
		other := slices.Clone(sub.status)
		other[site] = pup.Open + pup.Closed - status
		w.audit(other, otherwise)
	}
	sub.status[site] = status
}
