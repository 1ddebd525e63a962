package guess

import (
	"slices"
	"strings"

	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/pup/internal/read"
	"github.com/pupgen/pupgen/pup/internal/study"
)

// A routing tool's table says "from" and "to", may name each end twice, and may
// measure a route in several ways. This file chooses among those columns.

// chooseKey settles which columns hold the customers and the sites. Where there
// is a choice, the ids in --customers and --sites make it.
func (g *guesser) chooseKey(f *file) {
	if g.isUndirected(f) && g.flags.Rows == "sites" {
		f.columns[customer], f.columns[site] = f.columns[site], f.columns[customer]
	}
	if len(g.lists) == 0 {
		return
	}
	best := func(customers, sites []int) (a, b int, fit float64) {
		fit = -1
		for _, i := range customers {
			for _, j := range sites {
				if this := g.fit(f.profile(i), f.profile(j)); this > fit {
					a, b, fit = i, j, this
				}
			}
		}
		return a, b, fit
	}
	a, b, straight := best(f.columns[customer], f.columns[site])
	if g.isUndirected(f) && g.flags.Rows == "" {
		i, j, crossed := best(f.columns[site], f.columns[customer])
		if crossed > straight {
			f.columns[customer], f.columns[site], a, b = f.columns[site], f.columns[customer], i, j
			g.notef("%s has routes from the sites to the customers, as the ids in the other files show", f.Name)
		}
		f.directionKnown = crossed != straight
	}
	f.directionKnown = f.directionKnown || !g.isUndirected(f) && straight > g.fit(f.profile(b), f.profile(a))
	for noun, first := range map[role]int{customer: a, site: b} {
		found := f.columns[noun]
		k := slices.Index(found, first)
		found[0], found[k] = found[k], found[0]
	}
}

// isUndirected reports whether the headers name the ends of a route, and do not say which is the customer.
func (g *guesser) isUndirected(f *file) bool {
	return !g.isStated(f, customer) && !g.isStated(f, site) &&
		routeEnd.MatchString(fold(f.Header[f.columns[customer][0]])) && routeEnd.MatchString(fold(f.Header[f.columns[site][0]]))
}

// doubtDirection points out customers that seem to be the sites.
func (g *guesser) doubtDirection(f *file, p *read.Pairs) {
	a, b := f.columns[customer][0], f.columns[site][0]
	if g.flags.Rows != "" || f.directionKnown || g.isStated(f, customer) || g.mapped[site] != "" {
		return
	}
	customers, sites := p.Customers.Names, p.Sites.Names
	why, fewer := looksCrossed(customers, sites), 3*len(customers) <= 2*len(sites) && looksCrossed(sites, customers) == ""
	switch header := f.Header[a]; {
	case g.isUndirected(f):
		if why == "" && fewer {
			why = "that makes far fewer customers than sites"
		}
	case seems(customer, header) || customerWords.occursIn(header):
		why = ""
	// Schools and stores may be the customers of other sites, but then there are more of them.
	case supplyWords.occursIn(header) && len(customers) <= len(sites) || siteWords.occursIn(header) && len(customers) < len(sites):
		why = "both headers name sites"
	case len(customers) >= len(sites):
		why = ""
	}
	if why == "" {
		return
	}
	doubt := g.warnf("%s is read with the customers in %s and the sites in %s, but %s", f.Name, f.name(a), f.name(b), why)
	if g.isUndirected(f) {
		doubt.Give("if the routes start at the sites", study.With("rows", "sites")).OrElse(study.With("rows", "customers"))
		return
	}
	doubt.Give("if the customers are "+f.someOf(b), study.With("columns", "customer="+f.argument(b), "site="+f.argument(a))).
		OrElse(study.With("columns", "customer="+f.argument(a), "site="+f.argument(b)))
}

// byRoads is the header that pupgen roads writes.
var byRoads = []string{"customer", "site", "minutes", "km"}

// chooseMeasure takes one of several synonyms for the distance: r5r's median, or else the first.
func (g *guesser) chooseMeasure(f *file) {
	found := f.columns[distance]
	if g.isStated(f, distance) || len(found) == 0 {
		return
	}
	if f.columns.has(cost) && g.isStated(f, customer) && g.isStated(f, site) {
		// Without preferences, a distance would replace the cost as what customers go by.
		if !f.columns.has(preference) && !g.hasOwnChoice() {
			g.warnf("%s: customers go by the cost, and the column %s is not used", f.Name, f.name(found[0])).
				Give("if they go by that", f.mapping(distance, found[0])).OrElse(unmapping(distance))
		}
		f.columns[distance] = nil
		return
	}
	middle := indices(found, func(k int) bool { return strings.HasSuffix(fold(f.Header[k]), "50") })
	if len(middle) == 1 {
		f.columns[distance] = read.Pick(found, middle)
	} else if f.columns[distance] = found[:1]; len(found) > 1 && !slices.Equal(f.Header, byRoads) {
		doubt := g.warnf("%s measures routes in several ways (%s), and the first is used", f.Name, readable.Abridged(read.Pick(f.Header, found)))
		for _, k := range found[1:min(len(found), 4)] {
			doubt.Give("", f.mapping(distance, k))
		}
		doubt.OrElse(f.mapping(distance, found[0]))
	}
}

// omitsDiagonal reports whether the table is pgRouting's or QGIS's, which leave
// out a place's row to itself, and whether the same id is always the same place.
func (g *guesser) omitsDiagonal(f *file) (omits, sharedIDs bool) {
	if f.spec.Format != pairs || f.stated || g.isStated(f, customer) || g.isStated(f, site) {
		return false, false
	}
	ends := []string{fold(f.Header[f.columns[customer][0]]), fold(f.Header[f.columns[site][0]])}
	return slices.Contains(ends, "startvid") || slices.Contains(ends, "inputid"), slices.Contains(ends, "startvid")
}
