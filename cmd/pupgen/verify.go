package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/pupgen/pupgen/internal/ask"
	"github.com/pupgen/pupgen/report"
	"github.com/pupgen/pupgen/solve/method"
	"github.com/pupgen/pupgen/verify"
	"github.com/pupgen/pupgen/verify/solution"
)

// maxSolverSeconds is a century, which a time.Duration still holds.
const maxSolverSeconds = 100 * 365 * 24 * 3600

func verifyCommand() command {
	return command{operands: instanceAnd(1), Command: &cli.Command{
		Name:        "verify",
		Usage:       "check a solver's solution, then prove it optimal or show a cheaper plan",
		ArgsUsage:   "INSTANCE SOLUTION",
		Description: "Give the instance the same flags as when the model was written.\n--method takes several names, such as lagrangian,benders-as, and compares their times.",
		Flags: append(append(instanceFlags(), searchFlags()...),
			&cli.StringFlag{Name: "log", TakesFile: true, Usage: "read the solver's time, bound and status from its log `FILE`"},
			&cli.Float64Flag{Name: "solver-seconds", DefaultText: "from the log", Usage: "the solver took `S` seconds"},
			&cli.BoolFlag{Name: "check-only", DisableDefaultText: true,
				Usage: "check and price the solution without a search, as for a model that was edited"},
			proofFlag(proofUsage),
			jsonFlag(),
		),
		Action: runVerify,
	}}
}

func runVerify(c *cli.Context) error {
	opts, err := verifyOptions(c)
	if err != nil {
		return err
	}
	read, err := loadInstance(c, ask.Use{})
	if err != nil {
		return err
	}
	in := read.Instance
	readSolution := solution.ReadFile
	if opts.CheckOnly {
		readSolution = solution.ReadEdited
	}
	s, err := readSolution(c.Args().Get(1), in)
	if err != nil {
		return err
	}
	var r verify.Result
	var erase func()
	opts.Search.Progress, erase = liveLine()
	unsaved, err := withProof(c, func(ctx context.Context, proof io.Writer) (err error) {
		opts.Search.Proof = proof
		r, err = verify.Check(ctx, in, s, opts)
		return err
	})
	erase()
	if err != nil {
		return err
	}
	doubts := report.VerdictWarnings(in, r, read.Meant...)
	if err := warn(c, doubts...); err != nil {
		return errors.Join(unsaved, err)
	}
	if c.Bool("json") {
		err = printJSON(c, read.Verdict(r, doubts))
	} else {
		err = report.WriteVerdict(c.App.Writer, in, r)
	}
	if err != nil {
		return err
	}
	if r.Contradiction {
		note(c, "the exact methods contradict each other or the solution; please report this, with the instance")
	}
	return cmp.Or(unsaved, verdictExits[r.Verdict])
}

var verdictExits = map[verify.Verdict]error{
	verify.Suboptimal: exitRefuted,
	verify.Invalid:    exitRefuted,
	verify.Undecided:  exitUndecided,
}

func verifyOptions(c *cli.Context) (opts verify.Options, err error) {
	paths := []string{c.Args().Get(0), c.Args().Get(1), c.String("log")}
	if len(slices.DeleteFunc(paths, func(path string) bool { return path != "-" })) > 1 {
		return opts, errors.New("only one of the instance, the solution and the log can come from standard input")
	}
	opts.CheckOnly = c.Bool("check-only")
	for _, flag := range []string{"proof", "method"} {
		if opts.CheckOnly && c.IsSet(flag) {
			return opts, fmt.Errorf("--check-only makes no search, so it cannot use --%s", flag)
		}
	}
	names, err := methodNames(c)
	if err != nil {
		return opts, err
	}
	for _, name := range names {
		m, err := method.Lookup(name)
		if err != nil {
			return opts, err
		}
		opts.Methods = append(opts.Methods, m)
	}
	if opts.Search, err = searchOptions(c); err != nil {
		return opts, err
	}
	opts.Log, err = solverLog(c)
	return opts, err
}

// solverLog returns what --log and --solver-seconds say of the other solver's run.
func solverLog(c *cli.Context) (log solution.Claim, err error) {
	if c.IsSet("log") {
		if log, err = solution.ReadLogFile(c.String("log")); err != nil {
			return log, err
		}
		if log.Status == solution.Unstated {
			note(c, "%s does not say how the run ended; was the solver killed?", c.String("log"))
		}
	}
	if c.IsSet("solver-seconds") {
		seconds := c.Float64("solver-seconds")
		if !(seconds >= 0 && seconds <= maxSolverSeconds) {
			return log, fmt.Errorf("--solver-seconds is %v; expected a run time in seconds, such as 12.5", seconds)
		}
		log.Seconds = &solution.Number{Value: seconds}
	}
	return log, nil
}
