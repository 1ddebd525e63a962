package gen

import (
	"math"
	"strconv"

	"github.com/pupgen/pupgen/gen/prefweight"
	"github.com/pupgen/pupgen/pup"
)

// A block is one customer's part of a model. Its columns appear in its own rows
// only, and its rows hold only those and the sites' columns. That lets a writer
// go by rows or by columns without ever holding the whole matrix. The rows of
// capacities and rules are the one exception: see loads and guests.
type block struct {
	customer int
	ranking  []pup.Choice
	taken    int     // the rank of the site that the customer goes to, for the columns' values
	unserved float64 // what it costs if it goes nowhere; +Inf if it may not
	y        ref     // the first of its columns y

	columns []column
	rows    []row
	shared  []term // the terms that all rows marked shares begin with

	loads  []load  // of a customer's block: its terms in the rows of capacities and rules
	guests []guest // of the sites' block: the customers' columns in those rows

	terms []term       // backs the rows' terms
	used  int          // how many of those belong to finished rows
	pi    []float64    // backs weights
	kept  []pup.Choice // backs a shortened ranking
}

type column struct {
	name         name
	cost         float64
	lower, upper float64
	integer      bool
	value        float64
}

type row struct {
	name   name
	shares bool
	terms  []term
	sense  sense
	side   float64
}

// A sense is a row's relation, as MPS spells it.
type sense byte

const (
	atMost  sense = 'L'
	equal   sense = 'E'
	atLeast sense = 'G'
)

func (r row) bounds() (lower, upper float64) {
	switch r.sense {
	case atMost:
		return math.Inf(-1), r.side
	case atLeast:
		return r.side, math.Inf(1)
	}
	return r.side, r.side
}

type term struct {
	coefficient float64
	column      ref
}

// A ref is an index into the block's columns or, if negative, stands for a site's
// column. In the sites' block it is an index into the guests.
type ref int

func siteRef(j int) ref { return ref(^j) }

func (r ref) site() (j int, ok bool) { return int(^r), r < 0 }

// A name is a stem and up to two numbers, as in y_12_3. Zero is no number.
type name struct {
	stem          string
	first, second int32
}

func siteName(j int) name { return name{stem: "x", first: int32(j + 1)} }

func (n name) appendTo(text []byte) []byte {
	text = append(text, n.stem...)
	for _, number := range [...]int32{n.first, n.second} {
		if number != 0 {
			text = strconv.AppendInt(append(text, '_'), int64(number), 10)
		}
	}
	return text
}

func (n name) String() string { return string(n.appendTo(make([]byte, 0, 32))) }

func (b *block) reset() {
	*b = block{
		loads:   b.loads[:0],
		columns: b.columns[:0], rows: b.rows[:0], shared: b.shared[:0],
		terms: b.terms[:0], pi: b.pi[:0], kept: b.kept[:0],
	}
}

// ownName names something of the customer's.
func (b *block) ownName(stem string) name { return name{stem: stem, first: int32(b.customer + 1)} }

// pairName names something of the customer's and of the site at rank k.
func (b *block) pairName(stem string, k int) name {
	return name{stem, int32(b.customer + 1), int32(b.ranking[k].Site + 1)}
}

func (b *block) columnName(r ref) name {
	if j, ok := r.site(); ok {
		return siteName(j)
	}
	if b.guests != nil {
		return b.guests[r].name
	}
	return b.columns[r].name
}

// x returns the column of the site at rank k.
func (b *block) x(k int) ref { return siteRef(b.ranking[k].Site) }

// nextColumn returns the ref that the next column will have.
func (b *block) nextColumn() ref { return ref(len(b.columns)) }

func (b *block) addColumn(c column) ref {
	b.columns = append(b.columns, c)
	return b.nextColumn() - 1
}

// addTerm adds a term, unless it is zero, to the row that addRow will finish.
func (b *block) addTerm(coefficient float64, column ref) {
	if coefficient != 0 {
		b.terms = append(b.terms, term{coefficient, column})
	}
}

// addRow finishes a row of the terms added since the last row, and the given ones.
func (b *block) addRow(n name, s sense, side float64, terms ...term) *row {
	for _, t := range terms {
		b.addTerm(t.coefficient, t.column)
	}
	b.rows = append(b.rows, row{name: n, terms: b.terms[b.used:], sense: s, side: side})
	b.used = len(b.terms)
	return &b.rows[len(b.rows)-1]
}

func (b *block) nonzeros() int {
	count := len(b.terms)
	for _, r := range b.rows {
		if r.shares {
			count += len(b.shared)
		}
	}
	return count
}

// stateSites adds the columns x to the last block.
func (b *block) stateSites(in *pup.Instance) {
	for j := range in.NumSites() {
		x := column{name: siteName(j), cost: in.Site(j).OpeningCost, upper: 1, integer: true}
		switch in.Site(j).Status {
		case pup.Open:
			x.lower = 1
		case pup.Closed:
			x.upper = 0
		}
		b.addColumn(x)
	}
	b.stateCount(in)
}

// stateAssignment adds the paper's binary y: the customer goes to one of the sites
// in its ranking, and only to an open one.
func (b *block) stateAssignment() (y ref) {
	y = b.addChoices(true)
	for k := range b.ranking {
		b.addTerm(1, y+ref(k))
	}
	b.stateServed(y, 0)
	return y
}

// addChoices adds the columns y, which follow one another from the one returned.
// If the customer may go unserved, its column u follows them.
func (b *block) addChoices(binary bool) (y ref) {
	b.y = b.nextColumn()
	upper := math.Inf(1) // the rows keep y at most 1, and a bound would cost a line
	if binary {
		upper = 1
	}
	for k, choice := range b.ranking {
		b.addColumn(column{name: b.pairName("y", k), cost: choice.Cost, upper: upper, integer: binary, value: oneIf(k == b.taken)})
	}
	if b.mayGoUnserved() {
		b.addColumn(column{name: b.ownName("u"), cost: b.unserved, upper: upper, integer: binary, value: oneIf(b.taken == pup.Unserved)})
	}
	return b.y
}

// stateServed says that the pending terms, which must add up to the sum of y, are
// 1, and that y is 0 at a closed site. The formulation's own rows must make that
// sum 1 if one of the first few ranks, the covered ones, is open.
func (b *block) stateServed(y ref, covered int) {
	if b.mayGoUnserved() {
		b.addTerm(1, b.u())
	}
	b.addRow(b.ownName("serve"), equal, 1)
	b.stateUnserved(covered)
	for k := range b.ranking {
		b.addRow(b.pairName("open", k), atMost, 0, term{1, y + ref(k)}, term{-1, b.x(k)})
	}
}

func oneIf(condition bool) float64 {
	if condition {
		return 1
	}
	return 0
}

// weights returns the customer's pi, along its ranking.
func (b *block) weights(spacing float64) []float64 {
	b.pi = prefweight.Of(b.ranking, spacing, b.pi)
	return b.pi
}
