package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/pupgen/pupgen/internal/files/safefile"
	"github.com/pupgen/pupgen/internal/files/sheet"
)

// Every output of a run goes through its door, a [safefile.Door], which knows the
// inputs too and refuses to write over one.
//
// These types mark the flags that name outputs. Every argument is an input, and
// so is every other flag with TakesFile: an output that lacks its mark is refused.
type (
	// A fileOutput names one file. With the Value "-", it defaults to standard output.
	fileOutput struct{ *cli.StringFlag }
	// A filesOutput may be repeated.
	filesOutput struct{ *cli.StringSliceFlag }
	// A folderOutput names a folder, whose files the command claims with ClaimIn.
	folderOutput struct{ *cli.StringFlag }
)

// outputFlag is -o for a command that writes to standard output without it.
func outputFlag(usage string) cli.Flag {
	return fileOutput{&cli.StringFlag{Name: "output", Aliases: []string{"o"}, Value: "-", DefaultText: "standard output", Usage: usage}}
}

// flagPaths returns the files that a flag names.
func flagPaths(c *cli.Context, flag cli.Flag) (inputs, outputs []string) {
	given := func(paths ...string) []string {
		return slices.DeleteFunc(slices.Clone(paths), func(path string) bool { return path == "" })
	}
	switch f := flag.(type) {
	case fileOutput:
		if path := c.String(f.Name); path != "" {
			return nil, []string{path}
		}
		return nil, given(f.Value)
	case filesOutput:
		return nil, given(c.StringSlice(f.Name)...)
	case *cli.StringFlag:
		if f.TakesFile {
			return given(c.String(f.Name)), nil
		}
	case *cli.StringSliceFlag:
		if f.TakesFile {
			return given(c.StringSlice(f.Name)...), nil
		}
	}
	return nil, nil
}

func takesPath(flag cli.Flag) bool {
	switch f := flag.(type) {
	case fileOutput, filesOutput, folderOutput:
		return true
	case *cli.StringFlag:
		return f.TakesFile
	case *cli.StringSliceFlag:
		return f.TakesFile
	}
	return false
}

// declaredPaths lists the files that the command line names.
func declaredPaths(c *cli.Context) (inputs, outputs []string) {
	inputs = c.Args().Slice()
	for _, flag := range c.Command.Flags {
		in, out := flagPaths(c, flag)
		inputs, outputs = append(inputs, in...), append(outputs, out...)
	}
	return inputs, outputs
}

type doorKey struct{}

// doorOf returns the door that openDoor set up.
func doorOf(c *cli.Context) *safefile.Door { return c.Context.Value(doorKey{}).(*safefile.Door) }

// openDoor runs before every command, and refuses an output that would do harm or fail.
func openDoor(c *cli.Context) error {
	door := new(safefile.Door)
	c.Context = context.WithValue(c.Context, doorKey{}, door)
	inputs, outputs := declaredPaths(c)
	if err := addInputs(door, inputs); err != nil {
		return err
	}
	for _, path := range outputs {
		if book, _ := sheet.SplitTab(path); book != path {
			return fmt.Errorf("cannot write %s: a sheet cannot be added to a workbook; name a file of its own", path)
		}
		if c.Bool("json") && safefile.IsStdout(path) {
			return fmt.Errorf("--json needs standard output for itself; name a file in place of %s", path)
		}
		if err := door.Claim(path); err != nil {
			return err
		}
	}
	return nil
}

func addInputs(door *safefile.Door, paths []string) error {
	for _, path := range paths {
		file, _ := sheet.SplitTab(path)
		if err := door.AddInput(file); err != nil {
			return err
		}
	}
	return nil
}

// writeOutput hands fill a buffered writer on the file, or on standard output
// if the path is empty or "-". A failure or Ctrl-C leaves the old file as it was.
func writeOutput(c *cli.Context, path string, fill func(io.Writer) error) error {
	if path == "" || path == "-" {
		return doorOf(c).Write(c.Context, "-", fill)
	}
	ctx, stop := interruptible(c)
	defer stop()
	return doorOf(c).Write(ctx, path, fill)
}

// writeInFolder is writeOutput for a file in a folder that may be still to make.
func writeInFolder(c *cli.Context, dir, name string, fill func(io.Writer) error) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	return writeOutput(c, filepath.Join(dir, name), fill)
}
