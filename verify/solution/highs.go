package solution

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// HiGHS's raw and sparse styles share one layout. Its pretty style is a table.

func isHiGHS(r *reader) bool { return r.line == "Model status" }

func readHiGHS(r *reader) error {
	if !r.next() {
		return r.cutOff("a status")
	}
	r.claim.setStatus(r.line)
	if _, err := r.skipTo("# Primal solution values"); err != nil {
		return err
	}
	kinds := []string{"Feasible", "Infeasible", "None"}
	if err := r.skipHeaders("Feasible, Infeasible or None",
		func() bool { return slices.Contains(kinds, r.line) }); err != nil {
		return err
	}
	// Values that HiGHS calls both optimal and infeasible are still a claim to judge.
	if r.noSolution = r.line == "None" || r.line == "Infeasible" && r.claim.Status != Optimal; r.line == "None" {
		return nil
	}
	if err := readHiGHSClaims(r); err != nil {
		return err
	}
	// The sparse style negates the count, adds each column's index, and has no rows.
	sparse, err := readHiGHSPart(r, highsColumns, func(fields []string) error { return r.set(fields[0], fields[1]) })
	if err != nil || sparse {
		return err
	}
	if err := r.skipHeaders(strconv.Quote(highsRows),
		func() bool { return strings.HasPrefix(r.line, highsRows) }); err != nil {
		return err
	}
	_, err = readHiGHSPart(r, highsRows, func([]string) error { return nil })
	return err
}

const (
	highsColumns = "# Columns"
	highsRows    = "# Rows"
)

// readHiGHSClaims reads the lines up to the heading of the columns.
func readHiGHSClaims(r *reader) error {
	objective := ""
	err := r.skipHeaders(strconv.Quote(highsColumns), func() bool {
		switch key, value, _ := strings.Cut(r.line, " "); key {
		case "Objective":
			objective = strings.TrimSpace(value)
		case "Objective_bound":
			r.claim.Bound = parseBound(strings.TrimSpace(value))
		}
		return strings.HasPrefix(r.line, highsColumns)
	})
	if err != nil || objective == "" {
		return err
	}
	return r.setObjective(objective)
}

// readHiGHSPart reads the lines that the current one, a heading with a count, announces.
func readHiGHSPart(r *reader, heading string, each func(fields []string) error) (sparse bool, err error) {
	size, _, _ := strings.Cut(strings.TrimSpace(r.line[len(heading):]), " ")
	size, sparse = strings.CutPrefix(size, "-")
	count := parseCount(size)
	if count < 0 {
		return false, r.unexpected(strconv.Quote(heading) + " and a count")
	}
	for k := range count {
		if !r.next() {
			return false, r.cutOff(fmt.Sprintf("the last %d of the %d lines under %q", count-k, count, heading))
		}
		fields := strings.Fields(r.line)
		if isComment(r.line) || len(fields) < 2 || len(fields) > 3 {
			return false, r.unexpected("a name and a value")
		}
		if err := each(fields); err != nil {
			return false, err
		}
	}
	return sparse, nil
}

func isHiGHSTable(r *reader) bool { return r.line == "Columns" }

func readHiGHSTable(r *reader) error {
	if _, err := r.skipTo("Index"); err != nil {
		return err
	}
	for r.next() && r.line != "Rows" {
		// Cells may be blank, but the numbers are always the index, the two
		// bounds and then the value, if there is one.
		var numbers []string
		fields := strings.Fields(r.line)
		for _, field := range fields {
			if _, err := strconv.ParseFloat(field, 64); err == nil {
				numbers = append(numbers, field)
			}
		}
		if len(numbers) < 3 || parseNumber(fields[len(fields)-1]) != nil {
			if r.atHeader() {
				continue
			}
			return r.unexpected("a column's index, bounds, value and name")
		}
		if len(numbers) > 3 {
			if err := r.set(fields[len(fields)-1], numbers[3]); err != nil {
				return err
			}
		}
	}
	status, err := r.skipTo("Model status:")
	if err != nil {
		return err
	}
	r.claim.setStatus(status)
	objective, err := r.skipTo("Objective value:")
	if err != nil {
		return err
	}
	r.noSolution = len(r.values) == 0 || objective == "inf"
	if err := r.setObjective(objective); err != nil {
		return err
	}
	if bound, err := r.skipTo("Objective bound:"); err == nil { // from HiGHS 1.16 on
		r.claim.Bound = parseBound(bound)
	}
	return nil
}
