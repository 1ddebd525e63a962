package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/pupgen/pupgen/bench"
	"github.com/pupgen/pupgen/internal/solvers"
)

const defaultBenchDir = "out/bench"

// The files in the folder, beside the results. A figure's name lacks its format.
const (
	summaryName = "summary.txt"
	mergedName  = "merged.csv"
	solvedName  = "solved."
	timesName   = "times."
	profileName = "profile."
)

// tableFormats has, for each value of --table, the file and what fills it.
var tableFormats = map[string]struct {
	name string
	text func(*bench.Summary) string
}{
	"markdown": {"summary.md", (*bench.Summary).Markdown},
	"latex":    {"summary.tex", (*bench.Summary).LaTeX},
}

func benchCommand() command {
	return command{operands: operands{most: math.MaxInt}, Command: &cli.Command{
		Name:      "bench",
		Usage:     "time methods over many instances",
		ArgsUsage: "[INSTANCE...]",
		Description: "Runs each --method on each file and each --size, at each -p, --delta and --seed, one at a time.\n" +
			"A method may be SOLVER:MODEL, such as gurobi:srm; the solvers are " + strings.Join(solvers.Names(), ", ") +
			".\n" +
			"In --sites, --customers and --preferences, {} stands for each instance's name, or its start up to a \"-\".\n" +
			"Each result is added to a CSV file in the folder. Run the same command again to resume.",
		Flags: slices.Concat(gridFlags(), searchFlags(), []cli.Flag{
			folderOutput{&cli.StringFlag{Name: "output", Aliases: []string{"o"}, DefaultText: defaultBenchDir, Usage: "keep results, table and figures in the folder `DIR`"}},
			&cli.StringFlag{Name: "shard", Usage: "run only part `K/N` of the instances, for a job array"},
			&cli.BoolFlag{Name: "merge", DisableDefaultText: true, Usage: "run nothing; sum up the folders or results files given in place of instances"},
			&cli.StringSliceFlag{Name: "known", TakesFile: true, Usage: "check the results against the optima in the CSV `FILE`, which also gives P to files without one"},
			&cli.Float64Flag{Name: "known-within", DefaultText: "1e-6 of their size", Usage: "the known values may be off by `D`, as from rounding"},
			&cli.StringFlag{Name: "figures", Value: "svg", Usage: "draw the figures in the `FORMAT` svg, png or none"},
			&cli.StringSliceFlag{Name: "table", Usage: "also write the table in the `FORMAT` markdown or latex"},
		}),
		Action: runBench,
	}}
}

// A benchReport is what bench does with the results, however it came by them.
type benchReport struct {
	dir     string        // empty if nothing is to be saved
	figures string        // a format, or "none"
	tables  []string      // keys of tableFormats
	known   *bench.Optima // or nil
}

func runBench(c *cli.Context) error {
	r := benchReport{dir: c.String("output")}
	var err error
	if r.dir == "-" {
		return errors.New("-o is \"-\"; expected a folder")
	}
	if r.figures, err = flagChoice(c, "figures"); err != nil {
		return err
	}
	r.figures = cmp.Or(r.figures, "svg")
	if r.tables, err = flagTables(c); err != nil {
		return err
	}
	if c.IsSet("known") {
		if r.known, err = bench.ReadOptima(c.StringSlice("known")...); err != nil {
			return err
		}
		r.known.Within = c.Float64("known-within")
	}
	if within := c.Float64("known-within"); c.IsSet("known-within") && (r.known == nil || !(within >= 0) || math.IsInf(within, 1)) {
		return fmt.Errorf("--known-within is %v; expected a number from 0 up, beside --known", within)
	}
	if c.Bool("merge") {
		return mergeResults(c, r)
	}
	return timeMethods(c, r)
}

