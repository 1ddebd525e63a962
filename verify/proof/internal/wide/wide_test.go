package wide_test

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/pupgen/pupgen/verify/proof/internal/wide"
)

func TestAgainstBigIntegers(t *testing.T) {
	r, zero := rand.New(rand.NewPCG(1, 2)), new(big.Int)
	draw := func() (a wide.Int, want *big.Int) {
		want = new(big.Int)
		x := []int64{0, 1, -1, math.MaxInt64, math.MinInt64, int64(r.Uint64())}[r.IntN(6)]
		for range r.IntN(6) {
			a.Add(x)
			want.Add(want, big.NewInt(x))
		}
		return a, want
	}
	for range 5000 {
		a, x := draw()
		b, y := draw()
		below, above := x, zero
		if x.Sign() > 0 {
			below, above = zero, x
		}
		for name, right := range map[string]bool{
			"Add":         a.Big().Cmp(x) == 0,
			"Plus":        a.Plus(b).Big().Cmp(new(big.Int).Add(x, y)) == 0,
			"Minus":       a.Minus(b).Big().Cmp(new(big.Int).Sub(x, y)) == 0,
			"Less":        a.Less(b) == (x.Cmp(y) < 0),
			"Compare":     wide.Compare(a, b) == x.Cmp(y),
			"AtMostZero":  a.AtMostZero().Big().Cmp(below) == 0,
			"AtLeastZero": a.AtLeastZero().Big().Cmp(above) == 0,
		} {
			if !right {
				t.Fatalf("%s is wrong for %v and %v", name, x, y)
			}
		}
	}
}
