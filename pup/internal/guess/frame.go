package guess

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/pupgen/pupgen/internal/files/sheet"
	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/pup/internal/read"
	"github.com/pupgen/pupgen/pup/internal/study"
)

// cornerRoles are what the corner of a matrix may name: its rows, or its values.
var cornerRoles = []role{customer, id, cost, distance, preference}

// A frame is where a matrix has its ids, and which way round it is.
type frame struct {
	ids     int   // the column with the rows' ids, or absent
	values  []int // the columns with values
	demands int   // a column, or absent
	down    role  // what the rows are
}

func (f *file) cornerText() string {
	if f.frame.ids == absent {
		return ""
	}
	return f.Header[f.frame.ids]
}

// findFrame makes a matrix earn its reading: the top row and the first column
// must look like ids, and not like the values beside them.
func (g *guesser) findFrame(f *file) error {
	g.restoreCorner(f)
	g.layOut(f, g.findIDColumn(f))
	if len(f.frame.values) == 0 {
		return f.Errorf(f.Line, "found no column of numbers among %s; expected a header such as customer,site,cost,preference", readable.Abridged(f.Header))
	}
	if err := cmp.Or(g.checkStatistics(f), g.checkHeader(f)); err != nil {
		return err
	}
	hasIDs, err := g.hasRowIDs(f)
	if !hasIDs {
		g.layOut(f, absent)
	}
	g.orient(f)
	return err
}

// restoreCorner mends a header that is one cell short of every row, as R writes
// it. Sites named alike, such as s1 and s2, show that no cell has slipped.
func (g *guesser) restoreCorner(f *file) {
	short := !slices.ContainsFunc(f.sample(), func(row sheet.Row) bool { return max(row.Width, len(row.Cells)) != len(f.Header)+1 })
	if alike := commonPattern(f.Header); short && (g.flags.RowIDs == "yes" || alike != "" && pattern(f.Header[0]) == alike) {
		f.Header, f.spec.ShortHeader = slices.Insert(f.Header, 0, ""), true
	}
}

// findIDColumn returns the column that is named as the ids, or else the first
// after any empty columns and an index.
func (g *guesser) findIDColumn(f *file) int {
	named := g.match(f, cornerRoles)
	for _, r := range cornerRoles {
		if k := named[r]; len(k) > 0 && g.names(f, r, k[0]) {
			return k[0]
		}
	}
	k := 0
	for ; k+2 < len(f.Header); k++ {
		this, next := f.profile(k), f.profile(k+1)
		passed := g.skips(f.Header[k]) || read.IsUnnamed(f.Header[k+1]) && (read.IsUnnamed(f.Header[k]) || rowWords.names(f.Header[k]))
		isIndex := (read.IsUnnamed(f.Header[k]) || rowWords.names(f.Header[k]) && this.counts()) && !this.hasText()
		nextIsIDs := next.hasText() && len(next.numbers) < len(next.texts)/2+1 && isRemarks(next) ||
			this.counts() && next.isUnique() && (next.hasText() || namesIDs(f.Header[k+1]) || customerWords.names(f.Header[k+1]))
		if !passed && (!isIndex || !nextIsIDs) {
			break
		}
	}
	return k
}

// layOut takes every other column for values, but for an index, remarks and the demands.
func (g *guesser) layOut(f *file, ids int) {
	f.frame = frame{ids: ids, demands: absent, down: customer}
	if found := g.match(f, []role{demand})[demand]; len(found) == 1 && found[0] != ids && !g.keeps(f.Header[found[0]]) {
		f.frame.demands = found[0]
	}
	for k, text := range f.Header {
		isIndex := k < ids && (read.IsUnnamed(text) || rowWords.names(text))
		if k != ids && k != f.frame.demands && !isIndex && !g.skips(text) && !f.holdsRemarks(k) {
			f.frame.values = append(f.frame.values, k)
		}
	}
}

// holdsRemarks reports whether a column has words and no number. In a matrix of
// one row, a word is more likely a mistake.
func (f *file) holdsRemarks(column int) bool {
	rows := f.sample()
	if len(rows) < 2 || len(rows[0].At(column).Text) > 0 && !read.IsWord(rows[0].At(column)) {
		return false
	}
	return isRemarks(f.profile(column)) && len(f.profile(column).numbers) == 0
}

