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
	g := &governor{whole: whole, note: note, watching: map[context.Context]context.CancelFunc{}}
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

// stopIfLow stops all searches if memory is nearly used up.
func (g *governor) stopIfLow(room int64) {
	isLow := func() bool { return room-metric("/gc/heap/live:bytes") < g.share(stopAt) }
	if !isLow() || !g.isWatching() {
		return
	}
	if runtime.GC(); !isLow() || !g.isWatching() { // the figure may date from a search that has ended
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
