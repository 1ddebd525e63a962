//go:build !amd64

package simd

func vectorKernels() []Kernel { return nil }
