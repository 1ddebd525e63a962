package simd

import "golang.org/x/sys/cpu"

func vectorKernels() (kernels []Kernel) {
	if cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ && cpu.X86.HasAVX512VL {
		kernels = append(kernels, AVX512)
	}
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		kernels = append(kernels, AVX2)
	}
	return kernels
}
