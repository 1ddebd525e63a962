package solution

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/pupgen/pupgen/gen"
)

// glpsol writes a report with -o and a raw file with -w. HiGHS can imitate both.

var glpkObjective = regexp.MustCompile(`(\S+)\s+\(MINimum\)$`)

// glpkStatuses spells out the letters of a raw file as a report does.
var glpkStatuses = map[string]string{
	"o": "INTEGER OPTIMAL", "f": "INTEGER NON-OPTIMAL", "n": "INTEGER EMPTY", "u": "INTEGER UNDEFINED",
}

func setGLPKStatus(r *reader, words string) {
	r.claim.setStatus(words)
	// HiGHS leaves out the word INTEGER then.
	r.noSolution = strings.HasSuffix(words, "UNDEFINED") || strings.HasSuffix(words, "(INTERMEDIATE)")
}

func isGLPKReport(r *reader) bool { return strings.HasPrefix(r.line, "Problem:") }

func readGLPKReport(r *reader) error {
	status, err := r.skipTo("Status:")
	if err != nil {
		return err
	}
	if setGLPKStatus(r, status); r.holdsNone() {
		return nil
	}
	if !strings.HasPrefix(status, "INTEGER") {
		return r.unexpected("the INTEGER status of a MIP, which a run with --nomip does not have")
	}
	line, err := r.skipTo("Objective:")
	if err != nil {
		return err
	}
	objective := glpkObjective.FindStringSubmatch(line)
	if objective == nil {
		return r.unexpected("an objective such as cost = 12 (MINimum)")
	}
	if err := r.setObjective(objective[1]); err != nil {
		return err
	}
	if err := readGLPKColumns(r); err != nil {
		return err
	}
	_, err = r.skipTo("End of output")
	return err
}

func readGLPKColumns(r *reader) error {
	for !strings.Contains(r.line, "Column name") {
		if !r.next() {
			return r.cutOff("its columns")
		}
	}
	for r.next() && !strings.HasPrefix(r.line, "Integer feasibility") {
		fields := strings.Fields(r.line)
		if len(fields) == 2 && parseCount(fields[0]) > 0 && r.next() { // a long name stands alone
			fields = append(fields, strings.Fields(r.line)...)
		}
		if len(fields) > 2 && fields[2] == "*" { // an integer
			fields = append(fields[:2], fields[3:]...)
		}
		if len(fields) < 3 || parseCount(fields[0]) < 1 {
			if r.atHeader() { // or the rule under the heading
				continue
			}
			return r.unexpected("a column's number, name and value")
		}
		if err := r.set(fields[1], fields[2]); err != nil {
			return err
		}
	}
	return nil
}

var glpkRawStart = regexp.MustCompile(`^(c\s+(Problem:|MIP start)|s\s+(mip|bas|ipt)\s)`)

func isGLPKRaw(r *reader) bool { return glpkRawStart.MatchString(r.line) }

func readGLPKRaw(r *reader) error {
	for strings.Fields(r.line)[0] != "s" {
		if !r.next() {
			return r.cutOff(`an "s" line`)
		}
	}
	head := strings.Fields(r.line)
	if len(head) != 6 || head[0] != "s" || head[1] != "mip" || glpkStatuses[head[4]] == "" {
		return r.unexpected("s mip ROWS COLUMNS STATUS OBJECTIVE, as GLPK 4.60 and later write it for a MIP")
	}
	if setGLPKStatus(r, glpkStatuses[head[4]]); r.holdsNone() {
		return nil
	}
	if err := r.setObjective(head[5]); err != nil {
		return err
	}
	rows, columns, headLine := parseCount(head[2]), parseCount(head[3]), r.number
	values, err := readGLPKValues(r)
	if err != nil {
		return err
	}
	if len(values) != columns {
		return r.errorf("found %d columns; expected the %s that line %d promises", len(values), head[3], headLine)
	}
	r.number = headLine
	return r.setUnnamed(values, func(m *gen.Model) bool {
		// The objective may count as a row.
		return columns == m.NumColumns() && (r.edited || rows == m.NumRows() || rows == m.NumRows()+1)
	})
}

func readGLPKValues(r *reader) (values []unnamed, err error) {
	const end = "e o f"
	for r.next() {
		switch fields := strings.Fields(r.line); {
		case strings.Join(fields, " ") == end:
			return values, nil
		case fields[0] == "j" && len(fields) == 3:
			values = append(values, unnamed{parseCount(fields[1]) - 1, fields[2], r.number})
		case fields[0] != "i" && fields[0] != "c" && (values != nil || fields[0] == "j" || !r.atHeader()):
			return nil, r.unexpected("i ROW VALUE or j COLUMN VALUE")
		}
	}
	return nil, r.cutOff(fmt.Sprintf("%q", end))
}
