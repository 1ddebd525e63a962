package swap

import (
	"cmp"
	"context"
	"iter"
	"math"
	"slices"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve/internal/rankings"
)

// A move closes one site and opens another. Where the number of sites is free,
// either may be none.
type move struct {
	close, open int
	change      float64 // in the total; +Inf if there is no move
}

// neighbours prices every swap of a plan in two passes over the head of each
// ranking. Closing a and opening b changes the total by
//
//	opening[b] + (what a's customers lose at their second open site) + shared[b]
//
// where shared corrects the first two for the customers of a who go to b.
type neighbours struct {
	total    float64 // the plan's excess, penalties included
	unserved []int32 // those who must not be

	first   []int32   // each customer's place in its ranking under the plan
	head    []int32   // each site's first customer, or none
	next    []int32   // each customer's successor at its site, or none
	opening []float64 // the change from opening each site, closing nothing
	shared  []float64 // zero between uses
	touched []int32   // the sites where shared is in use, with repeats

	gains []move // the best swap of each open site, if it saves anything
}

const none = -1

func newNeighbours(t *rankings.Table) neighbours {
	n, m := t.NumCustomers(), len(t.Status)
	return neighbours{
		first:   make([]int32, n),
		next:    make([]int32, n),
		head:    make([]int32, m),
		opening: make([]float64, m),
		shared:  make([]float64, m),
	}
}

// survey finds where the customers go, and prices the opening of each site.
func (s *Search) survey() {
	t, opening := s.table, s.opening
	copy(opening, t.Opening)
	s.total, s.unserved = 0, s.unserved[:0]
	for _, j := range s.plan {
		s.head[j], s.total = none, s.total+t.Opening[j]
	}
	for i := range int32(t.NumCustomers()) {
		l, k := t.FirstOpen(int(i), 0, s.open)
		now := s.excessAt(i, l, k)
		s.first[i] = int32(k)
		s.total += now
		if k < len(l.Site) {
			s.next[i], s.head[l.Site[k]] = s.head[l.Site[k]], i
		} else if math.IsInf(l.Unserved, 1) {
			s.unserved = append(s.unserved, i)
		}
		excess := l.Excess[:k]
		for r, j := range l.Site[:k] {
			opening[j] += excess[r] - now
		}
		s.Work += int64(k) + 1
	}
}

// excessAt returns the excess of a place in the list. Past its end, that is the
// cost of going unserved, or else the customer's penalty.
func (s *Search) excessAt(i int32, l *rankings.List, k int) float64 {
	switch {
	case k < len(l.Excess):
		return l.Excess[k]
	case math.IsInf(l.Unserved, 1):
		return s.penalty[i]
	}
	return l.Unserved
}

// bestMove returns the best move that is not tabu, from the last survey. Of the
// sites that none of the closing site's customers would go to, it tries only
// the best one to open.
func (s *Search) bestMove() move {
	best := move{change: math.Inf(1)}
	anywhere := none
	s.gains = s.gains[:0]
	for j := range s.opening {
		if s.open[j] || !s.movable(j) {
			s.opening[j] = math.Inf(1)
		} else if anywhere == none || s.opening[j] < s.opening[anywhere] {
			anywhere = j
		}
	}
	if anywhere != none && len(s.plan) < s.table.Most && s.allows(move{close: none, open: anywhere}) {
		best = move{close: none, open: anywhere, change: s.opening[anywhere]}
	}
	for _, a := range s.plan {
		if !s.movable(a) {
			continue
		}
		loss := s.priceClosing(a)
		if loss < best.change && len(s.plan) > s.table.Least && s.allows(move{close: a, open: none}) {
			best = move{close: a, open: none, change: loss}
		}
		if anywhere != none {
			s.touched = append(s.touched, int32(anywhere))
		}
		own := move{change: math.Inf(1)}
		for _, b := range s.touched {
			if change := s.opening[b] + loss + s.shared[b]; change < own.change && s.allows(move{close: a, open: int(b)}) {
				own = move{close: a, open: int(b), change: change}
			}
		}
		if own.change < best.change {
			best = own
		}
		if own.change < 0 {
			s.gains = append(s.gains, own)
		}
		for _, b := range s.touched {
			s.shared[b] = 0
		}
	}
	return best
}

