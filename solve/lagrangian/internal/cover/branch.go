package cover

import (
	"cmp"
	"context"
	"slices"

	"github.com/pupgen/pupgen/pup"
)

// branch returns the two children, with the one that opens the column last, so that it comes first.
func (w *worker) branch(ctx context.Context, n *node) []task {
	const largestKept = 700 // a larger basis takes too much memory to keep one for each level
	start, objective := w.lp.save(), w.lp.objective()
	values := slices.Clone(w.lp.value[:len(w.sites)])
	j := w.choose(ctx, n, start, objective, values)
	if len(start.basic) > largestKept {
		start = nil
	}
	if j < 0 { // the node has no free column, and the next visit will settle it
		return []task{{node: n, basis: start}}
	}
	other := &node{slices.Clone(n.status), w.proof.split(n, w.sites[j])}
	n.status[j], other.status[j] = pup.Open, pup.Closed
	return []task{
		{other, start, fixing{j, pup.Closed}, objective, values[j]}, {n, start, fixing{j, pup.Open}, objective, values[j]},
	}
}

// choose is reliability branching. It takes the column whose two sides promise the largest product of gains, and
// tries the sides of a promising column unless it has seen both before.
func (w *worker) choose(ctx context.Context, n *node, start *basis, objective float64, x []float64) int32 {
	const lookahead = 6 // candidates that may follow the best one
	type candidate struct {
		column int32
		score  float64
		known  bool
	}
	var candidates []candidate
	w.mutex.Lock()
	for j, status := range n.status {
		if status == pup.Free && x[j] > 0.01 && x[j] < 0.99 {
			down, up, known := w.costs.gains(j, x[j])
			candidates = append(candidates, candidate{int32(j), score(down, up), known})
		}
	}
	w.mutex.Unlock()
	slices.SortFunc(candidates, func(a, b candidate) int { return cmp.Compare(b.score, a.score) })
	best, idle := candidate{column: int32(slices.Index(n.status, pup.Free)), score: -1}, 0
	for _, c := range candidates {
		if !c.known && ctx.Err() == nil {
			c.score = score(w.try(fixing{c.column, pup.Closed}, start, objective, x[c.column]),
				w.try(fixing{c.column, pup.Open}, start, objective, x[c.column]))
		}
		if idle++; c.score > best.score {
			best, idle = c, 0
		} else if idle >= lookahead {
			break
		}
	}
	return best.column
}

func score(down, up float64) float64 { return (down + 1e-3) * (up + 1e-3) }

// try returns what a few pivots gain from a decision.
func (w *worker) try(f fixing, start *basis, objective, x float64) (gain float64) {
	const pivots = 15
	w.lp.fix(f.column, f.status)
	w.lp.solve(w.cutoff(), pivots)
	gain = max(0, w.lp.objective()-objective)
	w.lp.fix(f.column, pup.Free)
	w.lp.restore(start)
	w.learn(f, x, gain)
	return gain
}

func (w *worker) learn(f fixing, x, gain float64) {
	if f.status != pup.Free && x > 0.01 && x < 0.99 && gain >= 0 {
		w.mutex.Lock()
		defer w.mutex.Unlock()
		w.costs.add(f, x, gain)
	}
}

// pseudocosts are the mean gains of the objective for each unit by which a column was moved down or up.
// The last entry is for all columns together.
type pseudocosts [][2]struct {
	sum   float64
	count int
}

func newPseudocosts(columns int) pseudocosts { return make(pseudocosts, columns+1) }

func (p pseudocosts) add(f fixing, x, gain float64) {
	side, distance := 0, x
	if f.status == pup.Open {
		side, distance = 1, 1-x
	}
	for _, j := range []int{int(f.column), len(p) - 1} {
		p[j][side].sum, p[j][side].count = p[j][side].sum+gain/distance, p[j][side].count+1
	}
}

func (p pseudocosts) gains(j int, x float64) (down, up float64, reliable bool) {
	mean := func(side int) float64 {
		if own := p[j][side]; own.count > 0 {
			return own.sum / float64(own.count)
		}
		all := p[len(p)-1][side]
		return (all.sum + 1) / float64(all.count+1)
	}
	return x * mean(0), (1 - x) * mean(1), min(p[j][0].count, p[j][1].count) > 0
}
