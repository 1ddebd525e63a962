// Package numbered reads the formats whose customers and sites go by their numbers:
// pupgen's plain file, PMPUP, OR-Library's cap and pmed files, and TSPLIB.
package numbered

import (
	"fmt"
	"unsafe"

	"github.com/pupgen/pupgen/internal/memory"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/internal/study"
)

// Unusable in place of a cost says that the customer cannot use the site.
const Unusable = "-"

const emptyFile = "the file is empty or holds only comments; expected an instance"

// A File is what one says, before it is checked.
type File struct {
	pup.Problem
	Kind  string // such as "a plain file"
	PLine int    // where it gives P, or 0 if it does not
	Notes []string

	HasCosts, HasPreferences bool

	// Lacking says why a cap file's opening costs or capacities cannot be used.
	Lacking map[study.Role]error
}

func newFile(kind string, pLine int) *File { return &File{Kind: kind, PLine: pLine, HasCosts: true} }

func (d *File) notef(format string, args ...any) {
	d.Notes = append(d.Notes, fmt.Sprintf(format, args...))
}

// Read reads the text of a table's file. Round is as in [study.Question].
func Read(text, name string, t *study.Table, round string) (*File, error) {
	s := newScanner(name, text)
	if t.Format == study.TSPLIB {
		return readTSPLIB(s, round)
	}
	words := map[study.Format]int{study.Plain: 3, study.PMPUP: 1, study.Cap: 2, study.Pmed: 3}[t.Format]
	switch {
	case !s.next():
		return nil, s.errorf(emptyFile)
	case len(s.words) != words:
		return nil, s.errorf("found %s; expected %d number(s), as the format is %s", s.found(), words, t.Format)
	case t.Format == study.PMPUP:
		return readPMPUP(s)
	case t.Format == study.Cap:
		return readCap(s)
	case t.Format == study.Pmed:
		return readPmed(s)
	}
	return readPlain(s, t.CostsOnly)
}

// Rounded returns the metric with the rounding that is named, or else with its own.
func Rounded(metric pup.Metric, round string) *pup.Metric {
	if rounding, ok := map[string]pup.Rounding{"down": pup.RoundDown, "nearest": pup.RoundNearest, "none": pup.Unrounded}[round]; ok {
		metric.Rounding = rounding
	}
	return &metric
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
	return CheckSize(s.name, customers, sites)
}

// CheckSize refuses a matrix that is over the limit, or cannot fit in memory.
func CheckSize(name string, customers, sites int) error {
	if sites > 0 && customers > pup.MaxPairs/sites {
		return fmt.Errorf("%s: %d customers and %d sites are over the limit of %d pairs", name, customers, sites, pup.MaxPairs)
	}
	return memory.CheckMore(fmt.Sprintf("%s, with %d customers and %d sites", name, customers, sites), int64(customers*sites)*int64(unsafe.Sizeof(pup.Choice{})))
}
