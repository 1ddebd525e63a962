// Package wide has the whole numbers in which a checker adds up a bound. This is
// the argument that none of its sums overflows, whatever a proof holds.
//
// An [Int] has 128 bits. It is a struct, so Go's operators do not apply to it, and
// it has no product. The only way to make one is to add and subtract int64 terms,
// each at most 2^63 in size. So it is exact while it has fewer than 2^64 terms.
// Package rules cannot reach that many:
//
//   - A step's evidence has at most 2^27 bytes, and so fewer than 2^27 multipliers
//     and members of cuts.
//   - An instance has fewer than 2^32 pairs, customers and sites together, or
//     rules.NewCosts refuses it.
//   - A multiplier or member, or its share or charge, is a term at most twice for each pair,
//     customer and site, and so is each cost.
//
// That makes fewer than 2^61 terms in the total and all prices together. A bound
// adds some of those, and a fixing two prices more.
package wide

import (
	"math/big"
	"math/bits"
)

// An Int is high * 2^64 + low. The zero value is 0.
type Int struct {
	high int64
	low  uint64
}

// Of returns x.
func Of(x int64) Int { return Int{x >> 63, uint64(x)} }

// Plus returns a + b.
func (a Int) Plus(b Int) Int {
	low, carry := bits.Add64(a.low, b.low, 0)
	high, _ := bits.Add64(uint64(a.high), uint64(b.high), carry)
	return Int{int64(high), low}
}

// Minus returns a - b.
func (a Int) Minus(b Int) Int {
	low, borrow := bits.Sub64(a.low, b.low, 0)
	high, _ := bits.Sub64(uint64(a.high), uint64(b.high), borrow)
	return Int{int64(high), low}
}

// Add adds x to a.
func (a *Int) Add(x int64) { *a = a.Plus(Of(x)) }

// Negative reports whether a < 0.
func (a Int) Negative() bool { return a.high < 0 }

// Less reports whether a < b.
func (a Int) Less(b Int) bool { return a.Minus(b).Negative() }

// Compare returns -1, 0 or 1 as a is less than, equal to or more than b.
func Compare(a, b Int) int {
	if a == b {
		return 0
	}
	return int(a.Minus(b).high>>63 | 1)
}

// AtMostZero returns min(a, 0).
func (a Int) AtMostZero() Int {
	sign := a.high >> 63
	return Int{a.high & sign, a.low & uint64(sign)}
}

// AtLeastZero returns max(a, 0).
func (a Int) AtLeastZero() Int { return a.Minus(a.AtMostZero()) }

// Big returns a.
func (a Int) Big() *big.Int {
	x := big.NewInt(a.high)
	return x.Add(x.Lsh(x, 64), new(big.Int).SetUint64(a.low))
}
