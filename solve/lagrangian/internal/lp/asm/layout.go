package main

// Sizes and offsets, in bytes, of the types in ../layout.go. The tests that
// compare the kernels fail if they drift apart.

const (
	vectorSize = 64
	sliceSize  = 24
	relaxation = 1.75
)

const (
	siteCost = iota * vectorSize
	siteX
	siteStep
	siteSize
)

const (
	customerU = iota * vectorSize
	customerFallback
	customerStep
	customerHeight
	customerSize
)

const (
	rowSite = iota * vectorSize
	rowCost
	rowY
	rowW
	rowV
	rowStepY
	rowStepW
	rowStepV
	rowSize
)

const (
	portY = iota * vectorSize
	portZ
	portSize
)

const (
	cutL = iota * vectorSize
	cutStep
	cutHeight
	cutSize
)

const (
	layoutSites = iota * sliceSize
	layoutAhead
	layoutPrice
	layoutCustomers
	layoutRows
	layoutValue
	layoutCharge
	layoutCuts
	layoutTerms
	layoutTheta
	layoutOpen     = layoutTheta + 4
	layoutMinSlope = layoutOpen + 4
)
