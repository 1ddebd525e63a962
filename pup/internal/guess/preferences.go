package guess

import (
	"cmp"
	"slices"

	"github.com/pupgen/pupgen/internal/files/npy"
	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/pup/internal/read"
	"github.com/pupgen/pupgen/pup/internal/study"
)

// hasOwnChoice reports whether the user has said how customers choose, by a file or a formula.
func (g *guesser) hasOwnChoice() bool {
	return g.flags.Preferences != "" || g.base != nil && g.base.Preferences != nil || g.flags.ChooseBy != ""
}

// statePreferences states the file of preferences, if there is one.
func (g *guesser) statePreferences() (err error) {
	var f *file
	switch {
	case g.flags.Preferences != "" && g.holdsArrays(g.flags.Preferences):
		f = &file{spec: (&study.Table{File: g.flags.Preferences, Format: study.Arrays}).Clone()}
		err = g.stateArrays(f, preference)
	case g.flags.Preferences != "":
		if f, err = g.open(g.flags.Preferences, g.findPreferences); err == nil {
			err = g.stateRanks(f)
		}
	case g.base != nil && g.base.Preferences != nil:
		f, err = g.restate(g.base.Preferences, "preferences")
	}
	if f == nil || err != nil {
		return err
	}
	g.study.Preferences = f.spec
	p, err := g.tidy(f, g.joined.Pairs)
	if err != nil {
		return err
	}
	g.meet(&p.Source)
	if err := g.join(); err != nil {
		return err
	}
	all := g.joined.Pairs.Customers.Names
	if silent := indices(all, func(name string) bool { return !g.joined.Preferences.Customers.Has(name) }); len(silent) > 0 && g.study.Unranked == "" {
		g.warnf("%s has no row for %d customer(s), who therefore rank no site: %s", f.Name, len(silent), readable.Abridged(read.Pick(all, silent))).
			OrElse(study.With("unranked", "last"))
	}
	return nil
}

func (g *guesser) holdsArrays(path string) bool {
	content, err := g.reader.Open(path, nil) // an error comes again
	return err == nil && npy.Is(content.Text)
}

func (g *guesser) stateRanks(f *file) error {
	switch f.spec.Format {
	case choices:
		g.stateChoices(f)
		return nil
	case matrix:
		g.stateMatrix(f)
		g.doubtRatings(f, f.cornerText())
		return nil
	}
	if !f.columns.has(preference) {
		return g.lacks(f, preference)
	}
	g.doubtRatings(f, f.Header[f.columns[preference][0]])
	return cmp.Or(g.stateRoles(f, customer, site, preference), g.stateScenarios(f))
}

// findPreferences tells the shapes apart by where the instance's ids stand.
func (g *guesser) findPreferences(s source) (*file, error) {
	roles, customers, sites := []role{customer, site, preference}, g.joined.Pairs.Customers, g.joined.Pairs.Sites
	f, err := g.findHeader(s, roles, func(f *file) bool {
		return f.columns.has(customer) && f.columns.has(site) && !sites.Has(f.Header[f.columns[site][0]]) && len(choiceHeaders(f)) < 2
	})
	if f == nil && err == nil {
		f, err = g.findTop(s)
	}
	if err != nil {
		return nil, err
	}
	if g.flags.Header == "no" && profileOfTexts(f.Header[1:]).isNumeric() {
		if f, err = g.headerless(s); err != nil {
			return nil, err
		}
	}
	f.columns = g.match(f, roles)
	// Its frame is that of the ids, whatever the instance's was.
	sitesOnTop := len(indices(f.Header, sites.Has))
	customersOnTop := len(indices(f.Header, customers.Has))
	switch {
	case f.Line > 0 && 2*sitesOnTop < len(sites.Names) && g.findChoices(f):
		return f.as(choices), nil
	case f.Line > 0 && 2*sitesOnTop < len(sites.Names) && 2*customersOnTop < len(customers.Names) && g.findRankedPairs(f):
		return f.as(pairs), nil
	}
	g.restoreCorner(f)
	g.layOut(f.as(matrix), g.findIDColumn(f))
	if len(f.frame.values) == 0 {
		return nil, f.Errorf(f.Line, "found no preferences among %s; expected a matrix, columns for the first and second choice, or customer, site and rank",
			readable.Abridged(f.Header))
	}
	side := f.profile(f.frame.ids)
	if customers.Anonymous && !side.hasText() && len(f.Header) == len(sites.Names) {
		g.layOut(f, absent)
	}
	down := func(rows, columns *read.IDs) float64 {
		return float64(len(indices(side.texts, rows.Has)))/float64(max(1, len(side.texts))) +
			float64(len(indices(g.topIDs(f), columns.Has)))/float64(max(len(f.frame.values), len(columns.Names)))
	}
	if straight, crossed := down(customers, sites), down(sites, customers); crossed > straight || crossed == straight && g.flags.Rows == "sites" {
		f.frame.down = site
	}
	return f, nil
}

