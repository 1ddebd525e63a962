package pup

import (
	"fmt"
	"math"
	"slices"

	"github.com/pupgen/pupgen/internal/exact"
)

// A Plan lists the open sites. Those that pupgen returns are in rising order.
type Plan []int

// Unserved is the rank that [Instance.Assign] gives a customer who can use none
// of the open sites.
const Unserved = -1

// Assign returns where the customers go: customer i takes the choice
// Ranking(i)[ranks[i]], unless it is [Unserved]. The plan may have any size,
// but must hold site indices of this instance.
func (in *Instance) Assign(plan Plan) (ranks []int) {
	open := make([]bool, in.NumSites())
	for _, j := range plan {
		open[j] = true
	}
	ranks = make([]int, in.NumCustomers())
	for i := range ranks {
		ranks[i] = slices.IndexFunc(in.Ranking(i), func(c Choice) bool { return open[c.Site] })
	}
	return ranks
}

// Cost returns what the operator pays under the plan, or +Inf if the plan
// leaves a customer unserved. The sum is rounded once, so it does not depend on
// the order of the customers.
func (in *Instance) Cost(plan Plan) float64 {
	var total exact.Sum
	for i, k := range in.Assign(plan) {
		if k == Unserved {
			return math.Inf(1)
		}
		total.Add(in.Ranking(i)[k].Cost)
	}
	return total.Value()
}

// Check returns nil if the plan is feasible: it opens P different sites,
// respects the forced ones and serves everyone. Otherwise it names one fault.
func (in *Instance) Check(plan Plan) error {
	open := make([]bool, in.NumSites())
	for _, j := range plan {
		if j < 0 || j >= len(open) {
			return fmt.Errorf("the plan holds site index %d; expected 0 to %d", j, len(open)-1)
		}
		if open[j] {
			return fmt.Errorf("the plan opens site %s twice", in.Site(j).ID)
		}
		open[j] = true
	}
	if len(plan) != in.P() {
		return fmt.Errorf("the plan opens %d sites, but P is %d", len(plan), in.P())
	}
	for j, site := range in.problem.Sites {
		if site.Status == Open && !open[j] {
			return fmt.Errorf("the plan leaves out site %s, which must be open", site.ID)
		}
		if site.Status == Closed && open[j] {
			return fmt.Errorf("the plan opens site %s, which must be closed", site.ID)
		}
	}
	if i := slices.Index(in.Assign(plan), Unserved); i >= 0 {
		return fmt.Errorf("the plan opens no site that customer %s can use", in.Customer(i).ID)
	}
	return nil
}

// SiteIDs returns the ids of the plan's sites, or nil for a nil plan.
func (in *Instance) SiteIDs(plan Plan) []string {
	var ids []string
	for _, j := range plan {
		ids = append(ids, in.Site(j).ID)
	}
	return ids
}
