//go:build !purego

package lp

import "golang.org/x/sys/cpu"

//go:generate go run -C asm . -out ../vector_amd64.s

func vectorKernels() []Kernel {
	var kernels []Kernel
	if cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ && cpu.X86.HasAVX512VL {
		kernels = append(kernels, Kernel{"avx512", stepSitesAVX512, stepCustomersAVX512, stepCutsAVX512})
	}
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		kernels = append(kernels, Kernel{"avx2", stepSitesAVX2, stepCustomersAVX2, stepCutsAVX2})
	}
	return kernels
}

func stepSitesAVX512(m *layout)
func stepCustomersAVX512(m *layout)
func stepCutsAVX512(m *layout)
func stepSitesAVX2(m *layout)
func stepCustomersAVX2(m *layout)
func stepCutsAVX2(m *layout)
