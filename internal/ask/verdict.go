package ask

import (
	"github.com/pupgen/pupgen/pup/instfile"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/goal"
	"github.com/pupgen/pupgen/verify"
	"github.com/pupgen/pupgen/verify/proof"
	"github.com/pupgen/pupgen/verify/solution"
)

// Verdict is the judgement on a solution.
type Verdict struct {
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
	Runs             []Run                `json:"runs"`
}

// Verdict returns what verify prints as JSON.
func (q *Question) Verdict(r verify.Result, doubts []string) Verdict {
	in := q.Instance
	v := Verdict{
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
		Warnings:         listOf(q.Warnings, doubts),
		Understood:       q.understood(),
		Contradiction:    r.Contradiction,
		Solver:           nonEmpty(r.Claim.Solver),
		SolverStatus:     nonEmpty(string(r.Claim.Status)),
		SolverBound:      claimed(r.Claim.Bound),
		SolverSeconds:    claimed(r.Claim.Seconds),
		Scenarios:        scenarioCount(in),
		Runs:             []Run{},
	}
	for _, run := range r.Runs {
		v.Runs = append(v.Runs, newRun(in, run))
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

// Checked is what a proof has shown.
type Checked struct {
	Valid      bool                 `json:"valid"`
	Status     solve.Status         `json:"status"`
	Objective  *float64             `json:"objective"`
	Bound      *float64             `json:"bound"`
	Gap        *float64             `json:"gap"`
	Open       []string             `json:"open"`
	Cost       *float64             `json:"cost"`
	CostBound  *float64             `json:"cost_bound,omitempty"`
	Steps      int64                `json:"steps"`
	Problems   []string             `json:"problems"`
	Warnings   []string             `json:"warnings"`
	Understood *instfile.Understood `json:"understood,omitempty"`
	VeriPB     *Translation         `json:"veripb"`
}

// Checked returns what check prints as JSON.
func (q *Question) Checked(r proof.Result, translated *Translation, doubts []string) Checked {
	in := q.Instance
	target := goal.New(in, solve.DefaultGap)
	shown := target.Result(r.Plan, r.Bound)
	if r.Valid {
		shown = target.WithCostBound(shown, r.CostBound)
	}
	cost, costBound := costsOf(in, r.Plan, shown.CostBound)
	return Checked{
		Cost: cost, CostBound: costBound,
		Valid: r.Valid, Status: shown.Status, Objective: orNull(r.Objective), Bound: orNull(r.Bound),
		Gap:  orNull(shown.Gap()),
		Open: in.SiteIDs(r.Plan), Steps: r.Steps, Problems: listOf(r.Problems), Warnings: listOf(q.Warnings, doubts),
		Understood: q.understood(), VeriPB: translated,
	}
}

// A Translation names the files for VeriPB, and what it should say of them.
type Translation struct {
	Model   string `json:"model"`
	Proof   string `json:"proof"`
	Verdict string `json:"verdict"`
	Meaning string `json:"meaning"`
}
