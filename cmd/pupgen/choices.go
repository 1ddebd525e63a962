package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/pupgen/pupgen/gen"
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
	return map[string][]string{
		"coordinates":  {"plane", "degrees"},
		"decimal":      {"point", "comma"},
		"diagonal":     {"zero", "unusable"},
		"family":       random.Families(),
		"figures":      {"svg", "png", "none"},
		"format":       {"plain", "csv", "tsv", "xlsx"},
		"header":       {"yes", "no"},
		"method":       method.Names(),
		"negative":     {"zero", "unusable"},
		"one-way":      {"mirror", "keep"},
		"prefer":       {"low", "high"},
		"round":        {"down", "nearest", "none"},
		"row-ids":      {"yes", "no"},
		"rows":         {"customers", "sites"},
		"shape":        {"pairs", "matrix", "places"},
		"start-format": gen.StartFormats(),
		"swap-axes":    {"customers", "sites", "both", "none"},
		"table":        {"markdown", "latex"},
		"ties":         {"optimistic", "pessimistic"},
		"unranked":     {"last", "unusable"},
		"values":       {"cost", "distance"},
	}[flag]
}

// flagChoice returns the flag's value in lower case, if it is empty or among its choices.
func flagChoice(c *cli.Context, name string) (string, error) {
	value, choices := strings.ToLower(c.String(name)), choicesOf(c.Command, name)
	if value != "" && !slices.Contains(choices, value) {
		return "", fmt.Errorf("--%s is %q; expected %s%s", name, c.String(name), strings.Join(choices, " or "), didYouMean(value, choices))
	}
	return value, nil
}
