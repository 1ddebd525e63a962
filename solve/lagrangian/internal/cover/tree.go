package cover

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/pupgen/pupgen/pup"
)

// A tree is a depth-first branch and bound that looks for a cover of a matrix. It can pause and go on.
type tree struct {
	*matrix
	proof   *prover
	workers []*worker

	work, nodes atomic.Int64

	mutex      sync.Mutex
	changed    *sync.Cond
	busy       int
	root       *simplex // with its cuts, once the root is done
	cover      []int32  // the sites of one, once it is found
	costs      pseudocosts
	objectives []float64 // of the root, before each round of cuts
}

type worker struct {
	*tree
	judge  *judge
	lp     *simplex
	stack  []task // other workers take from its bottom
	rng    *rand.Rand
	rows   []weighted
	stalls int // how often the present node has come back
}

type task struct {
	*node
	basis *basis // its parent's, or nil

	// The decision that made it, and the parent's objective and value of that column.
	fixing
	objective, x float64
}

func newTree(m *matrix, proof *prover, threads int, seed uint64) *tree {
	t := &tree{matrix: m, proof: proof, costs: newPseudocosts(len(m.sites))}
	t.changed = sync.NewCond(&t.mutex)
	for k := range threads {
		t.workers = append(t.workers, &worker{tree: t, judge: newJudge(m, proof),
			rng: rand.New(rand.NewPCG(seed, uint64(k)))})
	}
	t.workers[0].stack = []task{{node: &node{status: make([]pup.Status, len(m.sites))}}}
	return t
}

// isExhausted reports whether a tree that is at rest has shown that there is no cover.
func (t *tree) isExhausted() bool {
	return t.cover == nil && !slices.ContainsFunc(t.workers, func(w *worker) bool { return len(w.stack) > 0 })
}

func (t *tree) isDecided() bool {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	return t.cover != nil || t.busy == 0 && t.isExhausted()
}

// run takes nodes until the tree is decided, or its work has reached the limit.
func (w *worker) run(ctx context.Context, limit int64) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	defer w.changed.Broadcast()
	for w.cover == nil && w.work.Load() < limit && ctx.Err() == nil {
		next, ok := w.take()
		if !ok && w.busy == 0 && w.isExhausted() {
			return
		} else if !ok {
			w.changed.Wait()
			continue
		}
		if w.busy++; w.lp == nil && w.root != nil {
			w.lp = w.root.clone()
		}
		w.mutex.Unlock()
		children, cover := w.visit(ctx, next)
		w.mutex.Lock()
		if w.busy, w.stack = w.busy-1, append(w.stack, children...); cover != nil {
			w.cover = cover
		}
		w.changed.Broadcast()
	}
}

func (w *worker) take() (next task, ok bool) {
	if last := len(w.stack) - 1; last >= 0 {
		next, w.stack[last], w.stack = w.stack[last], task{}, w.stack[:last]
		return next, true
	}
	for _, other := range w.workers {
		if len(other.stack) > 0 && w.root != nil {
			next, other.stack[0], other.stack = other.stack[0], task{}, other.stack[1:]
			return next, true
		}
	}
	return next, false
}

// visit returns the node's children, or a cover, or neither if it has no cover. A node that takes
// long comes back as its own child, so that the tree can pause.
func (w *worker) visit(ctx context.Context, t task) (children []task, cover []int32) {
	if w.lp == nil {
		w.lp = newSimplex(w.matrix, w.rng)
	}
	w.lp.restore(t.basis)
	defer func() {
		w.work.Add(w.lp.work + w.judge.work)
		w.lp.work, w.judge.work = 0, 0
	}()
	for {
		if !w.judge.simplify(t.node) {
			return nil, nil
		}
		solved := w.relax(t.node)
		alive, decided := w.judge.weigh(t.node, w.multipliers())
		if solved {
			w.learn(t.fixing, t.x, w.lp.objective()-t.objective)
			t.fixing = fixing{}
		}
		if !alive {
			return nil, nil
		} else if cover = w.round(t.node); cover != nil {
			return nil, cover
		} else if t.basis = nil; !solved && w.stalls < mostStalls {
			w.stalls++
			return []task{t}, nil
		} else if !decided || w.fits(t.node) {
			break
		}
	}
	if w.stalls = 0; w.root == nil && w.cut() {
		return []task{t}, nil
	}
	w.nodes.Add(1)
	return w.branch(ctx, t.node), nil
}

// mostStalls ends a linear program that circles. Its node is then split without it.
const mostStalls = 1000

// cutoff is the objective past which the multipliers rule a node out. It allows for the costs above 1.
func (w *worker) cutoff() float64 { return float64(w.budget)*(1+2e-5) + 1e-4 }

// relax goes on with the node's linear program for a while, and reports whether that has ended.
func (w *worker) relax(n *node) (solved bool) {
	const pivots = 200
	for j, status := range n.status {
		w.lp.fix(int32(j), status)
	}
	return w.lp.solve(w.cutoff(), pivots) > 0
}

// multipliers returns those of the linear program, as whole numbers.
func (w *worker) multipliers() []weighted {
	const largest = 1 << 30
	lp, all := w.lp, w.lp.reduced[len(w.sites):]
	scale := largest / slices.Max(append(slices.Clip(all), 1))
	w.rows = w.rows[:0]
	for i, y := range all {
		if y*scale >= 1 { // which is false of a NaN too
			r := weighted{row: int32(i), weight: int64(y * scale)}
			if lp.rows[i].half != nil {
				r.cut = &lp.rows[i]
			}
			w.rows = append(w.rows, r)
		}
	}
	return w.rows
}

// fits reports whether the linear program's solution still keeps the node's decisions.
func (w *worker) fits(n *node) bool {
	for j, status := range n.status {
		if x := w.lp.value[j]; status == pup.Open && x < 1-feasibility || status == pup.Closed && x > feasibility {
			return false
		}
	}
	return true
}

// cut adds a round of cuts to the root, unless the last rounds have closed too little of the gap.
// Then the root is done, and its rows are those of all nodes.
func (w *worker) cut() (added bool) {
	const window, leastShare = 4, 0.03
	now, n := w.lp.objective(), len(w.objectives)
	var cuts []row
	if n < window || now-w.objectives[n-window] > leastShare*(w.cutoff()-now) {
		cuts = findHalves(w.matrix, w.lp, 20+len(w.lp.basic)/4, w.rng)
	}
	w.objectives = append(w.objectives, now)
	w.lp.dropSlackCuts()
	for _, cut := range cuts {
		w.lp.addRow(cut)
	}
	if cuts == nil {
		w.lp.restart()
		w.mutex.Lock()
		defer w.mutex.Unlock()
		w.root = w.lp.clone()
	}
	return cuts != nil
}

// round returns the sites of the columns that are open, or above one half, if they are few enough and a cover.
func (w *worker) round(n *node) (cover []int32) {
	for _, least := range []float64{0.5, math.Inf(1)} {
		rounded := &node{status: slices.Clone(n.status)}
		for j, status := range n.status {
			if status == pup.Free && w.lp.value[j] > least {
				rounded.status[j] = pup.Open
			} else if status == pup.Free {
				rounded.status[j] = pup.Closed
			}
		}
		if sites := w.sitesThatAre(pup.Open, rounded); len(sites) <= w.budget && w.uncovered(rounded).count() == 0 {
			return append(append([]int32{}, w.opened...), sites...)
		}
	}
	return nil
}
