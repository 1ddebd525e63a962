package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/pupgen/pupgen/internal/ask"
	"github.com/pupgen/pupgen/internal/files/sheet"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/report"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/verify/solution"
)

func solveCommand() command {
	return command{operands: instanceAnd(0), Command: &cli.Command{
		Name:      "solve",
		Usage:     "find the cheapest plan and prove it optimal",
		ArgsUsage: "INSTANCE",
		Description: "At the time limit, or on Ctrl-C, the best plan so far is printed and saved.\n" +
			"Exit code: 0 if the plan is proven optimal, 1 if the instance is infeasible, 3 if a search stopped early.",
		Flags:  slices.Concat(instanceFlags(), searchFlags(), todayFlags(), solvedFlags()),
		Action: runSolve,
	}}
}

// solvedFlags say where the result of a search goes.
func solvedFlags() []cli.Flag {
	return []cli.Flag{
		fileOutput{&cli.StringFlag{Name: "output", Aliases: []string{"o"}, Usage: "save the plan in `FILE`, as a solution that verify and report read"}},
		assignmentsFlag(),
		proofFlag(proofUsage),
		jsonFlag(),
	}
}

func assignmentsFlag() cli.Flag {
	return filesOutput{&cli.StringSliceFlag{Name: "assignments", KeepSpace: true,
		Usage: "save who goes where in `FILE`: .csv, .tsv, .xlsx, .jsonl or .geojson"}}
}

// solved is the result of solve or merge, once there is one.
type solved struct{ *ask.Solved }

func runSolve(c *cli.Context) error {
	var r solved
	files, err := r.files(c)
	if err != nil {
		return err
	}
	s, err := newSearch(c)
	if err != nil {
		return err
	}
	q, _, err := loadQuestion(c, ask.Use{}, "")
	if err != nil {
		return err
	}
	if err := checkAssignments(c, q.Instance); err != nil {
		return err
	}
	unsaved, err := s.prove(func(ctx context.Context, opts solve.Options) (err error) {
		r.Solved, err = q.Solve(ctx, s.method, opts)
		return err
	})
	if err != nil {
		return err
	}
	return r.deliver(c, files, unsaved)
}

// deliver saves and prints the result, and returns the exit code. The reading's warnings have been given.
func (r *solved) deliver(c *cli.Context, files []resultFile, unsaved error) error {
	if r.Result.Plan == nil {
		noteUnwritten(c, files)
		files = nil
	}
	err := saveAndPrint(c, files, r.Doubts(r.Result.Plan), func() error { return r.print(c) })
	err = cmp.Or(errors.Join(unsaved, err), statusExits[r.Result.Status])
	if err != nil || r.Others == nil || r.Others.Settled() {
		return err
	}
	return exitUndecided
}

func noteUnwritten(c *cli.Context, files []resultFile) {
	for _, file := range files {
		note(c, "there is no plan, so nothing is written to %s", file.path)
	}
}

var statusExits = map[solve.Status]error{
	solve.Infeasible: exitRefuted,
	solve.Feasible:   exitUndecided,
	solve.Unknown:    exitUndecided,
}

// files lists what the flags ask to save, once r holds a plan.
func (r *solved) files(c *cli.Context) (files []resultFile, err error) {
	if path := c.String("output"); path != "" {
		files = append(files, resultFile{path,
			func(w io.Writer) error { return solution.Write(w, r.Instance, r.Result.Plan) }})
	}
	tables, err := assignmentFiles(c, func(w io.Writer,
		format string) error {
		return r.Report().WriteAssignments(w, format)
	})
	return append(files, tables...), err
}

func assignmentFiles(c *cli.Context, write func(w io.Writer, format string) error) (files []resultFile, err error) {
	for _, path := range c.StringSlice("assignments") {
		format, err := report.AssignmentsFormat(path)
		if err != nil {
			return nil, fmt.Errorf("--assignments %w", err)
		}
		files = append(files, resultFile{path, func(w io.Writer) error { return write(w, format) }})
	}
	return files, nil
}

// checkAssignments says before the search what would spoil a workbook or a map layer.
func checkAssignments(c *cli.Context, in *pup.Instance) error {
	for _, path := range c.StringSlice("assignments") {
		format, _ := report.AssignmentsFormat(path)
		if err := sheet.CheckRows(sheet.Format(format), in.NumOriginals()); err != nil {
			return fmt.Errorf("--assignments %s: %w", path, err)
		}
		switch {
		case format != "geojson":
		case !report.HasCoordinates(in):
			return fmt.Errorf("--assignments %s: GeoJSON needs coordinates; give them with --customers and --sites", path)
		case !in.Geographic():
			note(c, "%s gets x and y as they are; a GIS takes them for longitude and latitude unless you set the layer's reference system", path)
		}
	}
	return nil
}

func (r *solved) print(c *cli.Context) error {
	if !c.Bool("json") {
		if err := cmp.Or(r.Report().WriteExplained(c.App.Writer, r.Conflict),
			printText(c, partsText(r.Job))); err != nil || r.Hedge == nil {
			return err
		}
		return cmp.Or(printText(c, "\n"), report.WriteHedge(c.App.Writer, r.Instance, r.Hedge))
	}
	switch others := r.Others; {
	case others == nil || r.Result.Plan == nil:
	case others.Exhausted:
		note(c, "there are only %d of the %d alternatives: no other plan is feasible", len(others.Next), others.Asked)
	case !others.Settled():
		note(c, "the search stopped before it proved the %d alternatives; those listed are the cheapest found",
			others.Asked)
	}
	return printJSON(c, r.Answer())
}
