package read

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/twpayne/go-geom"
	"github.com/twpayne/go-geom/encoding/ewkbhex"
	"github.com/twpayne/go-geom/encoding/wkt"

	"github.com/pupgen/pupgen/internal/files/sheet"
	"github.com/pupgen/pupgen/internal/files/textio"
	"github.com/pupgen/pupgen/internal/trig"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/internal/study"
)

const aDecimal = `([-+−]?\d+(?:\.\d*)?(?:[eE][-+]?\d+)?)°?`

var (
	// wellKnownText may start with a reference system, as PostGIS writes it.
	wellKnownText = regexp.MustCompile(`^(?i)(?:SRID=(\d+);\s*)?(?:MULTI)?(?:POINT|POLYGON|LINESTRING)\s*Z?M?\s*(?:\(|EMPTY)`)
	// hexPoint is a point as PostGIS exports it to CSV.
	hexPoint = regexp.MustCompile(`^(?:0101000|00[0-9A-Fa-f]0000001)[0-9A-Fa-f]{32,70}$`)
	// twoNumbers stand in brackets as Python and R write them, or bare as a web map does.
	twoNumbers = regexp.MustCompile(`^(?:c?[(\[{]\s*)?` + aDecimal + `(?:\s*[,;/|]\s*|\s+)` + aDecimal + `\s*[)\]}]?$`)
	// twoWithCommas have decimal commas, so more than a comma parts them.
	twoWithCommas = regexp.MustCompile(`^[(\[]?([-+−]?\d+,\d+)(?:\s*[;/|]\s*|,?\s+)([-+−]?\d+,\d+)[)\]]?$`)
)

// IsGeometry reports whether a cell holds well-known text, or a point of PostGIS.
func IsGeometry(text string) bool {
	return wellKnownText.MatchString(text) || hexPoint.MatchString(text)
}

// TwoNumbers reads a cell such as "(47.37, 8.54)" as X and Y, in that order.
func TwoNumbers(text string) (p pup.Point, ok bool) {
	text = textio.Canonical(text)
	match := twoNumbers.FindStringSubmatch(text)
	if match == nil {
		match = twoWithCommas.FindStringSubmatch(text)
	}
	if match == nil {
		return p, false
	}
	plain := strings.NewReplacer("−", "-", ",", ".").Replace
	x, okX := textio.Number(plain(match[1]))
	y, okY := textio.Number(plain(match[2]))
	return pup.Point{X: x, Y: y}, okX && okY
}

// point reads a cell with both coordinates.
func (p *placeParser) point(cell sheet.Cell) (pup.Point, error) {
	if p.x == study.Geometry {
		return p.geometry(cell.Text)
	}
	point, ok := TwoNumbers(cell.Text)
	if !ok {
		return point, errors.New("expected two numbers, such as 47.37, 8.54; or split the column into two columns")
	} else if p.x == study.LatLon {
		point.X, point.Y = point.Y, point.X
	}
	return point, nil
}

// geometry also notes the reference system.
func (p *placeParser) geometry(text string) (pup.Point, error) {
	var g geom.T
	err, system := errors.ErrUnsupported, ""
	if match := wellKnownText.FindStringSubmatch(text); match != nil {
		if system = match[1]; system != "" {
			_, text, _ = strings.Cut(text, ";")
		}
		g, err = wkt.Unmarshal(text)
	} else if hexPoint.MatchString(text) {
		if g, err = ewkbhex.Decode(text); err == nil && g.SRID() != 0 {
			system = strconv.Itoa(g.SRID())
		}
	}
	switch {
	case err != nil || g.Empty():
		return pup.Point{}, errors.New("expected a point, such as POINT (8.54 47.37)")
	case len(g.FlatCoords()) != g.Stride():
		return pup.Point{}, errors.New("expected a point; take the centroids first, as with Vector > Geometry Tools > Centroids in QGIS")
	case system != "" && p.System != "" && system != p.System:
		return pup.Point{}, fmt.Errorf("expected one reference system, but the rows above are in %s", p.System)
	case system != "":
		p.System = strings.Clone(system)
	}
	point := pup.Point{X: g.FlatCoords()[0], Y: g.FlatCoords()[1]}
	if !(math.Abs(point.X) <= pup.MaxCost && math.Abs(point.Y) <= pup.MaxCost) {
		return point, errors.New("expected finite coordinates")
	}
	return point, nil
}