func isRemarks(p *profile) bool {
	return slices.ContainsFunc(p.texts, func(text string) bool { return read.IsWord(sheet.Text(text)) && !read.IsBlank(text) })
}

// someValues returns numbers from the body of a matrix.
func (f *file) someValues() (values []float64) {
	const columns = 20
	for _, k := range f.frame.values[:min(len(f.frame.values), columns)] {
		values = append(values, f.profile(k).numbers...)
	}
	return values
}

// checkStatistics refuses a table whose columns sum up distances, and are no sites.
func (g *guesser) checkStatistics(f *file) error {
	top := read.Pick(f.Header, f.frame.values)
	named := indices(top, func(text string) bool {
		return statisticWords.occursIn(text) && !g.keeps(text) && !g.isListed(site, text)
	})
	if g.flags.Shape != "" || len(named) < 2 || len(named) < len(top)-1 || len(named) == 2 && len(top) == 3 {
		return nil
	}
	return f.doubtf("the columns %s are summary statistics, not sites; export the distance of each pair", readable.Abridged(read.Pick(top, named))).
		Give("if they are sites", study.With("shape", "matrix"), study.With("keep", read.Pick(top, named)...))
}

// checkHeader asks whether the top row is a header at all.
func (g *guesser) checkHeader(f *file) error {
	corner, noHeader, threeColumns := f.cornerText(), study.With("header", "no"), study.With("columns", "id=1", "x=2", "y=3")
	top := profileOfTexts(read.Pick(f.Header, f.frame.values))
	_, numericCorner := read.RoughNumber(sheet.Text(corner))
	switch side := f.profile(f.frame.ids); {
	case g.flags.Header != "", f.isFromPandas():
	case numericCorner:
		header := study.With("header", map[bool]string{true: "yes", false: "no"}[profileOfTexts(f.Header).counts()])
		return f.doubtf("found the number %s where a header should start; add a header, or say what the table has", corner).
			Give("for a bare matrix", header, noIDs).Give("if its first column holds ids", header, withIDs).Give("for places", noHeader, threeColumns)
	case read.IsUnnamed(corner) || isCornerWord(corner) || !top.isNumeric() || top.counts() && len(top.texts) > 2:
	case pattern(corner) != "" && pattern(corner) == commonPattern(side.texts), top.isLike(f.someValues()) && (top.hasFractions() || !top.isUnique()):
		return f.doubtf("the first row holds values, where a header should be").Give("for a matrix", noHeader).Give("for places", noHeader, threeColumns)
	case top.isLike(f.someValues()):
		f.found.warnf("%s:%d: the numbers %s are read as the sites' ids, but they look like the values below", f.Name, f.Line, readable.Abridged(top.texts)).
			Give("if the table has no header", noHeader).OrElse(study.With("header", "yes"))
	}
	return nil
}

// isFromPandas reports whether the header counts the columns from 0, above a matrix without ids. Three columns may
// as well be places, and a square's first row the distances along a line.
func (f *file) isFromPandas() bool {
	return len(f.Header) > 3 && f.Header[0] == "0" && profileOfTexts(f.Header).counts() && f.profile(0).isNumeric() &&
		!f.profile(0).counts() && len(f.sample())+1 != len(f.Header)
}

// isCornerWord reports whether a header names ids or values, as no id does.
func isCornerWord(text string) bool {
	if pattern(text) != "" && !namesIDs(text) {
		return false
	}
	return namesIDs(text) || customerWords.occursIn(text) || siteWords.names(text) || synonyms[distance].MatchString(fold(text)) ||
		slices.ContainsFunc(cornerRoles, func(r role) bool { return isNamed(r, text) })
}

var withIDs, noIDs = study.With("row-ids", "yes"), study.With("row-ids", "no")

