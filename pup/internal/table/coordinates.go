package table

import (
	"fmt"
	"math"
	"slices"

	"github.com/pupgen/pupgen/pup"
)

// earthRadius is the mean radius in kilometres, by the IUGG.
const earthRadius = 6371.0088

// readCoordinates makes an instance of places alone. The file lists the
// customers, or the sites if --customers is given; with neither option, both.
func (l *loader) readCoordinates(f *file) error {
	if l.opts.Customers != "" && l.opts.Sites != "" {
		return f.Errorf(f.line, "found a third list of places beside --customers and --sites; expected pairs or a matrix, or the customers' own file")
	}
	customers, err := l.locate(f, l.opts.Customers, customer)
	if err != nil {
		return err
	}
	sites, err := l.locate(f, l.opts.Sites, site)
	if err != nil {
		return err
	}
	if n, m := len(customers.places), len(sites.places); n > pup.MaxPairs/m {
		return fmt.Errorf("%s: %d customers and %d sites are over the limit of %d pairs", f.Name, n, m, pup.MaxPairs)
	}
	l.name(customers.ids, sites.ids)
	for _, list := range []*placeList{customers, sites} {
		l.noteUnused(list.file)
		if err := l.apply(list, list.ids); err != nil {
			return err
		}
	}
	if customers.file == sites.file {
		l.Notef("each place in %s is both a customer and a site; give --sites to separate them", f.Name)
	}
	l.opts.Customers, l.opts.Sites = "", "" // they are read
	l.measure()
	return nil
}

// locate reads the places at path, or those in f if the path is empty.
func (l *loader) locate(f *file, path string, noun role) (list *placeList, err error) {
	if path != "" {
		if f, err = l.openPlaces(path, noun); err != nil {
			return nil, err
		}
	} else if f.columns = l.match(f.header, placeRoles(noun)); !f.hasIDs() {
		other := l.match(f.header, []role{customer, site}) // customers may serve as sites, and sites as customers
		f.columns[id] = slices.Concat(other[customer], other[site])
	}
	if !f.hasCoordinates() {
		return nil, f.Errorf(f.line, "found no coordinates among %s; without a table of pairs, expected x and y, or lon and lat", Abridged(f.header))
	}
	return l.readPlaces(f, noun, nil)
}

// measure lets every customer use every site, at the distance between them.
func (l *loader) measure() {
	between := straightLine
	l.Format, l.HasDistances = "coordinates, with straight-line distances", true
	if l.Geographic {
		between, l.Format = greatCircle, "coordinates, with great-circle distances in km"
	}
	for i, c := range l.Customers {
		choices := make([]pup.Choice, len(l.Sites))
		for j, s := range l.Sites {
			choices[j] = pup.Choice{Site: j, Distance: between(*c.Location, *s.Location)}
		}
		l.Customers[i].Choices = choices
	}
}

// straightLine avoids math.Hypot and fused multiply-adds, whose rounding would
// part distances that are equal on a grid.
func straightLine(a, b pup.Point) float64 {
	dx, dy := a.X-b.X, a.Y-b.Y
	return math.Sqrt(float64(dx*dx) + float64(dy*dy))
}

// greatCircle is the haversine formula, which stays accurate at short range.
func greatCircle(a, b pup.Point) float64 {
	const radian = math.Pi / 180
	along, across := math.Sin((a.Y-b.Y)*radian/2), math.Sin((a.X-b.X)*radian/2)
	h := along*along + math.Cos(a.Y*radian)*math.Cos(b.Y*radian)*across*across
	return 2 * earthRadius * math.Asin(math.Sqrt(min(h, 1)))
}
