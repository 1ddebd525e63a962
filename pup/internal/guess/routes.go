package guess

import (
	"cmp"
	"slices"
	"strings"

	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/pup/internal/read"
	"github.com/pupgen/pupgen/pup/internal/study"
)

// stateRoutes takes the origins for customers, and the durations for distances.
func (g *guesser) stateRoutes(f *file) error {
	t := f.spec
	content, err := g.reader.Open(t.File, nil)
	if err != nil {
		return t.At("file", err)
	}
	routes, err := content.Routes()
	if err != nil {
		return err
	}
	t.Rows = cmp.Or(g.flags.Rows, t.Rows, "customers")
	given := fold(g.mapped[distance])
	measure := cmp.Or(map[string]string{"time": read.Durations, "times": read.Durations, "duration": read.Durations, "distance": read.Distances}[given], given)
	if g.met[distance] = true; measure == "" && !f.stated {
		if measure = read.Durations; routes.Measures[measure] == nil {
			measure = read.Distances
		} else if len(routes.Measures) > 1 && strings.Contains(routes.Service, "OSRM") { // the others always give both
			g.warnf("%s has both durations and distances, and the durations are used", content.Name).
				Give("", study.With("columns", "distance=distances")).OrElse(study.With("columns", "distance=durations"))
		}
	}
	if measure != "" {
		t.Columns[distance] = study.Column{Header: measure}
	}
	if !f.stated && g.flags.Rows == "" && 3*len(routes.Origins) <= 2*len(routes.Destinations) {
		g.warnf("%s is read with the sources as customers, but they are far fewer than the destinations", content.Name).
			Give("if they are the sites", study.With("rows", "sites")).OrElse(study.With("rows", "customers"))
	}
	return nil
}

// doubtMoved points out places that the routing service moved far to reach a road,
// as it does with one that lies outside its map.
func (g *guesser) doubtMoved() {
	content, _ := g.reader.Open(g.main.spec.File, nil) // both have been read
	routes, _ := content.Routes()
	// In metres. Farms and the middles of large districts lie a mile from a road.
	const far, unusual, times = 10_000, 2_000, 10
	for end, points := range [][]read.Waypoint{routes.Origins, routes.Destinations} {
		ids := g.joined.Pairs.IDs([]role{g.main.spec.Down(), g.main.spec.Down().Other()}[end])
		var moves []float64
		for _, w := range points {
			moves = append(moves, w.Moved)
		}
		usual := slices.Sorted(slices.Values(moves))[(len(moves)-1)/2]
		moved := slices.DeleteFunc(indices(moves, func(x float64) bool { return x > far || x > max(unusual, times*usual) }), func(k int) bool { return g.keeps(ids.Names[k]) })
		if names := read.Pick(ids.Names, moved); len(moved) > 0 {
			g.warnf("%s: %s %s was moved up to %.1f km to reach a road, so its routes start elsewhere; check the coordinates, and that the map covers them",
				content.Name, ids.Noun, readable.Abridged(names), slices.Max(read.Pick(moves, moved))/1000).OrElse(study.With("keep", names...))
		}
	}
}
