// Package cover decides whether a few sites can cover all customers: the set covering problem, which
// is what remains of an instance once trips have a limit and costs do not count.
//
// A row is a [pup.Clause]: a customer's set of sites, of which one must open. Where customers prefer sites
// beyond their reach, a row may have such a site as its guard, and then applies only while that is open. Few
// rows decide the answer, so a row joins the problem only when a plan leaves it uncovered.
//
//	cover.go    generates the rows, and lets the two searches take turns
//	swaps.go    the local search, which finds most covers
//	matrix.go   the rows and columns that are not dominated
//	tree.go     the branch and bound, which shows that there is no cover
//	branch.go   where it splits a node
//	simplex.go  its linear programs
//	halves.go   its zero-half cuts
//	judge.go    decides every prune, in whole numbers
//	proof.go    writes those down
//
// docs/embedded-solver.md has the mathematics and the sources.
package cover
