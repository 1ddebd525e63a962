// Package roads finds the fastest routes from customers to sites on an extract of OpenStreetMap.
//
// Sites are few, so one backward search from each serves every customer, and the network needs no preparing.
//
//	tags.go     what OpenStreetMap's tags allow, and how fast
//	blocks.go   the blocks of a PBF file, checked before the library decodes them
//	extract.go  the ways, nodes and restrictions that matter
//	network.go  the graph; turns.go adds the turn restrictions
//	snap.go     the nearest point of a road; components.go tells which roads lead anywhere
//	search.go   the searches
package roads

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"runtime"
	"runtime/debug"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/pupgen/pupgen/internal/memory"
)

// A Place has a longitude and a latitude in degrees.
type Place struct{ Lon, Lat float64 }

// Options say how people travel, and how the work is done.
type Options struct {
	Travel     string  // one of [Modes]
	MaxMinutes float64 // 0 for no limit
	Threads    int     // 0 for all cores

	// Progress, if not nil, hears what is being done and how much of it is. It is called by one goroutine at a time.
	Progress func(task string, share float64)
}

// A Table holds the routes.
type Table struct {
	Customers, Sites []Stop
	bySite           [][]label
}

// A Stop says how a place meets the network.
type Stop struct {
	Metres  float64 // to the point of a road at which its routes start or end
	Outside bool    // it lies beyond the extract or any road's reach, and has no routes
	CutOff  bool    // its road is not joined to the main network, in the direction that it needs
}

// Route returns the minutes and km from a customer to a site, or false if there is no way.
func (t *Table) Route(customer, site int) (minutes, km float64, ok bool) {
	l := t.bySite[site][customer]
	return float64(l.seconds) / 60, float64(l.metres) / 1000, l.seconds < never
}

// Find reads a PBF file, twice, and finds the routes.
func Find(ctx context.Context, file io.ReaderAt, size int64, customers, sites []Place, opts Options) (*Table, error) {
	m := slices.Index(Modes(), opts.Travel)
	if m < 0 {
		return nil, fmt.Errorf("unknown way to travel: %q", opts.Travel)
	}
	if opts.Threads = cmp.Or(opts.Threads, runtime.GOMAXPROCS(0)); opts.Progress == nil {
		opts.Progress = func(string, float64) {}
	}
	table := int64(len(customers)) * int64(len(sites)) * labelBytes
	if err := memory.CheckMore(fmt.Sprintf("a table of %d by %d routes", len(customers), len(sites)), table); err != nil {
		return nil, err
	}
	// The network is most of the heap, and has few pointers. So collecting often costs little, and saves much room.
	if before := debug.SetGCPercent(15); before < 15 {
		debug.SetGCPercent(before)
	} else {
		defer debug.SetGCPercent(before)
	}
	e, err := readExtract(ctx, file, size, mode(m), opts)
	if err != nil {
		return nil, err
	}
	opts.Progress("joining the roads", 0)
	n, err := newNetwork(ctx, e)
	if err != nil {
		return nil, err
	}
	t := &Table{bySite: make([][]label, len(sites))}
	var starts, ends []position
	opts.Progress("finding the places", 0)
	index := newIndex(n)
	starts, t.Customers = index.snapAll(ctx, customers, leaving)
	ends, t.Sites = index.snapAll(ctx, sites, arriving)
	threads := min(opts.Threads, len(sites))
	if err := memory.CheckMore("the searches", table+int64(threads)*int64(n.vertices())*labelBytes); err != nil {
		return nil, err
	}
	limit := float32(min(cmp.Or(60*opts.MaxMinutes, math.Inf(1)), never/2))
	var next atomic.Int64
	var workers sync.WaitGroup
	var telling sync.Mutex
	for range threads {
		workers.Go(func() {
			s := newSearch(n, limit)
			for j := int(next.Add(1) - 1); j < len(sites) && ctx.Err() == nil; j = int(next.Add(1) - 1) {
				t.bySite[j] = s.toSite(ctx, ends[j], starts)
				telling.Lock()
				opts.Progress("routing", float64(j+1)/float64(len(sites)))
				telling.Unlock()
			}
		})
	}
	workers.Wait()
	return t, ctx.Err()
}
