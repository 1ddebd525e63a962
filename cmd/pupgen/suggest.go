package main

import (
	"fmt"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/pupgen/pupgen/internal/readable"
)

// didYouMean returns a clause that offers the choice most like the word, or nothing if none is close.
func didYouMean(word string, choices []string) string {
	if nearest := readable.Nearest(word, choices); nearest != "" {
		return " (did you mean " + nearest + "?)"
	}
	return ""
}

func unknownCommand(app *cli.App, word string) error {
	var names []string
	for _, cmd := range app.Commands {
		names = append(names, cmd.Name)
	}
	return fmt.Errorf("unknown command %q%s; see pupgen --help", word, didYouMean(word, append(names, "help", "--version")))
}

func usageError(c *cli.Context, err error, _ bool) error {
	suggestion := ""
	if word, ok := strings.CutPrefix(err.Error(), "flag provided but not defined: "); ok {
		suggestion = didYouMean(word, flagWords(c.Command.Flags))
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