// onGlobe reports whether the study's coordinates are degrees. Unless it says, the roles do.
func onGlobe(s *study.Study) (bool, error) {
	var globe, plane bool
	for _, t := range slices.Concat(s.Customers, s.Sites) {
		globe, plane = globe || t.Has(study.Lon, study.LatLon, study.LonLat), plane || t.Has(study.X)
		if s.Coordinates == "" && (t.Has(study.Geometry) || globe && plane) {
			return false, t.At("file", fmt.Errorf(`%s may have degrees or a plane; state coordinates = "degrees" or "plane" at the top of the study`, t.File))
		}
	}
	return s.OnGlobe() || s.Coordinates == "" && globe, nil
}

// inDegrees converts a point on the globe from the kind of coordinates that a study states.
func inDegrees(p pup.Point, kind string) pup.Point {
	const radius = 6378137 // of Web Mercator's sphere, in metres
	switch kind {
	case "mercator":
		grown := trig.Exp(p.Y / radius)
		p = pup.Point{X: p.X / radius, Y: math.Copysign(math.Pi/2, p.Y)}
		if square := float64(grown * grown); !math.IsInf(square, 1) {
			p.Y = trig.Asin((square - 1) / (square + 1))
		}
		fallthrough
	case "radians":
		return pup.Point{X: p.X / math.Pi * 180, Y: p.Y / math.Pi * 180}
	}
	return p
}

// adviseSkipping adds the remedy for rows without a location: those that lack a coordinate, or have a mark such as
// -999 for both.
func (list *Places) adviseSkipping(doubt *study.Doubt) *study.Doubt {
	lost := Indices(list.Rows, func(p Place) bool {
		return math.IsNaN(p.X+p.Y) || p.X == p.Y && math.Abs(p.X) > 90 && strings.Trim(Spell(p.X), "-9.") == ""
	})
	if names := Pick(list.IDs.Names, lost); len(lost) > 0 && 2*len(lost) <= len(list.Rows) &&
		!slices.Contains(names, "") {
		doubt.Give("to leave out what has no location", study.With("skip", names...))
	}
	return doubt
}

// location returns place k's. It refuses what is off the globe, and brings longitudes of 0 to 360 within ±180.
func (list *Places) location(k int, swapped, globe bool, kind string) (*pup.Point, error) {
	p, axes := list.Rows[k].Point, [][]study.Role{{study.X, study.Lon}, {study.Y, study.Lat}}
	if swapped {
		p.X, p.Y, axes[0], axes[1] = p.Y, p.X, axes[1], axes[0]
	}
	p = inDegrees(p, kind)
	for axis, most := range []float64{360, 90} {
		if value := []float64{p.X, p.Y}[axis]; globe && math.Abs(value) > most {
			column := Absent
			for _, role := range append(axes[axis], study.LatLon, study.LonLat, study.Geometry) {
				column = max(column, list.column(role))
			}
			doubt := study.Doubtf(`%s: %q of %s %q is "%s"; expected degrees within ±%v`, list.IDs.Where(k),
				list.Header[column], list.IDs.Noun, list.IDs.Names[k], Spell(value), most)
			return nil, list.adviseSkipping(doubt).
				Give("if longitude and latitude are swapped", study.With("swap-axes", list.IDs.Noun.Plural())).
				Give("if they are in every file", study.With("swap-axes", "both")).
				Give("if these are x and y", study.With("coordinates", "plane"))
		}
	}
	if globe && math.Abs(p.X) > 180 {
		p.X -= math.Copysign(360, p.X)
	}
	return &p, nil
}
