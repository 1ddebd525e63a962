package report

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/verify"
	"github.com/pupgen/pupgen/verify/solution"
)

// verdictGap returns how far above the bound the solution lies.
func verdictGap(r verify.Result) float64 {
	return solve.Result{Plan: r.Plan, Objective: r.Objective, Bound: r.Bound}.Gap()
}

// WriteVerdict writes the verdict on a solution for a terminal, with its evidence.
func WriteVerdict(w io.Writer, in *pup.Instance, r verify.Result) error {
	var text strings.Builder
	if r.Contradiction {
		text.WriteString("CONTRADICTION: the results below cannot all be true, so NOTHING IS CERTIFIED\n")
	}
	fmt.Fprintf(&text, "%s: %s\n", r.Verdict, verdictMeaning(in, r))
	if in.HasScenarios() && in.Minimizes() != pup.TotalCost {
		fmt.Fprintf(&text, "The verdict is for %s only.\n", theScenarios(in))
	} else if in.HasScenarios() {
		fmt.Fprintf(&text, "Costs are expected costs, and the verdict is for %s only.\n", theScenarios(in))
	}
	if exact := exactSentence(in, r.Plan); exact != "" && r.Verdict != verify.Invalid {
		text.WriteString(exact + "\n")
	}
	for _, problem := range r.Problems {
		fmt.Fprintf(&text, "  - %s\n", problem)
	}
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	writeFindings(table, in, r)
	writeRuns(table, r, readable.TermsOf(in.Minimizes()).Noun)
	_ = table.Flush() // a strings.Builder cannot fail
	if len(r.Runs) > 0 && r.Claim.Seconds != nil {
		text.WriteString("\n" + headStart(r) + " For a fair race, use pupgen bench.\n")
	}
	for _, note := range r.Notes {
		fmt.Fprintf(&text, "\n%s\n", note)
	}
	_, err := io.WriteString(w, text.String())
	return err
}

func verdictMeaning(in *pup.Instance, r verify.Result) string {
	switch terms := readable.TermsOf(in.Minimizes()); {
	case r.Verdict == verify.Optimal && r.Bound < r.Objective:
		return "the solution is valid, and no plan is cheaper by more than " + readable.Percent(verdictGap(r))
	case r.Verdict == verify.Optimal:
		return "the solution is valid, and no plan is " + terms.Better
	case r.Verdict == verify.Infeasible:
		return "as the solver says, " + noPlan(in)
	case r.Verdict == verify.Suboptimal:
		return "the solution is valid, but a " + terms.Better + " plan exists"
	case r.Verdict == verify.Valid:
		return "the solution is valid; no search was made for a " + terms.Better + " plan"
	case r.Verdict == verify.Invalid:
		return "the solver's answer is wrong"
	case r.Plan != nil:
		return "the solution is valid and nothing " + terms.Better + " was found, but it is not proven the " + terms.Best
	case r.Claim.Status == solution.Infeasible:
		return "no plan was found, but it is not proven that there is none"
	}
	return "there is nothing to certify"
}

func writeFindings(w io.Writer, in *pup.Instance, r verify.Result) {
	fmt.Fprintln(w)
	noun := readable.TermsOf(in.Minimizes()).Noun
	if len(r.Plan) > 0 {
		fmt.Fprintf(w, "open sites\t%s\n%s\t%s\n", readable.IDs(in.SiteIDs(r.Plan)), noun, readable.Cost(r.Objective))
	}
	if r.Claim.Words != "" {
		fmt.Fprintf(w, "%s says\t%s\n", cmp.Or(r.Claim.Solver, "the solver"), readable.ID(strings.ReplaceAll(r.Claim.Words, ",", "")))
	}
	if r.Better != nil {
		fmt.Fprintf(w, "better sites\t%s\ntheir %s\t%s\n", readable.IDs(in.SiteIDs(r.Better)), noun,
			readable.Cost(r.BetterObjective))
	}
	switch {
	case r.Verdict == verify.Optimal:
	case !math.IsInf(r.Optimum, 0):
		fmt.Fprintf(w, "optimum\t%s, proven\n", readable.Cost(r.Optimum))
	case !math.IsInf(r.Bound, 0):
		fmt.Fprintf(w, "bound\t%s\ngap\t%s\n", readable.Cost(r.Bound), readable.Percent(verdictGap(r)))
	}
}

// writeRuns sets each method's result and time beside the other solver's.
func writeRuns(w io.Writer, r verify.Result, noun string) {
	if len(r.Runs) == 0 && (r.Claim.Seconds == nil || r.Verdict == verify.Valid) {
		return
	}
	solver := cmp.Or(r.Claim.Solver, "solver")
	fmt.Fprintf(w, "\nmethod\tstatus\t%s\tbound\ttime", noun)
	if seconds := r.Claim.Seconds; seconds != nil {
		fmt.Fprintf(w, "\tratio to %s\n%[1]s\t%s\t%s\t%s\t%.4g s\t1", solver,
			cmp.Or(string(r.Claim.Status), "-"), showClaimed(r.Claim.Objective), showClaimed(r.Claim.Bound), seconds.Value)
	}
	for _, run := range r.Runs {
		fmt.Fprintf(w, "\n%s\t%s\t%s\t%s\t%s", run.Method, run.Status, readable.Cost(run.Objective), readable.Cost(run.Bound), readable.Seconds(run.Elapsed))
		if r.Claim.Seconds != nil {
			fmt.Fprintf(w, "\t%s", timeRatio(run.Elapsed, r.Claim.Seconds.Value))
		}
	}
	fmt.Fprintln(w)
}

// headStart says why the times of a verdict are no race.
func headStart(r verify.Result) string {
	if r.Plan == nil {
		return "The other solver's time is its own account, from a run with its own settings."
	}
	return "The methods started from the solution under test, which the other solver had to find."
}

func showClaimed(n *solution.Number) string {
	if n == nil {
		return "-"
	}
	return readable.Cost(n.Value)
}

func timeRatio(ours time.Duration, theirSeconds float64) string {
	const shortest = 100 * time.Microsecond // that the table shows
	if theirSeconds <= 0 {
		return "-"
	}
	factor, word := theirSeconds/max(ours, shortest).Seconds(), "faster"
	if factor < 1 {
		factor, word = 1/factor, "slower"
	}
	if factor < 10 {
		return fmt.Sprintf("%.1fx %s", factor, word)
	}
	return fmt.Sprintf("%.0fx %s", factor, word)
}
