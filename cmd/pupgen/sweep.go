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
	"github.com/pupgen/pupgen/sweep"
)

func sweepCommand() command {
	return command{operands: instanceAnd(0), Command: &cli.Command{
		Name:      "sweep",
		Usage:     "solve for several P: what each site buys, and what ignoring preferences costs",
		ArgsUsage: "INSTANCE -p LIST | --add LIST | --close LIST",
		Description: "For each P there are two searches, with and without preferences; --time-limit holds for each.\n" +
			"Exit code: 0 if every P is solved or proven infeasible, 3 if a limit or Ctrl-C came first.",
		Flags: slices.Concat(instanceFlags("p", "add", "close"), searchFlags(), todayFlags("alternatives"), []cli.Flag{
			&cli.StringFlag{Name: "p", Usage: "numbers of sites to open: a `LIST` such as 5,10,20 or 5..30"},
			&cli.StringFlag{Name: "add", Usage: "numbers of sites beyond those that must be open: a `LIST` such as 0..6"},
			&cli.StringFlag{Name: "close", Usage: "numbers of today's sites to close, opening none: a `LIST` such as 0..10"},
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
	notes, err := read.Frame()
	if printNotes(c, notes); err != nil {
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
		for _, text := range report.ComparisonWarnings(read.Instance, point, read.Meant...) {
			doubts[k] = append(doubts[k], fmt.Sprintf("at P = %d, %s", point.P, text))
		}
	}
	err = saveAndPrint(c, files, slices.Concat(doubts...), func() error { return printSweep(c, read, points, doubts) })
	if err := cmp.Or(err, searchErr); err != nil {
		return err
	}
	if slices.ContainsFunc(points, func(p sweep.Point) bool { return !p.Settled() }) {
		return exitUndecided
	}
	return nil
}

// loadSweep reads the instance, and returns the values of P that -p, --add or --close lists.
func loadSweep(c *cli.Context) (read *ask.Question, ps []int, err error) {
	r, err := request(c, "p", "add", "close")
	switch {
	case err != nil:
		return nil, nil, err
	case c.IsSet("close") && (c.IsSet("p") || c.IsSet("add")):
		return nil, nil, errors.New("--close says how many sites stay open, so it cannot go with -p or --add")
	case c.IsSet("close"):
		return loadClosings(c, r)
	case c.String("p") == "" && c.String("add") == "":
		return nil, nil, errors.New("sweep needs the numbers of sites to open, such as -p 5,10,20 or -p 5..30, or those to add, such as --add 0..6")
	case c.IsSet("p") && c.IsSet("add"):
		return nil, nil, errors.New("-p and --add both say how many sites to open; give one of them")
	case c.IsSet("p"):
		if ps, err = parsePs(c.String("p")); err == nil {
			read, err = load(c, r.With("p", ps[0]), ask.Use{})
		}
		return read, ps, err
	}
	adds, err := parseCounts("--add", c.String("add"), 0)
	if err != nil {
		return nil, nil, err
	}
	if read, err = load(c, r.With("add", adds[len(adds)-1]), ask.Use{}); err != nil {
		return nil, nil, err
	}
	ps, notes := read.Totals(adds)
	printNotes(c, notes)
	return read, ps, nil
}

func loadClosings(c *cli.Context, r ask.Request) (read *ask.Question, ps []int, err error) {
	closings, err := parseCounts("--close", c.String("close"), 0)
	if err == nil {
		read, err = load(c, r.With("close", slices.Max(closings)), ask.Use{})
	}
	for k := 0; err == nil && k < len(closings); k++ {
		ps = append(ps, len(read.TodaySites)-closings[k])
	}
	return read, ps, err
}

func printSweep(c *cli.Context, q *ask.Question, points []sweep.Point, doubts [][]string) error {
	switch {
	case c.Bool("json"):
		return printJSON(c, q.Points(points, doubts))
	case c.IsSet("add") || q.Framing.Today != nil || q.Within != nil || q.By != "" || q.Instance.NumRivals() > 0:
		return report.WriteGrowth(c.App.Writer, q.Instance, points, q.Framing)
	}
	return sweep.WriteText(c.App.Writer, points)
}
