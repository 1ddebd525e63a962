package ask

import (
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/instfile"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/sweep"
)

// Point is the result for one number of sites.
type Point struct {
	P                 int                  `json:"p"`
	Status            solve.Status         `json:"status"`
	Objective         *float64             `json:"objective"`
	Bound             *float64             `json:"bound"`
	Cost              *float64             `json:"cost"`
	Open              []string             `json:"open"`
	IgnoringStatus    solve.Status         `json:"ignoring_status"`
	IgnoringObjective *float64             `json:"ignoring_objective"`
	IgnoringOpen      []string             `json:"ignoring_open"`
	IgnoringOverloads []overLoad           `json:"ignoring_overloads"`
	LossPercent       *float64             `json:"loss_percent"`
	Warnings          []string             `json:"warnings"`
	Understood        *instfile.Understood `json:"understood,omitempty"`
	Summary           *Summary             `json:"summary"`
	Add               int                  `json:"add"`
	Close             *int                 `json:"close,omitempty"`
	Rules             []Standing           `json:"rules"`
	Logit             *Logit               `json:"logit,omitempty"`
	Change
}

// Points returns what sweep prints as JSON. Each point has the warnings about the reading, and its own doubts.
func (q *Question) Points(points []sweep.Point, doubts [][]string) []Point {
	in, list := q.Instance, make([]Point, len(points))
	for k, p := range points {
		list[k] = Point{
			Summary:           newSummary(in, p.Best.Plan, q.Framing),
			Logit:             newLogit(in, p.Best.Plan, q.Framing.Today),
			Add:               p.P - len(in.SitesThatAre(pup.Open)),
			Change:            newChange(in, p.Best.Plan, q.Framing),
			IgnoringOverloads: newOverloads(in, p.IgnoringOverloads),
			P:                 p.P,
			Status:            p.Best.Status,
			Objective:         orNull(p.Best.Objective),
			Bound:             orNull(p.Best.Bound),
			Open:              in.SiteIDs(p.Best.Plan),
			IgnoringStatus:    p.Ignoring.Status,
			IgnoringObjective: orNull(p.IgnoringCost),
			IgnoringOpen:      in.SiteIDs(p.Ignoring.Plan),
			LossPercent:       orNull(100 * p.Loss()),
			Warnings:          listOf(q.Warnings, doubts[k]),
			Understood:        q.understood(),
			Rules:             newStandings(in, p.Best.Plan),
		}
		list[k].Cost, _ = costsOf(in, p.Best.Plan, 0)
		if q.Closing {
			list[k].Close = new(len(q.Framing.Today) - p.P)
		}
	}
	return list
}

// Totals returns P for each number of sites to add, but leaves out a P of 0.
func (q *Question) Totals(adds []int) (ps []int, notes []string) {
	forced := len(q.Instance.SitesThatAre(pup.Open))
	for _, add := range adds {
		if forced+add > 0 {
			ps = append(ps, forced+add)
		} else {
			notes = []string{"no site must be open, and a plan opens at least one, so --add 0 is left out"}
		}
	}
	return ps, notes
}
