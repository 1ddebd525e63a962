package verify

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/verify/solution"
)

// integrality is how far a value may lie from 0 or 1. Solvers allow 1e-5 at the
// most, and a continuous y can gather the errors of several x. The verdict is
// on the rounded plan, so the tolerance cannot make it wrong.
const integrality = 1e-4

// maxListed is how many faults of one kind are put in words.
const maxListed = 10

// inspect finds the solution's plan, and all that is wrong with it short of
// being too dear.
func (c *check) inspect(s *solution.Solution) {
	c.Plan = openSites(s.X)
	c.Objective = c.in.Value(c.Plan)
	broken := map[pup.RuleKind][]pup.Violation{}
	for _, v := range c.in.Violations(c.Plan) {
		broken[v.Kind] = append(broken[v.Kind], v)
	}
	c.inspectSites(s.X, broken)
	stranded := map[int]bool{}
	for _, v := range broken[pup.ServiceRule] {
		stranded[v.Customer] = true
	}
	taken := c.in.Taken(c.Plan)
	faults, last := 0, -1 // a customer counts once, however many of its copies are wrong
	for i, favourite := range taken {
		if fault := c.customerFault(s, i, favourite, stranded[i]); fault != "" && c.in.Original(i) != last {
			last = c.in.Original(i)
			if faults++; faults <= maxListed {
				c.problemf("customer %s%s %s", readable.ID(c.in.Who(i).ID), c.in.InScenario(c.in.Scenarios(i)[0]), fault)
			}
		}
	}
	if faults > maxListed {
		c.problemf("%d more customers are served wrongly or not at all", faults-maxListed)
	}
	c.listOthers(broken)
	if claimed := s.Objective; claimed != nil && !math.IsInf(c.Objective, 1) && !c.matches(*claimed, s) {
		say := c.problemf
		if len(s.Foreign) > 0 { // they may have costs of their own
			say = c.notef
		}
		actual := "its open sites cost " + readable.Cost(c.Objective)
		if c.in.Minimizes() != pup.TotalCost {
			actual = "its plan " + c.has(c.Objective)
		}
		say("the file claims an objective of %s, but %s", readable.Cost(claimed.Value), actual)
	}
	if n := len(s.Foreign); n > 0 {
		c.notef("ignored %s that pupgen did not write: %s", count(n, "column"), readable.IDs(s.Foreign[:min(n, maxListed)]))
	}
	least, most := c.in.OpenRange()
	if len(c.Plan) > most && s.Y != nil {
		c.notef("if the count was edited in the model, write the model again with that -p, and give verify the same")
	}
	if len(c.Problems) > 0 && (len(c.Plan) < least || s.Y != nil && len(s.Y[len(s.Y)-1]) == 0 && !c.leavesOut(taken[len(taken)-1])) {
		c.notef("the file may have been cut off, or be a solution of another instance or for another P")
	}
}

// leavesOut reports whether a customer with this favourite goes unserved, and may.
func (c *check) leavesOut(favourite pup.Choice) bool {
	return favourite.Site == pup.Unserved && c.in.HasUnservedCost()
}

// listOthers words the violations of all but the basic rules. They go by the customers' own
// choices, wherever the solution sends them.
func (c *check) listOthers(broken map[pup.RuleKind][]pup.Violation) {
	for _, kind := range slices.Sorted(maps.Keys(broken)) {
		if kind&pup.BasicRules != 0 {
			continue
		}
		violations := broken[kind]
		for _, v := range violations[:min(len(violations), maxListed)] {
			c.problemf("%s", v.Text)
		}
		if more := len(violations) - maxListed; more > 0 && kind == pup.CapacityRule {
			c.problemf("%d more sites are overloaded", more)
		} else if more > 0 {
			c.problemf("rules of this kind are broken %d more times", more)
		}
	}
}

func (c *check) siteID(j int) string { return readable.ID(c.in.Site(j).ID) }

func near(value, target float64) bool { return math.Abs(value-target) <= integrality }

func isFractional(x float64) bool { return !near(x, 0) && !near(x, 1) }

func isOpen(x float64) bool { return x > 0.5 }

func openSites(x []float64) pup.Plan {
	plan := pup.Plan{}
	for j, value := range x {
		if isOpen(value) {
			plan = append(plan, j)
		}
	}
	return plan
}

