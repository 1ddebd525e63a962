package solution

import (
	"regexp"
	"strings"
	"unicode"
)

// A file of pairs has a name and a value on each line. Gurobi's .sol and .mst,
// MIPLIB's form, CBC's csv option and pupgen's own files are all of this kind.

const (
	miplibObjective  = "=obj="
	miplibInfeasible = "=infeas="
	gurobiComment    = "# Solution for model"
)

var (
	objectiveComment = regexp.MustCompile(`(?i)^#\s*objective(?:\s+value)?\s*[=:]\s*(\S*)`)
	pairsHeader      = regexp.MustCompile(`(?i)^\W*(name|variable|column)\W+(solution|value)\W*$`)
)

func isComment(line string) bool { return strings.HasPrefix(line, "#") }

// pastComments returns the first line from here that is no comment, or else the last.
func (t text) pastComments() string {
	for isComment(t.line) {
		if !t.next() {
			break
		}
	}
	return t.line
}

func splitPair(line string) []string {
	return strings.FieldsFunc(line, func(c rune) bool {
		return unicode.IsSpace(c) || c == ',' || c == ';' || c == '=' || c == '"'
	})
}

func isPairs(r *reader) bool {
	if (strings.HasPrefix(r.line, gurobiComment) || objectiveComment.MatchString(r.line)) &&
		strings.Contains(r.rest, "\nx_") {
		return true
	}
	line := r.pastComments()
	if strings.HasPrefix(line, "=") || isComment(line) || pairsHeader.MatchString(line) {
		return true
	}
	fields := splitPair(line)
	if len(fields) == 0 {
		return false
	}
	_, isColumn := parseColumn(fields[0])
	return isColumn || len(fields) == 2 && parseNumber(fields[0]) == nil && parseNumber(fields[1]) != nil
}

func readPairs(r *reader) error {
	for more := true; more; more = r.next() {
		if err := readPair(r); err != nil {
			return err
		}
	}
	return nil
}

// isPair tells a column and its value from a header such as "Status optimal" or "gap: 0".
func isPair(fields []string) bool {
	return len(fields) == 2 && !strings.HasSuffix(fields[0], ":") && parseNumber(fields[1]) != nil
}

func readPair(r *reader) error {
	switch {
	case isComment(r.line):
		return readComment(r)
	case strings.HasPrefix(r.line, miplibObjective):
		return r.setObjective(strings.TrimSpace(r.line[len(miplibObjective):]))
	case r.line == miplibInfeasible:
		r.claim.Status, r.claim.Words = Infeasible, r.line
		return nil
	case len(r.values) == 0 && pairsHeader.MatchString(r.line):
		return nil
	}
	fields := splitPair(strings.TrimLeft(r.line, cbcOutOfBounds))
	switch {
	case len(fields) == 0:
		return nil // a spreadsheet's empty row
	case (strings.HasPrefix(r.line, "=") || !isPair(fields)) && r.atHeader():
		return nil
	case len(fields) == 2:
		return r.set(fields[0], fields[1])
	}
	return r.unexpected("a column's name and its value")
}

func readComment(r *reader) error {
	if strings.HasPrefix(r.line, gurobiComment) {
		r.claim.Solver = "Gurobi"
	}
	if match := objectiveComment.FindStringSubmatch(r.line); match != nil {
		return r.setObjective(match[1])
	}
	return nil
}
