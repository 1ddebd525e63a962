package ask

import (
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/report"
	"github.com/pupgen/pupgen/report/analysis"
	"github.com/pupgen/pupgen/solve/alternatives"
)

// Change compares a plan with today. All of it is null without today's sites.
type Change struct {
	Today  *Today   `json:"today"`
	Opened []string `json:"opened"`
	Closed []string `json:"closed"`
	Moved  *float64 `json:"moved"`
	Gain   *float64 `json:"better_off"`
	Lose   *float64 `json:"worse_off"`
}

// Today is the sites that are open now.
type Today struct {
	Open       []string   `json:"open"`
	Objective  *float64   `json:"objective"`
	Cost       *float64   `json:"cost"`
	Summary    *Summary   `json:"summary"`
	Overloads  []overLoad `json:"overloads"`
	Violations []string   `json:"violations"`
}

func newChange(in *pup.Instance, plan pup.Plan, f report.Framing) (out Change) {
	if f.Today == nil {
		return out
	}
	out.Today = &Today{listOf(in.SiteIDs(f.Today)), orNull(in.Value(f.Today)), orNull(in.Cost(f.Today)),
		newSummary(in, f.Today, f.Within, f.FarTrips),
		newOverloads(in, in.Overloads(f.Today)), listOf(analysis.BrokenRules(in, f.Today))}
	if plan != nil {
		c := analysis.Compare(in, f.Today, plan)
		out.Opened, out.Closed = listOf(in.SiteIDs(c.Opened)), listOf(in.SiteIDs(c.Closed))
		out.Moved, out.Gain, out.Lose = &c.Moved.Customers, &c.Gain.Customers, &c.Lose.Customers
	}
	return out
}

// Alternative is one of the next cheapest plans.
type Alternative struct {
	Open      []string `json:"open"`
	Objective float64  `json:"objective"`
	Status    string   `json:"status"`
	Extra     float64  `json:"extra_cost"`
	Opens     []string `json:"opens"`
	InPlaceOf []string `json:"in_place_of"`
}

func newAlternatives(in *pup.Instance, l *alternatives.List) []Alternative {
	list := []Alternative{}
	for k := 0; l != nil && k < len(l.Next); k++ {
		r := l.Next[k]
		opened, closed := analysis.Difference(l.Best.Plan, r.Plan)
		list = append(list, Alternative{in.SiteIDs(r.Plan), r.Objective, string(r.Status),
			r.Objective - l.Best.Objective, listOf(in.SiteIDs(opened)), listOf(in.SiteIDs(closed))})
	}
	return list
}
