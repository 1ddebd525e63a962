package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/report/internal/obstacle"
	"github.com/pupgen/pupgen/solve/conflict"
	"github.com/pupgen/pupgen/solve/overflow"
)

// toldRounds is how many rounds of shutting overloaded sites are put in words.
const toldRounds = 3

// WhyInfeasible explains, in sentences, an instance that a method has proven
// infeasible. It gives a cause that a reader can check by hand where it finds
// one, and a number of sites that is enough where there is one. It searches for two seconds at
// most for the least such number, and as long again to learn whether forced sites are to blame.
func WhyInfeasible(in *pup.Instance) []string { return WhyConflict(in, nil) }

func explain(in *pup.Instance, o obstacle.Obstacle, c *conflict.Conflict, style numberStyle) (reasons []string) {
	switch {
	case o.NoSite != nil || o.ShutOut != nil:
		return stranded(in, o)
	case o.ByRules:
		return []string{conflictSentence(in, c)}
	case o.Overflow != nil:
		reasons = retold(in, *o.Overflow, style)
	case in.HasCapacities():
		reasons = append(reasons, tooFew(in, o.Shortage, style), fmt.Sprintf("With %s, there is a plan that fits.", count(o.Enough, "site")))
	default:
		reasons = append(reasons, tooFew(in, o.Shortage, style), fmt.Sprintf("With %s, every customer can be served.", count(o.Enough, "site")))
	}
	if o.Freed != nil {
		reasons = append(reasons, blameForced(in, o.Freed))
	}
	if o.ByChoice {
		reasons = append(reasons, "The sites could hold the demand, but customers choose for themselves. "+
			"Assigning them to sites, or splitting their demand, is another problem, which pupgen does not solve.")
	}
	return reasons
}

// blameForced names the forced sites that a plan without such rules overrides.
func blameForced(in *pup.Instance, freed pup.Plan) string {
	var ifs []string
	if shut := slices.DeleteFunc(in.SitesThatAre(pup.Open), func(j int) bool { return slices.Contains(freed, j) }); len(shut) > 0 {
		ifs = append(ifs, nounList("site", in.SiteIDs(shut))+" could close")
	}
	if opened := slices.DeleteFunc(slices.Clone(freed), func(j int) bool { return in.Site(j).Status != pup.Closed }); len(opened) > 0 {
		ifs = append(ifs, nounList("site", in.SiteIDs(opened))+" could open")
	}
	return fmt.Sprintf("The forced sites are the cause: there would be a plan with %s if %s.", count(len(freed), "site"), strings.Join(ifs, " and "))
}

func stranded(in *pup.Instance, o obstacle.Obstacle) (reasons []string) {
	if o.NoSite != nil {
		reasons = append(reasons, fmt.Sprintf("There is no site that %s can use.", customerList(in, o.NoSite)))
	}
	if o.ShutOut != nil {
		var closed []int
		for _, i := range o.ShutOut {
			for _, c := range in.Ranking(i) {
				closed = append(closed, c.Site)
			}
		}
		slices.Sort(closed)
		reasons = append(reasons, fmt.Sprintf("Every site that %s can use is closed: %s.",
			customerList(in, o.ShutOut), shortList(in.SiteIDs(slices.Compact(closed)))))
	}
	return reasons
}

// limit names the most sites that may open.
func limit(in *pup.Instance) string {
	if _, most := in.OpenRange(); in.P() == 0 {
		return fmt.Sprintf("the limit of %d", most)
	}
	return fmt.Sprintf("P = %d", in.P())
}

// limitClause states it, with the forced sites that narrow the choice.
func limitClause(in *pup.Instance) string {
	clause := fmt.Sprintf("P is %d", in.P())
	if _, most := in.OpenRange(); in.P() == 0 {
		clause = fmt.Sprintf("at most %d may open", most)
	}
	return clause + forcedClause(in, pup.Open, "open") + forcedClause(in, pup.Closed, "closed")
}

func forcedClause(in *pup.Instance, status pup.Status, word string) string {
	sites := in.SitesThatAre(status)
	if sites == nil {
		return ""
	}
	return fmt.Sprintf(" and %s must be %s", nounList("site", in.SiteIDs(sites)), word)
}

