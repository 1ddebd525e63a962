//go:build unix

package main

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/pupgen/pupgen/internal/ask"
)

// mustRun fails unless the command exits with the given code.
func mustRun(t *testing.T, command *exec.Cmd, code exitCode) string {
	t.Helper()
	var complaints bytes.Buffer
	command.Stderr = &complaints
	out, err := command.Output()
	if command.ProcessState == nil || command.ProcessState.ExitCode() != int(code) {
		t.Fatalf("%v: got %v, want exit code %d\n%s%s", command.Args, err, code, out, &complaints)
	}
	return string(out) + understoodLines.ReplaceAllString(complaints.String(), "")
}

// understoodLines are those that every run prints of its reading.
var understoodLines = regexp.MustCompile(`(?m)^(customers|sites|cost|choice|not used)  .*\n`)

type mergedJSON struct {
	ask.Run
	ask.Job
}

// merged returns the state of a job without any fault.
func merged(t *testing.T, dir, job string, code exitCode) (got mergedJSON) {
	t.Helper()
	if out := mustRun(t, pupgen(t, dir, "merge", job, "--json"), code); json.Unmarshal([]byte(out), &got) != nil {
		t.Fatalf("got %s", out)
	}
	return got
}

// await polls until something has happened. The limit only ends a test that hangs.
func await(t *testing.T, what string, happened func() bool) {
	t.Helper()
	for limit := time.Now().Add(5 * time.Minute); !happened(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(limit) {
			t.Fatal("waited in vain until " + what)
		}
	}
}

// hasFile reports whether a folder holds a name that matches.
func hasFile(dir, pattern string) bool {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if ok, _ := filepath.Match(pattern, entry.Name()); ok {
			return true
		}
	}
	return false
}

// isWritingProof reports whether a worker has begun its search.
func isWritingProof(job string) bool { return isWritingIn(filepath.Join(job, "proofs")) }

// isWritingIn reports whether an output is under way in a folder. On Linux it may have
// no name yet, and then shows only among its writer's descriptors.
func isWritingIn(dir string) bool {
	dir, _ = filepath.EvalSymlinks(dir)
	descriptors, _ := filepath.Glob("/proc/[0-9]*/fd/*")
	return hasFile(dir, ".pupgen-*") || slices.ContainsFunc(descriptors, func(fd string) bool {
		target, _ := os.Readlink(fd)
		return strings.HasPrefix(target, dir+"/#")
	})
}

func withHardJob(t *testing.T) (dir string) {
	dir = withHardInstance(t)
	mustRun(t, pupgen(t, dir, "split", "inst.txt", "--parts", "1", "--proof", "--threads", "1", "-o", "job"), 0)
	return dir
}

func checkJobProof(t *testing.T, dir, job string, code exitCode) (shown string) {
	t.Helper()
	mustRun(t, pupgen(t, dir, "merge", job, "--proof", "job.proof"), code)
	return mustRun(t, pupgen(t, dir, "check", "inst.txt", "job.proof", "--json"), 0)
}

func TestWorkSavesOnRepeatedSIGTERM(t *testing.T) {
	t.Parallel()
	dir := withHardJob(t)
	worker := pupgen(t, dir, "work", "job", "--threads", "1")
	if err := worker.Start(); err != nil {
		t.Fatal(err)
	}
	await(t, "the search began", func() bool { return isWritingProof(filepath.Join(dir, "job")) })
	go func() {
		for worker.Process.Signal(syscall.SIGTERM) == nil {
			time.Sleep(time.Millisecond)
		}
	}()
	if _ = worker.Wait(); worker.ProcessState.ExitCode() != int(exitUndecided) || !hasFile(filepath.Join(dir, "job/results/1"), "1-*") {
		t.Fatalf("it ended with %v, or saved nothing", worker.ProcessState)
	}
	checkJobProof(t, dir, "job", exitUndecided)
}

