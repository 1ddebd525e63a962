package guess

import (
	"math"
	"slices"

	"github.com/pupgen/pupgen/internal/files/sheet"
	"github.com/pupgen/pupgen/internal/files/textio"
	"github.com/pupgen/pupgen/pup/internal/read"
)

// A profile is what the first rows show of a column: the evidence of the cells.
type profile struct {
	texts    []string  // one for each row
	numbers  []float64 // those of the cells that are numbers
	blank    int       // cells that are empty or mark a missing value
	whole    int
	distinct int
}

// sample returns the first rows below the header.
func (f *file) sample() []sheet.Row {
	const cells, leastRows = 50_000, 50
	if f.sampled != nil {
		return f.sampled
	}
	for row, err := range f.Rows {
		if err != nil || len(f.sampled) >= max(leastRows, cells/len(f.Header)) {
			f.partial = true // the reader will come to an error
			break
		}
		if row.Line > f.Line {
			row.Cells = slices.Clone(row.Cells)
			f.sampled = append(f.sampled, row)
		}
	}
	return f.sampled
}

func (f *file) profile(column int) *profile {
	if f.profiles[column] == nil {
		cells := make([]sheet.Cell, len(f.sample()))
		for k, row := range f.sample() {
			cells[k] = row.At(column)
		}
		f.profiles[column] = profileOf(cells)
	}
	return f.profiles[column]
}

func profileOf(cells []sheet.Cell) *profile {
	p := &profile{}
	for _, cell := range cells {
		p.texts = append(p.texts, cell.Text)
		if x, ok := read.RoughNumber(cell); ok {
			if p.numbers = append(p.numbers, x); x == math.Trunc(x) {
				p.whole++
			}
		} else if read.IsBlank(cell.Text) || cell.Text == read.Unusable {
			p.blank++
		}
	}
	p.distinct = len(setOf(p.texts...))
	return p
}

func profileOfTexts(texts []string) *profile {
	cells := make([]sheet.Cell, len(texts))
	for k, text := range texts {
		cells[k] = sheet.Text(text)
	}
	return profileOf(cells)
}

func (p *profile) isNumeric() bool {
	return len(p.numbers) > 0 && len(p.numbers)+p.blank == len(p.texts)
}

func (p *profile) hasText() bool      { return len(p.numbers)+p.blank < len(p.texts) }
func (p *profile) hasFractions() bool { return p.whole < len(p.numbers) }
func (p *profile) isUnique() bool     { return p.distinct == len(p.texts) }

// mayHoldIDs allows for one empty cell, in a row of totals.
func (p *profile) mayHoldIDs() bool {
	return p.blank <= len(p.texts)/4 && p.blank <= 1 && (p.hasText() || !p.hasFractions())
}

// counts reports whether the numbers go up by one from row to row, as an index does.
func (p *profile) counts() bool {
	for k, x := range p.numbers {
		if x != p.numbers[0]+float64(k) {
			return false
		}
	}
	return len(p.numbers) > 0 && len(p.numbers) >= len(p.texts)-1 && !p.hasFractions()
}

// isLike reports whether the numbers are of the same size as the others.
func (p *profile) isLike(others []float64) bool {
	if len(p.numbers) == 0 || len(others) == 0 {
		return false
	}
	least, most, middle := slices.Min(others), slices.Max(others), median(p.numbers)
	return middle >= least-math.Abs(least)/2 && middle <= most+math.Abs(most)
}

// hits returns how many different cells are among the ids.
func (p *profile) hits(ids map[string]bool) (n int) {
	for text := range setOf(p.texts...) {
		if ids[textio.Canonical(text)] {
			n++
		}
	}
	return n
}

func median(values []float64) float64 {
	if len(values) == 0 {
		return math.NaN()
	}
	return slices.Sorted(slices.Values(values))[len(values)/2]
}
