package trig

import (
	"math"
	"math/big"
	"sync"
)

// Exp, Log and Pow look up a nearby value in a table, and cover the rest with a
// short series. Up to the last addition they carry a number as the sum of two
// floats, and err by about a hundredth of the result's last place. So a result
// that a float64 can hold exactly, such as 10³, comes out exactly.

const (
	steps = 128 // of each table, from 1 to 2

	// ln 2 in two parts. The first has 32 bits, so its whole multiples are exact.
	ln2High = 0x1.62e42feep-1
	ln2Low  = math.Ln2 - ln2High

	// The logarithm scales its argument by a power of 2 to between 3/4 and 3/2.
	// Near 1, where the logarithm is small, no large terms then cancel.
	firstLog, lastLog = steps * 3 / 4, steps * 3 / 2

	// expReach is past where the exponential overflows, and its inverse rounds to 0.
	expReach = 750
)

// Exp returns e to the power of x.
func Exp(x float64) float64 {
	if !(math.Abs(x) < expReach) {
		return beyondReach(x)
	}
	return tables().exp(x, 0)
}

// Log returns the natural logarithm of x: -Inf for 0, and NaN below it.
func Log(x float64) float64 {
	if !(x > 0 && x <= math.MaxFloat64) {
		return math.Log(x) // nothing to round
	}
	high, low := tables().log(x)
	return high + low
}

// Pow returns x to the power of y. Its special cases are those of [math.Pow].
func Pow(x, y float64) float64 {
	var out [1]float64
	Powers(out[:], []float64{x}, []float64{y})
	return out[0]
}

// Powers sets out[k] to Pow(xs[k], ys[k]). It takes a batch of logarithms and then
// a batch of exponentials, which the processor overlaps better than whole powers.
func Powers(out, xs, ys []float64) {
	const batch = 32
	var logs [batch]sum
	t := tables()
	for from := 0; from < len(out); from += batch {
		to := min(from+batch, len(out))
		for k, x := range xs[from:to] {
			if y := ys[from+k]; !isPlain(x, y) {
				logs[k].high, logs[k].low = t.log(math.Abs(x))
			}
		}
		for k, x := range xs[from:to] {
			if y := ys[from+k]; isPlain(x, y) {
				out[from+k] = plainPower(x, y)
			} else {
				out[from+k] = t.power(x, y, logs[k])
			}
		}
	}
}

// isPlain reports whether a power needs no logarithm.
func isPlain(x, y float64) bool {
	size := math.Abs(x)
	return y == 2 || y == -1 || y == 0.5 || !(size > 0 && size <= math.MaxFloat64 && math.Abs(y) <= math.MaxFloat64)
}

func plainPower(x, y float64) float64 {
	switch {
	case y == 2:
		return x * x
	case y == -1:
		return 1 / x
	case y == 0.5 && x > 0:
		return math.Sqrt(x)
	}
	return math.Pow(x, y) // 0, 1, NaN or an infinity: nothing to round
}

// power returns x to the power of y, given the logarithm of x's size.
func (t *table) power(x, y float64, log sum) float64 {
	if x < 0 && y != math.Trunc(y) {
		return math.NaN()
	}
	// y · log, whose larger part is exact.
	yHead, yTail := split(y)
	head, tail := split(log.high)
	high, low := float64(yHead*head), float64(yTail*head)+float64(y*(tail+log.low))
	var size float64
	if math.Abs(high) < expReach {
		size = t.exp(high, low)
	} else {
		size = beyondReach(high)
	}
	if x < 0 && y/2 != math.Trunc(y/2) {
		return -size
	}
	return size
}

func beyondReach(x float64) float64 {
	if x < 0 {
		return 0
	}
	return x + math.Inf(1) // NaN stays NaN
}

// split returns x as a sum whose first part has 26 bits, so that the product of two such is exact.
func split(x float64) (head, tail float64) {
	head = math.Float64frombits(math.Float64bits(x) &^ (1<<27 - 1))
	return head, x - head
}

