package solution

import (
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/pupgen/pupgen/gen"
)

// CBC's layout depends on its printingOptions. This file reads all that give
// values, but for csv, which is a file of pairs.

var cbcHeader = regexp.MustCompile(`^(\pL.*?)\s+-\s+objective\s+value\s+(\S+)$`)

// CBC marks a value that lies outside its bounds with "** ". The marks of values
// that it does not print pile up on the next line.
const cbcOutOfBounds = "* "

func isCBC(r *reader) bool { return cbcHeader.MatchString(r.line) }

func readCBC(r *reader) error {
	header := cbcHeader.FindStringSubmatch(r.line)
	r.claim.setStatus(header[1])
	r.noSolution = strings.Contains(r.claim.Words, "no integer solution") || r.claim.Words == "Status unknown"
	if err := r.setObjective(header[2]); err != nil {
		return err
	}
	if strings.Contains(r.rest, cbcIndices) {
		return readCBCArrays(r)
	}
	// The options rows and all put the rows first, in the same layout.
	inRows, previous := false, -1
	for r.next() {
		fields := strings.Fields(strings.TrimLeft(r.line, cbcOutOfBounds))
		if len(fields) != 4 || parseCount(fields[0]) < 0 {
			if previous < 0 && r.atHeader() {
				continue
			}
			return r.unexpected("an index, a name, a value and a reduced cost")
		}
		index := parseCount(fields[0])
		_, isColumn := parseColumn(fields[1])
		inRows = !isColumn && (inRows && index > previous || previous < 0 && hasRows(r, fields[1]))
		if previous = index; inRows {
			continue
		}
		if err := r.set(fields[1], fields[2]); err != nil {
			return err
		}
	}
	return nil
}

// hasRows reports whether a file that starts with this name lists rows before
// the columns: it is a model's first row, or else the indices start again further on.
func hasRows(r *reader, first string) bool {
	return first == "serve_1" || indexRestarts(r.text)
}

// indexRestarts tells rows from columns that a user has put first: after rows, the indices start again.
func indexRestarts(t text) bool {
	for previous, more := -1, true; more; more = t.next() {
		first, _, _ := strings.Cut(strings.TrimLeft(t.line, cbcOutOfBounds), " ")
		index := parseCount(first)
		if index <= previous {
			return true
		}
		previous = index
	}
	return false
}

// The option special writes the nonzero integer columns as two arrays in C.
const (
	cbcIndices = "int intIndicesV[]={"
	cbcValues  = "double intSolnV[]={"
)

func readCBCArrays(r *reader) error {
	indices, err := readCArray(r, cbcIndices)
	if err != nil {
		return err
	}
	values, err := readCArray(r, cbcValues)
	if err != nil || r.holdsNone() {
		return err
	}
	if len(indices) != len(values) {
		return r.errorf("found %d indices but %d values", len(indices), len(values))
	}
	listed := make([]unnamed, len(indices))
	for k := range listed {
		listed[k] = unnamed{parseCount(indices[k]), values[k], r.number}
	}
	return r.setUnnamed(listed, func(m *gen.Model) bool {
		sites := 0
		for _, u := range listed {
			if u.position >= m.SiteColumn(0) {
				sites++
			}
		}
		others := 0
		if integerY(m) {
			others = r.in.NumCustomers()
		}
		least, most := r.in.OpenRange()
		return sites >= least && sites <= most && len(listed) == sites+others
	})
}

func integerY(m *gen.Model) bool {
	for c := range m.Columns() {
		if strings.HasPrefix(c.Name, "y_") || strings.HasPrefix(c.Name, "u_") {
			return c.Integer
		}
	}
	return false
}

func readCArray(r *reader, opening string) ([]string, error) {
	if _, err := r.skipTo(opening); err != nil {
		return nil, err
	}
	var items []string
	for r.next() {
		line, closed := strings.CutSuffix(r.line, "};")
		if items = append(items, splitPair(line)...); closed {
			return items, nil
		}
	}
	return nil, r.cutOff(`"};"`)
}

// The options fixint and fixall write MPS bounds that fix the columns at the
// solution. A second set of bounds repeats those that lie outside the model's own.
var cbcBound = regexp.MustCompile(`^(FX|LO|UP)\s+BOUND00([12])\s+(\S+)\s+(\S+)$`)

func isCBCBounds(r *reader) bool { return cbcBound.MatchString(r.line) }

func readCBCBounds(r *reader) error {
	for more := true; more; more = r.next() {
		bound := cbcBound.FindStringSubmatch(r.line)
		if bound == nil {
			return r.unexpected("a bound such as FX BOUND001 x_1 M+3000000000")
		}
		if bound[1] != "FX" || bound[2] != "1" {
			continue
		}
		value, ok := decodeCoin(bound[4])
		if !ok {
			return r.unexpected("a value of 12 characters")
		}
		if err := r.set(bound[3], strconv.FormatFloat(value, 'g', -1, 64)); err != nil {
			return err
		}
	}
	return nil
}

// decodeCoin reads the bits of a float64 as CBC spells them: four words of 16
// bits from the highest down, each as three digits of 6 bits from the lowest up.
func decodeCoin(s string) (float64, bool) {
	const digits = "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ*+"
	var bits uint64
	for k := range min(len(s), 12) {
		digit := strings.IndexByte(digits, s[k])
		if digit < 0 {
			return 0, false
		}
		bits |= uint64(digit) << (48 - 16*(k/3) + 6*(k%3))
	}
	return math.Float64frombits(bits), len(s) == 12
}
