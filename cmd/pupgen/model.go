package main

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/pupgen/pupgen/gen"
)

// largeModel is the estimated size in bytes from which a note comes first. It
// lies under 1 GB by more than the estimate errs.
const largeModel = 0.9e9

func modelCommands() []*cli.Command {
	var commands []*cli.Command
	for _, formulation := range gen.Formulations() {
		commands = append(commands, &cli.Command{
			Name:      formulation.Name,
			Usage:     "write " + formulation.Summary,
			ArgsUsage: "INSTANCE",
			Flags: append(instanceFlags(),
				outputFlag("write the model to `FILE`, not to standard output"),
				&cli.StringFlag{Name: "format", DefaultText: "by the extension of -o, else lp", Usage: "`lp` or mps"},
			),
			Action: func(c *cli.Context) error { return runModel(c, formulation) },
		})
	}
	return commands
}

func runModel(c *cli.Context, formulation gen.Formulation) error {
	if err := wantArgs(c, 1, 1); err != nil {
		return err
	}
	format, err := modelFormat(c)
	if err != nil {
		return err
	}
	in, err := loadInstance(c, c.Args().First())
	if err != nil {
		return err
	}
	model := formulation.New(in)
	noteSize(c, model, format)
	return writeOutput(c, c.String("output"), func(w io.Writer) error { return model.Write(w, format) })
}

func modelFormat(c *cli.Context) (gen.Format, error) {
	if !c.IsSet("format") {
		if filepath.Ext(strings.TrimSuffix(strings.ToLower(c.String("output")), ".gz")) == ".mps" {
			return gen.MPS, nil
		}
		return gen.LP, nil
	}
	format := gen.Format(strings.ToLower(c.String("format")))
	if format != gen.LP && format != gen.MPS {
		return "", fmt.Errorf("--format is %q; expected lp or mps", c.String("format"))
	}
	return format, nil
}

func noteSize(c *cli.Context, model *gen.Model, format gen.Format) {
	size := float64(model.EstimateSize(format))
	if size < largeModel {
		return
	}
	advice := ""
	if model.Name() == "srm" {
		advice = "; pupgen strong writes a far smaller one"
	}
	note(c, "this model takes about %.1f GB as text%s", size/1e9, advice)
}
