package ask

import (
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/instfile"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/stress"
)

// Spread is what a plan may cost.
type Spread struct {
	Open           []string `json:"open"`
	Objective      float64  `json:"objective"`
	Mean           float64  `json:"mean"`
	P05            float64  `json:"p05"`
	P50            float64  `json:"p50"`
	P95            float64  `json:"p95"`
	WorstCase      float64  `json:"worst_case"`
	OverloadChance *float64 `json:"overload_chance"`
}

func newSpread(in *pup.Instance, plan pup.Plan, r *stress.Result) Spread {
	return Spread{in.SiteIDs(plan), r.Objective, r.Mean, r.P05, r.P50, r.P95, r.WorstCase,
		ifCapacities(in, r.OverloadChance)}
}

// ifCapacities is null for an instance without capacities, and for a site without a limit.
func ifCapacities(in *pup.Instance, x float64) *float64 {
	if !in.HasCapacities() {
		return nil
	}
	return orNull(x)
}

// Drawing is how errors in the preferences were drawn.
type Drawing struct {
	Error float64 `json:"error"`
	Draws int     `json:"draws"`
	Asked int     `json:"draws_asked"`
	Seed  uint64  `json:"seed"`
}

func newDrawing(r *stress.Result) Drawing { return Drawing{r.Error, r.Draws, r.Asked, r.Seed} }

// Stressed is a plan under wrong preferences.
type Stressed struct {
	Spread
	Drawing
	Sites      []LoadRange          `json:"sites"`
	Customers  []Risk               `json:"customers"`
	Warnings   []string             `json:"warnings"`
	Understood *instfile.Understood `json:"understood,omitempty"`
}

// LoadRange is the demand that may choose a site.
type LoadRange struct {
	Site           string   `json:"site"`
	Load           float64  `json:"load"`
	P05            float64  `json:"p05"`
	P95            float64  `json:"p95"`
	Least          float64  `json:"least"`
	Most           float64  `json:"most"`
	Capacity       *float64 `json:"capacity"`
	OverloadChance *float64 `json:"overload_chance"`
}

// Risk is a customer who may turn to a dearer site.
type Risk struct {
	Customer   string  `json:"customer"`
	Site       string  `json:"site"`
	WorstSite  string  `json:"worst_site"`
	Chance     float64 `json:"chance"`
	MeanExtra  float64 `json:"mean_extra"`
	WorstExtra float64 `json:"worst_extra"`
}

// Stressed returns what stress prints as JSON.
func (q *Question) Stressed(plan pup.Plan, r *stress.Result, doubts []string) Stressed {
	in := q.Forecast
	out := Stressed{Spread: newSpread(in, plan, r), Drawing: newDrawing(r), Customers: []Risk{},
		Warnings: listOf(q.Warnings, doubts), Understood: q.understood()}
	for _, l := range r.Sites {
		site := in.Site(l.Site)
		out.Sites = append(out.Sites, LoadRange{site.ID, l.Forecast, l.P05, l.P95, l.Least, l.Most,
			ifCapacities(in, site.Capacity), ifCapacities(in, l.OverloadChance)})
	}
	for _, risk := range r.Risks {
		out.Customers = append(out.Customers, Risk{risk.Customer, in.Site(risk.Site).ID, in.Site(risk.Dearest).ID,
			risk.Chance, risk.MeanExtra, risk.WorstExtra})
	}
	return out
}

// Hedge is what solve finds on fresh draws.
type Hedge struct {
	Drawing
	Plan           Spread       `json:"plan"`
	TrustingStatus solve.Status `json:"trusting_status"`
	Trusting       *Spread      `json:"trusting"`
	Saving         *float64     `json:"saving"`
	SavingLow      *float64     `json:"saving_low"`
	SavingHigh     *float64     `json:"saving_high"`
	Gains          bool         `json:"gains"`
}

// newHedge returns nil for nil.
func newHedge(in *pup.Instance, h *stress.Hedge) *Hedge {
	if h == nil {
		return nil
	}
	out := &Hedge{Drawing: newDrawing(h.Hedged), Plan: newSpread(in, h.Plan, h.Hedged),
		TrustingStatus: h.Search.Status, Gains: h.Gains()}
	if h.Trusting != nil {
		out.Trusting = new(newSpread(in, h.Search.Plan, h.Trusting))
		out.Saving, out.SavingLow, out.SavingHigh = &h.Saving, orNull(h.Low), orNull(h.High)
	}
	return out
}
