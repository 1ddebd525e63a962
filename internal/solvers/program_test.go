//go:build unix

package solvers

import (
	"errors"
	"os"
	"path/filepath"
	"testing"
	"time"
)

func TestASolverThatIgnoresItsTimeLimitIsEnded(t *testing.T) {
	defer func(grace time.Duration) { leastGrace = grace }(leastGrace)
	leastGrace = time.Millisecond
	path := filepath.Join(t.TempDir(), "cbc")
	if err := os.WriteFile(path, []byte("#!/bin/sh\nsleep 600\n"), 0o777); err != nil {
		t.Fatal(err)
	}
	s := &Solver{spec: &spec{calls: callCBC, solution: "out.sol", nodes: `(\d+)`}, path: path, run: runPrograms}
	got, err := s.Run(t.Context(), Job{Dir: t.TempDir(), TimeLimit: time.Millisecond})
	if err != nil || !errors.Is(got[0].Err, ErrOverran) || got[0].Solution != "" {
		t.Errorf("got %+v and %v", got, err)
	}
}
