package bound

import (
	"cmp"
	"slices"

	"github.com/pupgen/pupgen/solve/internal/rankings"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/lp"
)

// A Subproblem is what remains of the instance once some sites are decided. For
// each plan that agrees with the decisions, Constant plus the program's
// objective is at most the plan's excess.
//
// A customer's entries are the undecided sites at the head of its ranking, each
// with its Place there. If its Next is complete, Fallback is the cost at the first
// open site, which is At, or of going unserved. Otherwise the ranking goes on at
// the place Next, and Fallback is the least cost from there.
//
// Sites that rest have no entries. That keeps the program small, and the pricer
// looks their pairs up in the rankings.
//
// Code outside this package may change only the guess: X, Y, Rest, the
// multipliers and the scales.
type Subproblem struct {
	lp.Program
	Decisions // they may have decided some of the program's sites since it was built

	table *rankings.Table // whose lists it reads

	Constant float64
	Resting  int     // how many sites rest
	folded   float64 // the sum of the sizes of all terms in Constant and the sites' costs
	dearest  float64 // where costs are cut off; see [Reducer.Dearest]

	settled []int64 // under capacities: each bin's load from customers who have no choice left
	kept    []int64 // under side rules: what those customers add to each row
}

const (
	complete = -1
	nowhere  = -1
)

// Whole returns the subproblem of the root, with all its lists still to be read
// and all its sites at rest. Only [Reducer.Reduce] can use it. Opening costs are cut
// off beyond the limit, where a proof's checker cuts them off too.
func Whole(t *rankings.Table, limit float64) *Subproblem {
	s := &Subproblem{table: t, Decisions: Root(t), Resting: len(t.Status), settled: make([]int64, t.NumBins())}
	if s.Unit, s.Weight = 1, 1; t.Rows.HasPairs() {
		s.kept = make([]int64, len(t.Rows.List))
	}
	for j, opening := range t.Opening {
		opening = min(opening, Dearest(limit, t.Grid))
		s.Sites = append(s.Sites, lp.Site{ID: int32(j), Cost: opening, Resting: true})
		s.folded += opening
	}
	favourite := make([]int32, t.NumCustomers())
	for i := range favourite {
		l := t.List(i)
		s.Customers = append(s.Customers, lp.Customer{ID: int32(i), At: nowhere, Monotone: l.Sorted && t.CostsOnly})
		if len(l.Site) > 0 {
			favourite[i] = l.Site[0]
		}
	}
	// Neighbours give each other cuts, so keep them close in memory.
	slices.SortStableFunc(s.Customers, func(a, b lp.Customer) int { return cmp.Compare(favourite[a.ID], favourite[b.ID]) })
	return s
}
