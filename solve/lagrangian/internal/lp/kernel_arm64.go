package lp

import "github.com/pupgen/pupgen/solve/lagrangian/internal/simd"

func init() {
	kernels[simd.NEON] = kernel{stepSitesNEON, stepCustomersNEON, stepCutsNEON, stepLimitsNEON}
}

func stepSitesNEON(m *layout)
func stepCustomersNEON(m *layout)
func stepCutsNEON(m *layout)
func stepLimitsNEON(m *layout)
