// Package overflow finds the sites that their capacity keeps from ever opening.
//
// A site's load only rises as others shut. So one that overflows with every site
// open is in no feasible plan, and nor is one that overflows once those are shut,
// and so on. What is left holds every feasible plan, and overloads nothing.
package overflow

import (
	"slices"

	"github.com/pupgen/pupgen/pup"
)

// A Result is where that rule leads. It stops once no plan can be feasible.
type Result struct {
	Rounds [][]pup.Overload // the sites that overflow and shut, round by round
	Left   pup.Plan

	Forced  *pup.Overload // a site that overflows next, but must be open
	LeftOut []int         // the customers who must be served, and can use none of Left

	// Infeasible is set if one of those two is, or if too few sites are left.
	// Otherwise Left is a feasible plan, unless it has too many.
	Infeasible bool
}

// Shut applies the rule, from every site that is not closed.
func Shut(in *pup.Instance) (r Result) {
	r.Left = in.SitesThatAre(pup.Free, pup.Open)
	shut := make([]bool, in.NumSites())
	for r.LeftOut = LeftOut(in, r.Left); r.LeftOut == nil; r.LeftOut = LeftOut(in, r.Left) {
		over := in.Overloads(r.Left)
		if k := slices.IndexFunc(over, func(o pup.Overload) bool { return in.Site(o.Site).Status == pup.Open }); k >= 0 {
			r.Forced = &over[k]
		}
		if over == nil || r.Forced != nil {
			break
		}
		for _, o := range over {
			shut[o.Site] = true
		}
		r.Rounds, r.Left = append(r.Rounds, over), slices.DeleteFunc(r.Left, func(j int) bool { return shut[j] })
	}
	least, _ := in.OpenRange()
	r.Infeasible = r.Forced != nil || r.LeftOut != nil || len(r.Left) < least
	return r
}

// LeftOut returns the customers who must be served and can use none of the sites.
func LeftOut(in *pup.Instance, sites pup.Plan) (customers []int) {
	for i, c := range in.Taken(sites) {
		if c.Site == pup.Unserved && !in.HasUnservedCost() {
			customers = append(customers, i)
		}
	}
	return customers
}
