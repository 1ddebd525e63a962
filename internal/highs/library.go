// Package highs binds the few functions of the HiGHS solver's C interface that
// pupgen needs. It loads libhighs at run time, without cgo.
package highs

import (
	"fmt"
	"sync"
	"unsafe"

	"github.com/ebitengine/purego"
)

// A Library is a loaded libhighs. It stays loaded until the program ends.
type Library struct {
	Path    string
	Version string

	create          func() uintptr
	destroy         func(highs uintptr)
	version         func() string
	sizeofInt       func(highs uintptr) int32
	resetScheduler  func(blocking int32)
	setOption       func(highs uintptr, name, value string) int32
	setBoolOption   func(highs uintptr, name string, value int32) int32
	setIntOption    func(highs uintptr, name string, value int32) int32
	setDoubleOption func(highs uintptr, name string, value float64) int32
	clearModel      func(highs uintptr) int32
	clearSolver     func(highs uintptr) int32
	addCols         func(highs uintptr, n int32, cost, lower, upper []float64, entries int32, starts, index []int32, value []float64) int32
	addRows         func(highs uintptr, n int32, lower, upper []float64, entries int32, starts, index []int32, value []float64) int32
	setIntegrality  func(highs uintptr, n int32, columns, kinds []int32) int32
	run             func(highs uintptr) int32
	modelStatus     func(highs uintptr) int32
	objective       func(highs uintptr) float64
	zeroClocks      func(highs uintptr) int32
	numCols         func(highs uintptr) int32
	solution        func(highs uintptr, values, reducedCosts, rowValues, rowDuals []float64) int32
	doubleInfo      func(highs uintptr, name string, value *float64) int32
	int64Info       func(highs uintptr, name string, value *int64) int32
	setCallback     func(highs, callback, data uintptr) int32
	startCallback   func(highs uintptr, kind int32) int32
	callbackItem    func(out uintptr, name string) unsafe.Pointer
}

// loaded holds the libraries by path.
var loaded sync.Map

// open loads the library at path, or finds it loaded.
func open(path string) (*Library, error) {
	if lib, ok := loaded.Load(path); ok {
		return lib.(*Library), nil
	}
	handle, err := openShared(path)
	if err != nil {
		return nil, err
	}
	lib := &Library{Path: path}
	if err := lib.bind(handle); err != nil {
		return nil, err
	}
	highs := lib.create()
	defer lib.destroy(highs)
	if size := lib.sizeofInt(highs); size != 4 {
		return nil, fmt.Errorf("it has %d-bit indices; expected the usual build with 32", 8*size)
	}
	lib.Version = lib.version()
	loaded.Store(path, lib)
	return lib, nil
}

func (lib *Library) bind(handle uintptr) error {
	for _, f := range []struct {
		name     string
		function any
	}{
		{"Highs_create", &lib.create},
		{"Highs_destroy", &lib.destroy},
		{"Highs_version", &lib.version},
		{"Highs_getSizeofHighsInt", &lib.sizeofInt},
		{resetName(handle), &lib.resetScheduler},
		{"Highs_setStringOptionValue", &lib.setOption},
		{"Highs_setBoolOptionValue", &lib.setBoolOption},
		{"Highs_setIntOptionValue", &lib.setIntOption},
		{"Highs_setDoubleOptionValue", &lib.setDoubleOption},
		{"Highs_clearModel", &lib.clearModel},
		{"Highs_clearSolver", &lib.clearSolver},
		{"Highs_addCols", &lib.addCols},
		{"Highs_addRows", &lib.addRows},
		{"Highs_changeColsIntegralityBySet", &lib.setIntegrality},
		{"Highs_run", &lib.run},
		{"Highs_getModelStatus", &lib.modelStatus},
		{"Highs_getObjectiveValue", &lib.objective},
		{"Highs_zeroAllClocks", &lib.zeroClocks},
		{"Highs_getNumCol", &lib.numCols},
		{"Highs_getSolution", &lib.solution},
		{"Highs_getDoubleInfoValue", &lib.doubleInfo},
		{"Highs_getInt64InfoValue", &lib.int64Info},
		{"Highs_setCallback", &lib.setCallback},
		{"Highs_startCallback", &lib.startCallback},
		{"Highs_getCallbackDataOutItem", &lib.callbackItem},
	} {
		address, err := findSymbol(handle, f.name)
		if err != nil {
			return fmt.Errorf("it lacks %s, so it is not HiGHS or is too old", f.name)
		}
		purego.RegisterFunc(f.function, address)
	}
	return nil
}

// resetName returns the name of the function that ends the calling thread's workers.
// HiGHS 1.16 has renamed it, and keeps the old name only as deprecated.
func resetName(handle uintptr) string {
	const current = "Highs_resetThreadScheduler"
	if _, err := findSymbol(handle, current); err == nil {
		return current
	}
	return "Highs_resetGlobalScheduler"
}