// columnOf returns the column in which the most cells are known ids, or absent if
// in none most are. Among equals, one with the role's header wins, and then the first.
func (g *guesser) columnOf(f *file, noun role, except ...int) int {
	best, most := absent, 0.5
	order := slices.Concat(f.columns[noun], indices(f.Header, func(text string) bool { return !read.IsUnnamed(text) }), indices(f.Header, read.IsUnnamed))
	for _, k := range order {
		texts := f.profile(k).texts
		if share := float64(len(indices(texts, g.joined.Pairs.IDs(noun).Has))) / float64(len(texts)); share > most && !slices.Contains(except, k) {
			if best, most = k, share; slices.Contains(f.columns[noun], k) {
				break
			}
		}
	}
	return best
}

// findRankedPairs gives the columns of customer, site and rank their roles.
func (g *guesser) findRankedPairs(f *file) bool {
	if !g.isStated(f, customer) || !g.isStated(f, site) {
		who := g.columnOf(f, customer, slices.Concat(f.columns[preference], indices(f.Header, preferenceWords.occursIn))...)
		where := g.columnOf(f, site, slices.Concat([]int{who}, f.columns[preference], indices(f.Header, preferenceWords.occursIn))...)
		if who == absent || where == absent {
			return false
		}
		f.columns[customer], f.columns[site] = []int{who}, []int{where}
	}
	if !f.columns.has(preference) {
		f.columns[preference] = indices(f.Header, func(text string) bool {
			return (preferenceWords.occursIn(text) || ratingWords.occursIn(text)) && !f.columns.holds(slices.Index(f.Header, text))
		})
	}
	return true
}

// doubtRatings points out preferences of which more seems to be better.
func (g *guesser) doubtRatings(f *file, header string) {
	if ratingWords.occursIn(header) && g.flags.Prefer == "" && g.study.Prefer != "high" && g.flags.ChooseBy == "" {
		g.warnf("%s: the lowest %q is read as the favourite", f.Name, header).Give("if more is better", study.With("prefer", "high")).OrElse(study.With("prefer", "low"))
	}
}

// doubtPreferences points out a column of the instance that seems to hold preferences, and is not read as such.
func (g *guesser) doubtPreferences(f *file) {
	if f.spec.Has(preference) && !f.stated {
		g.doubtRatings(f, f.Header[f.columns[preference][0]])
	}
	if f.spec.Has(preference) || g.hasOwnChoice() || g.isMapped(preference) {
		return
	}
	for _, k := range g.unused(f) {
		// ArcGIS ranks the destinations by the distance itself.
		if name := f.Header[k]; (preferenceWords.occursIn(name) || ratingWords.occursIn(name)) && !routeRanks.names(name) && !namesIDs(name) && f.profile(k).isNumeric() {
			flags := []study.Flag{f.mapping(preference, k)}
			if ratingWords.occursIn(name) {
				flags = append(flags, study.With("prefer", "high"))
			}
			g.warnf("%s: the column %q is not used, so customers have no preferences of their own", f.Name, name).Give("if they go by it", flags...).OrElse(unmapping(preference))
			return
		}
	}
}

var routeRanks = wordsOf(`destinationrank facilityrank nearrank`)
