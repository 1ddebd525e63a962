package benders

import (
	"slices"

	"github.com/pupgen/pupgen/gen/prefweight"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve/internal/mip"
)

// A subproblem is one customer's choice among the sites it can reach, favourite
// first. Given x, it is the linear program
//
//	min  sum_k cost_k y_k
//	     sum_k y_k = 1                            (mu)
//	     y_k <= x_k                               (lambda_k)
//	     sum_t pi_t y_t <= 1 - (1 - pi_k) x_k     (v_k)
//	     y >= 0
//
// where x_k is the column of the site at place k. For a customer who may go
// unserved, the last place is nowhere: a site that is always open.
type subproblem struct {
	site []int
	cost []float64 // none negative
	pi   []float64 // rising, within [0, 1]
}

func newSubproblem(a *mip.Attempt, i int) *subproblem {
	ranking := a.In.Ranking(i)
	ranks := a.Ranks[i]
	if a.In.HasUnservedCost() && !a.Served[i] {
		// A last preference of 0 has the weights spaced by rank.
		nowhere := pup.Choice{Site: a.In.NumSites(), Cost: a.In.UnservedCost(i)}
		ranks, ranking = append(slices.Clip(ranks), len(ranking)), append(slices.Clip(ranking), nowhere)
	}
	pi := prefweight.Of(ranking, prefweight.SRMSpacing, nil)
	var s subproblem
	for _, k := range ranks {
		s.site = append(s.site, ranking[k].Site)
		s.cost = append(s.cost, a.Cost(i, ranking[k].Cost))
		s.pi = append(s.pi, pi[k])
	}
	return &s
}

// openAt returns the places that an integer point opens.
func (s *subproblem) openAt(x []float64) (open []int) {
	for k, j := range s.site {
		if x[j] == 1 {
			open = append(open, k)
		}
	}
	return open
}

// A dual is a feasible point of a subproblem's dual. Its lambda is implied.
type dual struct {
	mu float64
	v  []float64 // by place; none negative
}

// A dualSolver returns an optimal dual for the integer point that opens the
// given places, of which there is at least one, in rising order.
type dualSolver func(s *subproblem, open []int) (dual, error)

// lambda returns the least values that make the dual feasible:
//
//	cost_k - mu + lambda_k + pi_k sum_t v_t >= 0
//
// So a cut is valid however inexactly its mu and v were found.
func (s *subproblem) lambda(d dual) []float64 {
	total := 0.0
	for _, v := range d.v {
		total += v
	}
	lambda := make([]float64, len(s.cost))
	for k := range lambda {
		lambda[k] = max(0, d.mu-s.cost[k]-s.pi[k]*total)
	}
	return lambda
}

// lemma2 is the paper's closed form. The customer takes m, the first open place,
// and v_m is the least price that keeps it from a cheaper open site that it
// likes less. With no such site, as at P = 1, that is 0.
func lemma2(s *subproblem, open []int) (dual, error) {
	m := open[0]
	v := make([]float64, len(s.cost))
	for _, k := range open[1:] {
		v[m] = max(v[m], (s.cost[m]-s.cost[k])/(s.pi[k]-s.pi[m]))
	}
	return dual{mu: s.cost[m] + s.pi[m]*v[m], v: v}, nil
}
