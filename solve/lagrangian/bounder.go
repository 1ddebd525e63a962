package lagrangian

import (
	"context"
	"math"
	"slices"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/bound"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/cuts"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/lp"
)

const (
	// With this many sites to open, branching gains so little that the root must do nearly all.
	manySites = 30

	// With fewer sites to open, or fewer partly open, a small tree closes the gap
	// sooner than parity cuts, dives and a well-solved root do.
	sitesForParity, supportForParity, supportForPersisting = 12, 60, 90

	// Under side rules, the root is worked on as if its gap were at most this share of its bound.
	usualGap = 0.05
)

// A bounder raises the bound of one node at a time, on one core. It builds the node's
// subproblem, looks for multipliers and cuts, and has its judge price them.
type bounder struct {
	*shared
	schedule *schedule
	explorer *explorer
	publish  func(bound float64) // hears of each new bound of the node

	judge   *bound.Judge
	reducer bound.Reducer
	solver  *lp.Solver
	trail   trail
	spare   []*bound.Subproblem // kept for their memory

	pairs   cuts.PairFinder
	parity  cuts.ParityFinder
	links   cuts.LinkFinder
	crowds  cuts.CrowdFinder
	cliques cuts.CliqueFinder
}

func newBounder(s *schedule, e *explorer, publish func(float64)) *bounder {
	return &bounder{
		shared: s.shared, schedule: s, explorer: e, publish: publish,
		judge: bound.NewJudge(s.Table, s.best), solver: lp.NewSolver(s.kernel),
	}
}

// tighten raises the node's bound until the node can be discarded or progress
// is too slow to be worth more steps.
func (b *bounder) tighten(ctx context.Context, n *node) {
	// With two sites left to open, the child that opens one is solved in a single pass over the
	// customers. That is far cheaper than a bound, so the child that closes it is bounded only
	// once an eighth of the sites have gone since the last bound.
	if sub := n.sub; sub.MaxOpen == 2 && n.made.status == pup.Closed && len(sub.Sites) > n.boundedAt*7/8 &&
		sub.Resting == 0 &&
		b.in.HasOnly(pup.BasicRules) {
		return
	}
	n.boundedAt = len(n.sub.Sites)
	e := b.schedule.effortAt(n)
	if b.solver.Threads = 1; n.isRoot {
		b.solver.Threads = len(b.explorer.team)
	}
	if !e.pairs {
		n.sub.Cuts = nil
	}
	limit := b.best.Limit()
	if n.bound >= limit { // that bound was not written to the proof, so it must be found again
		n.bound, n.lag = n.sub.Bound, 0
	}
	gap, astray := limit-n.bound, !e.long && n.astray(limit)
	if astray {
		gap += n.lag
	}
	if joined(n.sub) {
		n.sub.Weight = jointsWeight
	} else if !e.long {
		n.sub.Weight = weightFor(gap / limit)
	}
	if n.isRoot && b.large != nil {
		n.sub.FollowX()
	}
	b.trail = b.trail[:0]
	for round := 1; ctx.Err() == nil; round++ {
		b.solver.Cautious = astray || e.long && round > e.hasty || joined(n.sub)
		promising := b.round(ctx, n, e, round)
		if n.sub == nil {
			return
		}
		if e.long && !b.solver.Cautious && n.circling(b.best.Limit()) {
			e.hasty, promising, b.trail = round, true, b.trail[:0]
		}
		if n.isRoot {
			b.root.note(n)
		}
		b.explorer.round(ctx, n, b.solver.Cautious)
		if e.long && ctx.Err() == nil {
			promising = b.persist(ctx, n, e, promising)
		}
		if n.isRoot {
			b.root.hurried = b.trail.gaining(b.best.Limit() - n.bound)
			promising = promising || b.root.hurried && b.schedule.work-b.root.began < b.rootBudget
			// Under side rules good plans come late, and mostly from the root's x. So its gap says little.
			promising = promising || b.Rows != nil && b.trail.gaining(min(b.best.Limit()-n.bound, usualGap*n.bound))
		}
		if ctx.Err() != nil { // memory may be short, and cuts take much
			return
		}
		b.separate(n, e, round) // for the next round, or for both children
		b.reviewCore(n.sub)
		if !promising || round == e.rounds || b.stale() {
			return
		}
		if b.rebuild(n); n.sub == nil {
			return
		}
	}
}

// astray reports whether the node's multipliers give far less than the bound that it has inherited.
// Steps that are sized for the small gap would then be too short to recover, in all its descendants too.
func (n *node) astray(limit float64) bool { return n.lag > 2*(limit-n.bound) }

// weightFor sizes the dual steps for a gap, given as a share of the limit. The smaller
// the gap, the less the multipliers have to move.
func weightFor(gap float64) float32 {
	if !(gap > 0) { // the limit has just fallen
		return 1
	}
	return float32(min(1, 0.5*math.Pow(100*gap, 0.7)))
}

