package report

import (
	"cmp"
	"context"
	"io"
	"slices"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/report/internal/obstacle"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/alternatives"
	"github.com/pupgen/pupgen/solve/conflict"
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

	// Read says what was read and assumed, at the end of the page. Warnings say why
	// the instance may not be the one that was meant, at the top.
	Read, Warnings []string

	// Understood stands before Read: lines with a label, such as "customers", and a text.
	Understood [][2]string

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

	Framing

	// Alternatives is how many of the next cheapest plans to find, under a time limit of their own.
	Alternatives int

	Backdrop Backdrop

	// Unlimited, if the instance was read with a limit on the distance, reads it without. It is called only where
	// there is no plan, to find the least limit that gives one.
	Unlimited func() (*pup.Instance, error)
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

	understood   [][2]string
	framing      Framing
	backdrop     Backdrop
	listed       bool               // the solution is a plain list of sites
	alternatives *alternatives.List // nil unless asked for
	obstacle     obstacle.Obstacle  // if the instance is infeasible
	reach        *obstacle.Reach    // if it is, and has a limit on the distance
	conflict     *conflict.Conflict // if it is, and has side rules
	account      *account           // of the sites shown
}

// NewPage solves the instance, or judges the given solution, and finds the plan
// that ignores preferences. When ctx ends, the page reports what is known by then.
func NewPage(ctx context.Context, in *pup.Instance, opts Options) (*Page, error) {
	if err := opts.check(in); err != nil {
		return nil, err
	}
	if opts.Method == nil {
		opts.Method = lagrangian.Solve
	}
	var judgedByFirst []string
	if opts.Solution != nil && in.ThenCost() { // as in a verdict
		in, _ = in.Minimizing(in.Minimizes(), false)
		judgedByFirst = []string{"The given plan is judged by the first objective alone."}
	}
	opts.Notes = slices.Concat(opts.Notes, judgedByFirst)
	p := &Page{title: opts.Title, notes: opts.Notes, read: opts.Read, warnings: opts.Warnings, meant: opts.Meant, in: in, goal: goal.New(in, opts.Search.Gap)}
	p.understood, p.framing, p.backdrop = opts.Understood, opts.Framing, opts.Backdrop
	var best solve.Result
	search := func(proof io.Writer) (err error) {
		opts.Search.Proof = proof
		best, err = p.search(ctx, opts)
		return err
	}
	var err error
	if opts.Search.Proof == nil {
		err = search(nil)
	} else {
		p.checked = new(checker.Result)
		*p.checked, err = checkWhileWriting(ctx, in, opts.Search, search)
	}
	if err != nil {
		return nil, err
	}
	opts.Search.Proof = nil
	if p.comparison = (sweep.Point{P: in.P(), Best: best, Ignoring: best}); p.compares() {
		if p.comparison, err = sweep.Compare(ctx, in, best, opts.Method, opts.Search); err != nil {
			return nil, err
		}
	}
	if p.conflict, err = conflict.Find(ctx, in, p.comparison.Best, opts.Search); err != nil {
		return nil, err
	}
	if opts.Alternatives != 0 {
		if p.alternatives, err = alternatives.Find(ctx, in, p.comparison.Best, opts.Alternatives, opts.Method, opts.Search); err != nil {
			return nil, err
		}
		p.comparison.Best = p.alternatives.Best
	}
	if p.judged != nil && p.judged.Verdict == verify.Undecided && p.showsSolution() && p.cheaperKnown() {
		p.judged.Verdict = verify.Suboptimal // the p-median search found what verify had no time for
	}
	if err := p.addStress(ctx, opts); err != nil {
		return nil, err
	}
	p.findReach(ctx, opts)
	p.addAccount()
	return p, nil
}

// compares reports whether the page says what ignoring preferences would cost.
func (p *Page) compares() bool { return p.in.Minimizes() == pup.TotalCost }

// addAccount settles which sites the page shows.
func (p *Page) addAccount() {
	shown, framing := p.plan(), p.framing
	if p.comparison.Best.Status == solve.Infeasible {
		p.obstacle = obstacle.Find(blamed(p.in, p.conflict))
		shown = p.obstacle.Attempt
	}
	if p.whatIf() {
		shown = p.judged.Plan
	} else if p.listed && !p.showsSolution() && framing.Today == nil {
		framing.Today = p.judged.Plan // sites that do not work are worth seeing, beside some that do
	}
	p.account = newAccount(p.in, shown, framing)
	p.account.onPage, p.account.measure = true, p.account.findMeasure()
}

// whatIf reports whether a list of sites is set beside today's although it is infeasible.
func (p *Page) whatIf() bool { return p.listed && p.framing.Today != nil && !p.showsSolution() }

// WriteAssignments is [Answer.WriteAssignments] for the plan that the page describes.
// It fails unless the page [Page.HasPlan].
func (p *Page) WriteAssignments(w io.Writer, format string) error {
	if !p.HasPlan() {
		return errNoPlan
	}
	a := *p.account
	a.onPage, a.measure = false, measure{} // a table is the same whichever command saves it
	return a.writeAssignments(w, format, p.alternatives)
}

// HasPlan reports whether the page describes a plan, found or given.
func (p *Page) HasPlan() bool { return p.plan() != nil || p.whatIf() }

// search judges the solution, if there is one, and returns the best plan and bound.
func (p *Page) search(ctx context.Context, opts Options) (solve.Result, error) {
	if opts.Solution != nil {
		judged, err := verify.Check(ctx, p.in, opts.Solution, verify.Options{Methods: []solve.Func{opts.Method}, Search: opts.Search})
		if err != nil {
			return solve.Result{}, err
		}
		sites, err := verify.OpenSites(p.in, opts.Solution)
		p.judged, p.listed = &judged, err == nil && len(sites) > 0 && opts.Solution.Y == nil && opts.Solution.Solver == ""
	}
	return p.best(ctx, opts)
}

func (p *Page) addStress(ctx context.Context, opts Options) (err error) {
	switch {
	case opts.Stress == nil || p.plan() == nil || p.whatIf():
	case opts.Forecast == nil || p.cheaperKnown() || !p.compares(): // a plan that loses on the scenarios is no hedge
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

// plan returns the feasible plan that was given, or else the best one found, or nil.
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

// Settled reports whether the verdict, the comparison and any alternatives are all proven.
func (p *Page) Settled() bool {
	return p.comparison.Settled() && (p.judged == nil || p.judged.Verdict != verify.Undecided) && (p.checked == nil || p.checked.Valid) &&
		(p.alternatives == nil || p.alternatives.Settled())
}
