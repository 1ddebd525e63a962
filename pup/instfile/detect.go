package instfile

import (
	"fmt"

	"github.com/pupgen/pupgen/pup"
)

// readText tells the formats of bare numbers apart by their first line.
func readText(s *scanner, opts Options) (*draft, error) {
	if !s.next() {
		return nil, s.errorf("the file is empty or holds only comments; expected an instance")
	}
	switch n := len(s.words); {
	case isSiteList(s):
		return nil, s.errorf("found only %s and no rows of costs: either the file is cut off, or it is a list of open sites, "+
			"which is a solution and comes after the instance", s.found())
	case n == 1 && isWhole(s.words[0]):
		return readPMPUP(s)
	case n == 2 && isWhole(s.words[0]):
		return readCap(s)
	case n == 3 && isGraph(s):
		return readPmed(s)
	case n == 3:
		return readPlain(s, opts.CostsOnly)
	}
	return nil, s.errorf(`found %s; expected the numbers "customers sites p", or the header of a table`, s.found())
}

func isWhole(word string) bool {
	_, ok := whole(word)
	return ok
}

// isSiteList reports whether the text is one line of whole numbers, or one
// whole number a line.
func isSiteList(s *scanner) bool {
	for _, word := range s.words {
		if !isWhole(word) {
			return false
		}
	}
	for ahead := s.fork(); ahead.next(); {
		if len(s.words) > 1 || len(ahead.words) > 1 || !isWhole(ahead.words[0]) {
			return false
		}
	}
	return true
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
		// A whole plain file has an even number of rows.
		return lines == edgeWords && edges == edgeWords
	}
	return edges > rows
}

// checkSize refuses a header whose matrix is empty or over the limit, or has
// more numbers than the rest of the text has bytes. What a reader then
// allocates is in proportion to the file.
func (s *scanner) checkSize(customers, sites int) error {
	promise := fmt.Sprintf("the header promises %d customers and %d sites", customers, sites)
	switch {
	case customers < 1 || sites < 1:
		return s.errorf("%s; expected at least one of each", promise)
	case customers > pup.MaxPairs/sites:
		return s.errorf("%s, which is over the limit of %d pairs", promise, pup.MaxPairs)
	case customers*sites > len(s.rest):
		return s.errorf("%s, but only %d bytes follow; is the file cut off?", promise, len(s.rest))
	}
	return nil
}