// separate adds the cuts that the effort asks for.
func (b *bounder) separate(n *node, e effort, round int) {
	if e.pairs {
		b.pairs.Separate(n.sub)
	}
	b.links.Separate(n.sub)
	if e.parity && b.solver.Cautious && round%2 == 0 && openMass(n.sub) >= sitesForParity &&
		n.nearlySettled(b.best.Limit()) {
		if !n.isRoot || slices.ContainsFunc(n.sub.Rows, isNoRule) || support(n.sub) >= supportForParity {
			b.parity.Separate(n.sub)
		}
	}
	if b.Capacities != nil {
		b.crowds.Separate(b.Table, n.sub)
	}
	b.cliques.Separate(b.Table, n.sub)
}

func isNoRule(row lp.Row) bool { return row.Kind != lp.RuleRow && row.Kind != lp.CliqueCut }

// persist reports whether a long effort should go on. A gap that seems too wide to close may
// come from a poor incumbent, so at the root it dives for better plans before it gives up.
func (b *bounder) persist(ctx context.Context, n *node, e effort, promising bool) bool {
	const (
		hopeless = 0.06 // a larger gap comes from a weak bound, not from a poor plan
		firstRun = 14   // before this run, x is too rough to dive from
	)
	if n.isRoot && n.sub.Resting == 0 && support(n.sub) < supportForPersisting && b.large == nil {
		// With few sites to open the tree is small, so the root goes on only while it gains fast.
		// That does not hold for a large map, whose nodes are dear.
		return promising && (openMass(n.sub) >= sitesForParity || b.trail.reaches(b.best.Limit(), e.window, e.patience))
	}
	promising = promising || n.unsettled(b.best.Limit()) && b.trail.alive()
	limit, many := b.best.Limit(), openMass(n.sub) >= manySites
	if !n.isRoot || b.root.weak(limit) || b.Capacities != nil {
		return promising
	}
	gap := limit - n.bound
	lastTry := !promising && gap < hopeless*limit
	due := many && b.solver.Cautious && len(b.trail) > firstRun &&
		float64(b.explorer.finder.Spent.Diving) < diveShare*float64(b.schedule.work)
	if lastTry || due {
		b.explorer.dive(ctx, n.sub, b.solver)
	}
	return promising || b.best.Limit()-n.bound < 0.7*gap
}

// round works on the node's subproblem as it stands, and reports whether
// another round looks worthwhile.
func (b *bounder) round(ctx context.Context, n *node, e effort, round int) (promising bool) {
	sub := n.sub
	if len(sub.Customers) == 0 {
		b.settle(n)
		return false
	}
	steps := e.steps
	if e.long {
		steps = min(e.steps+e.growth*max(0, round-e.hasty), e.mostSteps)
	}
	b.solver.Load(&sub.Program)
	for range e.runs {
		b.solver.Run(steps)
		b.schedule.work += int64(steps * sub.Size())
		bound := b.raise(n)
		if n.sub == nil {
			return false
		}
		if math.IsInf(bound, -1) {
			sub.ForgetGuess()
			return false
		}
		if promising = b.trail.promising(bound, min(b.best.Limit(), b.schedule.aim), e) && bound < b.schedule.aim &&
			ctx.Err() == nil; !promising {
			break
		}
	}
	if imbalance := b.solver.Unload(); e.long && b.solver.Cautious {
		sub.Rebalance(imbalance)
	}
	return promising
}

// settle bounds a node that has no customers left. Its cost is then linear in the sites, so the
// cheapest sites make its best plan, unless they break a rule.
func (b *bounder) settle(n *node) {
	b.explorer.finder.Cheapest(n.sub)
	b.raise(n)
}

// raise judges the node, and ends it or publishes its bound.
func (b *bounder) raise(n *node) (bound float64) {
	bound = b.judge.Fix(n.sub)
	n.bound = max(n.bound, bound)
	n.lag = n.bound - bound
	if b.publish(n.sub.Bound); b.judge.Drop(&n.sub.Decisions) {
		b.recycle(n.sub)
		n.sub = nil
	}
	return bound
}

// derive returns the subproblem for the decisions, which it may add to. If they
// leave at most one plan, it deals with that and returns nil.
func (b *bounder) derive(parent *bound.Subproblem, d *bound.Decisions) *bound.Subproblem {
	if !b.judge.Propagate(d) {
		return nil
	}
	var child *bound.Subproblem
	if last := len(b.spare) - 1; last >= 0 {
		child, b.spare = b.spare[last], b.spare[:last]
	} else {
		child = new(bound.Subproblem)
	}
	if b.reducer.Reduce(child, parent, d, b.capAt()) {
		return child
	}
	b.judge.Finish(child)
	b.recycle(child)
	return nil
}

// rebuild brings the node's program up to date with its decisions.
func (b *bounder) rebuild(n *node) {
	old := n.sub
	n.sub = b.derive(old, &old.Decisions)
	b.recycle(old)
}

func (b *bounder) recycle(s *bound.Subproblem) {
	// Tasks move between workers, so without a limit one could hoard them all.
	if s != nil && int64(len(b.spare))*weight(s) < 8 {
		b.spare = append(b.spare, s)
	}
}
