package stress_test

import (
	"bytes"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/perturb"
	"github.com/pupgen/pupgen/pup/random"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/stress"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// misjudged returns the instance with other preferences.
func misjudged(in *pup.Instance, preference func(i int, c pup.Choice) float64) *pup.Instance {
	p := in.Problem()
	for i, customer := range p.Customers {
		for k, c := range customer.Choices {
			customer.Choices[k].Preference = preference(i, c)
		}
	}
	return must(pup.New(p))
}

func drawn(in *pup.Instance, draw perturb.Key, e float64) *pup.Instance {
	return misjudged(in, func(i int, c pup.Choice) float64 { return draw.At(i).At(c.Site).Apply(c.Preference, e) })
}

// eachCase visits small instances with every combination of parts, a plan for each
// and an error. The errors are binary fractions, so ranges can touch exactly.
func eachCase(t *testing.T, visit func(t *testing.T, in *pup.Instance, plan pup.Plan, e float64)) {
	for _, parts := range append(testkit.Combinations(), 0) {
		t.Run(parts.String(), func(t *testing.T) {
			for seed := range uint64(20) {
				in := misjudged(parts.Small(16*seed+uint64(parts)), func(_ int, c pup.Choice) float64 { return math.Abs(c.Preference) })
				var plans []pup.Plan
				for plan := range testkit.Plans(in) {
					if in.CheckSites(plan) == nil && len(plan) <= 5 {
						plans = append(plans, slices.Clone(plan))
					}
				}
				if plans != nil {
					visit(t, in, plans[int(seed)%len(plans)], []float64{0, 0.125, 0.25, 0.5, 1}[seed%5])
				}
			}
		})
	}
}

func near(a, b float64) bool { return a == b || math.Abs(a-b) <= 1e-9*(1+math.Abs(b)) }

func TestDrawsAgainstBruteForce(t *testing.T) {
	const draws, seed = 20, 3
	eachCase(t, func(t *testing.T, in *pup.Instance, plan pup.Plan, e float64) {
		r := must(stress.Run(t.Context(), in, plan, stress.Options{Error: e, Draws: draws, Seed: seed}))
		var costs, loads []float64
		total, overloads, harm := 0.0, 0.0, 0.0
		for d := range draws {
			truth := drawn(in, perturb.Fresh(seed).At(d), e)
			costs, loads = append(costs, truth.Cost(plan)), append(loads, truth.PeakLoads(plan)[plan[0]])
			if total += costs[d]; truth.Overloads(plan) != nil {
				overloads++
			}
			for i, c := range truth.Taken(plan) {
				harm += max(0, c.Cost-in.Taken(plan)[i].Cost) / draws
			}
		}
		for _, risk := range r.Risks {
			harm -= risk.MeanExtra
		}
		slices.Sort(loads)
		sorted := slices.Sorted(slices.Values(costs))
		got := slices.Concat(r.Costs, []float64{r.Mean, r.P05, r.P50, r.P95, r.OverloadChance, r.Sites[0].P05, r.Sites[0].P95, r.Sites[0].Forecast, harm})
		want := slices.Concat(costs, []float64{total / draws, sorted[0], sorted[9], sorted[18], overloads / draws, loads[0], loads[18], in.PeakLoads(plan)[plan[0]], 0})
		if !slices.EqualFunc(got, want, near) {
			t.Fatalf("plan %v, error %v:\ngot  %v\nwant %v", plan, e, got, want)
		}
		if plain := in.Cost(plan); e == 0 && (r.Mean != plain || r.P05 != plain || r.WorstCase != plain || r.Risks != nil) {
			t.Fatalf("without an error got %+v, want %v throughout", r, plain)
		}
	})
}

// Each open site's factor is tried at both ends of its range.
func TestExtremesAgainstBruteForce(t *testing.T) {
	eachCase(t, func(t *testing.T, in *pup.Instance, plan pup.Plan, e float64) {
		reached := make([]map[int]float64, in.NumCustomers()) // each customer's sites, with their costs
		for corner := range 1 << len(plan) {
			for i, c := range misjudged(in, func(_ int, c pup.Choice) float64 {
				if k := slices.Index(plan, c.Site); k >= 0 && corner>>k&1 == 1 {
					return c.Preference * (1 + e)
				}
				return c.Preference * (1 - e)
			}).Taken(plan) {
				if corner == 0 {
					reached[i] = map[int]float64{}
				}
				reached[i][c.Site] = c.Cost
			}
		}
		worst, least, most := in.Cost(plan), map[int]float64{}, map[int]float64{}
		for i, sites := range reached {
			extra := 0.0
			for j, cost := range sites {
				if extra, most[j] = max(extra, cost-in.Taken(plan)[i].Cost), most[j]+in.Demand(i); len(sites) == 1 {
					least[j] += in.Demand(i)
				}
			}
			worst += extra
		}
		r := must(stress.Run(t.Context(), in, plan, stress.Options{Error: e, Draws: 1}))
		if !near(r.WorstCase, worst) {
			t.Fatalf("plan %v, error %v: the worst case is %v, want %v", plan, e, r.WorstCase, worst)
		}
		for _, l := range r.Sites {
			over := in.HasCapacities() && l.Most > in.Site(l.Site).Capacity+1e-9
			if !near(l.Least, least[l.Site]) || !near(l.Most, most[l.Site]) || l.CanOverload != over {
				t.Fatalf("plan %v, error %v: got %+v, want %v to %v", plan, e, l, least[l.Site], most[l.Site])
			}
		}
	})
}

// 12 × 0.8 and 8 × 1.2 differ in binary, but tie on paper.
func TestRangesThatTouchGoByTheRuleForTies(t *testing.T) {
	for ties, want := range map[pup.Ties]float64{pup.Optimistic: 1, pup.Pessimistic: 5} {
		in := must(pup.New(pup.Problem{P: 2, Ties: ties, Sites: make([]pup.Site, 2), Customers: []pup.Customer{
			{Choices: []pup.Choice{{Site: 0, Cost: 1, Preference: 8}, {Site: 1, Cost: 5, Preference: 12}}}}}))
		if r := must(stress.Run(t.Context(), in, pup.Plan{0, 1}, stress.Options{Error: 0.2})); r.WorstCase != want {
			t.Errorf("ties %v: got %v, want %v", ties, r.WorstCase, want)
		}
	}
}

func TestDrawnScenariosAgainstBruteForce(t *testing.T) {
	const n, seed = 4, 9
	eachCase(t, func(t *testing.T, in *pup.Instance, plan pup.Plan, e float64) {
		expected, fits := 0.0, true
		for s := range n {
			truth := drawn(in, perturb.Scenarios(seed).At(s), e)
			expected, fits = expected+truth.Cost(plan)/n, fits && truth.Check(plan) == nil
		}
		hedged := must(random.Scenarios(in, n, e, seed))
		if !near(hedged.Cost(plan), expected) || fits != (hedged.Check(plan) == nil) {
			t.Fatalf("plan %v, error %v: got %v, %v; want %v, fitting: %v", plan, e, hedged.Cost(plan), hedged.Check(plan), expected, fits)
		}
		if e == 0 && (hedged.Cost(plan) != in.Cost(plan) || hedged.NumCustomers() != in.NumCustomers() || hedged.WholeCosts() != in.WholeCosts()) {
			t.Fatal("an error of 0 changes the instance")
		}
	})
}

func TestGivenScenariosAreDrawnByTheirProbability(t *testing.T) {
	at := func(s int, cost float64) pup.Customer {
		return pup.Customer{ID: "Ann", Scenarios: []int{s}, Choices: []pup.Choice{{Cost: cost, Preference: 1}}}
	}
	in := must(pup.New(pup.Problem{P: 1, Sites: make([]pup.Site, 1), Customers: []pup.Customer{at(0, 0), at(1, 100), at(2, 10)},
		Scenarios: []pup.Scenario{{Weight: 6}, {Weight: 1}, {Weight: 3}}}))
	r := must(stress.Run(t.Context(), in, pup.Plan{0}, stress.Options{Error: 0.1, Draws: 20_000}))
	if r.Objective != 13 || math.Abs(r.Mean-13) > 0.6 || r.P50 != 0 || r.P95 != 100 || r.WorstCase != 100 {
		t.Errorf("got %v, %v, %v, %v and %v", r.Objective, r.Mean, r.P50, r.P95, r.WorstCase)
	}
}

func TestMapsOnDemandDrawAlike(t *testing.T) {
	p := must(random.New(random.Settings{Customers: 60, Sites: 20, P: 4, Seed: 1})).Problem()
	for i := range p.Customers {
		p.Customers[i].Choices = nil
	}
	p.Metric = &pup.Metric{Formula: pup.StraightLine}
	in := must(pup.New(p))
	opts, plan := stress.Options{Error: 0.3, Draws: 50}, pup.Plan{1, 5, 7, 12}
	a, b := must(stress.Run(t.Context(), in, plan, opts)), must(stress.Run(t.Context(), must(pup.New(in.Problem())), plan, opts))
	if !in.OnDemand() || !slices.Equal(a.Costs, b.Costs) || a.WorstCase != b.WorstCase || a.Mean <= a.Objective {
		t.Errorf("got %+v and %+v", a, b)
	}
}

// Beside site 1, site 2 saves 1 if a customer chooses as forecast, but a toss-up sends
// the other customer there at a cost of 100. Site 3 is safe, and costs 9 in all.
func TestCompare(t *testing.T) {
	in := must(pup.New(pup.Problem{P: 2, Sites: []pup.Site{{Status: pup.Open}, {}, {}}, Customers: []pup.Customer{
		{Choices: []pup.Choice{{Site: 0, Cost: 5, Preference: 10}, {Site: 1, Cost: 105, Preference: 10.0001}}},
		{Choices: []pup.Choice{{Site: 1, Cost: 3, Preference: 1}, {Site: 2, Cost: 4, Preference: 9}}},
	}}))
	plan, _ := testkit.BruteForce(must(random.Scenarios(in, 20, 0.2, 1)))
	h := must(stress.Compare(t.Context(), in, plan, testkit.Enumerate, solve.Options{}, stress.Options{Error: 0.2, Seed: 1}))
	const saving, margin = 49, 1.96 * 50 / 31.6
	if !slices.Equal(h.Search.Plan, pup.Plan{0, 1}) || h.Hedged.Mean != 9 || !h.Gains() || h.Low > saving || h.High < saving || math.Abs(h.High-h.Saving-margin) > 0.05 {
		t.Errorf("got %+v", h)
	}
	if h = must(stress.Compare(t.Context(), in, h.Search.Plan, testkit.Enumerate, solve.Options{}, stress.Options{Error: 0.2})); h.Gains() || h.Low != 0 || h.High != 0 {
		t.Errorf("against itself, got %+v", h)
	}
}

func TestPlot(t *testing.T) {
	eachCase(t, func(t *testing.T, in *pup.Instance, plan pup.Plan, e float64) {
		var svg bytes.Buffer
		err := stress.Plot(&svg, must(stress.Run(t.Context(), in, plan, stress.Options{Error: e, Draws: 5})), "svg")
		if text := svg.String(); err != nil || !strings.Contains(text, "worst case") || strings.Contains(text, "NaN") {
			t.Fatalf("error %v: %v\n%s", e, err, text)
		}
	})
}

// BenchmarkRun makes 1,000 draws for 10,000 customers and 20 open sites.
func BenchmarkRun(b *testing.B) {
	in := must(random.New(random.Settings{Customers: 10_000, Sites: 100, P: 20, Delta: 0.3, Seed: 1}))
	var plan pup.Plan
	for j := range in.P() {
		plan = append(plan, j)
	}
	for name, e := range map[string]float64{"error=0.2": 0.2, "error=1": 1} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				must(stress.Run(b.Context(), in, plan, stress.Options{Error: e}))
			}
		})
	}
}
