package main

import (
	"fmt"

	"github.com/urfave/cli/v2"

	"github.com/pupgen/pupgen/internal/show"
	"github.com/pupgen/pupgen/solve"
)

func solveCommand() *cli.Command {
	return &cli.Command{
		Name:      "solve",
		Usage:     "find the cheapest plan and prove it optimal",
		ArgsUsage: "INSTANCE",
		Flags:     append(append(instanceFlags(), searchFlags()...), jsonFlag()),
		Action:    runSolve,
	}
}

func runSolve(c *cli.Context) error {
	if err := wantArgs(c, 1, 1); err != nil {
		return err
	}
	method, err := oneMethod(c)
	if err != nil {
		return err
	}
	opts, err := searchOptions(c)
	if err != nil {
		return err
	}
	in, err := loadInstance(c, c.Args().First())
	if err != nil {
		return err
	}
	ctx, stop := interruptible(c)
	defer stop()
	var erase func()
	opts.Progress, erase = liveLine()
	r, err := method(ctx, in, opts)
	erase()
	if err != nil {
		return err
	}
	if c.Bool("json") {
		err = printJSON(c, newRunJSON(in, r))
	} else {
		err = printText(c, fmt.Sprintf("%s: cost %s, bound %s, open %s (%s, %s, %d nodes)\n", r.Status,
			show.Cost(r.Objective), show.Cost(r.Bound), show.IDs(in.SiteIDs(r.Plan)), r.Method, show.Seconds(r.Elapsed), r.Nodes))
	}
	if err != nil {
		return err
	}
	return statusExit(r.Status)
}

// statusExit returns nil for a proven optimum, or else the exit code.
func statusExit(status solve.Status) error {
	switch status {
	case solve.Optimal:
		return nil
	case solve.Infeasible:
		return exitRefuted
	}
	return exitUndecided
}
