package report

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/random"
	"github.com/pupgen/pupgen/solve/alternatives"
	"github.com/pupgen/pupgen/verify/solution"
)

func TestTheAnswerComesInASentence(t *testing.T) {
	in, north, south := shops(t), pup.Plan{0}, pup.Plan{1}
	priced := changed(t, in, func(p *pup.Problem) { p.HasOpeningCosts, p.Sites[2].OpeningCost = true, 1 })
	rivalled := changed(t, in, func(p *pup.Problem) { p.Sites[1].Status, p.HasUnservedCost, p.UnservedCost = pup.Rival, true, 9 })
	covered := changed(t, in, func(p *pup.Problem) { p.Customers[1].Choices = p.Customers[1].Choices[:2] })
	for want, c := range map[string]struct {
		in    *pup.Instance
		today pup.Plan
	}{
		"Opening East cuts the mean trip from 4.00 to 2.83 km.":                                   {in, north},
		"Opening North and East in place of South cuts the mean trip from 5.33 to 2.83 km.":       {in, south},
		"Closing South cuts the mean trip from 4.83 to 2.83 km.":                                  {in, pup.Plan{0, 1, 2}},
		"With today's 2 sites, the mean trip is 2.83 km.":                                         {in, pup.Plan{0, 2}},
		"Opening East cuts the total cost from 24 to 18 and cuts the mean trip from 4.00 to 2.83": {priced, north},
		"Opening East raises the share of demand won from 17% to 50%.":                            {changed(t, rivalled, func(p *pup.Problem) { p.UnservedCost = 1; p.Ties = pup.Pessimistic }), north},
		"Opening East raises the share of demand served from 67% to 100% and raises the mean":     {covered, north},
		"and leaves no site overloaded.":                                                          {holding(t, 2, 5, 5, 5), north},
	} {
		if _, page := render(t, c.in, Options{Framing: Framing{Today: c.today, DistanceUnit: "km"}}); !strings.Contains(words(page), want) {
			t.Errorf("the page lacks %q:\n%.400s", want, words(page))
		}
	}
}

func TestNobodyHearsOfFirstChoicesWhereAllTakeTheNearest(t *testing.T) {
	in := changed(t, shops(t), func(p *pup.Problem) {
		for _, c := range p.Customers {
			for k := range c.Choices {
				c.Choices[k].Preference, c.Choices[k].Cost = c.Choices[k].Distance, float64(c.Choices[k].Site)
			}
		}
	})
	if _, page := render(t, in, Options{}); strings.Contains(strings.ToLower(words(page)), "first choice") || !strings.Contains(page, "the nearest open site") {
		t.Errorf("got %s", words(page))
	}
}

// Today may be any sites, and a given plan too.
func TestEveryTodayIsTold(t *testing.T) {
	for seed := range uint64(96) {
		r, in := rand.New(rand.NewPCG(seed, 11)), testkit.Parts(seed%16).Sized(seed, 6, 5)
		if seed%3 == 0 {
			in = testkit.WithScenarios(in, seed)
		}
		if seed%5 < 3 && in.HasUnservedCost() {
			in, _ = testkit.WithRivals(in, seed)
		}
		in = changed(t, in, func(p *pup.Problem) {
			for i, c := range p.Customers {
				p.Customers[i].Location = &pup.Point{X: float64(in.Original(i)), Y: 1}
				for k := range c.Choices {
					p.HasDistances, c.Choices[k].Distance = seed%7 > 1, float64(seed%7/3*uint64(k))
				}
			}
			for j := range p.Sites {
				p.Sites[j].Location = &pup.Point{X: float64(j)}
			}
		})
		draw := func() pup.Plan { return slices.Sorted(slices.Values(r.Perm(in.NumSites())[:r.IntN(in.NumSites()+1)])) }
		opts := Options{Method: testkit.Enumerate, Alternatives: 2, Framing: Framing{Today: draw()}}
		if in.HasDistances() {
			opts.Within = []float64{1}
		}
		if seed%4 == 0 {
			opts.Solution = solution.FromPlan(in, draw())
		}
		page, html := render(t, in, opts)
		var text strings.Builder
		answer := Answer{in, page.comparison.Best, page.alternatives, opts.Framing}
		if err := answer.WriteText(&text); err != nil {
			t.Fatal(err)
		}
		if found := nonsenseIn(html + text.String()); found != "" || !strings.Contains(html, `<svg class="map"`) {
			t.Fatalf("seed %d: no map, or found %q in\n%s\n%s", seed, found, words(html), &text)
		}
		for _, format := range []string{"csv", "xlsx", "geojson"} {
			if err := page.WriteAssignments(&text, format); (err == nil) != page.HasPlan() {
				t.Fatalf("seed %d, %s: %v", seed, format, err)
			}
		}
	}
}

