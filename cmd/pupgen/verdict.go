package main

import (
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/instfile"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/verify"
	"github.com/pupgen/pupgen/verify/solution"
)

type verdictJSON struct {
	Verdict          verify.Verdict       `json:"verdict"`
	Objective        *float64             `json:"objective"`
	ClaimedObjective *float64             `json:"claimed_objective"`
	Optimum          *float64             `json:"optimum"`
	Bound            *float64             `json:"bound"`
	Gap              *float64             `json:"gap"`
	Open             []string             `json:"open"`
	BetterOpen       []string             `json:"better_open"`
	BetterObjective  *float64             `json:"better_objective"`
	Problems         []string             `json:"problems"`
	Notes            []string             `json:"notes"`
	Warnings         []string             `json:"warnings"`
	Understood       *instfile.Understood `json:"understood,omitempty"`
	Contradiction    bool                 `json:"contradiction"`
	Solver           *string              `json:"solver"`
	SolverStatus     *string              `json:"solver_status"`
	SolverBound      *float64             `json:"solver_bound"`
	SolverSeconds    *float64             `json:"solver_seconds"`
	Scenarios        *int                 `json:"scenarios,omitempty"`
	Runs             []runJSON            `json:"runs"`
}

func newVerdictJSON(in *pup.Instance, r verify.Result, u *instfile.Understood, warnings []string) verdictJSON {
	v := verdictJSON{
		Verdict:          r.Verdict,
		Objective:        orNull(r.Objective),
		ClaimedObjective: claimed(r.Claim.Objective),
		Optimum:          orNull(r.Optimum),
		Bound:            orNull(r.Bound),
		Gap:              orNull(solve.Result{Plan: r.Plan, Objective: r.Objective, Bound: r.Bound}.Gap()),
		Open:             in.SiteIDs(r.Plan),
		BetterOpen:       in.SiteIDs(r.Better),
		BetterObjective:  orNull(r.BetterObjective),
		Problems:         listOf(r.Problems),
		Notes:            listOf(r.Notes),
		Warnings:         warnings,
		Understood:       u,
		Contradiction:    r.Contradiction,
		Solver:           nonEmpty(r.Claim.Solver),
		SolverStatus:     nonEmpty(string(r.Claim.Status)),
		SolverBound:      claimed(r.Claim.Bound),
		SolverSeconds:    claimed(r.Claim.Seconds),
		Scenarios:        scenarioCount(in),
		Runs:             []runJSON{},
	}
	for _, run := range r.Runs {
		v.Runs = append(v.Runs, newRunJSON(in, run))
	}
	return v
}

func claimed(n *solution.Number) *float64 {
	if n == nil {
		return nil
	}
	return &n.Value
}

func nonEmpty(s string) *string {
	if s == "" {
		return nil
	}
	return &s
}
