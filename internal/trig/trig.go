// Package trig has sines, arc sines, exponentials, logarithms and powers that give
// the same bits on every processor.
//
// Those of package math do not: on ARM, Go fuses a multiplication with the addition
// that follows, and so rounds once less. A distance on the globe would then differ
// in its last bit, and a proof would be of another instance. Here each conversion
// to float64 forbids that.
//
// The sines and arc sines are those of S. Moshier's Cephes library, as in package math,
// so the results are the ones that package math gives on x86-64.
package trig

import "math"

// The coefficients of polynomials in the square of the argument, highest power first.
var (
	sineTerms = []float64{
		1.58962301576546568060e-10, -2.50507477628578072866e-8, 2.75573136213857245213e-6,
		-1.98412698295895385996e-4, 8.33333333332211858878e-3, -1.66666666666666307295e-1,
	}
	cosineTerms = []float64{
		-1.13585365213876817300e-11, 2.08757008419747316778e-9, -2.75573141792967388112e-7,
		2.48015872888517045348e-5, -1.38888888888730564116e-3, 4.16666666666665929218e-2,
	}
	atanNumerator = []float64{
		-8.750608600031904122785e-01, -1.615753718733365076637e+01, -7.500855792314704667340e+01,
		-1.228866684490136173410e+02, -6.485021904942025371773e+01,
	}
	atanDenominator = []float64{
		1, 2.485846490142306297962e+01, 1.650270098316988542046e+02,
		4.328810604912902668951e+02, 4.853903996359136964868e+02, 1.945506571482613964425e+02,
	}
)

// mostAngle is the largest angle that sine reduces accurately. No map comes near
// it, so beyond it package math takes over.
const mostAngle = 1 << 28

// Sin returns the sine of x, in radians.
func Sin(x float64) float64 {
	switch {
	case x > 0 && x < mostAngle:
		return sine(x, 0)
	case x < 0 && x > -mostAngle:
		return sine(-x, 2)
	default:
		return math.Sin(x)
	}
}

// Cos returns the cosine of x, in radians.
func Cos(x float64) float64 {
	if x = math.Abs(x); x < mostAngle {
		return sine(x, 1)
	}
	return math.Cos(x)
}

// sine returns the sine of x ≥ 0 plus so many quarter turns.
func sine(x float64, quarters int) float64 {
	// An eighth of a turn in three parts, whose multiples lose no digit that counts.
	const high, middle, low = 7.85398125648498535156e-1, 3.77489470793079817668e-8, 2.69515142907905952645e-15
	nearest := (int(x*(4/math.Pi)) + 1) / 2
	eighths := float64(2 * nearest)
	rest := x - float64(eighths*high) - float64(eighths*middle) - float64(eighths*low)
	square := float64(rest * rest)

	var y float64
	if quarters += nearest; quarters%2 == 0 {
		y = rest + float64(rest*square*polynomial(sineTerms, square))
	} else {
		y = 1 - float64(square/2) + float64(square*square*polynomial(cosineTerms, square))
	}
	if quarters%4 >= 2 {
		return -y
	}
	return y
}

// Asin returns the arc sine of x, or NaN if x is outside [-1, 1].
func Asin(x float64) float64 {
	sin, cos := math.Abs(x), math.Sqrt(1-float64(x*x))
	if sin > 0.7 {
		return math.Copysign(math.Pi/2-atan(cos/sin), x)
	}
	return math.Copysign(atan(sin/cos), x)
}

// Acos returns the arc cosine of x, or NaN if x is outside [-1, 1].
func Acos(x float64) float64 { return math.Pi/2 - Asin(x) }

// atan returns the arc tangent of x between 0 and 2.
func atan(x float64) float64 {
	const lostOfQuarterPi = 6.123233995736765886130e-17 / 2 // in rounding it to a float64
	if x <= 0.66 {
		return atanNearZero(x)
	}
	return math.Pi/4 + atanNearZero((x-1)/(x+1)) + lostOfQuarterPi
}

func atanNearZero(x float64) float64 {
	square := float64(x * x)
	return x + float64(x*(square*polynomial(atanNumerator, square)/polynomial(atanDenominator, square)))
}

func polynomial(terms []float64, x float64) float64 {
	sum := terms[0]
	for _, term := range terms[1:] {
		sum = float64(sum*x) + term
	}
	return sum
}
