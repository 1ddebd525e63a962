package benders

import (
	"math"

	"github.com/pupgen/pupgen/internal/highs"
)

// A dualLP has HiGHS solve dual subproblems, one after another.
type dualLP struct{ solver *highs.Solver }

// solve is a [dualSolver]. With x the integer point, it solves
//
//	max  mu - sum_k v_k + sum_k ((1 - pi_k) v_k - lambda_k) x_k
//	     mu - lambda_k - pi_k total <= cost_k
//	     total = sum_k v_k,   lambda >= 0,   v >= 0
//
// The column total only keeps the matrix sparse.
func (lp dualLP) solve(s *subproblem, open []int) (dual, error) {
	n, inf := len(s.cost), math.Inf(1)
	const mu, total, lambda = 0, 1, 2 // the columns, or the first of n
	v := lambda + n

	columns := make([]highs.Column, v+n) // with costs negated, to minimise
	columns[mu] = highs.Column{Cost: -1, Lower: -inf, Upper: inf}
	columns[total] = highs.Column{Upper: inf}
	var rows highs.Rows
	for k := range n {
		columns[lambda+k] = highs.Column{Upper: inf}
		columns[v+k] = highs.Column{Cost: 1, Upper: inf}
		rows.Begin(-inf, s.cost[k])
		rows.Term(mu, 1)
		rows.Term(total, -s.pi[k])
		rows.Term(lambda+k, -1)
	}
	for _, k := range open {
		columns[lambda+k].Cost, columns[v+k].Cost = 1, s.pi[k]
	}
	rows.Begin(0, 0)
	rows.Term(total, -1)
	for k := range n {
		rows.Term(v+k, 1)
	}

	lp.solver.Clear()
	lp.solver.AddColumns(columns)
	lp.solver.AddRows(&rows)
	if status, err := lp.solver.Run(); status != highs.Optimal {
		// Zero is a feasible dual. Its cut says nothing, and rounds end without it.
		return dual{v: make([]float64, n)}, err
	}
	values := lp.solver.Values()
	for k := range n {
		values[v+k] = max(0, values[v+k])
	}
	return dual{mu: values[mu], v: values[v:]}, nil
}
