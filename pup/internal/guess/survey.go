package guess

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/pup/internal/read"
	"github.com/pupgen/pupgen/pup/internal/study"
)

var ordinals = [][]string{
	{"first", "top", "favourite", "favorite", "erste", "erstwunsch", "premier", "primera", "eerste"},
	{"second", "zweite", "zweitwunsch", "deuxième", "segunda", "tweede"},
	{"third", "dritte", "drittwunsch", "troisième", "tercera", "derde"},
	{"fourth"}, {"fifth"}, {"sixth"}, {"seventh"}, {"eighth"}, {"ninth"}, {"tenth"},
}

var choiceWords = wordsOf(`choice choices pref preference preferred rank option pick wish favourite favorite priority wunsch wahl choix voeu opción keuze`)

// ordinal returns 2 for "Second choice", "2nd" or "Q7_choice_2", and 0 for a header without a number.
func ordinal(header string) int {
	words := tokens(header)
	for _, word := range words {
		if n := slices.IndexFunc(ordinals, func(names []string) bool { return slices.Contains(names, word) }); n > 0 {
			return n + 1
		}
	}
	for _, word := range slices.Backward(words) {
		if n, err := strconv.Atoi(word); err == nil {
			return n
		}
	}
	if slices.ContainsFunc(words, func(word string) bool { return slices.Contains(ordinals[0], word) }) {
		return 1
	}
	return 0
}

// choiceHeaders returns the columns that are named like "First choice".
func choiceHeaders(f *file) []int {
	return indices(f.Header, func(text string) bool {
		return ordinal(text) > 0 && (choiceWords.occursIn(text) || strings.HasSuffix(fold(text), "wunsch"))
	})
}

// findChoices looks for a column of customers, each once, beside columns of
// sites. Where sites are numbers, as ranks are, only headers can tell.
func (g *guesser) findChoices(f *file) bool {
	named := choiceHeaders(f)
	who := g.columnOf(f, customer, named...)
	if who == absent || len(named) == 0 && !f.profile(who).isUnique() {
		return false
	}
	found := named
	for k, text := range f.Header {
		p := f.profile(k)
		holdsSites := 2*len(indices(p.texts, g.joined.Pairs.Sites.Has)) > len(p.texts)-p.blank
		// Beside named choices, another column of sites is something else, such as the site used now.
		if len(named) == 0 && k != who && holdsSites && !g.skips(text) && (p.hasText() || ordinal(text) > 0 && !g.joined.Pairs.Sites.Has(text)) {
			found = append(found, k)
		}
	}
	if len(found) == 0 || len(named) == 0 && f.columns.has(preference) && !slices.Contains(found, f.columns[preference][0]) {
		return false
	}
	order := func(k int) int { return ordinal(f.Header[k]) }
	distinct := map[int]bool{0: true}
	for _, k := range found {
		distinct[order(k)] = true
	}
	if len(distinct) > len(found) {
		slices.SortFunc(found, func(a, b int) int { return cmp.Compare(order(a), order(b)) })
	} else if len(found) > 1 && !g.keeps(f.Header[found[0]]) {
		f.found.warnf("%s: the columns %s are read as first choice, second choice and so on, though their headers give no order; --skip leaves out one that is no choice",
			f.Name, readable.Abridged(read.Pick(f.Header, found))).OrElse(study.With("keep", f.Header[found[0]]))
	}
	f.columns = columns{customer: {who}, site: found}
	return true
}

// stateChoices writes a survey's columns into the study.
func (g *guesser) stateChoices(f *file) {
	g.state(f, customer, f.columns[customer][0])
	for _, k := range f.columns[site] {
		f.spec.Choices = append(f.spec.Choices, f.column(k))
	}
	for _, name := range g.joined.Pairs.Sites.Names {
		if read.IsBlank(name) && !g.keeps(name) { // a site named NA is no missing answer
			g.study.Keep = append(g.study.Keep, name)
		}
	}
}

// doubtChoices points out choices in the customers' own file, which count only if it is given as --preferences too.
func (g *guesser) doubtChoices(f *file) {
	if g.hasOwnChoice() || g.joined.Pairs.HasPreferences {
		return
	}
	unused := g.unused(f)
	named := slices.DeleteFunc(choiceHeaders(f), func(k int) bool {
		p := f.profile(k)
		return !slices.Contains(unused, k) || 2*len(indices(p.texts, g.joined.Pairs.Sites.Has)) <= len(p.texts)-p.blank
	})
	if len(named) > 0 {
		g.warnf("%s: the column %q is not used, so customers have no preferences of their own", f.Name, f.Header[named[0]]).
			Give("if they go by it", study.With("preferences", strings.TrimSuffix(f.spec.File+"#"+f.spec.Sheet, "#"))).OrElse(study.With("skip", read.Pick(f.Header, named)...))
	}
}
