package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/urfave/cli/v2"
	"golang.org/x/term"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/report"
)

func reportCommand() *cli.Command {
	return &cli.Command{
		Name:      "report",
		Usage:     "write one HTML page on the optimal plan, or on a given solution",
		ArgsUsage: "INSTANCE [SOLUTION] -o FILE.html",
		Description: "There are two searches, with and without preferences; --time-limit holds for each.\n" +
			"Exit code: 0 whatever the verdict on the page, but 3 if it or the comparison is undecided.",
		Flags: slices.Concat(instanceFlags(), searchFlags(), []cli.Flag{
			outputFlag("write the page to `FILE`"),
			&cli.StringFlag{Name: "title", DefaultText: "from the instance's name", Usage: "head the page with `TEXT`"},
		}),
		Action: runReport,
	}
}

func runReport(c *cli.Context) error {
	if err := wantArgs(c, 1, 2); err != nil {
		return err
	}
	if c.String("output") == "" && term.IsTerminal(int(os.Stdout.Fd())) {
		return errors.New("report writes a page for a browser; name it with -o FILE.html")
	}
	var page *report.Page
	files := []resultFile{{cmp.Or(c.String("output"), "-"), func(w io.Writer) error { return page.WriteHTML(w) }}}
	s, err := newSearch(c, files)
	if err != nil {
		return err
	}
	opts := report.Options{Title: c.String("title"), Method: s.method, Search: s.opts}
	path := c.Args().First()
	if opts.Title == "" && path != "-" {
		opts.Title = "Site plan for " + filepath.Base(path)
	}
	if c.IsSet("delta") { // the page's readers do not see the command line
		opts.Notes = []string{fmt.Sprintf("The preferences are simulated, with delta %v and seed %d.", c.Float64("delta"), c.Uint64("seed"))}
	}
	var in *pup.Instance
	if c.NArg() == 2 {
		in, opts.Solution, err = loadSolution(c, path, c.Args().Get(1))
	} else {
		in, err = loadInstance(c, path)
	}
	if err != nil {
		return err
	}
	if err := s.run(func(ctx context.Context) (err error) {
		page, err = report.NewPage(ctx, in, opts)
		return err
	}); err != nil {
		return err
	}
	if err := saveAndPrint(c, files, func() error { return printText(c, page.Verdict()+"\n") }); err != nil {
		return err
	}
	if !page.Settled() {
		return exitUndecided
	}
	return nil
}
