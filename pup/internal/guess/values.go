package guess

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pupgen/pupgen/pup/internal/read"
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
		if read.IsMeasure(word) && (k > 0 || len(words) == 1 || word != "min" && len(word) >= shortest) {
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

// doubtUnused points out the columns that seem to matter, and are not used.
func (g *guesser) doubtUnused() {
	if f := g.main; f != nil && f.Table != nil {
		if g.doubtWeights(f); f.spec.Format == pairs {
			g.doubtPreferences(f)
			g.doubtParts(f)
			g.doubtCosts(f)
		}
	}
	for _, f := range g.lists[customer] {
		g.doubtWeights(f)
		if g.doubtChoices(f); g.main == nil && !f.stated && f.spec.File == g.mainFile {
			g.doubtCoordinates(f)
		}
	}
	for _, f := range g.lists[site] {
		g.doubtStatus(f)
		g.doubtParts(f)
	}
}

// doubtWeights points out a column such as "population" in a problem without demands.
func (g *guesser) doubtWeights(f *file) {
	if g.joined.Pairs.Demands != nil || g.isMapped(demand) || g.flags.Cost != "" && !strings.Contains(g.flags.Cost, "demand") {
		return
	}
	for _, seems := range []func(string) bool{namesWeights, mentionsWeights} {
		for _, k := range g.unused(f) {
			name := f.Header[k]
			if p := f.profile(k); !seems(name) || g.dropped[name] || len(p.numbers) <= len(p.texts)/2 || !slices.ContainsFunc(p.numbers, func(x float64) bool { return x != 1 }) {
				continue
			}
			flags := []study.Flag{f.mapping(demand, k)}
			if !g.joined.Pairs.HasDistances && g.flags.Values == "" {
				flags = append(flags, study.With("values", "distance"))
			}
			g.warnf("%s: the column %q is not used, so every customer counts the same", f.Name, name).Give("to weigh them by it", flags...).OrElse(unmapping(demand))
			return
		}
	}
}

// doubtCosts points out a column such as "cost_eur" beside distances, which then make the costs.
func (g *guesser) doubtCosts(f *file) {
	if f.spec.Has(cost) || g.isMapped(cost) || g.isMapped(distance) || g.flags.Cost != "" || !g.isStated(f, distance) {
		return
	}
	for _, k := range g.unused(f) {
		if hasWordsFor(cost, f.Header[k]) && !synonyms[distance].MatchString(fold(f.Header[k])) && !seems(openingCost, f.Header[k]) && f.profile(k).isNumeric() {
			g.warnf("%s: the column %q is not used, so a cost is demand times distance", f.Name, f.Header[k]).Give("if it holds the costs", f.mapping(cost, k)).OrElse(unmapping(cost))
			return
		}
	}
}

// doubtValues points out values that do not seem to be what they are read as.
func (g *guesser) doubtValues() {
	g.doubtZeros()
	f, p := g.main, g.joined.Pairs
	if f == nil {
		return
	} else if f.spec.Format == study.Routes {
		g.doubtMoved()
	}
	costsStated := f.Table == nil || f.spec.Format == pairs && g.isStated(f, cost) || f.spec.Format == matrix && isNamed(cost, f.spec.Columns[id].Header)
	listsDemands := slices.ContainsFunc(g.study.Customers, func(t *study.Table) bool { return t.Has(demand) })
	if f.spec.Format.IsNumbered() && (!listsDemands || !p.HasCosts) {
		return
	}
	v := surveyValues(p)
	const leastPairs = 8
	switch mark := read.Spell(v.least); {
	case f.spec.Format.IsNumbered():
	case v.least == 0 && v.most == 0 && v.pairs > 1 && (!costsStated || !p.HasCosts):
		if !g.keeps("0") && !g.part(openingCost).on { // with opening costs, a table may only say who can reach what
			g.warnf("%s: every value is zero, as when a routing service has no map of the region; check the coordinates, and their order", p.Name).OrElse(study.With("keep", "0"))
		}
	case v.oneNegative && v.pairs >= leastPairs && !g.keeps(mark) && (v.least == -1 && !costsStated || slices.Contains([]float64{-99, -999, -9999, -99999, -999999}, v.least)):
		g.warnf("%s: %s is read as a cost, but it is the only negative one", p.Name, mark).
			Give("if it marks pairs that cannot be used", study.With("missing", mark)).OrElse(study.With("keep", mark))
	}
	if p.HasCosts && p.Demands != nil && !f.stated && g.flags.Cost == "" {
		g.doubtDemands(v.sizes, costsStated, listsDemands)
	}
}

// A survey sums up the main values of the first scenario.
type survey struct {
	pairs       int
	least, most float64   // 0 counts as one
	oneNegative bool      // there are negative values, and all are the same
	sizes       []float64 // each customer's mean, without signs
}

func surveyValues(p *read.Pairs) (s survey) {
	var row []read.Entry
	what, several := p.Main(), false
	for i := range p.Customers.Names {
		size := 0.0
		row = p.Row(i, 0, row)
		for k := range row {
			x := *row[k].Value(what)
			if size += math.Abs(x); x > s.most {
				s.most = x
			} else if x < 0 {
				several, s.least = several || s.least < 0 && x != s.least, min(s.least, x)
			}
		}
		s.pairs, s.sizes = s.pairs+len(row), append(s.sizes, size/float64(max(1, len(row))))
	}
	s.oneNegative = s.least < 0 && !several
	return s
}

// doubtDemands points out costs that are not multiplied by the demands, and do not seem to include them.
func (g *guesser) doubtDemands(sizes []float64, costsStated, listsDemands bool) {
	p := g.joined.Pairs
	// A cost that includes its demand varies less once it is divided by it.
	var costs, unitCosts []float64
	for i, demand := range p.Demands {
		if sizes[i] > 0 && demand > 0 {
			costs, unitCosts = append(costs, math.Log(sizes[i])), append(unitCosts, math.Log(sizes[i]/demand))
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
