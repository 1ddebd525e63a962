package report

import (
	"cmp"
	"context"
	"io"
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/goal"
	"github.com/pupgen/pupgen/solve/lagrangian"
	"github.com/pupgen/pupgen/stress"
	"github.com/pupgen/pupgen/sweep"
	"github.com/pupgen/pupgen/verify"
	checker "github.com/pupgen/pupgen/verify/proof"
	"github.com/pupgen/pupgen/verify/solution"
)

// Options steer [NewPage]. The zero value reports on the optimal plan.
type Options struct {
	Title string

	// Notes are sentences for the foot of the page, such as where the data came from.
	Notes []string

	// Read says what was read and assumed, and Warnings why the instance may not be
	// the one that was meant. Both stand above the verdict.
	Read, Warnings []string

	// Meant are huge costs or distances that are no stand-ins; see [PlanWarnings].
	Meant []float64

	// Solution, if set, is judged, and its plan is the one described.
	Solution *solution.Solution

	// Method finds and proves the plans; nil means the embedded solver.
	Method solve.Func

	// Search steers the method. The time limit holds for each search: one with
	// preferences, and one without. With a Proof, the first search writes it, and it
	// is checked meanwhile.
	Search solve.Options

	// Stress, if set, adds a section that prices the plan under wrong preferences.
	Stress *stress.Options

	// Forecast, if set, is the instance that the scenarios were drawn for. Stress then
	// applies to it, and a third search finds the plan that trusts it.
	Forecast *pup.Instance
}

// A Page is a report whose searches have ended.
type Page struct {
	title          string
	notes          []string
	read, warnings []string
	meant          []float64
	in             *pup.Instance
	goal           goal.Goal
	comparison     sweep.Point
	judged         *verify.Result  // nil without a solution
	checked        *checker.Result // nil without a proof
	stress         *stress.Result  // nil unless asked for
	hedge          *stress.Hedge   // nil without a forecast
}

// NewPage solves the instance, or judges the given solution, and finds the plan
// that ignores preferences. When ctx ends, the page reports what is known by then.
func NewPage(ctx context.Context, in *pup.Instance, opts Options) (*Page, error) {
	if opts.Method == nil {
		opts.Method = lagrangian.Solve
	}
	p := &Page{title: opts.Title, notes: opts.Notes, read: opts.Read, warnings: opts.Warnings, meant: opts.Meant, in: in, goal: goal.New(in, opts.Search.Gap)}
	var best solve.Result
	search := func(proof io.Writer) (err error) {
		opts.Search.Proof = proof
		best, err = p.search(ctx, opts)
		return err
	}
	var err error
	if file := opts.Search.Proof; file == nil {
		err = search(nil)
	} else {
		p.checked = new(checker.Result)
		*p.checked, err = checkWhileWriting(ctx, in, file, opts.Search.Threads, search)
	}
	if err != nil {
		return nil, err
	}
	opts.Search.Proof = nil
	if p.comparison, err = sweep.Compare(ctx, in, best, opts.Method, opts.Search); err != nil {
		return nil, err
	}
	if p.judged != nil && p.judged.Verdict == verify.Undecided && p.showsSolution() && p.cheaperKnown() {
		p.judged.Verdict = verify.Suboptimal // the p-median search found what verify had no time for
	}
	if err := p.addStress(ctx, opts); err != nil {
		return nil, err
	}
	return p, nil
}

// search judges the solution, if there is one, and returns the best plan and bound.
func (p *Page) search(ctx context.Context, opts Options) (solve.Result, error) {
	if opts.Solution != nil {
		judged, err := verify.Check(ctx, p.in, opts.Solution, verify.Options{Methods: []solve.Func{opts.Method}, Search: opts.Search})
		if err != nil {
			return solve.Result{}, err
		}
		p.judged = &judged
	}
	return p.best(ctx, opts)
}

func (p *Page) addStress(ctx context.Context, opts Options) (err error) {
	switch {
	case opts.Stress == nil || p.plan() == nil:
	case opts.Forecast == nil || p.cheaperKnown(): // a plan that loses on the scenarios is no hedge
		ctx, cancel := goal.Limit(ctx, opts.Search)
		defer cancel()
		p.stress, err = stress.RunUntil(ctx, cmp.Or(opts.Forecast, p.in), p.plan(), *opts.Stress)
	default:
		if p.hedge, err = stress.Compare(ctx, opts.Forecast, p.plan(), opts.Method, opts.Search, *opts.Stress); err == nil {
			p.stress = p.hedge.Hedged
		}
	}
	return err
}

