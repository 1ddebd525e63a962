package gen

import "math"

// wrapAt is the length past which a line takes no further term. A row's name
// and its last terms may add to it, but it stays under the 255 characters that
// some readers allow.
const wrapAt = 100

// An lpFile is what the LP template sees.
type lpFile struct {
	*file
	Mark                                string
	HasBounds, HasBinaries, HasGenerals bool
}

func newLPFile(f *file) lpFile {
	lp := lpFile{file: f, Mark: `\`}
	for c := range f.allColumns(nil) {
		lp.HasBounds = lp.HasBounds || c.needsBounds()
		lp.HasBinaries = lp.HasBinaries || c.binary()
		lp.HasGenerals = lp.HasGenerals || c.general()
	}
	return lp
}

func (c *column) binary() bool { return c.integer && c.lower == 0 && c.upper == 1 }

// A forced site is a general integer, since readers may reset a binary's bounds.
func (c *column) general() bool { return c.integer && !c.binary() }

func (c *column) needsBounds() bool {
	return !c.binary() && (c.lower != 0 || !math.IsInf(c.upper, 1))
}

// A run is a sequence of terms or names, broken into lines.
type run struct {
	text  []byte
	begun int // where the current line begins; negative if before the text
	terms int
}

func (r *run) wrap() {
	if len(r.text)-r.begun > wrapAt {
		r.begun = len(r.text) + 1
		r.text = append(r.text, "\n "...)
	}
}

func (r *run) addTerm(coefficient float64, n name) {
	r.wrap()
	if coefficient < 0 {
		r.text = append(r.text, " -"...)
	} else if r.terms > 0 {
		r.text = append(r.text, " +"...)
	}
	if size := math.Abs(coefficient); size != 1 {
		r.text = appendNumber(append(r.text, ' '), size)
	}
	r.text = n.appendTo(append(r.text, ' '))
	r.terms++
}

func (r *run) addTerms(b *block, terms []term) {
	for _, t := range terms {
		r.addTerm(t.coefficient, b.columnName(t.column))
	}
}

// flush writes the text so far. The line goes on.
func (r *run) flush(out *sink) {
	out.write(r.text)
	r.text, r.begun = r.text[:0], r.begun-len(r.text)
}

func (f lpFile) Objective() section {
	var objective run
	for b := range f.liveBlocks() {
		for k := range b.columns {
			objective.addTerm(b.columns[k].cost, b.columns[k].name)
		}
		objective.flush(&f.out)
	}
	return ""
}

var lpSenses = map[sense]string{atMost: " <= ", equal: " = ", atLeast: " >= "}

func (f lpFile) Rows() section {
	var shared, line run
	for b := range f.liveBlocks() {
		// Nearly all of an SRM file is copies of this text.
		shared = run{text: shared.text[:0]}
		shared.addTerms(b, b.shared)
		for _, r := range b.rows {
			line = run{text: append(r.name.appendTo(append(line.text[:0], ' ')), ':')}
			if r.shares {
				line.flush(&f.out)
				f.out.write(shared.text)
				line.begun, line.terms = shared.begun-len(shared.text), shared.terms
			}
			if line.addTerms(b, r.terms); line.terms == 0 {
				line.addTerm(0, siteName(0)) // a row must name a column
			}
			line.text = append(appendNumber(append(line.text, lpSenses[r.sense]...), r.side), '\n')
			line.flush(&f.out)
		}
	}
	return ""
}

func (f lpFile) Bounds() section {
	return f.eachColumn(func(text []byte, c *column) []byte {
		if !c.needsBounds() {
			return text
		}
		return append(appendLPBounds(append(text, ' '), c), '\n')
	})
}

// appendLPBounds states a column that is fixed, free, or bounded from above only.
func appendLPBounds(text []byte, c *column) []byte {
	switch {
	case c.lower == c.upper:
		return appendNumber(append(c.name.appendTo(text), " = "...), c.upper)
	case math.IsInf(c.upper, 1):
		return append(c.name.appendTo(text), " free"...)
	}
	return appendNumber(append(c.name.appendTo(append(text, "-inf <= "...)), " <= "...), c.upper)
}

func (f lpFile) Binaries() section { return f.list((*column).binary) }
func (f lpFile) Generals() section { return f.list((*column).general) }

func (f lpFile) list(wanted func(*column) bool) section {
	var names run
	for b := range f.liveBlocks() {
		for k := range b.columns {
			if c := &b.columns[k]; wanted(c) {
				names.wrap()
				names.text = c.name.appendTo(append(names.text, ' '))
			}
		}
		names.flush(&f.out)
	}
	return ""
}
