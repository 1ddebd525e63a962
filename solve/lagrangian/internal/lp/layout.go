package lp

// The kernels work on this many customers, sites or cuts side by side. The
// generator in asm/ repeats the sizes and field order of the types in this file.
const lanes = 16

type (
	vector  [lanes]float32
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

// A Kernel is one implementation of the three phases of a step.
type Kernel struct {
	Name                   string
	sites, customers, cuts func(*layout)
}

// Kernels lists the kernels that this processor can run, fastest first.
func Kernels() []Kernel {
	return append(vectorKernels(), Kernel{"portable", stepSites, stepCustomers, stepCuts})
}
