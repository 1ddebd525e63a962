package guess

import (
	"math"
	"slices"
	"unicode/utf8"

	"github.com/pupgen/pupgen/pup/internal/read"
	"github.com/pupgen/pupgen/pup/internal/study"
)

// tidy reads a table of pairs or a matrix, less the rows and columns that are no
// customers or sites. Known is nil, or holds those that are for certain.
func (g *guesser) tidy(f *file, known *read.Pairs) (*read.Pairs, error) {
	p, err := g.reader.Pairs(g.study, f.spec)
	if err != nil || f.Table == nil || f.spec.Format == choices {
		return p, err
	}
	before := len(f.spec.Skip) + len(f.spec.SkipColumns)
	reread := func() {
		if now := len(f.spec.Skip) + len(f.spec.SkipColumns); now > before && err == nil {
			before = now
			p, err = g.reader.Pairs(g.study, f.spec)
		}
	}
	g.meet(&p.Source)
	v := &view{guesser: g, file: f, Pairs: p, known: known, gone: map[role]map[int]bool{customer: {}, site: {}}}
	for _, noun := range nouns {
		if f.spec.Format == matrix {
			v.leaveOut(noun, v.findAttributes(noun))
		}
	}
	if !f.stated {
		v.skipTotalRows()
	}
	for _, noun := range nouns {
		kept, lines := v.lines(noun)
		totals := findTotals(read.Pick(p.IDs(noun).Names, kept), lines, v.isProtected(noun))
		for k := range totals {
			totals[k].index = kept[totals[k].index]
		}
		v.leaveOut(noun, g.settleTotals(f, p.IDs(noun), totals))
	}
	if f.spec.Format == matrix && known == nil {
		v.doubtColumns()
		v.doubtMatrix()
		v.doubtMargins()
	}
	reread()
	return p, err
}

// A view is a table of pairs or a matrix, less what is to be left out.
type view struct {
	*guesser
	*read.Pairs
	file  *file
	known *read.Pairs
	gone  map[role]map[int]bool
}

func (v *view) leaveOut(noun role, gone []int) {
	f := v.file
	for _, k := range gone {
		v.gone[noun][k] = true
	}
	if f.spec.Format != matrix || noun == f.spec.Down() {
		f.skipRows(v.IDs(noun), gone)
		return
	}
	for _, k := range gone {
		f.spec.SkipColumns = append(f.spec.SkipColumns, f.column(v.Across[k]))
	}
}

// skipTotalRows leaves out the rows of a table of pairs that have the same word for a
// sum at both ends, and those that lack an id if the label or the value of each shows a total.
func (v *view) skipTotalRows() {
	for j, name := range v.Sites.Names {
		if i := v.Customers.Find(name); i != absent && v.Listed != nil && sumWords.names(name) && !v.keeps(name) {
			v.file.skip(name)
			v.gone[customer][i], v.gone[site][j], v.dropped[name] = true, true, true
		}
	}
	isPair := func(s read.Stray) bool {
		equals := func(sum float64) bool {
			return s.Value != 0 && s.After > 2 && math.Abs(s.Value-sum) <= 1e-4*math.Abs(sum)
		}
		return !sumWords.occursIn(s.Customer) && !sumWords.occursIn(s.Site) && !equals(s.Sum) && (!equals(s.Run) || s.Customer+s.Site == "")
	}
	if len(v.Strays) > 0 && !slices.ContainsFunc(v.Strays, isPair) {
		v.file.skip("")
	}
}

func (v *view) kept(noun role) []int {
	var kept []int
	for k := range v.IDs(noun).Names {
		if !v.gone[noun][k] {
			kept = append(kept, k)
		}
	}
	return kept
}

// sampleWidth values that agree are proof enough of any rule.
const sampleWidth = 24

// lines returns the customers or the sites that are kept, and some of the values of
// each: those at the same few sites or customers. NaN stands for a pair without one.
func (v *view) lines(noun role) (kept []int, lines [][]float64) {
	kept, others := v.kept(noun), v.kept(noun.Other())
	width := min(len(others), sampleWidth)
	if width == 0 {
		return nil, nil
	}
	lineOf, placeOf := slices.Repeat([]int{absent}, len(v.IDs(noun).Names)), slices.Repeat([]int{absent}, len(v.IDs(noun.Other()).Names))
	for n, k := range kept {
		lineOf[k] = n
	}
	for n := range width {
		placeOf[others[n*len(others)/width]] = n
	}
	lines = slices.Collect(slices.Chunk(slices.Repeat([]float64{math.NaN()}, len(kept)*width), width))
	var row []read.Entry
	what := v.Main()
	for i := range v.Customers.Names {
		if noun == site && placeOf[i] == absent || noun == customer && lineOf[i] == absent {
			continue
		}
		row = v.Row(i, 0, row)
		for k, e := range row {
			if noun == site && lineOf[e.Site] != absent {
				lines[lineOf[e.Site]][placeOf[i]] = *row[k].Value(what)
			} else if noun == customer && placeOf[e.Site] != absent {
				lines[lineOf[i]][placeOf[e.Site]] = *row[k].Value(what)
			}
		}
	}
	return kept, lines
}

// isProtected returns a test for the ids that are customers or sites for certain.
func (v *view) isProtected(noun role) func(string) bool {
	return func(name string) bool { return v.keepsID(name) || v.known != nil && v.known.IDs(noun).Has(name) }
}

// findAttributes finds the lines of a matrix that are named like "population" or "Weekly Capacity".
func (v *view) findAttributes(noun role) (gone []int) {
	list, protected := v.IDs(noun), v.isProtected(noun)
	isAxis := func(r role) func(string) bool { return func(name string) bool { return isNamed(r, name) } }
	letters := len(indices(list.Names, func(name string) bool { return utf8.RuneCountInString(name) == 1 }))
	hasAxes := letters == 2 && len(list.Names) > 3 && slices.ContainsFunc(list.Names, isAxis(east)) && slices.ContainsFunc(list.Names, isAxis(north))
	const edge = 8 // attributes stand before or after the places
	for k, name := range list.Names {
		if k >= edge && k < len(list.Names)-edge || protected(name) || v.isListed(noun, name) {
			continue
		}
		isWeight := namesWeights(name) && pattern(name) != commonPattern(list.Names) || weightWords.names(name) || namesWeights(name) && pattern(name) == ""
		isPart := (hasWordsFor(capacity, name) || hasWordsFor(openingCost, name)) && !v.IDs(noun.Other()).Has(name)
		isAttribute := attributeWords.names(name) || isPart || hasAxes && (isNamed(east, name) || isNamed(north, name)) ||
			namesIDs(name) && pattern(name) == "" || rowWords.names(name)
		if !isWeight && !isAttribute && !v.dropped[name] {
			continue
		}
		skip, keep := study.With("skip", name), study.With("keep", name)
		switch {
		case v.file.stated:
			v.warnf("%s: %q is read as a %s, but it looks like an attribute", list.Where(k), name, noun).Give("if it is one", skip).OrElse(keep)
			continue
		case v.dropped[name] || v.known != nil:
		case isWeight && noun == site:
			v.warnf("%s: %q is left out, because it looks like the customers' weights and not like a site", list.Where(k), name).
				Give("to multiply by it", study.With("columns", "demand="+name), study.With("values", "distance")).Give("if it is a site", keep).OrElse(skip)
		default:
			v.warnf("%s: %q is left out, because it looks like an attribute and not like a %s", list.Where(k), name, noun).Give("if it is one", keep).OrElse(skip)
		}
		gone, v.dropped[name] = append(gone, k), true
	}
	return gone
}
