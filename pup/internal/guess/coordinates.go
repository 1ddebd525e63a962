package guess

import (
	"math"
	"slices"
	"strings"

	"github.com/pupgen/pupgen/internal/files/sheet"
	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/internal/read"
	"github.com/pupgen/pupgen/pup/internal/sanity"
	"github.com/pupgen/pupgen/pup/internal/study"
)

func (f *file) hasCoordinates() bool {
	c := f.columns
	return c.has(longitude) && c.has(latitude) || c.has(east) && c.has(north) || c.has(geometry) || c.has(latLon) || c.has(lonLat)
}

var h3Index = whole(`(?i)8[0-9a-f]{13}f`)

// holdsCells reports whether the first row names a cell of Uber's grid H3.
func (f *file) holdsCells() bool {
	return len(f.sample()) > 0 && slices.ContainsFunc(f.sample()[0].Cells,
		func(c sheet.Cell) bool { return h3Index.MatchString(c.Text) })
}

func (f *file) noCoordinates() error {
	if f.holdsCells() {
		return f.doubtf("found H3 cells, and no coordinates; add the columns lat and lon, as h3.cell_to_latlng gives them")
	}
	return f.doubtf("found no coordinates among %s; without a table of pairs, expected x and y, or lon and lat, or --columns x=HEADER,y=HEADER", readable.Abridged(f.Header))
}

// findCoordinates keeps a column of whole points only if it is the one way to place
// a row, and finds it by its cells if no header names it. A feature of GeoJSON is
// placed by its geometry, and not by properties that may be out of date.
func (g *guesser) findCoordinates(f *file) {
	named := columns{}
	for _, r := range []role{geometry, latLon, lonLat} {
		if named[r], f.columns[r] = f.columns[r], nil; g.mapped[r] != "" && named.has(r) {
			f.placeBy(r, named[r])
			return
		}
	}
	isLeftOut := func(r role) bool { return g.isMapped(r) && g.mapped[r] == "" }
	switch {
	case f.isLayer && g.mapped[east]+g.mapped[longitude] == "":
		f.placeBy(geometry, []int{len(f.Header) - 1})
		return
	case f.hasCoordinates() || isLeftOut(geometry) || slices.ContainsFunc(f.Header, holdsPoint):
		return
	}
	var first sheet.Row
	for row, err := range f.Body() {
		if err == nil {
			first = sheet.Row{Cells: slices.Clone(row.Cells)}
		}
		break
	}
	if !named.has(geometry) {
		named[geometry] = indices(first.Cells, func(c sheet.Cell) bool {
			return read.IsGeometry(c.Text) && strings.Contains(strings.ToUpper(c.Text), "POINT")
		})
	}
	if named.has(geometry) && slices.ContainsFunc(f.profile(named[geometry][0]).texts, read.IsGeometry) {
		f.placeBy(geometry, named[geometry])
	} else if !slices.ContainsFunc(study.Locating, isLeftOut) {
		g.findLoosely(f, first)
	}
}

func (f *file) placeBy(r role, found []int) {
	for _, other := range study.Locating {
		f.columns[other] = nil
	}
	f.columns[r] = found
}

// holdsPoint reports whether a cell is a point, which a number with a decimal comma is not.
func holdsPoint(text string) bool {
	if _, isNumber := read.RoughNumber(sheet.Text(text)); isNumber {
		return false
	}
	_, ok := read.TwoNumbers(text)
	return read.IsGeometry(text) || ok && (strings.Count(text, ".") == 2 || strings.Count(text, ",") > 1 || strings.ContainsAny(text, "(["))
}

var axisWords = map[role]vocabulary{
	longitude: wordsOf(`lon long lng longitude`), latitude: wordsOf(`lat latitude`), east: wordsOf(`easting`), north: wordsOf(`northing`),
}

// findLoosely looks for two headers that differ only in an axis, such as "Store Latitude"
// and "Store Longitude", or else for one column with two numbers in each cell.
func (g *guesser) findLoosely(f *file, first sheet.Row) {
	// place returns where the word for an axis stands in a header.
	place := func(r role, k int) int {
		return slices.IndexFunc(tokens(f.Header[k]), func(word string) bool { return axisWords[r][word] })
	}
	rest := func(r role, k int) []string { return slices.Delete(tokens(f.Header[k]), place(r, k), place(r, k)+1) }
	for _, x := range []role{longitude, east} {
		xs, ys := indices(f.Header, axisWords[x].occursIn), indices(f.Header, axisWords[partner[x]].occursIn)
		if len(xs) == 1 && len(ys) == 1 && min(place(x, xs[0]), place(partner[x], ys[0])) >= 0 && slices.Equal(rest(x, xs[0]), rest(partner[x], ys[0])) {
			f.placeBy(x, xs)
			f.columns[partner[x]], f.isLoose = ys, true
			return
		}
	}
	found := indices(first.Cells, func(c sheet.Cell) bool { return holdsPoint(c.Text) })
	if len(found) != 1 || found[0] >= len(f.Header) || g.skips(f.Header[found[0]]) {
		return
	}
	k := found[0]
	var points []pup.Point
	for _, text := range f.profile(k).texts {
		if p, ok := read.TwoNumbers(text); ok {
			points = append(points, pup.Point{X: p.Y, Y: p.X})
		}
	}
	order, lat, lon := latLon, place(latitude, k), place(longitude, k)
	switch f.isLoose = true; {
	case isNamed(lonLat, f.Header[k]) || lon >= 0 && lat > lon:
		order = lonLat
	case isNamed(latLon, f.Header[k]) || lat >= 0 && lon > lat:
	case !sanity.IsOnGlobe(points) || slices.Contains([]string{"xy", "coordsxy"}, fold(f.Header[k])):
		order = lonLat
	case !slices.ContainsFunc(points, func(p pup.Point) bool { return math.Abs(p.X) > 90 }):
		f.orderUnknown = true
	}
	f.placeBy(order, found)
}

// stateAxes prefers lon and lat to x and y, unless --columns names x.
func (g *guesser) stateAxes(f *file) error {
	c, x := f.columns, east
	both := c.has(longitude) && c.has(latitude)
	switch {
	case c.has(geometry) || c.has(latLon) || c.has(lonLat):
		if f.orderUnknown && g.main == nil && g.flags.SwapAxes == "" {
			k := c[latLon][0]
			g.warnf("%s: the column %s is read as latitude and then longitude", f.Name, f.name(k)).Give("if the longitude comes first", f.mapping(lonLat, k)).OrElse(f.mapping(latLon, k))
		}
		return g.stateRoles(f, geometry, latLon, lonLat)
	case (g.isStated(f, longitude) || g.isStated(f, latitude) || both && !g.isStated(f, east)) && (g.mapped[east] == "" || !c.has(east)):
		x = longitude
	case (!c.has(east) || !c.has(north)) && !g.isStated(f, east) && !g.isStated(f, north):
		return nil // half a synonym is none
	}
	for _, axis := range []role{x, partner[x]} {
		if !c.has(axis) {
			return g.lacks(f, axis)
		}
	}
	return g.stateRoles(f, x, partner[x])
}
