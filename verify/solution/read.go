package solution

import (
	"io"

	"github.com/pupgen/pupgen/internal/textio"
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

// formats lists the layouts, the most distinctive first.
var formats = []format{
	{"CBC", isCBC, readCBC},
	{"", isPairs, readPairs},
	{"", func(*reader) bool { return true }, readSites},
}

// ReadFile is [Read] for a file, or for standard input if the path is "-".
func ReadFile(path string, in *pup.Instance) (*Solution, error) {
	f, err := textio.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return Read(f, textio.Name(path), in)
}

// Read reads a solution of any model of the instance, in any format that pupgen
// knows. Columns that the file leaves out are zero. It is an error, which starts
// with the name and a line number, if the file was cut off or has a column that
// no such model has. A wrong solution is no error.
func Read(r io.Reader, name string, in *pup.Instance) (*Solution, error) {
	content, err := readText(r, name, baseLimit+pairLimit*int64(in.NumPairs()))
	if err != nil {
		return nil, err
	}
	file := &reader{text: content, catalog: newCatalog(in), values: map[column]float64{}}
	if !file.next() {
		return nil, file.errorf("the file is empty; expected a solution")
	}
	for _, f := range formats {
		if f.matches(file) {
			file.claim.Solver = f.solver
			if err := f.read(file); err != nil {
				return nil, err
			}
			break
		}
	}
	return file.solution()
}

// A reader collects what a format finds in a file.
type reader struct {
	text
	catalog
	claim      Claim
	values     map[column]float64
	noSolution bool // the file says that any values in it are no solution
}

// set records the value of a column, as the current line spells both.
func (r *reader) set(name, value string) error {
	c, err := r.find(name)
	if err != nil {
		return r.errorf("%w", err)
	}
	x, ok := parseFinite(value)
	if !ok && !r.holdsNone() {
		return r.errorf("the value of %s is %s; expected a finite number", name, quote(value))
	}
	if _, twice := r.values[c]; twice {
		return r.errorf("found %s a second time; expected one value for each column", name)
	}
	r.values[c] = x
	return nil
}

// setObjective records the claimed objective, once the status is known.
func (r *reader) setObjective(value string) error {
	if r.holdsNone() {
		return nil
	}
	if r.claim.Objective = parseNumber(value); r.claim.Objective == nil {
		return r.errorf("the objective is %s; expected a finite number", quote(value))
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
	return s, nil
}
