package main

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"
)

// A command is a cli.Command that declares its file names.
type command struct {
	*cli.Command
	operands
	repeats *[]string // a warning for each value that a later one replaces
}

// operands say which file names a command takes. All of them are inputs.
type operands struct {
	least, most int

	// lacksInstance, if set, reports whether the names leave out the instance. Then
	// --customers stands for it, as in "solve --customers homes.csv --sites clinics.csv".
	lacksInstance func(names []string) bool
}

// instanceAnd describes an instance that so many other files follow.
func instanceAnd(others int) operands {
	return operands{others + 1, others + 1, func(names []string) bool { return len(names) == others }}
}

func commands() []command {
	all := slices.Concat(modelCommands(), []command{
		verifyCommand(),
		initCommand(),
		roadsCommand(),
		fitCommand(),
		solveCommand(),
		checkCommand(),
		splitCommand(),
		workCommand(),
		mergeCommand(),
		sweepCommand(),
		stressCommand(),
		reportCommand(),
		benchCommand(),
		randomCommand(),
		convertCommand(),
		completionCommand(),
	})
	for k := range all {
		all[k].repeats = new([]string)
		cmd := all[k]
		if cmd.flag("customers") != nil { // it reads an instance
			cmd.Flags = append(cmd.Flags, strictFlag())
		}
		cmd.Before = cmd.check
		cmd.OnUsageError = usageError
		cmd.HideHelpCommand = true // "help" may be a file
	}
	return all
}

// check refuses the wrong number of file names, and any output that the door does.
func (cmd command) check(c *cli.Context) error {
	if n := c.NArg(); n < cmd.least || n > cmd.most {
		return fmt.Errorf("found %d file name(s); usage: %s", n, strings.TrimSpace(cmd.HelpName+" "+cmd.ArgsUsage))
	}
	c.Context = context.WithValue(c.Context, repeatsKey{}, *cmd.repeats)
	if err := warn(c, *cmd.repeats...); err != nil {
		return err
	}
	return openDoor(c)
}

type repeatsKey struct{}

// repeatsOf returns the warnings about the flags, which have been given.
func repeatsOf(c *cli.Context) []string { return c.Context.Value(repeatsKey{}).([]string) }
