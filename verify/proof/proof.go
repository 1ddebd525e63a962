// Package proof checks the proofs that the embedded solver writes. It imports no
// solver, and trusts nothing in the file: it reads the instance,
// follows the proof's decisions, and recomputes each bound in whole numbers.
//
// The mathematics is in internal/rules. docs/proofs.md lists all that has to be
// right, and docs/proof-format.md has the format.
package proof

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"math/big"
	"runtime"
	"slices"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/verify/proof/internal/rules"
	"github.com/pupgen/pupgen/verify/proof/internal/steps"
	"github.com/pupgen/pupgen/verify/proof/internal/veripb"
)

// Options steer a check. The zero value uses all cores.
type Options struct {
	Threads int
}

// A Result is what a proof has shown.
type Result struct {
	// Valid says that every step holds, and with them the proof's own claim.
	// If not, Problems says why, and nothing is shown.
	Valid    bool
	Problems []string

	Plan      pup.Plan // feasible, or nil
	Objective float64  // its cost, or +Inf

	// No feasible plan costs less than Bound, in exact arithmetic. It is +Inf if there
	// is none, and equals Objective only if no plan is cheaper than Plan.
	Bound float64
	Steps int64

	// Where the instance has another [pup.Objective], Objective and Bound are of that. If the cost is its
	// second objective, no plan costs less than CostBound and is as good by the first.
	CostBound float64

	outline veripb.Outline
}

// Check replays a proof for the instance. An error means that the file is no whole
// proof, that it is over a limit or needs more memory than there is, or that ctx
// ended. A proof that is wrong gives a result that says so.
func Check(ctx context.Context, in *pup.Instance, r io.Reader, opts Options) (Result, error) {
	if opts.Threads < 1 {
		opts.Threads = runtime.GOMAXPROCS(0)
	}
	file, err := steps.NewReader(r, in)
	if err != nil {
		return Result{}, err
	}
	defer file.Close()
	if file.Objective != in.Minimizes().String() {
		return refuted("the proof is for --minimize %.20q, but the instance minimises %q", file.Objective, in.Minimizes()),
			nil
	} else if in.Minimizes() != pup.TotalCost {
		return checkParts(ctx, in, file, opts.Threads)
	}
	return checkCost(ctx, in, file, opts.Threads)
}

// checkCost replays the trees up to the next End, which are about the instance's cost.
func checkCost(ctx context.Context, in *pup.Instance, file *steps.Reader, threads int) (Result, error) {
	room, err := newRoom(in, threads, 0)
	if err != nil {
		return Result{}, err
	}
	var last steps.Step
	if err := file.Next(&last); err != nil {
		return Result{}, err
	} else if last.Kind != steps.Start {
		return Result{}, errors.New("the proof is damaged: its first step is no start")
	}
	const mostStarts = 256 // each costs a pass over the instance
	for range mostStarts {
		p, err := newReplay(ctx, in, file, &last, room)
		if err != nil {
			return failure{last.Number, err}.result(ctx)
		}
		last, err = p.run(ctx)
		// A step that fails says more than the damage or the second fault that may follow it.
		if failed := p.pool.wait(); failed != nil {
			return failed.result(ctx)
		} else if err != nil {
			return Result{}, err
		} else if last.Kind == steps.End {
			return p.conclude(&last), nil
		}
	}
	return Result{}, fmt.Errorf("the proof starts more than the limit of %d times", mostStarts)
}

func refuted(format string, args ...any) Result {
	return Result{Problems: []string{fmt.Sprintf(format, args...)}, Objective: math.Inf(1), Bound: math.Inf(-1)}
}

// A replay follows one tree on one thread, and hands each claim to the pool.
type replay struct {
	in      *pup.Instance
	file    *steps.Reader
	room    *room
	pool    *pool
	costs   *rules.Costs
	tree    *rules.Tree
	outline veripb.Outline
}

