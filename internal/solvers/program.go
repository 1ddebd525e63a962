package solvers

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"
)

// leastGrace is the least time that a solver has past its limit, to stop and write its solution.
// Tests lower it.
var leastGrace = 20 * time.Second

// withDeadline returns a context that ends with [ErrOverran] well after the jobs' time limits.
// Some solvers look at the clock only between their longest steps.
func withDeadline(ctx context.Context, jobs ...Job) (context.Context, context.CancelFunc) {
	var total time.Duration
	for _, j := range jobs {
		const century = 100 * 365 * 24 * time.Hour
		if j.TimeLimit <= 0 || j.TimeLimit > century {
			return context.WithCancel(ctx)
		}
		total += j.TimeLimit + max(leastGrace, j.TimeLimit/4)
	}
	return context.WithTimeoutCause(ctx, total, ErrOverran)
}

// execute runs a command to its end, which ctx may bring about. Whatever the command has started ends with it.
func execute(ctx context.Context, command *exec.Cmd) error {
	runtime.LockOSThread() // Linux ends the child when the thread that started it ends
	defer runtime.UnlockOSThread()
	tether(command)
	command.WaitDelay = time.Second
	if err := command.Run(); err == nil || ctx.Err() == nil {
		return err
	}
	return context.Cause(ctx)
}

func runPrograms(ctx context.Context, s *Solver, jobs []Job) ([]Outcome, error) {
	outcomes := make([]Outcome, len(jobs))
	for k, j := range jobs {
		options := s.spec.options(j)
		for _, c := range s.spec.calls(j, options) {
			err := s.spec.writeSettings(j, slices.Concat(options, c.more))
			if err == nil {
				outcomes[k], err = s.call(ctx, j, c)
			}
			if err != nil {
				return nil, err
			}
		}
	}
	return outcomes, nil
}

func (s *spec) writeSettings(j Job, options []Option) error {
	if !s.settingsFile {
		return nil
	}
	return os.WriteFile(j.path(settingsName), []byte(strings.Join(spell("%s = %s\n", options), "")), 0o666)
}

func (s *Solver) call(ctx context.Context, j Job, c call) (Outcome, error) {
	log, err := os.Create(j.path(LogName))
	if err != nil {
		return Outcome{}, err
	}
	defer log.Close()
	limited, cancel := withDeadline(ctx, j)
	defer cancel()
	command := exec.CommandContext(limited, s.path, c.args...)
	command.Args[0] = s.spec.program // solvers print it
	command.Dir, command.Stdin, command.Stdout, command.Stderr = j.Dir, strings.NewReader(c.input), log, log
	command.Env = append(command.Environ(), s.libraryPath()...)
	began := time.Now()
	err = execute(limited, command)
	if ctx.Err() != nil {
		return Outcome{}, ctx.Err()
	} else if command.ProcessState == nil {
		return Outcome{}, err
	}
	o := Outcome{Elapsed: time.Since(began), CPU: command.ProcessState.UserTime() + command.ProcessState.SystemTime()}
	// Exit codes tell little: CBC's is 0 whatever happens, and that of HiGHS is 1 at a time limit.
	_, unwritten := os.Stat(j.path(s.spec.solution))
	if errors.Is(err, ErrOverran) {
		o.Err = ErrOverran
	} else if err != nil && (unwritten != nil || !command.ProcessState.Exited()) {
		o.Err = fmt.Errorf("%w: %s", err, lastLine(j.log()))
	}
	return o, nil
}

// libraryPath returns the setting without which the highs of the PyPI package highsbox does not find its library.
func (s *Solver) libraryPath() []string {
	target, err := filepath.EvalSymlinks(s.path)
	if err != nil || !strings.Contains(target, "highs_dist") {
		return nil
	}
	folders := append([]string{filepath.Join(target, "..", "..", "lib")},
		filepath.SplitList(os.Getenv("LD_LIBRARY_PATH"))...)
	return []string{"LD_LIBRARY_PATH=" + strings.Join(folders, string(filepath.ListSeparator))}
}
