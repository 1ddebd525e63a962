package pup

import (
	"fmt"
	"iter"
	"math"
	"math/big"
	"slices"

	"github.com/pupgen/pupgen/internal/exact"
)

// A Threshold is the plans of an instance whose longest trip or number of sites, whichever is its
// objective, is at most a limit. Solvers and the checker of proofs reduce those objectives to questions
// about thresholds, and ask them of the instances that its methods return, which minimise the cost.
type Threshold struct {
	in    *Instance
	reach float64 // the longest trip
	most  int     // sites
}

// UpTo returns the plans whose objective is at most the limit, or false if it is plain that there are none.
// If the objective is the cost, the limit must be +Inf.
func (in *Instance) UpTo(limit float64) (Threshold, bool) {
	t := Threshold{in, math.Inf(1), in.most}
	if in.Minimizes() == LongestTrip {
		t.reach = limit
	} else if limit < float64(in.most) {
		t.most = int(max(limit, 0))
	}
	return t, limit >= 0 && t.most >= in.least
}

// Most returns the most sites that one of the plans opens.
func (t Threshold) Most() int { return t.most }

// Allows reports whether the choice is within customer i's reach, by the threshold and by the rules.
func (t Threshold) Allows(i int, c Choice) bool {
	return !(c.Distance > t.reach) && !t.in.Rows().Bars(i, c)
}

// head returns customer i's ranking, and whether every feasible plan serves it. In that case the ranking
// ends with the last site that the customer may go to, since a plan that opens none of those is infeasible.
func (t Threshold) head(i int) (ranking []Choice, served bool) {
	in, rows := t.in, t.in.Rows()
	if in.OnDemand() { // every plan opens a site, and the customer can use it
		reach := t.reach
		if rows != nil && rows.reach != nil {
			reach = min(reach, rows.reach[in.Original(i)])
		}
		ranking, served = in.atlas.upTo(i, reach), true
	} else {
		ranking = in.held(i)
		served = !in.HasUnservedCost() || len(ranking) == in.sites
	}
	if k := slices.IndexFunc(ranking, func(c Choice) bool { return in.problem.Sites[c.Site].Status == Open }); k >= 0 {
		ranking, served = ranking[:k+1], true
	}
	for served && len(ranking) > 0 && !t.Allows(i, ranking[len(ranking)-1]) {
		ranking = ranking[:len(ranking)-1]
	}
	return ranking, served
}

// Instance returns an instance whose feasible plans are just those of the threshold, at their costs. It may
// know no rivals, and end the rankings where they stop to matter.
func (t Threshold) Instance() *Instance {
	in := *t.in
	p := &in.problem
	p.Minimize, p.P, p.AtLeast, p.AtMost, in.most = TotalCost, 0, in.least, t.most, t.most
	p.Rules = slices.Clone(p.Rules)
	for k, r := range p.Rules {
		if kindOf(r) == OtherRule {
			p.Rules[k] = ruleOf{t.in, r}
		}
	}
	if t.reach >= math.MaxFloat64 {
		in.addRules()
		return &in
	}
	p.Customers, p.Sites = slices.Clone(p.Customers), slices.Clone(p.Sites[:in.sites])
	in.atlas, in.cutFrom, in.ends, in.ceilings = nil, nil, nil, make([]float64, len(p.Customers))
	in.pairs, in.whole, in.byDistance, in.copies.variants = 0, true, false, make([][]variant, len(in.copies.variants))
	needsRule, total := false, 0.0
	for i := range p.Customers {
		ranking, served := t.head(i)
		if served && p.HasUnservedCost { // only the rule can then keep the customer from going unserved
			ranking = t.in.Ranking(i)
		}
		for _, c := range ranking {
			needsRule, in.whole = needsRule || c.Distance > t.reach, in.whole && isWhole(c.Cost)
			in.ceilings[i] = max(in.ceilings[i], math.Abs(c.Cost))
		}
		p.Customers[i].Choices, in.pairs, total = ranking, in.pairs+len(ranking), total+in.ceilings[i]
	}
	if needsRule {
		p.Rules = append(p.Rules, tripRule(in.NumOriginals(), t.reach))
	}
	in.addParts(total)
	return &in
}

// ruleOf asks a rule about the instance that it was stated for, since its code may look at anything there.
type ruleOf struct {
	in   *Instance
	rule Rule
}

func (r ruleOf) Violations(_ *Instance, plan Plan) iter.Seq[Violation] {
	return r.rule.Violations(r.in, plan)
}

func tripRule(customers int, limit float64) *SideRule {
	all := Group{Members: make([]int, customers), Values: slices.Repeat([]*big.Rat{exact.Decimal(limit)}, customers)}
	for i := range all.Members {
		all.Members[i] = i
	}
	return &SideRule{Text: fmt.Sprint("trip <= ", limit), Kind: TripRule, Groups: []Group{all}}
}

// A Clause is a condition that a customer sets on the sites. If its guard is open, which is a site
// beyond its reach, one within its reach that it prefers must be open too. A customer who must be served has one
// more clause, with [Unserved] for a guard, which always applies: some site within its reach must be open.
type Clause struct{ Customer, Guard int }

// Sites returns the sites that satisfy a clause, in the order of the ranking and without those forced shut. It
// returns false if the customer sets no such clause, or if the guard is forced shut.
func (t Threshold) Sites(c Clause) (sites []int32, ok bool) {
	if c.Customer < 0 || c.Customer >= t.in.NumCustomers() {
		return nil, false
	}
	ranking, served := t.head(c.Customer)
	for _, choice := range ranking {
		switch allowed := t.Allows(c.Customer, choice); {
		case t.in.problem.Sites[choice.Site].Status == Closed:
		case choice.Site == c.Guard:
			return sites, !allowed
		case allowed:
			sites = append(sites, int32(choice.Site))
		}
	}
	return sites, served && c.Guard == Unserved
}

// Covering returns an instance in which a plan costs the number of the given clauses that it breaks, so
// that each plan of the threshold costs 0. It has a customer for each clause, who ranks the sites that
// satisfy it and then the guard. Its only rules are the forced sites and the most sites. It
// returns false if [Threshold.Sites] does so for a clause.
func (t Threshold) Covering(clauses []Clause) (*Instance, bool) {
	p := Problem{AtLeast: 1, AtMost: t.most, HasDemands: true, HasUnservedCost: true, UnservedCost: 1}
	p.Sites = slices.Clone(t.in.problem.Sites[:t.in.sites])
	for _, clause := range clauses {
		sites, ok := t.Sites(clause)
		if !ok {
			return nil, false
		}
		c := Customer{ID: t.in.Who(clause.Customer).ID, Demand: 1}
		for k, j := range sites {
			c.Choices = append(c.Choices, Choice{Site: int(j), Preference: float64(k)})
		}
		if clause.Guard != Unserved {
			c.Demand, c.Choices = 0, append(c.Choices, Choice{Site: clause.Guard, Cost: 1, Preference: float64(len(sites))})
		}
		p.Customers = append(p.Customers, c)
	}
	return rank(p), true
}
