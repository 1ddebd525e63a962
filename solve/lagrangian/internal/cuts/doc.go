// Package cuts looks for rows that every plan obeys and a subproblem's guess does not.
//
//	pairs.go   pair cuts, for preferences that stray from costs
//	links.go   links, for those that stray far
//	parity.go  parity cuts, for many sites to open
//	crowds.go  crowd cuts, for capacities
//	cliques.go clique cuts, for a spacing
//
// A finder only picks the customers and sites. A [bound.Cutter] writes the row, and
// that is valid whatever was picked. The zero value of each finder is ready to use.
package cuts
