package guess

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/pupgen/pupgen/pup/internal/read"
	"github.com/pupgen/pupgen/pup/internal/study"
)

// The roles, under short names.
type role = study.Role

const (
	id, customer, site                 = study.ID, study.Customer, study.Site
	cost, distance, preference, demand = study.Cost, study.Distance, study.Preference, study.Demand
	east, north, longitude, latitude   = study.X, study.Y, study.Lon, study.Lat
	latLon, lonLat, geometry           = study.LatLon, study.LonLat, study.Geometry
	status, openingCost, capacity      = study.Status, study.OpeningCost, study.Capacity
	scenario, probability              = study.Scenario, study.Probability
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
	latLon:     {"latlon", "latlong", "latlng", "latitudelongitude"},
	lonLat:     {"lonlat", "longlat", "lnglat", "longitudelatitude"},
	geometry:   {"geometry", "wkt", "geom", "thegeom", "wktgeom", "wkbgeometry"},

	openingCost: {"openingcost", "openingcosts"},
	capacity:    {"capacity", "capacities"},

	scenario:    {"scenario", "scenarioid", "scenarioname", "scenarios"},
	probability: {"probability", "probabilities", "prob", "scenarioprobability"},
}

// The ends of a route, as routing tools name them.
const (
	origin      = `(from|orig|origin|source|src|start|input)`
	destination = `(to|dest|destination|dst|target|end)`
	idSuffix    = `(id|oid|vid|fid|name|code|index|node|zone|point)?`
	unit        = `(in)?(s|secs?|seconds|mins?|minutes|h|hrs?|hours|m|met(er|re)s|kms?|kilomet(er|re)s|mi|miles|ft|feet)`
	axis        = `(point|centroid|center|centre|coord|coords|coordinate|utm|pos|geo|gps|map|inside)?`
	currency    = `(eur|usd|gbp|chf)?`
	axisSuffix  = `(coord|coords|coordinate|pos|utm|m|km|dd|deg|degrees|wgs84)?`
)

// synonyms match what other tools call a role. They count only where no column
// has one of the role's own headers.
var synonyms = map[role]*regexp.Regexp{
	customer: whole(`(` + origin + `|client|demandpoint|incident|respondent)` + idSuffix + `|demand(id|oid)`),
	site:     whole(`(` + destination + `|store|depot|warehouse|candidate|clinic|hospital|school)` + idSuffix),
	// The "cost" of pgRouting and QNEAT3 is a route's length or time, which demand multiplies.
	distance: whole(`(agg|total)cost|totalother|(total)?((travel|drive|driving|walk|walking|truck|road|network|route|trip)?` +
		`(time|duration|distance|dist)s?(p?\d\d\d?)?(` + unit + `)?|mins|minutes|seconds|hours|met(er|re)s|km|kilomet(er|re)s|miles|length)`),
	east:      whole(axis + `(x|easting|eastings|rechtswert|ostwert)` + axisSuffix + `|coordsx1`),
	north:     whole(axis + `(y|northing|northings|hochwert|nordwert)` + axisSuffix + `|coordsx2`),
	longitude: whole(`(decimal|intpt|stop|` + axis + `)(lon|long|lng|longitude|longitud|längengrad)` + axisSuffix),
	latitude:  whole(`(decimal|intpt|stop|` + axis + `)(lat|latitude|latitud|breitengrad)` + axisSuffix),

	openingCost: whole(`(annual|yearly|site|facility)?(fixed|fix|open|opening|setup|build|building|construction|installation|site|facility)costs?` + currency +
		`|costs?toopen|fixkosten|coûtfixe|cost[oe]fijo`),
	capacity: whole(`(max|maximum|site|facility|total)?(capacity|cap)|max(imum)?(load|demand)|kapazität|kapazitaet|capacité|capacidad|capacidade|capacità|capaciteit`),
}

var routeEnd = whole(`(` + origin + `|` + destination + `)` + idSuffix)

func whole(pattern string) *regexp.Regexp { return regexp.MustCompile(`^(?:` + pattern + `)$`) }

var pairRoles = []role{customer, site, cost, preference, distance, demand}

// placeRoles returns the roles in a list of customers or of sites.
func (g *guesser) placeRoles(noun role) []role {
	own := []role{demand}
	if noun == site {
		own = append(g.partRoles(), status)
	}
	return slices.Concat([]role{id, noun}, own, study.Locating)
}

func isNamed(r role, header string) bool { return slices.Contains(headers[r], fold(header)) }

