// Package bisect minimises the longest trip or the number of sites, for any exact method. It asks
// whether there is a plan up to some limit, and narrows the limits that are still open.
package bisect

import (
	"context"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/goal"
	"github.com/pupgen/pupgen/solve/internal/rankings"
	"github.com/pupgen/pupgen/solve/internal/swap"
)

// A Method answers the questions about an instance.
type Method interface {
	// Decide looks for a feasible plan of the threshold. It may give up once it has spent the effort, which
	// counts from 1 for a glance. An effort of 0 has no limit.
	Decide(ctx context.Context, t pup.Threshold, effort int64) (Decision, error)

	// Cheapen looks for a cheap plan of an instance that minimises the cost. Unless it is to prove the plan
	// the cheapest, it should be quick. The options have a start.
	Cheapen(ctx context.Context, in *pup.Instance, opts solve.Options, prove bool) (solve.Result, error)
}

// A Decision has a plan, or says that there is none, or neither.
type Decision struct {
	Plan  pup.Plan
	None  bool
	Nodes int64

	// Customers, if not nil, are the only ones whose trips matter to there being no plan.
	Customers []int

	// Keep, if not nil, is called if this decision gives the search its bound.
	Keep func(bound float64)
}

// Solve is a [solve.Func] for an instance whose objective is not the cost. It leaves the proof to the method.
func Solve(ctx context.Context, in *pup.Instance, opts solve.Options, name string, m Method) (solve.Result, error) {
	ctx, stop := goal.Limit(ctx, opts)
	defer stop()
	s := &search{in: in, opts: opts, name: name, method: m, began: time.Now(), value: math.Inf(1)}
	if in.Minimizes() == pup.SiteCount {
		least, _ := in.OpenRange()
		s.bound = float64(least)
	}
	s.offer(opts.Start)
	quiet := s.report()
	err := s.narrow(ctx)
	quiet()
	r := s.result()
	if err != nil || r.Plan == nil || ctx.Err() != nil {
		return r, err
	}
	return s.cheapen(ctx, r)
}

type search struct {
	in      *pup.Instance
	opts    solve.Options
	name    string
	method  Method
	began   time.Time
	scratch []float64

	mutex        sync.Mutex // guards these against the report of progress
	plan         pup.Plan
	value, bound float64
	nodes        int64
}

func (s *search) offer(plan pup.Plan) {
	if plan == nil || s.in.Check(plan) != nil {
		return
	}
	if value := s.in.Value(plan); value < s.value {
		s.mutex.Lock()
		defer s.mutex.Unlock()
		s.plan, s.value = slices.Sorted(slices.Values(plan)), value
	}
}

func (s *search) result() solve.Result {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	r := goal.New(s.in, s.opts.Gap).Result(s.plan, s.bound)
	r.Method, r.Nodes, r.Elapsed = s.name, s.nodes, time.Since(s.began)
	return r
}

// report tells the progress until the function that it returns is called.
func (s *search) report() (quiet func()) {
	done := make(chan struct{})
	var reporter sync.WaitGroup
	reporter.Go(func() {
		for ticks := time.Tick(200 * time.Millisecond); s.opts.Progress != nil; {
			select {
			case <-done:
				return
			case <-ticks:
				s.opts.Progress(s.result())
			}
		}
	})
	return func() {
		close(done)
		reporter.Wait()
	}
}

func (s *search) isOver(ctx context.Context) bool {
	wide := s.opts.Gap > solve.DefaultGap && s.plan != nil && s.value-s.bound <= s.opts.Gap*s.value
	return s.bound >= s.value || wide || ctx.Err() != nil
}

// narrow takes rounds of bisection with a growing effort. In the end only one question matters, whether
// any plan beats the best, so each round closes by asking that with all the effort that it takes.
func (s *search) narrow(ctx context.Context) error {
	for effort := int64(1); !s.isOver(ctx); effort = min(2*effort, 1<<20) {
		if err := s.bisect(ctx, effort); err != nil || s.isOver(ctx) {
			return err
		}
		if decided, err := s.ask(ctx, below(s.value), 0); err != nil || !decided {
			return err
		}
	}
	return nil
}

// bisect lowers the best plan's value, and then raises the bound, as far as the effort decides the limits.
func (s *search) bisect(ctx context.Context, effort int64) error {
	const near = 0.005                           // limits that differ by a smaller share are about as hard as each other
	lowest, highest := math.Inf(1), math.Inf(-1) // of the limits that were left open
	for !s.isOver(ctx) {
		limit := s.middle(max(s.bound, highest), s.value)
		if highest >= s.bound && highest < s.value && !s.isApart(highest, s.value, near) {
			if !s.isApart(s.bound, lowest, near) && lowest != s.bound+1 || lowest <= s.bound {
				return nil
			}
			limit = s.middle(s.bound, lowest)
		}
		decided, err := s.ask(ctx, limit, effort)
		if err != nil || s.plan == nil && !decided {
			return err
		}
		if !decided {
			lowest, highest = min(lowest, limit), max(highest, limit)
		}
		if highest >= s.value || lowest < s.bound { // a later answer has settled them
			lowest, highest = math.Inf(1), math.Inf(-1)
		}
	}
	return nil
}