func TestKilledWorkerKeepsWhatItHadSaved(t *testing.T) {
	t.Parallel()
	dir := withHardJob(t)
	before := merged(t, dir, "job", exitUndecided)
	worker := pupgen(t, dir, "work", "job", "--threads", "1", "--save-every", "1ms")
	if err := worker.Start(); err != nil {
		t.Fatal(err)
	}
	await(t, "it saved and went on", func() bool {
		return hasFile(filepath.Join(dir, "job/results/1"), "1-*") && isWritingProof(filepath.Join(dir, "job"))
	})
	_, _ = worker.Process.Kill(), worker.Wait()
	if after := merged(t, dir, "job", exitUndecided); after.Nodes <= before.Nodes || *after.Bound < *before.Bound {
		t.Errorf("got %+v, and then %+v", before, after)
	}
	checkJobProof(t, dir, "job", exitUndecided)
}

// A limit on the size of files fails writes as a full disk does.
func TestFullDiskLosesNothing(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	cramped := func(blocks, args string) *exec.Cmd {
		command := exec.CommandContext(t.Context(), "sh", "-c", "ulimit -f "+blocks+" && exec pupgen "+args)
		command.Dir = dir
		return command
	}
	mustRun(t, pupgen(t, dir, "random", "--size", "80x70", "-p", "8", "--delta", "1", "-o", "inst.txt"), 0)
	for _, job := range []string{"plain", "proven --proof"} {
		mustRun(t, cramped("1", "split inst.txt --parts 2 -o "+job), exitBadInput)
		mustRun(t, cramped("unlimited", "split inst.txt --threads 1 --parts 2 -o "+job), 0)
		job, _, _ = strings.Cut(job, " ")
		before := merged(t, dir, job, exitUndecided)
		if out := mustRun(t, cramped("0", "work "+job), exitBadInput); !strings.Contains(out, "cannot write") {
			t.Errorf("got %s", out)
		}
		if after := merged(t, dir, job, exitUndecided); after.Nodes != before.Nodes {
			t.Errorf("got %+v, and then %+v", before, after)
		}
		mustRun(t, pupgen(t, dir, "work", job), 0)
		merged(t, dir, job, 0)
	}
	checkJobProof(t, dir, "proven", 0)
}

// oddName would do harm in a shell, or in an #SBATCH line, if it were not kept as text.
const oddName = "it's a \"job\" $(touch ran) `touch ran`; %a *"

func TestScriptKeepsPathsAsText(t *testing.T) {
	t.Parallel()
	dir, job := t.TempDir(), oddName+"\n#SBATCH --array=9\ntouch ran"
	mustRun(t, pupgen(t, dir, "random", "--size", "80x70", "-p", "8", "--delta", "1", "-o", "inst.txt"), 0)
	mustRun(t, pupgen(t, dir, "split", "inst.txt", "--parts", "2", "--threads", "1", "-o", job), 0)
	// This scontrol knows nothing, so the script falls back on the path in its text.
	if err := os.WriteFile(filepath.Join(dir, "scontrol"), []byte("#!/bin/sh\n"), 0o777); err != nil {
		t.Fatal(err)
	}
	task := func(part string, args ...string) *exec.Cmd {
		command := exec.CommandContext(t.Context(), "sh", args...)
		command.Dir = dir
		command.Env = append(os.Environ(), "SLURM_JOB_ID=1", "SLURM_ARRAY_TASK_ID="+part, "PATH="+dir+":"+os.Getenv("PATH"))
		return command
	}
	mustRun(t, task("1", job+"/slurm.sh"), 0)
	if err := os.Rename(filepath.Join(dir, job), filepath.Join(dir, "moved")); err != nil {
		t.Fatal(err)
	}
	if out := mustRun(t, task("2", "moved/slurm.sh"), exitBadInput); !strings.Contains(out, "name its folder") {
		t.Errorf("got %s", out)
	}
	mustRun(t, task("2", "moved/slurm.sh", "moved"), 0)
	if merged(t, dir, "moved", 0); hasFile(dir, "ran") {
		t.Error("the path ran as a command")
	}
}
