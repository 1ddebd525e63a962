package main

import (
	"io"

	"github.com/urfave/cli/v2"

	"github.com/pupgen/pupgen/pup/instfile"
)

func convertCommand() *cli.Command {
	return &cli.Command{
		Name:      "convert",
		Usage:     "write any instance as a plain file or a table",
		ArgsUsage: "INSTANCE",
		Flags:     append(instanceFlags(), outputFlag("write to `FILE`, not to standard output")),
		Action:    runConvert,
	}
}

func runConvert(c *cli.Context) error {
	if err := wantArgs(c, 1, 1); err != nil {
		return err
	}
	in, err := loadInstance(c, c.Args().First())
	if err != nil {
		return err
	}
	return writeOutput(c, c.String("output"), func(w io.Writer) error { return instfile.Write(w, in, instfile.Plain) })
}
