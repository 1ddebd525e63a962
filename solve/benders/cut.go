package benders

import (
	"math"

	"github.com/pupgen/pupgen/solve/internal/mip"
)

// negligible is the size below which a coefficient is left out of a cut, at the
// expense of its constant. Rows that span more orders of magnitude mislead HiGHS.
const negligible = 1e-7 * mip.Span

// A cut says w >= constant + the sum of its terms, for one customer's estimate w.
type cut struct {
	constant float64
	terms    []term
	added    bool // the master has it, or will before its next run
}

type term struct {
	site        int
	coefficient float64
}

// cut returns the paper's cut, trimmed:
//
//	w >= mu - sum_k v_k + sum_k ((1 - pi_k) v_k - lambda_k) x_k
func (s *subproblem) cut(d dual) *cut {
	coefficients := s.lambda(d)
	peak := d.mu
	for k, lambda := range coefficients {
		coefficients[k] = (1-s.pi[k])*d.v[k] - lambda
		peak += max(0, coefficients[k]) - d.v[k]
	}
	s.trim(peak, coefficients)
	c := &cut{constant: peak}
	for k, coefficient := range coefficients {
		size := math.Abs(coefficient)
		if coefficient > 0 || size < negligible {
			c.constant -= size
		}
		if size >= negligible {
			c.terms = append(c.terms, term{s.site[k], coefficient})
		}
	}
	return c
}

// trim shrinks a valid cut's coefficients, which can only raise its right side.
// It rids the cut of the huge numbers that dividing by a gap in pi brings.
//
// The right side is at its peak when just the places with positive coefficients
// are open. Each place that differs from there lowers it by the size of its
// coefficient. The cut is valid if, for every k, shutting the places before k and
// opening k takes it down to cost_k; a coefficient need be no larger than that asks.
func (s *subproblem) trim(peak float64, coefficients []float64) {
	left := peak // the most that the right side can be with the places before k shut
	for k, coefficient := range coefficients {
		if coefficient <= 0 {
			coefficients[k] = max(coefficient, min(0, s.cost[k]-left))
			continue
		}
		needed := 0.0
		for t := k + 1; t < len(coefficients); t++ {
			needed = max(needed, left+min(0, coefficients[t])-s.cost[t])
		}
		coefficients[k] = min(coefficient, needed)
		left -= coefficients[k]
	}
}

// at returns the cut's right side at x.
func (c *cut) at(x []float64) float64 {
	value := c.constant
	for _, t := range c.terms {
		value += t.coefficient * x[t.site]
	}
	return value
}
