package main

import (
	"encoding/json"
	"io"
	"math"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve"
)

func jsonFlag() cli.Flag {
	return &cli.BoolFlag{Name: "json", Usage: "print the result as JSON", DisableDefaultText: true}
}

// printText writes a result to standard output.
func printText(c *cli.Context, text string) error {
	_, err := io.WriteString(c.App.Writer, text)
	return err
}

func printJSON(c *cli.Context, value any) error {
	encoder := json.NewEncoder(c.App.Writer)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}

// orNull makes NaN and the infinities, which stand for missing values, JSON's null.
func orNull(x float64) *float64 {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return nil
	}
	return &x
}

// listOf joins sentences into a list that JSON shows as [] when it is empty, not as null.
func listOf(lists ...[]string) []string { return append([]string{}, slices.Concat(lists...)...) }

// scenarioCount is nil for an ordinary instance.
func scenarioCount(in *pup.Instance) *int {
	if !in.HasScenarios() {
		return nil
	}
	return new(in.NumScenarios())
}

// runJSON is a method's result as solve and verify print it.
type runJSON struct {
	Status    solve.Status `json:"status"`
	Objective *float64     `json:"objective"`
	Bound     *float64     `json:"bound"`
	Gap       *float64     `json:"gap"`
	Open      []string     `json:"open"`
	Method    string       `json:"method"`
	Seconds   float64      `json:"seconds"`
	Nodes     int64        `json:"nodes"`
	Searched  *float64     `json:"searched"`
}

func newRunJSON(in *pup.Instance, r solve.Result) runJSON {
	var searched *float64
	if r.Searched > 0 {
		searched = &r.Searched
	}
	return runJSON{
		Status:    r.Status,
		Objective: orNull(r.Objective),
		Bound:     orNull(r.Bound),
		Gap:       orNull(r.Gap()),
		Open:      in.SiteIDs(r.Plan),
		Method:    r.Method,
		Seconds:   r.Elapsed.Seconds(),
		Nodes:     r.Nodes,
		Searched:  searched,
	}
}