func newReplay(ctx context.Context, in *pup.Instance, file *steps.Reader, start *steps.Step, room *room) (*replay, error) {
	if n, m := in.NumCustomers(), in.NumSites(); file.Customers != n || file.Sites != m {
		hint := ""
		if file.Customers != n && in.HasScenarios() {
			hint = "; --scenarios, --error and --seed must be the same as when it was written"
		}
		return nil, fmt.Errorf("the proof is for %d customers and %d sites, but the instance has %d and %d%s", file.Customers, file.Sites, n, m, hint)
	}
	costs, err := rules.NewCosts(ctx, in, start.Exponent, start.Cap)
	if err != nil {
		return nil, err
	}
	outline := veripb.Outline{Start: *start, Counts: make([]bool, in.NumSites()+1)}
	return &replay{in, file, room, newPool(ctx, costs, room.threads), costs, rules.NewTree(in), outline}, nil
}

// run returns the step that ends the tree, a Start or the End, unless some step has failed.
func (p *replay) run(ctx context.Context) (last steps.Step, err error) {
	for !p.pool.hasFailed() {
		job := p.pool.next()
		s := &job.step
		switch err := cmp.Or(ctx.Err(), p.file.Next(s)); {
		case err != nil:
			return last, err
		case s.Kind == steps.Start || s.Kind == steps.End:
			return *s, nil
		}
		threads := p.room.threads
		if err := p.room.admit(s, len(p.tree.Live)); err != nil {
			return last, err
		} else if p.room.threads < threads {
			job = p.pool.shrink(ctx, p.costs, p.room.threads)
			s = &job.step
		}
		switch err := p.tree.Apply(s, &job.node); {
		case err != nil:
			p.pool.fail(s.Number, err)
		case s.Kind == steps.Bound || s.Kind == steps.Overflow || s.Kind == steps.TooFew,
			s.Kind == steps.TooNear || s.Kind == steps.Broken || s.Kind == steps.Dominated:
			p.pool.submit()
		case s.Kind == steps.SplitCount:
			p.outline.Counts[min(s.Count, p.in.NumSites())] = true
		}
	}
	return last, nil
}

// conclude holds the proof's own claim against what its steps have shown.
func (p *replay) conclude(end *steps.Step) Result {
	r := Result{Valid: true, Problems: []string{}, Objective: math.Inf(1), Bound: p.tree.Least(p.costs),
		Steps: end.Number}
	if len(end.Plan) > 0 {
		if err := p.in.Check(end.Plan); err != nil {
			return refuted("the proof's plan is not feasible: %v", err)
		}
		r.Plan, r.Objective = slices.Sorted(slices.Values(end.Plan)), p.in.Cost(end.Plan)
	}
	if r.Bound > r.Objective { // only a fault in the checker can get here
		return refuted("the steps show a bound of %v, yet the plan costs %v; please report this", r.Bound, r.Objective)
	}
	// Great circles differ in their last digit between processors.
	const lastDigits = 1e-12
	if r.Objective != end.Objective && !(math.Abs(r.Objective-end.Objective) <= lastDigits*math.Abs(r.Objective) && p.in.Geographic() && r.Plan != nil) {
		return refuted("the proof says that its plan costs %v, but it costs %v", end.Objective, r.Objective)
	}
	if !(r.Bound >= end.Least) {
		return refuted("the proof claims that no plan costs less than %v, but its steps show only %v", end.Least, r.Bound)
	}
	if r.Plan != nil {
		r.Bound = belowExactCost(p.in, r.Plan, r.Bound)
	}
	r.outline = p.outline
	r.outline.Excess, r.outline.Plan = p.tree.Bound(p.costs), r.Plan
	return r
}

// belowExactCost lowers a bound that meets the plan's cost only as that was rounded, since it leaves
// room for a cheaper plan.
func belowExactCost(in *pup.Instance, plan pup.Plan, bound float64) float64 {
	if bound == in.Cost(plan) && in.ExactCost(plan).Cmp(new(big.Rat).SetFloat64(bound)) > 0 {
		return math.Nextafter(bound, math.Inf(-1))
	}
	return bound
}