// tooFew says why more sites must open, as far as the shortage shows it.
func tooFew(in *pup.Instance, s *obstacle.Shortage, style numberStyle) string {
	_, most := in.OpenRange()
	switch {
	case s == nil && in.HasCapacities():
		cause := "Whichever sites open, the customers' own choices overload one"
		if !in.HasUnservedCost() && in.NumPairs() < in.NumCustomers()*in.NumSites() {
			cause += ", or a customer is left with none that it can use"
		}
		return cause + ", as long as " + limitClause(in) + "."
	case s == nil:
		cause := fmt.Sprintf("Every choice of %s leaves a customer with none that it can use", count(most, "site"))
		if in.SitesThatAre(pup.Open, pup.Closed) != nil {
			cause += ", as long as " + limitClause(in)
		}
		return cause + "."
	case s.Overloads != nil:
		return fmt.Sprintf("The sites that must be open use up %s, and %s.", limit(in), overloadClauses(in, s.Overloads, style))
	}
	text := shortage(in.Given(s.Scenario), s, style)
	if in.InScenario(s.Scenario) != "" {
		return sentence(strings.TrimSpace(in.InScenario(s.Scenario)) + ": " + strings.ToLower(text[:1]) + text[1:])
	}
	return text
}

// shortage words the argument, on the instance of its scenario.
func shortage(in *pup.Instance, s *obstacle.Shortage, style numberStyle) string {
	_, most := in.OpenRange()
	forced, budget := len(in.SitesThatAre(pup.Open)), limitClause(in)
	if forced > 0 && s.Kind != obstacle.TooSmall {
		budget = fmt.Sprintf("%s leaves %d beside the %s that must be open, which they cannot use", limit(in), most-forced, count(forced, "site"))
	}
	switch s.Kind {
	case obstacle.UsedUp:
		return fmt.Sprintf("The sites that must be open use up %s, and %s can use none of them.", limit(in), customerList(in, s.Customers))
	case obstacle.Apart:
		return fmt.Sprintf("No two of %s can share a site, so they need %d sites, but %s.", customerList(in, s.Customers), len(s.Customers), budget)
	case obstacle.OutOfReach:
		return fmt.Sprintf("%s need a site, and %s can reach at most %d of them, but %s.", count(len(s.Customers), "customer"), count(most-forced, "site"), s.Reached, budget)
	}
	amounts := figure{values: []float64{s.Demand, s.Held}}.texts(style)
	return fmt.Sprintf("The demand is %s in all, and %s can hold at most %s, but %s.", amounts[0], count(most, "site"), amounts[1], budget)
}

// retold puts in words how shutting the overloaded sites leaves no plan.
func retold(in *pup.Instance, r overflow.Result, style numberStyle) (steps []string) {
	when, untold := "Even with every site open", 0
	if in.SitesThatAre(pup.Closed) != nil {
		when += " that is not closed"
	}
	for round, over := range r.Rounds {
		if round >= toldRounds {
			untold += len(over)
			continue
		}
		step := fmt.Sprintf("%s, %s, so it cannot open.", when, overloadClause(in, over[0], style))
		if len(over) > 1 {
			step += fmt.Sprintf(" Nor can %s.", nounList("site", overloadedIDs(in, over[1:])))
		}
		steps, when = append(steps, step), "Then"
	}
	if untold > 0 {
		steps = append(steps, fmt.Sprintf("The same goes for %s in turn, as the demand moves on.", count(untold, "more site")))
	}
	switch least, _ := in.OpenRange(); {
	case r.Forced != nil:
		return append(steps, fmt.Sprintf("%s, %s, yet it must be open.", when, overloadClause(in, *r.Forced, style)))
	case len(r.Left) == 0:
		return append(steps, "That leaves no site.")
	case r.LeftOut != nil:
		return append(steps, fmt.Sprintf("That leaves no site that %s can use.", customerList(in, r.LeftOut)))
	default:
		return append(steps, fmt.Sprintf("That leaves only %s, but at least %d must open.", count(len(r.Left), "site"), least))
	}
}
