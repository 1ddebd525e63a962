package numbered

import (
	"strings"

	"github.com/pupgen/pupgen/internal/files/sheet"
	"github.com/pupgen/pupgen/internal/files/textio"
	"github.com/pupgen/pupgen/pup/internal/study"
)

// Detect tells the formats apart, those of bare numbers by their first line. It
// returns "" for delimited text under a header. With asTable, only TSPLIB counts.
func Detect(text, name string, asTable bool) (study.Format, error) {
	s := newScanner(name, text)
	switch {
	case isTSPLIB(s.fork()):
		return study.TSPLIB, nil
	case asTable || isTable(s.fork()):
		return "", nil
	case !s.next():
		return "", s.errorf(emptyFile)
	case !s.startsWithNumber() && sheet.IsSpaced(text):
		return "", nil
	}
	switch n := len(s.words); {
	case isSiteList(s):
		return "", s.errorf("found only %s and no rows of costs: either the file is cut off, or it is a list of open sites, "+
			"which is a solution and comes after the instance", s.found())
	case n == 1 && s.startsWithNumber():
		return study.PMPUP, nil
	case n == 2 && s.startsWithNumber():
		return study.Cap, nil
	case n == 3 && isGraph(s):
		return study.Pmed, nil
	case n == 3 && s.startsWithNumber():
		return study.Plain, nil
	}
	return "", s.errorf(`found %s; expected the numbers "customers sites p", or the header of a table`, s.found())
}

// isTable tells delimited text under a header from the formats of bare numbers.
func isTable(s *scanner) bool {
	const titleLines = 50
	if !s.next() {
		return false
	}
	if !s.startsWithNumber() {
		for range titleLines {
			if s.isDelimited() {
				return true
			}
			s.next()
		}
		return false
	}
	// A table may start with a number too: in its title, or as the first site
	// after a matrix's empty corner.
	isHeader := len(s.words) > 1 && allWhole(s.words)
	indent := s.leadingTabs()
	return s.next() && s.isDelimited() && (indent > s.leadingTabs() || !isHeader && !s.startsWithNumber())
}

func (s *scanner) startsWithNumber() bool {
	_, ok := textio.Number(s.words[0])
	return ok || s.words[0] == Unusable
}

func (s *scanner) isDelimited() bool { return strings.ContainsAny(s.text, ",;|\t") }

func (s *scanner) leadingTabs() int { return len(s.text) - len(strings.TrimLeft(s.text, "\t")) }

func allWhole(words []string) bool {
	for _, word := range words {
		if _, ok := whole(word); !ok {
			return false
		}
	}
	return true
}

// isSiteList reports whether the text is one line of whole numbers, or one
// whole number a line.
func isSiteList(s *scanner) bool {
	for ahead := s.fork(); ahead.next(); {
		if len(s.words) > 1 || len(ahead.words) > 1 || !allWhole(ahead.words) {
			return false
		}
	}
	return allWhole(s.words)
}

// isGraph tells "vertices edges p" from "customers sites p" by the lines that
// follow: an edge has three words, and a row one for each site.
func isGraph(s *scanner) bool {
	const sample = 5 // enough lines to outvote a faulty one
	vertices, _ := whole(s.words[0])
	second, _ := whole(s.words[1])
	lines, edges, rows := 0, 0, 0
	for ahead := s.fork(); lines < sample && ahead.next(); lines++ {
		if _, err := ahead.edge(vertices); err == nil {
			edges++
		}
		if len(ahead.words) == second {
			rows++
		}
	}
	if second == edgeWords {
		// A whole plain file has an even number of rows, and a cut one may show by its comments.
		return lines == edgeWords && edges == edgeWords && !strings.Contains(s.rest, "#")
	}
	return edges > rows
}
