// Package bound is the code that the embedded solver's results rest on, together with the
// table of rankings that it reads. The solver's other packages only guess: a fault there
// can slow a search, but cannot make it give up a plan that it should have kept.
//
//	decisions.go  what a node of the tree is, and how one splits in two
//	reduce.go     what remains of the instance at a node: its subproblem
//	linear.go     a subproblem of a large map, straight from its coordinates
//	tiles/        the prices of a large map's sites, which linear.go takes
//	cuts.go       the rows that may be added to a subproblem
//	links.go      joints of two sites, and the rows that tie customers to them
//	capacity.go   the rows and rules of capacities
//	crowds.go     the cuts that capacities allow
//	flood.go      the pairs that they rule out
//	rules.go      the rows of side rules, and cliques of sites that are too near each other
//	forced.go     the sites that side rules decide
//	tails.go      what their rows take off the pairs that no list holds
//	twins.go      sites that can stand in for each other
//	pricer.go     the bound that any multipliers give, less a margin for rounding
//	incumbent.go  the best plan, and which bound is enough
//	judge.go      where plans are given up for their bound
//	evidence.go   how a judge writes its bounds into a proof
//
// docs/embedded-solver.md has the mathematics.
package bound
