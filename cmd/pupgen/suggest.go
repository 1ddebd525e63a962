package main

import (
	"fmt"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/pupgen/pupgen/internal/readable"
)

func unknownCommand(app *cli.App, word string) error {
	var names []string
	for _, cmd := range app.Commands {
		names = append(names, cmd.Name)
	}
	return fmt.Errorf("unknown command %q%s; see pupgen --help", word,
		readable.DidYouMean(word, append(names, "help", "--version")))
}

func usageError(c *cli.Context, err error, _ bool) error {
	suggestion := ""
	if word, ok := strings.CutPrefix(err.Error(), "flag provided but not defined: "); ok {
		suggestion = readable.DidYouMean(word, flagWords(c.Command.Flags))
	}
	return fmt.Errorf("%w%s; see %s --help", err, suggestion, c.Command.HelpName)
}

// flagWords lists the flags as they are typed: -o, --output.
func flagWords(flags []cli.Flag) (words []string) {
	for _, flag := range flags {
		for _, name := range flag.Names() {
			words = append(words, "--"[:min(len(name), 2)]+name)
		}
	}
	return words
}
