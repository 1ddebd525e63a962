package main

import (
	"fmt"

	"github.com/urfave/cli/v2"

	"github.com/pupgen/pupgen/internal/readable"
)

func strictFlag() cli.Flag {
	return &cli.BoolFlag{Name: "strict", Usage: "treat a warning as an error", DisableDefaultText: true}
}

// note tells the user what was done.
func note(c *cli.Context, format string, args ...any) { tell(c, "note", fmt.Sprintf(format, args...)) }

func printNotes(c *cli.Context, notes []string) {
	for _, text := range notes {
		tell(c, "note", text)
	}
}

// warn tells the user that the answer may be to the wrong question. Under
// --strict, the last warning comes back as an error.
func warn(c *cli.Context, warnings ...string) error {
	for k, text := range warnings {
		if c.Bool("strict") && k == len(warnings)-1 {
			return fmt.Errorf("--strict stops at a warning: %s", text)
		}
		tell(c, "warning", text)
	}
	return nil
}

func tell(c *cli.Context, kind, text string) {
	_, _ = fmt.Fprintf(c.App.ErrWriter, "%s: %s\n", kind, readable.Line(text)) // nowhere left to report a failure
}
