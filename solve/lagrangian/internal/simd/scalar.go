package simd

import "math"

// The portable kernels multiply by these functions' results. A branch in their
// place is often mispredicted, and Go's max is slow on x86-64.

var ifSigned, unlessSigned = [2]float32{0, 1}, [2]float32{1, 0}

// Less returns 1 if a is less than b, and otherwise 0. It takes -0 for less than 0.
func Less(a, b float32) float32 { return ifSigned[math.Float32bits(a-b)>>31] }

// NotNegative returns 1 - Less(x, 0).
func NotNegative(x float32) float32 { return unlessSigned[math.Float32bits(x)>>31] }
