package main

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"sync"
	"syscall"
	"time"

	"github.com/urfave/cli/v2"
	"golang.org/x/term"
)

// A phase is a stretch of a command that can stop early and still give a result.
type phase struct{ cancel context.CancelFunc }

// signals is what Ctrl-C, SIGTERM and SIGHUP act on.
var signals = struct {
	sync.Mutex
	phases     map[*phase]bool
	stopped    time.Time // when a signal ended a phase, whose result is now on the way
	repeatsEnd bool      // a second SIGTERM ends the program, as a second Ctrl-C does
}{phases: map[*phase]bool{}, repeatsEnd: true}

// echo is the time within which two signals count as one. The command timeout sends
// each twice: to the process, and to its group.
const echo = 50 * time.Millisecond

// patience is how long a user waits after Ctrl-C before being told why.
const patience = 2 * time.Second

// interruptible returns a context that Ctrl-C, SIGTERM or SIGHUP ends. Outside such
// a phase there is nothing to keep, so they end the program at once. So does a second
// Ctrl-C or SIGTERM.
func interruptible(c *cli.Context) (ctx context.Context, stop context.CancelFunc) {
	ctx, cancel := context.WithCancel(c.Context)
	p := &phase{cancel}
	signals.Lock()
	defer signals.Unlock()
	signals.phases[p] = true
	return ctx, func() {
		cancel()
		signals.Lock()
		defer signals.Unlock()
		delete(signals.phases, p)
	}
}

// outlastSIGTERM is for a worker: schedulers repeat SIGTERM, and that must not cut its saving short.
func outlastSIGTERM() {
	signals.Lock()
	defer signals.Unlock()
	signals.repeatsEnd = false
}

// catchSignals is for the start of main.
func catchSignals() {
	inBackground := signal.Ignored(os.Interrupt) // as after & in a script
	caught := make(chan os.Signal, 1)
	signal.Notify(caught, os.Interrupt, syscall.SIGTERM)
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signal.Notify(caught, syscall.SIGHUP)
	}
	go func() {
		for s := range caught {
			if !stopPhases(s) && (s != os.Interrupt || !inBackground) {
				dieOf(s)
			}
		}
	}()
}

// stopPhases reports whether the program goes on after the signal.
func stopPhases(s os.Signal) bool {
	signals.Lock()
	defer signals.Unlock()
	if !signals.stopped.IsZero() {
		// A terminal that closes sends SIGHUP twice, and the plan is still to be saved.
		return s == syscall.SIGHUP || s == syscall.SIGTERM && !signals.repeatsEnd || time.Since(signals.stopped) < echo
	}
	for p := range signals.phases {
		p.cancel()
	}
	if len(signals.phases) == 0 {
		return false
	}
	if signals.stopped = time.Now(); s == os.Interrupt && term.IsTerminal(int(os.Stderr.Fd())) {
		time.AfterFunc(patience, func() {
			fmt.Fprintln(os.Stderr, "\nnote: finishing the result so far; Ctrl-C again ends at once, without it")
		})
	}
	return true
}

// dieOf ends the program by the signal itself, which tells a shell to leave its loop too.
func dieOf(s os.Signal) {
	time.AfterFunc(time.Second, func() { os.Exit(int(exitUndecided)) }) // the line may wait on a full pipe
	fmt.Fprintln(os.Stderr, interrupted)
	signal.Reset(s)
	if self, err := os.FindProcess(os.Getpid()); err != nil || self.Signal(s) != nil { // as on Windows
		os.Exit(int(exitUndecided))
	}
}
