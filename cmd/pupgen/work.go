package main

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/pupgen/pupgen/cmd/pupgen/internal/job"
	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/internal/shell"
	"github.com/pupgen/pupgen/solve/goal"
	"github.com/pupgen/pupgen/solve/lagrangian/subtree"
)

func workCommand() command {
	return command{operands: operands{least: 1, most: 1}, Command: &cli.Command{
		Name:      "work",
		Usage:     "search the parts of a job that split wrote",
		ArgsUsage: "DIR",
		Description: "At the time limit, on Ctrl-C or on SIGTERM it saves what is left. Run it again to go on.\n" +
			"Exit code: 0 if the parts are done, 3 if it stopped early.",
		Flags: slices.Concat(someSearchFlags("time-limit", "threads"), []cli.Flag{
			&cli.IntFlag{Name: "part", DefaultText: "every part that is not done", Usage: "search only part `K`, from 1"},
			&cli.StringFlag{Name: "save-every", Value: "15m", Usage: "also save after each `TIME`, in case the process is killed"},
		}),
		Action: runWork,
	}}
}

// openJob opens the folder that the command names, and keeps outputs off its files.
func openJob(c *cli.Context) (*job.Job, error) {
	j, err := job.Open(c.Args().First())
	if err != nil {
		return nil, err
	}
	return j, addInputs(doorOf(c), j.Files())
}

func runWork(c *cli.Context) error {
	limits, err := searchLimits(c)
	if err != nil {
		return err
	}
	opts := job.WorkOptions{Threads: limits.Threads, Note: func(text string) { note(c, "%s", text) }}
	if opts.SaveEvery, err = parseTime("save-every", c.String("save-every")); err != nil {
		return err
	}
	j, err := openJob(c)
	if err != nil {
		return err
	}
	parts, err := partsToWork(c, j.Parts)
	if err != nil {
		return err
	}
	ctx, stop := interruptible(c)
	defer stop()
	outlastSIGTERM()
	ctx, cancel := goal.Limit(ctx, limits)
	defer cancel()
	for _, k := range parts {
		effort, err := j.Work(ctx, k, opts)
		if errors.Is(err, subtree.ErrScale) {
			return fmt.Errorf("%w; save that plan with merge -o FILE, and split again with --start FILE", err)
		} else if err != nil {
			return err
		}
		if err := printEffort(c, k, effort); err != nil {
			return err
		}
		if effort.Left > 0 {
			return exitUndecided
		}
	}
	if c.IsSet("part") {
		return nil
	}
	return printText(c, "All parts are done. For the result: pupgen merge "+shellPath(shell.Quote, c.Args().First())+"\n")
}

// partsToWork shuffles them, so that workers who run at once seldom take the same.
func partsToWork(c *cli.Context, all int) ([]int, error) {
	if k := c.Int("part"); c.IsSet("part") {
		if k < 1 || k > all {
			return nil, fmt.Errorf("--part is %d; this job has the parts 1 to %d", k, all)
		}
		return []int{k}, nil
	}
	parts := rand.Perm(all)
	for k := range parts {
		parts[k]++
	}
	return parts, nil
}

func printEffort(c *cli.Context, part int, e job.Effort) error {
	spent := fmt.Sprintf("%s, %d nodes", readable.Seconds(e.Elapsed), e.Nodes)
	switch {
	case e.Left > 0:
		return printText(c, fmt.Sprintf("part %d stopped (%s); what is left is saved, so run it again to go on\n", part, spent))
	case e.Stints > 0:
		return printText(c, fmt.Sprintf("part %d done (%s)\n", part, spent))
	case c.IsSet("part"):
		return printText(c, fmt.Sprintf("part %d was done already\n", part))
	}
	return nil
}
