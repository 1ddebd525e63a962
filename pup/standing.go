package pup

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"math/big"
	"slices"
	"strconv"

	"github.com/pupgen/pupgen/internal/exact"
	"github.com/pupgen/pupgen/internal/readable"
)

// A Standing says how a plan fares under a side rule in one of its groups. Where each site, pair of sites
// or customer has to keep the rule, it is about the one that has the least slack.
type Standing struct {
	Rule  *SideRule
	Group string

	// Slack is how far the value may still move toward the limit, and is negative if the rule is broken. It
	// is NaN, like the value, if there is nothing to measure, such as the spacing of a single site.
	Value, Limit, Slack float64
	Broken              bool

	// Where names the site, sites or customer that the value is of, as in "at site A", or is empty.
	Where string
}

// Standings returns how the plan fares under each side rule, group by group.
func (in *Instance) Standings(plan Plan) (all []Standing) {
	for _, r := range in.SideRules() {
		all = slices.AppendSeq(all, r.standings(in, plan))
	}
	return all
}

// Violations yields one for each group in which the plan breaks the rule.
func (r *SideRule) Violations(in *Instance, plan Plan) iter.Seq[Violation] {
	return func(yield func(Violation) bool) {
		for s := range r.standings(in, plan) {
			if s.Broken && !yield(Violation{Text: s.fault()}) {
				return
			}
		}
	}
}

func (s Standing) fault() string {
	group, where := "", ""
	if s.Group != "" {
		group = " in " + readable.ID(s.Group)
	}
	if s.Where != "" {
		where = " " + s.Where
	}
	// Six digits will do, unless it takes more to tell the value from the limit.
	places := min(max(5-math.Floor(math.Log10(math.Abs(cmp.Or(s.Value, s.Slack)))), 2-math.Floor(math.Log10(-s.Slack)),
		0), 350)
	toPlaces := func(x float64) string {
		x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'f', int(places), 64), 64)
		return readable.Amount(x)
	}
	noun := map[RuleKind]string{SpacingRule: "distance", LoadRule: "load", TripRule: "trip", ShareRule: "share"}
	return fmt.Sprintf("the rule %s is broken%s by %s: the %s%s is %s, and the limit %s",
		s.Rule.quoted(), group, toPlaces(-s.Slack), cmp.Or(noun[s.Rule.Kind], "value"), where,
		toPlaces(s.Value), readable.Amount(s.Limit))
}

func (r *SideRule) standings(in *Instance, plan Plan) iter.Seq[Standing] {
	return func(yield func(Standing) bool) {
		m := measurer{in: in, rule: r, open: in.openIn(plan)}
		if r.Kind&(LoadRule|TripRule|ShareRule) != 0 {
			m.taken = in.Taken(plan)
		}
		for _, g := range r.Groups {
			m.Standing, m.slack = Standing{Rule: r, Group: g.Name, Value: math.NaN(), Limit: math.NaN(),
				Slack: math.NaN()}, nil
			if g.Limit != nil {
				m.Limit = exact.Float(g.Limit)
			}
			if measures[r.Kind](&m, g); !yield(m.Standing) {
				return
			}
		}
	}
}

// A measurer finds a plan's standing under one rule.
type measurer struct {
	in    *Instance
	rule  *SideRule
	open  []bool
	taken []Choice
	loads [][]big.Int // by site and scenario

	Standing
	slack *big.Rat
}

var measures = map[RuleKind]func(*measurer, Group){
	SumRule: (*measurer).sum, SpacingRule: (*measurer).spacing, LoadRule: (*measurer).load,
	TripRule: (*measurer).trip, ShareRule: (*measurer).share,
}

// note keeps a value if it has the least slack so far, and reports whether it has.
func (m *measurer) note(value, limit *big.Rat) bool {
	slack := new(big.Rat).Sub(limit, value)
	if m.rule.Sense == AtLeast || m.rule.Sense == Exactly && slack.Sign() > 0 {
		slack.Neg(slack)
	}
	if m.slack != nil && slack.Cmp(m.slack) >= 0 {
		return false
	}
	m.Value, m.Limit, m.Slack = exact.Float(value), exact.Float(limit), exact.Float(slack)
	m.slack, m.Broken = slack, slack.Sign() < 0
	return true
}

func (m *measurer) sum(g Group) {
	total := new(big.Rat)
	for k, j := range g.Members {
		if m.open[j] {
			total.Add(total, g.Values[k])
		}
	}
	m.note(total, g.Limit)
}