func flagTables(c *cli.Context) ([]string, error) {
	formats, err := flagList(c, "table")
	for k, format := range formats {
		if formats[k] = strings.ToLower(format); tableFormats[formats[k]].name == "" {
			return nil, fmt.Errorf("--table is %q; expected markdown or latex", format)
		}
	}
	return slices.Compact(slices.Sorted(slices.Values(formats))), err
}

func timeMethods(c *cli.Context, r benchReport) error {
	cases, err := gridCases(c, r.known)
	if err != nil {
		return err
	}
	r.dir = cmp.Or(r.dir, defaultBenchDir)
	opts, err := benchOptions(c, r)
	if err != nil {
		return err
	}
	if err := doorOf(c).ClaimIn(r.dir, opts.ResultsName()); err != nil {
		return err
	}
	if opts.Shards > 0 {
		r.dir = "" // the shards would overwrite each other's summaries
	}
	if err := r.claim(c); err != nil {
		return err
	}
	ctx, stop := interruptible(c)
	records, err := bench.Run(ctx, cases, opts.Options)
	stop()
	opts.erase()
	interrupted := errors.Is(err, context.Canceled)
	if err != nil && !interrupted {
		return err
	}
	if opts.Shards > 0 {
		note(c, "once all shards have ended, sum them up with: pupgen bench --merge %s", opts.Dir)
	}
	if err = r.publish(c, records); interrupted {
		note(c, "interrupted; run the same command again to resume")
		return cmp.Or(err, error(exitUndecided))
	}
	return err
}

// narratedOptions are options whose hooks tell the user how the runs go.
type narratedOptions struct {
	bench.Options
	erase func() // call before printing anything else
}

func benchOptions(c *cli.Context, r benchReport) (opts narratedOptions, err error) {
	opts.Dir = r.dir
	if opts.Methods, err = methodNames(c); err != nil {
		return opts, err
	}
	if opts.Search, err = searchLimits(c); err != nil {
		return opts, err
	}
	if opts.Shard, opts.Shards, err = flagShard(c); err != nil {
		return opts, err
	}
	opts.Search.Progress, opts.erase = liveLine()
	var done, total int
	opts.Planned = func(runs []bench.Record) error {
		total = len(runs)
		done = len(slices.DeleteFunc(slices.Clone(runs), func(r bench.Record) bool { return r.Status == "" }))
		if done > 0 {
			note(c, "%d of the %d runs are in %s already, and are not repeated", done, total, r.dir)
		}
		if opts.Shards > 0 {
			return nil // another shard may hold the listed instances
		}
		return r.checkListed(runs)
	}
	opts.Finished = func(record bench.Record) {
		if done++; opts.Search.Progress != nil || record.Fault == bench.Failed {
			opts.erase()
			fmt.Fprintf(os.Stderr, "[%d/%d] %s\n", done, total, record)
		}
	}
	return opts, nil
}

func flagShard(c *cli.Context) (k, n int, err error) {
	if !c.IsSet("shard") {
		return 0, 0, nil
	}
	first, second, _ := strings.Cut(c.String("shard"), "/")
	k, errK := strconv.Atoi(first)
	n, errN := strconv.Atoi(second)
	const mostShards = 1_000_000
	if errK != nil || errN != nil || k < 1 || k > n || n > mostShards {
		return 0, 0, fmt.Errorf("--shard is %q; expected K/N, such as 2/8, with K from 1 to N", c.String("shard"))
	}
	return k, n, nil
}

