// Package verify certifies or refutes a solution.
//
// It trusts nothing in the solution and as little as it can of the exact
// methods: every plan is checked and priced from the instance alone, and a
// bound counts only while no known plan contradicts it.
package verify

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/goal"
	"github.com/pupgen/pupgen/solve/lagrangian"
	"github.com/pupgen/pupgen/verify/solution"
)

// A Verdict is the judgement on a solution.
type Verdict string

// The verdicts.
const (
	Optimal    Verdict = "optimal"    // the solution is valid and no plan is cheaper
	Infeasible Verdict = "infeasible" // the solver says that there is no plan, and there is none
	Suboptimal Verdict = "suboptimal" // the solution is valid, but Result.Better is cheaper
	Invalid    Verdict = "invalid"    // the solution breaks a rule, or what it claims is false
	Valid      Verdict = "valid"      // with Options.CheckOnly: the solution is valid; no search was made
	Undecided  Verdict = "undecided"  // there is no solution to judge, or no proof either way
)

// Options steer [Check]. The zero value asks the embedded solver for a full proof.
type Options struct {
	// Methods run one after another, each from the solution under test.
	Methods []solve.Func

	// Search steers each method; the time limit is for each. Check sets Start.
	// A Proof needs a single method, which then runs whatever the verdict.
	Search solve.Options

	// Log is what the solver's log says, if there is one.
	Log solution.Claim

	// CheckOnly checks and prices the solution, and runs no method. The verdict is Valid or
	// Invalid, or Undecided if there is no solution. It suits a model that was edited.
	CheckOnly bool
}

// A Result is a verdict and its grounds. As in [solve.Result], a cost that does
// not exist is +Inf. Where the instance has another [pup.Objective], the costs here are values of that.
type Result struct {
	Verdict Verdict
	Claim   solution.Claim // what the solution says, completed from the log

	Plan      pup.Plan // the sites that the solution opens, however many; nil if it holds none
	Objective float64  // what those cost

	Better          pup.Plan // a plan that refutes the solution, or nil
	BetterObjective float64

	Optimum float64 // the least cost of any plan, if that was proven
	Bound   float64 // no plan costs less; -Inf if nothing is known, +Inf if infeasible

	Problems []string // what is wrong, in plain words
	Notes    []string // what may explain it

	// Runs has a result for each method. None runs if the verdict is plain without,
	// and no proof is asked for.
	Runs []solve.Result

	// Contradiction is set if a method's result cannot be true. No bound counts
	// then, so the verdict is neither Optimal nor Infeasible.
	Contradiction bool
}

// Check judges a solution of the instance. When ctx ends, it judges by what the
// methods have found so far. An error means that a method could not run, or
// that the solution was made for an instance of another size.
func Check(ctx context.Context, in *pup.Instance, s *solution.Solution, opts Options) (Result, error) {
	if !fits(in, s) {
		return Result{}, errors.New("the solution's customers and sites are not the instance's")
	}
	if len(opts.Methods) == 0 {
		opts.Methods = []solve.Func{lagrangian.Solve}
	}
	if opts.Search.Proof != nil && len(opts.Methods) > 1 {
		return Result{}, errors.New("a proof comes from one method, but several are given")
	}
	if opts.Search.Proof != nil && opts.CheckOnly {
		return Result{}, errors.New("a proof needs a search, but only a check is asked for")
	}
	notes := in.Ignored()
	if in.ThenCost() {
		in, _ = in.Minimizing(in.Minimizes(), false) // it has that objective already
		notes = append(notes, "the verdict is on the first objective alone, as the models are; pupgen solve proves the "+
			"cost too")
	}
	if leftovers(in, s, opts.Log) {
		s = &solution.Solution{Claim: solution.Claim{Solver: s.Solver, Status: s.Status, Words: s.Words}}
	}
	c := check{in: in, goal: goal.New(in, opts.Search.Gap), opts: opts, Result: Result{
		Claim:     merge(s.Claim, opts.Log, s.X != nil),
		Objective: math.Inf(1), BetterObjective: math.Inf(1), Optimum: math.Inf(1), Bound: math.Inf(-1),
	}}
	c.Notes, c.terms = notes, readable.TermsOf(in.Minimizes())
	var err error
	if s.X != nil {
		err = c.judgeSolution(ctx, s)
	} else {
		err = c.judgeClaim(ctx)
	}
	if err == nil && opts.Search.Proof != nil && len(c.Runs) == 0 {
		_, err = c.search(ctx, priced{cost: math.Inf(1)})
	}
	return c.Result, err
}

