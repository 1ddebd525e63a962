package lagrangian

import (
	"math/rand/v2"
	"slices"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/bound"
)

// guess gives the root its first multipliers and its first core of sites.
//
// In a good solution a customer's U lies between its costs at its first and its
// second open site, so the incumbent tells about where.
func (s *shared) guess(whole *bound.Subproblem) {
	plan, _ := s.best.Plan()
	count, limit, sites := s.UsualCount(), s.best.Limit(), len(s.Status)
	open := make([]bool, sites)
	for _, j := range plan {
		open[j], count = true, len(plan)
	}
	sum, opening := 0.0, typical(s.Opening, limit)*float64(count)/float64(len(whole.Customers))
	for k := range whole.Customers {
		c := &whole.Customers[k]
		list := s.List(int(c.ID))
		// One site in sites/count is open, so the customer seldom looks past the head.
		c.Scale = typical(list.Excess[:min(len(list.Excess), max(4, 17*sites/(10*count)))], limit)
		if c.U = c.Scale / 2; plan != nil {
			list, first := s.FirstOpen(int(c.ID), 0, open)
			if first < len(list.Site) {
				list, second := s.FirstOpen(int(c.ID), first+1, open)
				if second < len(list.Site) && list.Excess[second] <= limit && list.Excess[second] > list.Excess[first] {
					c.U = (list.Excess[first] + list.Excess[second]) / 2
					c.Scale = max(c.Scale, c.U)
				}
			}
		}
		c.U, c.Scale = c.U+opening, c.Scale+opening
		sum += c.Scale
	}
	const tiniest = 1e-290 // keeps the inverse of the unit finite
	whole.Unit = max(sum, limit, tiniest) / float64(len(whole.Customers))
	free := whole.SitesThatAre(pup.Free)
	awake := len(free)
	if size := coreSize(count); len(free) > coreFrom*size && s.CostsOnly && plan != nil {
		awake = size
	}
	for k, at := range rand.New(rand.NewPCG(1, 0)).Perm(len(free)) {
		site := &whole.Sites[free[at]]
		site.X, site.Rest = float32(count)/float32(awake), k >= awake && !open[site.ID]
	}
	s.large.adopt(s.Table, whole)
}

// typical returns the median of a sample of the values above 0 and within the
// limit, or 0. It is not thrown by a huge cost that stands for "never".
func typical(values []float64, limit float64) float64 {
	const size = 16
	var buffer [2 * size]float64
	sample := buffer[:0]
	for k := 0; k < len(values); k += max(1, len(values)/size) {
		if values[k] > 0 && values[k] <= limit {
			sample = append(sample, values[k])
		}
	}
	if len(sample) == 0 {
		return 0
	}
	slices.Sort(sample)
	return sample[len(sample)/2]
}
