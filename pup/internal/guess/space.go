package guess

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/internal/read"
	"github.com/pupgen/pupgen/pup/internal/study"
)

// A space is what a list says of its coordinates.
type space int

const (
	unstated space = iota // a geometry without a reference system
	xy                    // a plane, by the headers alone
	plane
	globe
)

// A layer is a list with coordinates.
type layer struct {
	*file
	places *read.Places
	points []pup.Point // with any swap
	space  space
}

// stateSpace decides whether the places lie on a plane or on the globe, and points
// out coordinates that do not fit that.
func (g *guesser) stateSpace() error {
	var layers []layer
	for _, noun := range nouns {
		for _, f := range g.lists[noun] {
			if swap := g.flags.SwapAxes; swap != "" {
				f.spec.SwapAxes = swap == "both" || swap == noun.Plural()
			}
			list, err := g.reader.Places(g.study, f.spec, noun)
			if err != nil {
				return err
			}
			if list.IsLocated() && len(list.Rows) > 0 && !slices.ContainsFunc(list.Rows, func(p read.Place) bool { return p.Fault != nil }) {
				layers = append(layers, g.newLayer(f, list))
			} else if list.IsLocated() {
				g.study.Coordinates = cmp.Or(g.study.Coordinates, "plane")
				return nil // the reader refuses it
			}
		}
	}
	if len(layers) == 0 {
		return nil
	}
	isNew := slices.ContainsFunc(layers, func(y layer) bool { return !g.isAsStated(y.file) })
	if g.flags.Coordinates == "" && isNew {
		onGlobe, err := g.chooseSpace(layers)
		if g.study.Coordinates = map[bool]string{true: "degrees", false: "plane"}[onGlobe]; err != nil {
			return err
		}
	}
	for _, y := range layers {
		g.doubtNullIsland(y)
		if y.Name != layers[0].Name && isNew {
			g.doubtApart(layers[0], y)
		}
	}
	return nil
}

// isAsStated reports whether a list is placed as the study says.
func (g *guesser) isAsStated(f *file) bool {
	return f.stated && !slices.ContainsFunc(study.Locating, func(r role) bool { return g.mapped[r] != "" && f.spec.Has(r) })
}

func (g *guesser) newLayer(f *file, list *read.Places) layer {
	y := layer{file: f, places: list, space: xy}
	for _, p := range list.Rows {
		if f.spec.SwapAxes {
			p.X, p.Y = p.Y, p.X
		}
		y.points = append(y.points, p.Point)
	}
	switch {
	case g.isAsStated(f) && g.base.Coordinates != "":
		y.space = map[string]space{"degrees": globe, "plane": plane}[g.base.Coordinates]
	case list.Has(geometry):
		y.space = spaceOf(list.System, y.points)
	case list.Has(longitude) || list.Has(latLon, lonLat) && (!f.isLoose || isOnGlobe(y.points)):
		y.space = globe
	case !list.Has(east) || g.mapped[east] != "" || strings.Contains(fold(f.Header[list.At[east]]), "easting"):
		y.space = plane
	}
	return y
}

var (
	// degreeSystems are the EPSG codes of longitude and latitude on the usual datums.
	degreeSystems = wordsOf(`4326 4258 4269 4267 4283 4617 4674 4490 4612 6668 7844 4167 4171 4979 6318`)
	// planeSystems are the usual projections: UTM on several datums, Mercator, and national grids.
	planeSystems = whole(`32[67]\d\d|258\d\d|269\d\d|283\d\d|3857|900913|102100|3395|3035|27700|2056|21781|2154|28992|31370|3146\d|3067|3006|2157|2180|2193|5070`)
)

// spaceOf goes by the points if it does not know the code. There are hundreds for
// degrees, and no projected map lies within 180 metres of its origin.
func spaceOf(system string, points []pup.Point) space {
	code, _ := strconv.Atoi(system)
	switch {
	case system == "":
		return unstated
	case degreeSystems[system]:
		return globe
	case planeSystems.MatchString(system) && looksLikeDegrees(points):
		return xy // the system was assigned, and the points never converted
	case !planeSystems.MatchString(system) && (mayBeDegrees(points) || code/1000 == 4 && isOnGlobe(points)):
		return globe
	}
	return plane
}

