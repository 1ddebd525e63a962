package screen

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/bound"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/lp"
)

const (
	// Each part takes as long on the real map as the whole did, so there must be few. With more sites to
	// open, the gap lies in too many places at once.
	mostParts, mostToOpen = 10, 20

	// A part whose gap is a smaller share of its bound leaves few sites undecided.
	narrowGap = 1e-4

	// tollShare is about the size of a quota's multiplier, as a share of a plan's cost.
	tollShare = 0.003
)

// divide splits the coarse map's plans by regions, until the relaxation of each part leaves next to no gap.
// It returns a screen for each part, the most promising first.
func (s *screen) divide(ctx context.Context) (parts []*screen) {
	parts = []*screen{s}
	for len(parts) < mostParts && s.root.Most <= mostToOpen && ctx.Err() == nil {
		worst := parts[0]
		if s.judge.Best.Limit()-worst.reached <= narrowGap*(s.judge.Floor+worst.reached) {
			break
		}
		region, count := worst.fractionalRegion()
		if region == nil {
			break
		}
		more, rest := bound.SplitOnRegion(worst.root, region, count)
		parts = append(parts[1:], worst.child(ctx, more), worst.child(ctx, rest))
		slices.SortStableFunc(parts, func(a, b *screen) int { return cmp.Compare(a.reached, b.reached) })
	}
	return parts
}

// child solves a part with one more quota, from where its parent stopped.
func (s *screen) child(ctx context.Context, d *bound.Decisions) *screen {
	c := &screen{Map: s.Map, judge: s.judge, root: d, solver: s.solver, publish: s.publish, scale: s.scale}
	c.Guess = Guess{slices.Clone(s.U), slices.Clone(s.X), slices.Clone(s.Core), s.Theta}
	c.tolls, c.program.Weight = append(slices.Clone(s.tolls), 0), 1
	c.solve(ctx)
	return c
}

// fractionalRegion returns a region in which x adds up to between count and count+1, or nil. It takes a group of
// the sites that x uses, with a sum that is far from whole and far from the others, and all sites nearest to those.
func (s *screen) fractionalRegion() (region []bool, count int) {
	var used, group []int
	for j, x := range s.X {
		if x > lp.Noise {
			used = append(used, j)
		}
	}
	apart := func(j, k int) float64 { return s.Metric().Between(*s.Site(j).Location, *s.Site(k).Location) }
	nearestTo := func(j int) func(a, b int) int {
		return func(a, b int) int { return cmp.Or(cmp.Compare(apart(j, a), apart(j, b)), a-b) }
	}
	best := 0.0
	for _, centre := range used {
		order, sum := slices.SortedFunc(slices.Values(used), nearestTo(centre)), 0.0
		for n := 1; n < len(order); n++ {
			sum += float64(s.X[order[n-1]])
			off, gap := math.Abs(sum-math.Round(sum)), math.Inf(1)
			for k := 0; k < n && off > 0.1; k++ {
				gap = min(gap, apart(order[k], slices.MinFunc(order[n:], nearestTo(order[k]))))
			}
			if off > 0.1 && off*gap > best {
				best, group, count = off*gap, order[:n], int(sum)
			}
		}
	}
	for j := 0; j < len(s.X) && group != nil; j++ {
		region = append(region, slices.Contains(group, slices.MinFunc(used, nearestTo(j))))
	}
	for j, status := range s.root.Status {
		if region != nil && status != pup.Free {
			region[j] = false
		}
	}
	return region, count
}

// addQuotas gives the program a row for each of the root's.
func (s *screen) addQuotas() {
	p := &s.program
	for q, quota := range s.root.Quotas {
		row := lp.Row{Kind: lp.RuleRow, First: int32(len(p.Terms)), Limit: float64(quota.Limit), L: s.tolls[q]}
		row.Scale = tollShare * p.Unit * float64(len(s.U))
		for j, status := range s.root.Status {
			if status == pup.Open && quota.Region[j] {
				row.Limit -= float64(quota.Sign)
			}
		}
		for at, site := range p.Sites {
			if quota.Region[site.ID] {
				p.Terms = append(p.Terms, lp.Term{Customer: lp.NoCustomer, At: int32(at), Factor: float64(quota.Sign)})
			}
		}
		row.End = int32(len(p.Terms))
		p.Rows = append(p.Rows, row)
	}
}

// solveParts solves on the real map the parts that the coarse one was divided into. It returns the guess of the part
// with the lowest bound.
func (s *screen) solveParts(ctx context.Context, coarseRoot *screen, coarse []*screen) (guess Guess) {
	s.start(coarseRoot)
	if sub := bound.Linear(ctx, s.judge.Table, s.Map, s.root, s.U, nil); sub != nil {
		s.fix(sub) // a search that is stopped among the parts has this bound
	}
	whole, publish := s.root, s.publish
	parts := make([]*bound.Decisions, len(coarse))
	for k, c := range coarse {
		parts[k] = new(bound.Decisions)
		parts[k].Copy(whole)
		parts[k].Quotas = c.root.Quotas
	}
	s.publish = func(float64) {}
	lowest := math.Inf(1)
	for k, c := range coarse {
		s.root, s.tolls, s.program, s.last = parts[k], c.tolls, emptied(s.program), emptied(s.last)
		s.start(c)
		if s.solve(ctx); s.root.Bound < lowest {
			lowest, guess = s.root.Bound, s.Guess
		}
	}
	s.judge.Join(whole, parts)
	publish(whole.Bound)
	return guess
}
