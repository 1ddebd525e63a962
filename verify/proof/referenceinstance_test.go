package proof_test

import (
	"cmp"
	"math/big"
	"slices"
	"strconv"
	"testing"

	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/random"
)

// These tests follow the section "The instance" of docs/proof-format.md. Stored
// proofs hold only while the instance is built just so.

func fraction(x uint64) float64 { return float64(x>>11) / (1 << 53) }

func TestTheFormatPageDrawsTheScenarios(t *testing.T) {
	at := func(k uint64, path ...int) uint64 {
		for _, n := range path {
			k += uint64(n+1) * 0x9e3779b97f4a7c15
			k = (k ^ k>>30) * 0xbf58476d1ce4e5b9
			k = (k ^ k>>27) * 0x94d049bb133111eb
			k ^= k >> 31
		}
		return k
	}
	const scenarios, seed = 12, 5
	forecast, e := testkit.KindNamed("fractional").Sized(1, 9, 4), 0.3
	var want []pup.Customer
	for i := range forecast.NumCustomers() {
		first := len(want)
		for s := range scenarios {
			ranking := slices.Clone(forecast.Ranking(i))
			for k, c := range ranking {
				ranking[k].Preference *= 1 - e + float64(2*e*fraction(at(seed, 0, 1, s, i, c.Site)))
			}
			slices.SortFunc(ranking, func(a, b pup.Choice) int { return cmp.Compare(a.Preference, b.Preference) })
			k := slices.IndexFunc(want[first:], func(c pup.Customer) bool {
				return slices.EqualFunc(c.Choices, ranking, func(a, b pup.Choice) bool { return a.Site == b.Site })
			})
			if k < 0 {
				k, want = len(want)-first, append(want, pup.Customer{Choices: ranking})
			}
			want[first+k].Scenarios = append(want[first+k].Scenarios, s)
		}
	}
	in, err := random.Scenarios(forecast, scenarios, e, seed)
	if err != nil || in.NumCustomers() != len(want) || len(want) == scenarios*forecast.NumCustomers() {
		t.Fatalf("got %v, want %d copies, some of them merged", err, len(want))
	}
	for i, c := range want {
		for k := range c.Choices {
			c.Choices[k].Cost *= float64(len(c.Scenarios)) / scenarios
		}
		if !slices.Equal(in.Ranking(i), c.Choices) || !slices.Equal(in.Scenarios(i), c.Scenarios) {
			t.Errorf("copy %d: got %v in %v, want %v in %v", i, in.Ranking(i), in.Scenarios(i), c.Choices, c.Scenarios)
		}
	}
}

func TestTheFormatPageDrawsThePreferences(t *testing.T) {
	const seed = 7
	hex := func(digits string) number { x, _ := new(big.Int).SetString(digits, 16); return x }
	state, word := plus(new(big.Int).Lsh(num(seed), 64), num(2)), hex("10000000000000000")
	next := func() uint64 {
		state.Mod(plus(times(state, hex("2360ed051fc65da44385df649fccf645")), hex("5851f42d4c957f2d14057b7ef767814f")), times(word, word))
		x := over(state, word).Uint64()
		x = (x ^ x>>32) * 0xda942042e4dd58b5
		return (x ^ x>>48) * (new(big.Int).Mod(state, word).Uint64() | 1)
	}
	p, delta := testkit.KindNamed("fractional").Sized(1, 5, 4).Problem(), 0.4
	if err := random.Preferences(&p, delta, seed); err != nil {
		t.Fatal(err)
	}
	for _, customer := range p.Customers {
		for _, c := range customer.Choices {
			if want := c.Cost * (1 - delta + float64((1+delta-(1-delta))*fraction(next()))); c.Preference != want {
				t.Fatalf("got %v, want %v", c.Preference, want)
			}
		}
	}
}

func TestTheFormatPageScalesTheLoads(t *testing.T) {
	for _, c := range []struct {
		demands  []float64
		capacity float64
		d        int
	}{
		{[]float64{0.1, 0.2}, 0.3, 1},
		{[]float64{1000, 20}, 999.99, 0},
		{[]float64{1, 2}, 1e30, 0},
		{[]float64{1.0 / 3, 1}, 1, 14},
		{[]float64{1e20, 7}, 5e19, -5},
	} {
		p := pup.Problem{P: 1, HasDemands: true, HasCapacities: true, Sites: []pup.Site{{Capacity: c.capacity}}}
		scaled := func(x float64) number {
			decimal, _ := new(big.Rat).SetString(strconv.FormatFloat(x, 'f', -1, 64) + "e" + strconv.Itoa(c.d))
			return over(decimal.Num(), decimal.Denom())
		}
		var want []int64
		for _, demand := range c.demands {
			p.Customers, want = append(p.Customers, pup.Customer{Demand: demand}), append(want, scaled(demand).Int64())
		}
		demands, capacities := mustNew(t, p).Loads()
		if !slices.Equal(demands, want) || capacities[0] != lesser(scaled(c.capacity), num(want[0]+want[1])).Int64() {
			t.Errorf("%+v: got %v and %v", c, demands, capacities)
		}
	}
}
