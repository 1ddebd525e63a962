package goal

import (
	"math"
	"testing"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve"
)

func TestWhatCountsAsOptimal(t *testing.T) {
	for _, c := range []struct {
		cost, gap, bound float64
		want             solve.Status
	}{
		{1e9, 0, 1e9 - 0.5, solve.Optimal},
		{1e9, 0, 1e9 - 1, solve.Feasible}, // whole costs: one unit short is not optimal
		{1e9, 0.01, 1e9 - 1, solve.Feasible},
		{1e9 + 0.5, 0, 1e9 - 900, solve.Optimal},
		{1e9 + 0.5, 0, 1e9 - 1100, solve.Feasible},
		{1e9 + 0.5, solve.NoGap, 1e9, solve.Feasible},
		{-100.5, 0.01, -101.4, solve.Optimal},
		{-100.5, 0.01, -101.6, solve.Feasible},
		{5, 0, math.NaN(), solve.Feasible},
	} {
		in, err := pup.New(pup.Problem{P: 1, Sites: make([]pup.Site, 1), Customers: []pup.Customer{{Choices: []pup.Choice{{Cost: c.cost}}}}})
		if err != nil {
			t.Fatal(err)
		}
		if got := New(in, c.gap).Result(pup.Plan{0}, c.bound); got.Status != c.want {
			t.Errorf("%+v: got %s", c, got.Status)
		}
	}
}
