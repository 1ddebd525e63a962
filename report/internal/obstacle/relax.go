package obstacle

import (
	"context"
	"math"
	"time"

	"github.com/pupgen/pupgen/internal/await"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/report/analysis"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/goal"
	"github.com/pupgen/pupgen/solve/lagrangian"
)

// These searches ask what would give a plan. They are brief, and a failure finds none.
const patience, mostPairs = 2 * time.Second, 10_000_000

// relaxed returns a changed copy of the instance, or nil.
func relaxed(in *pup.Instance, change func(*pup.Problem)) *pup.Instance {
	if in.NumPairs() > mostPairs {
		return nil
	}
	p := in.Stated()
	change(&p)
	in, _ = pup.New(p) // nil if the change makes no sense
	return in
}

// freed looks for any plan of the instance without its forced sites.
func freed(in *pup.Instance) pup.Plan {
	forced := in.SitesThatAre(pup.Open, pup.Closed)
	if forced == nil {
		return nil
	}
	free := relaxed(in, func(p *pup.Problem) {
		for _, j := range forced {
			p.Sites[j].Status = pup.Free
		}
	})
	if free == nil {
		return nil
	}
	r, _ := lagrangian.Solve(context.Background(), free, solve.Options{TimeLimit: patience, Threads: 1, Gap: 1})
	return r.Plan
}

// lowerEnough looks for the fewest sites beyond the limit with which there is a plan.
func (o *Obstacle) lowerEnough(in *pup.Instance) {
	_, most := in.OpenRange()
	if o.IsLeast = o.Enough == most+1; o.IsLeast || most >= len(in.SitesThatAre(pup.Free, pup.Open)) {
		return
	}
	more := relaxed(in, func(p *pup.Problem) {
		p.P, p.AtLeast, p.AtMost, p.Minimize, p.ThenCost = 0, most+1, o.Enough, pup.SiteCount, false
	})
	if more == nil {
		return
	}
	if r, _ := lagrangian.Solve(context.Background(), more,
		solve.Options{TimeLimit: patience, Threads: 1}); r.Plan != nil {
		o.Enough, o.IsLeast = len(r.Plan), r.Status == solve.Optimal
	}
}

// A Reach is a limit on the distance with which there is a plan.
type Reach struct {
	Distance       float64
	Found, IsLeast bool
	Hopeless       bool // no limit gives a plan
}

// LeastReach reads the instance without any limit on the distance, and searches it. The two together take the
// time limit, or ten seconds if there is none.
func LeastReach(ctx context.Context, unlimited func() (*pup.Instance, error), opts solve.Options) Reach {
	if opts.TimeLimit <= 0 {
		opts.TimeLimit = 5 * patience
	}
	ctx, stop := goal.Limit(ctx, opts)
	defer stop()
	wide := await.Result(ctx, func() *pup.Instance {
		in, _ := unlimited() // nil if it fails
		return in
	})
	// A map with too many pairs may come back with its far customers unserved, whose trips would not count.
	if wide == nil || wide.HasUnservedCost() {
		return Reach{}
	}
	// A limit sends a customer to a site within reach, whichever it likes best. So where no rule depends on who goes
	// where, only the nearest site counts. Elsewhere a limit is safe if it changes no choice of the plan.
	isExact := analysis.TakesNearest(wide)
	if !isExact && wide.HasOnly(pup.BasicRules) {
		if nearest := relaxed(wide, byDistance); nearest != nil {
			wide, isExact = nearest, true
		}
	}
	wide, err := wide.Minimizing(pup.LongestTrip, false)
	if err != nil {
		return Reach{}
	}
	r, _ := lagrangian.Solve(ctx, wide, solve.Options{Threads: opts.Threads})
	return Reach{r.Objective, r.Plan != nil && !math.IsInf(r.Objective, 0), isExact && r.Status == solve.Optimal,
		isExact && r.Status == solve.Infeasible}
}

func byDistance(p *pup.Problem) {
	for _, c := range p.Customers {
		for k := range c.Choices {
			c.Choices[k].Preference = c.Choices[k].Distance
		}
	}
}
