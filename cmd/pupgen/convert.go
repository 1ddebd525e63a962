package main

import (
	"io"

	"github.com/urfave/cli/v2"

	"github.com/pupgen/pupgen/internal/ask"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/instfile"
)

func convertCommand() command {
	return command{operands: instanceAnd(0), Command: &cli.Command{
		Name:      "convert",
		Usage:     "write any instance as a plain file or a table",
		ArgsUsage: "INSTANCE",
		Description: "The file holds the preferences as the flags made them, lower being preferred.\n" +
			"A note names whatever its format cannot hold.",
		Flags:  append(instanceFlags(), outputFlag("write to `FILE`"), instanceFormatFlag()),
		Action: runConvert,
	}}
}

func runConvert(c *cli.Context) error {
	format, err := instanceFormat(c)
	if err != nil {
		return err
	}
	read, err := loadInstance(c, ask.Use{OptionalP: format != instfile.Plain})
	if err != nil {
		return err
	}
	if err := writeInstance(c, read.Instance, format); err != nil {
		return err
	}
	printNotes(c, instfile.Losses(read.Instance, format))
	return nil
}

func instanceFormatFlag() cli.Flag {
	return &cli.StringFlag{Name: "format", Usage: "`FORMAT` to write: plain, csv, tsv or xlsx", DefaultText: "by the extension of -o, else plain"}
}

func instanceFormat(c *cli.Context) (instfile.Format, error) {
	format, err := flagChoice(c, "format")
	if format == "" {
		return instfile.FormatOf(c.String("output")), err
	}
	return instfile.Format(format), nil
}

func writeInstance(c *cli.Context, in *pup.Instance, format instfile.Format) error {
	return writeOutput(c, c.String("output"), func(w io.Writer) error { return instfile.Write(w, in, format) })
}
