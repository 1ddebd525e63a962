package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/pupgen/pupgen/internal/ask"
	"github.com/pupgen/pupgen/internal/files/textio"
	"github.com/pupgen/pupgen/report"
	"github.com/pupgen/pupgen/verify/proof"
)

func checkCommand() command {
	return command{operands: instanceAnd(1), Command: &cli.Command{
		Name:      "check",
		Usage:     "replay a proof in exact arithmetic, without trusting any solver",
		ArgsUsage: "INSTANCE PROOF",
		Description: "Give the instance the same flags as when solve --proof wrote the proof.\n" +
			"Exit code: 0 if the proof holds, even if it shows only a bound; 1 if it does not;\n" +
			"2 if it is unreadable or over a limit; 3 if the time ran out.",
		Flags: slices.Concat(instanceFlags(), []cli.Flag{
			&cli.IntFlag{Name: "threads", DefaultText: "all cores", Usage: "use `N` cores"},
			&cli.StringFlag{Name: "time-limit", Usage: "give up after `TIME`, in seconds (60) or with a unit (5m)"},
			folderOutput{&cli.StringFlag{Name: "veripb", Usage: "also write " + modelName + " and " + derivationName + " into `DIR`, for the checker VeriPB"}},
			jsonFlag(),
		}),
		Action: runCheck,
	}}
}

func runCheck(c *cli.Context) error {
	path := c.Args().Get(1)
	if path == "-" && c.Args().First() == "-" {
		return errors.New("only one of the instance and the proof can come from standard input")
	}
	threads, err := flagThreads(c)
	if err != nil {
		return err
	}
	timed, cancel, err := withTimeLimit(c)
	if err != nil {
		return err
	}
	defer cancel()
	checked, err := replayInTime(timed, path, threads)
	if err != nil {
		return outOfTime(c, err, "nothing is shown")
	}
	defer checked.file.Close()
	read, in, r := checked.read, checked.read.Instance, checked.result
	doubts := read.Doubts(r.Plan)
	if err := warn(c, doubts...); err != nil {
		return err
	}
	translated, unsaved := translate(timed, in, checked.file, r)
	if c.Bool("json") {
		err = printJSON(c, read.Checked(r, translated, doubts))
	} else if err = report.WriteCheck(c.App.Writer, in, r); err == nil && translated != nil {
		err = printText(c, translationText(translated))
	}
	if err == nil && !r.Valid {
		return exitRefuted
	}
	return errors.Join(outOfTime(c, unsaved, "nothing is written for VeriPB"), err)
}

// withTimeLimit returns a copy of c whose context ends at --time-limit.
func withTimeLimit(c *cli.Context) (timed *cli.Context, cancel context.CancelFunc, err error) {
	if !c.IsSet("time-limit") {
		return c, func() {}, nil
	}
	limit, err := parseTime("time-limit", c.String("time-limit"))
	if err != nil {
		return nil, nil, err
	}
	timed = new(*c)
	timed.Context, cancel = context.WithTimeout(c.Context, limit)
	return timed, cancel, nil
}

// outOfTime turns the end of the time into a line and an exit code, and leaves other errors.
func outOfTime(c *cli.Context, err error, consequence string) error {
	if !errors.Is(err, context.DeadlineExceeded) {
		return err
	}
	tell(c, "pupgen", "the time limit has passed, so "+consequence)
	return exitUndecided
}

// A replayed proof is still open, for its translation.
type replayed struct {
	file   io.ReadCloser
	read   *ask.Question
	result proof.Result
}

// replayInTime returns when the context ends, even while a file is read or a pipe is awaited.
func replayInTime(c *cli.Context, path string, threads int) (replayed, error) {
	var r replayed
	done := make(chan error, 1)
	go func() { done <- r.replay(c, path, threads) }()
	select {
	case err := <-done:
		return r, err
	case <-c.Done():
		return replayed{}, c.Err()
	}
}

func (r *replayed) replay(c *cli.Context, path string, threads int) (err error) {
	if r.file, err = openProof(c, path); err != nil {
		return err
	}
	if r.read, err = loadInstance(c, ask.Use{}); err != nil {
		return errors.Join(err, r.file.Close())
	}
	if r.result, err = proof.Check(c.Context, r.read.Instance, r.file, proof.Options{Threads: threads}); err != nil {
		return errors.Join(fmt.Errorf("%s: %w", textio.Name(path), err), r.file.Close())
	}
	return nil
}
