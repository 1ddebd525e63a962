package report

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/pupgen/pupgen/pup"
)

// AssignmentsFormat returns the format that a file's name asks for: "csv",
// "tsv", "xlsx" or "geojson". A name without an extension gets CSV.
func AssignmentsFormat(path string) (string, error) {
	switch ext := filepath.Ext(strings.TrimSuffix(strings.ToLower(path), ".gz")); ext {
	case "":
		return "csv", nil
	case ".json":
		return "geojson", nil
	case ".csv", ".tsv", ".xlsx", ".geojson":
		return ext[1:], nil
	}
	return "", fmt.Errorf("%s: expected a name that ends in .csv, .tsv, .xlsx or .geojson", path)
}

// WriteAssignments writes who goes where under a feasible plan, in a format
// that [AssignmentsFormat] names. A table has a row for each customer. GeoJSON
// has the customers, the sites and the lines between them, and needs coordinates.
func WriteAssignments(w io.Writer, in *pup.Instance, plan pup.Plan, format string) error {
	s, err := Summarize(in, plan)
	if err != nil {
		return err
	}
	if format == "geojson" {
		return writeGeoJSON(w, in, s)
	}
	return fmt.Errorf("unknown format %q", format)
}

// A column gives one fact about each customer, as a string or a float64.
type column struct {
	name  string
	value func(customer int) any
}

func (s *Summary) assignmentColumns(in *pup.Instance) []column {
	a := s.Assignments
	columns := []column{
		{"customer", func(i int) any { return in.Customer(i).ID }},
		{"site", func(i int) any { return in.Site(a[i].Site).ID }},
		{"cost", func(i int) any { return a[i].Cost }},
	}
	if in.HasDemands() {
		columns = append(columns, column{"demand", func(i int) any { return in.Customer(i).Demand }})
	}
	if in.HasDistances() {
		columns = append(columns, column{"distance", func(i int) any { return a[i].Distance }})
	}
	return append(columns,
		column{"choice", func(i int) any { return float64(a[i].Choice) }},
		column{"cheapest_site", func(i int) any { return in.Site(a[i].Cheapest).ID }},
		column{"extra_cost", func(i int) any { return a[i].ExtraCost }},
	)
}
