package guess

import (
	"maps"
	"slices"

	"github.com/pupgen/pupgen/internal/files/textio"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/internal/read"
	"github.com/pupgen/pupgen/pup/internal/study"
)

// findList finds the header of the file given as --customers or --sites.
func (g *guesser) findList(s source, noun role) (*file, error) {
	f, err := g.findHeader(s, g.placeRoles(noun), func(f *file) bool {
		g.findCoordinates(f)
		return f.columns.has(id) || g.isStated(f, noun) || f.hasCoordinates() ||
			len(f.Header) > 1 && (f.columns.has(demand) || f.columns.has(status) || f.columns.has(openingCost) || f.columns.has(capacity) ||
				f.columns.has(noun) || slices.ContainsFunc(f.Header, g.isInFormula) || slices.ContainsFunc(f.Header, namesWeights))
	})
	if f != nil || err != nil {
		return f.as(places), err
	}
	if g.flags.Header == "no" {
		f, err = g.matchHeaderless(s, g.placeRoles(noun), func(f *file) bool { return f.columns.has(id) })
	} else {
		f, err = g.findHeader(s, g.placeRoles(noun), func(f *file) bool { return slices.ContainsFunc(f.Header, namesIDs) })
	}
	if f == nil && err == nil {
		err = s.Errorf(1, "found no column id, name or %s for the %ss; name it with --columns id=HEADER", noun, noun)
	}
	return f.as(places), err
}

// idCandidates returns the columns that may hold a list's ids, best first: those
// whose header says so, and those that only might.
func (g *guesser) idCandidates(f *file, noun role) (stated, possible []int) {
	if mapped := g.matchMapped(f, id); mapped != nil {
		return mapped[:1], nil
	}
	if f.stated {
		return f.columns[id], nil
	}
	named := g.match(f, []role{noun, id, noun.Other()})
	for _, r := range []role{noun, id} {
		if len(named[r]) > 0 && (isNamed(r, f.Header[named[r][0]]) || g.matchMapped(f, r) != nil) {
			stated = append(stated, named[r]...)
		}
	}
	for _, fits := range []func(k int) bool{
		func(k int) bool { return named.holds(k) }, // customers may serve as sites, and sites as customers
		func(k int) bool { return namesIDs(f.Header[k]) && !rowWords.names(f.Header[k]) },
		func(k int) bool { return f.profile(k).hasText() && f.profile(k).mayHoldIDs() },
		func(k int) bool {
			return rowWords.names(f.Header[k]) || k == 0 && f.profile(k).mayHoldIDs() && !namesWeights(f.Header[k])
		},
	} {
		for k, text := range f.Header {
			taken := !named.holds(k) && f.columns.holds(k) || slices.Contains(stated, k) || slices.Contains(possible, k)
			if !taken && !g.skips(text) && fits(k) {
				possible = append(possible, k)
			}
		}
	}
	return stated, possible
}

// idColumn chooses among the candidates: the one in which the most known ids
// stand, or else the first that names each row once. It is absent if the rows
// must go by their numbers.
func (g *guesser) idColumn(f *file, noun role, known *read.IDs) (int, error) {
	stated, possible := g.idCandidates(f, noun)
	if g.main == nil && g.mapped[id] == "" { // a new layer in a GIS has a column id with nothing in it
		isEmpty := func(k int) bool { return f.profile(k).blank == len(f.profile(k).texts) }
		stated, possible = slices.DeleteFunc(stated, isEmpty), slices.DeleteFunc(possible, isEmpty)
	}
	all := slices.Concat(stated, possible)
	switch free := g.main == nil || known.Anonymous; {
	case free && g.isMapped(id) && g.mapped[id] == "" && len(stated) == 0:
		return absent, nil
	case free && len(all) == 0:
		g.notef("%s has no column of ids, so its places go by their rows, from 1", f.Name)
		return absent, nil
	case len(all) == 0:
		return absent, g.lacks(f, id)
	case len(all) == 1:
		return all[0], nil
	}
	cells := make([][]string, len(all))
	for row, err := range f.Body() {
		for k, column := range all {
			if text := g.spelt(row.At(column).Text); err == nil && !sumWords.occursIn(row.At(all[0]).Text) {
				cells[k] = append(cells[k], text)
			}
		}
	}
	// Places alone, and addresses, need not be met again in this file.
	isMet := func(texts []string) bool {
		return 2*len(indices(texts, known.Has)) > len(texts) && !profileOfTexts(texts).counts() && (!known.Anonymous || read.OwnNumbers(known.Names) == nil)
	}
	if known != nil && (g.main != nil && !known.Anonymous || slices.ContainsFunc(cells, isMet)) {
		return all[g.mostKnown(f, all, cells, len(stated), known)], nil
	}
	k := slices.IndexFunc(cells, func(texts []string) bool { return len(setOf(texts...)) == len(texts) && !slices.Contains(texts, "") })
	// A name may repeat, but a repeated id is more likely a row entered twice.
	if first := tokens(f.Header[all[0]]); k <= 0 || len(stated) > 0 && !slices.Contains(first, "name") {
		return all[0], nil
	}
	g.notef("%s does not have a different %s in each row, so the ids are those in %s", f.Name, f.name(all[0]), f.name(all[k]))
	return all[k], nil
}

