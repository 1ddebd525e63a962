package lagrangian

import (
	"math"
	"slices"

	"github.com/pupgen/pupgen/internal/flat"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/lp"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/tune"
)

// A model is the instance as every worker reads it.
type model struct {
	*flat.Table
	leastFrom []float64 // the least excess of each pair and those ranked after it
}

func newModel(in *pup.Instance) *model {
	m := &model{Table: flat.New(in)}
	m.leastFrom = make([]float64, len(m.Excess))
	for i := range m.NumCustomers() {
		least := math.Inf(1)
		for k := m.Start[i+1] - 1; k >= m.Start[i]; k-- {
			least = min(least, m.Excess[k])
			m.leastFrom[k] = least
		}
	}
	return m
}

var headF, u0 = tune.F("HEAD", 3), tune.F("U0", 0.5)

// root returns a subproblem whose lists are all still to be read, with a first
// guess at the multipliers.
func (m *model) root() *subproblem {
	s := &subproblem{status: slices.Clone(m.Status)}
	sites := len(m.Status)
	for j := range sites {
		s.Sites = append(s.Sites, lp.Site{ID: int32(j), X: float32(m.P) / float32(sites)})
	}
	for i := range m.NumCustomers() {
		excess := m.Excess[m.Start[i]:m.Start[i+1]]
		scale := typical(excess[:min(len(excess), max(4, int(headF*float64(sites))/m.P))])
		s.Customers = append(s.Customers, lp.Customer{
			ID: int32(i), Next: m.Start[i],
			U: u0 * scale, Scale: scale, Monotone: slices.IsSorted(excess),
		})
	}
	return s
}

// typical returns the median of a sample of the positive values, or 0. Unlike a
// mean, it is not thrown by a huge cost that stands for "never".
func typical(values []float64) float64 {
	const size = 16
	var buffer [2 * size]float64
	sample := buffer[:0]
	for k := 0; k < len(values); k += max(1, len(values)/size) {
		if values[k] > 0 {
			sample = append(sample, values[k])
		}
	}
	if len(sample) == 0 {
		return 0
	}
	slices.Sort(sample)
	return sample[len(sample)/2]
}