func (g *guesser) chooseSpace(layers []layer) (onGlobe bool, err error) {
	var all []pup.Point
	spaces := map[space]*file{}
	for _, y := range layers {
		all, spaces[y.space] = append(all, y.points...), y.file
	}
	degrees, flat, measures := study.With("coordinates", "degrees"), study.With("coordinates", "plane"), g.main == nil
	switch other := cmp.Or(spaces[plane], spaces[xy]); {
	case spaces[globe] != nil && other != nil:
		first, last := spaces[globe], other
		if last == layers[0].file {
			first, last = last, first
		}
		doubt := last.doubtf("only one of this file and %s has lon and lat; expected lon, lat in both or x, y in both", first.Name)
		if isOnGlobe(all) {
			doubt.Give("if both are degrees", degrees).Give("if both are a plane", flat)
		} else if !slices.ContainsFunc(layers, func(y layer) bool { return isOnGlobe(y.points) }) {
			doubt.Give("if both are a plane", flat)
		}
		return false, doubt
	case spaces[globe] != nil || spaces[plane] != nil:
		return spaces[globe] != nil, nil
	case spaces[xy] != nil:
		if looksLikeDegrees(all) && measures {
			g.warnf("%s: x and y are read as a plane, but they look like degrees, which are not equally long", spaces[xy].Name).
				Give("if they are longitude and latitude", degrees).OrElse(flat)
		}
		return false, nil
	case !looksLikeDegrees(all) && mayBeDegrees(all) && measures:
		g.warnf("%s: the points are read as a plane, but they could be degrees", layers[0].Name).Give("if so", degrees).OrElse(flat)
	}
	return looksLikeDegrees(all), nil
}

// doubtNullIsland points out a place at 0, 0, where geocoders put what they cannot find.
func (g *guesser) doubtNullIsland(y layer) {
	if g.study.Coordinates != "degrees" && (g.study.Coordinates != "" || y.space != globe) || !slices.Contains(y.points, pup.Point{}) {
		return
	}
	const farKM = 1000
	middle := centre(y.points)
	lost := slices.DeleteFunc(indices(y.points, func(p pup.Point) bool { return p == pup.Point{} }), func(k int) bool { return g.keeps(y.places.IDs.Names[k]) })
	if names := read.Pick(y.places.IDs.Names, lost); len(lost) > 0 && greatCircle(pup.Point{}, middle) > farKM && isOutlier(y.points, middle) {
		g.warnf("%s: %q lies at 0, 0, far from the others, as an address does that was not found (%d such row(s))", y.places.IDs.Where(lost[0]), names[0], len(lost)).
			Give("to leave those out", study.With("skip", names...)).OrElse(study.With("keep", names...))
	}
}

// doubtApart points out two lists that do not seem to be of one map.
func (g *guesser) doubtApart(a, b layer) {
	isFlat, flat := g.study.Coordinates != "degrees" && g.flags.Coordinates == "", study.With("coordinates", "plane")
	if x, y := a.places.System, b.places.System; isFlat && g.main == nil && x != "" && y != "" && projection(x) != projection(y) {
		g.warnf("%s is in EPSG:%s and %s in EPSG:%s, so distances between them mean nothing; convert one, as with Export > Save Features As in QGIS", a.Name, x, b.Name, y).OrElse(flat)
		return
	}
	p, q := centre(a.points), centre(b.points)
	reach := radius(a.points, p) + radius(b.points, q)
	apart, crossed := straightLine(p, q), straightLine(p, pup.Point{X: q.Y, Y: q.X})
	const plainly, remote = 3, 100
	switch {
	case reach == 0 || apart < plainly*reach || len(a.points) < 2 || g.flags.SwapAxes != "":
	case plainly*crossed < apart:
		g.warnf("%s and %s lie far apart, but would meet if one had its coordinates swapped", a.Name, b.Name).
			Give("if the customers' are", study.With("swap-axes", "customers")).Give("if the sites' are", study.With("swap-axes", "sites")).OrElse(study.With("swap-axes", "none"))
	case apart > remote*reach && isFlat:
		g.warnf("%s and %s lie far apart, as if in different reference systems; convert one", a.Name, b.Name).OrElse(flat)
	}
}

