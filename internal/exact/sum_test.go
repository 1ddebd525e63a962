package exact

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

func TestSumIsCorrectlyRounded(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 0))
	for range 20000 {
		var sum Sum
		var terms []float64
		exact := new(big.Float).SetPrec(1000)
		for range r.IntN(8) {
			// Few bits at a spread of sizes make ties and cancellation common.
			x := math.Ldexp(float64(r.IntN(7)-3), []int{0, 1, 52, 53, 54, 107, 160}[r.IntN(7)])
			terms = append(terms, x)
			sum.Add(x)
			exact.Add(exact, big.NewFloat(x))
		}
		if want, _ := exact.Float64(); sum.Value() != want {
			t.Fatalf("the sum of %v is %v, want %v", terms, sum.Value(), want)
		}
	}
}

func TestSumStaysSmallOnceItIsInfinite(t *testing.T) {
	var s Sum
	for range 100 {
		s.Add(0.1)
		s.Add(math.Inf(1))
	}
	if !math.IsInf(s.Value(), 1) || len(s.parts) != 1 {
		t.Errorf("the sum is %v in %d parts; want +Inf in one", s.Value(), len(s.parts))
	}
}
