package lagrangian

import (
	"container/heap"
	"context"
	"math"
	"sync/atomic"
	"time"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/bound"
	"github.com/pupgen/pupgen/solve/lagrangian/subtree"
)

const (
	// splitWork, in entries stepped, is about a minute on one core. After that a
	// split makes do with the least number of nodes.
	splitWork = 2e10

	// frontierBytes is the memory for the subproblems of the nodes that wait in a split.
	frontierBytes = 256 << 20
)

// Split searches the top of the tree, until it has the wanted number of open
// nodes or, where nodes are dear, the least. A proof gets its first piece, whose
// scale is returned.
//
// Split, [Resume] and [Conclude] serve the commands split, work and merge. Their
// types are internal, and they may change.
func Split(ctx context.Context, in *pup.Instance, opts solve.Options, least, wanted int) (subtree.Report, *subtree.Scale, error) {
	s, err := prepare(in, opts, 0)
	if err != nil {
		return subtree.Report{}, nil, err
	}
	report := s.split(ctx, least, wanted)
	return report, s.scale, s.closeProof()
}

func (s *search) split(ctx context.Context, least, wanted int) subtree.Report {
	ctx, giveUp := s.limited(ctx)
	defer giveUp()
	s.workers[0].explorer.first(ctx)
	for {
		if s.opts.Proof != nil {
			s.startProof(giveUp)
		}
		root := s.plant(ctx)
		account := subtree.NewTree(subtree.Node{})
		for j, status := range root.Status {
			if status != s.Status[j] {
				account.Fix(j, status) // a twin
			}
		}
		root.Leaf = account
		growing, stop := context.WithCancel(ctx)
		s.startOver = stop
		s.spread(growing, root, least, min(wanted, max(least, int(decisionBytes/root.size()))))
		if stop(); !s.stale() {
			return s.report(account.Outline(nil))
		}
	}
}

// spread always branches on the nodes that look largest, so that those left are
// of about one size.
func (s *search) spread(ctx context.Context, root task, least, wanted int) {
	s.queue.room.Store(math.MinInt64) // so the workers leave all children on their stacks
	var open frontier
	s.workers[0].expand(ctx, root)
	for told := time.Now(); ; {
		work := int64(0)
		for _, w := range s.workers {
			for _, t := range w.stack {
				open.add(t, w.expected(t.origin))
			}
			w.stack, work = w.stack[:0], work+w.schedule.work
		}
		if n := open.Len(); n == 0 || n >= wanted || n >= least && work > splitWork || ctx.Err() != nil {
			return
		}
		if s.opts.Progress != nil && time.Since(told) > progressInterval {
			s.tell(&open)
			told = time.Now()
		}
		batch := make([]task, min(1+open.Len()/16, wanted-open.Len()))
		for k := range batch {
			batch[k] = open.take()
		}
		var next atomic.Int64
		together(s.workers, func(w *worker) {
			for k := next.Add(1) - 1; k < int64(len(batch)); k = next.Add(1) - 1 {
				w.expand(ctx, batch[k])
			}
		})
	}
}

// expand bounds the task's node, and leaves its children on the stack.
func (w *worker) expand(ctx context.Context, t task) {
	n := w.begin(t)
	if n.sub == nil || ctx.Err() != nil || !w.visit(ctx, &n) {
		return
	}
	if w.branch(&n); n.sub != nil {
		child := task{parent: n.sub, origin: n.origin}
		child.Copy(&n.sub.Decisions)
		w.stack = append(w.stack, child)
	}
}

// expected guesses a node's bound from its parent's, and from what such decisions have gained.
func (w *worker) expected(o origin) float64 {
	gains := w.brancher.overall[o.made.status]
	return o.bound + o.made.moved*gains.sum/max(gains.count, 1)
}

// tell reports the progress of a split.
func (s *search) tell(open *frontier) {
	least := math.Inf(1)
	for k := range open.nodes {
		least = min(least, open.nodes[k].Bound)
	}
	for _, w := range s.workers {
		s.queue.hold(w.id, least)
	}
	s.opts.Progress(s.result())
}

// A frontier is a heap of the open nodes of a split, lowest expected bound first.
type frontier struct {
	nodes []*candidate
	bytes int
}

type candidate struct {
	task
	expected float64
}

// bytesOf is about the memory of a subproblem.
func bytesOf(s *bound.Subproblem) int {
	if s == nil {
		return 0
	}
	return 64 * (cap(s.Entries) + cap(s.Customers) + cap(s.Sites) + cap(s.Terms)/2)
}

func (f *frontier) add(t task, expected float64) {
	if f.bytes > frontierBytes {
		t.parent = nil
	}
	f.bytes += bytesOf(t.parent)
	t.Leaf.Estimate(expected)
	heap.Push(f, &candidate{t, expected})
}

func (f *frontier) take() task {
	t := heap.Pop(f).(*candidate).task
	f.bytes -= bytesOf(t.parent)
	return t
}

func (f *frontier) Len() int           { return len(f.nodes) }
func (f *frontier) Less(a, b int) bool { return f.nodes[a].expected < f.nodes[b].expected }
func (f *frontier) Swap(a, b int)      { f.nodes[a], f.nodes[b] = f.nodes[b], f.nodes[a] }
func (f *frontier) Push(c any)         { f.nodes = append(f.nodes, c.(*candidate)) }

func (f *frontier) Pop() any {
	last := len(f.nodes) - 1
	c := f.nodes[last]
	f.nodes[last], f.nodes = nil, f.nodes[:last]
	return c
}
