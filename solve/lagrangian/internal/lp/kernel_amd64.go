package lp

import "github.com/pupgen/pupgen/solve/lagrangian/internal/simd"

func init() {
	kernels[simd.AVX512] = kernel{stepSitesAVX512, stepCustomersAVX512, stepCutsAVX512, stepLimitsAVX512}
	kernels[simd.AVX2] = kernel{stepSitesAVX2, stepCustomersAVX2, stepCutsAVX2, stepLimitsAVX2}
}

func stepSitesAVX512(m *layout)
func stepCustomersAVX512(m *layout)
func stepCutsAVX512(m *layout)
func stepLimitsAVX512(m *layout)
func stepSitesAVX2(m *layout)
func stepCustomersAVX2(m *layout)
func stepCutsAVX2(m *layout)
func stepLimitsAVX2(m *layout)
