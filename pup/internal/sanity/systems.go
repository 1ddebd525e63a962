package sanity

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

// checkSystems points out coordinates that are not what they are read as, and reports whether it found any.
func (c *checker) checkSystems(layers []layer) bool {
	if len(layers) == 0 || !c.measures() {
		return false
	}
	before, first := len(c.doubts), layers[0]
	isFlat, isAsked := !c.Files.Geographic(), c.Flags.Coordinates != ""
	stretch := math.Cosh(centre(first.points).Y / 6378137)
	other := slices.IndexFunc(layers, func(y layer) bool {
		return first.System != "" && y.System != "" && projection(y.System) != projection(first.System)
	})
	degrees := slices.IndexFunc(layers, func(y layer) bool { return y.System == "4326" && LooksLikeDegrees(y.points) })
	switch {
	case isAsked:
	case (isFlat || c.Study.Coordinates == "mercator") && other >= 0:
		c.unlessMeant("system", study.Doubtf("%s is in EPSG:%s and %s in EPSG:%s, so distances between them mean nothing; "+
			"convert one, as with Export > Save Features As in QGIS", first.Name, first.System, layers[other].Name,
			layers[other].System))
	case isFlat && degrees >= 0:
		c.unlessMeant("system", study.Doubtf("%s has longitudes and latitudes, but is read as a plane",
			layers[degrees].Name).
			Give("to measure on the globe", study.With("coordinates", "degrees")))
	case isFlat && slices.Contains([]string{"3857", "3395"}, projection(first.System)) && stretch > 1.02:
		doubt := study.Doubtf("%s is in Mercator's projection (EPSG:%s), whose metres are %.0f%% too long there",
			first.Name, first.System, 100*(stretch-1))
		if projection(first.System) == "3857" {
			doubt.Give("for true distances, in km", study.With("coordinates", "mercator"))
		}
		c.unlessMeant("system", doubt)
	case !isFlat && c.Study.Coordinates != "radians" && !slices.ContainsFunc(layers, notRadians):
		c.unlessMeant("system", study.Doubtf("%s is read as degrees, but all its places then lie in the sea off Africa, "+
			"as radians do", first.Name).Give("if they are radians", study.With("coordinates", "radians")))
	}
	c.checkExtent(first, len(c.doubts) > before)
	return len(c.doubts) > before
}

// notRadians lets small numbers pass that have few digits, as in an example that somebody made up.
func notRadians(y layer) bool {
	const fine = 0.0005
	isFine := func(p pup.Point) bool { return max(read.LastDigit(p.X), read.LastDigit(p.Y)) < fine }
	isBeyond := func(p pup.Point) bool { return math.Abs(p.X) > math.Pi || math.Abs(p.Y) > math.Pi/2 }
	return slices.ContainsFunc(y.points, isBeyond) || 2*len(read.Indices(some(y.points), isFine)) <= len(some(y.points))
}

// checkExtent points out places that are not where they were when the study was written. That shows
// another unit or reference system, or swapped axes, even if every file has changed alike.
func (c *checker) checkExtent(y layer, isExplained bool) {
	written := make([]pup.Point, len(y.Rows))
	for k, row := range y.Rows {
		written[k] = row.Point
	}
	old, now := y.spec.Extent, extentOf(written)
	size := func(e []float64) float64 { return math.Hypot(e[2]-e[0], e[3]-e[1]) }
	fits := func(points []pup.Point) bool {
		const times, shrunk = 3, 100
		p, margin, left := centre(points), times*size(old), size(extentOf(points))
		return p.X >= old[0]-margin && p.X <= old[2]+margin && p.Y >= old[1]-margin && p.Y <= old[3]+margin &&
			(len(points) < 5 || shrunk*left > size(old))
	}
	switch {
	case old == nil && y.spec.Name == "" && len(written) > 2 && size(now) > 0:
		y.spec.Extent = now
	case old == nil || isExplained || c.Flags.Coordinates != "" || fits(written) || fits(y.points):
	default:
		p := centre(written)
		doubt := study.Doubtf("%s now lies around %.6g, %.6g, and not as the study's extent says, as if it had been saved "+
			"in another reference system or unit, or with its axes swapped; run init again", y.Name, p.X, p.Y)
		c.unlessMeant("system", doubt.Give("if they are swapped in every file", study.With("swap-axes", "both")))
	}
}

// extentOf rounds to about a hundredth of the extent's size.
func extentOf(points []pup.Point) []float64 {
	e := []float64{math.Inf(1), math.Inf(1), math.Inf(-1), math.Inf(-1)}
	for _, p := range points {
		e[0], e[1], e[2], e[3] = min(e[0], p.X), min(e[1], p.Y), max(e[2], p.X), max(e[3], p.Y)
	}
	size := max(e[2]-e[0], e[3]-e[1])
	for k := 0; k < len(e) && size > 0; k++ {
		e[k], _ = strconv.ParseFloat(strconv.FormatFloat(e[k], 'f', max(0, 2-int(math.Log10(size))), 64), 64)
	}
	return e
}

// projection is the same for codes that differ by a metre or two, such as a UTM zone on two datums.
func projection(system string) string {
	for prefix, same := range map[string]string{"258": "326", "269": "326", "283": "327"} {
		if zone, ok := strings.CutPrefix(system, prefix); ok && len(zone) == 2 && zone <= "60" {
			return same + zone
		}
	}
	return cmp.Or(map[string]string{"900913": "3857", "102100": "3857", "3785": "3857", "3067": "32635",
		"3006": "32633"}[system], system)
}

// IsOnGlobe reports whether all points can be a longitude and a latitude.
func IsOnGlobe(points []pup.Point) bool {
	return !slices.ContainsFunc(points, func(p pup.Point) bool { return p.X < -180 || p.X > 360 || math.Abs(p.Y) > 90 })
}

// MayBeDegrees reports whether the points are on the globe and not all whole numbers.
func MayBeDegrees(points []pup.Point) bool {
	return IsOnGlobe(points) && slices.ContainsFunc(points, func(p pup.Point) bool {
		return read.LastDigit(p.X) < 1 || read.LastDigit(p.Y) < 1
	})
}

// LooksLikeDegrees reports whether the points form a patch well away from zero.
// A plane of small numbers is drawn from its origin.
func LooksLikeDegrees(points []pup.Point) bool {
	if !MayBeDegrees(points) || len(points) < 2 {
		return false
	}
	fine := slices.ContainsFunc(points, func(p pup.Point) bool {
		return min(read.LastDigit(p.X), read.LastDigit(p.Y)) < 0.1
	})
	var extents, gaps [2]float64
	for axis, of := range []func(pup.Point) float64{func(p pup.Point) float64 { return p.X },
		func(p pup.Point) float64 { return p.Y }} {
		least, most := math.Inf(1), math.Inf(-1)
		for _, p := range points {
			least, most = min(least, of(p)), max(most, of(p))
		}
		extents[axis], gaps[axis] = most-least, max(least, -most)
	}
	const many, region = 12, 10
	for axis := range 2 {
		if gaps[axis] > 2*max(extents[0], extents[1]) && (fine || extents[axis] < region/2) ||
			fine && (gaps[axis] > 2*extents[axis] && extents[axis] < region ||
				len(points) >= many && gaps[axis] > extents[axis]/2) {
			return true
		}
	}
	return false
}
