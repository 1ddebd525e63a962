package lagrangian

import (
	"math"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/tune"
)

// A brancher picks the site on which to split a node.
type brancher struct {
	load []float64
}

var bX, bL, bV, b1 = tune.F("BX", 2), tune.F("BL", 1), tune.F("BV", 1), tune.F("B1", 1.02)

// choose returns an undecided site that is fractional, rather open than closed,
// and carries large multipliers: both sides then move the bound. It returns
// false if no site is undecided.
func (b *brancher) choose(s *subproblem) (site int32, ok bool) {
	b.load = resized(b.load, len(s.Sites))
	for j := range s.Sites {
		b.load[j] = math.Abs(s.Sites[j].Cost)
	}
	for k := range s.Entries {
		e := &s.Entries[k]
		b.load[e.Site] += e.W + bV*e.V
	}
	best := 0.0
	for j, candidate := range s.Sites {
		if s.status[candidate.ID] != pup.Free {
			continue
		}
		x := float64(candidate.X)
		score := x * x * (b1 - x) * b.load[j]
		if bX != 2 || bL != 1 {
			score = math.Pow(x, bX) * (b1 - x) * math.Pow(b.load[j], bL)
		}
		if !ok || score > best {
			site, best, ok = candidate.ID, score, true
		}
	}
	return site, ok
}
