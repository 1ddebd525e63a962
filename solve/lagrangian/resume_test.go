package lagrangian

import (
	"bytes"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/bound"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/simd"
	"github.com/pupgen/pupgen/solve/lagrangian/subtree"
	"github.com/pupgen/pupgen/verify/proof"
)

func leaves(t *testing.T, r subtree.Report, roots ...subtree.Node) []subtree.Node {
	t.Helper()
	open, err := r.Outline.Leaves(roots)
	if err != nil {
		t.Fatal(err)
	}
	return open
}

// The checker follows its own tree, so it notices any node that a stop has lost or changed.
func TestPiecesOfStoppedSearchesMakeOneProof(t *testing.T) {
	t.Parallel()
	// It takes another thread to stop a batch, so that is up to the scheduler.
	for range 30 {
		if stopAndProve(t) > 0 {
			return
		}
	}
	t.Error("no search was stopped in a batch")
}

func stopAndProve(t *testing.T) (inBatches int) {
	t.Helper()
	for _, in := range append(branching(t), covering(2, 80, 60, 8, 10, smallWhole), covering(3, 80, 60, 8, 11, smallWhole)) {
		var file bytes.Buffer
		sum, scale, err := Split(t.Context(), in, solve.Options{Threads: 2, Proof: &file}, 3, 3)
		if err != nil {
			t.Fatal(err)
		}
		open := leaves(t, sum, subtree.Whole(in))
		top, stops := subtree.Hull(open), 0
		for ; len(open) > 0; stops++ {
			s := newSearch(in, solve.Options{Threads: 1 + stops%3, Start: sum.Plan, Proof: &file}, simd.Kernels()[0])
			var bounds atomic.Int64
			s.listen(func(*bound.Decisions, float64) {
				if bounds.Add(1) > int64(5+stops*stops) {
					s.pause()
				}
			})
			r, err := s.resume(t.Context(), subtree.Task{Nodes: open, Top: top, Scale: scale})
			if err != nil {
				t.Fatal(err)
			}
			for _, w := range s.workers {
				if slices.ContainsFunc(w.batch.lanes[:], func(l lane) bool { return l.busy }) {
					inBatches++
				}
			}
			open = leaves(t, r, open...)
			sum.Plan, sum.GivenUp, sum.Shown = r.Plan, min(sum.GivenUp, r.GivenUp), min(sum.Shown, r.Shown)
		}
		got, err := Conclude(in, solve.Options{Proof: &file}, scale, sum)
		if err != nil || stops < 2 {
			t.Fatalf("got %v after %d stops", err, stops)
		}
		testkit.CheckProof(t, in, got, mustSolve(t, in, solve.Options{}).Objective)
		checked, err := proof.Check(t.Context(), in, &file, proof.Options{})
		if err != nil || !checked.Valid || checked.Bound < got.Objective*(1-solve.DefaultGap) {
			t.Errorf("got %+v, %v for %+v", checked, err, got)
		}
	}
	return inBatches
}

// A plan that is given up within the gap may still be the best, so it limits the bound.
func TestSinglePlanWithinTheGapLimitsTheBound(t *testing.T) {
	choices := []pup.Choice{{Site: 0, Cost: 100}, {Site: 1, Cost: 95, Preference: 1}, {Site: 2, Cost: 0, Preference: 2}}
	in, err := pup.New(pup.Problem{P: 1, Sites: make([]pup.Site, 3), Customers: []pup.Customer{{Choices: choices}}})
	if err != nil {
		t.Fatal(err)
	}
	s := newSearch(in, solve.Options{Threads: 1, Gap: 0.2, Start: pup.Plan{0}}, simd.Portable)
	root := s.plant(t.Context())
	root.Status[1] = pup.Open
	if s.workers[0].bounder.derive(root.parent, &root.Decisions) != nil || s.result().Bound > 95 {
		t.Errorf("got %+v, though a plan costs 95", s.result())
	}
}
