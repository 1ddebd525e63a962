package main

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/pupgen/pupgen/cmd/pupgen/internal/job"
	"github.com/pupgen/pupgen/internal/ask"
	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/internal/shell"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/verify"
)

// slurmArray is the highest index of an array under Slurm's default MaxArraySize.
const slurmArray = 1000

func splitCommand() command {
	return command{operands: instanceAnd(0), Command: &cli.Command{
		Name:      "split",
		Usage:     "split one search into parts, for a cluster or to stop and go on",
		ArgsUsage: "INSTANCE --parts N -o DIR",
		Description: "Run the parts with sbatch DIR/slurm.sh or pupgen work DIR, and see the result with pupgen merge DIR.\n" +
			"At the time limit, or on Ctrl-C, the job is written all the same, with less even parts.",
		Flags: slices.Concat(instanceFlags(), todayFlags("alternatives"),
			someSearchFlags("time-limit", "threads", "gap"), []cli.Flag{
				&cli.IntFlag{Name: "parts", DefaultText: "none", Usage: "make `N` parts; about four for each core"},
				folderOutput{&cli.StringFlag{Name: "output", Aliases: []string{"o"},
					Usage: "write the job into the new or empty folder `DIR`"}},
				&cli.BoolFlag{Name: "proof", DisableDefaultText: true,
					Usage: "have the parts write proofs, which merge --proof joins"},
				&cli.StringFlag{Name: "start", TakesFile: true, Usage: "start from the plan in the solution `FILE`"},
			}),
		Action: runSplit,
	}}
}

func runSplit(c *cli.Context) error {
	dir, parts := c.String("output"), c.Int("parts")
	switch {
	case !c.IsSet("parts"):
		return errors.New("split needs the number of parts, such as --parts 64")
	case parts < 1 || parts > job.MaxParts:
		return fmt.Errorf("--parts is %d; expected 1 to %d", parts, job.MaxParts)
	case dir == "" || dir == "-":
		return errors.New("split writes a folder; name it with -o DIR")
	}
	opts, err := searchLimits(c)
	if err := cmp.Or(err, job.CheckFolder(dir)); err != nil {
		return err
	}
	read, _, err := loadQuestion(c, ask.Use{}, "")
	if err != nil {
		return err
	}
	if read.Instance.Minimizes() != pup.TotalCost {
		return fmt.Errorf("split: %w", pup.ErrOtherObjective)
	}
	if opts.Start, err = readStart(c.String("start"), read); err != nil {
		return err
	}
	settings := job.Settings{Parts: parts, Gap: opts.Gap, Proof: c.Bool("proof"), Memo: read.Memo()}
	if read.Options.Scenarios > 0 {
		settings.Fresh = read.Errors()
	}
	ctx, stop := interruptible(c)
	defer stop()
	progress, erase := liveLine()
	opts.Progress = progress
	j, err := job.Split(ctx, dir, read.Instance, read.Forecast, settings, opts)
	if erase(); err != nil {
		return err
	}
	return printSplit(c, j)
}

// readStart returns nil for no path.
func readStart(path string, q *ask.Question) (pup.Plan, error) {
	if path == "" {
		return nil, nil
	}
	plan, err := verify.ReadSites(path, q.Instance)
	if err != nil {
		return nil, err
	}
	if err := q.Instance.Check(plan); err != nil {
		return nil, fmt.Errorf("--start %s: %w", path, err)
	}
	return plan, nil
}

func printSplit(c *cli.Context, j *job.Job) error {
	state, err := j.Merge(nil)
	if err != nil {
		return err
	}
	dir := shellPath(shell.Quote, c.String("output"))
	if len(state.Unfinished) == 0 {
		return printText(c, "The search ended while it was split, so no part has any work.\n\n  pupgen merge "+dir+"\n")
	}
	if j.Parts > slurmArray {
		note(c, "Slurm runs more than %d parts only if its MaxArraySize allows; scontrol show config tells", slurmArray)
	}
	if busy := len(state.Unfinished); busy < j.Parts {
		note(c, "the search has work for only %d of the %d parts", busy, j.Parts)
	}
	plan := "There is no plan yet"
	if state.Plan != nil {
		plan = "The best plan so far costs " + readable.Cost(state.Objective)
	}
	return printText(c, fmt.Sprintf("The job is written. %s, and none costs less than %s.\n\n"+
		"  on a cluster   sbatch %s\n  or here        pupgen work %s\n  at any time    pupgen merge %[4]s\n",
		plan, readable.Cost(state.Bound), shellPath(shell.QuotePOSIX, filepath.ToSlash(j.Script())), dir))
}

// shellPath words a path for a command to paste.
func shellPath(quote func(string) string, path string) string {
	if strings.HasPrefix(path, "-") {
		path = "./" + path
	}
	return readable.Line(quote(path))
}
