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

	Closures []Closure `json:"closures,omitempty"`
}

// Closure tells where the customers of a site that closes go.
type Closure struct {
	Site string `json:"site"`
	Amount
	To       []Flow `json:"to"`
	Lost     Amount `json:"lost_to_rivals"`
	Stranded Amount `json:"unserved"`
}

// Flow is those of them who go to one site, which is nil for none.
type Flow struct {
	Site  *string `json:"site"`
	Rival bool    `json:"rival"`
	Amount
}

// Amount counts customers and their demand.
type Amount struct {
	Customers float64  `json:"customers"`
	Demand    *float64 `json:"demand"`
}

func newClosures(in *pup.Instance, change *analysis.Change) (closures []Closure) {
	amount := func(g analysis.Group) Amount { return Amount{g.Customers, orNull(g.Demand)} }
	for _, c := range change.Closures(in) {
		out := Closure{in.Site(c.Site).ID, amount(c.All), []Flow{}, amount(c.Lost), amount(c.Stranded)}
		for _, f := range c.Flows {
			flow := Flow{nil, f.To >= in.NumSites(), amount(f.Group)}
			if f.To != pup.Unserved {
				flow.Site = new(in.Site(f.To).ID)
			}
			out.To = append(out.To, flow)
		}
		closures = append(closures, out)
	}
	return closures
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
		summarize(in, f.Today, f, nil),
		newOverloads(in, in.Overloads(f.Today)), listOf(analysis.BrokenRules(in, f.Today))}
	if plan != nil {
		c := analysis.Compare(in, f.Today, plan)
		out.Opened, out.Closed = listOf(in.SiteIDs(c.Opened)), listOf(in.SiteIDs(c.Closed))
		out.Moved, out.Gain, out.Lose = &c.Moved.Customers, &c.Gain.Customers, &c.Lose.Customers
		out.Closures = newClosures(in, c)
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

	MeanDistance    *float64 `json:"mean_distance"`
	LongestDistance *float64 `json:"longest_distance"`
}

func newAlternatives(in *pup.Instance, l *alternatives.List) []Alternative {
	list := []Alternative{}
	for k := 0; l != nil && k < len(l.Next); k++ {
		r := l.Next[k]
		opened, closed := analysis.Difference(l.Best.Plan, r.Plan)
		s := analysis.Describe(in, r.Plan)
		list = append(list, Alternative{in.SiteIDs(r.Plan), r.Objective, string(r.Status),
			r.Objective - l.Best.Objective, listOf(in.SiteIDs(opened)), listOf(in.SiteIDs(closed)),
			orNull(s.MeanDistance), orNull(s.LongestDistance)})
	}
	return list
}
