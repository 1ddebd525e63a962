package guess

import (
	"slices"

	"github.com/pupgen/pupgen/internal/files/textio"
	"github.com/pupgen/pupgen/pup/internal/read"
	"github.com/pupgen/pupgen/pup/internal/study"
)

// stateScenarios takes the column of scenarios if --columns names it, or if it tells
// apart two rows of one pair. Otherwise the table has a meaning without it.
func (g *guesser) stateScenarios(f *file) error {
	found := g.match(f, []role{scenario, probability})
	for what, candidates := range found {
		found[what] = slices.DeleteFunc(candidates, func(k int) bool { return slices.Contains(f.used, k) })
	}
	if !found.has(scenario) {
		return nil
	}
	if column := found[scenario][0]; g.mapped[scenario] == "" {
		if repeats, varies := g.surveyScenarios(f, column); !repeats {
			if varies {
				g.warnf("%s: the column %s is not used, since no pair is in two scenarios", f.Name, f.name(column)).
					Give("if it names scenarios", f.mapping(scenario, column)).OrElse(unmapping(scenario))
			}
			return nil
		}
	}
	f.columns[scenario], f.columns[probability] = found[scenario], found[probability]
	if err := g.stateRoles(f, scenario, probability); err != nil {
		return err
	}
	g.doubtProbabilities(f)
	return nil
}

// surveyScenarios reports whether a pair comes under two labels of the column, and
// whether the column has two labels at all.
func (g *guesser) surveyScenarios(f *file, column int) (repeats, varies bool) {
	labelOf, first := map[[2]string]string{}, ""
	for row, err := range f.Body() {
		if err != nil {
			break // the reader will come to it
		}
		text := func(k int) string { return textio.Canonical(row.At(k).Text) }
		who, where, label := text(f.columns[customer][0]), text(f.columns[site][0]), text(column)
		if who == "" || where == "" || who == where && sumWords.names(who) || g.skips(who) || g.skips(where) {
			continue
		}
		if len(labelOf) == 0 {
			first = label
		}
		if before, ok := labelOf[[2]string{who, where}]; ok && before != label {
			return true, true
		}
		labelOf[[2]string{who, where}], varies = label, varies || label != first
	}
	return false, varies
}

// doubtProbabilities points out an unused column that has one fraction for each
// scenario, or one weight.
func (g *guesser) doubtProbabilities(f *file) {
	if f.columns.has(probability) || g.isMapped(probability) {
		return
	}
	for _, k := range g.unused(f) {
		if p := f.profile(k); p.isNumeric() && slices.Min(p.numbers) > 0 && f.decides(f.columns[scenario][0], k) && (slices.Max(p.numbers) < 1 || namesWeights(f.Header[k])) {
			g.warnf("%s: the column %s is not used, so the scenarios are equally likely", f.Name, f.name(k)).
				Give("if it holds their probabilities", f.mapping(probability, k)).OrElse(unmapping(probability))
			return
		}
	}
}

// doubtScenarios points out pairs that only some scenarios have. It returns one row for each pair.
func (g *guesser) doubtScenarios(f *file, p *read.Pairs) []read.Listed {
	if len(p.Scenarios) < 2 {
		return p.Listed
	}
	place := map[[2]int32]int{} // of each pair among the firsts
	var firsts []read.Listed
	var counts []int
	for _, row := range p.Listed {
		k, ok := place[[2]int32{row.Customer, row.Site}]
		if !ok {
			k, place[[2]int32{row.Customer, row.Site}] = len(firsts), len(firsts)
			firsts, counts = append(firsts, row), append(counts, 0)
		}
		counts[k]++
	}
	gaps := slices.DeleteFunc(indices(counts, func(n int) bool { return n < len(p.Scenarios) }), func(k int) bool { return !firsts[k].Usable })
	if header := f.Header[p.At[scenario]]; len(gaps) > 0 && !g.keeps(header) {
		gap, has := firsts[gaps[0]], make([]bool, len(p.Scenarios))
		for _, row := range p.Listed {
			has[row.Scenario] = has[row.Scenario] || row.Customer == gap.Customer && row.Site == gap.Site
		}
		g.warnf(`%s:%d: customer %q has no row for site %q in scenario %q, so it cannot use the site there (%d such pair(s)); add the row, with "-" for its values if that is meant`,
			f.Name, gap.Line, p.Customers.Names[gap.Customer], p.Sites.Names[gap.Site], p.Scenarios[max(0, slices.Index(has, false))].ID, len(gaps)).
			OrElse(study.With("keep", header))
	}
	return firsts
}
