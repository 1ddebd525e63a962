package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/pupgen/pupgen/internal/ask"
	"github.com/pupgen/pupgen/pup/instfile"
	"github.com/pupgen/pupgen/verify/solution"
)

// optionFlags returns a flag for each of the options that wanted accepts.
func optionFlags(wanted func(name, group string) bool) (flags []cli.Flag) {
	for _, d := range instfile.Declarations() {
		switch {
		case !wanted(d.Name, d.Group):
		case d.IsSwitch:
			flags = append(flags, &cli.BoolFlag{Category: d.Group, Name: d.Name, Usage: d.Help, DisableDefaultText: true})
		case d.IsList:
			flags = append(flags, &cli.StringSliceFlag{
				Category: d.Group, Name: d.Name, Usage: d.Help, TakesFile: d.IsPath, KeepSpace: d.IsVerbatim,
			})
		default:
			flags = append(flags, &cli.StringFlag{
				Category: d.Group, Name: d.Name, Usage: d.Help, TakesFile: d.IsPath, DefaultText: d.Default,
			})
		}
	}
	return flags
}

// instanceFlags are the flags of every command that reads an instance, but for those that it names.
// Today's sites are among them, as a rule may depend on those.
func instanceFlags(but ...string) []cli.Flag {
	return optionFlags(func(name, group string) bool {
		return (group != todayCategory || name == "today") && !slices.Contains(but, name)
	})
}

// todayFlags say what else a plan is measured against, and which other plans are wanted.
func todayFlags(but ...string) []cli.Flag {
	return optionFlags(func(name, group string) bool {
		return group == todayCategory && name != "today" && !slices.Contains(but, name)
	})
}

// request returns the command's first file, and the options that its flags set. It leaves out those
// that the command reads in its own way.
func request(c *cli.Context, but ...string) (r ask.Request, err error) {
	r = ask.Request{Instance: c.Args().First(), Keys: map[string]any{}}
	for _, d := range instfile.Declarations() {
		switch {
		case !c.IsSet(d.Name) || slices.Contains(but, d.Name):
		case d.IsSwitch:
			r.Keys[d.Name] = c.Bool(d.Name)
		case d.IsVerbatim:
			r.Keys[d.Name] = c.StringSlice(d.Name)
		case d.IsList:
			if r.Keys[d.Name], err = flagList(c, d.Name); err != nil {
				return r, err
			}
		default:
			r.Keys[d.Name] = c.String(d.Name)
		}
	}
	return r, nil
}

// loadInstance reads the command's first file as the flags say, and tells what it understood.
func loadInstance(c *cli.Context, use ask.Use) (*ask.Question, error) {
	r, err := request(c)
	if err != nil {
		return nil, err
	}
	return load(c, r, use)
}

func load(c *cli.Context, r ask.Request, use ask.Use) (*ask.Question, error) {
	use.Task = c.Command.Name
	q, err := ask.Read(r, use)
	if err != nil {
		return nil, err
	}
	return q, adopt(c, q.Reading)
}

// loadQuestion is loadInstance for a command with todayFlags, and perhaps with the path of a given plan.
func loadQuestion(c *cli.Context, use ask.Use, planPath string) (q *ask.Question, given *solution.Solution, err error) {
	r, err := request(c)
	if err != nil {
		return nil, nil, err
	}
	if planPath == "-" && c.String("today") == "-" {
		return nil, nil, errors.New("standard input can hold today's sites or the plan, but not both")
	}
	use.SavesTables = c.IsSet("assignments")
	use.AnyP = planPath != "" || r.MayNameToday()
	if q, err = load(c, r, use); err == nil && planPath != "" {
		given, err = solution.ReadFile(planPath, q.Instance)
	}
	if err != nil {
		return nil, nil, err
	}
	notes, err := q.Settle(given, planPath)
	printNotes(c, notes)
	return q, given, err
}

// adopt keeps the outputs off a reading's files, and tells what was understood.
func adopt(c *cli.Context, read *instfile.Reading) error {
	if err := addInputs(doorOf(c), read.Files); err != nil {
		return err
	}
	printUnderstood(c, read.Understood)
	printNotes(c, read.Notes)
	err := warn(c, read.Warnings...)
	read.Warnings = slices.Concat(repeatsOf(c), read.Warnings)
	return err
}

func printUnderstood(c *cli.Context, u instfile.Understood) {
	if lines := u.Lines(); lines != nil {
		_, _ = fmt.Fprintln(c.App.ErrWriter, strings.Join(lines, "\n")) // nowhere left to report a failure
	}
}
