package solvertest

import (
	"math"
	"testing"

	"github.com/pupgen/pupgen/bench"
	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup/instfile"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/verify"
)

// race runs bench with the embedded solver, and then with another on each of the models.
func (s solver) race(t *testing.T, grid bench.Grid, models ...string) []bench.Record {
	t.Helper()
	s.find(t)
	if s.asPackage {
		t.Setenv("PATH", "") // which hides the program, but not PUPGEN_PYTHON
	}
	methods := []string{"lagrangian"}
	for _, model := range models {
		methods = append(methods, s.key+":"+model)
	}
	cases, err := grid.Cases()
	if err != nil {
		t.Fatal(err)
	}
	records, err := bench.Run(t.Context(), cases, bench.Options{Methods: methods, Dir: t.TempDir()})
	if err != nil {
		t.Fatal(err)
	}
	return records
}

func checkAllSolved(t *testing.T, records []bench.Record) {
	t.Helper()
	for _, r := range records[1:] {
		optimum := records[0].Objective
		if r.Status != solve.Optimal || r.Verdict != verify.Optimal || math.Abs(r.Objective-optimum) > 1e-6*optimum ||
			r.SolverVersion == "" || r.Elapsed <= 0 {
			t.Errorf("%s: got %+v, want a verified optimum of %v", r.Method, r.Outcome, optimum)
		}
	}
	if sentences := bench.Contradictions(records); sentences != nil {
		t.Error(sentences)
	}
}

func TestBenchTimesEachSolver(t *testing.T) {
	for _, s := range all[:len(all)-1] {
		t.Run(s.name, func(t *testing.T) {
			checkAllSolved(t, s.race(t, bench.Grid{Files: []string{"../../examples/inst.txt"}}, "pdrm", "strong"))
		})
	}
}

func sanFrancisco(t *testing.T) bench.Grid {
	return bench.Grid{
		Files: []string{testkit.Data(t, "san-francisco", "SF_network_distance_candidateStore_16_censusTract_205_new.csv")},
		Ps:    []int{4},
		Read:  instfile.Options{Columns: map[string]string{"customer": "DestinationName", "site": "name"}},
	}
}

// The free editions do not hold this model, which is a result too.
func TestBenchOnSanFrancisco(t *testing.T) {
	for _, s := range all {
		if !s.commercial && !s.asPackage && s.key != "cbc" {
			continue
		}
		t.Run(s.name, func(t *testing.T) {
			records := s.race(t, sanFrancisco(t), "strong")
			if r := records[1]; r.Fault != bench.TooLarge || !s.commercial || r.Status != solve.Unknown {
				checkAllSolved(t, records)
			}
		})
	}
}
