package lagrangian

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/bound"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/plans"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/record"
	"github.com/pupgen/pupgen/solve/lagrangian/subtree"
)

// Resume searches nodes that [Split] or an earlier Resume has left open, until
// they are closed or it is stopped. The start must be at least as good a plan as
// the split's. Under a scale, opts.Proof gets the next piece of the proof.
func Resume(ctx context.Context, in *pup.Instance, opts solve.Options, t subtree.Task) (subtree.Report, error) {
	s, err := prepare(in, opts, 0)
	if err != nil {
		return subtree.Report{}, err
	}
	return s.resume(ctx, t)
}

func (s *search) resume(ctx context.Context, t subtree.Task) (subtree.Report, error) {
	ctx, s.pause = s.limited(ctx)
	defer s.pause()
	if s.scale, s.nodeLimit = t.Scale, t.NodeLimit; s.scale != nil {
		s.proof = record.NewPiece(s.opts.Proof, rand.Uint64()>>1) // no two pieces share a node's number
		s.proof.OnFailure = s.pause
		s.countIn(s.scale.Exponent)
	}
	if t.Trade != nil {
		s.opts.Progress = func(r solve.Result) { s.best.Offer(t.Trade(r.Plan)) }
	}
	for _, w := range s.workers {
		w.explorer.finder = plans.NewFinder(s.Table, s.best, t.Seed<<16+uint64(w.id))
		w.explorer.finder.Spent.Wandering = int64(headStart) // the split has had that
	}
	s.uproot()
	outline := s.growBelow(ctx, t)
	err := s.closeProof()
	if s.outgrown() {
		err = subtree.ErrScale
	}
	return s.report(outline), err
}

// growBelow searches the task's nodes. Where a whole search would start over, it
// pauses: the next one has new multipliers, and what this one closed stays closed.
func (s *search) growBelow(ctx context.Context, t subtree.Task) (outline subtree.Outline) {
	s.startOver = s.pause
	if s.outgrown() {
		return nil
	}
	if slices.ContainsFunc(t.Nodes, func(n subtree.Node) bool { return n.Bound < s.best.Limit() }) {
		s.workers[0].rehearse(ctx, t.Top)
	}
	if t.PauseAfter > 0 { // each pause costs another rehearsal
		timer := time.AfterFunc(max(t.PauseAfter, 20*time.Since(s.began)), s.pause)
		defer timer.Stop()
	}
	var accounts []*subtree.Tree
	for _, n := range t.Nodes {
		d := decisionsOf(n)
		d.Leaf = subtree.NewTree(n)
		accounts = append(accounts, d.Leaf)
		s.queue.put(task{Decisions: d, origin: origin{bound: n.Bound}})
	}
	s.watch(func() { s.grow(ctx) })
	for _, account := range accounts {
		outline = account.Outline(outline)
	}
	return outline
}

func decisionsOf(n subtree.Node) bound.Decisions {
	return bound.Decisions{Status: slices.Clone(n.Status), Least: n.Least, Most: n.Most, Bound: n.Bound, Node: n.Number}
}

// rehearse solves the top of the tree for its multipliers, which the nodes below
// start from. It must decide nothing there, since those nodes have not.
func (w *worker) rehearse(ctx context.Context, top subtree.Node) {
	ctx, enough := context.WithCancel(ctx)
	defer enough()
	defer func(judge *bound.Judge) { w.bounder.judge = judge }(w.bounder.judge)
	w.bounder.judge = bound.NewJudge(w.Table, w.best)
	w.bounder.judge.Rehearsal = func(bound float64) {
		if bound >= w.best.Limit() {
			enough()
		}
	}
	whole, d := w.whole(ctx), decisionsOf(top)
	w.guess(whole)
	n := node{sub: w.bounder.derive(whole, &d), origin: origin{isRoot: true}}
	if n.sub != nil && !w.skipRoot {
		w.bounder.tighten(ctx, &n)
	}
	if n.sub != nil {
		w.bounder.rebuild(&n)
	}
	if w.root.sub, w.root.work = n.sub, w.schedule.work; n.sub == nil {
		w.root.sub = whole
	}
	w.queue.hold(w.id, math.Inf(1))
}

// outgrown reports whether the limit has fallen so far that the units of the proof
// may be too coarse to reach it. Whole costs are never rounded.
func (s *search) outgrown() bool {
	if s.scale == nil || s.in.WholeCosts() || !s.farBelow(s.scale.Limit) {
		return false
	}
	_, excess := s.best.Plan()
	return 4*s.Grid*float64(s.NumCustomers()+len(s.Status)) > excess-s.best.Limit()
}

// report sums up a search that has stopped.
func (s *search) report(outline subtree.Outline) subtree.Report {
	result := s.result()
	r := subtree.Report{Outline: outline, Plan: result.Plan, GivenUp: math.MaxFloat64, Shown: math.MaxFloat64, Nodes: result.Nodes, Elapsed: result.Elapsed}
	for _, w := range s.workers {
		r.GivenUp = min(r.GivenUp, w.bounder.judge.Discarded.Load())
		r.Shown = min(r.Shown, r.GivenUp, w.bounder.judge.Offered.Load())
	}
	return r
}

// Conclude turns the sum of all reports, whose bounds must also hold for the nodes
// still open, into a result. If set, opts.Proof gets the last piece of the proof.
func Conclude(in *pup.Instance, opts solve.Options, scale *subtree.Scale, sum subtree.Report) (solve.Result, error) {
	opts.Start = sum.Plan
	s, err := prepare(in, opts, 0)
	if err != nil {
		return solve.Result{}, err
	}
	if scale != nil {
		s.countIn(scale.Exponent)
	}
	r := s.best.Result(sum.GivenUp)
	r.Method, r.Nodes, r.Elapsed = "lagrangian", sum.Nodes, sum.Elapsed
	if opts.Proof != nil {
		s.proof = record.NewPiece(opts.Proof, 0)
		err = s.claim(sum.Shown)
	}
	return r, err
}
