package lagrangian

import (
	"context"
	"slices"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/internal/rankings"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/bound"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/bound/tiles"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/screen"
)

// A map is large if a coarse copy, with one customer for each tile of neighbours, is
// both much smaller and nearly right. The search then starts on that copy, and reads
// rankings only for the sites that package screen leaves.

const (
	leastTiles                 = 1000
	leastPerSite, tilesPerSite = 20, 200 // for each site to open
	leastPerTile               = 4       // customers

	// The first plan is sought among at most so many sites for each to open, to this gap
	// or for so many rounds.
	coarseChoice, coarseGap, coarseRounds = 300, 1e-3, 20
)

// A largeMap is what a search knows of one.
type largeMap struct {
	*tiles.Map
	root   bound.Decisions // as the screen leaves them
	guess  screen.Guess
	closed bool // the screen has left nothing to search
}

// tilesFor returns how many tiles suit a large map, or 0 for any other instance. Tiles and the
// screen need costs that follow from coordinates, and only the basic rules. They also need a search
// without a proof, since a proof numbers the places of whole rankings.
func tilesFor(in *pup.Instance, opts solve.Options) int {
	open := rankings.UsualCount(in)
	count := max(leastTiles, leastPerSite*open)
	if !in.OnDemand() || !in.HasOnly(pup.BasicRules) || opts.Proof != nil ||
		in.NumCustomers() < leastPerTile*count {
		return 0
	}
	return max(count, min(tilesPerSite*open, in.NumCustomers()/(2*leastPerTile)))
}

// layOut returns the table to start on. That of a large map holds no rankings yet.
func (s *search) layOut(tileCount, threads int) *rankings.Table {
	if tileCount == 0 {
		return rankings.New(s.in, 0, threads)
	}
	s.large = &largeMap{Map: tiles.New(s.in, tileCount, threads)}
	var usable []int32
	for j := range s.in.NumSites() {
		if s.in.Site(j).Status != pup.Closed {
			usable = append(usable, int32(j))
		}
	}
	least, _ := s.large.Cheapest(usable)
	t := rankings.Unread(s.in, least)
	s.large.root, s.queue = bound.Root(t), newQueue(threads)
	s.queue.hold(0, 0)
	return t
}

// coarsePlan returns the plan that the root of a search finds on the coarse map.
func (s *search) coarsePlan(ctx context.Context) pup.Plan {
	open, free := s.large.root.SitesThatAre(pup.Open), s.large.root.SitesThatAre(pup.Free)
	sites, count := open, min(len(free), coarseChoice*s.UsualCount())
	for k := range count {
		sites = append(sites, free[k*len(free)/count])
	}
	in, err := s.large.Coarse(sites)
	if err != nil { // a tile costs more than a customer may
		return sites[:s.Least]
	}
	coarse := newSearch(in, solve.Options{Threads: len(s.workers), Gap: coarseGap}, s.kernel)
	ctx, coarse.pause = context.WithCancel(ctx)
	defer coarse.pause()
	coarse.nodeLimit, coarse.rootRounds = 1, coarseRounds
	plan := slices.Clone(coarse.run(ctx).Plan)
	for k, j := range plan {
		plan[k] = sites[j]
	}
	return plan
}

// screenSites finds a first plan, decides what it can at the root, and reads the
// rankings of the sites that are left.
func (s *search) screenSites(ctx context.Context) {
	m, judge := s.large, s.workers[0].bounder.judge
	bound.CloseTwins(s.in, s.Table, &m.root)
	s.best.Offer(s.coarsePlan(ctx))
	m.guess = screen.Run(ctx, m.Map, judge, &m.root, s.kernel, func(bound float64) { s.queue.hold(0, bound) })
	s.workers[0].nodes.Add(1)
	if m.closed = judge.Drop(&m.root); !m.closed && ctx.Err() == nil {
		plan, _ := s.best.Plan() // the local search goes on from it
		s.Read(ctx, slices.DeleteFunc(m.root.SitesThatAre(pup.Closed), func(j int) bool { return slices.Contains(plan, j) }), len(s.workers))
	}
}

// adopt starts the root from where the screen stopped.
func (m *largeMap) adopt(t *rankings.Table, whole *bound.Subproblem) {
	if m == nil || m.guess.U == nil {
		return
	}
	for k := range whole.Customers {
		c := &whole.Customers[k]
		c.U = m.guess.U[c.ID] - t.Cheapest(int(c.ID))
	}
	for j := range whole.Sites {
		whole.Sites[j].X, whole.Sites[j].Rest = m.guess.X[j], !m.guess.Core[j]
	}
	const weight = 0.1 // the multipliers have little way to go
	whole.Theta, whole.Weight = m.guess.Theta, weight
}
