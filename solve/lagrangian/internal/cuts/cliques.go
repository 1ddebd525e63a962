package cuts

import (
	"cmp"
	"slices"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve/internal/rankings"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/bound"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/lp"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/reuse"
)

// A CliqueFinder looks for sites that are all too near each other, and more than one of which is open in sum.
type CliqueFinder struct {
	bound.Cutter
	x     []float32 // by the instance's site
	taken []bool    // the site is in a clique of this round
	order []int
}

// Separate grows a clique from each site that is partly open, taking its neighbours of largest x first.
func (f *CliqueFinder) Separate(t *rankings.Table, s *bound.Subproblem) {
	const leastViolation = 0.05
	if t.Rows == nil || t.Rows.Near == nil {
		return
	}
	f.x, f.taken = reuse.Zero(f.x, len(s.Status)), reuse.Zero(f.taken, len(s.Status))
	for _, site := range s.Sites {
		f.x[site.ID] = site.X
	}
	for _, site := range s.Sites {
		if site.X <= lp.Noise || f.taken[site.ID] || s.Status[site.ID] != pup.Free {
			continue
		}
		clique, sum := f.grow(t, s, site.ID)
		isKnown := func(row lp.Row) bool { return row.Kind == lp.CliqueCut && f.covers(row.Crowd, clique) }
		if sum < 1+leastViolation || slices.ContainsFunc(s.Rows, isKnown) {
			continue
		}
		for _, j := range clique {
			f.taken[j] = true
		}
		f.AddClique(t, s, lp.Row{Crowd: clique, Fresh: true})
	}
}

// grow also takes in the sites whose x is 0, or the program would just move there.
func (f *CliqueFinder) grow(t *rankings.Table, s *bound.Subproblem, from int32) (clique []int32, sum float32) {
	f.order = append(f.order[:0], t.Rows.Near[from]...)
	slices.SortStableFunc(f.order, func(a, b int) int { return cmp.Compare(f.x[b], f.x[a]) })
	clique, sum = []int32{from}, f.x[from]
	for _, j := range f.order {
		isFar := func(member int32) bool { return !t.Rows.TooNear(int(member), j) }
		if s.Status[j] == pup.Free && !slices.ContainsFunc(clique[1:], isFar) {
			clique, sum = append(clique, int32(j)), sum+f.x[j]
		}
	}
	slices.Sort(clique)
	return clique, sum
}

// covers reports whether an old clique has all the partly open sites of a new one.
func (f *CliqueFinder) covers(old, clique []int32) bool {
	return !slices.ContainsFunc(clique, func(j int32) bool {
		_, found := slices.BinarySearch(old, j)
		return !found && f.x[j] > lp.Noise
	})
}
