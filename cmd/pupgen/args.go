package main

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/pupgen/pupgen/internal/shell"
)

// flagsFirst moves a command's flags ahead of its file names, because the flag
// parser stops at the first argument that is not a flag.
func (cmd command) flagsFirst(args []string) ([]string, error) {
	var flags, files []string
	given := map[string]string{} // the latest value of each flag
	customers := ""
	for ; len(args) > 0; args = args[1:] {
		arg := args[0]
		if arg == "--" {
			files = append(files, args[1:]...)
			break
		}
		name, value, joined := strings.Cut(strings.TrimLeft(arg, "-"), "=")
		switch flag := cmd.flag(name); {
		case arg == "-" || !strings.HasPrefix(arg, "-"):
			files = append(files, arg)
			continue
		case arg == "-h" || arg == "--help":
			return []string{arg}, nil
		case joined || !takesValue(flag):
			flags = append(flags, arg)
		case len(args) == 1:
			return nil, fmt.Errorf("%s needs a value", arg)
		case cmd.meantAsFlag(args[1], takesPath(flag)):
			return nil, fmt.Errorf("%s needs a value, but %s follows; if that is the value, write %[1]s=%[2]s", arg, args[1])
		default:
			value, args = args[1], args[1:]
			flags = append(flags, arg, value)
		}
		if err := cmd.noteRepeat(given, name, cmp.Or(value, "true")); err != nil {
			return nil, err
		}
		if name == "customers" && customers == "" {
			customers = value
		}
	}
	files = shell.Expand(files)
	if customers != "" && cmd.lacksInstance != nil && cmd.lacksInstance(files) {
		files = slices.Insert(files, 0, customers)
	}
	return slices.Concat(flags, []string{"--"}, files), nil
}

// noteRepeat keeps a flag that takes one value from dropping another in silence. The
// last counts, so that a script can override its own defaults, but no input may be lost.
func (cmd command) noteRepeat(given map[string]string, name, value string) error {
	flag := cmd.flag(name)
	if list, ok := flag.(cli.DocGenerationSliceFlag); flag == nil || ok && list.IsSliceFlag() {
		return nil
	}
	typed := flagWords([]cli.Flag{flag})[0]
	before, twice := given[typed]
	if given[typed] = value; !twice || before == value {
		return nil
	}
	if input, ok := flag.(*cli.StringFlag); ok && input.TakesFile && name != "highs" {
		return fmt.Errorf("%s is given twice, as %q and %q; it takes one file, so give it once", typed, before, value)
	}
	*cmd.repeats = append(*cmd.repeats, fmt.Sprintf("%s is given twice, so %q is dropped and %q counts; give it once", typed, before, value))
	return nil
}

// flag returns the command's flag of that name, or nil.
func (cmd command) flag(name string) cli.Flag {
	for _, flag := range slices.Concat(cmd.Flags, []cli.Flag{cli.HelpFlag}) {
		if slices.Contains(flag.Names(), name) {
			return flag
		}
	}
	return nil
}

func takesValue(flag cli.Flag) bool {
	described, ok := flag.(cli.DocGenerationFlag)
	return ok && described.TakesValue()
}

// meantAsFlag reports whether the word in a value's place is rather the next flag.
// In place of a path, a misspelt flag counts too: it has no extension.
func (cmd command) meantAsFlag(word string, forPath bool) bool {
	if _, err := strconv.ParseFloat(word, 64); err == nil || word == "-" || !strings.HasPrefix(word, "-") {
		return false
	}
	name, _, _ := strings.Cut(strings.TrimLeft(word, "-"), "=")
	return cmd.flag(name) != nil || forPath && !strings.Contains(name, ".")
}
