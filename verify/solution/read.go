package solution

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/pupgen/pupgen/internal/files/textio"
	"github.com/pupgen/pupgen/pup"
)

// A solution file may take baseLimit bytes and pairLimit more for each usable
// pair: room for a pool of ten solutions in XML, but not for a gzip bomb.
const (
	baseLimit = 64 << 20
	pairLimit = 4 << 10
)

// A format is one layout of solution files.
type format struct {
	solver  string
	matches func(*reader) bool // called on the first line
	read    func(*reader) error
}

// formats lists the layouts; the first that matches is read. A site's id may look
// like anything, so a line of ids comes first. It is also the last resort.
var formats = []format{
	{"", isSites, readSites},
	{"", isSiteTable, readSiteTable},
	{"CBC", isCBC, readCBC},
	{"CBC", isCBCBounds, readCBCBounds},
	{"CPLEX", isCPLEX, readCPLEX},
	{"Gurobi", isGurobiJSON, readGurobiJSON},
	{"HiGHS", isHiGHS, readHiGHS},
	{"HiGHS", isHiGHSTable, readHiGHSTable},
	{"SCIP", isSCIP, readSCIP},
	{"GLPK", isGLPKReport, readGLPKReport},
	{"GLPK", isGLPKRaw, readGLPKRaw},
	{"Xpress", isXpress, readXpress},
	{"lp_solve", isLPSolve, readLPSolve},
	{"", isPairs, readPairs},
	{"", func(*reader) bool { return true }, readSites},
}

// ReadFile is [Read] for a file, or for standard input if the path is "-".
func ReadFile(path string, in *pup.Instance) (*Solution, error) {
	return readFile(path, newCatalog(in))
}

// ReadEdited is [ReadFile] for a solution of a model to which rows or columns may have been
// added. It lists the columns that pupgen did not write in [Solution.Foreign], and ignores their values.
func ReadEdited(path string, in *pup.Instance) (*Solution, error) {
	known := newCatalog(in)
	known.edited = true
	return readFile(path, known)
}

func readFile(path string, known catalog) (*Solution, error) {
	f, err := textio.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return read(f, textio.Name(path), known)
}

// Read reads a solution of any model of the instance, in any format that pupgen
// knows. Columns that the file leaves out are zero. It is an error, which starts
// with the name and a line number, if the file was cut off or has a column that
// no such model has. A wrong solution is no error.
func Read(r io.Reader, name string, in *pup.Instance) (*Solution, error) {
	return read(r, name, newCatalog(in))
}

func read(r io.Reader, name string, known catalog) (*Solution, error) {
	content, err := readText(r, name, baseLimit+pairLimit*int64(known.in.NumPairs()))
	if err != nil {
		return nil, err
	}
	file := newReader(content, known)
	if !file.next() {
		return nil, file.errorf("the file is empty; expected a solution")
	}
	f := formatOf(file)
	s, err := file.readAs(f)
	if err == nil || f.solver != "" || len(file.values) > 0 {
		return s, err
	}
	if s := file.readPastHeaders(); s != nil {
		return s, nil
	}
	return file.reconsider(err)
}

// formatOf returns the format of a file that starts at the reader's current line.
func formatOf(r *reader) format {
	return formats[slices.IndexFunc(formats, func(f format) bool { return f.matches(r) })]
}

func newReader(t text, known catalog) *reader {
	return &reader{text: t, catalog: known, values: map[column]float64{}}
}

func (r *reader) readAs(f format) (*Solution, error) {
	r.claim.Solver = f.solver
	if err := f.read(r); err != nil {
		return nil, err
	}
	return r.solution()
}

// A reader collects what a format finds in a file.
type reader struct {
	text
	catalog
	claim      Claim
	values     map[column]float64
	foreign    []string // the columns that pupgen did not write, in an edited model
	latest     column   // the one set last
	noSolution bool     // the file says that any values in it are no solution
	headed     bool     // it began with the header of a table of sites
}

// set records the value of a column, as the current line spells both.
func (r *reader) set(name, value string) error {
	if err := r.record(name, value); err != nil {
		return r.errorf("%w", err)
	}
	return nil
}

// record is set for a format that finds the line only if there is an error.
func (r *reader) record(name, value string) error {
	c, err := r.find(name)
	if errors.Is(err, errForeign) && r.edited {
		r.foreign = append(r.foreign, name)
		return nil
	}
	if err != nil {
		return err
	}
	x, ok := textio.Number(value)
	if !ok && !r.holdsNone() {
		return fmt.Errorf("the value of %s is %s; expected a finite number", name, textio.Quote(value))
	}
	if _, twice := r.values[c]; twice {
		return fmt.Errorf("found %s a second time; expected one value for each column", name)
	}
	r.values[c], r.latest = x, c
	return nil
}

// setObjective records the claimed objective, once the status is known.
func (r *reader) setObjective(value string) error {
	if r.holdsNone() {
		return nil
	}
	if r.claim.Objective = parseNumber(value); r.claim.Objective == nil {
		return r.errorf("the objective is %s; expected a finite number", textio.Quote(value))
	}
	return nil
}

func (r *reader) holdsNone() bool {
	return r.noSolution || r.claim.Status == Infeasible || r.claim.Status == Unbounded
}

func (r *reader) solution() (*Solution, error) {
	s := &Solution{Claim: r.claim}
	if r.holdsNone() {
		s.Objective = nil
		return s, nil
	}
	if err := r.checkWhole(); err != nil {
		return nil, err
	}
	s.gather(r.in, r.values)
	s.Foreign = slices.Compact(slices.Sorted(slices.Values(r.foreign)))
	return s, nil
}
