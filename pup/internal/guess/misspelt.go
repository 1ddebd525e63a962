package guess

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/pupgen/pupgen/internal/files/textio"
	"github.com/pupgen/pupgen/pup/internal/read"
	"github.com/pupgen/pupgen/pup/internal/study"
)

// A misspelt id in a table of pairs makes one customer or site into two, each
// with a part of the rows. A customer with one row then forces that site open.

// doubtSpelling points out ids that seem to be one.
func (g *guesser) doubtSpelling(p *read.Pairs, rows []read.Listed, noun role) {
	list, partners := p.IDs(noun), len(p.IDs(noun.Other()).Names)
	own := func(row *read.Listed) (id, partner int32) {
		if noun == customer {
			return row.Customer, row.Site
		}
		return row.Site, row.Customer
	}
	counts := make([]int, len(list.Names))
	for k := range rows {
		id, _ := own(&rows[k])
		counts[id]++
	}
	var short []int // the ids that lack rows
	for k, name := range list.Names {
		// A place may lack its row to itself.
		full := counts[k] == partners || counts[k] == partners-1 && p.IDs(noun.Other()).Has(name)
		if !full && !sumWords.occursIn(name) {
			short = append(short, k)
		}
	}
	if len(short) == 0 {
		return
	}
	vouched := func(k int) bool { return g.keepsID(list.Names[k]) || g.isListed(noun, list.Names[k]) }
	suspects := slices.DeleteFunc(suspectsAmong(list.Names, counts, short, partners), func(s suspect) bool {
		return vouched(s.rare) && (vouched(s.usual) || g.keepsID(list.Names[s.rare])) || g.keepsID(list.Names[s.usual])
	})
	const most = 1000
	suspects = suspects[:min(len(suspects), most)]
	met := map[int32]map[int32]bool{} // the partners of each suspect
	for _, s := range suspects {
		met[int32(s.rare)], met[int32(s.usual)] = map[int32]bool{}, map[int32]bool{}
	}
	for k := 0; k < len(rows) && len(met) > 0; k++ {
		if id, partner := own(&rows[k]); met[id] != nil {
			met[id][partner] = true
		}
	}
	// The advice of each warning is tried, which reads the table again.
	const triedRows = 1_000_000
	told, mostWarnings := map[int]bool{}, min(10, 1+triedRows/len(rows))
	for _, s := range suspects {
		apart := true
		for partner := range met[int32(s.rare)] {
			apart = apart && !met[int32(s.usual)][partner]
		}
		if (apart || s.spelling && counts[s.rare] == 1) && !told[s.rare] && len(told) < mostWarnings {
			told[s.rare] = true
			g.warnMisspelt(list, s, counts)
		}
	}
	const many = 5
	if k := slices.Index(counts, 1); k >= 0 && len(told) == 0 && len(rows) >= many*len(counts) && !vouched(k) && !sumWords.occursIn(list.Names[k]) {
		if len(short) > 1 {
			g.notef("%s: %s %q has only this row, where the mean is %d rows; is it misspelt?", list.Where(k), noun, list.Names[k], len(rows)/len(counts))
			return
		}
		g.warnf("%s: %s %q has only this row, where all others have %d", list.Where(k), noun, list.Names[k], partners).
			Give("if it is a slip or a total", study.With("skip", list.Names[k])).OrElse(study.With("keep", list.Names[k]))
	}
}

func (g *guesser) warnMisspelt(list *read.IDs, s suspect, counts []int) {
	rare, usual := list.Names[s.rare], list.Names[s.usual]
	has := "only this row"
	if counts[s.rare] > 1 {
		has = "only some of the rows"
	}
	g.warnf("%s: %s %q has %s, and may be %q misspelt", list.Where(s.rare), list.Noun, rare, has, usual).
		Give("if they are one", study.With("same", rare+"="+usual)).OrElse(study.With("keep", rare))
}

// A suspect is two ids that may be one, if no partner has a row with both.
type suspect struct {
	rare, usual int
	spelling    bool // they are spelled nearly alike
}

