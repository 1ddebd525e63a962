package report

import (
	"cmp"
	"math"
	"slices"

	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/internal/texttable"
	"github.com/pupgen/pupgen/pup"
)

// A measure is what a page calls the operator's cost, since "cost" would be read as money. The zero value says cost.
type measure struct {
	name, unit string
	isCount    bool // of people, so that it has no parts and no "total"
}

// withPenalties follows the name of travel to which those who go unserved add a cost of their own.
const withPenalties = " with penalties"

func (m measure) noun() string { return cmp.Or(m.name, "cost") }

// terms returns the words in which plans are compared by the measure.
func (m measure) terms() readable.Terms {
	if m.name == "" {
		return readable.TermsOf(pup.TotalCost)
	}
	return readable.TermsOfAmount(m.name)
}

// terms returns those of the objective.
func (a *series) terms() readable.Terms {
	if a.in.Minimizes() == pup.TotalCost {
		return a.measure.terms()
	}
	return readable.TermsOf(a.in.Minimizes())
}

// differs returns a clause such as "costs 12 less" or "has 12 less travel".
func (m measure) differs(how string) string {
	if m.name == "" {
		return "costs " + how
	}
	return "has " + how + " " + m.name
}

// travelIn names travel by its unit.
func travelIn(unit string) string {
	if slices.Contains([]string{"s", "sec", "seconds", "min", "minutes", "h", "hours"}, unit) {
		return "travel time"
	}
	return "travel"
}

// findMeasure goes by what the costs are made of.
func (a *account) findMeasure() measure {
	in := a.in
	isTravel := len(a.summaries) > 0 && !slices.ContainsFunc(a.summaries, func(s *Summary) bool {
		return !s.CostIsTravel()
	})
	switch {
	case in.HasOpeningCosts():
	case travelIn(a.CostUnit) != "travel" || slices.Contains([]string{"m", "km", "mi"}, a.CostUnit):
		return measure{name: travelIn(a.CostUnit), unit: a.CostUnit}
	case a.CostUnit != "":
	case countsPeople(in):
		m := measure{"uncovered demand", "customers", true}
		if in.NumRivals() > 0 {
			m.name = "lost demand"
		}
		if in.HasDemands() {
			m.unit = a.DemandName
		}
		return m
	case isTravel && in.HasUnservedCost():
		return measure{name: travelIn(a.DistanceUnit) + withPenalties}
	case isTravel && in.HasDemands() && a.DistanceUnit != "":
		return measure{name: travelIn(a.DistanceUnit), unit: a.demandName() + " × " + a.DistanceUnit}
	case isTravel:
		return measure{name: travelIn(a.DistanceUnit), unit: a.DistanceUnit}
	}
	return measure{unit: a.CostUnit}
}

// countsPeople reports whether each customer costs either nothing or its demand, wherever it goes.
func countsPeople(in *pup.Instance) bool {
	for i := 0; i < in.NumCustomers() && !in.OnDemand(); i++ {
		all := in.Share(i) * in.Demand(i)
		isOther := func(c pup.Choice) bool { return c.Cost != 0 && math.Abs(c.Cost-all) > 1e-12*all }
		if slices.ContainsFunc(in.Ranking(i), isOther) ||
			in.HasUnservedCost() && isOther(pup.Choice{Cost: in.UnservedCost(i)}) {
			return false
		}
	}
	return !in.OnDemand() && in.HasDistances()
}

// A page rounds each kind of figure in one way, wherever it stands.

func (a *series) costRounding() texttable.Rounding { return a.totalCost().rounding() }

func (a *series) meanRounding() texttable.Rounding { return a.meanTrip().rounding() }

// tripRounding is for the trips of single customers.
func (a *series) tripRounding() texttable.Rounding { return a.longestTrip().rounding() }

// boundText rounds a lower bound down, so that it still holds.
func (a *series) boundText(bound float64) string {
	round := a.objective().rounding()
	return round.Grouped(round.Down(bound))
}

// people formats a number of customers, which with scenarios is an expected one. A page shows it whole.
func (a *series) people(n float64) string {
	switch {
	case !a.onPage:
		return number(n)
	case n > 0 && n < 0.5:
		return "<1"
	}
	return number(math.Round(n))
}
