package exact

import (
	"math/big"
	"strconv"
)

// Decimal returns the shortest decimal that reads as x, which must be finite: for 0.1, exactly a tenth.
func Decimal(x float64) *big.Rat {
	r, _ := new(big.Rat).SetString(strconv.FormatFloat(x, 'e', -1, 64))
	return r
}

// Float returns the float64 nearest to x.
func Float(x *big.Rat) float64 {
	nearest, _ := x.Float64()
	return nearest
}

// Wholes returns the numbers times their least common denominator, and that denominator.
func Wholes(numbers []*big.Rat) (wholes []*big.Int, denominator *big.Int) {
	denominator = big.NewInt(1)
	var common big.Int
	for _, x := range numbers {
		if !x.IsInt() {
			denominator.Mul(denominator, common.Div(x.Denom(), common.GCD(nil, nil, denominator, x.Denom())))
		}
	}
	for _, x := range numbers {
		whole := new(big.Int).Div(denominator, x.Denom())
		wholes = append(wholes, whole.Mul(whole, x.Num()))
	}
	return wholes, denominator
}

// Floor returns x times a whole number, rounded down.
func Floor(x *big.Rat, times *big.Int) *big.Int {
	product := new(big.Int).Mul(x.Num(), times)
	return product.Div(product, x.Denom())
}
