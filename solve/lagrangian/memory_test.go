package lagrangian

import (
	"context"
	"runtime"
	"testing"

	"github.com/pupgen/pupgen/pup/random"
	"github.com/pupgen/pupgen/solve"
)

func heldBytes() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

// It is not parallel, as it weighs the whole heap.
func TestTheEstimateCoversASearchUpToItsRoot(t *testing.T) {
	for _, settings := range []random.Settings{
		{Customers: 3000, Sites: 100, P: 5, Delta: 0.3},
		{Customers: 10000, Sites: 20, P: 8, Delta: 0.3},
		{Family: "clusters", Customers: 1500, Sites: 1500, P: 15},
	} {
		in, err := random.New(settings)
		if err != nil {
			t.Fatal(err)
		}
		kernel, _ := chooseKernel()
		before, opts := heldBytes(), solve.Options{Threads: 1}
		s := newSearch(in, opts, kernel)
		ctx, stop := context.WithCancel(t.Context())
		stop()
		s.workers[0].explorer.first(ctx)
		whole := s.plant(t.Context())
		root := s.workers[0].bounder.derive(whole.parent, &whole.Decisions)
		if held, estimate := heldBytes()-before, bytesToRoot(in, opts); held > estimate || 3*held < estimate {
			t.Errorf("%+v: the search holds %d bytes, and the estimate is %d", settings, held, estimate)
		} else {
			t.Logf("%d bytes of an estimated %d", held, estimate)
		}
		runtime.KeepAlive([]any{s, root})
	}
}