// OpenSites returns the sites that a solution opens, and judges nothing else. It
// fails if there is no solution, or a site is neither open nor shut.
func OpenSites(in *pup.Instance, s *solution.Solution) (pup.Plan, error) {
	if s.X == nil {
		return nil, errors.New("the file holds no plan")
	}
	if j := slices.IndexFunc(s.X, isFractional); j >= 0 {
		return nil, errors.New(undecidedSite(in, j, s.X[j]))
	}
	return openSites(s.X), nil
}

func undecidedSite(in *pup.Instance, j int, value float64) string {
	return fmt.Sprintf("site %s is neither open nor shut: x_%d is %v, a fractional or out-of-range value", readable.ID(in.Site(j).ID), j+1, value)
}

func (c *check) inspectSites(x []float64, broken map[pup.RuleKind][]pup.Violation) {
	fractional := 0
	for j, value := range x {
		if isFractional(value) {
			if fractional++; fractional <= maxListed {
				c.problemf("%s", undecidedSite(c.in, j, value))
			}
		}
	}
	if fractional > maxListed {
		c.problemf("%d more sites are neither open nor shut", fractional-maxListed)
	}
	for _, v := range broken[pup.ForcedRule] {
		if isFractional(x[v.Site]) {
			continue
		}
		if isOpen(x[v.Site]) {
			c.problemf("site %s must be closed, but is open", c.siteID(v.Site))
		} else {
			c.problemf("site %s must be open, but is shut", c.siteID(v.Site))
		}
	}
	opens := "the solution opens " + count(len(c.Plan), "site")
	switch least, most := c.in.OpenRange(); {
	case broken[pup.CountRule] == nil:
	case least == most:
		c.problemf("%s, but P is %d", opens, least)
	case len(c.Plan) < least:
		c.problemf("%s, but at least %d must open", opens, least)
	default:
		c.problemf("%s, but at most %d may open", opens, most)
	}
}

// matches reports whether a solver can have reached the claimed objective with
// the solution's values, which are 0 and 1 only within its tolerances.
func (c *check) matches(claimed solution.Number, s *solution.Solution) bool {
	switch off := claimed.Value - c.Objective; c.in.Minimizes() {
	case pup.SiteCount:
		return math.Abs(off) <= claimed.Rounding+c.slack(c.Plan)
	case pup.LongestTrip: // the model's column may lie above every trip, until a solver has pushed it down
		mayLag := s.Y != nil && c.Claim.Status != solution.Optimal
		return -off <= claimed.Rounding+c.slack(c.Plan) && (mayLag || off <= claimed.Rounding+c.slack(c.Plan))
	}
	drift := 0.0
	for j, x := range s.X {
		if off := math.Abs(x - math.Round(x)); off <= integrality {
			drift += off * c.in.Site(j).OpeningCost
		}
	}
	for i, shares := range s.Y {
		for _, share := range shares {
			if off := math.Abs(share.Value - math.Round(share.Value)); off > 0 && off <= integrality {
				if choice, usable := c.in.Choice(i, share.Site); usable {
					drift += off * math.Abs(choice.Cost)
				}
				if c.in.HasUnservedCost() {
					drift += off * c.in.UnservedCost(i) // u makes up the difference
				}
			}
		}
	}
	return math.Abs(claimed.Value-c.Objective) <= claimed.Rounding+drift+c.slack(c.Plan)
}

const (
	// noise is the share of the costs paid by which a solver's objective may be
	// off while its values print as 0 and 1. lp_solve's reaches 3e-12.
	noise = 1e-10

	// roundoff is the share of its largest terms that a solver's sum may lose.
	roundoff = 1e-14
)

// slack returns how far a solver's figure for the cost of a plan may be off
// without being wrong. With whole costs that add up to 1e9 or so, it is less than
// one unit, even together with the half unit of a figure printed without decimals.
func (c *check) slack(plan pup.Plan) float64 {
	if c.in.Minimizes() != pup.TotalCost { // no long sum is formed, but each x and y may be a little off
		return min(integrality*(1+c.in.Value(plan)), 0.25+solve.DefaultGap*c.in.Value(plan))
	}
	paid, _, unserved := c.in.Costs(plan)
	paid += unserved
	largest := 0.0
	for j := range c.in.NumSites() {
		largest += c.in.Site(j).OpeningCost
	}
	for i, choice := range c.in.Taken(plan) {
		paid, largest = paid+math.Abs(choice.Cost), largest+c.in.CostCeiling(i)
		if c.in.HasUnservedCost() {
			largest += c.in.UnservedCost(i)
		}
	}
	slack := solve.DefaultGap * paid
	if c.in.WholeCosts() {
		slack = min(slack, 0.25)
	}
	return slack + noise*paid + roundoff*largest
}