func TestWorkbook(t *testing.T) {
	in := changed(t, shops(t), func(p *pup.Problem) { p.Sites[2].ID = "=East, by the long road" })
	best, _ := testkit.Enumerate(t.Context(), in, Options{}.Search)
	others, err := alternatives.Find(t.Context(), in, best, 1, testkit.Enumerate, Options{}.Search)
	var file bytes.Buffer
	if err == nil {
		err = Answer{in, best, others, Framing{Today: pup.Plan{0}, Within: []float64{4}, DistanceUnit: "km"}}.WriteAssignments(&file, "xlsx")
	}
	if err != nil {
		t.Fatal(err)
	}
	book, err := excelize.OpenReader(&file)
	if err != nil {
		t.Fatal(err)
	}
	sheets := map[string]string{
		"Sheet1": "customer|site|cost|demand|distance|choice|cheapest_site|extra_cost; Ash|North|3|3|1|2|North|0",
		"Sites": "demand_today|demand|cost_today|cost|mean_distance_today|mean_distance; =East, by the long " +
			"road|new||2||3||14|",
		"Summary": "figure|today|plan|change; total cost|24|17|-7; mean trip (km)|4|2.83",
		"Moves":   "distance_today|distance; Elm|North|=East, by the long road|better off|2|8|4; Oak|",
		"Alternatives": "longest_distance; 0|optimal|17|0|||2.83333333333333|6; 1|optimal|28|11|South|\"=East, by the " +
			"long road\"|4.6",
	}
	if got := book.GetSheetList(); !slices.Equal(got, []string{"Sheet1", "Sites", "Summary", "Moves", "Alternatives"}) {
		t.Errorf("the sheets are %q", got)
	}
	for name, want := range sheets {
		rows, _ := book.GetRows(name)
		var lines []string
		for _, row := range rows {
			lines = append(lines, strings.Join(row, "|"))
		}
		if panes, _ := book.GetPanes(name); !strings.Contains(strings.Join(lines, "; "), want) || !panes.Freeze {
			t.Errorf("%s is not frozen, or has %q\nwant %q", name, lines, want)
		}
	}
	formula, _ := book.GetCellFormula("Sites", "A2")
	if width, _ := book.GetColWidth("Sites", "A"); width < float64(len(in.Site(2).ID)) || formula != "" {
		t.Errorf("the ids' column is %v wide, and has the formula %q", width, formula)
	}
}

// BenchmarkTodayAndPlan makes the whole page for 50,000 customers and 100 sites, of
// which 8 exist and 3 are added. Customers take the nearest site, or have preferences
// of their own, which takes a second search.
func BenchmarkTodayAndPlan(b *testing.B) {
	for _, name := range []string{"nearest", "preferences"} {
		b.Run(name, func(b *testing.B) {
			drawn, err := random.New(random.Settings{Customers: 50_000, Sites: 100, P: 11, Delta: 0.3, Seed: 1})
			if err != nil {
				b.Fatal(err)
			}
			p := drawn.Problem()
			for j := range 8 {
				p.Sites[j].Status = pup.Open
			}
			for i := 0; name == "nearest" && i < len(p.Customers); i++ {
				p.Metric, p.Customers[i].Choices = &pup.Metric{}, nil
			}
			in, err := pup.New(p)
			if err != nil {
				b.Fatal(err)
			}
			for b.Loop() {
				_, page := render(b, in, Options{Framing: Framing{Today: indices(8), Within: []float64{10}}})
				b.ReportMetric(float64(len(page))/1e6, "MB")
			}
		})
	}
}
