package sanity

import (
	"math"
	"slices"

	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/internal/read"
	"github.com/pupgen/pupgen/pup/internal/study"
)

// A layer is a list with coordinates.
type layer struct {
	*read.Places
	spec   *study.Table
	points []pup.Point // as the instance has them
}

// layers returns each file once, though it may list both the customers and the sites.
func (c *checker) layers() (layers []layer) {
	for _, noun := range nouns {
		for n, list := range c.Files.Lists(noun) {
			if list.IsCut {
				c.unlessMeant("cut", study.Doubtf("%s is cut short: the server has more features than it sent "+
					"(exceededTransferLimit); fetch the rest with resultOffset, and give all the files", list.Name))
			}
			y := layer{Places: list, spec: c.Study.Lists(noun)[n]}
			for k := 0; k < len(list.Rows) && list.IsLocated(); k++ {
				y.points = append(y.points, *c.Files.Location(noun, c.Files.Pairs.IDs(noun).Find(list.IDs.Names[k])))
			}
			isSame := func(other layer) bool { return other.Name == y.Name && slices.Equal(other.points, y.points) }
			if y.points != nil && !slices.ContainsFunc(layers, isSame) {
				layers = append(layers, y)
			}
		}
	}
	return layers
}

// measures reports whether the distances come from the coordinates, which otherwise only make the map.
func (c *checker) measures() bool { return c.Study.Pairs == nil }

var straightLine = pup.Metric{Formula: pup.StraightLine}.Between

func (c *checker) between(a, b pup.Point) float64 {
	if c.Files.Geographic() {
		return pup.Metric{Formula: pup.GreatCircle}.Between(a, b)
	}
	return straightLine(a, b)
}

// checkApart points out two lists that do not seem to be of one map, and reports whether it found any.
func (c *checker) checkApart(layers []layer) (found bool) {
	for k := 1; k < len(layers) && len(layers[0].points) > 1 && c.Flags.SwapAxes == ""; k++ {
		a, b := layers[0], layers[k]
		p, q := centre(a.points), centre(b.points)
		own, others := radii(a.points, p), radii(b.points, q)
		reach, outer := median(own)+median(others), slices.Max(own)+slices.Max(others)
		apart, crossed := straightLine(p, q), straightLine(p, pup.Point{X: q.Y, Y: q.X})
		const plainly, clearly, remote, leastPlaces = 3, 6, 100, 6
		switch {
		case reach == 0 || apart < plainly*reach:
			continue
		case plainly*crossed < apart:
			c.unlessMeant("apart", study.Doubtf("%s and %s lie far apart, but would meet if one had its coordinates swapped",
				a.Name, b.Name).Give("if the customers' are", study.With("swap-axes", "customers")).
				Give("if the sites' are", study.With("swap-axes", "sites")))
		case c.Flags.Coordinates == "plane":
		case c.Files.Geographic() && c.between(p, q) < 100 || !c.measures() && apart < remote*reach:
			continue
		case apart > remote*reach || apart > clearly*outer && len(own)+len(others) >= leastPlaces:
			c.unlessMeant("apart", study.Doubtf("%s and %s lie far apart, as if in different reference systems, or with "+
				"a wrong sign; convert one", a.Name, b.Name))
		default:
			continue
		}
		found = true
	}
	return found
}

// checkFar points out places that lie far from all others, as those do whose address was not found or was
// mistaken for another.
func (c *checker) checkFar(layers []layer) {
	// A mark for "no location" has the same whole number twice, and any share of the rows may have it.
	isMark := func(p pup.Point) bool { return p.X == p.Y && p.X == math.Trunc(p.X) }
	var all []pup.Point
	for _, y := range layers {
		all = append(all, y.points...)
	}
	const leastPlaces = 3
	if all = slices.DeleteFunc(all, isMark); len(all) < leastPlaces-1 || c.Study.Means("far") {
		return
	}
	middle := centre(all)
	away := make([]float64, len(all))
	for k, p := range all {
		away[k] = c.between(p, middle)
	}
	slices.Sort(away)
	// The others end at the first wide gap among the farthest fifth.
	times, least := 15.0, 0.0
	if c.Files.Geographic() {
		times, least = 8, 100
	}
	edge := away[len(away)-1]
	for k := len(away) - 1; k >= len(away)-len(away)/5; k-- {
		if away[k] > max(least, times*away[k-1]) && away[k-1] > 0 {
			edge = away[k-1]
		}
	}
	markFrom := times * edge
	if c.Files.Geographic() {
		markFrom = max(1000, 5*median(away))
	} else if len(all) < leastPlaces || edge == 0 {
		return
	}
	for _, y := range layers {
		lost := slices.DeleteFunc(read.Indices(y.points, func(p pup.Point) bool {
			if isMark(p) {
				return (c.measures() || p == pup.Point{} && c.Files.Geographic()) && c.between(p, middle) > markFrom
			}
			return c.measures() && c.between(p, middle) > edge
		}), func(k int) bool { return c.keeps(y.IDs.Names[k]) })
		if names := read.Pick(y.IDs.Names, lost); len(lost) > 0 {
			p := y.points[lost[0]]
			c.warnf("%s: %q lies at %s, %s, far from the others, as an address does that was not found or was mistaken "+
				"(%d such row(s))", y.IDs.Where(lost[0]), names[0], readable.Amount(p.X), readable.Amount(p.Y), len(lost)).
				Give("to leave those out", study.With("skip", names...)).OrElse(study.With("keep", names...))
		}
	}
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
	var xs, ys []float64
	for _, p := range some(points) {
		xs, ys = append(xs, p.X), append(ys, p.Y)
	}
	return pup.Point{X: median(xs), Y: median(ys)}
}

func radii(points []pup.Point, middle pup.Point) (distances []float64) {
	for _, p := range some(points) {
		distances = append(distances, straightLine(p, middle))
	}
	return distances
}