// mostKnown returns the candidate with the most known ids. One that is named as
// the id wins with half of them, lest a typing error hand the choice to a row number.
func (g *guesser) mostKnown(f *file, columns []int, cells [][]string, stated int, known *read.IDs) int {
	hits := make([]int, len(cells))
	for k, texts := range cells {
		for text := range setOf(texts...) {
			if known.Has(text) {
				hits[k]++
			}
		}
	}
	if stated > 0 && 2*slices.Max(hits[:stated]) >= min(len(known.Names), len(cells[0])) {
		hits = hits[:stated]
	}
	best := slices.Index(hits, slices.Max(hits))
	for k := best + 1; k < len(hits); k++ {
		if hits[k] == len(known.Names) && best >= stated && !slices.Equal(cells[k], cells[best]) {
			g.warnf("%s is joined by its column %s, but %s has the same ids in another order", f.Name, f.name(columns[best]), f.name(columns[k])).
				Give("", f.mapping(id, columns[k])).OrElse(f.mapping(id, columns[best]))
		}
	}
	return best
}

// listed returns all that may be ids in the lists of customers or of sites, or nil without any.
func (g *guesser) listed(noun role) map[string]bool {
	if g.idCells[noun] != nil || g.lists[noun] == nil {
		return g.idCells[noun]
	}
	cells := map[string]bool{}
	for _, f := range g.lists[noun] {
		stated, possible := g.idCandidates(f, noun)
		if len(stated) == 0 {
			stated = possible
		}
		for _, column := range stated {
			maps.Copy(cells, f.cells(column))
		}
	}
	delete(cells, "")
	g.idCells[noun] = cells
	return cells
}

func (g *guesser) isListed(noun role, id string) bool { return g.listed(noun)[textio.Canonical(id)] }

// fit says how well the lists bear out that these are the ids of customers and of
// sites: from 0 for not at all to 2 for wholly, by both.
func (g *guesser) fit(customers, sites *profile) float64 {
	share := func(p *profile, noun role) float64 {
		return float64(p.hits(g.listed(noun))) / float64(max(1, p.distinct))
	}
	return share(customers, customer) + share(sites, site)
}

// findRepeats has the demands of a customer's rows added up, if they lie at one place and a column of words, such as
// the product, tells them apart. It reports whether it has.
func (g *guesser) findRepeats(f *file, list *read.Places) bool {
	ids := list.IDs
	if g.study.Repeats != "" || !list.Has(demand) || ids.Anonymous || len(setOf(ids.Names...)) == len(ids.Names) {
		return false
	}
	for k, name := range ids.Names {
		if list.IsLocated() && list.Rows[ids.Find(name)].Point != list.Rows[k].Point {
			return false
		}
	}
	for k := range f.Header {
		if !list.Used[k] && f.profile(k).hasText() && f.isKey(f.profile(list.At[id]), f.profile(k), true) {
			g.study.Repeats = "sum"
			g.warnf("%s lists a customer once for each %s, and its demands are added up", f.Name, f.name(k)).
				OrElse(study.With("repeats", "sum"))
			return true
		}
	}
	return false
}

// numberRows settles names that are empty or repeated, in places that no other file
// refers to. A repeated id, or a name that comes twice at one spot, is more likely a
// row entered twice.
func (g *guesser) numberRows(f *file, list *read.Places) error {
	type spot struct {
		name string
		pup.Point
	}
	ids, seen, twice := list.IDs, map[spot]bool{}, absent
	clashes := indices(ids.Names, func(name string) bool { return name == "" })
	for k, name := range ids.Names {
		if first := ids.Find(name); first != k && name != "" {
			at := spot{ids.Names[first], list.Rows[k].Point}
			if twice == absent && (seen[at] || at.Point == list.Rows[first].Point || isIDHeader(list.Header[list.At[id]])) {
				twice = k
			}
			seen[at], clashes = true, append(clashes, k)
		}
	}
	if len(clashes) == 0 {
		return nil
	}
	_, _, holdsPairs := g.findKey(f)
	switch column := list.At[id]; {
	case twice != absent && g.main == nil && !holdsPairs && !namesIDs(f.Header[column]) && !g.names(f, id, column) && !seems(ids.Noun, f.Header[column]):
		delete(f.spec.Columns, id) // it is a kind of place, such as "burglary", and no name
		g.notef("%s has no column of ids, so its places go by their rows, from 1", f.Name)
	case twice == absent && g.main == nil && !isIDHeader(list.Header[list.At[id]]):
		f.spec.Numbered = true
		g.notef("%s has %d row(s) whose %s is empty or repeats, so those get the row's number", f.Name, len(clashes), f.name(list.At[id]))
	case twice != absent:
		doubt := study.Doubtf("%s: %s %q is listed in row %d already; expected each %[2]s once", ids.Where(twice), ids.Noun, ids.Names[twice], ids.Lines[ids.Find(ids.Names[twice])])
		stated, possible := g.idCandidates(f, ids.Noun)
		for _, k := range slices.Concat(stated, possible) {
			if f.profile(k).isUnique() && len(doubt.Remedies) < 2 {
				doubt.Give("if it is two", f.mapping(id, k))
			}
		}
		if list.Has(demand) {
			doubt.Give("to add up its demands", study.With("repeats", "sum"))
		}
		return doubt.Give("to number the rows", unmapping(id))
	}
	return nil
}

// isIDHeader reports whether a header promises a key, as "id" does and "name" does not.
func isIDHeader(header string) bool {
	return namesIDs(header) && !wordsOf(`name names label nom nombre nome naam zip zipcode postcode plz`).occursIn(header)
}
