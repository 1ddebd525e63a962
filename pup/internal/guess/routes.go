package guess

import (
	"cmp"
	"strings"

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
	measure := cmp.Or(map[string]string{"time": read.Durations, "times": read.Durations, "duration": read.Durations,
		"distance":          read.Distances,
		"durationintraffic": read.InTraffic, "durationsintraffic": read.InTraffic}[given], given)
	if g.met[distance] = true; measure == "" && !f.stated {
		if measure = read.Durations; routes.Measures[measure] == nil {
			measure = read.Distances
		} else if routes.Measures[read.InTraffic] != nil {
			measure = read.InTraffic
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