func mergeResults(c *cli.Context, r benchReport) error {
	for _, name := range c.LocalFlagNames() {
		if !slices.Contains([]string{"merge", "o", "output", "known", "known-within", "figures", "table"}, name) {
			return fmt.Errorf("--merge runs nothing, so it cannot use the flag %q", name)
		}
	}
	if c.NArg() == 0 {
		return errors.New("--merge needs the folders or results files to sum up")
	}
	if info, err := os.Stat(c.Args().First()); err == nil && info.IsDir() && c.NArg() == 1 {
		r.dir = cmp.Or(r.dir, c.Args().First())
	}
	for _, dir := range c.Args().Slice() {
		files, _ := bench.ResultsFiles(dir) // the door knows it already if it is no folder
		for _, file := range files {
			if err := doorOf(c).AddInput(file); err != nil {
				return err
			}
		}
	}
	if err := r.claim(c, mergedName); err != nil {
		return err
	}
	records, notes, err := bench.Read(c.Args().Slice()...)
	if err != nil {
		return err
	}
	printNotes(c, notes)
	if err := r.checkListed(records); err != nil {
		return err
	}
	if err := r.save(c, mergedName, func(w io.Writer) error { return bench.Write(w, records) }); err != nil {
		return err
	}
	return r.publish(c, records)
}

// checkListed refuses a check against known optima that would check nothing.
func (r benchReport) checkListed(runs []bench.Record) error {
	if r.known == nil || len(runs) == 0 || r.known.Compare(runs).Unlisted < len(runs) {
		return nil
	}
	return fmt.Errorf("--known lists none of the instances, such as %s", runs[0].Instance)
}

// publish prints the summary and saves it, and returns the exit code as an error.
func (r benchReport) publish(c *cli.Context, records []bench.Record) error {
	summary := bench.Summarize(records)
	findings, exit := r.judge(records)
	text := summary.Table() + findings
	if err := printText(c, text); err != nil || len(records) == 0 {
		return err
	}
	err := r.saveText(c, summaryName, text)
	for _, format := range r.tables {
		err = cmp.Or(err, r.saveText(c, tableFormats[format].name, tableFormats[format].text(summary)))
	}
	if format := r.figures; err == nil && format != "none" {
		err = cmp.Or(
			r.save(c, solvedName+format, func(w io.Writer) error { return summary.DrawSolved(w, format) }),
			r.save(c, timesName+format, func(w io.Writer) error { return summary.DrawTimes(w, format) }),
			r.save(c, profileName+format, func(w io.Writer) error { return summary.DrawProfile(w, format) }))
	}
	if err == nil && r.dir != "" {
		note(c, "the results and their summary are in %s", r.dir)
	}
	return cmp.Or(err, exit)
}

func (r benchReport) judge(records []bench.Record) (text string, exit error) {
	for _, sentence := range bench.Contradictions(records) {
		text, exit = text+"CONTRADICTION: "+sentence+"\n", exitRefuted
	}
	for _, sentence := range bench.Refutations(records) {
		text, exit = text+"REFUTED: "+sentence+"\n", exitRefuted
	}
	if r.known == nil {
		return text, exit
	}
	found := r.known.Compare(records)
	for _, sentence := range found.Mismatches {
		text, exit = text+"MISMATCH: "+sentence+"\n", exitRefuted
	}
	for _, sentence := range found.Improvements {
		text += "IMPROVED: " + sentence + "\n"
	}
	if found.Unproven > 0 && exit == nil {
		exit = exitUndecided
	}
	return text + fmt.Sprintf("Runs against the known optima: %d confirmed, %d mismatched, %d unproven, %d not listed.\n",
		found.Confirmed, len(found.Mismatches), found.Unproven, found.Unlisted), exit
}

// claim reserves the files that publish writes, and any others in the folder.
func (r benchReport) claim(c *cli.Context, others ...string) error {
	if r.dir == "" {
		return nil
	}
	names := slices.Concat(others, []string{summaryName})
	if r.figures != "none" {
		names = append(names, solvedName+r.figures, timesName+r.figures, profileName+r.figures)
	}
	for _, format := range r.tables {
		names = append(names, tableFormats[format].name)
	}
	return doorOf(c).ClaimIn(r.dir, names...)
}

func (r benchReport) save(c *cli.Context, name string, fill func(io.Writer) error) error {
	if r.dir == "" {
		return nil
	}
	return writeInFolder(c, r.dir, name, fill)
}

func (r benchReport) saveText(c *cli.Context, name, text string) error {
	return r.save(c, name, func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	})
}
