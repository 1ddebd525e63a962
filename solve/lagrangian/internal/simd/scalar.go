package simd

import "math"

// The portable kernels compute with these functions' results. A branch in their
// place is often mispredicted, and Go's max is slow on x86-64.

var ifSigned, unlessSigned = [2]float32{0, 1}, [2]float32{1, 0}

// Less returns 1 if a is less than b, and otherwise 0. It takes -0 for less than 0.
func Less(a, b float32) float32 { return ifSigned[SignBit(a-b)] }

// NotNegative returns 1 - Less(x, 0).
func NotNegative(x float32) float32 { return unlessSigned[SignBit(x)] }

// SignBit returns 1 if x is negative or -0, and otherwise 0.
func SignBit(x float32) int { return int(math.Float32bits(x) >> 31) }
