// Package exact adds floating-point numbers without losing digits on the way.
package exact

import (
	"math"
	"math/big"
)

// A Sum is a running total of finite numbers, held without error as a few
// non-overlapping parts of rising size (Shewchuk's expansion). The zero value
// is 0.
type Sum struct{ parts []float64 }

// Add adds x to the total.
func (s *Sum) Add(x float64) {
	kept := s.parts[:0]
	for _, part := range s.parts {
		var lost float64
		if x, lost = twoSum(x, part); lost != 0 {
			kept = append(kept, lost)
		}
	}
	if math.IsInf(x, 0) || math.IsNaN(x) { // no part matters any more, and each further number would add one
		kept = kept[:0]
	}
	kept = append(kept, x)
	s.parts = kept
}

// Value returns the total, rounded to the nearest float64.
func (s *Sum) Value() float64 {
	total := 0.0
	for k := len(s.parts) - 1; k >= 0; k-- {
		var lost float64
		if total, lost = twoSum(total, s.parts[k]); lost == 0 {
			continue
		}
		// The smaller parts matter only if this addition was a tie that they
		// tip the other way.
		if k > 0 && math.Signbit(lost) == math.Signbit(s.parts[k-1]) {
			if tipped := total + 2*lost; tipped-total == 2*lost {
				return tipped
			}
		}
		break
	}
	return total
}

// Rat returns the total without rounding.
func (s *Sum) Rat() *big.Rat {
	total := new(big.Rat)
	for _, part := range s.parts {
		total.Add(total, new(big.Rat).SetFloat64(part))
	}
	return total
}

// twoSum returns the rounded sum of a and b, and what the rounding lost.
func twoSum(a, b float64) (sum, lost float64) {
	sum = a + b
	bPart := sum - a
	return sum, (a - (sum - bPart)) + (b - bPart)
}
