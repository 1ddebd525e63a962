package ask

import (
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/report/analysis"
)

// Logit holds a plan's expected figures by the exact shares. All other figures are of the sample.
type Logit struct {
	Parts        int         `json:"parts"`
	Cost         *float64    `json:"cost"`
	TodayCost    *float64    `json:"today_cost"`
	MeanDistance *float64    `json:"mean_distance"`
	ShareServed  float64     `json:"share_served"`
	Sites        []logitLoad `json:"sites"`
}

type logitLoad struct {
	Site      string   `json:"site"`
	Customers float64  `json:"customers"`
	Demand    *float64 `json:"demand"`
}

func newLogit(in *pup.Instance, plan, today pup.Plan) *Logit {
	e := analysis.Expect(in, plan)
	if e == nil {
		return nil
	}
	out := &Logit{Cost: orNull(e.Cost), MeanDistance: orNull(e.MeanDistance), ShareServed: e.Served}
	if _, out.Parts = in.Logit(); today != nil {
		out.TodayCost = orNull(analysis.Expect(in, today).Cost)
	}
	for _, load := range e.Sites {
		out.Sites = append(out.Sites, logitLoad{in.Site(load.Site).ID, load.ExpectedCustomers, orNull(load.Demand)})
	}
	return out
}
