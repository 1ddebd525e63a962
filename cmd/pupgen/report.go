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
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"
	"golang.org/x/term"

	"github.com/pupgen/pupgen/internal/ask"
	"github.com/pupgen/pupgen/internal/files/safefile"
	"github.com/pupgen/pupgen/internal/files/sheet"
	"github.com/pupgen/pupgen/internal/files/textio"
	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/pup/instfile"
	"github.com/pupgen/pupgen/report"
	"github.com/pupgen/pupgen/solve"
)

func reportCommand() command {
	return command{operands: operands{1, 2, onlySolution}, Command: &cli.Command{
		Name:      "report",
		Usage:     "write one HTML page on the optimal plan, or on a given solution",
		ArgsUsage: "INSTANCE [SOLUTION] -o FILE.html",
		Description: "On the page, a click opens or closes a site.\n" +
			"With --add or --today, the page sets today beside the plan. SOLUTION may be a list of sites, for a \"what " +
			"if\".\n" +
			"There are two searches, with and without preferences; --time-limit holds for each.\n" +
			"--error adds a section on what the plan costs if the preferences are wrong.\n" +
			"Exit code: 0 whatever the verdict on the page, but 3 if it or the comparison is undecided.",
		Flags: slices.Concat(instanceFlags(), searchFlags(), todayFlags(), []cli.Flag{
			outputFlag("write the page to `FILE`"),
			&cli.StringFlag{Name: "title", DefaultText: "Site plan", Usage: "head the page with `TEXT`"},
			&cli.StringFlag{Name: "backdrop", TakesFile: true, Usage: "draw the boundaries or roads of a GeoJSON `FILE` beneath the map"},
			assignmentsFlag(),
			proofFlag("write a proof to `FILE`, check it, and say so in the verdict"),
		}),
		Action: runReport,
	}}
}

// onlySolution reports whether the names leave out the instance. A single name
// could be either, so it is the solution only if it ends in .sol.
func onlySolution(names []string) bool {
	return len(names) == 0 || len(names) == 1 && safefile.Ext(names[0]) == ".sol"
}

func runReport(c *cli.Context) error {
	if (!c.IsSet("output") || c.String("output") == "") && term.IsTerminal(int(os.Stdout.Fd())) {
		return errors.New("report writes a page for a browser; name it with -o FILE.html")
	}
	s, err := newSearch(c)
	if err != nil {
		return err
	}
	var page *report.Page
	tables, err := assignmentFiles(c, func(w io.Writer, format string) error { return page.WriteAssignments(w, format) })
	if err != nil {
		return err
	}
	read, opts, err := pageOptions(c)
	if err != nil {
		return err
	}
	unsaved, err := s.prove(func(ctx context.Context, search solve.Options) (err error) {
		opts.Method, opts.Search = s.method, search
		page, err = report.NewPage(ctx, read.Instance, opts)
		return err
	})
	if err != nil {
		return err
	}
	if unsaved != nil {
		page.ForgetProof()
	}
	doubts := page.PlanWarnings()
	files := []resultFile{{cmp.Or(c.String("output"), "-"), page.WriteHTML}}
	if c.Bool("strict") && len(doubts) > 0 && safefile.IsStdout(files[0].path) {
		files = nil // the page would print the verdict
	}
	if !page.HasPlan() {
		noteUnwritten(c, tables)
		tables = nil
	}
	err = saveAndPrint(c, append(files, tables...), doubts, func() error { return printText(c, page.Verdict()+"\n") })
	if err := errors.Join(unsaved, err); err != nil {
		return err
	}
	if !page.Settled() {
		return exitUndecided
	}
	return nil
}

// pageOptions reads the instance, and all else that the page is made from.
func pageOptions(c *cli.Context) (read *ask.Question, opts report.Options, err error) {
	read, given, err := loadQuestion(c, ask.Use{PricesPlans: true}, c.Args().Get(1))
	if err != nil {
		return nil, opts, err
	}
	opts = report.Options{Title: c.String("title"), Framing: read.Framing, Solution: given, Meant: read.Meant}
	opts.Stress = read.Errors()
	if opts.Alternatives, err = read.Alternatives(); err != nil {
		return nil, opts, err
	}
	if read.Options.Scenarios > 0 {
		opts.Forecast = read.Forecast
	}
	if read.Options.MaxDistance != nil {
		opts.Unlimited = read.Unlimited
	}
	describeInputs(c, read.Reading, &opts)
	if path := c.String("backdrop"); path != "" {
		file, err := textio.Open(path)
		if err != nil {
			return nil, opts, err
		}
		defer file.Close()
		if opts.Backdrop, err = report.ReadBackdrop(file, textio.Name(path), read.Instance); err != nil {
			return nil, opts, err
		}
	}
	return read, opts, checkAssignments(c, read.Instance)
}

// describeInputs tells the page's readers what was read, and what only the command
// line shows. The page may be sent on, so it names files without their folders.
func describeInputs(c *cli.Context, read *instfile.Reading, opts *report.Options) {
	inputs, _ := declaredPaths(c)
	inputs = append(inputs, read.Files...)
	var names, files []string
	for _, path := range inputs {
		if name := filepath.Base(textio.Name(path)); path != c.String("highs") && !slices.Contains(names, name) {
			names = append(names, name)
		}
		file, _ := sheet.SplitTab(path)
		files = append(files, file)
	}
	opts.Notes = []string{"Made from " + strings.Join(names, ", ") + "."}
	used := read.Options
	if used.Delta != 0 {
		opts.Notes = append(opts.Notes, fmt.Sprintf("The preferences are simulated, with delta %v and seed %d.", used.Delta, used.Seed))
	}
	if opts.Stress != nil {
		opts.Notes = append(opts.Notes, fmt.Sprintf("Errors in the preferences are drawn uniformly and independently, with seed %d.", used.Seed))
	}
	if used.MaxDistance != nil {
		opts.Notes = append(opts.Notes, "No customer uses a site at a distance of more than "+strings.TrimSpace(readable.Amount(*used.MaxDistance)+" "+read.Unit)+".")
	}
	if used.UnservedCost != nil {
		lost := "goes unserved"
		if read.Instance.NumRivals() > 0 {
			lost += " or to a rival"
		}
		opts.Notes = append(opts.Notes, "Demand that "+lost+" costs "+readable.Amount(*used.UnservedCost)+" a unit.")
	}
	shorten := withoutFolders(files)
	for _, part := range read.Understood.Parts() {
		opts.Understood = append(opts.Understood, [2]string{part[0], readable.Line(shorten.Replace(part[1]))})
	}
	for _, text := range read.Notes {
		opts.Read = append(opts.Read, readable.Line(shorten.Replace(text)))
	}
	for _, text := range read.Warnings {
		opts.Warnings = append(opts.Warnings, readable.Line(shorten.Replace(text)))
	}
}

// withoutFolders replaces each of the paths by its last part, bare or within quotes.
func withoutFolders(paths []string) *strings.Replacer {
	var pairs []string
	for _, path := range slices.SortedFunc(slices.Values(paths), func(a, b string) int { return len(b) - len(a) }) {
		if base := filepath.Base(path); path != "" {
			pairs = append(pairs, path, base, strings.Trim(strconv.Quote(path), `"`), base)
		}
	}
	return strings.NewReplacer(pairs...)
}
