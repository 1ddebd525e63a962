package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"
)

// flagsFirst moves a command's flags ahead of its file names, because the flag
// parser stops at the first argument that is not a flag.
func flagsFirst(app *cli.App, args []string) ([]string, error) {
	if len(args) < 2 || app.Command(args[1]) == nil {
		return args, nil
	}
	command := app.Command(args[1])
	flags := slices.Clone(args[:2])
	var files []string
	for rest := args[2:]; len(rest) > 0; rest = rest[1:] {
		switch arg := rest[0]; {
		case arg == "--":
			return slices.Concat(flags, []string{"--"}, files, rest[1:]), nil
		case arg == "-" || !strings.HasPrefix(arg, "-"):
			files = append(files, arg)
		case arg == "-h" || arg == "--help":
			return []string{args[0], args[1], arg}, nil
		case !takesValue(command, strings.TrimLeft(arg, "-")):
			flags = append(flags, arg)
		case len(rest) == 1:
			return nil, fmt.Errorf("%s needs a value", arg)
		default:
			flags = append(flags, arg, rest[1])
			rest = rest[1:]
		}
	}
	return slices.Concat(flags, []string{"--"}, withInstance(command, flags, files)), nil
}

// withInstance lets --customers stand for an instance that the file names leave
// out, as in "solve --customers homes.csv --sites clinics.csv".
func withInstance(command *cli.Command, flags, files []string) []string {
	required := strings.Count(command.ArgsUsage, " SOLUTION") + 1
	if !strings.HasPrefix(command.ArgsUsage, "INSTANCE") || len(files) != required-1 {
		return files
	}
	for k, flag := range flags {
		if name, path, joined := strings.Cut(strings.TrimLeft(flag, "-"), "="); name == "customers" && flag[0] == '-' {
			if !joined {
				path = flags[k+1]
			}
			return append([]string{path}, files...)
		}
	}
	return files
}

func takesValue(command *cli.Command, name string) bool {
	return slices.ContainsFunc(command.Flags, func(flag cli.Flag) bool {
		described, ok := flag.(cli.DocGenerationFlag)
		return ok && described.TakesValue() && slices.Contains(flag.Names(), name)
	})
}

// wantArgs checks that the command got from least to most file names.
func wantArgs(c *cli.Context, least, most int) error {
	if n := c.NArg(); n < least || n > most {
		return fmt.Errorf("found %d file name(s); usage: %s", n, strings.TrimSpace(c.Command.HelpName+" "+c.Command.ArgsUsage))
	}
	return nil
}
