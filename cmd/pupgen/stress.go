package main

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/pupgen/pupgen/cmd/pupgen/internal/question"
	"github.com/pupgen/pupgen/internal/files/textio"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/instfile"
	"github.com/pupgen/pupgen/report"
	"github.com/pupgen/pupgen/solve/goal"
	"github.com/pupgen/pupgen/stress"
)

func stressCommand() command {
	return command{operands: instanceAnd(1), Command: &cli.Command{
		Name:      "stress",
		Usage:     "price a plan if the preferences are off by a factor",
		ArgsUsage: "INSTANCE SOLUTION --error E",
		Description: "SOLUTION is any file that verify reads, such as a list of the open sites; only its sites count.\n" +
			"It gives the cost over random draws and in the exact worst case, each site's range of load, and who may turn to a dearer site.\n" +
			"At the time limit, or on Ctrl-C, it reports the draws made so far, and the exit code is 3.",
		Flags: slices.Concat(instanceFlags(), someSearchFlags("time-limit"), []cli.Flag{
			&cli.IntFlag{Name: "draws", Value: stress.DefaultDraws, Usage: "make `N` draws"},
			fileOutput{&cli.StringFlag{Name: "plot", Usage: "draw the distribution of the cost in `FILE`, .svg or .png"}},
			jsonFlag(),
		}),
		Action: runStress,
	}}
}

func stressOptions(c *cli.Context) stress.Options {
	return stress.Options{Error: c.Float64("error"), Draws: c.Int("draws"), Seed: c.Uint64("seed")}
}

func runStress(c *cli.Context) error {
	if c.Int("draws") < 1 {
		return fmt.Errorf("--draws is %d; expected 1 or more", c.Int("draws"))
	}
	var r *stress.Result
	files, err := plotFile(c, func(w io.Writer, format string) error { return stress.Plot(w, r, format) })
	if err != nil {
		return err
	}
	limits, err := searchLimits(c)
	if err != nil {
		return err
	}
	p, err := flagP(c)
	if err != nil {
		return err
	}
	read, err := readInstance(c, instfile.Options{P: p, AnyP: true})
	if err != nil {
		return err
	}
	if !c.IsSet("error") { // a study may have set it
		return errors.New("stress needs the share by which a preference may be off, such as --error 0.2")
	}
	plan, err := readPlan(c.Args().Get(1), read.Instance)
	if err != nil {
		return err
	}
	ctx, stop := interruptible(c)
	defer stop()
	ctx, cancel := goal.Limit(ctx, limits)
	defer cancel()
	in := read.Forecast
	if r, err = stress.RunUntil(ctx, in, plan, stressOptions(c)); err != nil {
		return err
	}
	doubts := report.PlanWarnings(in, plan, meantNumbers(read)...)
	err = saveAndPrint(c, files, doubts, func() error {
		if c.Bool("json") {
			return printJSON(c, newStressJSON(in, plan, r, &read.Understood, listOf(read.Warnings, doubts)))
		}
		return report.WriteStress(c.App.Writer, in, r)
	})
	if err == nil && r.Draws < r.Asked {
		return exitUndecided
	}
	return err
}

// readPlan returns the open sites of a solution file. They may overload a site.
func readPlan(path string, in *pup.Instance) (pup.Plan, error) {
	plan, err := question.ReadSites(path, in)
	if err != nil {
		return nil, err
	}
	if err := in.CheckSites(plan); err != nil {
		return nil, fmt.Errorf("%s: %w", textio.Name(path), err)
	}
	return plan, nil
}
