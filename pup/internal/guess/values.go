package guess

import (
	"fmt"
	"math"
	"slices"

	"github.com/pupgen/pupgen/pup/internal/read"
	"github.com/pupgen/pupgen/pup/internal/sanity"
	"github.com/pupgen/pupgen/pup/internal/study"
)

// stateFormulas writes down the cost, how customers choose, and the unit. A flag
// that changes what the files hold also changes a formula that a study has by default.
func (g *guesser) stateFormulas() error {
	s, flags := g.study, g.flags
	changed := flags.Values != "" || g.isMapped(cost) || g.isMapped(distance) || g.base != nil && g.main != nil && !g.main.stated
	if flags.Cost == "" && changed && read.IsDefault(s.Cost) {
		s.Cost = ""
	}
	if flags.ChooseBy == "" && (changed || flags.Preferences != "" || g.isMapped(preference)) && read.IsDefault(s.ChooseBy) {
		s.ChooseBy = ""
	}
	p := g.joined.Pairs
	if s.Prefer == "high" && s.ChooseBy == "" && !p.HasPreferences && g.joined.Preferences == nil {
		return fmt.Errorf("%s: found no preferences for --prefer high to apply to", g.joined.Name())
	}
	if s.Cost == "" && flags.Values == "cost" && !p.HasCosts {
		s.Cost = "distance"
	}
	s.Cost, s.ChooseBy = g.joined.Formulas()
	switch f := g.main; {
	case g.base != nil && !g.isMapped(distance):
	case f == nil && g.lists[customer][0].spec.Has(east):
		s.Unit = unitIn(g.lists[customer][0].spec.Columns[east].Header)
	case f != nil && f.Table != nil && p.HasDistances:
		s.Unit = unitIn(f.spec.Columns[distance].Header + f.spec.Columns[id].Header)
	}
	return nil
}

// unitIn returns the unit that a header ends with or starts from, as in "Total_Minutes" or "km by road".
func unitIn(header string) string {
	words := tokens(header)
	for k, word := range slices.Backward(words) {
		const shortest = 2 // "min_distance" and "s_id" have none
		if word == "m" && slices.ContainsFunc(words, wordsOf(`time traveltime duration`).names) {
			return "min"
		} else if read.IsMeasure(word) && (k > 0 || len(words) == 1 || word != "min" && len(word) >= shortest) {
			return read.UnitName(word)
		}
	}
	return ""
}

// isInFormula reports whether a formula names the column with this header.
func (g *guesser) isInFormula(header string) bool {
	if g.inFormulas == nil {
		g.inFormulas = vocabulary{}
		for _, name := range slices.Concat(read.ColumnsIn(g.study, "customer"), read.ColumnsIn(g.study, "site"), read.ColumnsIn(g.study, "pair")) {
			g.inFormulas[fold(name)] = true
		}
	}
	return len(g.inFormulas) > 0 && g.inFormulas.names(header)
}

// doubtValues runs the checks on the values, and asks whether costs include their demands.
func (g *guesser) doubtValues() {
	f, p := g.main, g.joined.Pairs
	costsStated := f != nil && (f.Table == nil || f.spec.Format == pairs && g.isStated(f, cost) ||
		f.spec.Format == matrix && isNamed(cost, f.spec.Columns[id].Header))
	for _, doubt := range sanity.Check(sanity.Reading{Study: g.study, Files: g.joined, Flags: g.flags,
		Priced: costsStated}) {
		if !g.has(doubt) {
			g.Doubts = append(g.Doubts, doubt)
		}
	}
	listsDemands := slices.ContainsFunc(g.study.Customers, func(t *study.Table) bool { return t.Has(demand) })
	if p.HasCosts && p.Demands != nil && !f.stated && g.flags.Cost == "" &&
		(listsDemands || !f.spec.Format.IsNumbered()) {
		g.doubtDemands(costsStated, listsDemands)
	}
}

// doubtDemands points out costs that are not multiplied by the demands, and do not seem to include them.
func (g *guesser) doubtDemands(costsStated, listsDemands bool) {
	p := g.joined.Pairs
	// A cost that includes its demand varies less once it is divided by it.
	var costs, unitCosts []float64
	var row []read.Entry
	for i, demand := range p.Demands {
		size := 0.0
		row = p.Row(i, 0, row)
		for k := range row {
			size += math.Abs(row[k].Cost) / float64(len(row))
		}
		if size > 0 && demand > 0 {
			costs, unitCosts = append(costs, math.Log(size)), append(unitCosts, math.Log(size/demand))
		}
	}
	const few, many = 6, 20
	share, uniform := variance(unitCosts)/variance(costs), slices.Min(p.Demands) == slices.Max(p.Demands)
	included := costsStated && (share < 1 || uniform) || len(costs) >= few && share < 0.25 || len(costs) >= many && share < 0.5
	// Under a header that says cost, demands that fill capacities or price the unserved have a use of their own.
	hasUse := costsStated && (g.part(capacity).on || g.study.UnservedCost != nil)
	if !included && !hasUse && !p.HasDistances && g.flags.Values == "" && (!uniform || p.Demands[0] != 1) {
		g.warnf("%s is read as costs, which are not multiplied by the demands, yet do not seem to include them", p.Name).
			Give("to multiply", study.With("values", "distance")).OrElse(study.With("values", "cost"))
	} else if listsDemands {
		g.notef("%s gives costs, so they are not multiplied by the demands", p.Name)
	}
}

func variance(values []float64) float64 {
	mean, squares := 0.0, 0.0
	for _, x := range values {
		mean += x / float64(len(values))
	}
	for _, x := range values {
		squares += (x - mean) * (x - mean)
	}
	return squares / float64(len(values))
}