func fits(in *pup.Instance, s *solution.Solution) bool {
	for _, shares := range s.Y {
		for _, share := range shares {
			if share.Site < 0 || share.Site >= in.NumSites() {
				return false
			}
		}
	}
	return (s.X == nil || len(s.X) == in.NumSites()) && (s.Y == nil || len(s.Y) == in.NumCustomers())
}

// A check is a result in the making.
type check struct {
	Result
	in    *pup.Instance
	goal  goal.Goal
	opts  Options
	terms readable.Terms
}

func (c *check) problemf(format string, args ...any) {
	c.Problems = append(c.Problems, fmt.Sprintf(format, args...))
}

// has returns a clause such as "costs 12".
func (c *check) has(value float64) string { return c.terms.Has(readable.Cost(value)) }

func (c *check) notef(format string, args ...any) {
	c.Notes = append(c.Notes, fmt.Sprintf(format, args...))
}

// mayBeEdited starts the note on a refutation that would be unfair to a solver of another model.
const mayBeEdited = "this verdict is on the instance as stated; if the model was edited, as by adding a row, " +
	"the solver may be right about that model; state the row with --rule, and the verdict will be on that"

func (c *check) judgeSolution(ctx context.Context, s *solution.Solution) error {
	if c.inspect(s); len(c.Problems) > 0 {
		c.Verdict = Invalid
		return nil
	}
	if c.opts.CheckOnly {
		c.Verdict = Valid
		c.checkLog(s)
		return nil
	}
	best, err := c.search(ctx, priced{c.Plan, c.Objective})
	if err != nil {
		return err
	}
	rival := best.cost
	if rival == c.Objective && c.cheaper(best, priced{c.Plan, c.Objective}) { // by less than the rounding
		rival = c.goal.Sure(rival)
		c.Bound = min(c.Bound, rival)
	}
	switch {
	case !c.goal.Proves(c.Objective, rival):
		c.Verdict, c.Better, c.BetterObjective = Suboptimal, best.plan, best.cost
		c.problemf("the plan %s, but another %s", c.has(c.Objective), c.terms.Has(c.saving(best)))
		c.explainGap(best.cost)
		if s.Y != nil || c.Claim != (solution.Claim{}) { // a bare list of sites comes from no model
			c.notef("%s, or else use verify --check-only, which checks and prices the solution without a search", mayBeEdited)
		}
	case c.goal.Proves(c.Objective, c.Bound):
		c.Verdict = Optimal
		if c.goal.Ties(c.Objective, c.Bound) {
			c.Bound, c.Optimum = c.Objective, c.Objective
		}
	default:
		c.Verdict = Undecided
	}
	c.checkBounds(best, s.Bound)
	c.checkLog(s)
	return nil
}

// judgeClaim judges a file that holds no solution.
func (c *check) judgeClaim(ctx context.Context) error {
	c.Verdict = Undecided
	switch {
	case c.Claim.Status == solution.Unbounded:
		c.Verdict = Invalid
		c.problemf("the solver says that the model is unbounded, but every plan has a finite cost")
		return nil
	case c.opts.CheckOnly:
		c.problemf("the file holds no solution, and a claim cannot be checked without a search")
		return nil
	case c.Claim.Status != solution.Infeasible:
		c.problemf("the file holds no solution")
		c.notef("give the solver more time or a MIP start, or run pupgen solve")
		if c.Claim.Bound == nil {
			return nil // nothing is left to check
		}
	}
	best, err := c.search(ctx, priced{cost: math.Inf(1)})
	switch {
	case err != nil:
		return err
	case c.Claim.Status != solution.Infeasible:
		c.checkBounds(best, c.Claim.Bound)
	case best.plan != nil:
		c.Verdict, c.Better, c.BetterObjective = Invalid, best.plan, best.cost
		c.problemf("the solver says that the instance is infeasible, but a plan that %s %s", c.has(best.cost),
			c.isFeasible())
		c.notef("%s; look for the conflict among the changes then, and use pupgen verify --check-only on its solutions",
			mayBeEdited)
	case math.IsInf(c.Bound, 1):
		c.Verdict = Infeasible
	}
	return nil
}