// Neighbours yields up to n plans that are one move from the given one, the cheapest first, with
// about what each costs more. It looks at no rule but the basic ones.
func (s *Search) Neighbours(ctx context.Context, plan pup.Plan, n int) iter.Seq2[pup.Plan, float64] {
	s.MoveTo(plan)
	s.serveFirst()
	s.survey()
	var moves []move
	keepCheapest := func() {
		slices.SortStableFunc(moves, func(a, b move) int { return cmp.Compare(a.change, b.change) })
		moves = moves[:min(len(moves), n)]
	}
	for _, a := range append([]int{none}, plan...) {
		if a != none && !s.movable(a) || ctx.Err() != nil {
			continue
		}
		loss, size := 0.0, len(plan)
		if a != none {
			if loss, size = s.priceClosing(a), size-1; size >= s.table.Least {
				moves = append(moves, move{close: a, open: none, change: loss})
			}
		}
		for b := 0; b < len(s.open) && size < s.table.Most; b++ {
			if !s.open[b] && s.movable(b) {
				moves = append(moves, move{close: a, open: b, change: s.opening[b] + loss + s.shared[b]})
			}
		}
		clear(s.shared)
		keepCheapest()
	}
	return func(yield func(pup.Plan, float64) bool) {
		for _, m := range moves {
			other := append(slices.Clone(plan), m.open)
			if !yield(slices.DeleteFunc(other, func(j int) bool { return j == m.close || j == none }), m.change) {
				return
			}
		}
	}
}

// apart returns the best move, and further swaps of the last [Search.bestMove] that
// save something and seem to concern other customers. With many sites to open,
// that saves most surveys.
func (s *Search) apart(best move) []move {
	const manySites = 32 // among fewer, most are neighbours
	moves := []move{best}
	if len(s.plan) < manySites || best.close == none || best.open == none || s.sitesOnly {
		return moves
	}
	slices.SortStableFunc(s.gains, func(a, b move) int { return cmp.Compare(a.change, b.change) })
	near := make([]bool, len(s.open))
	for k, m := range s.gains { // the first is the best
		if near[m.close] || near[m.open] {
			continue
		}
		if near[m.open] = true; k > 0 {
			moves = append(moves, m)
		}
		for i := s.head[m.close]; i != none; i = s.next[i] {
			l, second := s.table.FirstOpen(int(i), int(s.first[i])+1, s.open)
			for _, j := range l.Site[:min(second+1, len(l.Site))] {
				near[j] = true
			}
			s.Work += int64(second)
		}
	}
	return moves
}

func (s *Search) movable(j int) bool {
	return s.table.Status[j] == pup.Free && s.tabuUntil[j] <= s.step
}

// priceClosing returns the change from closing site a, and fills shared.
func (s *Search) priceClosing(a int) (loss float64) {
	t, shared := s.table, s.shared
	s.touched, loss = s.touched[:0], -t.Opening[a]
	for i := s.head[a]; i != none; i = s.next[i] {
		first := int(s.first[i])
		l, second := t.FirstOpen(int(i), first+1, s.open)
		then := s.excessAt(i, l, second)
		step := then - l.Excess[first]
		loss += step
		for _, j := range l.Site[:first] {
			shared[j] -= step
		}
		excess := l.Excess[first+1 : second]
		for r, j := range l.Site[first+1 : second] {
			shared[j] += excess[r] - then
		}
		if s.Work += int64(second); len(s.touched) < len(shared) {
			s.touched = append(s.touched, l.Site[:second]...)
		}
	}
	if len(s.touched) >= len(shared) { // every site once is less than that
		s.touched = s.touched[:len(shared)]
		for j := range s.touched {
			s.touched[j] = int32(j)
		}
	}
	return loss
}
