package read

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/internal/study"
)

// The measures of a route.
const (
	Durations = "durations"
	Distances = "distances"
	InTraffic = "durations_in_traffic" // Google's, for a request with a time of departure
)

// Routes is a routing service's matrix: a row for each origin.
type Routes struct {
	Service               string
	Origins, Destinations []Waypoint
	Measures              map[string][]float64 // row after row; none without a route

	units     map[string]string
	estimated int
}

// A Waypoint is an end of routes.
type Waypoint struct {
	Name     string
	Location *pup.Point
	Moved    float64 // in metres, to reach a road
}

// HoldsRoutes reports whether the file is JSON from a routing service, and no GeoJSON.
func (f *File) HoldsRoutes() bool {
	has := func(key string) bool { return strings.Contains(f.Text, `"`+key+`"`) }
	return f.IsJSON() && !has("Feature") && !has("FeatureCollection") && slices.ContainsFunc(strings.Fields(
		`durations distances distance_table times code sources_to_targets error_code origin_addresses elements
		originIndex destinationIndex origin_index destination_index`), has)
}

// Routes decodes the file.
func (f *File) Routes() (_ *Routes, err error) {
	if f.routes == nil {
		if f.routes, err = decodeRoutes(f.Text); err != nil {
			return nil, fmt.Errorf("%s: %w", f.Name, err)
		}
	}
	return f.routes, nil
}

func (r *Reader) readRoutes(s *study.Study, t *study.Table, p *Pairs) error {
	f, err := r.fileOf(t)
	if err != nil {
		return err
	}
	routes, err := f.Routes()
	if err != nil {
		return err
	}
	header, measure := slices.Sorted(maps.Keys(routes.Measures)), strings.ToLower(t.Columns[study.Distance].Header)
	if routes.Measures[measure] == nil {
		return t.At("file", fmt.Errorf("%s: found no %s; expected distance to be %s", f.Name, cmp.Or(measure, "measure"), strings.Join(header, " or ")))
	}
	p.Source = Source{Name: f.Name, Header: header, At: map[study.Role]int{study.Distance: slices.Index(header, measure)}, Used: make([]bool, len(header)),
		units: map[study.Role]string{study.Distance: routes.units[measure]}}
	p.Kind, p.HasDistances, p.Used[p.At[study.Distance]], p.columns = routes.Service, true, true, map[string][]float64{}
	for _, name := range ColumnsIn(s, "pair") {
		if k := slices.Index(header, name); k >= 0 {
			p.columns[name], p.Used[k] = routes.Measures[name], true
		}
	}
	values, missing := routes.Measures[measure], marksByRole(s.Missing)[study.Distance]
	if slices.Min(values) < 0 {
		values = slices.Clone(values)
		for at, x := range values {
			if values[at], err = length(x, s.Negative, missing); err != nil {
				return within(fmt.Sprintf("%s: row %d of the %s holds %v", f.Name, at/len(routes.Destinations)+1, measure, x), err)
			}
		}
	}
	if routes.estimated > 0 {
		p.notef("%s has %d values that OSRM estimated from the straight line", f.Name, routes.estimated)
	}
	p.Ends = map[study.Role][]Waypoint{t.Down(): routes.Origins, t.Down().Other(): routes.Destinations}
	p.dense(values, p.addWaypoints(t.Down(), routes.Origins), p.addWaypoints(t.Down().Other(), routes.Destinations))
	return nil
}

// addWaypoints returns their ids: their addresses if those tell them apart, and else their numbers.
func (p *Pairs) addWaypoints(noun study.Role, points []Waypoint) *IDs {
	named := newIDs(noun, p.Name)
	for _, w := range points {
		if named.list(w.Name, 1); noun == study.Customer {
			p.own.Customers = append(p.own.Customers, pup.Customer{Location: w.Location})
		} else {
			p.own.Sites = append(p.own.Sites, pup.Site{Location: w.Location})
		}
		p.own.Geographic = p.own.Geographic || w.Location != nil
	}
	if named.Anonymous = true; named.check() != nil {
		return counted(noun, p.Name, len(points))
	}
	return named
}
