package main

// Sizes and offsets, in bytes, of the types in ../batch/kernel.go. The tests
// that compare the kernels fail if they drift apart.

const (
	batchFar      = 1e9
	batchMomentum = 0.2
	batchTrace    = 1e-12
	batchPace     = 0.32
)

const (
	batchSitePrice = iota * vectorSize
	batchSiteBias
	batchSitePick
	batchSiteX
	batchSiteCost
	batchSiteSize
)

const (
	batchCustomerU       = 0
	batchCustomerEntries = vectorSize
	batchCustomerScale   = batchCustomerEntries + 8
	batchCustomerSize    = 2 * vectorSize
)

const (
	batchEntrySite = iota * 4
	batchEntryCost
	batchEntrySize
)

const (
	batchStateV = iota * vectorSize
	batchStateY
	batchStateSize
)

const (
	batchSites = iota * sliceSize
	batchCustomers
	batchEntries
	batchStates
	batchCheapest
	batchStep
	batchNorm     = batchStep + vectorSize
	batchEstimate = batchNorm + vectorSize
	batchBest     = batchEstimate + vectorSize
	batchFrom     = batchBest + vectorSize
	batchEnough   = batchFrom + 4
	batchTarget   = batchEnough + 4
	batchMinNorm  = batchTarget + 4
)
