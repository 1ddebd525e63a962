package table

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"
)

// A role is what a column means.
type role string

const (
	customer   role = "customer"
	site       role = "site"
	cost       role = "cost"
	preference role = "preference"
	distance   role = "distance"
	demand     role = "demand"
	id         role = "id"
	status     role = "status"
	east       role = "x"
	north      role = "y"
	longitude  role = "lon"
	latitude   role = "lat"
)

// headers lists the headers that give a column its role, best first, as fold spells them.
var headers = map[role][]string{
	customer:   {"customer", "customerid", "customername", "customers"},
	site:       {"site", "siteid", "sitename", "sites", "facility", "facilityid", "facilityname"},
	cost:       {"cost", "costs"},
	preference: {"preference", "preferences", "rank", "disutility"},
	distance:   {"distance", "distances"},
	demand:     {"demand"},
	id:         {"id", "name"},
	status:     {"status"},
	east:       {"x"},
	north:      {"y"},
	longitude:  {"lon", "long", "lng", "longitude"},
	latitude:   {"lat", "latitude"},
}

var pairRoles = []role{customer, site, cost, preference, distance, demand}

// placeRoles returns the roles in a list of customers or of sites.
func placeRoles(noun role) []role {
	own := demand
	if noun == site {
		own = status
	}
	return []role{id, noun, own, longitude, latitude, east, north}
}

// fold drops from a header its case, its punctuation and a unit in brackets, so
// that "Cost (EUR)" and "customer_id" are known.
func fold(header string) string {
	if k := strings.IndexAny(header, "(["); k > 0 {
		header = header[:k]
	}
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, header)
}

func (r role) isNamed(header string) bool { return slices.Contains(headers[r], fold(header)) }

// mapRoles checks the user's own headers. A role goes by any header that has it.
func mapRoles(columns map[string]string) (map[role]string, error) {
	roles := slices.Sorted(maps.Keys(headers))
	mapped := map[role]string{}
	for _, key := range slices.Sorted(maps.Keys(columns)) {
		k := slices.IndexFunc(roles, func(r role) bool { return r.isNamed(key) })
		if k < 0 {
			return nil, fmt.Errorf("--columns names the role %q; expected one of %s", key, strings.Trim(fmt.Sprint(roles), "[]"))
		}
		if _, twice := mapped[roles[k]]; twice {
			return nil, fmt.Errorf("--columns names the role %s twice", roles[k])
		}
		mapped[roles[k]] = strings.TrimSpace(columns[key])
	}
	return mapped, nil
}

// columns lists for each role the columns that could have it, best first.
type columns map[role][]int

func (c columns) has(r role) bool { return len(c[r]) > 0 }

func (f *file) hasPairs() bool { return f.columns.has(customer) && f.columns.has(site) }

func (f *file) hasIDs() bool {
	return f.columns.has(id) || f.columns.has(customer) || f.columns.has(site)
}

func (f *file) hasCoordinates() bool {
	return f.columns.has(longitude) && f.columns.has(latitude) || f.columns.has(east) && f.columns.has(north)
}

// hasPastCorner reports whether a cell of the header after the first has one of
// the roles. The first may be the corner of a matrix, which can say anything.
func (f *file) hasPastCorner(roles ...role) bool {
	return slices.ContainsFunc(roles, func(r role) bool { return f.columns.has(r) && f.columns[r][0] > f.corner() })
}

func (f *file) corner() int {
	return slices.IndexFunc(f.header, func(text string) bool { return !isUnnamed(text) })
}

// match finds the roles in a header. The user's names come first; a file that
// lacks one may still have the role under its usual name.
func (l *loader) match(header []string, roles []role) columns {
	found := columns{}
	folded := make([]string, len(header))
	for k, text := range header {
		folded[k] = fold(text)
	}
	for _, r := range roles {
		found[r] = l.matchMapped(header, r)
		for _, k := range found[r] {
			folded[k] = ""
		}
	}
	for _, r := range roles {
		if name, ok := l.mapped[r]; found.has(r) || ok && name == "" {
			continue
		}
		for _, name := range headers[r] {
			found[r] = append(found[r], indices(folded, func(text string) bool { return text == name })...)
		}
	}
	return found
}

// matchMapped returns the columns that --columns gives the role, as exactly as possible.
func (l *loader) matchMapped(header []string, r role) []int {
	name := l.mapped[r]
	if name == "" {
		return nil
	}
	if exact := indices(header, func(text string) bool { return text == name }); exact != nil {
		return exact
	}
	return indices(header, func(text string) bool { return strings.EqualFold(text, name) })
}

func indices(texts []string, match func(string) bool) (found []int) {
	for k, text := range texts {
		if match(text) {
			found = append(found, k)
		}
	}
	return found
}
