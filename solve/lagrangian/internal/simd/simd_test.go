package simd

import (
	"runtime"
	"slices"
	"testing"
)

// The other tests run what Kernels lists, so they would not miss NEON.
func TestARMPrefersNEON(t *testing.T) {
	kernels := Kernels()
	if onARM := runtime.GOARCH == "arm64"; onARM != slices.Equal(kernels, []Kernel{NEON, Portable}) {
		t.Errorf("%s runs %v", runtime.GOARCH, kernels)
	}
}

func TestComparisonsAreZeroOrOne(t *testing.T) {
	rising := []float32{-2e9, -1, -1e-40, 0, 1e-40, 1, 2e9}
	oneIf := map[bool]float32{true: 1}
	for _, a := range rising {
		if got := NotNegative(a); got != oneIf[a >= 0] {
			t.Errorf("NotNegative(%v) is %v", a, got)
		}
		for _, b := range rising {
			if got := Less(a, b); got != oneIf[a < b] {
				t.Errorf("Less(%v, %v) is %v", a, b, got)
			}
		}
	}
}
