// Package simd says which kernels the processor can run, and holds the types
// that they share.
package simd

// Lanes is how many numbers a kernel works on side by side.
const Lanes = 16

// A Vector holds a number for each lane.
type Vector [Lanes]float32

// A Kernel names one implementation of the inner loops.
type Kernel string

// The kernels. Package asm generates the vector ones.
const (
	AVX512   Kernel = "avx512"
	AVX2     Kernel = "avx2"
	NEON     Kernel = "neon"
	Portable Kernel = "portable"
)

// Kernels lists the kernels that this processor can run, fastest first.
func Kernels() []Kernel { return append(vectorKernels(), Portable) }
