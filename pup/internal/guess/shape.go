package guess

import (
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/pup/internal/read"
	"github.com/pupgen/pupgen/pup/internal/study"
)

const pairs, matrix, places, choices = study.Pairs, study.Matrix, study.Places, study.Choices

// findInstance finds a table of any shape. Headers that name the roles decide
// first. Without them the cells must not speak of pairs, and a matrix must have
// a frame of ids.
func (g *guesser) findInstance(s source) (*file, error) {
	may := func(format study.Format) bool { return g.flags.Shape == "" || study.Format(g.flags.Shape) == format }
	find := g.findHeader
	top := g.findTop
	if g.flags.Header == "no" || g.flags.Header == "" && g.startsWithValues(s) {
		find, top = g.matchHeaderless, g.headerless
	}
	if may(pairs) {
		if f, err := find(s, pairRoles, g.hasPairs); f != nil || err != nil {
			return f.as(pairs), err
		}
	}
	if may(places) {
		if f, err := find(s, append(g.placeRoles(customer), site), g.isPlaceList); f != nil || err != nil {
			return f.as(places), err
		}
	}
	f, err := top(s)
	if err != nil {
		return nil, err
	}
	f.columns = g.match(f, pairRoles)
	switch {
	case !may(matrix) && may(places):
		return nil, f.noCoordinates()
	case may(pairs):
		if isPairs, err := g.findPairsByCells(f); isPairs || err != nil {
			return f.as(pairs), err
		}
	}
	if err = g.findFrame(f); (err != nil || len(f.frame.values) < 2) && f.holdsCells() {
		err = f.noCoordinates()
	}
	return f.as(matrix), err
}

// startsWithValues reports whether --columns gives by number a column whose first cell is a number too, and
// does not just count the columns.
func (g *guesser) startsWithValues(s source) bool {
	for row, err := range s.Rows {
		top := profileOf(row.Cells)
		return err == nil && !top.counts() && slices.ContainsFunc([]role{east, longitude, cost, distance},
			func(r role) bool {
				n, err := strconv.Atoi(g.mapped[r])
				return err == nil && n > 0 && n <= len(row.Cells) && profileOf(row.Cells[n-1:n]).isNumeric() &&
					(!slices.Contains(top.texts, g.mapped[r]) || !top.hasText())
			})
	}
	return false
}

func (f *file) as(format study.Format) *file {
	if f != nil {
		f.spec.Format, f.IsMatrix = format, format == matrix
	}
	return f
}

// matchHeaderless is findHeader for a file without one, whose roles --columns gives by number.
func (g *guesser) matchHeaderless(s source, roles []role, enough func(*file) bool) (*file, error) {
	f, err := g.headerless(s)
	if err != nil {
		return nil, err
	}
	if f.columns = g.match(f, roles); !enough(f) {
		return nil, nil
	}
	return f, nil
}

// hasPairs takes synonyms only with a column of values: a matrix may have a site named Target.
func (g *guesser) hasPairs(f *file) bool {
	return f.columns.has(customer) && f.columns.has(site) &&
		(g.isStated(f, customer) && g.isStated(f, site) || f.columns.has(cost) || f.columns.has(distance))
}

// isPlaceList tells coordinates from a matrix with sites named X and Y, which
// comes with --preferences alone or says in its corner what it holds.
func (g *guesser) isPlaceList(f *file) bool {
	if g.findCoordinates(f); !f.hasCoordinates() || g.flags.Shape != "" {
		return f.hasCoordinates()
	} else if k := f.columns[geometry]; k != nil &&
		strings.Contains(strings.ToUpper(f.profile(k[0]).texts[0]), "LINESTRING") {
		_, _, holdsPairs := g.findKey(f) // each with its route
		return !holdsPairs
	}
	corner := f.Header[max(0, f.corner())]
	if isNamed(cost, corner) || isNamed(distance, corner) {
		return false
	}
	if !f.columns.has(east) || !f.columns.has(north) || f.columns.has(longitude) {
		return true
	}
	letters := indices(f.Header, func(text string) bool { return utf8.RuneCountInString(text) == 1 && text < "a" })
	lettered := slices.Contains(letters, f.columns[east][0])
	if g.flags.Preferences != "" && len(g.lists) == 0 && lettered && !f.columns.has(demand) {
		return false
	}
	notAxis := func(k int) bool { return !slices.Contains([]string{"X", "Y", "Z", "M"}, f.Header[k]) }
	if lettered && len(letters) == len(f.Header)-1 && (slices.ContainsFunc(letters, notAxis) || f.Header[0] == "" && len(letters) > 2) {
		f.found.warnf("%s: X and Y are read as coordinates, but %s may all be sites", f.Name, readable.Abridged(read.Pick(f.Header, letters))).
			Give("if so", study.With("shape", "matrix")).OrElse(study.With("shape", "places"))
	}
	return true
}

