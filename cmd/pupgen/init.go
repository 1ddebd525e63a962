package main

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/pupgen/pupgen/internal/ask"
	"github.com/pupgen/pupgen/internal/files/safefile"
	"github.com/pupgen/pupgen/pup/instfile"
)

func initCommand() command {
	return command{operands: instanceAnd(0), Command: &cli.Command{
		Name:      "init",
		Usage:     "write a study: a file that says once what your files mean",
		ArgsUsage: "INSTANCE -o STUDY.toml",
		Description: "It reads the files as any command would, and writes down what it concluded. Check the study, and then\n" +
			"give it to any command as the instance. Where it is in doubt, it warns, and puts the other reading in a comment.",
		Flags: append(slices.Concat(instanceFlags(), todayFlags()),
			outputFlag("write the study to `FILE`"),
			forceFlag()),
		Action: runInit,
	}}
}

func forceFlag() cli.Flag {
	return &cli.BoolFlag{Name: "force", DisableDefaultText: true, Usage: "replace the study if it exists"}
}

// studyFolder returns that of the study which -o names. It refuses one that exists, but for --force.
func studyFolder(c *cli.Context) (string, error) {
	path := c.String("output")
	if path == "" || safefile.IsStdout(path) {
		return ".", nil
	} else if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() && !c.Bool("force") {
		return "", fmt.Errorf("%s exists, and may hold your own changes; give --force to replace it", path)
	}
	return filepath.Dir(path), nil
}

func runInit(c *cli.Context) error {
	dir, errStudy := studyFolder(c)
	r, err := request(c)
	if err := cmp.Or(errStudy, err); err != nil {
		return err
	}
	text, read, err := instfile.Init(r.Instance, r.Options(), dir)
	if err != nil {
		return err
	}
	usable := ask.Use{PricesPlans: true}.CheckError(read.Asked["error"] != nil, read.Options.Scenarios > 0)
	if err := cmp.Or(usable, adopt(c, read)); err != nil {
		return err
	}
	return writeOutput(c, c.String("output"), func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	})
}
