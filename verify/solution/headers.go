package solution

import (
	"slices"
	"strings"
	"unicode"
)

// Solvers add lines to the head of their files from one release to the next. A line there
// that a format does not know is passed over, unless it names a column of pupgen's models.
// The verdict rests on the columns alone, so that cannot make it wrong.

// mostLeadingLines is how many unknown lines may come before the one that tells a format.
const mostLeadingLines = 20

// namesColumn reports whether any word of the line is a column of some model.
func namesColumn(line string) bool {
	words := strings.FieldsFunc(line, func(c rune) bool {
		return c != '_' && !unicode.IsLetter(c) &&
			!unicode.IsDigit(c)
	})
	return slices.ContainsFunc(words, func(word string) bool {
		_, ok := parseColumn(word)
		return ok
	})
}

// atHeader reports whether the current line, which the format does not know, may be passed over.
func (r *reader) atHeader() bool {
	// A last line is more likely what a cut has left of the first column.
	return len(r.values) == 0 && !namesColumn(r.line) && strings.TrimSpace(r.rest) != ""
}

// skipHeaders moves to the next line that arrived accepts. The errors say that it wanted that.
func (r *reader) skipHeaders(wanted string, arrived func() bool) error {
	for r.next() {
		if arrived() {
			return nil
		}
		if namesColumn(r.line) {
			return r.unexpected(wanted)
		}
	}
	return r.cutOff(wanted)
}

// readPastHeaders tries the file again from each of its first lines, in case unknown lines
// hide its format. It returns nil if no solver's format reads the rest.
func (r *reader) readPastHeaders() *Solution {
	passed := text{name: r.name, all: r.all, rest: r.all}
	passedPair := false // in a file of pairs, that would be a column
	for k := 0; k < mostLeadingLines && passed.next() && !namesColumn(passed.line); k++ {
		from := newReader(passed, r.catalog)
		if strings.HasPrefix(passed.line, miplibObjective) || objectiveComment.MatchString(passed.line) || !from.next() {
			break
		}
		passedPair = passedPair || isPair(splitPair(passed.line))
		f := formatOf(from)
		if f.solver == "" && (passedPair || !isPairs(from)) {
			continue
		}
		if s, err := from.readAs(f); err == nil {
			return s
		}
	}
	return nil
}
