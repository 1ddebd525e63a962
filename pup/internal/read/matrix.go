package read

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pupgen/pupgen/internal/files/sheet"
	"github.com/pupgen/pupgen/internal/files/textio"
	"github.com/pupgen/pupgen/internal/memory"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/internal/numbered"
	"github.com/pupgen/pupgen/pup/internal/study"
)

// OtherwisePairs ends an error about a matrix that may not be meant as one.
const OtherwisePairs = " (if this is no matrix of customers by sites, name its columns with --columns customer=HEADER,site=HEADER,cost=HEADER)"

// A matrixParser reads a matrix as it stands, whichever way round that is.
type matrixParser struct {
	*parser
	*Pairs
	down, across *IDs
	cells        []int // the columns with values
	values       []float64
	rows, empty  int // how many rows were met, and cells without a value
}

func (r *Reader) readMatrix(s *study.Study, t *study.Table, out *Pairs, ranks bool) error {
	cells, err := r.newParser(s, t, &out.Source)
	if err != nil {
		return err
	}
	p := &matrixParser{parser: cells, Pairs: out, down: newIDs(t.Down(), cells.Name), across: newIDs(t.Down().Other(), cells.Name)}
	p.down.Anonymous, p.across.Anonymous = !p.Has(study.ID), t.NoHeader
	switch {
	case ranks:
		p.hold(study.Preference)
	case t.Values == "":
		return t.At("format", errors.New(`a matrix needs values = "cost", or "distance", which demand multiplies`))
	default:
		p.hold(study.Role(t.Values))
	}
	p.Kind = fmt.Sprintf("a matrix of %ss", p.Main())
	if err := p.findColumns(); err != nil {
		return err
	}
	for row, err := range p.Body() {
		if err == nil {
			err = p.add(row)
		}
		if err != nil {
			return err
		}
	}
	if t.Has(study.Demand) && p.Demands == nil && len(p.down.Names) > 0 {
		return t.At("demand", fmt.Errorf("%s has no row %v for the demands", cells.Name, t.Columns[study.Demand]))
	}
	if p.finish(); len(p.cells) > 0 {
		p.source.units[p.Main()] = p.numbers.units[p.cells[0]].name
	}
	if p.blanks = p.empty > 0; p.blanks && !ranks {
		p.notef("%s has no value in %d cell(s): those pairs cannot be used", cells.Name, p.empty)
	}
	if err := cmp.Or(p.across.check(), p.down.check()); err != nil {
		p.fault = cmp.Or(p.fault, fmt.Errorf("%w%s", err, OtherwisePairs))
	}
	p.dense(p.values, p.down, p.across)
	return nil
}

// findColumns takes for values every column that has no role and is not skipped.
func (p *matrixParser) findColumns() error {
	skipped := make([]bool, len(p.Used))
	for _, c := range p.spec.SkipColumns {
		found := p.Named(c.Header) // totals may repeat
		if c.Number > 0 || found == nil {
			k, err := p.Find(c)
			if found = []int{k}; err != nil {
				return p.spec.At("skip-columns", err)
			}
		}
		for _, k := range found {
			skipped[k] = true
		}
	}
	shared := new(unit)
	p.expect(p.column(study.Demand))
	for k, name := range p.Table.Header {
		if p.everywhere[textio.Canonical(name)] {
			p.Met, skipped[k] = append(p.Met, name), true
		}
		if p.Used[k] || skipped[k] {
			continue
		}
		if name = p.spelt(name); p.spec.NoHeader {
			name = strconv.Itoa(len(p.cells) + 1)
		}
		p.across.list(name, max(p.Line, 1))
		p.cells, p.Used[k], p.numbers.units[k] = append(p.cells, k), true, shared
	}
	p.Across = p.cells
	return nil
}

func (p *matrixParser) add(row sheet.Row) error {
	who, err := p.label(row, p.column(study.ID), p.down.Noun)
	if p.rows++; p.down.Anonymous {
		who = strconv.Itoa(p.rows)
	}
	if err != nil || p.skips(who) {
		return err
	}
	if label := p.spec.Columns[study.Demand].Header; p.down.Noun == study.Site && label != "" && p.Demands == nil &&
		strings.EqualFold(textio.Canonical(who), textio.Canonical(label)) {
		shared := p.numbers.units
		p.numbers.units = slices.Repeat([]*unit{new(unit)}, len(shared))
		for j, column := range p.cells {
			p.addDemand(row, column, p.across.Names[j])
		}
		p.numbers.units = shared
		return nil
	}
	if err := p.reserve(); err != nil {
		return err
	}
	what := p.Main()
	for j, column := range p.cells {
		x, err := p.cell(row, column, what)
		if err != nil {
			remedy := `"-" if the site cannot be used`
			if len(p.down.Names) == 0 && IsWord(row.At(column)) {
				remedy += OtherwisePairs
			}
			return p.failPair(row, column, fmt.Sprintf("%s of %s %q at %s %q", what, p.down.Noun, who, p.across.Noun, p.across.Names[j]), err, remedy)
		}
		p.values = append(p.values, x)
	}
	if p.down.list(who, row.Line); p.Has(study.Demand) {
		p.addDemand(row, p.column(study.Demand), who)
	}
	return nil
}

// reserve makes room for another row. A file's line ends tell how many may come.
func (p *matrixParser) reserve() error {
	rows, width := len(p.down.Names), len(p.cells)
	if len(p.values)+width <= cap(p.values) {
		return nil
	}
	const trustedCells = 1 << 24 // beyond this, line ends alone do not earn memory
	more := max(min(p.MaxRows-rows, trustedCells/width), rows/4, 1)
	if err := numbered.CheckSize(p.Table.Name, rows+1, width); err != nil {
		return err
	}
	more = min(more, pup.MaxPairs/width-rows)
	if err := memory.CheckMore(p.Table.Name, int64(rows+more)*int64(width)*8); err != nil {
		return err
	}
	p.values = slices.Grow(p.values, more*width)
	return nil
}

// cell reads a value. Among preferences, a blank is NaN: usable, but not ranked.
func (p *matrixParser) cell(row sheet.Row, column int, what study.Role) (float64, error) {
	switch cell := row.At(column); {
	case cell.Text == Unusable:
		p.dashes = true
		return none, nil
	case row.EndsBefore(column):
		return 0, errRowEnds
	case !p.isMissing(cell, what):
		return p.value(row, column, what)
	}
	if p.empty++; what == study.Preference {
		return math.NaN(), nil
	}
	return none, nil
}

func (p *matrixParser) addDemand(row sheet.Row, column int, who string) {
	x, err := p.amount(row, column)
	if p.Demands = append(p.Demands, x); err != nil && p.fault == nil {
		p.fault = p.fail(row, column, fmt.Sprintf("demand of customer %q", who), err, "")
	}
}