// isApart reports whether a limit between the two is worth asking about.
func (s *search) isApart(low, high, share float64) bool {
	return high-low > share*high && s.middle(low, high) > low
}

// middle returns a limit from low up to, but not including, high.
func (s *search) middle(low, high float64) float64 {
	middle := min(low/2+high/2, below(high))
	if s.in.Minimizes() == pup.SiteCount {
		return math.Floor(middle)
	}
	return middle
}

func below(x float64) float64 { return math.Nextafter(x, math.Inf(-1)) }

// ask reports whether the method has found a plan up to the limit, or shown that there is none.
func (s *search) ask(ctx context.Context, limit float64, effort int64) (decided bool, err error) {
	t, _ := s.in.UpTo(limit) // the limit is at least the bound
	d, err := s.method.Decide(ctx, t, effort)
	s.offer(d.Plan)
	bound := s.bound
	if d.None {
		if bound = s.next(limit, d.Customers); d.Keep != nil {
			d.Keep(bound)
		}
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.bound, s.nodes = bound, s.nodes+d.Nodes
	return d.None || s.value <= limit, err
}

// next returns the least value above the limit at which the customers, or all if those are nil, gain a choice.
func (s *search) next(limit float64, customers []int) float64 {
	if _, most := s.in.OpenRange(); s.in.Minimizes() == pup.SiteCount && limit < float64(most) {
		return math.Floor(limit) + 1
	} else if s.in.Minimizes() == pup.SiteCount {
		return math.Inf(1)
	}
	least := math.Inf(1)
	for k := 0; k < len(customers) || customers == nil && k < s.in.NumCustomers(); k++ {
		i := k
		if customers != nil {
			i = customers[k]
		}
		for _, distance := range s.distances(i) {
			if distance > limit {
				least = min(least, distance)
			}
		}
	}
	return least
}

// distances returns those of customer i to the sites that it can use, in any order.
func (s *search) distances(i int) []float64 {
	s.scratch = s.scratch[:0]
	if s.in.OnDemand() { // a ranking would have to be sorted
		for j := range s.in.NumSites() {
			c, _ := s.in.Choice(i, j)
			s.scratch = append(s.scratch, c.Distance)
		}
		return s.scratch
	}
	for _, c := range s.in.Ranking(i) {
		s.scratch = append(s.scratch, c.Distance)
	}
	return s.scratch
}

// cheapen looks for a cheaper plan among those that are as good. Once the first objective is proven,
// it proves the cost too if that is the second.
func (s *search) cheapen(ctx context.Context, r solve.Result) (solve.Result, error) {
	t, _ := s.in.UpTo(r.Objective)
	prove := s.in.ThenCost() && r.Bound >= r.Objective
	if !prove && pairsToList(s.in, t) > mostToList {
		return r, nil
	}
	priced, err := List(ctx, s.in, t)
	if priced == nil {
		return r, err
	}
	opts := s.opts
	opts.Start, opts.TimeLimit, opts.Cutoff = r.Plan, 0, nil
	if progress := opts.Progress; progress != nil {
		opts.Progress = func(r solve.Result) {
			r.Method, r.Elapsed = "cost: "+r.Method, time.Since(s.began)
			progress(r)
		}
	}
	cheap, err := s.method.Cheapen(ctx, priced, opts, prove)
	if cheap.Plan != nil {
		s.plan = cheap.Plan
	}
	s.nodes += cheap.Nodes
	return goal.New(s.in, s.opts.Gap).WithCostBound(s.result(), cheap.Bound), err
}

// Plain returns the method that puts each question to an exact method for the cost, with all the effort that it takes.
func Plain(method solve.Func, opts solve.Options) Method { return plain{method, opts} }

type plain struct {
	method solve.Func
	opts   solve.Options
}

func (p plain) Decide(ctx context.Context, t pup.Threshold, _ int64) (Decision, error) {
	r, err := p.method(ctx, t.Instance(), solve.Options{Gap: 1, Threads: p.opts.Threads, HiGHS: p.opts.HiGHS})
	return Decision{Plan: r.Plan, None: r.Status == solve.Infeasible, Nodes: r.Nodes}, err
}

func (p plain) Cheapen(ctx context.Context, in *pup.Instance, opts solve.Options, prove bool) (solve.Result, error) {
	if prove {
		return p.method(ctx, in, opts)
	}
	return Descend(ctx, in, opts), nil
}

// Descend swaps sites of the start as long as that makes it cheaper.
func Descend(ctx context.Context, in *pup.Instance, opts solve.Options) solve.Result {
	search := swap.At(rankings.New(in, 0, goal.Threads(opts)), opts.Start)
	plan, _ := search.Descend(ctx)
	if plan == nil || in.Check(plan) != nil || in.Cost(plan) > in.Cost(opts.Start) {
		plan = opts.Start
	}
	return solve.Result{Plan: slices.Sorted(slices.Values(plan)), Bound: math.Inf(-1)}
}
