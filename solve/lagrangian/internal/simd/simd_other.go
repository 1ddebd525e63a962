//go:build !amd64 && !arm64

package simd

func vectorKernels() []Kernel { return nil }