// hasRowIDs asks whether the first column holds ids, or the values of one more site.
func (g *guesser) hasRowIDs(f *file) (bool, error) {
	corner, side := f.cornerText(), f.profile(f.frame.ids)
	if g.flags.RowIDs != "" || !side.isNumeric() {
		return g.flags.RowIDs != "no", nil
	}
	if f.Line == 0 {
		return true, f.doubtf("the first column holds numbers").Give("if they are ids", withIDs).Give("if they are values", noIDs)
	}
	if read.IsUnnamed(corner) || isCornerWord(corner) || strings.EqualFold(corner, g.mapped[customer]) || strings.EqualFold(corner, g.mapped[id]) ||
		side.hits(g.listed(customer)) == len(side.texts) && !g.isListed(site, corner) {
		return true, nil
	}
	const enoughToCount = 4
	alike := commonPattern(f.Header)
	switch {
	case f.isFromPandas() || g.isListed(site, corner) || alike != "" && pattern(corner) == alike:
		f.found.notef("%s has no column of ids, so its customers go by their rows, from 1", f.Name)
		return false, nil
	case side.blank > 0 || !side.isUnique() || side.hasFractions() && side.isLike(f.someValues()):
		return true, f.doubtf("the first column, %s, holds values and not the ids of a matrix%s", f.name(f.frame.ids), read.OtherwisePairs).
			Give("if it is a site too", noIDs).Give("if they are ids", withIDs)
	case (side.isLike(f.someValues()) || side.hasFractions()) && (!side.counts() || len(side.texts) < enoughToCount):
		f.found.warnf("%s:%d: the column %q is read as the customers' ids, but this first column looks like the values beside it", f.Name, f.Line, corner).
			Give("if it is a site too", noIDs).OrElse(withIDs)
	}
	return true, nil
}

// topIDs returns the ids along the top, which in a table without a header are the numbers from 1.
func (g *guesser) topIDs(f *file) []string {
	names := read.Pick(f.Header, f.frame.values)
	for k := range names {
		if names[k] = g.spelt(names[k]); f.Line == 0 {
			names[k] = strconv.Itoa(k + 1)
		}
	}
	return names
}

// orient asks whether the sites stand down the side.
func (g *guesser) orient(f *file) {
	if g.flags.Rows == "sites" {
		f.frame.down = site
	}
	if g.flags.Rows != "" || f.frame.ids == absent {
		return
	}
	side, top := f.profile(f.frame.ids), profileOfTexts(g.topIDs(f))
	straight, crossed := g.fit(side, top), g.fit(top, side)
	if crossed > straight {
		f.frame.down = site
		f.found.notef("%s has its sites down the side, as the ids in the other files show", f.Name)
	}
	if crossed != straight || side.hits(read.Labels(top.texts)) == side.distinct && side.distinct == top.distinct {
		return
	}
	why := looksCrossed(side.texts, top.texts)
	if corner := tokens(f.cornerText()); len(corner) > 0 && siteWords[corner[0]] {
		why = "its corner says " + f.name(f.frame.ids)
	}
	if why != "" {
		f.found.warnf("%s is read with customers down the side and sites along the top, but %s", f.Name, why).
			Give("if the rows are sites", study.With("rows", "sites")).OrElse(study.With("rows", "customers"))
	}
}

// looksCrossed says why the ids of customers look like those of sites, or the
// other way round. It returns "" if they do not.
func looksCrossed(customers, sites []string) string {
	most := func(ids []string, words vocabulary) bool {
		const sample = 100
		ids = ids[:min(len(ids), sample)]
		return 2*len(indices(ids, words.occursIn)) > len(ids)
	}
	switch {
	case most(customers, siteWords) && !most(sites, siteWords):
		return "its customers have names such as " + strconv.Quote(customers[0])
	case most(sites, customerWords) && !most(customers, customerWords):
		return "its sites have names such as " + strconv.Quote(sites[0])
	}
	return ""
}

// stateMatrix writes the frame into the study.
func (g *guesser) stateMatrix(f *file) {
	f.spec.Rows = f.frame.down.Plural()
	if f.frame.ids != absent {
		g.state(f, id, f.frame.ids)
	}
	for k, text := range f.Header {
		if k != f.frame.ids && !slices.Contains(f.frame.values, k) && !g.skips(text) {
			f.spec.SkipColumns = append(f.spec.SkipColumns, f.column(k))
		}
	}
	f.used = append(f.used, f.frame.values...)
}
