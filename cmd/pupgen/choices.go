package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/pupgen/pupgen/gen"
	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/internal/roads"
	"github.com/pupgen/pupgen/pup/instfile"
	"github.com/pupgen/pupgen/pup/random"
	"github.com/pupgen/pupgen/solve/method"
)

// choicesOf lists the values of a command's flag that takes one of a few words.
func choicesOf(cmd *cli.Command, flag string) []string {
	switch has := (command{Command: cmd}).flag; {
	case has(flag) == nil:
		return nil
	case flag == "format" && has("start") != nil: // it writes a model
		return []string{string(gen.LP), string(gen.MPS)}
	}
	for _, d := range instfile.Declarations() {
		if d.Name == flag {
			return d.Choices
		}
	}
	return map[string][]string{
		"family":       random.Families(),
		"figures":      {"svg", "png", "none"},
		"format":       {"plain", "csv", "tsv", "xlsx"},
		"method":       method.Names(),
		"start-format": gen.StartFormats(),
		"travel":       roads.Modes(),
		"table":        {"markdown", "latex"},
	}[flag]
}

// flagChoice returns the flag's value in lower case, if it is empty or among its choices.
func flagChoice(c *cli.Context, name string) (string, error) {
	value, choices := strings.ToLower(c.String(name)), choicesOf(c.Command, name)
	if value != "" && !slices.Contains(choices, value) {
		return "", fmt.Errorf("--%s is %q; expected %s%s", name, c.String(name), strings.Join(choices, " or "),
			readable.DidYouMean(value, choices))
	}
	return value, nil
}
