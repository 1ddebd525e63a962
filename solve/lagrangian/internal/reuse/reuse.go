// Package reuse resizes slices in place, so that a node allocates nothing.
package reuse

import "slices"

// Any returns n values of any content, in s's memory if they fit.
func Any[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

// Zero returns n zero values, in s's memory if they fit.
func Zero[T any](s []T, n int) []T {
	s = Any(s, n)
	clear(s)
	return s
}
