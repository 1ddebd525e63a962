// Pupgen writes the p-median problem with user preferences as a model for any
// MILP solver, solves it exactly, and certifies other solvers' solutions.
package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"syscall"

	"github.com/urfave/cli/v2"

	"github.com/pupgen/pupgen/cmd/pupgen/internal/ulimit"
	"github.com/pupgen/pupgen/internal/memory"
	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/internal/version"
)

// An exitCode, returned by a command as its error, ends the program without a
// message: the command has printed its result.
type exitCode int

const (
	exitRefuted   exitCode = 1 // a refuted claim, an infeasible instance, a contradiction
	exitBadInput  exitCode = 2
	exitUndecided exitCode = 3
)

func (e exitCode) Error() string { return fmt.Sprintf("exit code %d", int(e)) }

func main() {
	ulimit.Prepare()
	tuneCollector()
	memory.Govern(func(text string) { fmt.Fprintln(os.Stderr, "note:", text) })
	catchSignals()
	followCaller()
	os.Exit(run(os.Args))
}

const interrupted = "pupgen: interrupted"

// ballast is never touched, so it takes no memory. It only keeps the collector
// from running while the heap is tiny, where it took a third of a solve's time.
var ballast []byte

// tuneCollector lets garbage reach 40% of the live heap, not Go's usual 100%. The
// heap is mostly large arrays of numbers, which cost next to nothing to scan.
func tuneCollector() {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(40)
		ballast = make([]byte, 8<<20)
		runtime.KeepAlive(ballast)
	}
}

func run(args []string) int {
	err := dispatch(args)
	if code, ok := errors.AsType[exitCode](err); ok {
		return int(code)
	}
	switch {
	case err == nil:
		return 0
	case errors.Is(err, syscall.EPIPE):
		return int(exitBadInput) // the reader left, and needs no telling
	case errors.Is(err, context.Canceled):
		fmt.Fprintln(os.Stderr, interrupted)
		return int(exitUndecided)
	}
	fmt.Fprintln(os.Stderr, "pupgen:", readable.Line(err.Error()))
	return int(exitBadInput)
}

// dispatch runs the command that the arguments name.
func dispatch(args []string) error {
	if len(args) > 1 && args[1] == completeRequest {
		return printCompletions(os.Stdout, args[2:])
	}
	app := newApp()
	for _, cmd := range commands() {
		app.Commands = append(app.Commands, cmd.Command)
		if len(args) > 1 && cmd.HasName(args[1]) {
			rest, err := cmd.flagsFirst(args[2:])
			if err != nil {
				return err
			}
			args = slices.Concat(args[:2], rest)
		}
	}
	if len(args) > 2 && args[1] == "help" && !strings.HasPrefix(args[2], "-") && args[2] != "help" && app.Command(args[2]) == nil {
		return unknownCommand(app, args[2])
	}
	return app.Run(args)
}

func newApp() *cli.App {
	cli.HelpPrinter = printHelp
	return &cli.App{
		Name:                      "pupgen",
		Version:                   cmp.Or(version.String(), "(devel)"),
		DisableSliceFlagSeparator: true,
		OnUsageError:              usageError,
		ExitErrHandler:            func(*cli.Context, error) {}, // run reports errors
		Action: func(c *cli.Context) error {
			if c.Args().Present() {
				return unknownCommand(c.App, c.Args().First())
			}
			if err := cli.ShowAppHelp(c); err != nil {
				return err
			}
			return exitBadInput
		},
	}
}
