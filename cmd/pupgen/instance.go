package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/pupgen/pupgen/internal/files/textio"
	"github.com/pupgen/pupgen/pup/instfile"
	"github.com/pupgen/pupgen/report"
)

// loadInstance reads the command's first file as the flags say, and tells what it understood.
func loadInstance(c *cli.Context) (*instfile.Reading, error) {
	p, err := flagP(c)
	if err != nil {
		return nil, err
	}
	return readInstance(c, instfile.Options{P: p})
}

// readInstance is loadInstance with opts, completed by all flags but -p.
func readInstance(c *cli.Context, opts instfile.Options) (*instfile.Reading, error) {
	if err := cmp.Or(addInstanceFlags(c, &opts), addTableFlags(c, &opts)); err != nil {
		return nil, err
	}
	read, err := instfile.Load(c.Args().First(), opts)
	if err != nil {
		return nil, err
	}
	return read, adopt(c, read)
}

// adopt keeps the outputs off a reading's files, and tells what was understood. What
// a study states becomes the value of its flag, so a command need not ask which it was.
func adopt(c *cli.Context, read *instfile.Reading) error {
	if err := cmp.Or(addInputs(doorOf(c), read.Files), setFlags(c, read.Options), checkErrorFlags(c)); err != nil {
		return err
	}
	printUnderstood(c, read.Understood)
	printNotes(c, read.Notes)
	err := warn(c, read.Warnings...)
	read.Warnings = slices.Concat(repeatsOf(c), read.Warnings)
	return err
}

func setFlags(c *cli.Context, opts instfile.Options) (err error) {
	set := func(isStated bool, name string, value any) {
		if isStated && !c.IsSet(name) {
			err = cmp.Or(err, c.Set(name, fmt.Sprint(value)))
		}
	}
	set(slices.Contains(opts.Given, "delta"), "delta", opts.Delta)
	set(slices.Contains(opts.Given, "error") && (opts.Scenarios != 0 || pricesPlans(c)), "error", opts.Error)
	set(opts.Scenarios != 0, "scenarios", opts.Scenarios)
	set(true, "seed", opts.Seed)
	set(opts.MaxDistance != nil, "max-distance", *cmp.Or(opts.MaxDistance, new(0.0)))
	set(opts.UnservedCost != nil, "unserved-cost", *cmp.Or(opts.UnservedCost, new(0.0)))
	return err
}

func printUnderstood(c *cli.Context, u instfile.Understood) {
	_, _ = fmt.Fprintln(c.App.ErrWriter, strings.Join(u.Lines(), "\n")) // nowhere left to report a failure
}

// meantNumbers returns those that get no warning in a plan, however huge they are.
func meantNumbers(read *instfile.Reading) (numbers []float64) {
	for _, text := range read.Options.Answers.Keep {
		if x, ok := textio.Number(text); ok {
			numbers = append(numbers, x)
		}
	}
	if read.ComputesCosts {
		numbers = append(numbers, report.EveryCost)
	}
	return numbers
}
