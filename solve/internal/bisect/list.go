package bisect

import (
	"context"
	"unsafe"

	"github.com/pupgen/pupgen/internal/await"
	"github.com/pupgen/pupgen/internal/memory"
	"github.com/pupgen/pupgen/pup"
)

// mostToList is the most pairs that are listed only to find a cheaper plan among equally good ones. Tests lower it.
var mostToList int64 = 10_000_000

// pairsToList estimates the pairs that the threshold's instance holds anew. That is all those within
// reach if the instance is a map that holds none.
func pairsToList(in *pup.Instance, t pup.Threshold) int64 {
	if !in.OnDemand() || in.Minimizes() != pup.LongestTrip {
		return 0
	}
	const sample = 200
	var pairs, seen int64
	for i := 0; i < in.NumCustomers(); i += 1 + in.NumCustomers()/sample {
		sites, _ := t.Sites(pup.Clause{Customer: i, Guard: pup.Unserved})
		pairs, seen = pairs+int64(len(sites)), seen+1
	}
	return pairs * int64(in.NumCustomers()) / seen
}

// List is [pup.Threshold.Instance] for a threshold of the instance. It fails if the pairs
// cannot fit the memory, and returns nil if the context ends first.
func List(ctx context.Context, in *pup.Instance, t pup.Threshold) (*pup.Instance, error) {
	pairs := pairsToList(in, t)
	if pairs == 0 {
		return t.Instance(), nil
	}
	bytes := pairs * int64(unsafe.Sizeof(pup.Choice{}))
	if err := memory.CheckMore("the map, with its pairs up to the longest trip", bytes); err != nil {
		return nil, err
	}
	return await.Result(ctx, t.Instance), nil
}