// projection is the same for codes that differ by a metre or two, such as a UTM zone on two datums.
func projection(system string) string {
	for prefix, same := range map[string]string{"258": "326", "269": "326", "283": "327"} {
		if zone, ok := strings.CutPrefix(system, prefix); ok && len(zone) == 2 && zone <= "60" {
			return same + zone
		}
	}
	return cmp.Or(map[string]string{"900913": "3857", "102100": "3857", "3785": "3857", "3067": "32635", "3006": "32633"}[system], system)
}

func isOnGlobe(points []pup.Point) bool {
	return !slices.ContainsFunc(points, func(p pup.Point) bool { return p.X < -180 || p.X > 360 || math.Abs(p.Y) > 90 })
}

var (
	straightLine = pup.Metric{Formula: pup.StraightLine}.Between
	greatCircle  = pup.Metric{Formula: pup.GreatCircle}.Between
)

// isOutlier reports whether 0, 0 is much farther from the middle than most points are.
func isOutlier(points []pup.Point, middle pup.Point) bool {
	const leastPoints, times = 3, 5
	return len(points) >= leastPoints && straightLine(pup.Point{}, middle) > times*radius(points, middle)
}

// mayBeDegrees reports whether the points are on the globe and not all whole numbers.
func mayBeDegrees(points []pup.Point) bool {
	return isOnGlobe(points) && slices.ContainsFunc(points, func(p pup.Point) bool { return lastDigit(p.X) < 1 || lastDigit(p.Y) < 1 })
}

// looksLikeDegrees reports whether the points form a patch well away from zero.
// A plane of small numbers is drawn from its origin.
func looksLikeDegrees(points []pup.Point) bool {
	if !mayBeDegrees(points) || len(points) < 2 {
		return false
	}
	fine := slices.ContainsFunc(points, func(p pup.Point) bool { return min(lastDigit(p.X), lastDigit(p.Y)) < 0.1 })
	var extents, gaps [2]float64
	for axis, of := range []func(pup.Point) float64{func(p pup.Point) float64 { return p.X }, func(p pup.Point) float64 { return p.Y }} {
		least, most := math.Inf(1), math.Inf(-1)
		for _, p := range points {
			least, most = min(least, of(p)), max(most, of(p))
		}
		extents[axis], gaps[axis] = most-least, max(least, -most)
	}
	const many, region = 12, 10
	for axis := range 2 {
		if gaps[axis] > 2*max(extents[0], extents[1]) && (fine || extents[axis] < region/2) ||
			fine && (gaps[axis] > 2*extents[axis] && extents[axis] < region || len(points) >= many && gaps[axis] > extents[axis]/2) {
			return true
		}
	}
	return false
}

// some returns enough of the points to show where they lie.
func some(points []pup.Point) (sample []pup.Point) {
	const enough = 5000
	for k := 0; k < len(points); k += 1 + len(points)/enough {
		sample = append(sample, points[k])
	}
	return sample
}

func centre(points []pup.Point) pup.Point {
	points = some(points)
	xs, ys := make([]float64, len(points)), make([]float64, len(points))
	for k, p := range points {
		xs[k], ys[k] = p.X, p.Y
	}
	return pup.Point{X: median(xs), Y: median(ys)}
}

// radius returns the distance from the middle within which half of the points lie.
func radius(points []pup.Point, middle pup.Point) float64 {
	points = some(points)
	distances := make([]float64, len(points))
	for k, p := range points {
		distances[k] = straightLine(p, middle)
	}
	return median(distances)
}
