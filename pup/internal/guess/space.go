package guess

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/internal/read"
	"github.com/pupgen/pupgen/pup/internal/sanity"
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
	if g.flags.Coordinates == "" && isNew && !slices.Contains([]string{"radians", "mercator"}, g.study.Coordinates) {
		onGlobe, err := g.chooseSpace(layers)
		if g.study.Coordinates = map[bool]string{true: "degrees", false: "plane"}[onGlobe]; err != nil {
			return err
		}
	}
	return nil
}

// isAsStated reports whether a list is placed as the study says.
func (g *guesser) isAsStated(f *file) bool {
	return f.stated && !slices.ContainsFunc(study.Locating, func(r role) bool { return g.mapped[r] != "" && f.spec.Has(r) })
}

func (g *guesser) newLayer(f *file, list *read.Places) layer {
	y := layer{file: f, space: xy}
	for _, p := range list.Rows {
		if f.spec.SwapAxes {
			p.X, p.Y = p.Y, p.X
		}
		y.points = append(y.points, p.Point)
	}
	switch {
	case g.isAsStated(f) && g.base.Coordinates != "":
		y.space = map[bool]space{true: globe, false: plane}[g.base.OnGlobe()]
	case list.Has(geometry):
		y.space = spaceOf(list.System, y.points)
	case list.Has(longitude) || list.Has(latLon, lonLat) && (!f.isLoose || sanity.IsOnGlobe(y.points)):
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
	case planeSystems.MatchString(system) && sanity.LooksLikeDegrees(points):
		return xy // the system was assigned, and the points never converted
	case !planeSystems.MatchString(system) && (sanity.MayBeDegrees(points) || code/1000 == 4 && sanity.IsOnGlobe(points)):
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
		if sanity.IsOnGlobe(all) {
			doubt.Give("if both are degrees", degrees).Give("if both are a plane", flat)
		} else if !slices.ContainsFunc(layers, func(y layer) bool { return sanity.IsOnGlobe(y.points) }) {
			doubt.Give("if both are a plane", flat)
		}
		return false, doubt
	case spaces[globe] != nil || spaces[plane] != nil:
		return spaces[globe] != nil, nil
	case spaces[xy] != nil:
		if sanity.LooksLikeDegrees(all) && measures {
			g.warnf("%s: x and y are read as a plane, but they look like degrees, which are not equally long", spaces[xy].Name).
				Give("if they are longitude and latitude", degrees).OrElse(flat)
		}
		return false, nil
	case !sanity.LooksLikeDegrees(all) && sanity.MayBeDegrees(all) && measures:
		g.warnf("%s: the points are read as a plane, but they could be degrees", layers[0].Name).Give("if so", degrees).OrElse(flat)
	}
	return sanity.LooksLikeDegrees(all), nil
}
