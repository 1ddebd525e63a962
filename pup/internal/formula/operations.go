package formula

import (
	"math"

	"github.com/pupgen/pupgen/internal/trig"
)

// An operation sets out[k] from a[k], and from b[k] and c[k] if it has so many
// operands. Each stores its results, so no product is fused with a sum.
type operation func(out, a, b, c []float64)

var (
	prefixes = map[string]operation{
		"+": unary(func(x float64) float64 { return x }),
		"-": unary(func(x float64) float64 { return -x }),
		"!": unary(func(x float64) float64 { return truth(x == 0, x, x) }),
	}
	operators = map[string]operation{
		"+":  binary(func(x, y float64) float64 { return x + y }),
		"-":  binary(func(x, y float64) float64 { return x - y }),
		"*":  binary(func(x, y float64) float64 { return x * y }),
		"/":  binary(func(x, y float64) float64 { return x / y }),
		"^":  power,
		"<":  binary(func(x, y float64) float64 { return truth(x < y, x, y) }),
		"<=": binary(func(x, y float64) float64 { return truth(x <= y, x, y) }),
		">":  binary(func(x, y float64) float64 { return truth(x > y, x, y) }),
		">=": binary(func(x, y float64) float64 { return truth(x >= y, x, y) }),
		"==": binary(func(x, y float64) float64 { return truth(x == y, x, y) }),
		"!=": binary(func(x, y float64) float64 { return truth(x != y, x, y) }),
		"&&": binary(func(x, y float64) float64 { return truth(x != 0 && y != 0, x, y) }),
		"||": binary(func(x, y float64) float64 { return truth(x != 0 || y != 0, x, y) }),
	}
	functions = map[string]operation{
		"sqrt":  unary(math.Sqrt),
		"exp":   unary(trig.Exp),
		"log":   unary(trig.Log),
		"ln":    unary(trig.Log),
		"abs":   unary(math.Abs),
		"floor": unary(math.Floor),
		"ceil":  unary(math.Ceil),
		"round": unary(math.Round),
		// Unlike math.Min and math.Max, these give NaN even beside an infinity.
		"min": binary(func(x, y float64) float64 { return min(x, y) }),
		"max": binary(func(x, y float64) float64 { return max(x, y) }),
	}
)

// takesMany reports whether the function has two or more arguments. The others have one.
func takesMany(function string) bool { return function == "min" || function == "max" }

func unary(f func(x float64) float64) operation {
	return func(out, a, _, _ []float64) {
		for k, x := range a[:len(out)] {
			out[k] = f(x)
		}
	}
}

func binary(f func(x, y float64) float64) operation {
	return func(out, a, b, _ []float64) {
		b = b[:len(out)]
		for k, x := range a[:len(out)] {
			out[k] = f(x, b[k])
		}
	}
}

// choose is a ? b : c.
func choose(out, a, b, c []float64) {
	for k, condition := range a[:len(out)] {
		switch {
		case math.IsNaN(condition):
			out[k] = condition
		case condition != 0:
			out[k] = b[k]
		default:
			out[k] = c[k]
		}
	}
}

// truth returns 1 or 0 for a statement about x and y, or NaN if either is.
func truth(holds bool, x, y float64) float64 {
	if math.IsNaN(x) || math.IsNaN(y) {
		return math.NaN()
	}
	one := 0 // a whole number, so that this compiles without a jump
	if holds {
		one = 1
	}
	return float64(one)
}

// power keeps a NaN, which pow loses in NaN^0 and 1^NaN.
func power(out, a, b, _ []float64) {
	trig.Powers(out, a, b)
	for k := range out {
		if math.IsNaN(a[k]) || math.IsNaN(b[k]) {
			out[k] = math.NaN()
		}
	}
}