// suspectsAmong pairs the short ids that are spelled nearly alike. In a table
// that is otherwise whole, it is enough that their rows add up.
func suspectsAmong(names []string, counts, short []int, partners int) (found []suspect) {
	ordered := func(a, b int, spelling bool) suspect {
		if counts[b] <= counts[a] {
			a, b = b, a
		}
		return suspect{a, b, spelling}
	}
	// Two ids that are one slip apart are equal once each loses at most one letter.
	const longest, mostAlike = 60, 50
	variants := map[string][]int{}
	for _, k := range short {
		letters := []rune(skeleton(names[k]))
		keys := []string{string(letters), strings.Map(keepAlphanumeric, string(letters))}
		for cut := 0; cut < len(letters) && len(letters) <= longest; cut++ {
			if !unicode.IsDigit(letters[cut]) {
				keys = append(keys, string(letters[:cut])+string(letters[cut+1:]))
			}
		}
		for key := range setOf(keys...) {
			for _, other := range variants[key] {
				s := ordered(other, k, true)
				if skeleton(names[k]) == skeleton(names[other]) || isSlip(names[k], names[other]) && (2*counts[s.rare] <= counts[s.usual] ||
					counts[k]+counts[other] == partners) {
					found = append(found, s)
				}
			}
			if len(variants[key]) < mostAlike {
				variants[key] = append(variants[key], k)
			}
		}
	}
	slices.SortFunc(found, func(a, b suspect) int { return (a.rare-b.rare)*len(names) + a.usual - b.usual })
	const few, leastPartners = 200, 3
	if whole := len(names) - len(short); len(short) > few || whole < len(short) || partners < leastPartners {
		return found
	}
	for n, a := range short {
		for _, b := range short[n+1:] {
			if sum := counts[a] + counts[b]; sum == partners {
				found = append(found, ordered(a, b, false))
			}
		}
	}
	return found
}

func keepAlphanumeric(r rune) rune {
	if unicode.IsLetter(r) || unicode.IsDigit(r) {
		return r
	}
	return -1
}

// isSlip reports whether two ids differ by punctuation, or by one letter added,
// changed or moved within a word. "Store 1" and "Store 2" do not, nor "Ward A" and "Ward B".
func isSlip(a, b string) bool {
	a, b = skeleton(a), skeleton(b)
	digits := func(s string) []string {
		return strings.FieldsFunc(s, func(r rune) bool { return !unicode.IsDigit(r) })
	}
	if !slices.Equal(digits(a), digits(b)) {
		return false
	}
	x, y := []rune(a), []rune(b)
	before, after := 0, 0
	for before < min(len(x), len(y)) && x[before] == y[before] {
		before++
	}
	for before+after < min(len(x), len(y)) && x[len(x)-1-after] == y[len(y)-1-after] {
		after++
	}
	p, q := x[before:len(x)-after], y[before:len(y)-after]
	word := max(len(p), len(q))
	for k := before - 1; k >= 0 && unicode.IsLetter(x[k]); k-- {
		word++
	}
	for k := len(x) - after; k < len(x) && unicode.IsLetter(x[k]); k++ {
		word++
	}
	const shortestWord = 3
	swapped := len(p) == 2 && len(q) == 2 && p[0] == q[1] && p[1] == q[0]
	return strings.Map(keepAlphanumeric, a) == strings.Map(keepAlphanumeric, b) && strings.ContainsFunc(a, unicode.IsLetter) ||
		word >= shortestWord && (len(p) <= 1 && len(q) <= 1 || swapped)
}

// skeleton is what is left of an id after a slip in case or spacing, or after a
// spreadsheet took it for a number.
func skeleton(name string) string {
	if strings.Contains(name, ".") {
		if _, ok := textio.Number(name); ok {
			name = strings.TrimRight(name, "0")
		}
	}
	name = strings.TrimLeft(strings.TrimSuffix(name, "."), "0")
	return strings.ToLower(strings.Join(strings.Fields(norm.NFKC.String(name)), " "))
}

// noteLookalikes points out the first two ids that may be meant as one.
func (g *guesser) noteLookalikes(list *read.IDs) {
	if list.Anonymous || list.Lines == nil {
		return
	}
	seen := make(map[string]string, len(list.Names))
	for k, name := range list.Names {
		key := skeleton(name)
		if first, ok := seen[key]; ok {
			g.notef("%s: %q and %q are read as two %ss", list.Where(k), first, name, list.Noun)
			return
		}
		seen[key] = name
	}
}

// adviseOn adds remedies to the error of an id that one file lacks.
func adviseOn(m *read.Mismatch) *study.Doubt {
	name := m.List.Names[m.Index]
	doubt := study.Doubtf("%v; expected the same ids in both files", m)
	if k := slices.IndexFunc(m.Other.Names, func(other string) bool {
		return !m.List.Has(other) && (skeleton(other) == skeleton(name) || isSlip(name, other))
	}); k >= 0 {
		doubt = study.Doubtf("%v; it has %q, but ids are text and must be spelled alike", m, m.Other.Names[k]).Give("to join them", study.With("same", name+"="+m.Other.Names[k]))
	}
	const most = 100
	lacking, which := read.Pick(m.List.Names, indices(m.List.Names, func(id string) bool {
		return !m.Other.Has(id)
	})), "those"
	if len(lacking) == 1 || len(lacking) > most {
		lacking, which = []string{name}, "it"
	}
	if doubt.Give("to leave "+which+" out", study.With("skip", lacking...)); m.Unranked {
		doubt.Give("if it has no ranks", study.With("unranked", "last"))
	}
	return doubt
}
