package report

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/internal/texttable"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/random"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/stress"
)

func TestSummaryIsTheMeanOfTheScenarios(t *testing.T) {
	for _, parts := range append(testkit.Combinations(), 0) {
		for seed := range uint64(10) {
			in := testkit.WithScenarios(parts.Small(seed), seed)
			_, page := render(t, in, Options{Method: testkit.Enumerate})
			plan, _ := testkit.BruteForce(in)
			if plan == nil {
				if !strings.Contains(page, "in every scenario") {
					t.Fatalf("%v, seed %d: the page does not speak of scenarios", parts, seed)
				}
				continue
			}
			rest := map[[3]int]float64{} // each figure, less its mean over the scenarios
			add := func(in *pup.Instance, weight float64) {
				s, err := Summarize(in, plan)
				if err != nil {
					t.Fatal(err)
				}
				for _, a := range s.Assignments {
					rest[[3]int{0, in.Original(a.Customer), a.Site}] += weight * a.Share
					rest[[3]int{1, in.Original(a.Customer), a.Site}] += weight * a.Cost
				}
				for _, l := range s.Sites {
					rest[[3]int{2, l.Site}] += weight * l.ExpectedCustomers
					if in.HasDemands() {
						rest[[3]int{3, l.Site}] += weight * l.Demand
					}
				}
				rest[[3]int{4}] += weight * s.MeanCost
			}
			add(in, 1)
			for s := range in.NumScenarios() {
				_, probability := in.Scenario(s)
				add(in.Given(s), -probability)
			}
			for figure, x := range rest {
				if !(math.Abs(x) < 1e-5) {
					t.Fatalf("%v, seed %d: figure %v is off by %v", parts, seed, figure, x)
				}
			}
		}
	}
}

func TestHedgeSentences(t *testing.T) {
	for want, c := range map[string]struct{ low, high, ours, theirs float64 }{
		"Hedging saves 2 (2.00%) on average over the fresh draws, with a 95% confidence interval of 1 to 3.": {1, 3, 0, 0},
		"Hedging gains nothing that the fresh draws can show: the mean saving is 1, with":                    {-1, 3, 0, 0},
		"Hedging gains nothing: over the fresh draws it adds 2 (2.00%) on average":                           {-3, -1, 0, 0},
		"Hedging gains nothing in cost: ":                       {-3, -1, 0, 0.5},
		"a site in 5% of the draws, and the other in 50%. This": {1, 3, 0.05, 0.5},
	} {
		h := &stress.Hedge{
			Plan: pup.Plan{0, 1}, Search: solve.Result{Status: solve.Optimal, Plan: pup.Plan{0, 2}}, Saving: (c.low + c.high) / 2, Low: c.low, High: c.high,
			Hedged: &stress.Result{OverloadChance: c.ours}, Trusting: &stress.Result{Mean: 100, OverloadChance: c.theirs},
		}
		if got := strings.Join(hedgeSentences(shops(t), h, texttable.Rounding.Plain), " "); !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestStressInChromium(t *testing.T) {
	forecast := changed(t, oddlyNamed(t), func(p *pup.Problem) {
		for j := range p.Sites {
			p.HasCapacities, p.Sites[j].Capacity = true, 30
		}
	})
	in, err := random.Scenarios(forecast, 5, 0.6, 1)
	if err != nil {
		t.Fatal(err)
	}
	_, page := render(t, in, Options{Method: testkit.Enumerate, Forecast: forecast, Stress: &stress.Options{Error: 0.6}})
	for k, got := range layOut(t, frame{page, desktop}, frame{page, phone}) {
		width := []int{desktop, phone}[k]
		if s := got.Stress; s.Bars < 3 || s.Clipped != 0 || s.Rows <= in.P() || !strings.Contains(s.Text, "worst case") || !strings.Contains(s.Text, "Hedging") {
			t.Errorf("at %d pixels, the section is %+v", width, s)
		}
		if got.Verdict != "Optimal for these 5 scenarios." || got.Dots != len(oddIDs) || got.Foreign+got.Overflow+got.Outside != 0 ||
			len(got.Customers) <= len(oddIDs) || !slices.Equal(slices.Compact(got.Customers), oddIDs) {
			t.Errorf("at %d pixels, got %+v", width, got)
		}
	}
}
