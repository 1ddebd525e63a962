package guess

import (
	"math"
	"slices"
	"strings"

	"github.com/pupgen/pupgen/pup/internal/formula"
	"github.com/pupgen/pupgen/pup/internal/read"
	"github.com/pupgen/pupgen/pup/internal/study"
)

// unused returns the named columns that are neither read nor left out on purpose. A study leaves out all others on
// purpose, but for columns of numbers that are missing from its list of those.
func (g *guesser) unused(f *file) (columns []int) {
	if f == nil || f.Table == nil || f.stated && f.spec.Unused == nil {
		return nil
	}
	used, listed := make([]bool, len(f.Header)), vocabulary{}
	for _, header := range f.spec.Unused {
		listed[fold(header)] = true
	}
	for _, other := range slices.Concat([]*file{f}, g.lists[customer], g.lists[site]) {
		for k := 0; k < len(used) && other.Name == f.Name; k++ {
			used[k] = used[k] || slices.Contains(other.used, k) || other.stated && other.columns.holds(k)
		}
	}
	for k, text := range f.Header {
		if !used[k] && !read.IsUnnamed(text) && !g.skips(text) && !g.isInFormula(text) &&
			(!f.stated || !listed.names(text) && f.holdsAmounts(k)) {
			columns = append(columns, k)
		}
	}
	return columns
}

// holdsAmounts reports whether a column is mostly numbers.
func (f *file) holdsAmounts(k int) bool { return len(f.profile(k).numbers) > len(f.profile(k).texts)/2 }

// doubtUnused points out the columns that seem to matter, and are not used. The study then lists those of numbers.
func (g *guesser) doubtUnused() {
	all := slices.Concat(g.lists[customer], g.lists[site])
	if f := g.main; f != nil && f.Table != nil {
		if !g.flags.BesideVisits { // their counts are no demands
			g.doubtWeights(f)
		}
		if f.spec.Format == pairs {
			all = append(all, f)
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
	for _, f := range all {
		amounts := slices.DeleteFunc(g.unused(f), func(k int) bool { return !f.holdsAmounts(k) })
		lacksDemands := g.joined.Pairs.Demands == nil && !slices.Contains(g.lists[site], f)
		if len(amounts) > 0 || !f.stated && lacksDemands {
			f.spec.Unused = append(append(study.Headers{}, f.spec.Unused...), read.Pick(f.Header, amounts)...)
		}
	}
}

// mayBeAmount reports whether a column could be a demand or a cost by its cells: it varies, is never negative, and
// neither numbers the rows nor places them.
func (f *file) mayBeAmount(k int) bool {
	p, name := f.profile(k), f.Header[k]
	// as those of post offices and districts are
	isCode := !p.hasFractions() && len(p.texts) > 3 && len(p.texts[0]) > 4 &&
		!slices.ContainsFunc(p.texts, func(text string) bool { return len(text) != len(p.texts[0]) })
	return p.isNumeric() && p.distinct > 2 && slices.Min(p.numbers) >= 0 && !p.counts() && !isCode && !namesIDs(name) &&
		!derivedWords.occursIn(name) && !rateWords.occursIn(name) && !attributeWords.occursIn(name) &&
		!slices.ContainsFunc(slices.Concat(pairRoles[:2], study.Locating, []role{openingCost, capacity, status}),
			func(r role) bool { return seems(r, name) })
}

// doubtWeights points out a column that could be the demand, in a problem without demands. Its header may say so;
// or else it is one of amounts, with one for each customer.
func (g *guesser) doubtWeights(f *file) {
	if g.joined.Pairs.Demands != nil || g.isMapped(demand) || g.study.Cost != "" && !read.IsDefault(g.study.Cost) &&
		!strings.Contains(g.study.Cost, "demand") {
		return
	}
	for _, seems := range []func(k int) bool{
		func(k int) bool { return namesWeights(f.Header[k]) },
		func(k int) bool { return mentionsWeights(f.Header[k]) },
		func(k int) bool {
			return !g.joined.Pairs.HasCosts && f.mayBeAmount(k) && !hasWord(f.Header[k], "cost") &&
				(f != g.main || f.spec.Format == pairs && f.decides(f.columns[customer][0], k) &&
					!f.decides(f.columns[site][0], k))
		},
	} {
		for _, k := range g.unused(f) {
			name := f.Header[k]
			if !f.holdsAmounts(k) || !seems(k) || g.dropped[name] ||
				!slices.ContainsFunc(f.profile(k).numbers, func(x float64) bool { return x != 1 }) {
				continue
			}
			flags := []study.Flag{f.mapping(demand, k)}
			if !g.joined.Pairs.HasDistances && g.flags.Values == "" {
				flags = append(flags, study.With("values", "distance"))
			}
			g.warnf("%s: the column %q is not used, so every customer counts the same", f.Name, name).
				Give("to weigh them by it", flags...).OrElse(unmapping(demand))
			return
		}
	}
}

func hasWord(header, word string) bool { return slices.Contains(tokens(header), word) }

// doubtCosts points out a column with an amount for each pair, beside distances that make the costs. It passes
// over other measures of a route, and over the parts of a router's total.
func (g *guesser) doubtCosts(f *file) {
	if f.spec.Has(cost) || g.isMapped(cost) || g.isMapped(distance) || !read.IsDefault(g.study.Cost) ||
		hasWord(f.spec.Columns[distance].Header, "cost") {
		return
	}
	for _, k := range g.unused(f) {
		name := f.Header[k]
		isRate := hasWord(name, "cost") && seems(distance, name) && !synonyms[distance].MatchString(fold(name))
		isNamedCost := hasWordsFor(cost, name) && !seems(distance, name) && !seems(openingCost, name)
		isOwn := f.mayBeAmount(k) && !seems(distance, name) && !preferenceWords.occursIn(name) &&
			!ratingWords.occursIn(name) &&
			!f.decides(f.columns[customer][0], k) && !f.decides(f.columns[site][0], k) &&
			!f.follows(k, f.columns[distance][0])
		if f.profile(k).isNumeric() && (isRate || isNamedCost || isOwn) {
			doubt := g.warnf("%s: the column %q is not used, so a cost is demand times distance", f.Name, name)
			if isRate {
				doubt.Give("if demand multiplies it",
					study.With("cost", "demand * "+formula.Name{Of: "pair", Column: name}.String()))
			}
			doubt.Give("if it holds the costs", f.mapping(cost, k)).OrElse(unmapping(cost))
			return
		}
	}
}

// follows reports whether a column is another one in other units.
func (f *file) follows(k, other int) bool {
	a, b := f.profile(k).numbers, f.profile(other).numbers
	largest, otherLargest := slices.Max(a), slices.Max(append([]float64{0}, b...))
	return slices.EqualFunc(a, b, func(x, y float64) bool { return math.Abs(x/largest-y/otherLargest) <= 0.02 })
}
