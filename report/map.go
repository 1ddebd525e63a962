package report

import (
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/pupgen/pupgen/internal/files/textio"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/report/internal/planmap"
)

// A Backdrop is boundaries or roads to draw beneath a page's map.
type Backdrop struct{ shapes *planmap.Backdrop }

// ReadBackdrop reads the polygons and lines of a GeoJSON file. They must be in the
// instance's coordinates, and it is an error if none would show on its map.
func ReadBackdrop(r io.Reader, name string, in *pup.Instance) (Backdrop, error) {
	places := locations(in)
	if len(places) == 0 {
		return Backdrop{}, fmt.Errorf("%s: a backdrop lies beneath the map, and the instance has no coordinates; give them with --customers and --sites", name)
	}
	text, err := textio.ReadAll(r, name, nil)
	if err != nil {
		return Backdrop{}, err
	}
	shapes, err := planmap.ParseBackdrop([]byte(text))
	if err != nil {
		return Backdrop{}, fmt.Errorf("%s: %w", name, err)
	}
	if !shapes.Meets(places, in.Geographic()) {
		return Backdrop{}, fmt.Errorf("%s: none of it lies on the map, which is around %.6g, %.6g; expected the same "+
			"coordinates as the customers', with x or the longitude first"+
			"; ogr2ogr -t_srs EPSG:4326 new.geojson FILE converts a layer to longitude and latitude", name,
			places[0].X, places[0].Y)
	}
	return Backdrop{shapes}, nil
}

// HasCoordinates reports whether any customer or site has a place on a map.
func HasCoordinates(in *pup.Instance) bool { return len(locations(in)) > 0 }

func locations(in *pup.Instance) (places []pup.Point) {
	for j := range in.NumSites() + in.NumRivals() {
		if at := in.Site(j).Location; at != nil {
			places = append(places, *at)
		}
	}
	for i := range in.NumCustomers() {
		if at := in.Who(i).Location; at != nil && (i == 0 || in.Original(i) != in.Original(i-1)) {
			places = append(places, *at)
		}
	}
	return places
}

// A mapSection is the map, and what its key must explain.
type mapSection struct {
	*planmap.Map
	Has           map[string]bool // the classes that occur
	SizedByDemand bool
	Missing       int // customers and sites without coordinates
}

// siteColors returns a class of the style sheet for each site and rival. It depends on no plan, so a site keeps its
// colour from one page to the next.
func siteColors(in *pup.Instance) []string {
	places := make([]*pup.Point, in.NumSites())
	for j := range places {
		places[j] = in.Site(j).Location
	}
	return append(planmap.Colors(places), slices.Repeat([]string{"theirs"}, in.NumRivals())...)
}

// markers numbers the sites as the instance does.
func markers(in *pup.Instance, lines []siteLine, colors []string) []planmap.Site {
	sites := make([]planmap.Site, len(lines))
	for k, l := range lines {
		place := planmap.Place{ID: in.Site(l.site).ID, Location: in.Site(l.site).Location}
		sites[k] = planmap.Site{Place: place, Number: l.site + 1, Role: string(l.role), Color: colors[l.site]}
	}
	return sites
}

// mapSection draws a panel for each summary. It returns nil if nothing has coordinates.
func (a *account) mapSection(names []string, lines []siteLine, sites []planmap.Site, backdrop Backdrop) *mapSection {
	in, places := a.in, locations(a.in)
	if len(places) == 0 {
		return nil
	}
	m := &mapSection{Has: map[string]bool{}, SizedByDemand: a.byDemand, Missing: in.NumOriginals() + in.NumSites() + in.NumRivals() - len(places)}
	index := map[int]int{pup.Unserved: pup.Unserved}
	for k, l := range lines {
		index[l.site], m.Has[string(l.role)] = k, true
	}
	ground := planmap.Ground{Places: places, Geographic: in.Geographic(), Unit: a.planeUnit(), Backdrop: backdrop.shapes}
	for j := range in.NumSites() {
		if _, open := index[j]; !open {
			ground.Candidates = append(ground.Candidates, planmap.Place{ID: in.Site(j).ID, Location: in.Site(j).Location})
		}
	}
	var views []planmap.View
	for n, s := range a.summaries {
		view := planmap.View{Name: names[n], Visits: a.visits(s, index, m.Has), States: make([]string, len(lines))}
		for k, l := range lines {
			switch {
			case s.Overloaded(l.site):
				view.States[k], m.Has["overloaded"] = "open overloaded", true
			case l.role == rivalSite:
				view.States[k] = "theirs"
			case l.loads[n] != nil:
				view.States[k] = "open"
			case l.role == closedSite:
				view.States[k] = "shut"
			}
		}
		views = append(views, view)
	}
	m.Map = planmap.Draw(ground, sites, views)
	return m
}

// planeUnit returns the unit of the distances if they are the straight lines on the map.
func (a *account) planeUnit() string {
	for _, assigned := range a.summaries[0].Assignments {
		if assigned.Site == pup.Unserved {
			continue
		}
		from, to := a.in.Who(assigned.Customer).Location, a.in.Site(assigned.Site).Location
		if from != nil && to != nil && !(math.Abs(pup.Metric{}.Between(*from, *to)-assigned.Distance) <= 0.01*assigned.Distance) {
			return ""
		}
	}
	return a.DistanceUnit
}

// visits follows each assignment to its site's index on the map, and notes the classes that it uses.
func (a *account) visits(s *Summary, index map[int]int, has map[string]bool) []planmap.Visit {
	in, meanDemand := a.in, 0.0
	for i := range in.NumCustomers() {
		meanDemand += in.Share(i) * in.Demand(i) / float64(in.NumOriginals())
	}
	moves, loses := make([]bool, in.NumCustomers()), make([]bool, in.NumCustomers())
	if a.change != nil {
		for _, m := range a.change.Moves {
			moves[m.Customer], loses[m.Customer] = true, m.Way() < 0
		}
	}
	visits := make([]planmap.Visit, len(s.Assignments))
	for k, assigned := range s.Assignments {
		who := in.Who(assigned.Customer)
		v := planmap.Visit{Place: planmap.Place{ID: who.ID, Location: who.Location}, Site: index[destination(in, assigned)], Weight: 1, Occasional: !isLikeliest(in, s, k)}
		if a.byDemand {
			v.Weight = who.Demand / meanDemand
		}
		switch {
		case v.Site == pup.Unserved:
			has["unserved"] = has["unserved"] || !v.Occasional
		case a.change == nil && assigned.ExtraCost > 0:
			v.Class = "costly"
		case a.change != nil && s == a.plan && !moves[assigned.Customer]:
			v.Class = planmap.Stays
		case s == a.plan && loses[assigned.Customer]:
			v.Class = "worse"
		}
		has[v.Class], has["occasional"] = true, has["occasional"] || v.Occasional
		visits[k] = v
	}
	return visits
}
