package batch

import "github.com/pupgen/pupgen/solve/lagrangian/internal/simd"

func init() {
	kernels[simd.AVX512] = kernel{stepCustomersAVX512, stepSitesAVX512}
	kernels[simd.AVX2] = kernel{stepCustomersAVX2, stepSitesAVX2}
}

func stepCustomersAVX512(m *layout)
func stepSitesAVX512(m *layout)
func stepCustomersAVX2(m *layout)
func stepSitesAVX2(m *layout)
