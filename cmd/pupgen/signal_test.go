//go:build unix

package main

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"
)

func pupgen(t *testing.T, dir string, args ...string) *exec.Cmd {
	t.Helper()
	command := exec.CommandContext(t.Context(), "pupgen", args...) // TestMain puts it on PATH
	command.Dir = dir
	return command
}

// withHardInstance returns a folder whose inst.txt would take days to prove.
func withHardInstance(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	if out, err := pupgen(t, dir, "random", "--size", "300x200", "-p", "25", "--delta", "1", "-o", "inst.txt").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	return dir
}

func TestCtrlCStillReportsAndSavesThePlan(t *testing.T) {
	dir := withHardInstance(t)
	// A signal that comes before the search ends the program at once, so try later and later.
	for wait := 200 * time.Millisecond; wait < time.Minute; wait *= 2 {
		var out bytes.Buffer
		command := pupgen(t, dir, "solve", "inst.txt", "--json", "-o", "plan.sol")
		command.Stdout = &out
		if err := command.Start(); err != nil {
			t.Fatal(err)
		}
		time.Sleep(wait)
		if err := command.Process.Signal(os.Interrupt); err != nil {
			t.Fatal(err)
		}
		if _ = command.Wait(); !command.ProcessState.Exited() {
			continue
		}
		var got runJSON
		if err := json.Unmarshal(out.Bytes(), &got); err != nil || command.ProcessState.ExitCode() != int(exitUndecided) {
			t.Fatalf("%v, with the output %s", command.ProcessState, &out)
		}
		if _, err := os.Stat(filepath.Join(dir, "plan.sol")); err != nil || len(got.Open) != 25 || !(*got.Bound < *got.Objective) {
			t.Fatalf("got %s, and for the saved plan %v", &out, err)
		}
		return
	}
	t.Fatal("Ctrl-C never reached the search")
}

func TestClosedPipeEndsQuietly(t *testing.T) {
	var complaints bytes.Buffer
	command := pupgen(t, withHardInstance(t), "srm", "inst.txt")
	command.Stderr = &complaints
	pipe, err := command.StdoutPipe()
	if err == nil {
		err = command.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	if _, err := pipe.Read(make([]byte, 100)); err != nil {
		t.Fatal(err)
	}
	_ = pipe.Close()
	if _ = command.Wait(); complaints.Len() > 0 {
		t.Errorf("got %q on standard error", &complaints)
	}
}
