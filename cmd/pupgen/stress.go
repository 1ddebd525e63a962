package main

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/pupgen/pupgen/internal/ask"
	"github.com/pupgen/pupgen/internal/files/textio"
	"github.com/pupgen/pupgen/report"
	"github.com/pupgen/pupgen/solve/goal"
	"github.com/pupgen/pupgen/stress"
	"github.com/pupgen/pupgen/verify"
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
	read, err := loadInstance(c, ask.Use{AnyP: true, PricesPlans: true})
	if err != nil {
		return err
	}
	opts := read.Errors()
	if opts == nil {
		return errors.New("stress needs the share by which a preference may be off, such as --error 0.2")
	}
	plan, err := verify.ReadSites(c.Args().Get(1), read.Instance)
	if err != nil {
		return err
	}
	if err := read.Instance.CheckSites(plan); err != nil { // it may overload a site
		return fmt.Errorf("%s: %w", textio.Name(c.Args().Get(1)), err)
	}
	opts.Draws = c.Int("draws")
	ctx, stop := interruptible(c)
	defer stop()
	ctx, cancel := goal.Limit(ctx, limits)
	defer cancel()
	in := read.Forecast
	if r, err = stress.RunUntil(ctx, in, plan, *opts); err != nil {
		return err
	}
	doubts := report.PlanWarnings(in, plan, read.Meant...)
	err = saveAndPrint(c, files, doubts, func() error {
		if c.Bool("json") {
			return printJSON(c, read.Stressed(plan, r, doubts))
		}
		return report.WriteStress(c.App.Writer, in, r)
	})
	if err == nil && r.Draws < r.Asked {
		return exitUndecided
	}
	return err
}
