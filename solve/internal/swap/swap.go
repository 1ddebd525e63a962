// Package swap looks for cheap plans by closing a site, opening one, or both.
// It proves nothing, and the same calls give the same plans.
package swap

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve/internal/rankings"
)

// A Search stands at one plan, which need not serve everyone, and moves on from it.
type Search struct {
	// Work counts the pairs visited so far: a clock that repeats exactly.
	Work int64

	table *rankings.Table
	rng   *rand.Rand
	open  []bool
	plan  pup.Plan

	penalty    []float64 // what leaving each customer unserved counts as
	step       int
	tabuUntil  []int // the step before which each site keeps its state
	neighbours       // of the current plan
	loads            // under capacities and side rules
}

// At returns a search that stands at a plan.
func At(t *rankings.Table, plan pup.Plan) *Search {
	s := &Search{
		table:      t.WithoutTails(),
		open:       make([]bool, len(t.Status)),
		penalty:    make([]float64, t.NumCustomers()),
		tabuUntil:  make([]int, len(t.Status)),
		neighbours: newNeighbours(t),
	}
	s.rng = rand.New(rand.NewPCG(0, 0))
	s.MoveTo(plan)
	return s
}

// New returns a search that stands at a random plan or, under capacities, at one with room to spare.
func New(t *rankings.Table, seed uint64) *Search {
	s := At(t, nil)
	s.rng = rand.New(rand.NewPCG(seed, 0))
	var plan pup.Plan
	order := s.rng.Perm(len(t.Status))
	for _, status := range []pup.Status{pup.Open, pup.Free} {
		for _, j := range order {
			if t.Status[j] == status && len(plan) < t.UsualCount() {
				plan = append(plan, j)
			}
		}
	}
	if s.MoveTo(plan); t.Capacities != nil {
		s.startRoomy()
	}
	return s
}

// MoveTo jumps to a plan of an allowed size that respects the forced ones.
func (s *Search) MoveTo(plan pup.Plan) {
	clear(s.open)
	clear(s.tabuUntil)
	s.plan = append(s.plan[:0], plan...)
	for _, j := range plan {
		s.open[j] = true
	}
}

// Shake moves about such a share of the plan's sites to random ones.
func (s *Search) Shake(share float64) {
	for k, a := range s.plan {
		if b := s.rng.IntN(len(s.open)); s.rng.Float64() < share && !s.open[b] && s.table.Status[a] == pup.Free && s.table.Status[b] == pup.Free {
			s.plan[k], s.open[a], s.open[b] = b, false, true
		}
	}
}

// Descend makes the best swaps until none helps, serving everyone coming before
// cost. It returns the plan it ends at with its excess, or nil and +Inf if that
// leaves a customer unserved.
func (s *Search) Descend(ctx context.Context) (best pup.Plan, excess float64) {
	if !s.table.Anneals() {
		return s.descend(ctx)
	}
	const rounds, heat, mostUnderRules = 30, 0.2, 30_000_000
	work := rounds * int64(len(s.table.Status)*s.table.NumCustomers())
	if s.table.Capacities == nil && work > mostUnderRules {
		if best, excess = s.descendWithinRules(ctx); best != nil && s.table.Rows.Broken(best) == nil {
			return best, excess
		}
		work = mostUnderRules
	}
	return s.anneal(ctx, work, heat)
}

func (s *Search) descend(ctx context.Context) (best pup.Plan, excess float64) {
	s.serveFirst()
	clear(s.tabuUntil)
	excess = math.Inf(1)
	var moves []move
	for last := math.Inf(1); ; {
		if s.survey(); s.total >= last && len(moves) > 1 {
			s.apply(moves[1:]...) // they got in each other's way, so take them back
			s.survey()
		}
		if s.total >= last {
			return best, excess // rounding made the last swap look like a gain
		}
		last = s.total
		if len(s.unserved) == 0 {
			best, excess = s.sorted(), s.total
		}
		m := s.bestMove()
		if !(m.change < 0) || ctx.Err() != nil {
			return best, excess
		}
		moves = s.apart(m)
		s.apply(moves...)
	}
}

// serveFirst makes leaving a customer unserved dearer than any plan.
func (s *Search) serveFirst() {
	for i := range s.penalty {
		s.penalty[i] = 2*(s.table.Ceiling-s.table.Floor) + 1
	}
}

// Settings of the tabu search. Penalties are in typical excesses.
const (
	closedTenure = 4 // a site stays closed for 1 to this many steps
	openTenure   = 2 // and stays open for 1 to this many

	leastPenalty = 3
	penaltyRise  = 0.3  // for each step that a customer goes unserved
	penaltyDecay = 0.99 // of what it has risen, at each step
)

// Wander is a tabu search for about the given amount of work: it makes the best
// swap even if that hurts, and does not undo it for a while. It may pass through
// plans that leave customers unserved, at a penalty that rises while they stay
// so. It returns the cheapest feasible plan that it met, as Descend does.
func (s *Search) Wander(ctx context.Context, work int64) (best pup.Plan, excess float64) {
	if s.table.Anneals() {
		return s.anneal(ctx, work, 1)
	}
	excess = math.Inf(1)
	s.survey()
	unit := s.typicalExcess()
	for i := range s.penalty {
		s.penalty[i] = leastPenalty * unit
	}
	for end := s.Work + work; s.Work < end && ctx.Err() == nil; s.step++ {
		s.survey()
		if len(s.unserved) == 0 && s.total < excess {
			best, excess = s.sorted(), s.total
		}
		m := s.bestMove()
		if math.IsInf(m.change, 1) {
			clear(s.tabuUntil)
			continue
		}
		s.apply(m)
		if m.close != none {
			s.tabuUntil[m.close] = s.step + 2 + s.rng.IntN(closedTenure)
		}
		if m.open != none {
			s.tabuUntil[m.open] = s.step + 2 + s.rng.IntN(openTenure)
		}
		for i := range s.penalty {
			s.penalty[i] = leastPenalty*unit + penaltyDecay*(s.penalty[i]-leastPenalty*unit)
		}
		for _, i := range s.unserved {
			s.penalty[i] += penaltyRise * unit
		}
	}
	return best, excess
}

// typicalExcess is the mean excess of a customer's dearest choice.
func (s *Search) typicalExcess() float64 {
	if span := s.table.Ceiling - s.table.Floor; span > 0 {
		return span / float64(s.table.NumCustomers())
	}
	return 1
}

func (s *Search) apply(moves ...move) {
	for _, m := range moves {
		for _, j := range []int{m.open, m.close} {
			if j == none {
				continue
			}
			if s.toggle(j); s.sitesOnly {
				s.postSite(j)
			}
		}
	}
}

func (s *Search) sorted() pup.Plan { return slices.Sorted(slices.Values(s.plan)) }
