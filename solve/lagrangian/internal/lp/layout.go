package lp

import "github.com/pupgen/pupgen/solve/lagrangian/internal/simd"

// The kernels work on this many customers, sites or cuts side by side. The
// generator in ../asm repeats the sizes and field order of the types in this file.
const lanes = simd.Lanes

type (
	vector  = simd.Vector
	indices [lanes]int32
)

// A siteBlock holds a site in each lane.
type siteBlock struct{ cost, x, step vector }

// A customerBlock holds a customer in each lane. Its entries fill the next
// height rows, rank by rank. Unused places have step sizes of zero.
type customerBlock struct {
	u, fallback, step vector
	height            int64
	_                 [7]int64 // keeps the vectors on cache lines
}

// A row holds one rank of a block of customers.
type row struct {
	site                indices
	cost, y, w, v       vector
	stepY, stepW, stepV vector
	net                 vector // v - w, on its way to the prices
}

// A port is where the cuts meet a row: one vector for each y, one for each z.
type port struct{ y, z vector }

// A cutBlock holds a cut in each lane. The places of its terms in the ports
// fill the next height rows of terms.
type cutBlock struct {
	l, step vector
	height  int64
	_       [7]int64
}

// A layout is a program as the kernels see it, in units near 1.
type layout struct {
	sites []siteBlock
	ahead []vector // each site's x, extrapolated
	price []vector // each site's sum of v - w

	customers []customerBlock
	rows      []row
	value     []port // y and -z, extrapolated
	charge    []port // the sum of l over the cuts that hold the term

	cuts  []cutBlock
	terms []indices

	theta    float32
	open     float32
	minSlope float32 // keeps theta's Newton step short when few x are fractional
}

// relaxation lengthens each step; the method converges for any value below 2.
const relaxation = 1.75

// A kernel is one implementation of the three phases of a step.
type kernel struct{ sites, customers, cuts func(*layout) }

var kernels = map[simd.Kernel]kernel{simd.Portable: {stepSites, stepCustomers, stepCuts}}