func (f *file) corner() int {
	return slices.IndexFunc(f.Header, func(text string) bool { return !read.IsUnnamed(text) })
}

// findPairsByCells recognises pairs under headers that do not say so. It gives
// the columns their roles where the headers leave no choice, and otherwise
// refuses with the flags that would.
func (g *guesser) findPairsByCells(f *file) (bool, error) {
	a, b, found := g.findKey(f)
	namesValues := slices.ContainsFunc([]role{site, cost, preference, distance}, func(r role) bool {
		// The corner of a matrix may say anything, and may follow an index.
		return g.isStated(f, r) && f.columns[r][0] > f.corner() && (f.columns[r][0] > 1 || !rowWords.names(f.Header[0]) || found)
	})
	certain := namesValues || g.flags.Shape != ""
	switch {
	case !certain && (!found || f.isFromPandas() && 2*len(f.sample()) < f.distinct(a)*f.distinct(b)):
		return false, nil
	case !found && f.columns.has(customer):
		return false, g.lacks(f, site)
	case !found:
		return false, g.lacks(f, customer)
	}
	// A matrix cannot repeat a customer, and its ids do more than count the rows.
	first := f.profile(g.findIDColumn(f))
	const manyRows = 6
	if !certain && first.isUnique() && !read.IsGeometry(first.texts[0]) &&
		(!first.counts() || len(first.texts) < manyRows) {
		if len(first.texts) >= manyRows {
			doubt := f.found.warnf("%s is read as a matrix, but its columns %s and %s hold pairs", f.Name, f.name(a), f.name(b))
			g.advisePairs(doubt, f, a, b)
			doubt.OrElse(study.With("shape", "matrix"))
		}
		return false, nil
	}
	if customers, sites, sure := g.orderKey(f, a, b); (sure == stated ||
		customerWords.names(f.Header[customers]) && siteWords.names(f.Header[sites])) &&
		(f.columns.has(cost) || f.columns.has(distance)) {
		f.columns[customer], f.columns[site] = []int{customers}, []int{sites}
		return true, nil
	}
	doubt := study.Doubtf("%s:%d: the cells look like a row for each pair, but no header says which column is which", f.Name, max(f.Line, 1))
	if g.advisePairs(doubt, f, a, b); first.isUnique() {
		doubt.Give("if it is a matrix", study.With("shape", "matrix"))
	}
	return false, doubt
}

// findKey finds two columns that each repeat, and together name each row once.
func (g *guesser) findKey(f *file) (a, b int, found bool) {
	const widest = 40 // a table of pairs is narrow
	if len(f.Header) > widest || len(f.Header) < 3 {
		return 0, 0, false
	}
	var candidates []int
	for k, text := range f.Header {
		named := f.columns.holds(k) && !slices.Contains(f.columns[customer], k) && !slices.Contains(f.columns[site], k)
		if !named && !g.skips(text) && (f.profile(k).mayHoldIDs() || namesIDs(text) || k < 2 && f.profile(k).blank == 0) {
			candidates = append(candidates, k)
		}
	}
	for n, a := range candidates {
		for _, b := range candidates[n+1:] {
			if f.isKey(f.profile(a), f.profile(b), a == 0) {
				return a, b, true
			}
		}
	}
	return 0, 0, false
}

