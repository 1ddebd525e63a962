package main

import (
	"cmp"
	"errors"
	"io"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/pupgen/pupgen/internal/fit"
	"github.com/pupgen/pupgen/pup/instfile"
	"github.com/pupgen/pupgen/solve/goal"
)

func fitCommand() command {
	return command{operands: operands{least: 1, most: 2}, Command: &cli.Command{
		Name:      "fit",
		Usage:     "learn how customers choose from the visits that they made",
		ArgsUsage: "[INSTANCE] VISITS",
		Description: "It fits a conditional logit. VISITS has a customer and a site in each row. The distances come " +
			"from\n" +
			"INSTANCE, or from that table itself, or from the coordinates in --customers and --sites.",
		Flags: slices.Concat(instanceFlags("choose-by", "prefer"), someSearchFlags("time-limit"), []cli.Flag{
			&cli.StringFlag{Name: "visits", DefaultText: "each row is one", Usage: "the column `HEADER` counts the visits"},
			&cli.StringSliceFlag{Name: "term", KeepSpace: true, DefaultText: "log(distance)",
				Usage: "weigh the `FORMULA`, such as \"log(site.floor_area)\"; repeat it for several"},
			fileOutput{&cli.StringFlag{Name: "output", Aliases: []string{"o"},
				Usage: "write a study to `FILE`, in which customers choose as fitted"}},
			forceFlag(), jsonFlag(),
		}),
		Action: runFit,
	}}
}

func runFit(c *cli.Context) error {
	r, errFlags := request(c)
	limits, errLimits := searchLimits(c)
	dir, errStudy := studyFolder(c)
	if err := cmp.Or(errFlags, errLimits, errStudy); err != nil {
		return err
	} else if slices.Contains(c.Args().Slice(), "-") {
		return errors.New("fit may read a table twice, so it cannot take standard input; save that to a file")
	}
	survey := instfile.Survey{Path: c.Args().Get(c.NArg() - 1), Counts: c.String("visits"), Terms: c.StringSlice("term")}
	if c.NArg() == 2 {
		survey.Instance = c.Args().First()
	}
	visits, err := instfile.ReadVisits(survey, r.Options())
	if err != nil {
		return err
	}
	read := &instfile.Reading{Files: visits.Files, Notes: visits.Notes, Warnings: visits.Warnings}
	if err := adopt(c, read); err != nil {
		return err
	}
	ctx, stop := goal.Limit(c.Context, limits)
	defer stop()
	result, err := fit.Run(ctx, visits)
	if err != nil && ctx.Err() != nil {
		note(c, "stopped at the limit on time or memory, without a fit")
		return exitUndecided
	} else if err != nil {
		return err
	}
	result.Warnings = append([]string{}, read.Warnings...)
	var files []resultFile
	if path := c.String("output"); path != "" {
		files = append(files, resultFile{path, func(w io.Writer) error {
			text, read, err := visits.Study(result.ChooseBy, dir)
			if err != nil {
				return err
			}
			printUnderstood(c, read.Understood)
			printNotes(c, read.Notes)
			_, err = io.WriteString(w, text)
			return err
		}})
	}
	return saveAndPrint(c, files, nil, func() error {
		if c.Bool("json") {
			return printJSON(c, result)
		}
		return printText(c, result.Text())
	})
}
