package highs

import (
	"sync"
	"unsafe"

	"github.com/ebitengine/purego"
)

// The kinds of callback, numbered as in the C interface.
const (
	simplexInterrupt = 1
	mipSolution      = 3
	mipInterrupt     = 6
)

// Progress is the state of a branch-and-bound search.
type Progress struct {
	Bound float64 // -Inf if none is known
	Nodes int64
}

// Hooks follow a run. They are called one at a time, and any may be nil.
type Hooks struct {
	// Solution sees each integer point. It must not keep the slice.
	Solution func(values []float64)

	// Progress hears of the search between nodes.
	Progress func(Progress)

	// Stop can end the run, as [Interrupted]. HiGHS does not ask while it
	// presolves, or solves an LP on behalf of its branch and bound.
	Stop func() bool
}

// A watch is a run with hooks.
type watch struct {
	sync.Mutex
	Hooks
	lib     *Library
	columns int
}

// watches holds the runs in progress, by the address of their solver.
var watches sync.Map

// callback is the one function that HiGHS calls: purego never frees a callback.
var callback = sync.OnceValue(func() uintptr {
	// The first field of HighsCallbackDataIn, the flag, is fixed across versions.
	return purego.NewCallback(func(kind int32, _, out uintptr, interrupt *int32, highs uintptr) uintptr {
		if w, ok := watches.Load(highs); ok {
			w.(*watch).hear(kind, out, interrupt)
		}
		return 0 // Windows wants a result
	})
})

// Watch is [Solver.Run] with hooks.
func (s *Solver) Watch(hooks Hooks) (Status, error) {
	watches.Store(s.highs, &watch{Hooks: hooks, lib: s.lib, columns: int(s.lib.numCols(s.highs))})
	defer watches.Delete(s.highs)
	s.check("the callback", s.lib.setCallback(s.highs, callback(), s.highs))
	for _, kind := range []int32{simplexInterrupt, mipSolution, mipInterrupt} {
		s.check("the callback", s.lib.startCallback(s.highs, kind))
	}
	return s.Run()
}

func (w *watch) hear(kind int32, out uintptr, interrupt *int32) {
	w.Lock()
	defer w.Unlock()
	if kind == mipSolution && w.Solution != nil {
		w.Solution(unsafe.Slice((*float64)(w.lib.callbackItem(out, "mip_solution")), w.columns))
	}
	if kind == mipInterrupt && w.Progress != nil {
		w.Progress(Progress{
			Bound: *(*float64)(w.lib.callbackItem(out, "mip_dual_bound")),
			Nodes: *(*int64)(w.lib.callbackItem(out, "mip_node_count")),
		})
	}
	if interrupt == nil {
		return
	}
	*interrupt = 0 // HiGHS keeps the flag from run to run
	if kind != mipSolution && w.Stop != nil && w.Stop() {
		*interrupt = 1
	}
}
