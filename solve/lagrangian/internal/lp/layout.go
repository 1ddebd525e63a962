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
	_                   vector // where the vector kernels keep v - w, on its way to the prices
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

// A limitBlock holds one of the program's rows or links in each lane. Its terms fill the
// next height of the layout's products.
type limitBlock struct {
	l, step, limit vector
	height         int64
	_              [7]int64
}

type product struct {
	at     indices
	factor vector
}

// A layout is a program as the kernels see it, in units near 1.
type layout struct {
	sites []siteBlock
	ahead []vector // each site's x, extrapolated; it lies behind value, so terms can point into it
	price []vector // each site's sum of v - w; likewise behind charge

	customers []customerBlock
	rows      []row
	value     []port // y and -z, extrapolated
	charge    []port // the sum of l over the cuts that hold the term

	cuts  []cutBlock
	terms []indices

	limits   []limitBlock
	products []product

	theta            float32
	minOpen, maxOpen float32
	minSlope         float32 // keeps theta's Newton step short when few x are fractional
}

// relaxation lengthens each step; the method converges for any value below 2.
const relaxation = 1.75

// A kernel is one implementation of the phases of a step.
type kernel struct{ sites, customers, cuts, limits func(*layout) }

var kernels = map[simd.Kernel]kernel{simd.Portable: {stepSites, stepCustomers, stepCuts, stepLimits}}
