package pup_test

import (
	"slices"
	"testing"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/report/analysis"
)

// oneRanking has a customer who ranks North first in three scenarios, but by other margins. In the last they tie.
func oneRanking(t *testing.T) *pup.Instance {
	t.Helper()
	p := pup.Problem{P: 1, Sites: []pup.Site{{ID: "North"}, {ID: "South"}}}
	for s, south := range []float64{50, 11, 10} {
		p.Scenarios = append(p.Scenarios, pup.Scenario{Weight: []float64{1, 1, 2}[s]})
		p.Customers = append(p.Customers, pup.Customer{ID: "a", Scenarios: []int{s}, Choices: []pup.Choice{
			{Site: 0, Cost: 2, Preference: 10}, {Site: 1, Cost: 100, Preference: south},
		}})
	}
	in, err := pup.New(p)
	if err != nil {
		t.Fatal(err)
	}
	return in
}

func TestMergedScenariosKeepTheirPreferences(t *testing.T) {
	in := oneRanking(t)
	again, err := pup.New(in.Problem())
	if err != nil {
		t.Fatal(err)
	}
	for _, in := range []*pup.Instance{in, again} {
		if in.NumCustomers() != 1 || in.NumTied() != 1 {
			t.Errorf("got %d copies and %d tied customers, want one of each", in.NumCustomers(), in.NumTied())
		}
		for s, want := range []float64{50, 11, 10} {
			if got := in.Given(s).Ranking(0)[1].Preference; got != want {
				t.Errorf("scenario %d: the preference for South is %v, want %v", s, got, want)
			}
		}
	}
}

func TestATieInOneMergedScenarioCountsThere(t *testing.T) {
	in := oneRanking(t)
	if c := analysis.Compare(in, pup.Plan{1}, pup.Plan{0}); c.Moved.Customers != 1 || c.Gain.Customers != 0.5 {
		t.Errorf("%v move and %v gain, want 1 and 0.5", c.Moved.Customers, c.Gain.Customers)
	}
	if got := analysis.Describe(in, pup.Plan{1}).ByChoice; got != [4]float64{0.5, 0.5} {
		t.Errorf("the choices are %v, want half a first and half a second one", got)
	}
}

func TestAValueWithoutItsFlagIsNamed(t *testing.T) {
	for _, flagged := range []bool{false, true} {
		in, err := pup.New(pup.Problem{
			P: 1, HasOpeningCosts: flagged, HasCapacities: flagged,
			Sites:     []pup.Site{{OpeningCost: 7, Capacity: 3}},
			Customers: []pup.Customer{{Choices: []pup.Choice{{Cost: 1}}}},
		})
		if err != nil {
			t.Fatal(err)
		}
		want, cost := []string{
			"Site.OpeningCost is ignored, because Problem.HasOpeningCosts is not set",
			"Site.Capacity is ignored, because Problem.HasCapacities is not set",
		}, 1.0
		if flagged {
			want, cost = nil, 8
		}
		if got := in.Ignored(); !slices.Equal(got, want) || in.Cost(pup.Plan{0}) != cost {
			t.Errorf("got %q and the cost %v, want %q and %v", got, in.Cost(pup.Plan{0}), want, cost)
		}
	}
}