// exp returns e to the power of high + low, where low is below 1/100. With n
// the nearest whole number to that power times steps / ln 2, and r what is left,
//
//	exp(high + low) = 2^(n/steps) · exp(r),  |r| < 0.003.
func (t *table) exp(high, low float64) float64 {
	const noFraction = 3 << 51 // a sum with this is rounded to a whole number
	n := (float64((high+low)*(steps/math.Ln2)) + noFraction) - noFraction
	r := (high - float64(n*(ln2High/steps))) + (low - float64(n*(ln2Low/steps)))

	// exp(r) - 1 by Taylor's series, in pairs of terms that do not wait for each other.
	r2 := float64(r * r)
	second, fourth := 1./2+float64(r*(1./6)), 1./24+float64(r*(1./120))+float64(r2*(1./720))
	rise := r + float64(r2*(second+float64(r2*fourth)))

	step := int(n) & (steps - 1)
	power, twos := t.powers[step], (int(n)-step)/steps
	y := power.high + (power.low + float64(power.high*rise))
	if twos < -1022 || twos > 1023 {
		return math.Ldexp(y, twos)
	}
	return float64(y * math.Float64frombits(uint64(twos+1023)<<52))
}

// log returns the logarithm of a finite x > 0 as a sum, to about 68 bits. With
// x = 2^twos · m, and c the nearest multiple of 1/steps to m,
//
//	log x = twos · ln 2 + log c + 2 (s + s³/3 + s⁵/5 + ...),  s = (m - c) / (m + c).
func (t *table) log(x float64) (high, low float64) {
	var twos int64
	if x < 0x1p-1022 { // it has no exponent of its own
		x, twos = float64(x*0x1p52), -52
	}
	shift := int64(math.Float64bits(x)-math.Float64bits(float64(firstLog)/steps)) >> 52
	m := math.Float64frombits(math.Float64bits(x) - uint64(shift<<52))
	twos += shift
	step := int(float64(m*steps) + 0.5)
	c := float64(float64(step) / steps)

	// sHead + sTail is s to 70 bits: the tail is what the head leaves of f = s · (2c + f).
	f, inverse := m-c, 1/(m+c)
	s := float64(f * inverse)
	sHead, _ := split(s)
	fHead, fTail := split(f)
	sTail := float64((f - float64(sHead*(c+c)) - float64(sHead*fHead) - float64(sHead*fTail)) * inverse)
	s2 := float64(s * s)
	series := float64(float64(s*s2) * (1./3 + float64(s2*(1./5+float64(s2*(1./7))))))

	logC := t.logs[step-firstLog]
	coarse := float64(float64(twos)*ln2High) + logC.high // exact; 0, or larger than 2s
	high = coarse + float64(2*sHead)
	lost := (coarse - high) + float64(2*sHead)
	return high, lost + (float64(float64(twos)*ln2Low) + logC.low) + float64(2*(sTail+series))
}

type table struct {
	powers [steps]sum                  // 2^(k/steps)
	logs   [lastLog - firstLog + 1]sum // log((firstLog + k) / steps); high is a multiple of 2⁻⁴⁰
}

// A sum holds a number to more bits than one float64 has.
type sum struct{ high, low float64 }

// tables computes the table on first use, in under a millisecond.
var tables = sync.OnceValue(func() *table {
	const bits = 128
	number := func(x float64) *big.Float { return big.NewFloat(x).SetPrec(bits) }
	// cut rounds x as an addition to grain does, and keeps the rest.
	cut := func(x *big.Float, grain float64) sum {
		high, _ := x.Float64()
		high = (high + grain) - grain
		low, _ := new(big.Float).Sub(x, number(high)).Float64()
		return sum{high, low}
	}
	t := new(table)

	root, power := number(2), number(1)
	for k := 1; k < steps; k *= 2 {
		root.Sqrt(root)
	}
	for k := range t.powers {
		t.powers[k] = cut(power, 0)
		power.Mul(power, root)
	}

	for k := range t.logs { // the series of [table.log], where |s| ≤ 1/5
		term := number(float64(firstLog + k - steps))
		term.Quo(term, number(float64(firstLog+k+steps)))
		square, half := new(big.Float).Mul(term, term), number(0)
		for odd := 1.0; odd < 40; odd += 2 {
			half.Add(half, new(big.Float).Quo(term, number(odd)))
			term.Mul(term, square)
		}
		t.logs[k] = cut(half.Add(half, half), 3<<11)
	}
	return t
})
