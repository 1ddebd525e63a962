package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/pupgen/pupgen/internal/files/sheet"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/instfile"
	"github.com/pupgen/pupgen/report"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/alternatives"
	"github.com/pupgen/pupgen/stress"
	"github.com/pupgen/pupgen/verify/solution"
)

func solveCommand() command {
	return command{operands: instanceAnd(0), Command: &cli.Command{
		Name:      "solve",
		Usage:     "find the cheapest plan and prove it optimal",
		ArgsUsage: "INSTANCE",
		Description: "At the time limit, or on Ctrl-C, the best plan so far is printed and saved.\n" +
			"Exit code: 0 if the plan is proven optimal, 1 if the instance is infeasible, 3 if a search stopped early.",
		Flags:  slices.Concat(instanceFlags(), searchFlags(), solvedFlags(), []cli.Flag{alternativesFlag()}),
		Action: runSolve,
	}}
}

// solvedFlags say what is told of the result of a search, and where it goes.
func solvedFlags() []cli.Flag {
	return append(todayFlags(),
		fileOutput{&cli.StringFlag{Name: "output", Aliases: []string{"o"}, Usage: "save the plan in `FILE`, as a solution that verify and report read"}},
		assignmentsFlag(),
		proofFlag(proofUsage),
		jsonFlag(),
	)
}

func assignmentsFlag() cli.Flag {
	return filesOutput{&cli.StringSliceFlag{Name: "assignments", KeepSpace: true, Usage: "save who goes where in `FILE`: .csv, .tsv, .xlsx or .geojson"}}
}

// solved is an instance and what a search made of it.
type solved struct {
	in *pup.Instance
	solve.Result
	framing    report.Framing
	understood *instfile.Understood // nil for a job that does not hold it
	others     *alternatives.List   // nil unless asked for
	hedge      *stress.Hedge        // nil unless a plan was found for drawn scenarios
	parts      *partsJSON           // nil unless the search was split
}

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
	wanted, err := flagAlternatives(c)
	if err != nil {
		return err
	}
	read, framing, _, err := loadQuestion(c, "")
	if err != nil {
		return err
	}
	r.in, r.framing, r.understood = read.Instance, framing, &read.Understood
	if err := checkAssignments(c, r.in); err != nil {
		return err
	}
	unsaved, err := s.prove(func(ctx context.Context, opts solve.Options) (err error) {
		r.Result, err = s.method(ctx, r.in, opts)
		if err == nil && wanted > 0 {
			if r.others, err = alternatives.Find(ctx, r.in, r.Result, wanted, s.method, s.opts); err == nil {
				r.Result = r.others.Best
			}
		}
		if err == nil && r.Plan != nil && read.Options.Scenarios > 0 {
			r.hedge, err = stress.Compare(ctx, read.Forecast, r.Plan, s.method, s.opts, stressOptions(c))
		}
		return err
	})
	if err != nil {
		return err
	}
	return r.deliver(c, files, read.Warnings, meantNumbers(read), unsaved)
}

// deliver saves and prints the result, and returns the exit code. The warnings have been given.
func (r *solved) deliver(c *cli.Context, files []resultFile, warnings []string, meant []float64, unsaved error) error {
	if r.Plan == nil {
		noteUnwritten(c, files)
		files = nil
	}
	doubts := report.PlanWarnings(r.in, r.Plan, meant...)
	err := saveAndPrint(c, files, doubts, func() error { return r.print(c, listOf(warnings, doubts)) })
	if err := cmp.Or(errors.Join(unsaved, err), statusExits[r.Status]); err != nil || r.others == nil || r.others.Settled() {
		return err
	}
	return exitUndecided
}

func noteUnwritten(c *cli.Context, files []resultFile) {
	for _, file := range files {
		note(c, "there is no plan, so nothing is written to %s", file.path)
	}
}

func (r *solved) answer() report.Answer {
	return report.Answer{Instance: r.in, Result: r.Result, Alternatives: r.others, Framing: r.framing}
}

var statusExits = map[solve.Status]error{
	solve.Infeasible: exitRefuted,
	solve.Feasible:   exitUndecided,
	solve.Unknown:    exitUndecided,
}

// files lists what the flags ask to save, once r holds a plan.
func (r *solved) files(c *cli.Context) (files []resultFile, err error) {
	if path := c.String("output"); path != "" {
		files = append(files, resultFile{path, func(w io.Writer) error { return solution.Write(w, r.in, r.Plan) }})
	}
	tables, err := assignmentFiles(c, func(w io.Writer, format string) error { return r.answer().WriteAssignments(w, format) })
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

type solvedJSON struct {
	runJSON
	*partsJSON
	Summary *summaryJSON `json:"summary"`
	changeJSON
	Alternatives []alternativeJSON    `json:"alternatives"`
	Scenarios    *int                 `json:"scenarios,omitempty"`
	Fresh        *hedgeJSON           `json:"fresh_draws,omitempty"`
	Reasons      []string             `json:"reasons"`
	Warnings     []string             `json:"warnings"`
	Understood   *instfile.Understood `json:"understood,omitempty"`
}

func (r *solved) print(c *cli.Context, warnings []string) error {
	if !c.Bool("json") {
		if err := cmp.Or(r.answer().WriteText(c.App.Writer), printText(c, r.parts.text())); err != nil || r.hedge == nil {
			return err
		}
		return cmp.Or(printText(c, "\n"), report.WriteHedge(c.App.Writer, r.in, r.hedge))
	}
	out := solvedJSON{runJSON: newRunJSON(r.in, r.Result), partsJSON: r.parts, Scenarios: scenarioCount(r.in), Fresh: newHedgeJSON(r.in, r.hedge), Warnings: warnings,
		Understood: r.understood}
	if r.Status == solve.Infeasible {
		out.Reasons = report.WhyInfeasible(r.in)
	}
	out.Summary, out.changeJSON = newSummaryJSON(r.in, r.Plan, r.framing.Within), newChangeJSON(r.in, r.Plan, r.framing)
	if out.Alternatives = newAlternativesJSON(r.in, r.others); r.others != nil && r.Plan != nil {
		if r.others.Exhausted {
			note(c, "there are only %d of the %d alternatives: no other plan is feasible", len(r.others.Next), r.others.Asked)
		} else if !r.others.Settled() {
			note(c, "the search stopped before it proved the %d alternatives; those listed are the cheapest found", r.others.Asked)
		}
	}
	return printJSON(c, out)
}
