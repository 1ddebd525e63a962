package planmap

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/pupgen/pupgen/pup"
)

// A Backdrop is the outlines and lines of a GeoJSON file. A nil one is empty.
type Backdrop struct {
	areas [][][]pup.Point // polygons, each an outer ring and its holes
	lines [][]pup.Point
}

// An object is any of GeoJSON's. Only its shapes are read, so none of its text reaches the page.
type object struct {
	Type        string
	Features    []object
	Geometries  []object
	Geometry    *object
	Coordinates json.RawMessage
}

// ParseBackdrop reads GeoJSON that has at least one polygon or line.
func ParseBackdrop(text []byte) (*Backdrop, error) {
	var top object
	if err := json.Unmarshal(text, &top); err != nil {
		return nil, fmt.Errorf("expected GeoJSON: %w", err)
	}
	b := &Backdrop{}
	if err := b.add(top); err != nil {
		return nil, err
	}
	if b.areas == nil && b.lines == nil {
		return nil, errors.New("found no polygon and no line; expected GeoJSON with boundaries or roads")
	}
	return b, nil
}

func (b *Backdrop) add(o object) error {
	inner := slices.Concat(o.Features, o.Geometries)
	if o.Geometry != nil {
		inner = append(inner, *o.Geometry)
	}
	for _, part := range inner {
		if err := b.add(part); err != nil {
			return err
		}
	}
	// Every shape is read as a MultiPolygon, by adding the brackets that it lacks.
	lacking, drawn := map[string]int{"MultiPolygon": 0, "Polygon": 1, "MultiLineString": 1, "LineString": 2}[o.Type]
	if !drawn || o.Coordinates == nil {
		return nil
	}
	var shapes [][][][]*float64 // a null is no 0
	if json.Unmarshal(slices.Concat([]byte("[[")[:lacking], o.Coordinates, []byte("]]")[:lacking]), &shapes) != nil {
		return fmt.Errorf("found a %s whose coordinates are not lists of numbers, nested as GeoJSON has them", o.Type)
	}
	for _, shape := range shapes {
		var rings [][]pup.Point
		for _, positions := range shape {
			ring := make([]pup.Point, len(positions))
			for k, xy := range positions {
				if len(xy) < 2 || xy[0] == nil || xy[1] == nil || !(max(math.Abs(*xy[0]), math.Abs(*xy[1])) <= pup.MaxCost) {
					return fmt.Errorf("position %d of a %s is no place; expected two numbers", k+1, o.Type)
				}
				ring[k] = pup.Point{X: *xy[0], Y: *xy[1]}
			}
			if len(ring) > 1 {
				rings = append(rings, ring)
			}
		}
		if o.Type == "LineString" || o.Type == "MultiLineString" {
			b.lines = append(b.lines, rings...)
		} else if rings != nil {
			b.areas = append(b.areas, oriented(rings))
		}
	}
	return nil
}

// oriented turns a polygon's outer ring one way and its holes the other. Filled by the nonzero rule, a hole is then
// empty, but a polygon within another is not.
func oriented(rings [][]pup.Point) [][]pup.Point {
	for n, ring := range rings {
		area, first := 0.0, ring[0]
		for k, p := range ring[1:] {
			area += (ring[k].X-first.X)*(p.Y-first.Y) - (p.X-first.X)*(ring[k].Y-first.Y)
		}
		if area < 0 == (n == 0) {
			slices.Reverse(ring)
		}
	}
	return rings
}

// Meets reports whether any of the backdrop would show on a map of the places.
func (b *Backdrop) Meets(places []pup.Point, geographic bool) bool {
	areas, lines := b.paths(newProjection(places, geographic, soloWidth, soloHeight))
	return areas+lines != ""
}

// cornersNear returns the corners of a backdrop that reaches only a little beyond
// the frame, which is then worth widening.
func (b *Backdrop) cornersNear(project projection) []pup.Point {
	if b == nil {
		return nil
	}
	const little = 0.3
	extent := noBox
	for _, line := range slices.Concat(b.lines, slices.Concat(b.areas...)) {
		for _, p := range line {
			extent = extent.with(pup.Point{X: project.centre.X + project.east(p.X), Y: p.Y})
		}
	}
	corners := []pup.Point{{X: extent.left, Y: extent.top}, {X: extent.right, Y: extent.bottom}}
	near := box{-little * project.width, -little * project.height, (1 + little) * project.width, (1 + little) * project.height}
	if project.scale == 0 || !near.holds(noBox.with(project.at(corners[0])).with(project.at(corners[1]))) {
		return nil
	}
	return corners
}

// paths draws as much detail as fits in a megabyte.
func (b *Backdrop) paths(project projection) (areas, lines string) {
	const mostBytes = 1 << 20
	for detail := 0.6; b != nil && project.scale > 0; detail *= 2 {
		var a, l path
		for _, ring := range slices.Concat(b.areas...) {
			if a.trace(project, ring, detail) {
				a = append(a, 'z')
			}
		}
		for _, line := range b.lines {
			l.trace(project, line, detail)
		}
		if len(a)+len(l) <= mostBytes {
			return string(a), string(l)
		}
	}
	return "", ""
}

// trace adds a line, unless it lies outside the frame or is smaller than the detail.
// It leaves out the points that are within the detail of the last, or in a stretch
// that stays off one side of the frame.
func (p *path) trace(project projection, line []pup.Point, detail float64) (drawn bool) {
	points, extent, east := make([]pup.Point, len(line)), noBox, project.east(line[0].X)
	for k, place := range line {
		if step := place.X - line[max(k-1, 0)].X; project.geographic && math.Abs(step) != 360 {
			east += Longitude(step) // it may cross the date line
		} else {
			east += step
		}
		points[k] = project.offset(east, place.Y)
		extent = extent.with(points[k])
	}
	frame := box{-2, -2, project.width + 2, project.height + 2}
	if !frame.overlaps(extent) || max(extent.width(), extent.height()) < detail/2 {
		return false
	}
	last := points[0]
	p.to('M', last)
	for k := 1; k < len(points); k++ {
		at := points[k]
		if k == len(points)-1 || math.Hypot(at.X-last.X, at.Y-last.Y) >= detail && frame.overlaps(noBox.with(last).with(at).with(points[k+1])) {
			p.to('L', at)
			last = at
		}
	}
	return true
}
