package solution

import (
	"fmt"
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
	switch r.next(); r.line {
	case "None":
		r.noSolution = true
		return nil
	case "Infeasible":
		// Values that HiGHS calls both optimal and infeasible are still a claim to judge.
		r.noSolution = r.claim.Status != Optimal
	case "Feasible":
	default:
		return r.unexpected("Feasible, Infeasible or None")
	}
	objective, err := r.skipTo("Objective")
	if err != nil {
		return err
	}
	if err := r.setObjective(objective); err != nil {
		return err
	}
	return readHiGHSValues(r)
}

func readHiGHSValues(r *reader) error {
	// The sparse style negates the count, adds each column's index, and has no rows.
	sparse, err := readHiGHSPart(r, "# Columns", func(fields []string) error { return r.set(fields[0], fields[1]) })
	if err == nil && !sparse {
		_, err = readHiGHSPart(r, "# Rows", func([]string) error { return nil })
	}
	return err
}

func readHiGHSPart(r *reader, heading string, each func(fields []string) error) (sparse bool, err error) {
	if !r.next() {
		return false, r.cutOff(strconv.Quote(heading))
	}
	size, found := strings.CutPrefix(r.line, heading)
	size, sparse = strings.CutPrefix(strings.TrimSpace(size), "-")
	count := parseCount(size)
	if !found || count < 0 {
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
	return r.setObjective(objective)
}
