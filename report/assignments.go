package report

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"iter"
	"strconv"

	"github.com/pupgen/pupgen/internal/files/safefile"
	"github.com/pupgen/pupgen/internal/files/sheet"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve/alternatives"
)

var errNoPlan = errors.New("there is no plan to write")

// AssignmentsFormat returns the format that a file's name asks for: "csv",
// "tsv", "xlsx", "jsonl" or "geojson". A name without an extension gets CSV.
func AssignmentsFormat(path string) (string, error) {
	switch ext := safefile.Ext(path); ext {
	case "":
		return "csv", nil
	case ".json":
		return "geojson", nil
	case ".csv", ".tsv", ".xlsx", ".jsonl", ".geojson":
		return ext[1:], nil
	}
	return "", fmt.Errorf("%s: expected a name that ends in .csv, .tsv, .xlsx, .jsonl or .geojson", path)
}

// WriteAssignments writes who goes where under a feasible plan, in a format
// that [AssignmentsFormat] names. A table has a row for each customer, with no
// site for one who goes unserved. With scenarios it has one for each site that the
// customer goes to, with its share. GeoJSON has the customers, the sites and the
// lines between them, and needs coordinates. A workbook also has sheets for the
// sites and the summary.
func WriteAssignments(w io.Writer, in *pup.Instance, plan pup.Plan, format string) error {
	if err := in.Check(plan); err != nil {
		return err
	}
	return newAccount(in, plan, Framing{}).writeAssignments(w, format, nil)
}

// WriteAssignments is the function [WriteAssignments]. A workbook and GeoJSON also
// get today, and a workbook the alternatives.
func (a Answer) WriteAssignments(w io.Writer, format string) error {
	acc, err := a.account()
	if err != nil {
		return err
	}
	return acc.writeAssignments(w, format, a.Alternatives)
}

func (a *account) writeAssignments(w io.Writer, format string, others *alternatives.List) error {
	switch {
	case a.plan == nil:
		return errNoPlan
	case format == "geojson":
		return a.writeGeoJSON(w)
	case format == "jsonl":
		return writeJSONLines(w, assignmentColumns(a.in, a.plan), len(a.plan.Assignments))
	case format == "xlsx":
		return sheet.WriteWorkbook(w, a.workbook(others))
	}
	return sheet.Write(w, sheet.Format(format), rowsOf(a.customerColumns(), len(a.plan.Assignments)))
}

// writeJSONLines writes an object for each of n rows, in which an empty cell is null.
func writeJSONLines(w io.Writer, columns []column, n int) error {
	out := bufio.NewWriter(w) // keeps the first error for Flush
	for i := range n {
		line := []byte("{")
		for _, column := range columns {
			var value any
			if cell := column.cell(i); cell.Kind == sheet.NumberCell && isFinite(cell.Value) {
				value = cell.Value
			} else if cell.Kind == sheet.TextCell && cell.Text != "" {
				value = cell.Text
			}
			text, _ := json.Marshal(value) // none of those can fail
			line = append(append(append(strconv.AppendQuote(line, column.name), ':'), text...), ',')
		}
		_, _ = out.Write(append(line[:len(line)-1], "}\n"...))
	}
	return out.Flush()
}

// rowsOf yields the columns' names, and then n rows.
func rowsOf(columns []column, n int) iter.Seq[[]sheet.Cell] {
	return func(yield func([]sheet.Cell) bool) {
		row := make([]sheet.Cell, len(columns))
		for k, column := range columns {
			row[k] = sheet.Text(column.name)
		}
		for i := 0; yield(row) && i < n; i++ {
			for k, column := range columns {
				row[k] = column.cell(i)
			}
		}
	}
}

// numberOrBlank leaves a missing figure out.
func numberOrBlank(x float64) sheet.Cell {
	if !isFinite(x) {
		return sheet.Text("")
	}
	return sheet.Number(x)
}

// A column gives one fact about each row.
type column struct {
	name string
	cell func(row int) sheet.Cell
}

func assignmentColumns(in *pup.Instance, s *Summary) []column {
	a := s.Assignments
	ifServed := func(value func(Assignment) float64) func(int) sheet.Cell {
		return func(i int) sheet.Cell {
			if a[i].Site == pup.Unserved {
				return sheet.Text("")
			}
			return sheet.Number(value(a[i]))
		}
	}
	columns := []column{
		{"customer", func(i int) sheet.Cell { return sheet.Text(in.Who(a[i].Customer).ID) }},
		{"site", func(i int) sheet.Cell { return sheet.Text(siteID(in, a[i].Site)) }},
	}
	if in.HasScenarios() {
		columns = append(columns, column{"share", func(i int) sheet.Cell { return sheet.Number(a[i].Share) }})
	}
	columns = append(columns, column{"cost", func(i int) sheet.Cell { return numberOrBlank(a[i].Cost) }})
	if in.HasDemands() {
		columns = append(columns, column{"demand", func(i int) sheet.Cell { return sheet.Number(a[i].Demand) }})
	}
	if in.HasDistances() {
		columns = append(columns, column{"distance", ifServed(func(a Assignment) float64 { return a.Distance })})
	}
	return append(columns,
		column{"choice", ifServed(func(a Assignment) float64 { return float64(a.Choice) })},
		column{"cheapest_site", func(i int) sheet.Cell { return sheet.Text(siteID(in, a[i].Cheapest)) }},
		column{"extra_cost", ifServed(func(a Assignment) float64 { return a.ExtraCost })},
	)
}
