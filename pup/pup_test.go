package pup_test

import (
	"fmt"
	"log"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/pupgen/pupgen/pup"
)

// problem has one customer who likes all three sites equally, and one who can
// use only the last.
func problem() pup.Problem {
	return pup.Problem{
		P:     2,
		Sites: make([]pup.Site, 3),
		Customers: []pup.Customer{
			{Choices: []pup.Choice{{Site: 2, Cost: 5}, {Site: 1, Cost: 3}, {Site: 0, Cost: 5}}},
			{Choices: []pup.Choice{{Site: 2, Cost: 1}}},
		},
	}
}

func mustNew(t *testing.T, p pup.Problem) *pup.Instance {
	t.Helper()
	in, err := pup.New(p)
	if err != nil {
		t.Fatal(err)
	}
	return in
}

func TestTiesFollowTheRuleAndThenTheSiteOrder(t *testing.T) {
	for ties, want := range map[pup.Ties][]int{pup.Optimistic: {1, 0, 2}, pup.Pessimistic: {0, 2, 1}} {
		p := problem()
		p.Ties = ties
		in := mustNew(t, p)
		var got []int
		for _, c := range in.Ranking(0) {
			got = append(got, c.Site)
		}
		if !slices.Equal(got, want) || in.NumTied() != 1 {
			t.Errorf("rule %d: got the ranking %v and %d tied, want %v and 1", ties, got, in.NumTied(), want)
		}
	}
}

func TestNewNamesTheFault(t *testing.T) {
	for want, spoil := range map[string]func(*pup.Problem){
		"no customers":           func(p *pup.Problem) { p.Customers = nil },
		"P is 4; expected 1 to":  func(p *pup.Problem) { p.P = 4 },
		`two sites have the id`:  func(p *pup.Problem) { p.Sites[0].ID = "2" },
		`lists site "3" twice`:   func(p *pup.Problem) { p.Customers[0].Choices[1].Site = 2 },
		"site index 7":           func(p *pup.Problem) { p.Customers[0].Choices[1].Site = 7 },
		`at site "2" is NaN`:     func(p *pup.Problem) { p.Customers[0].Choices[1].Cost = math.NaN() },
		"preference of customer": func(p *pup.Problem) { p.Customers[0].Choices[1].Preference = math.Inf(1) },
		"unknown rule for ties":  func(p *pup.Problem) { p.Ties = 9 },
		"leaves only 1":          func(p *pup.Problem) { p.Sites[0].Status, p.Sites[1].Status = pup.Closed, pup.Closed },
		"2 sites must be open":   func(p *pup.Problem) { p.P, p.Sites[0].Status, p.Sites[1].Status = 1, pup.Open, pup.Open },
	} {
		p := problem()
		spoil(&p)
		if _, err := pup.New(p); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestCheckNamesTheFault(t *testing.T) {
	p := problem()
	p.Sites[0].Status = pup.Open
	in := mustNew(t, p)
	for want, plan := range map[string]pup.Plan{
		"opens 1 sites, but P is 2": {0},
		"opens site 1 twice":        {0, 0},
		"site index 3":              {0, 3},
		"leaves out site 1":         {1, 2},
		"customer 2 can use":        {0, 1},
	} {
		if err := in.Check(plan); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v, want %q", plan, err, want)
		}
	}
	if err := in.Check(pup.Plan{2, 0}); err != nil {
		t.Error(err)
	}
}

func TestCostLosesNothingToCancellation(t *testing.T) {
	p := pup.Problem{P: 1, Sites: make([]pup.Site, 1)}
	for _, cost := range []float64{1e30, 1, -1e30, 0.5} {
		p.Customers = append(p.Customers, pup.Customer{Choices: []pup.Choice{{Cost: cost}}})
	}
	if got := mustNew(t, p).Cost(pup.Plan{0}); got != 1.5 {
		t.Errorf("got %v, want 1.5", got)
	}
}

func TestWholeCostsMeansExactTotals(t *testing.T) {
	for cost, want := range map[float64]bool{-7: true, 1e15: true, 0.5: false, 1e16: false} {
		p := problem()
		p.Customers[1].Choices[0].Cost = cost
		if got := mustNew(t, p).WholeCosts(); got != want {
			t.Errorf("with a cost of %v: got %v", cost, got)
		}
	}
}

// Opening one more site can raise the cost.
func ExampleInstance_Cost() {
	const near, far = 0, 1
	in, err := pup.New(pup.Problem{
		P:         1,
		Sites:     []pup.Site{near: {ID: "Near"}, far: {ID: "Far"}},
		Customers: []pup.Customer{{Choices: []pup.Choice{{Site: near, Cost: 2, Preference: 2}, {Site: far, Cost: 9, Preference: 1}}}},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(in.Cost(pup.Plan{near}), in.Cost(pup.Plan{near, far}))
	// Output: 2 9
}
