package report

import (
	"encoding/json"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/verify/solution"
)

// holding is shops with capacities. Ash, Elm and Oak have demands of 3, 2 and 1;
// the first two like South best, and Oak likes East.
func holding(t *testing.T, p int, north, south, east float64, changes ...func(*pup.Problem)) *pup.Instance {
	return changed(t, shops(t), func(problem *pup.Problem) {
		problem.P, problem.HasCapacities = p, true
		problem.Sites[0].Capacity, problem.Sites[1].Capacity, problem.Sites[2].Capacity = north, south, east
		for _, change := range changes {
			change(problem)
		}
	})
}

func TestWhyOverloaded(t *testing.T) {
	for want, in := range map[string]*pup.Instance{
		"Even with every site open, site South gets a demand of 5 but holds 4, so it cannot open. " +
			"Then, site North gets a demand of 3 but holds 2, so it cannot open. " +
			"Then, site East gets a demand of 6 but holds 5, so it cannot open. That leaves no site.": holding(t, 0, 2, 4, 5),
		"site South gets a demand of 5 but holds 4, yet it must be open.":                          holding(t, 0, 9, 4, 9, func(p *pup.Problem) { p.Sites[1].Status = pup.Open }),
		"The sites that must be open use up P = 1, and site North gets a demand of 6 but holds 5.": holding(t, 1, 5, 9, 9, func(p *pup.Problem) { p.Sites[0].Status = pup.Open }),
		"Assigning them to sites, or splitting their demand, is another problem":                   holding(t, 2, 2, 4, 5),
		"cannot open. Nor can site East. That leaves only 1 site, but at least 2":                  holding(t, 2, 9, 4, 0),
		"That leaves no site that customer Ash can use.":                                           holding(t, 0, 9, 4, 9, func(p *pup.Problem) { p.Customers[0].Choices = p.Customers[0].Choices[:1] }),
		"The demand is 6 in all, and 1 site can hold at most 5, but P is 1. With 2":                holding(t, 1, 5, 5, 5),
		"choices overload one, as long as at most 2 may open. With 3 sites, there is a plan that fits.": changed(t, covering(t, 1, "...", "ABC", "BAC", "CAB"), func(p *pup.Problem) {
			p.P, p.AtMost, p.HasCapacities = 0, 2, true
			for j, c := range p.Customers {
				p.Sites[j].Capacity = 1.5 + 0.5*float64(j/2) // only C holds two, and nobody turns to it
				for k := range c.Choices {
					if c.Choices[k].Site != j {
						c.Choices[k].Preference = 1
					}
				}
			}
		}),
	} {
		if plan, _ := testkit.BruteForce(in); plan != nil {
			t.Errorf("%v is feasible, against %q", plan, want)
		} else if got := strings.Join(WhyInfeasible(in), " "); !strings.Contains(got, want) {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}

func pageOf(t *testing.T, in *pup.Instance, s *solution.Solution) string {
	t.Helper()
	page, err := NewPage(t.Context(), in, Options{Method: testkit.Enumerate, Solution: s})
	var html strings.Builder
	if err == nil {
		err = page.WriteHTML(&html)
	}
	if err != nil || !page.Settled() {
		t.Fatalf("unsettled, or %v", err)
	}
	return html.String()
}

func TestIgnoringPreferencesOverloads(t *testing.T) {
	const want = "it overloads 1 site: site South gets a demand of 5 but holds 4."
	if page := pageOf(t, holding(t, 2, 9, 4, 9), nil); !strings.Contains(page, want) {
		t.Errorf("the page lacks %q", want)
	}
}

func TestEveryCombinationIsTold(t *testing.T) {
	for _, parts := range testkit.Combinations() {
		for seed := range uint64(12) {
			in := changed(t, parts.Sized(seed, 7, 5), func(p *pup.Problem) {
				for i := range p.Customers {
					p.Customers[i].Location = &pup.Point{X: float64(i), Y: 1}
				}
				for j := range p.Sites {
					p.Sites[j].Location = &pup.Point{X: float64(j)}
				}
			})
			r, _ := testkit.Enumerate(t.Context(), in, Options{}.Search)
			var text strings.Builder
			if err := WriteText(&text, in, r); err != nil {
				t.Fatal(err)
			}
			page := pageOf(t, in, nil)
			all := text.String() + page + pageOf(t, in, solution.FromPlan(in, pup.Plan{0, 1}))
			if bad := nonsenseIn(all); bad != "" {
				t.Fatalf("%v, seed %d: found %s in\n%s", parts, seed, bad, all)
			}
			if r.Plan != nil {
				checkSummaryOfParts(t, in, r.Plan, page)
			}
		}
	}
}

func checkSummaryOfParts(t *testing.T, in *pup.Instance, plan pup.Plan, page string) {
	s, err := Summarize(in, plan)
	if err != nil {
		t.Fatal(err)
	}
	served, cost := 0, 0.0
	for _, i := range s.Unserved {
		cost += s.Assignments[i].Cost
	}
	for _, l := range s.Sites {
		served, cost = served+l.Customers, cost+l.Cost+in.Site(l.Site).OpeningCost
	}
	if served+len(s.Unserved) != in.NumCustomers() || math.Abs(cost-in.Cost(plan)) > 1e-9 || slices.ContainsFunc(s.Sites, func(l Load) bool { return fullness(in, l) > 1 }) {
		t.Errorf("the summary does not add up: %+v", s)
	}
	if crosses := strings.Count(page, `class="unserved"`); crosses != len(s.Unserved) || strings.Contains(page, "Who goes unserved") != (crosses > 0) {
		t.Errorf("the map has %d crosses for the unserved %v", crosses, s.Unserved)
	}
	var layer strings.Builder
	if err := WriteAssignments(&layer, in, plan, "geojson"); err != nil || !json.Valid([]byte(layer.String())) || strings.Count(layer.String(), `"site":null`) != len(s.Unserved) {
		t.Errorf("%v in\n%s", err, &layer)
	}
	if err := WriteAssignments(io.Discard, in, plan, "xlsx"); err != nil {
		t.Error(err)
	}
}