// isKey asks more of columns that could as well be small numbers in a matrix:
// one is grouped, and at least half of their combinations occur.
func (f *file) isKey(a, b *profile, leads bool) bool {
	rows := len(a.texts)
	// The sample of a large table may lie within one customer's rows.
	withinOne := f.partial && min(a.distinct, b.distinct) == 1
	if !withinOne && (a.isUnique() || b.isUnique() || min(a.distinct, b.distinct) < 2) {
		return false
	}
	seen := make(map[[2]string]bool, rows)
	for k := range rows {
		seen[[2]string{a.texts[k], b.texts[k]}] = true
	}
	if len(seen) < rows {
		return false
	}
	isGrouped := func(p *profile) bool { return len(slices.Compact(slices.Clone(p.texts))) == p.distinct }
	return leads || a.hasText() && b.hasText() && 3*rows >= a.distinct*b.distinct ||
		(isGrouped(a) || isGrouped(b)) && (rows > 50 || 4*rows >= 3*a.distinct*b.distinct)
}

// A certainty says how well the order of a key's columns is known.
type certainty int

const (
	unknown certainty = iota
	likely
	stated
)

// orderKey returns the key's columns as customer and site. Without other evidence,
// the sites are those of which there are fewer.
func (g *guesser) orderKey(f *file, a, b int) (customers, sites int, sure certainty) {
	says := func(k int, noun role) bool { return g.isStated(f, noun) && f.columns[noun][0] == k }
	hasDemands := func(k, other int) bool {
		return f.columns.has(demand) && f.decides(k, f.columns[demand][0]) && !f.decides(other, f.columns[demand][0])
	}
	for n, evidence := range []func(c, s int) bool{
		func(c, s int) bool { return says(c, customer) || says(s, site) },
		func(c, s int) bool { return g.fit(f.profile(c), f.profile(s)) > g.fit(f.profile(s), f.profile(c)) },
		hasDemands,
		func(c, s int) bool { return supplyWords.occursIn(f.Header[s]) && !supplyWords.occursIn(f.Header[c]) },
		func(c, s int) bool { return looksCrossed(f.Header[s:s+1], f.Header[c:c+1]) != "" },
		func(c, s int) bool { return looksCrossed(f.profile(s).texts, f.profile(c).texts) != "" },
	} {
		if sure = likely; n == 0 {
			sure = stated
		}
		if evidence(a, b) {
			return a, b, sure
		} else if evidence(b, a) {
			return b, a, sure
		}
	}
	if f.distinct(a) < f.distinct(b) {
		a, b = b, a
	}
	return a, b, unknown
}

// distinct counts a column's different cells, in all its rows.
func (f *file) distinct(column int) int { return len(f.cells(column)) }

// decides reports whether rows that agree in the key column agree in the other too.
func (f *file) decides(key, other int) bool {
	seen := map[string]string{}
	for _, row := range f.sample() {
		if before, ok := seen[row.At(key).Text]; ok && before != row.At(other).Text {
			return false
		}
		seen[row.At(key).Text] = row.At(other).Text
	}
	return true
}

// advisePairs adds the flags that read the file as pairs, with a guess at the values.
// They name a few of the customers, for the owner to see if those are right.
func (g *guesser) advisePairs(doubt *study.Doubt, f *file, a, b int) {
	var before []study.Flag
	name := f.argument
	if slices.Contains(f.profile(a).texts, f.Header[a]) || slices.Contains(f.profile(b).texts, f.Header[b]) || f.Line == 0 {
		name, before = func(k int) string { return strconv.Itoa(k + 1) }, []study.Flag{study.With("header", "no")}
	}
	var values []string
	for k, text := range slices.Backward(f.Header) {
		if p := f.profile(k); k != a && k != b && p.isNumeric() && !read.IsUnnamed(text) && !f.columns.holds(k) && (k > 0 || !p.counts()) {
			values = []string{"distance=" + name(k)}
		}
	}
	if f.columns.has(cost) || f.columns.has(distance) {
		values = nil
	}
	give := func(customers, sites int) {
		doubt.Give("if the customers are "+f.someOf(customers),
			append(before, study.With("columns", append([]string{"customer=" + name(customers), "site=" + name(sites)}, values...)...))...)
	}
	customers, sites, sure := g.orderKey(f, a, b)
	if give(customers, sites); sure == unknown {
		give(sites, customers)
	}
}

// someOf returns the first two different cells of a column.
func (f *file) someOf(column int) string {
	texts := f.profile(column).texts
	if k := slices.IndexFunc(texts, func(text string) bool { return text != texts[0] }); k > 0 {
		return readable.ID(texts[0]) + " and " + readable.ID(texts[k]) + " among others"
	}
	return "like " + readable.ID(texts[0])
}
