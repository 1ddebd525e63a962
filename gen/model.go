// Package gen states an instance as a mixed-integer linear program, and writes
// it as an LP or MPS file.
//
// Every formulation minimises, and has the columns x_J (site J is open) and
// y_I_J (customer I goes to site J), numbered from 1. A [Model] holds no matrix:
// it makes the columns and rows of one customer at a time, as they are needed.
package gen

import (
	"fmt"
	"iter"

	"github.com/pupgen/pupgen/pup"
)

// A Formulation is a way to state an instance.
type Formulation struct {
	Name    string
	Summary string
	New     func(*pup.Instance) *Model
}

// Formulations lists the formulations.
func Formulations() []Formulation {
	return []Formulation{
		{"srm", "the single-level model with closest-assignment rows", SRM},
		{"pdrm", "the primal-dual model", PDRM},
		{"strong", "a model of linear size, which solvers close fastest", Strong},
	}
}

// A Model is an instance in one formulation. It never changes, so goroutines
// may share it.
type Model struct {
	name  string
	in    *pup.Instance
	state func(*block) // adds a customer's columns and rows to an empty block

	spacing float64 // the least gap between a customer's weights; 0 if it has none

	capacities capacityRows
	rules      ruleRows
	firstTrip  int // the number of the first row of the longest trip, among those that have guests

	columns, rows, nonzeros int
}

// A Column is a variable.
type Column struct {
	Name         string
	Cost         float64
	Lower, Upper float64 // infinite where there is no bound
	Integer      bool
}

// A Row demands Lower <= the sum of its terms <= Upper. Either one bound is
// infinite or the two are equal.
type Row struct {
	Name         string
	Terms        []Term // no column twice and no zero; empty if a customer can use no site
	Lower, Upper float64
}

// A Term is a coefficient times a column.
type Term struct {
	Column      int // the position in [Model.Columns]
	Coefficient float64
}

// knownRules are those that the formulations state as rows or bounds.
const knownRules = pup.BasicRules | pup.CapacityRule | pup.SideRules

// Err returns an error if the instance has a rule that the model leaves out. [Model.Write] then
// fails, and its columns and rows are only a relaxation.
func (m *Model) Err() error {
	if !m.in.HasOnly(knownRules) {
		return pup.ErrOtherRule
	}
	return nil
}

func newModel(name string, in *pup.Instance, spacing float64, state func(*block)) *Model {
	m := &Model{name: name, in: in, state: state, spacing: spacing, capacities: newCapacityRows(in)}
	m.rules = newRuleRows(in, len(m.capacities.rows))
	m.firstTrip = len(m.capacities.rows) + len(m.rules.list)
	for b := range m.blocks(nil) {
		m.columns += len(b.columns)
		m.rows += len(b.rows)
		m.nonzeros += b.nonzeros()
	}
	return m
}

// Name returns the name of the formulation.
func (m *Model) Name() string { return m.name }

// NumColumns returns the number of columns.
func (m *Model) NumColumns() int { return m.columns }

// NumRows returns the number of rows, without the objective.
func (m *Model) NumRows() int { return m.rows }

// NumNonzeros returns the number of terms in all rows.
func (m *Model) NumNonzeros() int { return m.nonzeros }

// SiteColumn returns the position of the column that says whether site j, counted
// from 0, is open. The sites' columns come last, in order, so that a solution
// file that was cut short lacks an open site and cannot pass for a whole one.
func (m *Model) SiteColumn(j int) int { return m.columns - m.in.NumSites() + j }

// Columns yields the columns, in the order that the files list them.
func (m *Model) Columns() iter.Seq[Column] {
	return func(yield func(Column) bool) {
		for c := range m.allColumns(nil) {
			if !yield(Column{c.name.String(), c.cost, c.lower, c.upper, c.integer}) {
				return
			}
		}
	}
}

// Rows yields the rows, in the order that the files list them. It reuses the
// slice of terms from one row to the next.
func (m *Model) Rows() iter.Seq[Row] {
	return func(yield func(Row) bool) {
		var terms []Term
		first := 0
		for b := range m.blocks(nil) {
			for _, r := range b.rows {
				terms = terms[:0]
				if r.shares {
					terms = m.appendTerms(terms, b, b.shared, first)
				}
				terms = m.appendTerms(terms, b, r.terms, first)
				lower, upper := r.bounds()
				if !yield(Row{r.name.String(), terms, lower, upper}) {
					return
				}
			}
			first += len(b.columns)
		}
	}
}

// appendTerms renumbers the terms of a block whose columns begin at first.
func (m *Model) appendTerms(to []Term, b *block, terms []term, first int) []Term {
	for _, t := range terms {
		column := first + int(t.column)
		if j, ok := t.column.site(); ok {
			column = m.SiteColumn(j)
		} else if b.guests != nil {
			column = b.guests[t.column].position
		}
		to = append(to, Term{column, t.coefficient})
	}
	return to
}

// Values returns the value of every column under a plan: a feasible point of the
// model, whose objective is the plan's. The plan must be feasible.
func (m *Model) Values(plan pup.Plan) ([]float64, error) {
	if err := m.in.Check(plan); err != nil {
		return nil, fmt.Errorf("not a point of the model: %w", err)
	}
	values := make([]float64, 0, m.columns)
	for c := range m.allColumns(m.in.Assign(plan)) {
		values = append(values, c.value)
	}
	for _, j := range plan {
		values[m.SiteColumn(j)] = 1
	}
	if m.in.Minimizes() == pup.LongestTrip {
		values[0] = m.in.Value(plan)
	}
	return values, nil
}

// blocks yields each customer's block and then the sites', all in the same
// memory. The customers take the given ranks, or their first choice if nil.
func (m *Model) blocks(ranks []int) iter.Seq[*block] {
	return func(yield func(*block) bool) {
		var b block
		guests, first := make([][]guest, m.firstTrip+m.numTrips()), 0
		for i := range m.in.NumCustomers() {
			taken := 0
			if ranks != nil {
				taken = ranks[i]
			}
			if m.stateCustomer(&b, i, taken); !yield(&b) {
				return
			}
			for _, l := range b.loads {
				guests[l.row] = append(guests[l.row], guest{b.columns[l.column].name, first + int(l.column), l.coefficient})
			}
			first += len(b.columns)
		}
		b.reset()
		m.capacities.state(&b, guests)
		m.rules.state(&b, guests)
		m.stateTrips(&b, guests)
		b.stateSites(m.in)
		m.priceSites(&b)
		yield(&b)
	}
}

// stateCustomer makes b the block of customer i, who takes the given rank.
func (m *Model) stateCustomer(b *block, i, taken int) {
	b.reset()
	b.customer, b.ranking, b.taken, b.unserved = i, m.in.Ranking(i), taken, m.in.UnservedCost(i)
	m.addLongest(b)
	m.state(b)
	m.priceCustomer(b)
	m.capacities.addLoads(b)
	m.rules.addPairs(b)
}

func (m *Model) allColumns(ranks []int) iter.Seq[*column] {
	return func(yield func(*column) bool) {
		for b := range m.blocks(ranks) {
			for k := range b.columns {
				if !yield(&b.columns[k]) {
					return
				}
			}
		}
	}
}
