// Package benders is the Benders decomposition of Tian, Lin and He, on the
// HiGHS solver, which it loads at run time.
//
// The master problem keeps the sites x and, for each customer, an estimate w of
// its cost. Cuts from the dual of the customer's subproblem raise the estimates
// until the master's best plan is priced correctly. The paper adds them to a
// single search tree as lazy constraints. HiGHS has none, so here the cuts that
// one search collects are added before the next begins.
//
// The subproblems know nothing of capacities, since a customer's choice does not.
// The master gets a feasibility cut wherever its solution overloads a site. So it is with
// the rules on loads and shares. All other side rules are rows on the sites from the start.
package benders

import (
	"context"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/internal/mip"
)

// Analytic is the paper's Benders-AS: the duals come from the closed form of its
// Lemma 2. It is a [solve.Func].
func Analytic(ctx context.Context, in *pup.Instance, opts solve.Options) (solve.Result, error) {
	return mip.Solve(ctx, in, opts, "benders-as", func(a *mip.Attempt) error {
		return newMaster(a, lemma2).solve()
	})
}

// Standard is the paper's standard Benders: HiGHS solves each dual subproblem as
// a linear program. It is a [solve.Func].
func Standard(ctx context.Context, in *pup.Instance, opts solve.Options) (solve.Result, error) {
	return mip.Solve(ctx, in, opts, "benders", func(a *mip.Attempt) error {
		return newMaster(a, dualLP{a.NewSolver()}.solve).solve()
	})
}
