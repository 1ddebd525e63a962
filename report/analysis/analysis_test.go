package analysis_test

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/report/analysis"
)

// mixed draws an instance with distances, and by the seed with any parts, scenarios and rivals.
func mixed(t *testing.T, seed uint64) *pup.Instance {
	r, in := rand.New(rand.NewPCG(seed, 9)), testkit.Parts(seed%16).Small(seed)
	if seed%3 == 0 {
		in = testkit.WithScenarios(in, seed)
	}
	if seed%5 < 3 && in.HasUnservedCost() {
		in, _ = testkit.WithRivals(in, seed)
	}
	p := in.Problem()
	for _, customer := range p.Customers {
		for k := range customer.Choices {
			p.HasDistances, customer.Choices[k].Distance = true, float64(r.IntN(10))
		}
	}
	in, err := pup.New(p)
	if err != nil {
		t.Fatal(err)
	}
	return in
}

// favourite looks through all of a customer's choices, as the problem states them.
func favourite(p pup.Problem, c pup.Customer, open pup.Plan) pup.Choice {
	best := pup.Choice{Site: pup.Unserved, Preference: math.Inf(1)}
	for _, choice := range c.Choices {
		if (slices.Contains(open, choice.Site) || p.Sites[choice.Site].Status == pup.Rival) && p.Ties.Compare(choice, best) < 0 {
			best = choice
		}
	}
	return best
}

// byHand counts, one scenario at a time, what happens from one set of sites to the other.
func byHand(in *pup.Instance, before, after pup.Plan) map[string]float64 {
	sums := map[string]float64{"longest": math.NaN()}
	for s := range in.NumScenarios() {
		_, chance := in.Scenario(s)
		p := in.Given(s).Problem()
		for _, c := range p.Customers {
			weight := chance
			if analysis.ByDemand(in) {
				weight *= c.Demand
			}
			from, to := favourite(p, c, before), favourite(p, c, after)
			if from.Site != to.Site {
				sums["moved"] += chance
				sums[[]string{"lose", "neither", "gain"}[1+cmp.Compare(from.Preference, to.Preference)]] += chance
			}
			switch sums["all"] += weight; {
			case from.Site >= in.NumSites():
				sums["at rivals"] += chance
			case from.Site != pup.Unserved:
				sums["served"] += weight
				if from.Distance <= 4 {
					sums["within"] += weight
				}
				if !(from.Distance <= sums["longest"]) {
					sums["longest"] = from.Distance
				}
			}
		}
	}
	sums["served"], sums["within"] = sums["served"]/sums["all"], sums["within"]/sums["all"]
	return sums
}

func TestAnyTwoSetsOfSitesAgainstACountByHand(t *testing.T) {
	overloaded, stranding := 0, 0
	for seed := range uint64(800) {
		in, r := mixed(t, seed), rand.New(rand.NewPCG(seed, 10))
		draw := func() pup.Plan { return slices.Sorted(slices.Values(r.Perm(in.NumSites())[:r.IntN(in.NumSites()+1)])) }
		before, after := draw(), draw()
		s, c, want := analysis.Describe(in, before), analysis.Compare(in, before, after), byHand(in, before, after)
		atRivals, inFlows := 0.0, 0.0
		for _, l := range s.Rivals {
			atRivals += l.ExpectedCustomers
		}
		for _, f := range c.Flows {
			inFlows += f.Customers
		}
		for name, got := range map[string]float64{
			"moved": c.Moved.Customers, "gain": c.Gain.Customers, "lose": c.Lose.Customers, "neither": inFlows - c.Gain.Customers - c.Lose.Customers,
			"served": s.Served, "within": s.Within(4), "longest": s.LongestDistance, "at rivals": atRivals,
		} {
			if math.Abs(got-want[name]) > 1e-9 || math.IsNaN(got) != math.IsNaN(want[name]) {
				t.Fatalf("seed %d, from %v to %v: %s is %v, want %v", seed, before, after, name, got, want[name])
			}
		}
		if got := slices.Concat(before, c.Opened); !slices.Equal(slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(slices.Concat(after, c.Closed)))) {
			t.Fatalf("seed %d: from %v to %v, %v open and %v close", seed, before, after, c.Opened, c.Closed)
		}
		for _, l := range s.Sites {
			if in.HasCapacities() && s.Overloaded(l.Site) != (l.Peak > in.Site(l.Site).Capacity) {
				t.Fatalf("seed %d: %+v does not agree with the overloads %v", seed, l, s.Overloads)
			}
		}
		if overloaded += len(s.Overloads); math.IsInf(s.Cost, 1) {
			stranding++
		}
	}
	if overloaded < 50 || stranding < 50 {
		t.Errorf("only %d sites were overloaded, and %d sets stranded a customer", overloaded, stranding)
	}
}
