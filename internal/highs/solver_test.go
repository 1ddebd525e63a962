package highs_test

import (
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pupgen/pupgen/internal/highs"
	"github.com/pupgen/pupgen/internal/testkit"
)

// withKnapsack hands work a model whose optimum, -13, takes the last two items.
func withKnapsack(t *testing.T, work func(*highs.Solver)) {
	lib := testkit.HiGHS(t)
	err := <-lib.Go(func() error {
		s := lib.NewSolver(1)
		defer s.Close()
		s.Set("presolve", "off")
		var rows highs.Rows
		rows.Begin(math.Inf(-1), 10)
		for k, item := range []struct{ value, weight float64 }{{10, 7}, {7, 5}, {6, 5}} {
			s.AddColumns([]highs.Column{{Cost: -item.value, Upper: 1, Integer: true}})
			rows.Term(k, item.weight)
		}
		s.AddRows(&rows)
		work(s)
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestHooksSeeAndStopARun(t *testing.T) {
	withKnapsack(t, func(s *highs.Solver) {
		if status, err := s.Watch(highs.Hooks{Stop: func() bool { return true }}); status != highs.Interrupted {
			t.Errorf("status %v, error %v; want an interruption", status, err)
		}
		s.Forget()
		want, seen := []float64{0, 1, 1}, false
		status, err := s.Watch(highs.Hooks{
			Solution: func(values []float64) { seen = seen || slices.Equal(values, want) },
			Progress: func(p highs.Progress) {
				if p.Bound > -13+1e-6 {
					t.Errorf("the bound %v is above the optimum", p.Bound)
				}
			},
		})
		if status != highs.Optimal || !seen || !slices.Equal(s.Values(), want) || s.Objective() != -13 || s.Progress().Bound != -13 {
			t.Errorf("status %v, error %v, values %v (seen: %v), progress %+v", status, err, s.Values(), seen, s.Progress())
		}
	})
}

func TestRefusalIsReported(t *testing.T) {
	withKnapsack(t, func(s *highs.Solver) {
		s.Tune("no_such_option", 1)
		if _, err := s.Run(); err != nil {
			t.Errorf("after Tune: %v", err)
		}
		s.Set("no_such_option", 1)
		if _, err := s.Run(); err == nil || !strings.Contains(err.Error(), "no_such_option") {
			t.Errorf("after Set: %v; want an error that names the option", err)
		}
	})
}

func TestLoadsFromItsFolder(t *testing.T) {
	lib := testkit.HiGHS(t)
	if !filepath.IsAbs(lib.Path) {
		testkit.Untested(t, "the system's loader does not tell where HiGHS is")
	}
	if again, err := highs.Load(filepath.Dir(lib.Path)); err != nil || again.Version != lib.Version {
		t.Errorf("got %+v, %v; want version %s", again, err, lib.Version)
	}
}
