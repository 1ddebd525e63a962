package main

import (
	"errors"
	"fmt"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/pupgen/pupgen/internal/files/textio"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/report"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/goal"
	"github.com/pupgen/pupgen/verify/proof"
)

func checkCommand() command {
	return command{operands: instanceAnd(1), Command: &cli.Command{
		Name:      "check",
		Usage:     "replay a proof in exact arithmetic, without trusting any solver",
		ArgsUsage: "INSTANCE PROOF",
		Description: "Give the instance the same flags as when solve --proof wrote the proof.\n" +
			"Exit code: 0 if the proof holds, even if it shows only a bound; 1 if it does not; 2 if it is unreadable.",
		Flags: slices.Concat(instanceFlags(), []cli.Flag{
			&cli.IntFlag{Name: "threads", DefaultText: "all cores", Usage: "use `N` cores"},
			folderOutput{&cli.StringFlag{Name: "veripb", Usage: "also write " + modelName + " and " + derivationName + " into `DIR`, for the checker VeriPB"}},
			jsonFlag(),
		}),
		Action: runCheck,
	}}
}

func runCheck(c *cli.Context) error {
	path := c.Args().Get(1)
	if path == "-" && c.Args().First() == "-" {
		return errors.New("only one of the instance and the proof can come from standard input")
	}
	threads, err := flagThreads(c)
	if err != nil {
		return err
	}
	file, err := openProof(c, path)
	if err != nil {
		return err
	}
	defer file.Close()
	read, err := loadInstance(c)
	if err != nil {
		return err
	}
	in := read.Instance
	r, err := proof.Check(c.Context, in, file, proof.Options{Threads: threads})
	if err != nil {
		return fmt.Errorf("%s: %w", textio.Name(path), err)
	}
	doubts := report.PlanWarnings(in, r.Plan, meantNumbers(c)...)
	if err := warn(c, doubts...); err != nil {
		return err
	}
	translated, unsaved := translate(c, in, file, r)
	if c.Bool("json") {
		err = printJSON(c, newCheckedJSON(in, r, translated, listOf(read.Warnings, doubts)))
	} else if err = report.WriteCheck(c.App.Writer, in, r); err == nil && translated != nil {
		err = printText(c, translated.text())
	}
	if err == nil && !r.Valid {
		return exitRefuted
	}
	return errors.Join(unsaved, err)
}

type checkedJSON struct {
	Valid     bool         `json:"valid"`
	Status    solve.Status `json:"status"`
	Objective *float64     `json:"objective"`
	Bound     *float64     `json:"bound"`
	Gap       *float64     `json:"gap"`
	Open      []string     `json:"open"`
	Steps     int64        `json:"steps"`
	Problems  []string     `json:"problems"`
	Warnings  []string     `json:"warnings"`
	VeriPB    *translation `json:"veripb"`
}

func newCheckedJSON(in *pup.Instance, r proof.Result, translated *translation, warnings []string) checkedJSON {
	shown := goal.New(in, solve.DefaultGap).Result(r.Plan, r.Bound)
	return checkedJSON{
		Valid: r.Valid, Status: shown.Status, Objective: orNull(r.Objective), Bound: orNull(r.Bound), Gap: orNull(shown.Gap()),
		Open: in.SiteIDs(r.Plan), Steps: r.Steps, Problems: listOf(r.Problems), Warnings: warnings, VeriPB: translated,
	}
}
