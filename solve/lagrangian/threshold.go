package lagrangian

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/goal"
	"github.com/pupgen/pupgen/solve/internal/bisect"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/cover"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/record"
)

// A glance at a threshold is so much work on its covering problem, or so many nodes of the whole problem.
const glanceWork, glanceNodes = 20_000_000, 20

// endlessWork takes years, and leaves room to multiply it.
const endlessWork = 1 << 55

// A decider answers the questions of package bisect. It first asks for a cover, which is quick. Without one
// there is no plan. A cover is a plan unless it breaks a capacity or a side rule, or has too few sites.
// Only then does the decider search the whole problem.
type decider struct {
	in     *pup.Instance
	opts   solve.Options
	covers *cover.Search

	// Of the proof, which is written once the best bound is known.
	refutation func(io.Writer) error
	written    bool
	err        error
}

// solveByThresholds is [Solve] for the objectives other than the cost.
func solveByThresholds(ctx context.Context, in *pup.Instance, opts solve.Options) (solve.Result, error) {
	if _, err := chooseKernel(); err != nil {
		return solve.Result{}, err
	}
	d := &decider{in: in, opts: opts, covers: cover.New(in, goal.Threads(opts))}
	d.covers.Proves = opts.Proof != nil
	r, err := bisect.Solve(ctx, in, opts, name, d)
	if err != nil || opts.Proof == nil {
		return r, err
	}
	d.writeBound()
	end := record.NewPiece(opts.Proof, 0)
	end.End(r.Plan, r.Objective, r.Bound)
	if err := cmp.Or(d.err, end.Close()); err != nil {
		return r, fmt.Errorf("writing the proof: %w", err)
	}
	return r, nil
}

func (d *decider) Decide(ctx context.Context, t pup.Threshold, effort int64) (bisect.Decision, error) {
	work := effort * glanceWork
	if effort == 0 {
		work = endlessWork
	}
	var a cover.Answer
	if len(d.in.SitesThatAre(pup.Free, pup.Open)) > 1 { // with one site, a proof would take every clause to apply
		a = d.covers.Decide(ctx, t, work)
		if a.None {
			refuted := bisect.Decision{None: true, Nodes: a.Nodes, Keep: d.keep(a.Clauses, a.Steps)}
			for _, c := range a.Clauses {
				refuted.Customers = append(refuted.Customers, c.Customer)
			}
			return refuted, nil
		} else if a.Plan == nil || d.in.Check(a.Plan) == nil {
			return bisect.Decision{Plan: a.Plan, Nodes: a.Nodes}, nil
		}
	}
	var steps bytes.Buffer
	opts := solve.Options{Threads: d.opts.Threads, Gap: 1} // any plan will do
	if d.opts.Proof != nil {
		opts.Proof = &steps
	}
	part, err := bisect.List(ctx, d.in, t)
	if part == nil {
		return bisect.Decision{Nodes: a.Nodes}, err
	}
	r, err := solvePart(ctx, part, opts, effort*glanceNodes)
	return bisect.Decision{
		Plan: r.Plan, None: r.Status == solve.Infeasible, Nodes: a.Nodes + r.Nodes, Keep: d.keep(nil, steps.Bytes()),
	}, err
}

// solvePart is a search whose proof is a part of another. Unless the limit is 0, it stops after about so many nodes.
func solvePart(ctx context.Context, in *pup.Instance, opts solve.Options, nodeLimit int64) (solve.Result, error) {
	s, err := prepare(in, opts, tilesFor(in, opts))
	if err != nil {
		return solve.Result{}, err
	}
	ctx, s.pause = context.WithCancel(ctx)
	defer s.pause()
	s.isPart, s.nodeLimit = true, nodeLimit
	result := s.run(ctx)
	return result, s.endProof()
}

// keep returns the function that makes these steps the proof of the bound.
func (d *decider) keep(clauses []pup.Clause, steps []byte) func(bound float64) {
	return func(bound float64) {
		d.refutation = func(to io.Writer) error {
			w := record.NewPiece(to, 0)
			w.NoneBelow(bound, clauses)
			if err := w.Close(); err != nil {
				return err
			}
			_, err := to.Write(steps)
			return err
		}
	}
}

// writeBound starts the proof, unless it has been started.
func (d *decider) writeBound() {
	if d.written {
		return
	}
	d.written, d.err = true, record.NewWriter(d.opts.Proof, d.in).Close()
	if d.err == nil && d.refutation != nil {
		d.err = d.refutation(d.opts.Proof)
	}
}

func (d *decider) Cheapen(ctx context.Context, in *pup.Instance, opts solve.Options, prove bool) (solve.Result, error) {
	if !prove {
		return bisect.Descend(ctx, in, opts), nil
	}
	if opts.Proof != nil {
		d.writeBound()
		w := record.NewPiece(opts.Proof, 0)
		w.CheapestUpTo(d.in.Value(opts.Start))
		d.err = cmp.Or(d.err, w.Close())
	}
	return solvePart(ctx, in, opts, 0)
}