// best returns the best plan and bound, from the verdict if that took a search.
func (p *Page) best(ctx context.Context, opts Options) (solve.Result, error) {
	if p.judged == nil || len(p.judged.Runs) == 0 {
		if p.showsSolution() {
			opts.Search.Start = slices.Clone(p.judged.Plan)
		}
		return opts.Method(ctx, p.in, opts.Search)
	}
	plan, run := p.judged.Better, p.judged.Runs[0]
	if plan == nil && p.showsSolution() {
		plan = p.judged.Plan
	}
	if plan == nil && p.in.Check(run.Plan) == nil {
		plan = run.Plan
	}
	best := p.goal.Result(plan, p.judged.Bound)
	best.Method, best.Nodes, best.Elapsed = run.Method, run.Nodes, run.Elapsed
	return best, nil
}

// showsSolution reports whether there is a solution whose sites make a plan.
func (p *Page) showsSolution() bool {
	return p.judged != nil && p.in.Check(p.judged.Plan) == nil
}

// plan returns the plan that the page describes, or nil.
func (p *Page) plan() pup.Plan {
	if p.showsSolution() {
		return p.judged.Plan
	}
	return p.comparison.Best.Plan
}

// cheaperKnown reports whether another plan beats the one described.
func (p *Page) cheaperKnown() bool {
	return p.showsSolution() && !p.goal.Proves(p.judged.Objective, p.comparison.Best.Objective)
}

// Settled reports whether the verdict and the comparison are both proven.
func (p *Page) Settled() bool {
	return p.comparison.Settled() && (p.judged == nil || p.judged.Verdict != verify.Undecided) && (p.checked == nil || p.checked.Valid)
}

// Verdict returns the words with which the page opens, on one line.
func (p *Page) Verdict() string {
	v := p.verdict()
	return strings.TrimSpace(v.Headline + ". " + v.Detail + " " + v.Proof)
}

// A verdict is the box at the top of the page.
type verdict struct {
	Tone             tone
	Headline, Detail string
	Points           []string
	Shown            string // which plan the page describes, if that is not plain
	Proof            string // that one was written and checked
}

// A tone is a class of the style sheet.
type tone string

const (
	good     tone = "good"
	doubtful tone = "doubtful"
	bad      tone = "bad"
)

func (p *Page) verdict() verdict {
	best := p.comparison.Best
	v := verdict{Tone: doubtful}
	v.Headline, v.Detail = outcome(p.in, best)
	switch best.Status {
	case solve.Optimal:
		v.Tone = good
	case solve.Infeasible:
		v.Tone, v.Points = bad, WhyInfeasible(p.in)
	}
	if p.judged != nil {
		v = p.judgement(v)
	}
	return p.withCheck(v)
}

// judgement turns the verdict on the search into the verdict on the solution.
func (p *Page) judgement(search verdict) verdict {
	best := p.comparison.Best
	v := verdict{Tone: bad}
	proven := solve.Result{Plan: p.judged.Plan, Objective: p.judged.Objective, Bound: best.Bound}
	switch j := p.judged; {
	case j.Verdict == verify.Optimal:
		proven.Status = solve.Optimal
		v.Tone, v.Headline, v.Detail = good, optimal(p.in), "The solution is valid. "+proof(p.in, proven)
	case j.Verdict == verify.Infeasible:
		v.Headline, v.Detail = "Infeasible", "As the solution file says, "+noPlan(p.in)+"."
	case j.Verdict == verify.Suboptimal:
		saving := j.Objective - best.Objective
		v.Headline = "Not optimal"
		v.Detail = "The solution is valid, but another plan costs " + number(saving) + " less" +
			inBrackets(saving/math.Abs(j.Objective)) + ". That plan " + swap(p.in, j.Plan, best.Plan) + "."
	case j.Verdict == verify.Invalid:
		v.Headline, v.Detail = "Invalid", "The solution file breaks a rule, or what it claims is false."
	case j.Plan == nil:
		v.Tone, v.Headline, v.Detail = doubtful, "Undecided", "There is no plan in the solution file to judge."
	default:
		v.Tone, v.Headline, v.Detail = doubtful, "Not proven optimal", "The solution is valid, but not proven the cheapest. "+proof(p.in, proven)
	}
	for _, clause := range slices.Concat(p.judged.Problems, p.judged.Notes) {
		v.Points = append(v.Points, sentence(clause))
	}
	switch {
	case best.Status == solve.Infeasible:
		v.Points = append(v.Points, search.Points...)
	case p.showsSolution() && p.judged.Verdict == verify.Invalid:
		v.Shown = "This page describes the sites that the solution opens, with each customer where it would really go."
	case !p.showsSolution() && best.Plan != nil:
		v.Shown = "This page describes pupgen's own plan instead. " + search.Headline + ". " + search.Detail
	}
	return v
}

func sentence(clause string) string { return strings.TrimSuffix(capitalised(clause), ".") + "." }

func capitalised(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	return string(unicode.ToUpper(first)) + text[size:]
}
