package analysis_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/random"
	"github.com/pupgen/pupgen/report/analysis"
)

// market has six sites and a rival, and returns a plan's expected cost by the direct sum.
func market(t *testing.T, seed uint64) (*pup.Instance, func(pup.Plan) float64) {
	const rival, lost = 6, 9
	rng := rand.New(rand.NewPCG(seed, 0))
	p := pup.Problem{P: 2, HasDemands: true, HasUnservedCost: true, UnservedCost: lost, Sites: make([]pup.Site, rival+1)}
	p.Sites[rival].Status = pup.Rival
	var rows [][]pup.Choice
	for range 8 {
		c := pup.Customer{Demand: float64(1 + rng.IntN(9))}
		for j := range p.Sites {
			c.Choices = append(c.Choices, pup.Choice{Site: j, Cost: 8 * c.Demand * rng.Float64(),
				Preference: 3 * rng.Float64()})
		}
		c.Choices[rival].Cost = lost * c.Demand
		p.Customers, rows = append(p.Customers, c), append(rows, slices.Clone(c.Choices))
	}
	in, err := pup.New(p)
	if err != nil {
		t.Fatal(err)
	}
	return in, func(plan pup.Plan) (total float64) {
		for _, row := range rows {
			cost, weights := 0.0, 0.0
			for _, j := range append(slices.Clone(plan), rival) {
				cost, weights = cost+math.Exp(-row[j].Preference)*row[j].Cost, weights+math.Exp(-row[j].Preference)
			}
			total += cost / weights
		}
		return total
	}
}

func TestMorePartsComeNearerTheLogitsOptimum(t *testing.T) {
	regrets := map[int]float64{}
	for seed := range uint64(20) {
		whole, exactly := market(t, seed)
		least := math.Inf(1)
		for plan := range testkit.Plans(whole) {
			least = min(least, exactly(plan))
		}
		for _, parts := range []int{1, 10, 400} {
			in, err := random.Logit(whole, parts, seed)
			if err != nil {
				t.Fatal(err)
			}
			plan, sampled := testkit.BruteForce(in)
			got, want := analysis.Expect(in, plan).Cost, exactly(plan)
			if regrets[parts] += (want/least - 1) / 20; math.Abs(got/want-1) > 1e-12 ||
				parts == 400 && math.Abs(sampled/want-1) > 0.02 {
				t.Errorf("seed %d, %d parts: got %v, and %v in the sample; want %v", seed, parts, got, sampled, want)
			}
		}
	}
	if !(regrets[1] > regrets[10] && regrets[10] > regrets[400] && regrets[400] < 0.001) {
		t.Errorf("the plans lose %v on average", regrets)
	}
}
