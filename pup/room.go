package pup

import (
	"fmt"
	"unsafe"

	"github.com/pupgen/pupgen/internal/memory"
)

// CheckRoom guards a task that needs every pair, which an instance that is
// [Instance.OnDemand] does not hold. It returns a one-line error that starts with
// the task, unless the rankings are within [MaxPairs] and fit in memory beside
// extra bytes for each pair.
func (in *Instance) CheckRoom(task string, extra int64) error {
	what := fmt.Sprintf("%s needs all %d pairs of %d customers and %d sites", task, in.NumPairs(), in.NumCustomers(), in.NumSites())
	if in.NumPairs() > MaxPairs {
		return fmt.Errorf("%s, which is over the limit of %d pairs", what, MaxPairs)
	}
	return memory.Check(what, int64(in.NumPairs())*(int64(unsafe.Sizeof(Choice{}))+extra))
}
