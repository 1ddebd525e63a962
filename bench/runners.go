package bench

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/pupgen/pupgen/gen"
	"github.com/pupgen/pupgen/internal/highs"
	"github.com/pupgen/pupgen/internal/process"
	"github.com/pupgen/pupgen/internal/solvers"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/method"
	"github.com/pupgen/pupgen/verify"
	"github.com/pupgen/pupgen/verify/solution"
)

// A runner solves an instance with one method, and has the answer verified.
type runner func(context.Context, *pup.Instance, solve.Options) (Outcome, error)

// findRunners returns a runner for each method, or the reason why one of them cannot run.
func findRunners(ctx context.Context, opts Options) (map[string]runner, error) {
	runners, found := map[string]runner{}, map[string]*solvers.Solver{}
	for _, name := range opts.Methods {
		solverName, modelName, isOther := strings.Cut(name, ":")
		if !isOther {
			if err := method.Check(opts.Search, name); err != nil {
				return nil, err
			}
			runners[name] = ownRunner(name)
			continue
		}
		formulations := gen.Formulations()
		k := slices.IndexFunc(formulations, func(f gen.Formulation) bool { return f.Name == modelName })
		if k < 0 {
			return nil, fmt.Errorf("the method %q names no model; expected one such as %s:%s", name, solverName,
				formulations[0].Name)
		}
		if found[solverName] == nil {
			s, err := solvers.Find(ctx, solverName)
			if err != nil {
				return nil, err
			}
			found[solverName] = s
		}
		runners[name] = otherSolver{found[solverName], formulations[k]}.run
	}
	return runners, nil
}

// ownRunner returns the runner of one of pupgen's methods, which must exist.
func ownRunner(name string) runner {
	return func(ctx context.Context, in *pup.Instance, opts solve.Options) (Outcome, error) {
		run, err := method.Lookup(name)
		if err != nil {
			return Outcome{}, err
		}
		before := process.CPU()
		r, err := run(ctx, in, opts)
		if err != nil {
			return Outcome{}, err
		}
		o := Outcome{Status: r.Status, Objective: r.Objective, Bound: r.Bound, Nodes: r.Nodes, Elapsed: r.Elapsed}
		o.CPU = process.CPU() - before
		if name != method.Default {
			if lib, err := highs.Load(opts.HiGHS); err == nil {
				o.SolverVersion = lib.Version
			}
		}
		return o, o.recheck(ctx, in, r, opts)
	}
}

// recheck gives the verdict on a result of pupgen's own. It checks and prices the plan, but takes the
// method's bound in place of a second search.
func (o *Outcome) recheck(ctx context.Context, in *pup.Instance, r solve.Result, opts solve.Options) error {
	answer := &solution.Solution{}
	if r.Plan != nil {
		answer = solution.FromPlan(in, r.Plan)
	} else if r.Status == solve.Infeasible {
		answer.Status = solution.Infeasible
	}
	same := func(context.Context, *pup.Instance, solve.Options) (solve.Result, error) { return r, nil }
	// A wide gap may end a search, but does not make its plan optimal.
	search := solve.Options{Gap: min(opts.Gap, solve.DefaultGap)}
	v, err := verify.Check(ctx, in, answer, verify.Options{Methods: []solve.Func{same}, Search: search})
	if o.Verdict = v.Verdict; v.Verdict == verify.Invalid || v.Contradiction {
		o.refute(v)
	}
	return err
}
