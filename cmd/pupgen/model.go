package main

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/pupgen/pupgen/gen"
	"github.com/pupgen/pupgen/internal/ask"
	"github.com/pupgen/pupgen/internal/files/safefile"
	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve/localsearch"
)

// largeModel is the estimated size in bytes from which a note comes first. It
// lies under 1 GB by more than the estimate errs.
const largeModel = 0.9e9

// startBytes is a floor under what the search for a start takes for each pair.
const startBytes = 12

func modelCommands() []command {
	var commands []command
	for _, formulation := range gen.Formulations() {
		commands = append(commands, command{operands: instanceAnd(0), Command: &cli.Command{
			Name:      formulation.Name,
			Usage:     "write " + formulation.Summary,
			ArgsUsage: "INSTANCE",
			Flags: append(instanceFlags(),
				outputFlag("write the model to `FILE`"),
				&cli.StringFlag{Name: "format", DefaultText: "by the extension of -o, else lp", Usage: "`FORMAT` of the model: lp or mps"},
				fileOutput{&cli.StringFlag{Name: "start", Usage: "also write a MIP start from local search to `FILE`"}},
				&cli.StringFlag{Name: "start-format", Usage: "the `SOLVER` that the start is for: " + strings.Join(gen.StartFormats(), ", ")},
			),
			Action: func(c *cli.Context) error { return runModel(c, formulation) },
		}})
	}
	return commands
}

func runModel(c *cli.Context, formulation gen.Formulation) error {
	format, err := modelFormat(c)
	if err != nil {
		return err
	}
	solver, err := startFormat(c)
	if err != nil {
		return err
	}
	read, err := loadInstance(c, ask.Use{})
	if err != nil {
		return err
	}
	var extra int64
	if solver != "" {
		extra = startBytes
	}
	if err := read.Instance.CheckRoom("a model", extra); err != nil {
		return err
	}
	model := formulation.New(read.Instance)
	if err := warn(c, model.Warnings()...); err != nil {
		return err
	}
	noteSize(c, model, format)
	err = writeOutput(c, c.String("output"), func(w io.Writer) error { return model.Write(w, format) })
	if err != nil || solver == "" {
		return err
	}
	return writeStart(c, read.Instance, model, solver)
}

// startFormat returns the solver that the MIP start is for, or "" if none is wanted.
func startFormat(c *cli.Context) (string, error) {
	solver, path := strings.ToLower(c.String("start-format")), c.String("start")
	switch {
	case path == "" && solver == "":
		return "", nil
	case path == "":
		return "", errors.New("--start-format needs --start FILE")
	case !slices.Contains(gen.StartFormats(), solver):
		return "", fmt.Errorf("--start-format is %q%s; expected one of %s", solver,
			readable.DidYouMean(solver, gen.StartFormats()), strings.Join(gen.StartFormats(), ", "))
	}
	return solver, nil
}

func writeStart(c *cli.Context, in *pup.Instance, model *gen.Model, solver string) error {
	ctx, stop := interruptible(c)
	defer stop()
	plan := localsearch.Find(ctx, in)
	if err := ctx.Err(); err != nil {
		return err
	}
	if plan == nil {
		note(c, "the model is written, but no start: local search found no plan that is feasible; pupgen solve tells whether there is one")
		return exitUndecided
	}
	err := writeOutput(c, c.String("start"), func(w io.Writer) error { return model.WriteStart(w, solver, plan) })
	if err == nil {
		note(c, "the start costs %s%s", readable.Cost(in.Cost(plan)), startAdvice[solver])
	}
	return err
}

var startAdvice = map[string]string{
	"glpk": "; give glpsol --nointopt with --use, or it writes all zeros unless it improves on the start",
}

func modelFormat(c *cli.Context) (gen.Format, error) {
	format, err := flagChoice(c, "format")
	switch {
	case format != "" || err != nil:
		return gen.Format(format), err
	case c.IsSet("format"):
		return "", errors.New(`--format is ""; expected lp or mps`)
	case safefile.Ext(c.String("output")) == ".mps":
		return gen.MPS, nil
	}
	return gen.LP, nil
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
