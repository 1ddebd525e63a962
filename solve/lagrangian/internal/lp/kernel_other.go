//go:build !amd64 || purego

package lp

func vectorKernels() []Kernel { return nil }
