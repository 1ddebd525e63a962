package trig

import (
	"encoding/binary"
	"hash/fnv"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

// The reference works with 160 bits and plain series, and shares nothing with the tables.
func wide(x float64) *big.Float { return big.NewFloat(x).SetPrec(160) }

// wideExp is Taylor's series for x / 2²⁴, squared 24 times.
func wideExp(x *big.Float) *big.Float {
	const halvings = 24
	small, total := new(big.Float).SetMantExp(x, -halvings), wide(1)
	for k := 10.0; k > 0; k-- {
		total.Mul(total, small).Quo(total, wide(k)).Add(total, wide(1))
	}
	for range halvings {
		total.Mul(total, total)
	}
	return total
}

// wideLog is Newton's method for exp(y) = x.
func wideLog(x float64) *big.Float {
	fraction, twos := math.Frexp(x)
	y := wide(math.Log(fraction) + float64(twos)*math.Ln2)
	for range 2 {
		step := wideExp(y)
		y.Add(y, step.Quo(wide(x), step).Sub(step, wide(1)))
	}
	return y
}

// signed draws from -1 to 1, at every scale down to 2⁻⁵⁰.
func signed(r *rand.Rand) float64 {
	return math.Ldexp(float64(r.Int64N(1<<54)-1<<53), -53-max(0, r.IntN(100)-50))
}

// positive draws a number near 1, of an everyday size, or of any size.
func positive(r *rand.Rand) float64 {
	switch r.IntN(3) {
	case 0:
		return 1 + math.Ldexp(signed(r), -1-r.IntN(8))
	case 1:
		return float64(1+r.IntN(1e6)) / 100
	}
	return math.Float64frombits(1 + r.Uint64N(math.Float64bits(math.MaxFloat64)))
}

var exponentials = []struct {
	name  string
	draw  func(*rand.Rand) (x, y float64)
	ours  func(x, y float64) float64
	exact func(x, y float64) *big.Float
	hash  uint64
}{
	{
		"Exp", func(r *rand.Rand) (x, y float64) { return 746 * signed(r), 0 },
		func(x, _ float64) float64 { return Exp(x) },
		func(x, _ float64) *big.Float { return wideExp(wide(x)) },
		0x347e1ce18ee3fa1c,
	},
	{
		"Log", func(r *rand.Rand) (x, y float64) { return positive(r), 0 },
		func(x, _ float64) float64 { return Log(x) },
		func(x, _ float64) *big.Float { return wideLog(x) },
		0xc2282f613be13679,
	},
	{
		"Pow", func(r *rand.Rand) (x, y float64) {
			x = positive(r)
			return x, 746 * signed(r) / max(math.Abs(Log(x)), 1e-16) // so that results span all floats
		},
		Pow,
		func(x, y float64) *big.Float { log := wideLog(x); return wideExp(log.Mul(log, wide(y))) },
		0x36e2199b86b39fa6,
	},
}

func TestExponentialsHaveTheSameBitsOnEveryProcessor(t *testing.T) {
	for _, f := range exponentials {
		r, hash := rand.New(rand.NewPCG(1, 0)), fnv.New64a()
		for range 200_000 {
			hash.Write(binary.BigEndian.AppendUint64(nil, math.Float64bits(f.ours(f.draw(r)))))
		}
		if got := hash.Sum64(); got != f.hash {
			t.Errorf("%s has the hash %#x, want %#x", f.name, got, f.hash)
		}
	}
}

func TestExponentialsErrByLittleMoreThanRounding(t *testing.T) {
	draws := 10_000
	if testing.Short() {
		draws = 500
	}
	for _, f := range exponentials {
		r, worst := rand.New(rand.NewPCG(2, 0)), 0.0
		for range draws {
			x, y := f.draw(r)
			got, exact := f.ours(x, y), f.exact(x, y)
			want, _ := exact.Float64()
			if math.IsInf(want, 0) && got == want {
				continue
			}
			place := math.Nextafter(math.Abs(want), math.Inf(1)) - math.Abs(want)
			off, _ := exact.Sub(exact, wide(got)).Quo(exact, wide(place)).Abs(exact).Float64()
			most := 0.8 // a subnormal result is rounded twice
			if math.Abs(want) >= 0x1p-1022 {
				most, worst = 0.55, max(worst, off)
			}
			if off > most {
				t.Fatalf("%s(%v, %v) = %v, want %v: %.2f of the last place off", f.name, x, y, got, want, off)
			}
		}
		t.Logf("%s errs by up to %.3f of the last place", f.name, worst)
	}
}

func TestExactPowersAreExact(t *testing.T) {
	check := func(x, y, want float64) {
		if got := Pow(x, y); got != want {
			t.Fatalf("Pow(%v, %v) = %v, want %v", x, y, got, want)
		}
	}
	for base := 2.0; base < 3000; base++ {
		for n, power := 0.0, 1.0; power < 1<<53; n, power = n+1, power*base {
			check(base, n, power)
			check(-base, n, power*(1-2*math.Mod(n, 2)))
			check(base*base, n/2, power)
			check(base*base*base*base, n/4, power)
			check(base/1024, n, math.Ldexp(power, -10*int(n)))
		}
	}
	for n := -1080; n < 1030; n++ {
		check(2, float64(n), math.Ldexp(1, n))
	}
}

func TestSpecialCasesAreThoseOfPackageMath(t *testing.T) {
	same := func(a, b float64) bool {
		return math.Float64bits(a) == math.Float64bits(b) || math.IsNaN(a) && math.IsNaN(b)
	}
	for _, x := range []float64{0, 710, -746, 1e300, -1e300, 1e-300, math.Inf(1), math.Inf(-1), math.NaN()} {
		if got, want := Exp(x), math.Exp(x); !same(got, want) {
			t.Errorf("Exp(%v) = %v, want %v", x, got, want)
		}
	}
	for _, x := range []float64{0, 1, -1, math.Inf(1), math.Inf(-1), math.NaN()} {
		if got, want := Log(x), math.Log(x); !same(got, want) {
			t.Errorf("Log(%v) = %v, want %v", x, got, want)
		}
	}
	specials := []float64{math.NaN()}
	for _, x := range []float64{0, 1, 4, 0.25, math.Inf(1)} {
		specials = append(specials, x, -x)
	}
	for _, x := range specials {
		for _, y := range []float64{0, 0.5, 1, 1.5, 2, 3, 1<<53 - 1, 1 << 53, math.MaxFloat64, math.Inf(1), math.NaN()} {
			for _, y := range []float64{y, -y} {
				if got, want := Pow(x, y), math.Pow(x, y); !same(got, want) {
					t.Errorf("Pow(%v, %v) = %v, want %v", x, y, got, want)
				}
			}
		}
	}
}