// mapRoles checks the user's own headers. A role goes by any header that has it.
func mapRoles(columns map[string]string) (map[role]string, error) {
	roles := slices.Sorted(maps.Keys(headers))
	mapped := map[role]string{}
	for _, key := range slices.Sorted(maps.Keys(columns)) {
		k := slices.IndexFunc(roles, func(r role) bool { return isNamed(r, key) })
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

// isMapped reports whether --columns names a header for the role, or says that it has none.
func (g *guesser) isMapped(r role) bool {
	_, ok := g.mapped[r]
	return ok
}

// columns lists for each role the columns that could have it, best first.
type columns map[role][]int

func (c columns) has(r role) bool { return len(c[r]) > 0 }

// holds reports whether some role has column k among its candidates.
func (c columns) holds(k int) bool {
	for _, candidates := range c {
		if slices.Contains(candidates, k) {
			return true
		}
	}
	return false
}

// match finds the roles in a header. The user's names come first. A file that lacks
// one may still have the role under its own header, or a synonym, or else among a
// header's words.
func (g *guesser) match(f *file, roles []role) columns {
	found := columns{}
	folded := make([]string, len(f.Header))
	for k, text := range f.Header {
		if !g.skips(text) && strings.ContainsFunc(text, unicode.IsLetter) {
			folded[k] = fold(text)
		}
	}
	for _, find := range []func(role) []int{
		func(r role) []int { return g.matchMapped(f, r) },
		func(r role) (named []int) {
			for _, name := range headers[r] {
				named = append(named, indices(folded, func(text string) bool { return text == name })...)
			}
			return named
		},
		func(r role) []int {
			if synonyms[r] == nil {
				return nil
			}
			return indices(folded, func(text string) bool { return text != "" && synonyms[r].MatchString(text) })
		},
		func(r role) []int {
			if wordsFor[r] == nil || (r == cost || r == distance) && (found.has(cost) || found.has(distance)) {
				return nil
			}
			return slices.DeleteFunc(indices(folded, func(text string) bool { return text != "" }), func(k int) bool { return !hasWordsFor(r, f.Header[k]) })
		},
	} {
		for _, r := range roles {
			if found.has(r) || g.isMapped(r) && g.mapped[r] == "" {
				continue
			}
			found[r] = find(r)
			for _, k := range found[r] {
				folded[k] = ""
			}
		}
	}
	return found
}

// wordsFor match the words of a header, with spaces between, that has a role's name
// beside a unit or a qualifier: "fixed_cost_thousand_eur", "Daily Capacity".
var wordsFor = map[role]*regexp.Regexp{
	openingCost: among(`(fixed|fix|opening|open|setup|set up|build|building|construction|installation|establishment) (\pL+ )?(costs?|charges?)|` +
		`costs? (fixed|opening|to open|of opening)|(fixed|opening|setup)costs?|capex|fixkosten`),
	capacity: among(`capacity|capacities|kapazität|kapazitaet|capacité|capacidad|capacidade|capacità|capaciteit`),
	distance: among(`distances?|dist|durations?|(travel|drive|driving|walk|walking|trip|transit) ?times?|time (in )?(s|secs?|seconds|mins?|minutes|h|hours)|` +
		`minutes|km|kilomet(er|re)s|miles|unit costs?|costs? per (unit|t|ton|tonne|kg|pallet|person|trip)`),
	cost: among(`costs?`),
}

// notWordsFor make it something else.
var notWordsFor = map[role]*regexp.Regexp{
	openingCost: among(`per (unit|m|sq|sqm|sqft)|variable`),
	capacity:    among(`costs?|min|minimum`),
	distance:    among(`max|limit|snap|snapped|per (km|mile|hour|minute)`),
	cost:        among(`per|unit|entry|exit|fixed|opening|setup`),
}

func among(pattern string) *regexp.Regexp {
	return regexp.MustCompile(`(?:^| )(?:` + pattern + `)(?: |$)`)
}

func hasWordsFor(r role, header string) bool {
	words := strings.Join(tokens(header), " ")
	isRate := r == distance && strings.Contains(words, "cost")
	return wordsFor[r].MatchString(words) && !notWordsFor[r].MatchString(words) && (isRate || !derivedWords.occursIn(header))
}

// seems reports whether a header has the role, by any of the three ways.
func seems(r role, header string) bool {
	return isNamed(r, header) || synonyms[r] != nil && synonyms[r].MatchString(fold(header)) || wordsFor[r] != nil && hasWordsFor(r, header)
}

// matchMapped returns the columns that --columns gives the role: by header or, if
// none is a number, by number.
func (g *guesser) matchMapped(f *file, r role) []int {
	name := g.mapped[r]
	if name == "" {
		return nil
	}
	found := f.Named(name)
	if n, err := strconv.Atoi(name); found == nil && err == nil && n >= 1 && n <= len(f.Header) && g.byNumber(f) {
		return []int{n - 1}
	}
	return found
}

// byNumber reports whether numbers in --columns may mean this file's columns. They
// mean those of the instance, under a row that can be a header.
func (g *guesser) byNumber(f *file) bool {
	return f.spec.File == g.mainFile && len(indices(f.Header, func(text string) bool { return text != "" })) > 2 && g.flags.Header != "no"
}

// isStated reports whether the role's column has the role's own header, or the
// one from --columns, and not just a synonym.
func (g *guesser) isStated(f *file, r role) bool {
	return f.columns.has(r) && g.names(f, r, f.columns[r][0])
}

func (g *guesser) names(f *file, r role, column int) bool {
	return isNamed(r, f.Header[column]) || slices.Contains(g.matchMapped(f, r), column)
}

func indices[T any](items []T, match func(T) bool) []int { return read.Indices(items, match) }
