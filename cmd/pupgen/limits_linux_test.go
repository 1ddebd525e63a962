package main

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"
)

// An ending is how a command ended.
type ending struct {
	*os.ProcessState
	stdout, stderr string
}

var (
	errorLine = regexp.MustCompile(`(?m)^pupgen: .*`)
	dump      = regexp.MustCompile(`goroutine \d|fatal error|panic:|runtime[:/]`)
)

// line returns the command's one line of error, or "" if it gave a result. Anything else fails the test.
func (e ending) line(t *testing.T, what string) string {
	t.Helper()
	lines, code := errorLine.FindAllString(e.stderr, -1), exitCode(e.ExitCode())
	switch {
	case dump.MatchString(e.stderr):
	case len(lines) == 1 && code != 0 && code != exitRefuted:
		return lines[0]
	case len(lines) == 0 && (code == 0 || (code == exitUndecided || code == exitRefuted) && e.stdout != ""):
		return ""
	}
	t.Fatalf("%s ends with %v, and with neither one line nor a result:\n%.500s\n%.2000s", what, e.ProcessState, e.stdout, e.stderr)
	return ""
}

// runUntil runs a line of sh in the folder. Once it has begun, it calls meanwhile, if
// that is set. The limit only ends a command that does not stop.
func runUntil(t *testing.T, dir, script string, stdin *os.File, meanwhile func(*os.Process)) ending {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	var stdout, stderr bytes.Buffer
	command := exec.CommandContext(ctx, "sh", "-c", script)
	command.Dir, command.Stdin, command.Stdout, command.Stderr = dir, stdin, &stdout, &stderr
	command.Env = append(os.Environ(), "GOMAXPROCS=2")
	if err := command.Start(); err != nil {
		t.Fatal(err)
	}
	if meanwhile != nil {
		meanwhile(command.Process)
	}
	_ = command.Wait() // the state tells
	return ending{command.ProcessState, stdout.String(), stderr.String()}
}

// withPlan adds plan.txt to the folder: a list of the first sites.
func withPlan(t *testing.T, dir string, sites int) {
	var list []byte
	for j := range sites {
		list = fmt.Appendln(list, j+1)
	}
	if err := os.WriteFile(filepath.Join(dir, "plan.txt"), list, 0o666); err != nil {
		t.Fatal(err)
	}
}

// takenAtStart returns the megabytes that count against ulimit -d and -v as pupgen begins to read.
func takenAtStart(t *testing.T, dir string) (data, addresses int) {
	from, to, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	var status []byte
	runUntil(t, dir, "exec pupgen solve -", from, func(p *os.Process) {
		_ = from.Close()
		_, _ = to.Write(bytes.Repeat([]byte("1 2\n"), 1<<15)) // more than a pipe holds
		status, _ = os.ReadFile(fmt.Sprintf("/proc/%d/status", p.Pid))
		_ = to.Close()
	})
	megabytes := func(field string) (kB int) {
		_, rest, _ := strings.Cut(string(status), field)
		if _, err := fmt.Sscan(rest, &kB); err != nil {
			t.Fatalf("%s %v in %s", field, err, status)
		}
		return kB >> 10
	}
	return megabytes("VmData:"), megabytes("VmSize:")
}

// The caps lie far from what each command needs, since close to that the runtime may fail first.
func TestUnderAMemoryCapWhatCannotFitIsRefused(t *testing.T) {
	dir := t.TempDir()
	mustRun(t, pupgen(t, dir, "random", "--size", "1500x100", "-p", "5", "--delta", "1", "-o", "inst.txt"), 0)
	mustRun(t, pupgen(t, dir, "solve", "inst.txt", "--time-limit", "0.01", "--proof", "inst.proof"), exitUndecided)
	withPlan(t, dir, 5)
	// The Go runtime takes memory before any code of ours runs, and more with each thread.
	data, addresses := takenAtStart(t, dir)
	caps := map[string]int{"-d": data + 400, "-v": addresses + 800}

	const drawn = " --scenarios 600 --error 0.5" // 90 million pairs, which take gigabytes
	for args, tooMuch := range map[string]string{
		"solve inst.txt --time-limit 0.1 --proof solve.proof": drawn,
		"verify inst.txt plan.txt --time-limit 0.1":           drawn,
		"report inst.txt --time-limit 0.1 -o page.html":       drawn,
		"sweep inst.txt -p 2,6 --time-limit 0.1":              drawn,
		"split inst.txt --parts 4 --time-limit 0.1 -o job$$":  drawn,
		"check inst.txt inst.proof":                           drawn,
		"stress inst.txt plan.txt --error 1 --time-limit 0.1": " --draws 10000000 --scenarios 600",
		"bench --size 50x20 -p 5 --figures none -o runs$$":    " --size 90000x1000",
		"random --family rnd --size 50x20 -o /dev/null":       " --size 90000x1000",
	} {
		t.Run(strings.Fields(args)[0], func(t *testing.T) {
			t.Parallel()
			for flag, megabytes := range caps {
				script := fmt.Sprintf("ulimit %s %d && exec pupgen %s", flag, megabytes<<10, args)
				if line := runUntil(t, dir, script, nil, nil).line(t, script); line != "" {
					t.Errorf("%s: %s, want a result", script, line)
				}
				script += tooMuch
				if line := runUntil(t, dir, script, nil, nil).line(t, script); !strings.Contains(line, "ulimit "+flag) {
					t.Errorf("%s: got %q, want a refusal that names the limit", script, line)
				}
			}
		})
	}
}

