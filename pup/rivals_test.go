package pup_test

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup"
)

// street has the sites West, Theirs and East at 0, 4 and 10. Its customers live at 1, 2, 5 and 9.
func street(ties pup.Ties, lost float64) pup.Problem {
	p := pup.Problem{P: 1, Ties: ties, HasDemands: true, HasUnservedCost: true, UnservedCost: lost, Metric: &pup.Metric{}, Sites: []pup.Site{
		{ID: "West", Location: &pup.Point{}}, {ID: "Theirs", Status: pup.Rival, Location: &pup.Point{X: 4}}, {ID: "East", Location: &pup.Point{X: 10}},
	}}
	for _, x := range []float64{1, 2, 5, 9} {
		p.Customers = append(p.Customers, pup.Customer{Demand: 10, Location: &pup.Point{X: x}})
	}
	return p
}

func TestRivalsByHand(t *testing.T) {
	for _, c := range []struct {
		ties       pup.Ties
		lost, want float64 // the customer at 2 is torn between West, for 20, and the rival
	}{
		{pup.Optimistic, 7, 10 + 20 + 70 + 70}, {pup.Pessimistic, 7, 10 + 70 + 70 + 70},
		{pup.Optimistic, 1, 10 + 10 + 10 + 10}, {pup.Pessimistic, 1, 10 + 20 + 10 + 10},
	} {
		in, err := pup.New(street(c.ties, c.lost))
		if err != nil {
			t.Fatal(err)
		}
		rival, ok := in.Rival(2)
		if in.NumSites() != 2 || in.Site(1).ID != "East" || !ok || in.Site(rival.Site).ID != "Theirs" || rival.Distance != 1 {
			t.Errorf("%d sites, and the third customer turns to %+v", in.NumSites(), rival)
		}
		if got := in.Cost(pup.Plan{0}); got != c.want {
			t.Errorf("%+v: West costs %v", c, got)
		}
		if got := in.IgnoringPreferences().Cost(pup.Plan{0}); got != c.want {
			t.Errorf("%+v: ignoring preferences, West costs %v", c, got)
		}
	}
}

func TestRivalsAreRefused(t *testing.T) {
	for want, change := range map[string]func(*pup.Problem){
		"give --unserved-cost":    func(p *pup.Problem) { p.HasUnservedCost = false },
		"P is 3; expected 1 to 2": func(p *pup.Problem) { p.P = 3 },
		"there are only 2":        func(p *pup.Problem) { p.P, p.AtLeast = 0, 3 },
		"every site is a rival's": func(p *pup.Problem) { p.Sites = p.Sites[1:2] },
	} {
		p := street(pup.Optimistic, 7)
		change(&p)
		if _, err := pup.New(p); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestRivalsAreSitesForcedOpen(t *testing.T) {
	for _, parts := range testkit.Combinations() {
		for seed := range uint64(30) {
			in := (parts | testkit.UnservedCost).Small(seed)
			if seed%2 == 0 {
				in = testkit.WithScenarios(in, seed)
			}
			in, oracle := testkit.WithRivals(in, seed)
			for plan := range testkit.Plans(in) {
				all := testkit.AndRivals(in, plan)
				if got, want := in.Cost(plan), oracle.Cost(all); got != want || (in.Check(plan) == nil) != (oracle.Check(all) == nil) {
					t.Fatalf("%v, seed %d, plan %v: %v and %v, want %v and %v", parts, seed, plan, got, in.Check(plan), want, oracle.Check(all))
				}
			}
			for i := range in.NumCustomers() {
				if got := slices.Concat(in.Ranking(i), in.Beyond(i)); !slices.Equal(got, oracle.Ranking(i)) {
					t.Fatalf("%v, seed %d: customer %d ranks %v, want %v", parts, seed, i, got, oracle.Ranking(i))
				}
			}
		}
	}
}

func TestRivalsOnAMapAreThoseOfItsPairs(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		p := pup.Problem{P: 1, Ties: pup.Ties(r.IntN(2)), HasDemands: true, HasUnservedCost: true, UnservedCost: float64(r.IntN(6)),
			Metric: &pup.Metric{Formula: pup.Manhattan}}
		place := func() *pup.Point { return &pup.Point{X: float64(r.IntN(6)), Y: float64(r.IntN(6))} }
		for j := range 8 {
			p.Sites = append(p.Sites, pup.Site{Location: place(), Status: []pup.Status{pup.Free, pup.Rival, pup.Free}[j%3]})
			p.Customers = append(p.Customers, pup.Customer{Location: place(), Demand: float64(r.IntN(3))})
		}
		listed := p
		listed.Metric, listed.HasDistances, listed.Sites, listed.Customers = nil, true, slices.Clone(p.Sites), slices.Clone(p.Customers)
		for i, c := range listed.Customers {
			for j, site := range p.Sites {
				d := math.Abs(c.Location.X-site.Location.X) + math.Abs(c.Location.Y-site.Location.Y)
				listed.Customers[i].Choices = append(listed.Customers[i].Choices, pup.Choice{Site: j, Cost: c.Demand * d, Preference: d, Distance: d})
			}
		}
		must := func(p pup.Problem) *pup.Instance {
			in, err := pup.New(p)
			if err != nil {
				t.Fatal(err)
			}
			return in
		}
		want, mapped := must(listed), must(p)
		for _, got := range []*pup.Instance{mapped, must(mapped.Stated())} {
			if !reflect.DeepEqual(got.Problem(), want.Problem()) || got.NumPairs() != want.NumPairs() {
				t.Fatalf("got %+v\nwant %+v", got.Problem(), want.Problem())
			}
		}
	}
}
