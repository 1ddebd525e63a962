//go:build unix

package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"github.com/pupgen/pupgen/internal/ask"
	"github.com/pupgen/pupgen/internal/testkit"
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

func TestASignalStillReportsAndSavesThePlanAndTheProof(t *testing.T) {
	for _, stop := range []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP} {
		t.Run(stop.String(), func(t *testing.T) { stopSearch(t, stop) })
	}
}

func stopSearch(t *testing.T, stop os.Signal) {
	if stop == syscall.SIGHUP && signal.Ignored(stop) {
		testkit.Untested(t, "the tests run under nohup")
	}
	dir := withHardInstance(t)
	// A signal that comes before the search ends the program at once, so try later and later.
	for wait := 200 * time.Millisecond; wait < time.Minute; wait *= 2 {
		var out bytes.Buffer
		command := pupgen(t, dir, "solve", "inst.txt", "--json", "-o", "plan.sol", "--proof", "stopped.proof")
		command.Stdout = &out
		if err := command.Start(); err != nil {
			t.Fatal(err)
		}
		time.Sleep(wait)
		if err := command.Process.Signal(stop); err != nil {
			t.Fatal(err)
		}
		if _ = command.Wait(); !command.ProcessState.Exited() {
			continue
		}
		var got ask.Run
		if err := json.Unmarshal(out.Bytes(), &got); err != nil || command.ProcessState.ExitCode() != int(exitUndecided) {
			t.Fatalf("%v, with the output %s", command.ProcessState, &out)
		}
		if _, err := os.Stat(filepath.Join(dir, "plan.sol")); err != nil || len(got.Open) != 25 || !(*got.Bound < *got.Objective) {
			t.Fatalf("got %s, and for the saved plan %v", &out, err)
		}
		if out, err := pupgen(t, dir, "check", "inst.txt", "stopped.proof").Output(); err != nil || !bytes.Contains(out, []byte("only a bound")) {
			t.Fatalf("the check of the proof gives %v: %s", err, out)
		}
		return
	}
	t.Fatal("the signal never reached the search")
}

func TestHangUpStaysIgnoredUnderNohup(t *testing.T) {
	// The model is far larger than a pipe holds, so the signal comes while it is written.
	dir := withHardInstance(t)
	command := exec.CommandContext(t.Context(), "sh", "-c", `trap "" HUP; exec pupgen strong inst.txt -o /dev/stdout`)
	command.Dir = dir
	pipe, err := command.StdoutPipe()
	if err == nil {
		err = command.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	_, errFirst := pipe.Read(make([]byte, 100))
	errSignal := command.Process.Signal(syscall.SIGHUP)
	_, errRest := io.Copy(io.Discard, pipe)
	if err := errors.Join(errFirst, errSignal, errRest, command.Wait()); err != nil {
		t.Error(err)
	}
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
	if _ = command.Wait(); understoodLines.ReplaceAllString(complaints.String(), "") != "" {
		t.Errorf("got %q on standard error", &complaints)
	}
}
