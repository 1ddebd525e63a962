package report

import (
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"html/template"
	"slices"
	"strconv"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/report/internal/planmap"
	"github.com/pupgen/pupgen/report/internal/whatif"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/templates"
)

// A live is what lets a reader open and close sites on the page.
type live struct {
	Data, Script template.JS
	Hash         string // of the script, which is the only one that the page may run
}

// liveData adds the page's own plans and words. It has the fields of Data in templates/script/data.js.
type liveData struct {
	*whatif.Data
	Plan         pup.Plan          `json:"plan"`
	Today        pup.Plan          `json:"today"`
	Best         pup.Plan          `json:"best"`
	Alternatives []pup.Plan        `json:"alternatives"`
	Order        []int             `json:"order"`
	Figures      []liveFigure      `json:"figures"`
	Within       []float64         `json:"within"`
	Groups       []string          `json:"groups"`
	ByDemand     bool              `json:"byDemand"`
	HasDistances bool              `json:"hasDistances"`
	Decimals     map[string]int    `json:"decimals"`
	Words        map[string]string `json:"words"`
	Map          *planmap.Frame    `json:"map"`
}

type liveFigure struct {
	Key        string `json:"key"`
	Name       string `json:"name"`
	Unit       string `json:"unit"`
	Decimals   int    `json:"decimals"`
	IsShare    bool   `json:"isShare"`
	HighIsGood bool   `json:"highIsGood"`
}

func sorted(plan pup.Plan) pup.Plan { return slices.Sorted(slices.Values(plan)) }

// live returns nil if the instance is too large for a page, of which the view takes so many bytes.
func (p *Page) live(v view, taken int) (*live, error) {
	a, m, script := p.account, v.Map, templates.ReportScript()
	d := liveData{
		Plan: append(pup.Plan{}, sorted(a.summaries[len(a.summaries)-1].Plan)...), Today: sorted(a.Today),
		Best: sorted(p.comparison.Best.Plan), Alternatives: []pup.Plan{}, Order: []int{}, Figures: a.liveFigures(),
		Within: append([]float64{}, a.Within...), ByDemand: a.byDemand, HasDistances: p.in.HasDistances(),
		Words: p.liveWords(p.names()), Decimals: map[string]int{
			"trip": a.tripRounding().Decimals(), "mean": a.meanRounding().Decimals(), "load": a.loadRounding().Decimals(),
		},
	}
	for k := 0; p.alternatives != nil && k < len(p.alternatives.Next); k++ {
		d.Alternatives = append(d.Alternatives, sorted(p.alternatives.Next[k].Plan))
	}
	for _, l := range a.siteLines() {
		d.Order = append(d.Order, l.site)
	}
	setting := whatif.Setting{Plans: slices.Concat([]pup.Plan{d.Plan, d.Today, d.Best}, d.Alternatives)}
	setting.Colors, setting.Taken = v.colors, taken+len(script)
	setting.Plans = slices.DeleteFunc(setting.Plans, func(plan pup.Plan) bool { return plan == nil })
	d.Groups, setting.Groups = a.groupNumbers()
	if d.Groups = append([]string{}, d.Groups...); m != nil {
		d.Map, setting.At = &m.Frame, m.At
	}
	if d.Data = whatif.New(p.in, setting); d.Data == nil {
		return nil, nil
	}
	text, err := json.Marshal(d) // which escapes "<", so that no text can end the element
	hash := sha256.Sum256([]byte(script))
	return &live{template.JS(text), template.JS(script), base64.StdEncoding.EncodeToString(hash[:])}, err
}

// liveFigures puts the objective first.
func (a *account) liveFigures() (figures []liveFigure) {
	objective := a.objective().name
	add := func(when bool, key string, f figure) {
		c := f.card("")
		l := liveFigure{key, c.Name, c.Unit, f.rounding().Decimals(), f.kind == shareKind, f.highIsGood}
		if f.name == objective {
			figures = slices.Insert(figures, 0, l)
		} else if when {
			figures = append(figures, l)
		}
	}
	in := a.in
	add(in.HasUnservedCost() || in.NumPairs() < in.NumCustomers()*in.NumSites(), "served", a.served())
	add(in.HasDistances(), "mean", a.meanTrip())
	add(in.HasDistances(), "longest", a.longestTrip())
	for k, distance := range a.Within {
		add(true, "within"+strconv.Itoa(k), a.within(distance))
	}
	add(true, "cost", a.totalCost())
	add(false, "sites", a.siteCount())
	return figures
}

func (p *Page) liveWords(names []string) map[string]string {
	a := p.account
	words := map[string]string{
		"plan": names[len(names)-1], "best": "the best plan", "load": capitalised(a.loadName()), "unit": a.DistanceUnit,
		"by": a.By, "more": "more " + a.measure.noun(), "less": "less " + a.measure.noun(),
		"same": "the same " + a.measure.noun(),
	}
	if p.comparison.Best.Status != solve.Optimal {
		words["best"] += " found"
	}
	switch p.in.Minimizes() {
	case pup.TotalCost:
		if a.measure.name == "" {
			words["more"], words["less"] = "dearer", "cheaper"
		}
	case pup.LongestTrip:
		words["more"], words["less"], words["same"] = "more on the longest trip", "less on the longest trip",
			"the same longest trip"
	case pup.SiteCount:
		words["more"], words["less"], words["same"] = "more open", "fewer open", "as many sites"
	}
	return words
}
