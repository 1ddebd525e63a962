package tiles

import (
	"math"

	"github.com/pupgen/pupgen/pup"
)

// The haversine formula takes ten times as long as a distance on the plane. A chord through the globe takes
// no longer, and a short series turns it into the arc. That differs in the last digits, so it serves
// where a distance that is a little too short will do.

// A spot is a place, with its position on a globe of diameter 1 if distances are great circles.
type spot struct {
	pup.Point
	x, y, z float64
}

// diameter is that of the globe in km, as the metric has it.
var diameter = 2 * pup.Metric{Formula: pup.GreatCircle}.Between(pup.Point{}, pup.Point{X: 90}) / (math.Pi / 2)

func (m *Map) onGlobe() bool { return m.metric == pup.Metric{Formula: pup.GreatCircle} }

func (m *Map) locate(p pup.Point) spot {
	if !m.onGlobe() {
		return spot{Point: p}
	}
	sinX, cosX := math.Sincos(p.X * math.Pi / 180)
	sinY, cosY := math.Sincos(p.Y * math.Pi / 180)
	return spot{p, cosY * cosX / 2, cosY * sinX / 2, sinY / 2}
}

// shortfall is the most in km by which [arcBelow] is too short.
const shortfall = 1e-7

// arcBelow returns a little less than the great circle between two spots, and never more.
func arcBelow(a, b *spot) float64 {
	if s := a.squaredSine(b); s <= nearSine {
		return shortArc(s)
	}
	return pup.Metric{Formula: pup.GreatCircle}.Between(a.Point, b.Point)
}

// squaredSine is that of half the angle between two spots, which is their chord.
func (a *spot) squaredSine(b *spot) float64 {
	dx, dy, dz := a.x-b.x, a.y-b.y, a.z-b.z
	return dx*dx + dy*dy + dz*dz
}

// nearSine is the squared sine at about 1,500 km.
const nearSine = 0.015

// shortArc is the series of the arc sine. Its terms are positive, and those that are left out add up to less
// than 2e-11 km. The positions, and so the chord, may be off by as much.
func shortArc(s float64) float64 {
	series := 1 + s*(1./6+s*(3./40+s*(5./112+s*(35./1152+s*(63./2816+s*(231./13312))))))
	return diameter*math.Sqrt(s)*series - shortfall/100
}

// below returns a distance between two spots that is too short by at most the shortfall.
func (m *Map) below(a, b *spot) float64 {
	if m.onGlobe() {
		return arcBelow(a, b)
	}
	return m.metric.Between(a.Point, b.Point)
}
