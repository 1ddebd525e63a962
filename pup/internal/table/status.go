package table

import (
	"errors"
	"slices"

	"github.com/pupgen/pupgen/pup"
)

var (
	openWords   = wordsOf(`open opened required existing exists fixed forced mandatory must mustopen forcedopen forceopen keep locked`)
	closedWords = wordsOf(`closed close shut excluded exclude forbidden prohibited banned unavailable mustclose forcedclosed forceclosed`)
	// "Chosen" is what ArcGIS makes of a candidate in solving.
	freeWords = wordsOf(`free candidate optional potential possible proposed available new undecided eligible chosen`)

	yesWords = wordsOf(`yes y true t 1 10 x`) // 10 is 1.0, folded
	noWords  = wordsOf(`no n false f 0 00`)
)

// parseStatus reads a site's status. Yes and no will do under a header that says
// what they mean, such as "existing".
func parseStatus(text, header string) (pup.Status, error) {
	switch {
	case isBlank(text) || text == Unusable || freeWords.names(text):
		return pup.Free, nil
	case openWords.names(text):
		return pup.Open, nil
	case fold(text) == "rival" || fold(text) == "competitor":
		return pup.Rival, nil
	case closedWords.names(text):
		return pup.Closed, nil
	case !openWords.occursIn(header) && !closedWords.occursIn(header) || text == "10":
	case noWords.names(text):
		return pup.Free, nil
	case yesWords.names(text) && closedWords.occursIn(header):
		return pup.Closed, nil
	case yesWords.names(text):
		return pup.Open, nil
	}
	return 0, errors.New("expected open, closed, or nothing for a site that the plan decides; --columns status= leaves the column out")
}

// doubtStatus points out an unused column that would force some sites.
func (l *loader) doubtStatus(f *file) {
	if f.columns.has(status) || l.isMapped(status) {
		return
	}
	for _, k := range f.unused() {
		forces, name := false, f.header[k]
		if !slices.ContainsFunc(f.profile(k).texts, func(text string) bool {
			s, err := parseStatus(text, name)
			forces = forces || s != pup.Free
			return err != nil
		}) && forces {
			l.Warnf("%s: the column %q is not used, so no site is forced open or shut; give --columns %s to force them, or else --columns status=",
				f.Name, name, Argument("status="+name))
			return
		}
	}
}
