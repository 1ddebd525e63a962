package batch

import "github.com/pupgen/pupgen/solve/lagrangian/internal/simd"

func init() { kernels[simd.NEON] = kernel{stepCustomersNEON, stepSitesNEON} }

func stepCustomersNEON(m *layout)
func stepSitesNEON(m *layout)
