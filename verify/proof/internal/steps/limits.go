package steps

import (
	"fmt"

	"github.com/pupgen/pupgen/pup"
)

// A LimitError says that a proof asks for more than this checker gives. That
// leaves open whether the proof holds.
type LimitError string

func (e LimitError) Error() string { return string(e) }

// OverLimit returns a [LimitError].
func OverLimit(format string, args ...any) error { return LimitError(fmt.Sprintf(format, args...)) }

// Size returns the number of customers and pairs, each counted once for each of
// its scenarios, and of the rows and near sites of the side rules.
// What a search writes in a step grows with it, and so do the limits.
func Size(in *pup.Instance) int {
	size := in.NumCustomers() + in.NumPairs()
	for i := 0; i < in.NumCustomers() && in.HasScenarios(); i++ {
		size += (1 + len(in.Ranking(i))) * (len(in.Scenarios(i)) - 1)
	}
	if rows := in.Rows(); rows != nil {
		size += len(rows.List)
		for _, near := range rows.Near {
			size += len(near)
		}
	}
	return size
}

// Largest bounds the size of a multiplier.
const Largest = 1 << 60

// window is the most memory that a proof may ask for to be unpacked.
const window = 8 << 20

// mostEvidence bounds the bytes of one step. Package wide counts on the 2^27.
func mostEvidence(size int) int { return min(4<<20+64*size, 1<<27) }

// mostItems bounds the sum of the counts in one step's evidence, and so the memory to decode it.
func mostItems(size int) int { return 1<<20 + 8*size }

// A file that unpacks to far more than a search would write is refused, since each
// step may cost a pass over the instance. Real proofs take several bytes a step.
const (
	freeSteps, stepsPerByte = 1 << 12, 8
	freeBytes, bytesPerByte = 32 << 20, 1024 // of evidence

	// freeInAStep, times the size, is evidence that does not count. Many equal
	// customers have equal multipliers, which pack into next to nothing.
	freeInAStep = 16
)
