package cover

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
)

// swaps is a local search with row weights, after Zhang, Lü and Su. It keeps a fixed number of sites open.
// Each step takes an uncovered row, and makes the swap that covers it and leaves the least weight uncovered.
// A row that stays uncovered gets heavier, and so the search leaves every local optimum in the end.
type swaps struct {
	free            []int32 // the sites that it may open; no row has any other
	rows            [][]int32
	rowsOf, guarded [][]int32 // by site
	state           []rowState

	uncovered []int32 // of the rows that apply
	open      []int32
	isOpen    []bool
	loss      []int64 // by open site: by how much the uncovered weight would rise without it
	tabuUntil []int64 // the step from which a site may move again

	regained            []int64 // scratch: by how much another site would lower a loss
	touched, candidates []int32
	step, work          int64
	rng                 *rand.Rand
}

type rowState struct {
	weight  int64
	count   int32 // of the open sites that cover it
	owner   int32 // the exclusive or of those, which is the site itself if there is just one
	guard   int32 // or -1
	applies bool  // it has no guard, or that is open
}

func newSwaps(free []int32, sites int, rng *rand.Rand) *swaps {
	return &swaps{
		free: free, rowsOf: make([][]int32, sites), guarded: make([][]int32, sites), isOpen: make([]bool, sites),
		loss: make([]int64, sites), regained: make([]int64, sites), tabuUntil: make([]int64, sites), rng: rng,
	}
}

func (s *swaps) addRow(c clause) {
	i, r := int32(len(s.rows)), rowState{weight: 1, guard: c.guard, applies: c.guard < 0 || s.isOpen[c.guard]}
	for _, j := range c.sites {
		if s.rowsOf[j] = append(s.rowsOf[j], i); s.isOpen[j] {
			r.count, r.owner = r.count+1, r.owner^j
		}
	}
	if c.guard >= 0 {
		s.guarded[c.guard] = append(s.guarded[c.guard], i)
	}
	s.rows, s.state = append(s.rows, c.sites), append(s.state, r)
	s.enter(i)
}

// book adds a row's part to the losses, so many times.
func (s *swaps) book(r *rowState, times int64) {
	switch {
	case !r.applies:
	case r.count == 1:
		s.loss[r.owner] += times
	case r.count == 0 && r.guard >= 0:
		s.loss[r.guard] -= times
	}
}

// enter books a row that has changed.
func (s *swaps) enter(i int32) {
	r := &s.state[i]
	if s.book(r, r.weight); r.applies && r.count == 0 {
		s.uncovered = append(s.uncovered, i)
	}
}

// toggle opens a site or closes it.
func (s *swaps) toggle(j int32) {
	change := int32(1)
	if s.isOpen[j] = !s.isOpen[j]; s.isOpen[j] {
		s.open = append(s.open, j)
	} else {
		k, last := slices.Index(s.open, j), len(s.open)-1
		s.open[k], change = s.open[last], -1
		s.open = s.open[:last]
	}
	for _, i := range s.rowsOf[j] {
		r := &s.state[i]
		s.book(r, -r.weight)
		r.count, r.owner = r.count+change, r.owner^j
		s.enter(i)
	}
	for _, i := range s.guarded[j] {
		r := &s.state[i]
		s.book(r, -r.weight)
		r.applies = s.isOpen[j]
		s.enter(i)
	}
	s.uncovered = slices.DeleteFunc(s.uncovered, func(i int32) bool {
		return s.state[i].count > 0 || !s.state[i].applies
	})
}

// moveTo opens just so many sites: the given ones as far as they are needed most, and then any.
func (s *swaps) moveTo(sites []int32, count int) {
	for len(s.open) > 0 {
		s.toggle(s.open[0])
	}
	for _, j := range sites {
		s.toggle(j)
	}
	for len(s.open) > count {
		s.toggle(s.leastNeeded(math.MaxInt64))
	}
	for _, k := range s.rng.Perm(len(s.free)) {
		if len(s.open) < count && !s.isOpen[s.free[k]] {
			s.toggle(s.free[k])
		}
	}
}