// interrupt feeds a command inst.txt on its standard input, and sends Ctrl-C so long
// after that. A wait below zero withholds the end of the input.
func interrupt(t *testing.T, dir, args string, wait time.Duration) ending {
	t.Helper()
	instance, errFile := os.ReadFile(filepath.Join(dir, "inst.txt"))
	from, to, errPipe := os.Pipe()
	if errFile != nil || errPipe != nil {
		t.Fatal(errFile, errPipe)
	}
	defer to.Close()
	return runUntil(t, dir, "exec pupgen "+args, from, func(p *os.Process) {
		_ = from.Close()
		// No pipe holds the instance, so after this the command is under way.
		if _, err := to.Write(instance); err == nil && wait >= 0 {
			_ = to.Close()
			time.Sleep(wait)
		}
		_ = p.Signal(os.Interrupt) // it may have ended
	})
}

func TestCtrlCInAnyPhaseGivesOneLineOrAResult(t *testing.T) {
	const short = " --time-limit 0.15 --scenarios 2 --error 1" // so that the later phases come soon
	for _, c := range []struct{ args, kept string }{
		{"solve - -o out.sol --proof out.proof", "open site"},
		{"solve -" + short, "fresh draw"},
		{"report - -o out.html --proof out.proof --error 1", "Not proven"},
		{"report - -o out.html" + short, "Not proven"},
		{"verify - plan.txt", ""},
		{"sweep - -p 20..30 --plot out.svg", "20"},
		{"stress - plan.txt --error 1 --draws 5000000 --plot out.svg", "stopped short of 5,000,000"},
		{"split - --parts 100 -o job$$", "The job is written"},
		{"srm - -o /dev/null --start out.mst --start-format gurobi", ""},
		{"convert - --scenarios 15 --error 1 -o out.xlsx", ""},
	} {
		t.Run(c.args, func(t *testing.T) {
			t.Parallel()
			dir := withHardInstance(t)
			withPlan(t, dir, 25)
			kept := c.kept == ""
			// The waits go on until one finds the command with something to keep.
			for wait := -time.Millisecond; wait < 500*time.Millisecond || !kept; wait = max(30*time.Millisecond, wait*5/2) {
				e := interrupt(t, dir, c.args, wait)
				line := e.line(t, fmt.Sprint("Ctrl-C after ", wait))
				if line != "" && !strings.Contains(line, "interrupted") || wait < 0 && line == "" || wait > time.Minute {
					t.Fatalf("Ctrl-C after %v: %v\n%s%s", wait, e.ProcessState, e.stdout, e.stderr)
				}
				kept = kept || strings.Contains(e.stdout, c.kept)
			}
			if page, err := os.ReadFile(filepath.Join(dir, "out.html")); err == nil && !bytes.Contains(page, []byte("</html>")) {
				t.Error("the page is cut short")
			}
		})
	}
}

func TestAKilledRunLeavesNoDeadEnd(t *testing.T) {
	t.Parallel()
	dir := withHardInstance(t)
	kill := func(script, folder string) {
		e := runUntil(t, dir, script, nil, func(p *os.Process) {
			await(t, "it wrote its proof", func() bool { return isWritingIn(filepath.Join(dir, folder)) })
			_ = p.Kill()
		})
		if e.Sys().(syscall.WaitStatus).Signal() != syscall.SIGKILL {
			t.Fatalf("%s ended with %v: %s", script, e.ProcessState, e.stderr)
		}
	}
	kill("exec pupgen solve inst.txt --proof inst.proof", ".")
	if mustRun(t, pupgen(t, dir, "random", "-o", "other.txt"), 0); hasFile(dir, ".*") {
		t.Error("the killed search has left a file")
	}
	kill("exec pupgen split inst.txt --parts 10000 --proof -o job", "job/proofs")
	if out := mustRun(t, pupgen(t, dir, "work", "job"), exitBadInput); !strings.Contains(out, "was killed; run the same pupgen split again") {
		t.Errorf("work says %s", out)
	}
	mustRun(t, pupgen(t, dir, "split", "inst.txt", "--parts", "2", "--time-limit", "0.1", "-o", "job"), 0)
	merged(t, dir, "job", exitUndecided)
}
