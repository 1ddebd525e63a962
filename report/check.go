package report

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"
	"time"

	"github.com/pupgen/pupgen/internal/memory"
	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/internal/texttable"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/goal"
	checker "github.com/pupgen/pupgen/verify/proof"
)

// WriteCheck writes for a terminal what a proof has shown, or where it fails.
func WriteCheck(w io.Writer, in *pup.Instance, r checker.Result) error {
	var b strings.Builder
	if !r.Valid {
		b.WriteString("The proof does not hold, so nothing is shown.\n")
		for _, problem := range r.Problems {
			fmt.Fprintf(&b, "  - %s\n", problem)
		}
		b.WriteString("\nA proof needs the instance and the flags that it was written for.\n")
	} else {
		var rows [][]string
		if r.Plan != nil {
			rows = [][]string{{"open sites", readable.IDs(in.SiteIDs(r.Plan))},
				{readable.TermsOf(in.Minimizes()).Noun, readable.Cost(r.Objective)}}
		}
		if !math.IsInf(r.Bound, 0) {
			rows = append(rows, []string{"bound", provenBound(r)})
		}
		if r.Plan != nil && in.Minimizes() != pup.TotalCost {
			rows = append(rows, []string{"cost", readable.Cost(in.Cost(r.Plan))})
		}
		rows = append(rows, []string{"steps", number(int(r.Steps))})
		fmt.Fprintf(&b, "The proof holds. %s\n\n%s", (&series{in: in}).shownBy(r), texttable.Align("ll", rows))
	}
	_, err := io.WriteString(w, b.String())
	return err
}

// provenBound keeps a bound below the plan's cost from being rounded up to be read.
func provenBound(r checker.Result) string {
	if r.Bound == r.Objective {
		return readable.Cost(r.Bound)
	}
	return readable.AtMost(r.Bound)
}

// shownBy says what a proof that holds has shown.
func (a *series) shownBy(r checker.Result) string {
	in := a.in
	target := goal.New(in, solve.DefaultGap)
	shown := target.WithCostBound(target.Result(r.Plan, r.Bound), r.CostBound)
	least := "no plan " + a.terms().HasBelow(provenBound(r))
	if a.onPage && r.Plan != nil && target.Ties(r.Objective, r.Bound) {
		least = "no plan " + a.terms().Less // the page has the figure, rounded in its own way
	}
	if in.HasScenarios() && in.Minimizes() == pup.TotalCost {
		least += " on average over " + theScenarios(in)
	}
	switch {
	case in.ThenCost() && shown.Status == solve.Optimal:
		return "Its plan is optimal. " + a.measure.proof(in, shown, readable.AtMost)
	case in.ThenCost() && shown.Gap() == 0:
		return "It shows the first objective, but not the second. " + a.measure.proof(in, shown, readable.AtMost)
	case shown.Status == solve.Infeasible:
		return "The instance is infeasible: " + noPlan(in) + "."
	case r.Plan == nil:
		return "It shows only a bound, and has no plan: " + least + "."
	case r.Bound >= r.Objective:
		return "Its plan is exactly optimal: " + least + "."
	case target.Ties(r.Objective, r.Bound):
		return "Its plan is optimal if the costs are read as decimals: " + least + "."
	case shown.Status == solve.Optimal:
		return "Its plan is optimal to within " + readable.Percent(shown.Gap()) + ": " + least + "."
	case math.IsInf(shown.Gap(), 1):
		return "It shows only a bound, not that its plan is optimal: " + least + "."
	}
	return "It shows only a bound, not that its plan is optimal: " + least + ", a gap of " + readable.Percent(shown.Gap()) + "."
}

// checkGrace is how long a check goes on after it is told to stop: a stopped search
// still ends its proof, and most checks are about to end too.
const checkGrace = 2 * time.Second

// checkWhileWriting hands search a writer whose proof goes to opts.Proof and to the
// checker. The check may take the time limit again. If it is stopped, or lacks the
// memory, its result is neither valid nor has any problems.
func checkWhileWriting(ctx context.Context, in *pup.Instance, opts solve.Options, search func(io.Writer) error) (r checker.Result, err error) {
	opts.TimeLimit = 2 * min(opts.TimeLimit, math.MaxInt64/2)
	allowed, release := goal.Limit(ctx, opts)
	defer release()
	checking, stop := context.WithCancel(context.WithoutCancel(ctx))
	defer stop()
	defer context.AfterFunc(allowed, func() { time.AfterFunc(checkGrace, stop) })()

	from, to := io.Pipe()
	searched := make(chan error, 1)
	go func() {
		searched <- search(io.MultiWriter(opts.Proof, to))
		_ = to.Close() // it cannot fail
	}()
	r, err = checker.Check(checking, in, from, checker.Options{Threads: opts.Threads})
	if _, short := errors.AsType[memory.Shortage](err); err != nil && !short && checking.Err() == nil {
		r.Problems = []string{err.Error()}
	}
	_, _ = io.Copy(io.Discard, from) // a check that fails ends early, and the search goes on
	return r, <-searched
}

// ForgetProof keeps the page from saying that a proof was written, for a caller who could not save it.
func (p *Page) ForgetProof() {
	if p.checked != nil && len(p.checked.Problems) == 0 {
		p.checked = nil
	}
}

// withCheck adds to a verdict what became of its proof.
func (p *Page) withCheck(v verdict) verdict {
	switch {
	case p.checked == nil:
	case p.checked.Valid:
		// A given solution may be another plan than the proof's.
		shown := strings.Replace(p.account.shownBy(*p.checked), "Its plan", "The proof's plan", 1)
		v.Proof = "A proof was written, and checked in exact arithmetic by code that runs none of the search. " + shown
	case len(p.checked.Problems) == 0:
		v.Proof = "A proof was written, but its check was stopped, or lacked the memory; pupgen check replays it."
	default:
		v = verdict{Tone: bad, Headline: "Not certified", Detail: "A proof was written, but it failed its check. Please report this, with the instance."}
		for _, problem := range p.checked.Problems {
			v.Points = append(v.Points, sentence(problem))
		}
	}
	return v
}
