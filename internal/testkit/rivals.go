package testkit

import (
	"math/rand/v2"

	"github.com/pupgen/pupgen/pup"
)

// WithRivals gives one or two free sites of an instance with an unserved cost to
// rivals. It also returns the same problem stated without them, as an oracle: there
// they are the operator's, forced open and counted, and cost what the unserved do.
// Both number the sites alike.
func WithRivals(in *pup.Instance, seed uint64) (rivalled, oracle *pup.Instance) {
	r := rand.New(rand.NewPCG(seed, 6))
	p := in.Problem()
	var free []int
	available := 0
	for j, site := range p.Sites {
		if site.Status == pup.Free {
			free = append(free, j)
		}
		if site.Status != pup.Closed {
			available++
		}
	}
	rivals := min(1+r.IntN(2), len(free), available-1)
	for _, k := range r.Perm(len(free))[:rivals] {
		p.Sites[free[k]].Status = pup.Rival
	}
	p.P, p.AtLeast = min(p.P, available-rivals), min(p.AtLeast, available-rivals)
	rivalled = mustNew(p)

	p = rivalled.Problem()
	least, most := rivalled.OpenRange()
	p.P, p.AtLeast, p.AtMost = 0, least+rivals, most+rivals
	for j := rivalled.NumSites(); j < len(p.Sites); j++ {
		p.Sites[j].Status = pup.Open
	}
	return rivalled, mustNew(p)
}

// AndRivals returns the plan with the instance's rivals, as the oracle of [WithRivals] lists it.
func AndRivals(in *pup.Instance, plan pup.Plan) pup.Plan {
	all := append(pup.Plan{}, plan...)
	for k := range in.NumRivals() {
		all = append(all, in.NumSites()+k)
	}
	return all
}
