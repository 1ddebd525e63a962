package verify

import (
	"cmp"
	"math"
	"slices"

	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/verify/solution"
)

// usualGap is the relative gap at which Gurobi, CPLEX, HiGHS and Xpress call a
// plan optimal unless told otherwise.
const usualGap = 1e-4

// Solvers may take two costs for equal if they differ by this share (GLPK) or by
// this much (CBC), whatever the gap.
const (
	relativeBlur = 1e-7
	absoluteBlur = 1e-5
)

// gapSettings says how to make each solver close its gap.
var gapSettings = map[string]string{
	"Gurobi":   "set MIPGap=0",
	"CPLEX":    "set mip tolerances mipgap 0",
	"HiGHS":    "set mip_rel_gap = 0",
	"Xpress":   "set MIPRELSTOP=0",
	"SCIP":     "set limits gap 0",
	"CBC":      "give -ratioGap 0",
	"GLPK":     "give --mipgap 0",
	"lp_solve": "give -gr 0",
}

// merge completes a solution file's claim from the log.
func merge(file, log solution.Claim, hasValues bool) solution.Claim {
	file.Solver = cmp.Or(log.Solver, file.Solver) // one solver may write in another's format
	file.Bound = cmp.Or(file.Bound, log.Bound)
	file.Seconds = cmp.Or(log.Seconds, file.Seconds)
	// Some solvers tell only the log why they have no solution.
	if file.Status == solution.Unstated || !hasValues && log.Status == solution.Infeasible {
		file.Status, file.Words = log.Status, log.Words
	}
	return file
}

// leftovers reports whether a file's values are what the solver last worked on,
// which it does not offer as a solution.
func leftovers(in *pup.Instance, s *solution.Solution, log solution.Claim) bool {
	if s.Status == solution.Unstated && log.Status == solution.Infeasible {
		return in.Check(openSites(s.X)) != nil
	}
	// When CBC stops without a plan it writes a relaxation, and not every layout says so.
	claim := merge(s.Claim, log, s.X != nil)
	return claim.Solver == "CBC" && claim.Status == solution.Stopped && log.Objective == nil && slices.ContainsFunc(s.X, isFractional)
}

// explainGap notes the likely reason why a solver missed a cheaper plan.
func (c *check) explainGap(cheapest float64) {
	solver := cmp.Or(c.Claim.Solver, "the solver")
	if c.Claim.Status == solution.Stopped {
		c.notef("%s did not claim a proof: it says %q", solver, c.Claim.Words)
		return
	}
	excess := (c.Objective - cheapest) / max(math.Abs(c.Objective), math.Abs(cheapest))
	if excess <= usualGap {
		c.notef(`the plan is %s too dear, which is within the default gap of 1e-4 (0.01%%) at which most solvers stop and say "optimal"; %s and solve again`,
			readable.Percent(excess), cmp.Or(gapSettings[c.Claim.Solver], "set the relative gap to 0"))
	}
	if excess <= relativeBlur || c.Objective-cheapest <= absoluteBlur {
		c.notef("even at a gap of 0, the numerical tolerances of %s may hide so small a difference", solver)
	}
}

// checkBounds holds the bounds that the solver claims against the cheapest plan known.
func (c *check) checkBounds(best priced, inFile *solution.Number) {
	if best.plan == nil {
		return
	}
	cheapest, slack := best.cost, c.slack(best.plan)
	for _, bound := range []*solution.Number{c.opts.Log.Bound, inFile} {
		if bound == nil || bound.Value-bound.Rounding <= cheapest+slack {
			continue
		}
		above := "the true optimum"
		if cheapest != c.Optimum {
			above = "a known plan's " + c.terms.Noun
		}
		c.problemf("the solver claims a bound of %s, which is above %s of %s", readable.Cost(bound.Value), above, readable.Cost(cheapest))
		return
	}
}

// checkLog reports where the log does not fit a valid solution.
func (c *check) checkLog(s *solution.Solution) {
	switch log := c.opts.Log; {
	case log.Status == solution.Infeasible || log.Status == solution.Unbounded:
		c.problemf("the log says %q, but the solution is feasible; is it the log of another run?", log.Words)
	case log.Objective != nil && len(s.Foreign) == 0 && !c.matches(*log.Objective, s):
		c.problemf("the log gives an objective of %s, but the solution %s; is it the log of another run?",
			readable.Cost(log.Objective.Value), c.has(c.Objective))
	}
}
