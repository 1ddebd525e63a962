package report

import (
	"bytes"
	"encoding/json"
	"math"
	"testing"

	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup"
)

func TestSummaryByHand(t *testing.T) {
	got, err := Summarize(shops(t), pup.Plan{0, 2})
	want := &Summary{
		Cost: 17, MeanCost: 17.0 / 3, MeanDistance: 17.0 / 6,
		FirstChoice: 2, // Elm likes East as much as South
		Sites: []Load{
			{Site: 0, Customers: 1, Demand: 3, Cost: 3, MeanDistance: 1, ExpectedCustomers: 1, Peak: 3},
			{Site: 2, Customers: 2, Demand: 3, Cost: 14, MeanDistance: 14.0 / 3, ExpectedCustomers: 2, Peak: 3},
		},
		Assignments: []Assignment{
			{Site: 0, Cost: 3, Distance: 1, Choice: 2, Cheapest: 0, Share: 1, Demand: 3},
			{Site: 2, Cost: 8, Distance: 4, Choice: 1, Cheapest: 2, Share: 1, Customer: 1, Demand: 2},
			{Site: 2, Cost: 6, Distance: 6, Choice: 1, Cheapest: 0, ExtraCost: 1, Share: 1, Customer: 2, Demand: 1},
		},
		ExpectedFirstChoice: 2, ByChoice: [4]float64{2, 1}, Plan: pup.Plan{0, 2}, LongestDistance: 6, Served: 1,
	}
	gotJSON, _ := json.Marshal(got) // it has the exported fields
	wantJSON, _ := json.Marshal(want)
	if err != nil || len(gotJSON) == 0 || !bytes.Equal(gotJSON, wantJSON) {
		t.Errorf("got %+v, %v\nwant %+v", got, err, want)
	}
	if near, far := got.Within(3.9), got.Within(4); near != 3.0/6 || far != 5.0/6 {
		t.Errorf("%v is within 3.9, and %v within 4", near, far)
	}
	if _, err := Summarize(shops(t), pup.Plan{0}); err == nil {
		t.Error("a plan with too few sites is summarized")
	}
}

func TestSummaryAddsUp(t *testing.T) {
	for _, kind := range testkit.Kinds {
		for seed := range uint64(20) {
			in := kind.Small(seed)
			plan, optimum := testkit.BruteForce(in)
			if plan == nil {
				continue
			}
			s, err := Summarize(in, plan)
			if err != nil {
				t.Fatal(err)
			}
			customers, extra := 0, 0.0
			for _, load := range s.Sites {
				customers += load.Customers
			}
			for _, a := range s.Assignments {
				extra += a.ExtraCost
			}
			promised := in.IgnoringPreferences().Cost(plan)
			if s.Cost != optimum || customers != in.NumCustomers() || math.Abs(promised+extra-optimum) > 1e-12*math.Abs(optimum) {
				t.Errorf("%s %d: %+v does not add up to %v", kind.Name, seed, s, optimum)
			}
			if !math.IsNaN(s.MeanDistance) || !math.IsNaN(s.Sites[0].Demand) {
				t.Errorf("%s %d: %+v makes up distances or demands", kind.Name, seed, s)
			}
		}
	}
}

func TestShareSparesTheExtremes(t *testing.T) {
	if few, most := share(1, 1000), share(999, 1000); few != "<1%" || most != ">99%" {
		t.Errorf("1 and 999 of 1000 read as %s and %s", few, most)
	}
}
