package sweep

import (
	"testing"

	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup/instfile"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/lagrangian"
)

// The optima are published by Tian, Lin and He.
func TestPMPUP433(t *testing.T) {
	in, _, err := instfile.ReadFile(testkit.Data(t, "pmpup", "433.txt"), instfile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	points, err := Run(t.Context(), in, []int{14, 20, 30}, lagrangian.Solve, solve.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for k, want := range []float64{156, 100, 71} {
		if p := points[k]; !p.Settled() || p.Best.Objective != want {
			t.Errorf("got %+v, want %v", p, want)
		}
	}
}
