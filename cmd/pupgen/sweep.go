package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/pupgen/pupgen/cmd/pupgen/internal/question"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/instfile"
	"github.com/pupgen/pupgen/report"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/sweep"
)

func sweepCommand() command {
	flags := slices.DeleteFunc(instanceFlags(), func(f cli.Flag) bool { return f.Names()[0] == "p" || f.Names()[0] == "add" })
	return command{operands: instanceAnd(0), Command: &cli.Command{
		Name:      "sweep",
		Usage:     "solve for several P: what each site buys, and what ignoring preferences costs",
		ArgsUsage: "INSTANCE -p LIST | --add LIST",
		Description: "For each P there are two searches, with and without preferences; --time-limit holds for each.\n" +
			"Exit code: 0 if every P is solved or proven infeasible, 3 if a limit or Ctrl-C came first.",
		Flags: slices.Concat(flags, searchFlags(), todayFlags(), []cli.Flag{
			&cli.StringFlag{Name: "p", Usage: "numbers of sites to open: a `LIST` such as 5,10,20 or 5..30"},
			&cli.StringFlag{Name: "add", Usage: "numbers of sites beyond those that must be open: a `LIST` such as 0..6"},
			fileOutput{&cli.StringFlag{Name: "plot", Usage: "draw both costs against P in `FILE`, .svg or .png"}},
			jsonFlag(),
		}),
		Action: runSweep,
	}}
}

func runSweep(c *cli.Context) error {
	var points []sweep.Point
	files, err := plotFile(c, func(w io.Writer, format string) error { return sweep.Plot(w, points, format) })
	if err != nil {
		return err
	}
	s, err := newSearch(c)
	if err != nil {
		return err
	}
	read, ps, err := loadSweep(c)
	if err != nil {
		return err
	}
	f, err := framing(c, read)
	if err != nil {
		return err
	}
	searchErr := s.run(func(ctx context.Context) (err error) {
		points, err = sweep.Run(ctx, read.Instance, ps, s.method, s.opts)
		return err
	})
	if len(points) == 0 {
		return searchErr
	}
	doubts := make([][]string, len(points))
	for k, point := range points {
		for _, text := range report.ComparisonWarnings(read.Instance, point, meantNumbers(read)...) {
			doubts[k] = append(doubts[k], fmt.Sprintf("at P = %d, %s", point.P, text))
		}
	}
	err = saveAndPrint(c, files, slices.Concat(doubts...), func() error { return printSweep(c, read, f, points, doubts) })
	if err := cmp.Or(err, searchErr); err != nil {
		return err
	}
	if slices.ContainsFunc(points, func(p sweep.Point) bool { return !p.Settled() }) {
		return exitUndecided
	}
	return nil
}

// loadSweep reads the instance, and returns the values of P that -p or --add lists.
func loadSweep(c *cli.Context) (read *instfile.Reading, ps []int, err error) {
	switch {
	case c.String("p") == "" && c.String("add") == "":
		return nil, nil, errors.New("sweep needs the numbers of sites to open, such as -p 5,10,20 or -p 5..30, or those to add, such as --add 0..6")
	case c.IsSet("p") && c.IsSet("add"):
		return nil, nil, errors.New("-p and --add both say how many sites to open; give one of them")
	case c.IsSet("p"):
		if ps, err = parsePs(c.String("p")); err == nil {
			read, err = readInstance(c, instfile.Options{P: ps[0]})
		}
		return read, ps, err
	}
	adds, err := parseCounts("--add", c.String("add"), 0)
	if err != nil {
		return nil, nil, err
	}
	if read, err = readInstance(c, instfile.Options{Add: &adds[len(adds)-1]}); err != nil {
		return nil, nil, err
	}
	ps, notes := question.Totals(read.Instance, adds)
	printNotes(c, notes)
	return read, ps, nil
}

type pointJSON struct {
	P                 int                  `json:"p"`
	Status            solve.Status         `json:"status"`
	Objective         *float64             `json:"objective"`
	Bound             *float64             `json:"bound"`
	Open              []string             `json:"open"`
	IgnoringStatus    solve.Status         `json:"ignoring_status"`
	IgnoringObjective *float64             `json:"ignoring_objective"`
	IgnoringOpen      []string             `json:"ignoring_open"`
	IgnoringOverloads []overloadJSON       `json:"ignoring_overloads"`
	LossPercent       *float64             `json:"loss_percent"`
	Warnings          []string             `json:"warnings"`
	Understood        *instfile.Understood `json:"understood,omitempty"`
	Summary           *summaryJSON         `json:"summary"`
	Add               int                  `json:"add"`
	changeJSON
}

// printSweep gives each point in JSON the warnings of the reading, and its own doubts.
func printSweep(c *cli.Context, read *instfile.Reading, f report.Framing, points []sweep.Point, doubts [][]string) error {
	in := read.Instance
	switch {
	case c.Bool("json"):
	case c.IsSet("add") || f.Today != nil || f.Within != nil || in.NumRivals() > 0:
		return report.WriteGrowth(c.App.Writer, in, points, f)
	default:
		return sweep.WriteText(c.App.Writer, points)
	}
	list := make([]pointJSON, len(points))
	for k, p := range points {
		list[k] = pointJSON{
			Summary:           newSummaryJSON(in, p.Best.Plan, f.Within),
			Add:               p.P - len(in.SitesThatAre(pup.Open)),
			changeJSON:        newChangeJSON(in, p.Best.Plan, f),
			IgnoringOverloads: newOverloadsJSON(in, p.IgnoringOverloads),
			P:                 p.P,
			Status:            p.Best.Status,
			Objective:         orNull(p.Best.Objective),
			Bound:             orNull(p.Best.Bound),
			Open:              in.SiteIDs(p.Best.Plan),
			IgnoringStatus:    p.Ignoring.Status,
			IgnoringObjective: orNull(p.IgnoringCost),
			IgnoringOpen:      in.SiteIDs(p.Ignoring.Plan),
			LossPercent:       orNull(100 * p.Loss()),
			Warnings:          listOf(read.Warnings, doubts[k]),
			Understood:        &read.Understood,
		}
	}
	return printJSON(c, list)
}