// leastNeeded returns the open site with the least loss that may move at a step, or -1.
// Of several it is the one that has rested longest.
func (s *swaps) leastNeeded(step int64) int32 {
	best := int32(-1)
	for _, j := range s.open {
		if s.tabuUntil[j] <= step && (best < 0 || s.loss[j] < s.loss[best] ||
			s.loss[j] == s.loss[best] && s.tabuUntil[j] < s.tabuUntil[best]) {
			best = j
		}
	}
	return best
}

// run reports whether it has covered all rows before its work has reached the limit.
func (s *swaps) run(ctx context.Context, limit int64) bool {
	for len(s.uncovered) > 0 && s.work < limit && (s.step%64 != 0 || ctx.Err() == nil) {
		s.step++
		in, out, gain := s.bestSwap(s.remedies(s.uncovered[s.rng.IntN(len(s.uncovered))]))
		if in >= 0 {
			s.toggle(in)
			s.toggle(out)
			s.tabuUntil[in], s.tabuUntil[out] = s.step+2, s.step+3
		}
		if gain <= 0 && len(s.uncovered) > 0 {
			r := &s.state[s.uncovered[s.rng.IntN(len(s.uncovered))]]
			r.weight++
			s.book(r, 1)
		}
	}
	return len(s.uncovered) == 0
}

// remedies returns the sites that cover a row, and some that may take the place of its guard.
func (s *swaps) remedies(i int32) []int32 {
	guard := s.state[i].guard
	if guard < 0 {
		return s.rows[i]
	}
	s.candidates = append(append(s.candidates[:0], s.rows[i]...), s.free[s.rng.IntN(len(s.free))])
	if rows := s.rowsOf[guard]; rows != nil {
		s.candidates = append(s.candidates, s.rows[rows[s.rng.IntN(len(rows))]]...)
	}
	return s.candidates
}

// bestSwap chooses among the sites that may come in. It returns -1 if every swap is tabu.
func (s *swaps) bestSwap(sites []int32) (in, out int32, gain int64) {
	in, gain = -1, math.MinInt64
	spare, ties := s.leastNeeded(s.step), 0
	s.work += int64(len(s.open)+len(sites)) + 50
	for k := 0; k < len(sites) && spare >= 0; k++ {
		j := sites[k]
		if s.tabuUntil[j] > s.step || s.isOpen[j] {
			continue
		}
		covered := s.tryOpening(j)
		leaving, lost := spare, s.loss[spare]-s.regained[spare]
		for _, owner := range s.touched {
			if less := s.loss[owner] - s.regained[owner]; less < lost && s.tabuUntil[owner] <= s.step {
				leaving, lost = owner, less
			}
		}
		for _, owner := range s.touched {
			s.regained[owner] = 0
		}
		if covered-lost > gain {
			ties = 0
		} else if covered-lost < gain {
			continue
		}
		if ties++; s.rng.IntN(ties) == 0 {
			in, out, gain = j, leaving, covered-lost
		}
	}
	return in, out, gain
}

// tryOpening returns by how much a site would lower the uncovered weight, and fills regained and touched.
func (s *swaps) tryOpening(j int32) (covered int64) {
	touched, regained := s.touched[:0], s.regained
	regain := func(site int32, weight int64) {
		if regained[site] == 0 {
			touched = append(touched, site)
		}
		regained[site] += weight
	}
	for _, i := range s.rowsOf[j] {
		switch r := &s.state[i]; {
		case r.count > 1 || !r.applies:
		case r.count == 1:
			regain(r.owner, r.weight)
		case r.guard >= 0:
			regain(r.guard, -r.weight)
			fallthrough
		default:
			covered += r.weight
		}
	}
	for _, i := range s.guarded[j] {
		switch r := &s.state[i]; r.count {
		case 0:
			covered -= r.weight
		case 1:
			regain(r.owner, -r.weight)
		}
	}
	s.touched, s.work = touched, s.work+2*int64(len(s.rowsOf[j])+len(s.guarded[j])+4)
	return covered
}
