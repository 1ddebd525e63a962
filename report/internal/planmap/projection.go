package planmap

import (
	"math"
	"slices"

	"github.com/pupgen/pupgen/internal/figure"
	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/pup"
)

// margin is kept free around the places, in drawing units.
const margin = 30

// kmPerDegree is the length of a degree of latitude on a spherical Earth.
const kmPerDegree = 111.195

// A projection fits places into a frame with north up, at one scale in both
// directions. On the globe it is equirectangular, true at the middle latitude,
// which suits a city or a country.
type projection struct {
	width, height float64
	geographic    bool
	centre        pup.Point // of the places
	unit          pup.Point // the length of a step of 1 in x and in y: km on the globe
	scale         float64   // drawing units to a unit of length; 0 if all places coincide
}

// newProjection takes the largest size of the frame, which then shrinks toward the places' shape.
func newProjection(places []pup.Point, geographic bool, width, height float64) projection {
	p := projection{geographic: geographic, unit: pup.Point{X: 1, Y: 1}}
	if geographic {
		p.centre.X = middleLongitude(places)
	}
	extent := noBox
	for _, place := range places {
		extent = extent.with(pup.Point{X: p.east(place.X), Y: place.Y})
	}
	p.centre = pup.Point{X: p.centre.X + (extent.left+extent.right)/2, Y: (extent.top + extent.bottom) / 2}
	if geographic {
		p.unit = pup.Point{X: kmPerDegree * math.Cos(p.centre.Y*math.Pi/180), Y: kmPerDegree}
	}
	across, up := extent.width()*p.unit.X, extent.height()*p.unit.Y
	if scale := min((width-2*margin)/across, (height-2*margin)/up); !math.IsInf(scale, 0) {
		p.scale = scale
	}
	p.width, p.height = math.Round(max(pairWidth, across*p.scale+2*margin)), math.Round(max(leastHeight, up*p.scale+2*margin))
	return p
}

// Longitude brings degrees east, such as those from 0 to 360, within -180 to 180.
func Longitude(degrees float64) float64 { return math.Remainder(degrees, 360) }

// middleLongitude returns the one opposite the middle of the widest empty stretch.
func middleLongitude(places []pup.Point) float64 {
	longitudes := make([]float64, len(places))
	for k, place := range places {
		longitudes[k] = Longitude(place.X)
	}
	slices.Sort(longitudes)
	west, widest := longitudes[0], longitudes[0]+360-slices.Max(longitudes)
	for k := 1; k < len(longitudes); k++ {
		if gap := longitudes[k] - longitudes[k-1]; gap > widest {
			west, widest = longitudes[k], gap
		}
	}
	return west + (360-widest)/2
}

// east returns how far x lies east of the centre, the short way round.
func (p projection) east(x float64) float64 {
	if p.geographic {
		return Longitude(x - p.centre.X)
	}
	return x - p.centre.X
}

// at returns a place's position in the drawing.
func (p projection) at(place pup.Point) pup.Point { return p.offset(p.east(place.X), place.Y) }

func (p projection) offset(east, y float64) pup.Point {
	return pup.Point{X: p.width/2 + east*p.unit.X*p.scale, Y: p.height/2 - (y-p.centre.Y)*p.unit.Y*p.scale}
}

// A Ruler is the map's scale bar.
type Ruler struct {
	Length float64
	Text   string
}

// frame takes the unit of a plane. If that is unknown, a scale would say nothing.
func (p projection) frame(unit string) Frame {
	if p.geographic {
		unit = "km"
	} else if unit == "" {
		return Frame{Width: p.width, Height: p.height}
	}
	return Frame{p.width, p.height, unit, p.scale}
}

// ruler returns a scale bar of round length, or nil if the map has no scale.
func (f Frame) ruler() *Ruler {
	if f.PerUnit == 0 {
		return nil
	}
	const shortest = 50 // drawing units
	length := figure.RoundStep(shortest / f.PerUnit)
	return &Ruler{Length: length * f.PerUnit, Text: readable.Cost(length) + " " + f.Unit}
}

type box struct{ left, top, right, bottom float64 }

var noBox = box{math.Inf(1), math.Inf(1), math.Inf(-1), math.Inf(-1)}

func around(p pup.Point, radius float64) box {
	return box{p.X - radius, p.Y - radius, p.X + radius, p.Y + radius}
}

func (b box) with(p pup.Point) box {
	return box{min(b.left, p.X), min(b.top, p.Y), max(b.right, p.X), max(b.bottom, p.Y)}
}

func (b box) width() float64  { return b.right - b.left }
func (b box) height() float64 { return b.bottom - b.top }

func (b box) overlaps(o box) bool {
	return b.left < o.right && o.left < b.right && b.top < o.bottom && o.top < b.bottom
}

func (b box) holds(o box) bool {
	return b.left <= o.left && o.right <= b.right && b.top <= o.top && o.bottom <= b.bottom
}
