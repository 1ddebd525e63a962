package main

import (
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/instfile"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/stress"
)

// spreadJSON is what a plan may cost.
type spreadJSON struct {
	Open           []string `json:"open"`
	Objective      float64  `json:"objective"`
	Mean           float64  `json:"mean"`
	P05            float64  `json:"p05"`
	P50            float64  `json:"p50"`
	P95            float64  `json:"p95"`
	WorstCase      float64  `json:"worst_case"`
	OverloadChance *float64 `json:"overload_chance"`
}

func newSpreadJSON(in *pup.Instance, plan pup.Plan, r *stress.Result) spreadJSON {
	return spreadJSON{in.SiteIDs(plan), r.Objective, r.Mean, r.P05, r.P50, r.P95, r.WorstCase, ifCapacities(in, r.OverloadChance)}
}

// ifCapacities is null for an instance without capacities, and for a site without a limit.
func ifCapacities(in *pup.Instance, x float64) *float64 {
	if !in.HasCapacities() {
		return nil
	}
	return orNull(x)
}

type drawsJSON struct {
	Error float64 `json:"error"`
	Draws int     `json:"draws"`
	Asked int     `json:"draws_asked"`
	Seed  uint64  `json:"seed"`
}

func newDrawsJSON(r *stress.Result) drawsJSON { return drawsJSON{r.Error, r.Draws, r.Asked, r.Seed} }

type stressJSON struct {
	spreadJSON
	drawsJSON
	Sites      []loadRangeJSON      `json:"sites"`
	Customers  []riskJSON           `json:"customers"`
	Warnings   []string             `json:"warnings"`
	Understood *instfile.Understood `json:"understood,omitempty"`
}

type loadRangeJSON struct {
	Site           string   `json:"site"`
	Load           float64  `json:"load"`
	P05            float64  `json:"p05"`
	P95            float64  `json:"p95"`
	Least          float64  `json:"least"`
	Most           float64  `json:"most"`
	Capacity       *float64 `json:"capacity"`
	OverloadChance *float64 `json:"overload_chance"`
}

type riskJSON struct {
	Customer   string  `json:"customer"`
	Site       string  `json:"site"`
	WorstSite  string  `json:"worst_site"`
	Chance     float64 `json:"chance"`
	MeanExtra  float64 `json:"mean_extra"`
	WorstExtra float64 `json:"worst_extra"`
}

func newStressJSON(in *pup.Instance, plan pup.Plan, r *stress.Result, u *instfile.Understood, warnings []string) stressJSON {
	out := stressJSON{spreadJSON: newSpreadJSON(in, plan, r), drawsJSON: newDrawsJSON(r), Customers: []riskJSON{}, Warnings: warnings, Understood: u}
	for _, l := range r.Sites {
		site := in.Site(l.Site)
		out.Sites = append(out.Sites, loadRangeJSON{site.ID, l.Forecast, l.P05, l.P95, l.Least, l.Most, ifCapacities(in, site.Capacity), ifCapacities(in, l.OverloadChance)})
	}
	for _, risk := range r.Risks {
		out.Customers = append(out.Customers, riskJSON{risk.Customer, in.Site(risk.Site).ID, in.Site(risk.Dearest).ID, risk.Chance, risk.MeanExtra, risk.WorstExtra})
	}
	return out
}

// hedgeJSON is what solve finds on fresh draws.
type hedgeJSON struct {
	drawsJSON
	Plan           spreadJSON   `json:"plan"`
	TrustingStatus solve.Status `json:"trusting_status"`
	Trusting       *spreadJSON  `json:"trusting"`
	Saving         *float64     `json:"saving"`
	SavingLow      *float64     `json:"saving_low"`
	SavingHigh     *float64     `json:"saving_high"`
	Gains          bool         `json:"gains"`
}

// newHedgeJSON returns nil for nil.
func newHedgeJSON(in *pup.Instance, h *stress.Hedge) *hedgeJSON {
	if h == nil {
		return nil
	}
	out := &hedgeJSON{drawsJSON: newDrawsJSON(h.Hedged), Plan: newSpreadJSON(in, h.Plan, h.Hedged), TrustingStatus: h.Search.Status, Gains: h.Gains()}
	if h.Trusting != nil {
		out.Trusting = new(newSpreadJSON(in, h.Search.Plan, h.Trusting))
		out.Saving, out.SavingLow, out.SavingHigh = &h.Saving, orNull(h.Low), orNull(h.High)
	}
	return out
}
