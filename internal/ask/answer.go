package ask

import (
	"math"
	"slices"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/instfile"
	"github.com/pupgen/pupgen/report"
	"github.com/pupgen/pupgen/solve"
)

// An Answer is what solve and merge print as JSON. docs/results.md describes its fields, in which nil
// stands for a value that does not exist.
type Answer struct {
	Run
	*Job
	Cost      *float64   `json:"cost"`
	CostBound *float64   `json:"cost_bound,omitempty"`
	Summary   *Summary   `json:"summary"`
	Rules     []Standing `json:"rules"`
	Conflict  []string   `json:"conflict"`
	Nearest   []Nearest  `json:"nearest_limits"`
	Change
	Alternatives []Alternative        `json:"alternatives"`
	Scenarios    *int                 `json:"scenarios,omitempty"`
	Logit        *Logit               `json:"logit,omitempty"`
	Fresh        *Hedge               `json:"fresh_draws,omitempty"`
	Reasons      []string             `json:"reasons"`
	Warnings     []string             `json:"warnings"`
	Understood   *instfile.Understood `json:"understood,omitempty"`
}

// Job is what merge adds to the result of solve.
type Job struct {
	Parts      int   `json:"parts"`
	Done       int   `json:"parts_done"`
	Unfinished []int `json:"parts_left"`
}

// Answer returns the result as data. It includes the warnings about the reading and about the plan.
func (s *Solved) Answer() *Answer {
	in := s.Instance
	a := &Answer{
		Run: newRun(in, s.Result), Job: s.Job, Summary: newSummary(in, s.Result.Plan, s.Framing),
		Change: newChange(in, s.Result.Plan, s.Framing), Alternatives: newAlternatives(in, s.Others),
		Scenarios: scenarioCount(in), Logit: newLogit(in, s.Result.Plan, s.Framing.Today), Fresh: newHedge(in, s.Hedge),
		Warnings: listOf(s.Warnings, s.Doubts(s.Result.Plan)), Understood: s.understood(),
	}
	a.Cost, a.CostBound = costsOf(in, s.Result.Plan, s.Result.CostBound)
	if a.Rules = newStandings(in, s.Result.Plan); s.Result.Status == solve.Infeasible {
		a.Reasons = report.WhyConflict(in, s.Conflict)
	}
	a.Conflict, a.Nearest = newConflict(s.Conflict)
	return a
}

// costsOf returns the plan's cost and, if that is the second objective, its bound. Either may not exist.
func costsOf(in *pup.Instance, plan pup.Plan, bound float64) (cost, costBound *float64) {
	if plan != nil {
		cost = orNull(in.Cost(plan))
	}
	if in.ThenCost() {
		costBound = orNull(bound)
	}
	return cost, costBound
}

// orNull makes NaN and the infinities, which stand for missing values, JSON's null.
func orNull(x float64) *float64 {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return nil
	}
	return &x
}

// listOf joins sentences into a list that JSON shows as [] when it is empty, not as null.
func listOf(lists ...[]string) []string { return append([]string{}, slices.Concat(lists...)...) }

// scenarioCount is nil for an ordinary instance.
func scenarioCount(in *pup.Instance) *int {
	if logit, _ := in.Logit(); !in.HasScenarios() || logit != nil {
		return nil
	}
	return new(in.NumScenarios())
}

// Run is a method's result as solve and verify print it.
type Run struct {
	Status    solve.Status `json:"status"`
	Objective *float64     `json:"objective"`
	Bound     *float64     `json:"bound"`
	Gap       *float64     `json:"gap"`
	Open      []string     `json:"open"`
	Method    string       `json:"method"`
	Seconds   float64      `json:"seconds"`
	Nodes     int64        `json:"nodes"`
	Searched  *float64     `json:"searched"`
}

func newRun(in *pup.Instance, r solve.Result) Run {
	var searched *float64
	if r.Searched > 0 {
		searched = &r.Searched
	}
	return Run{
		Status:    r.Status,
		Objective: orNull(r.Objective),
		Bound:     orNull(r.Bound),
		Gap:       orNull(r.Gap()),
		Open:      in.SiteIDs(r.Plan),
		Method:    r.Method,
		Seconds:   r.Elapsed.Seconds(),
		Nodes:     r.Nodes,
		Searched:  searched,
	}
}
