package proof

import (
	"bytes"
	"errors"
	"testing"

	"github.com/pupgen/pupgen/internal/memory"
	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/lagrangian"
)

func TestACheckGivesUpThreadsBeforeItRefuses(t *testing.T) {
	defer func() { checkMemory = memory.Check }()
	in, file := testkit.KindNamed("dense").Sized(1, 35, 13), new(bytes.Buffer)
	solved, err := lagrangian.Solve(t.Context(), in, solve.Options{Threads: 1, Proof: file})
	if err != nil {
		t.Fatal(err)
	}
	errFull := errors.New("full")
	// run allows only what the check needs at its start, on so many threads.
	run := func(threads int) (got Result, refusals int, err error) {
		checkMemory = func(string, int64) error { return nil }
		r, _ := newRoom(in, threads, 0)
		checkMemory = func(_ string, bytes int64) error {
			if bytes <= r.fixed+int64(threads)*r.forAThread {
				return nil
			}
			refusals++
			return errFull
		}
		got, err = Check(t.Context(), in, bytes.NewReader(file.Bytes()), Options{Threads: threads})
		return got, refusals, err
	}
	if got, refusals, err := run(8); err != nil || !got.Valid || got.Bound != solved.Objective || refusals == 0 {
		t.Errorf("with room for 8 threads, got %+v and %v after %d refusals", got, err, refusals)
	}
	if got, _, err := run(1); !errors.Is(err, errFull) || got.Valid || got.Problems != nil {
		t.Errorf("with no room for a step, got %+v and %v", got, err)
	}
}
