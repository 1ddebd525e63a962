package memory

import (
	"context"
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync"
	"time"
)

// The shares of the memory that are left when the collector starts to work harder,
// and when live data stops a search. They are for gaps in the heap, and for the result.
const (
	collectAt = 0.15
	stopAt    = 0.20
)

// lookEvery is short enough that a search cannot allocate much in between.
const lookEvery = 20 * time.Millisecond

// A governor keeps the process within its limit.
type governor struct {
	whole limit // at the start
	note  func(string)
	least int64 // that the heap has held since the search began

	mu       sync.Mutex
	watching map[context.Context]context.CancelFunc
}

// theGovernor is nil in a program that has not called [Govern]: its heap is not ours to manage.
var theGovernor *governor

// Govern tells the collector how much memory there is, and turns [Watch] on. It is
// for the start of main. Note hears of each search that is stopped.
func Govern(note func(string)) {
	whole := current()
	if whole.bytes == unlimited {
		return
	}
	g := &governor{whole: whole, note: note, least: unlimited, watching: map[context.Context]context.CancelFunc{}}
	g.limitCollector(whole.bytes)
	go func() {
		for range time.Tick(lookEvery) {
			room := heapRoom()
			g.limitCollector(room)
			g.stopIfLow(room)
		}
	}()
	theGovernor = g
}

// heapRoom returns what the heap can hold now. It shrinks as threads start and as HiGHS allocates.
func heapRoom() int64 {
	return min(tightest(fixedLimits()).bytes-foreignBytes(), tightest(processLimits()).bytes)
}

// Watch returns a context that also ends when memory is nearly used up, so that a
// search can stop as at a time limit, while there is room to report its result.
func Watch(ctx context.Context) (context.Context, context.CancelFunc) {
	return theGovernor.watch(ctx)
}

func (g *governor) watch(ctx context.Context) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancel(ctx)
	if g == nil {
		return ctx, cancel
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	g.watching[ctx] = cancel
	return ctx, func() {
		cancel()
		g.mu.Lock()
		defer g.mu.Unlock()
		delete(g.watching, ctx)
	}
}

func (g *governor) share(s float64) int64 { return int64(s * float64(g.whole.bytes)) }

// limitCollector passes over small changes, as each one stops the world.
func (g *governor) limitCollector(room int64) {
	bytes, now := max(room-g.share(collectAt), g.share(collectAt)), debug.SetMemoryLimit(-1)
	if os.Getenv("GOMEMLIMIT") == "" && max(bytes-now, now-bytes) > g.share(0.01) {
		debug.SetMemoryLimit(bytes)
	}
}

// A usage is the state of the heap, in bytes.
type usage struct {
	room   int64 // what it can hold
	held   int64
	grown  int64 // of that, since the search began
	unused int64 // of the room, what ulimit would let it map anew
}

// isLow reports whether a search must stop, for which it needs time. Its arrays are large
// and grow by copying, so what it may allocate meanwhile goes by how much it has grown.
func (g *governor) isLow(u usage) bool {
	spare := u.room - u.held
	// Under ulimit, the gaps between old arrays count too, and may all be too small for a new one.
	return spare < max(g.share(stopAt), u.grown/2) || u.unused < u.grown/2 && spare < u.grown
}

func (g *governor) usage(room int64) usage {
	held := metric(heldMetric)
	g.least = min(g.least, held)
	return usage{room, held, held - g.least, tightest(processLimits()).bytes - heapBytes()}
}

// stopIfLow stops all searches if memory is nearly used up.
func (g *governor) stopIfLow(room int64) {
	if !g.isWatching() {
		g.least = unlimited
		return
	}
	if !g.isLow(g.usage(room)) {
		return
	}
	if runtime.GC(); !g.isLow(g.usage(room)) || !g.isWatching() { // much of it may have been garbage
		return
	}
	g.note("stopping early, as memory is nearly used up: " + g.whole.String())
	g.mu.Lock()
	defer g.mu.Unlock()
	for _, cancel := range g.watching {
		cancel()
	}
}

func (g *governor) isWatching() bool {
	g.mu.Lock()
	defer g.mu.Unlock()
	for ctx := range g.watching {
		if ctx.Err() == nil {
			return true
		}
	}
	return false
}

// heldMetric counts the heap's objects, garbage included.
const heldMetric = "/memory/classes/heap/objects:bytes"

// metric returns the sum of some of the runtime's figures.
func metric(names ...string) (total int64) {
	samples := make([]metrics.Sample, len(names))
	for k, name := range names {
		samples[k].Name = name
	}
	metrics.Read(samples)
	for _, sample := range samples {
		total += int64(sample.Value.Uint64())
	}
	return total
}

// heapBytes returns the size of the heap's mappings, used or free.
func heapBytes() int64 {
	const class = "/memory/classes/heap/"
	return metric(class+"objects:bytes", class+"unused:bytes", class+"free:bytes", class+"released:bytes", class+"stacks:bytes")
}
