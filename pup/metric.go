package pup

import (
	"math"

	"github.com/pupgen/pupgen/internal/trig"
)

// A Metric is a function from two locations to their distance.
type Metric struct {
	Formula  Formula
	Rounding Rounding
}

// A Formula gives a distance before it is rounded.
type Formula int8

// The formulas. The last four are TSPLIB's MAN_2D, MAX_2D, ATT and GEO.
const (
	StraightLine Formula = iota
	GreatCircle          // in km, from longitude (X) and latitude (Y) in degrees
	Manhattan
	Chebyshev
	TSPLIBAtt
	TSPLIBGeo
)

// A Rounding makes a distance a whole number, or leaves it.
type Rounding int8

// The roundings.
const (
	Unrounded Rounding = iota
	RoundDown
	RoundNearest
	RoundUp
)

// Between returns the distance from a to b, with the same bits on every processor.
func (m Metric) Between(a, b Point) float64 {
	return m.Rounding.apply(formulas[m.Formula].between(a, b))
}

// Distances sets out[k] to Between(from, to[k]), and takes less time than those calls.
func (m Metric) Distances(from Point, to []Point, out []float64) {
	out = out[:len(to)]
	if m.Formula == StraightLine { // inlined, as a call takes longer than the formula
		for k := range to {
			out[k] = straightLine(from, to[k])
		}
	} else {
		for k := range to {
			out[k] = formulas[m.Formula].between(from, to[k])
		}
	}
	for k := 0; m.Rounding != Unrounded && k < len(out); k++ {
		out[k] = m.Rounding.apply(out[k])
	}
}

func (r Rounding) apply(x float64) float64 {
	switch r {
	case RoundDown:
		return math.Floor(x)
	case RoundNearest:
		return math.Round(x)
	case RoundUp:
		return math.Ceil(x)
	default:
		return x
	}
}

// A geometry is a formula, and what lets a search skip it for far places. Every
// formula obeys the triangle inequality, and the straight line between two
// places in space is at most stretch times their distance. On a plane it is at
// least shrink times that.
type geometry struct {
	between         func(a, b Point) float64
	shrink, stretch float64
	radius, radian  float64 // of the globe; 0 on a plane
}

const (
	earthRadius = 6371.0088 // the mean in kilometres, by the IUGG
	earthRadian = math.Pi / 180

	// The published values rest on TSPLIB's own radius and its six decimals of pi.
	tsplibRadius = 6378.388
	tsplibRadian = 3.141592 / 180
)

var formulas = [...]geometry{
	StraightLine: {between: straightLine, shrink: 1, stretch: 1},
	GreatCircle:  {between: greatCircle, shrink: 1, stretch: 1, radius: earthRadius, radian: earthRadian},
	Manhattan:    {between: func(a, b Point) float64 { return math.Abs(a.X-b.X) + math.Abs(a.Y-b.Y) }, shrink: 1 / math.Sqrt2, stretch: 1},
	Chebyshev:    {between: func(a, b Point) float64 { return max(math.Abs(a.X-b.X), math.Abs(a.Y-b.Y)) }, shrink: 1, stretch: math.Sqrt2},
	TSPLIBAtt:    {between: func(a, b Point) float64 { return math.Sqrt(squared(a, b) / 10) }, shrink: math.Sqrt(10), stretch: math.Sqrt(10)},
	TSPLIBGeo:    {between: tsplibGlobe, shrink: 1, stretch: 1, radius: tsplibRadius, radian: tsplibRadian},
}

// squared avoids fused multiply-adds, whose rounding would part distances that
// are equal on a grid. So would that of math.Hypot.
func squared(a, b Point) float64 {
	dx, dy := a.X-b.X, a.Y-b.Y
	return float64(dx*dx) + float64(dy*dy)
}

func straightLine(a, b Point) float64 { return math.Sqrt(squared(a, b)) }

// greatCircle is the haversine formula, which stays accurate at short range.
func greatCircle(a, b Point) float64 {
	along, across := trig.Sin((a.Y-b.Y)*earthRadian/2), trig.Sin((a.X-b.X)*earthRadian/2)
	h := float64(along*along) + float64(trig.Cos(a.Y*earthRadian)*trig.Cos(b.Y*earthRadian)*across*across)
	return 2 * earthRadius * trig.Asin(math.Sqrt(min(h, 1)))
}

func tsplibGlobe(a, b Point) float64 {
	if a == b {
		return 0
	}
	across := trig.Cos((a.X - b.X) * tsplibRadian)
	cosine := (float64((1+across)*trig.Cos((a.Y-b.Y)*tsplibRadian)) - float64((1-across)*trig.Cos((a.Y+b.Y)*tsplibRadian))) / 2
	return tsplibRadius * trig.Acos(max(-1, min(1, cosine)))
}

// holds reports whether the formula is accurate at p.
func (f Formula) holds(p Point) bool {
	const manyTurns = 1e4 // TSPLIB's formula takes any angle
	switch x, y := math.Abs(p.X), math.Abs(p.Y); f {
	case GreatCircle:
		return x <= 360 && y <= 90
	case TSPLIBGeo:
		return max(x, y) <= manyTurns
	default:
		return max(x, y) <= math.MaxFloat64
	}
}

// widen returns more than a distance, or a sum of two, can be in truth.
func (g *geometry) widen(distance float64) float64 {
	const (
		share     = 1e-12  // far more than a few roundings
		underflow = 1e-100 // of a square
		arc       = 2e-6   // an arc cosine near 1 keeps half its digits: it errs by 1e-7 at most
	)
	return distance*(1+share) + underflow + arc*g.radius
}

// A position is a place in space.
type position struct{ x, y, z float64 }

func (g *geometry) position(p Point) position {
	if g.radius == 0 {
		return position{p.X, p.Y, 0}
	}
	sinX, cosX := math.Sincos(p.X * g.radian)
	sinY, cosY := math.Sincos(p.Y * g.radian)
	return position{g.radius * cosY * cosX, g.radius * cosY * sinX, g.radius * sinY}
}

func (a position) squaredTo(b position) float64 {
	dx, dy, dz := a.x-b.x, a.y-b.y, a.z-b.z
	return dx*dx + dy*dy + dz*dz
}
