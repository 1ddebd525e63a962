//go:build unix

package bench_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/pupgen/pupgen/bench"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/verify"
)

// mockCBC puts a cbc on PATH that solves the trial model, and runs the script on any other.
func mockCBC(t *testing.T, script string) {
	t.Helper()
	dir := t.TempDir()
	text := "#!/bin/sh\necho Welcome to the CBC MILP Solver\necho Version: 9.9\n" +
		"case $1 in trial.lp) echo done > out.sol; exit ;; esac\n" + script
	if err := os.WriteFile(filepath.Join(dir, "cbc"), []byte(text), 0o777); err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", dir+string(filepath.ListSeparator)+os.Getenv("PATH"))
}

// says is a script that writes a solution of examples/inst.txt. Its optimum is 149, at the sites 1, 5 and 6.
func says(status string, objective int, sites ...int) string {
	text := fmt.Sprintf("%s - objective value %d\n", status, objective)
	for k, j := range sites {
		text += fmt.Sprintf("%d x_%d 1 0\n", k, j)
	}
	return "cat > out.sol <<END\n" + text + "END\n"
}

func runMock(ctx context.Context, t *testing.T, search solve.Options) ([]bench.Record, error) {
	t.Helper()
	cases, err := bench.Grid{Files: []string{"../examples/inst.txt"}}.Cases()
	if err != nil {
		t.Fatal(err)
	}
	return bench.Run(ctx, cases, bench.Options{Methods: []string{"cbc:srm"}, Search: search, Dir: t.TempDir()})
}

func TestOnlyWhatVerifyLetsStandIsSolved(t *testing.T) {
	for name, c := range map[string]struct {
		script  string
		gap     float64
		status  solve.Status
		verdict verify.Verdict
		fault   bench.Fault
		solved  bool
	}{
		"right":            {says("Optimal", 149, 1, 5, 6), 0, solve.Optimal, verify.Optimal, "", true},
		"too dear":         {says("Optimal", 247, 1, 2, 3), 0, solve.Feasible, verify.Suboptimal, bench.Refuted, false},
		"within the gap":   {says("Optimal", 247, 1, 2, 3), 0.5, solve.Feasible, verify.Suboptimal, "", true},
		"beyond the gap":   {says("Optimal", 247, 1, 2, 3), 0.1, solve.Feasible, verify.Suboptimal, bench.Refuted, false},
		"wrong objective":  {says("Optimal", 100, 1, 5, 6), 0, solve.Unknown, verify.Invalid, bench.Refuted, false},
		"false infeasible": {says("Infeasible", 0), 0, solve.Unknown, verify.Invalid, bench.Refuted, false},
		"stopped":          {says("Stopped on time", 247, 1, 2, 3), 0, solve.Feasible, verify.Suboptimal, "", false},
		"stopped, lucky":   {says("Stopped on time", 149, 1, 5, 6), 0, solve.Feasible, verify.Optimal, "", false},
		"false bound": {"echo Lower bound: 200\n" + says("Stopped on time", 247, 1, 2, 3),
			0, solve.Feasible, verify.Suboptimal, bench.Refuted, false},
		"crash":   {"kill -SEGV $$", 0, solve.Unknown, verify.Undecided, bench.Failed, false},
		"garbage": {"echo what > out.sol", 0, solve.Unknown, verify.Undecided, bench.Failed, false},
	} {
		t.Run(name, func(t *testing.T) {
			mockCBC(t, c.script)
			records, err := runMock(t.Context(), t, solve.Options{Gap: c.gap})
			if err != nil {
				t.Fatal(err)
			}
			r, table := records[0], bench.Summarize(records).Table()
			if r.Status != c.status || r.Verdict != c.verdict || r.Fault != c.fault || r.SolverVersion != "9.9" ||
				strings.Contains(table, "1/1") != c.solved ||
				len(bench.Refutations(records)) > 0 != (c.fault == bench.Refuted) {
				t.Errorf("got %+v\n%s", r.Outcome, table)
			}
		})
	}
}

func TestTheLimitsReachTheSolver(t *testing.T) {
	file := filepath.Join(t.TempDir(), "args")
	mockCBC(t, `echo "$@" > `+file+"\n"+says("Optimal", 149, 1, 5, 6))
	if _, err := runMock(t.Context(), t,
		solve.Options{Gap: 0.25, Threads: 3, TimeLimit: 1500 * time.Millisecond}); err != nil {
		t.Fatal(err)
	}
	args, _ := os.ReadFile(file)
	for _, want := range []string{"-ratioGap 0.25 ", "-threads 3 ", "-seconds 1.5 "} {
		if !strings.Contains(string(args), want) {
			t.Errorf("cbc got %q, without %q", args, want)
		}
	}
}

func TestAnInterruptEndsTheSolverAndItsChildren(t *testing.T) {
	pipe := filepath.Join(t.TempDir(), "pipe")
	if err := syscall.Mkfifo(pipe, 0o666); err != nil {
		t.Fatal(err)
	}
	mockCBC(t, "(echo started; exec sleep 600) > "+pipe+" & wait")
	ctx, interrupt := context.WithCancel(t.Context())
	ended := make(chan error)
	go func() {
		from, err := os.Open(pipe)
		interrupt()
		if err == nil {
			_, err = io.Copy(io.Discard, from) // this returns once the child has ended
		}
		ended <- errors.Join(err, from.Close())
	}()
	if records, err := runMock(ctx, t, solve.Options{}); !errors.Is(err, context.Canceled) || len(records) > 0 {
		t.Errorf("got %v and %v, want no result", records, err)
	}
	if err := <-ended; err != nil {
		t.Error(err)
	}
}

func TestAMissingSolverIsRefusedBeforeTheFirstRun(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	t.Setenv("PUPGEN_PYTHON", "none")
	cases, _ := bench.Grid{Files: []string{"../examples/inst.txt"}}.Cases()
	for name, want := range map[string]string{
		"gurobi:srm": `put the program gurobi_cl on PATH, or run "pip install gurobipy"`,
		"mosek:srm":  `unknown solver "mosek"`,
		"cbc:weak":   "names no model",
	} {
		dir := filepath.Join(t.TempDir(), "out")
		_, err := bench.Run(t.Context(), cases, bench.Options{Methods: []string{"lagrangian", name}, Dir: dir})
		if _, made := os.Stat(dir); err == nil || !strings.Contains(err.Error(), want) || made == nil {
			t.Errorf("%s: got %v, want %q and no folder", name, err, want)
		}
	}
}
