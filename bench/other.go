package bench

import (
	"context"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"

	"github.com/pupgen/pupgen/gen"
	"github.com/pupgen/pupgen/internal/solvers"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/goal"
	"github.com/pupgen/pupgen/verify"
	"github.com/pupgen/pupgen/verify/solution"
)

// An otherSolver is a MILP solver on one of pupgen's models.
type otherSolver struct {
	*solvers.Solver
	formulation gen.Formulation
}

// run writes the model, has the solver solve it, and verifies the answer. Only the solver is timed.
func (s otherSolver) run(ctx context.Context, in *pup.Instance, opts solve.Options) (Outcome, error) {
	if in.ThenCost() {
		return Outcome{}, errors.New("a model has only the first objective, so leave ,cost out of --minimize")
	}
	dir, err := os.MkdirTemp("", "pupgen-")
	if err != nil {
		return Outcome{}, err
	}
	defer os.RemoveAll(dir)
	job := solvers.Job{Dir: dir, Model: "model.lp", TimeLimit: opts.TimeLimit, Threads: goal.Threads(opts),
		Gap: gapFor(in, opts)}
	if err := s.writeModel(ctx, in, filepath.Join(dir, job.Model)); err != nil {
		return Outcome{}, err
	}
	ends, err := s.Run(ctx, job)
	if err != nil {
		return Outcome{}, err
	}
	end := ends[0]
	o := Outcome{
		Status: solve.Unknown, Objective: math.Inf(1), Bound: math.Inf(-1), Verdict: verify.Undecided,
		Nodes: end.Nodes, Elapsed: end.Elapsed, CPU: end.CPU, SolverVersion: s.Version,
	}
	if end.Err != nil {
		o.fail(end.Err, dir)
		return o, nil
	}
	answer, log, err := readAnswer(in, end.Solution, filepath.Join(dir, solvers.LogName))
	if err != nil {
		o.fail(err, dir)
		return o, nil
	}
	opts.Gap = min(opts.Gap, solve.DefaultGap) // the verdict tells optimal from merely within a wide gap
	v, err := verify.Check(ctx, in, answer, verify.Options{Search: opts, Log: log})
	if err == nil {
		o.judge(in, v, job.Gap)
	}
	return o, err
}

// gapFor returns the gap at which a solver has done what pupgen's methods do. With whole costs, those
// close the gap altogether unless it is wider than the default.
func gapFor(in *pup.Instance, opts solve.Options) float64 {
	if gap := settings("", opts).GapLimit; !in.WholeCosts() && in.Minimizes() == pup.TotalCost ||
		gap > solve.DefaultGap {
		return gap
	}
	return 0
}

func (s otherSolver) writeModel(ctx context.Context, in *pup.Instance, path string) error {
	if err := in.CheckRoom("a model", 0); err != nil {
		return err
	}
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	err = s.formulation.New(in).Write(stoppable{ctx, file}, gen.LP)
	return errors.Join(err, file.Close())
}

// A stoppable is a writer that fails once its context has ended.
type stoppable struct {
	ctx context.Context
	to  io.Writer
}

func (w stoppable) Write(p []byte) (int, error) {
	if err := w.ctx.Err(); err != nil {
		return 0, err
	}
	return w.to.Write(p)
}

// readAnswer reads what a solver has left. Without a solution file, the log must say why.
func readAnswer(in *pup.Instance, solutionPath, logPath string) (*solution.Solution, solution.Claim, error) {
	log, _ := solution.ReadLogFile(logPath) // a solution can be judged without it
	if solutionPath == "" && (log.Status == solution.Stopped || log.Status == solution.Infeasible) {
		return &solution.Solution{Claim: log}, log, nil
	} else if solutionPath == "" {
		return nil, log, errors.New("it wrote no solution, and its log does not say why")
	}
	answer, err := solution.ReadFile(solutionPath, in)
	return answer, log, err
}

// fail records why a run left nothing to judge. The remark leaves out the folder, which is soon gone.
func (o *Outcome) fail(cause error, dir string) {
	o.Remark = strings.ReplaceAll(cause.Error(), dir+string(filepath.Separator), "")
	switch {
	case errors.Is(cause, solvers.ErrTooLarge):
		o.Fault = TooLarge
	case !errors.Is(cause, solvers.ErrOverran): // that run is merely unsolved
		o.Fault = Failed
	}
}

// judge records what stands of a solver's answer, given the gap at which it was to stop.
func (o *Outcome) judge(in *pup.Instance, v verify.Result, gap float64) {
	o.Verdict = v.Verdict
	cheapest, claimsProof := min(v.Objective, v.BetterObjective, v.Optimum), v.Claim.Status == solution.Optimal
	// Solvers divide the gap by different costs, so allow for the one that is larger.
	withinGap := v.Objective - gap*max(math.Abs(v.Objective), math.Abs(cheapest))
	if v.Verdict == verify.Invalid || v.Contradiction ||
		claimsProof && v.Verdict == verify.Suboptimal && withinGap > cheapest {
		o.refute(v)
		return
	}
	if v.Claim.Status == solution.Infeasible {
		o.Status, o.Bound = solve.Infeasible, math.Inf(1)
		return
	}
	if claimed := v.Claim.Bound; claimed != nil {
		// A solver's bound holds only within its tolerances.
		o.Bound = claimed.Value - claimed.Rounding - solve.DefaultGap*math.Abs(claimed.Value)
	}
	if o.Bound > cheapest {
		o.refute(v)
		return
	}
	var plan pup.Plan
	if !math.IsInf(v.Objective, 1) {
		plan = v.Plan
	}
	if claimsProof && plan != nil {
		o.Bound = min(max(o.Bound, v.Objective-gap*math.Abs(v.Objective)), cheapest)
	}
	r := goal.New(in, min(gap, solve.DefaultGap)).Result(plan, o.Bound)
	o.Status, o.Objective, o.Bound = r.Status, r.Objective, r.Bound
	if claimsProof && plan != nil && gap <= solve.DefaultGap {
		o.Status, o.Bound = solve.Optimal, max(o.Bound, min(v.Bound, v.Objective))
	}
}

// refute keeps of a false answer only its plan, if that is feasible.
func (o *Outcome) refute(v verify.Result) {
	o.Status, o.Objective, o.Bound, o.Fault = solve.Unknown, math.Inf(1), math.Inf(-1), Refuted
	if v.Verdict != verify.Invalid && !math.IsInf(v.Objective, 1) {
		o.Status, o.Objective = solve.Feasible, v.Objective
	}
	const mostProblems = 2
	o.Remark = strings.Join(v.Problems[:min(len(v.Problems), mostProblems)], "; ")
}
