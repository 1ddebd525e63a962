package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve/overflow"
)

const (
	// toldRounds is how many rounds of shutting overloaded sites are put in words.
	toldRounds = 3

	// thinningWork is the most pairs that the search for a small plan looks at.
	thinningWork = 200_000_000
)

// whyOverloaded explains an infeasible instance with capacities, in which every
// customer who must be served has a site that may open.
func whyOverloaded(in *pup.Instance) []string {
	r := overflow.Shut(in)
	if r.Infeasible {
		return retold(in, r)
	}
	cause := ""
	if !in.HasUnservedCost() {
		if cause = tooFew(in); cause == "" {
			cause = inSomeScenario(in, tooSmall)
		}
	}
	if cause == "" {
		cause = "Whichever sites open, the customers' own choices overload one"
		if !in.HasUnservedCost() && in.NumPairs() < in.NumCustomers()*in.NumSites() {
			cause += ", or a customer is left with none that it can use"
		}
		cause += ", as long as " + limitClause(in) + "."
	}
	return []string{cause, fmt.Sprintf("With %s, there is a plan that fits.", count(len(thinned(in, r.Left)), "site"))}
}

// retold puts in words how shutting the overloaded sites leaves no plan.
func retold(in *pup.Instance, r overflow.Result) (steps []string) {
	when, untold := "Even with every site open", 0
	if slices.ContainsFunc(indices(in.NumSites()), func(j int) bool { return in.Site(j).Status == pup.Closed }) {
		when += " that is not closed"
	}
	for round, over := range r.Rounds {
		if round >= toldRounds {
			untold += len(over)
			continue
		}
		step := fmt.Sprintf("%s, %s, so it cannot open.", when, overloadClause(in, over[0]))
		var others []string
		for _, o := range over[1:] {
			others = append(others, in.Site(o.Site).ID)
		}
		if others != nil {
			step += fmt.Sprintf(" Nor can %s.", nounList("site", others))
		}
		steps, when = append(steps, step), "Then"
	}
	if untold > 0 {
		steps = append(steps, fmt.Sprintf("The same goes for %s in turn, as the demand moves on.", count(untold, "more site")))
	}
	switch least, _ := in.OpenRange(); {
	case r.Forced != nil:
		return append(steps, fmt.Sprintf("%s, %s, yet it must be open.", when, overloadClause(in, *r.Forced)))
	case len(r.Left) == 0:
		return append(steps, "That leaves no site.")
	case r.LeftOut != nil:
		return append(steps, fmt.Sprintf("That leaves no site that %s can use.", customerList(in, r.LeftOut)))
	default:
		return append(steps, fmt.Sprintf("That leaves only %s, but at least %d must open.", count(len(r.Left), "site"), least))
	}
}

// tooSmall says so if the sites that may open cannot hold the total demand.
func tooSmall(in *pup.Instance) string {
	demands, capacities := in.Loads()
	var units int64
	var total, held float64
	for i, d := range demands {
		units, total = units+d, total+in.Demand(i)
	}
	sites := slices.DeleteFunc(indices(in.NumSites()), func(j int) bool { return in.Site(j).Status == pup.Closed })
	slices.SortFunc(sites, func(a, b int) int { return cmp.Compare(in.Site(b).Capacity, in.Site(a).Capacity) })
	_, most := in.OpenRange()
	for _, j := range sites[:most] {
		if units, held = units-capacities[j], held+in.Site(j).Capacity; units <= 0 {
			return ""
		}
	}
	return fmt.Sprintf("The demand is %s in all, and %s can hold at most %s, but %s.", readable.Cost(total), count(most, "site"), readable.Cost(held), limitClause(in))
}

// thinned drops sites from a plan that fits, smallest first, while it still does.
func thinned(in *pup.Instance, plan pup.Plan) pup.Plan {
	order := slices.SortedStableFunc(slices.Values(plan), func(a, b int) int { return cmp.Compare(in.Site(a).Capacity, in.Site(b).Capacity) })
	for _, j := range order[:min(len(order), thinningWork/max(1, in.NumPairs()))] {
		without := slices.DeleteFunc(slices.Clone(plan), func(k int) bool { return k == j })
		if in.Site(j).Status == pup.Free && len(without) > 0 && in.Overloads(without) == nil && overflow.LeftOut(in, without) == nil {
			plan = without
		}
	}
	return plan
}
