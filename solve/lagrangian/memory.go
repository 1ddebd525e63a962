package lagrangian

import (
	"fmt"

	"github.com/pupgen/pupgen/internal/memory"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/internal/rankings"
)

// checkMemory refuses a search that could not get as far as its root beside what is
// held already. From there it grows in small steps, and stops if memory runs low.
func checkMemory(in *pup.Instance, opts solve.Options) error {
	return memory.CheckMore(fmt.Sprintf("solving for %d customers and %d sites", in.NumCustomers(), in.NumSites()), bytesToRoot(in, opts))
}

func bytesToRoot(in *pup.Instance, opts solve.Options) int64 {
	// Bytes for each pair that is listed, and for each customer.
	const inTable, ifUnsorted, inRoot, forCustomer = 13, 8, 14, 350
	customers, listed, table := int64(in.NumCustomers()), int64(in.NumPairs()), int64(inTable)
	if in.OnDemand() { // a list starts with three sites for each open one
		listed = min(listed, 16*customers+3*listed/int64(max(1, rankings.UsualCount(in))))
	} else if !in.ByDistance() {
		table += ifUnsorted
	}
	if opts.Proof != nil && !in.WholeCosts() { // it is laid out again, in the proof's units
		table *= 2
	}
	return listed*(table+inRoot) + customers*forCustomer
}
