package perturb_test

import (
	"math"
	"strings"
	"testing"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/perturb"
)

// Saved solutions and proofs rely on these draws. The numbers come from a separate
// program with whole numbers of any size.
func TestDrawsNeverChange(t *testing.T) {
	if got := perturb.Key(0).At(0); got != 0xe220a8397b1dcdaf {
		t.Errorf("SplitMix64 starts with %x", got)
	}
	got := [2]float64{perturb.Scenarios(1).At(2).At(3).At(4).Apply(10, 0.2), perturb.Fresh(7).At(0).At(0).At(0).Apply(0.3, 0.7)}
	if want := [2]float64{11.705747301337432, 0.3332967685921951}; got != want {
		t.Errorf("got %v, want %v", got, want)
	}
}

// Two factors from U[0.5, 1.5] have 1 × f > 1.5 × g with the probability 3/16.
func TestFactorsAreUniformAndIndependent(t *testing.T) {
	const n = 100_000
	for name, rival := range map[string]func(d int) perturb.Key{
		"site":     func(d int) perturb.Key { return perturb.Fresh(1).At(d).At(0).At(1) },
		"customer": func(d int) perturb.Key { return perturb.Fresh(1).At(d).At(1).At(0) },
		"draw":     func(d int) perturb.Key { return perturb.Fresh(1).At(d + 1).At(0).At(0) },
		"seed":     func(d int) perturb.Key { return perturb.Fresh(2).At(d).At(0).At(0) },
		"scenario": func(d int) perturb.Key { return perturb.Scenarios(1).At(d).At(0).At(0) },
	} {
		swaps := 0.0
		for d := range n {
			if perturb.Fresh(1).At(d).At(0).At(0).Apply(1, 0.5) > rival(d).Apply(1.5, 0.5) {
				swaps++
			}
		}
		if math.Abs(swaps/n-3.0/16) > 0.005 {
			t.Errorf("against another %s, the share is %v", name, swaps/n)
		}
	}
}

func TestWhatAnErrorMeans(t *testing.T) {
	for _, c := range []struct {
		preferences [3]float64
		e           float64
		want        string
	}{
		{[3]float64{1, 2, 3}, 0.2, "from ranks 3 and 4 on"},
		{[3]float64{1, 2, 3}, 0.21, "from ranks 2 and 3 on"},
		{[3]float64{1, 2, 3}, 0.4, "can swap any two"},
		{[3]float64{1, 2, 30}, 0.2, ""},
		{[3]float64{-1, 2, 3}, 0.2, "customer 1 has -1 at site 1"},
		{[3]float64{-1, 2, 3}, 0, ""},
		{[3]float64{1, 2, 30}, 20, "from 0 to 1"},
		{[3]float64{1, 2, 30}, math.NaN(), "from 0 to 1"},
	} {
		p := pup.Problem{P: 1, Sites: make([]pup.Site, 3), Customers: make([]pup.Customer, 1)}
		for j, x := range c.preferences {
			p.Customers[0].Choices = append(p.Customers[0].Choices, pup.Choice{Site: j, Preference: x})
		}
		in, err := pup.New(p)
		if err != nil {
			t.Fatal(err)
		}
		got := perturb.RankNote(in, c.e)
		if err := perturb.Check(in, c.e); err != nil {
			got = err.Error()
		}
		if !strings.Contains(got, c.want) || c.want == "" && got != "" {
			t.Errorf("%v: got %q", c, got)
		}
	}
}