func (m *measurer) spacing(g Group) {
	open := slices.DeleteFunc(slices.Clone(g.Members), func(j int) bool { return !m.open[j] })
	least, a, b := math.Inf(1), 0, 0
	for j, k := range m.rule.pairs(open) {
		if distance := m.in.apart(j, k, m.Limit); distance < least {
			least, a, b = distance, j, k
		}
	}
	if !math.IsInf(least, 1) {
		m.note(exact.Decimal(least), exact.Decimal(m.Limit))
		m.Where = fmt.Sprintf("between sites %s and %s", readable.ID(m.in.Site(a).ID), readable.ID(m.in.Site(b).ID))
	}
}

// pairs yields each two of the sites that a spacing applies to.
func (r *SideRule) pairs(sites []int) iter.Seq2[int, int] {
	return func(yield func(int, int) bool) {
		for n, j := range sites {
			exempt := slices.Contains(r.Exempt, j)
			for _, k := range sites[n+1:] {
				if (!exempt || !slices.Contains(r.Exempt, k)) && !yield(j, k) {
					return
				}
			}
		}
	}
}

func (m *measurer) load(g Group) {
	in, w := m.in, m.in.weights()
	if m.loads == nil {
		m.loads = make([][]big.Int, in.NumSites())
		for j, open := range m.open {
			if open {
				m.loads[j] = make([]big.Int, in.NumScenarios())
			}
		}
		for i, c := range m.taken {
			for k := 0; c.Site != Unserved && k < len(in.Scenarios(i)); k++ {
				load := &m.loads[c.Site][in.Scenarios(i)[k]]
				load.Add(load, w.demands[i])
			}
		}
	}
	for k, j := range g.Members {
		for s := range m.loads[j] {
			if m.note(new(big.Rat).SetFrac(&m.loads[j][s], w.perDemand), g.Values[k]) {
				m.Where = "at site " + readable.ID(in.Site(j).ID) + in.InScenario(s)
			}
		}
	}
}

// trip compares distances as they are held, like the limit on a customer's reach.
func (m *measurer) trip(g Group) {
	in, w := m.in, m.in.weights()
	least, worst, itsLimit := math.Inf(1), -1, 0.0
	for k, member := range g.Members {
		limit := exact.Float(g.Values[k])
		for i := w.firstCopy[member]; i < w.firstCopy[member+1]; i++ {
			if c := m.taken[i]; c.Site != Unserved && limit-c.Distance < least {
				least, worst, itsLimit = limit-c.Distance, i, limit
			}
		}
	}
	if worst >= 0 {
		m.note(exact.Decimal(min(m.taken[worst].Distance, math.MaxFloat64)), exact.Decimal(itsLimit))
		m.Where = fmt.Sprintf("of customer %s to site %s%s", readable.ID(in.Who(worst).ID),
			readable.ID(in.Site(m.taken[worst].Site).ID), in.InScenario(in.Scenarios(worst)[0]))
	}
}

// share leaves a group without demand unmeasured.
func (m *measurer) share(g Group) {
	w := m.in.weights()
	var met, all, weight big.Int
	for _, member := range g.Members {
		meets := m.rule.Meets[member]
		for i := w.firstCopy[member]; i < w.firstCopy[member+1]; i++ {
			for _, s := range m.in.Scenarios(i) {
				all.Add(&all, weight.Mul(w.demands[i], w.scenarios[s]))
				if j := m.taken[i].Site; j != Unserved && meets[s%len(meets)].Bit(j) == 1 {
					met.Add(&met, &weight)
				}
			}
		}
	}
	if all.Sign() > 0 {
		m.note(new(big.Rat).SetFrac(&met, &all), g.Limit)
	}
}

// weights are the demands and the scenarios' weights as whole numbers, without any rounding.
type weights struct {
	demands, scenarios []*big.Int
	perDemand          *big.Int // a demand of 1
	firstCopy          []int    // of each customer, and then the number of copies
}

func newWeights(in *Instance) *weights {
	w := new(weights)
	var demands, scenarios []*big.Rat
	for i := range in.NumCustomers() {
		if i == 0 || in.Original(i) != in.Original(i-1) {
			w.firstCopy = append(w.firstCopy, i)
		}
		if !in.HasOnly(^(LoadRule | ShareRule)) {
			demand := exact.Decimal(in.Demand(i))
			demands = append(demands, demand.Mul(demand, big.NewRat(in.partsOf(i))))
		}
	}
	w.firstCopy = append(w.firstCopy, in.NumCustomers())
	for _, s := range in.problem.Scenarios {
		weight := exact.Decimal(s.Weight) // over the first, which makes equal weights 1
		scenarios = append(scenarios, weight.Quo(weight, exact.Decimal(in.problem.Scenarios[0].Weight)))
	}
	if scenarios == nil || in.problem.Logit != nil {
		scenarios = []*big.Rat{big.NewRat(1, 1)}
	}
	w.demands, w.perDemand = exact.Wholes(demands)
	w.scenarios, _ = exact.Wholes(scenarios)
	return w
}
