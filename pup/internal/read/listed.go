package read

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"unsafe"

	"github.com/pupgen/pupgen/internal/files/sheet"
	"github.com/pupgen/pupgen/internal/files/textio"
	"github.com/pupgen/pupgen/internal/memory"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/internal/study"
)

// A Listed is a row of a table of pairs. It is kept small, as there may be millions.
type Listed struct {
	Customer, Site, Line int32
	Scenario             int16
	Usable               bool
}

// A Stray is a row that lacks an id, as a row of totals does.
type Stray struct {
	Customer, Site string
	Value          float64 // NaN if it has none
	// Sum is that of the values of all rows above, and Run of those since the last stray.
	Sum, Run float64
	After    int // how many rows stand above
}

// A listParser reads a table with a row for each pair.
type listParser struct {
	*parser
	*Pairs
	customer, site, demand, scenario, probability int // columns

	values   []valueColumn // the main one first
	fromTool bool          // the main one may be empty beside other values
	unusable int
	sum, run float64

	scenarios     *IDs
	probabilities []float64 // NaN until a row gives it

	// Most tables keep a customer's rows together, which spares looking at these again.
	last       int
	lastName   string
	lastDemand sheet.Cell
}

// A valueColumn has a value for each row. One without a role is for formulas.
type valueColumn struct {
	role   study.Role
	name   string
	column int
	values []float64
}

func (r *Reader) readListed(s *study.Study, t *study.Table, out *Pairs, ranks bool) error {
	cells, err := r.newParser(s, t, &out.Source)
	if err != nil {
		return err
	}
	p := &listParser{parser: cells, Pairs: out, last: Absent, scenarios: newIDs(study.Scenario, cells.Name)}
	if err := p.findColumns(s, ranks); err != nil {
		return err
	}
	const trustedRows = 1 << 23 // beyond this, line ends alone do not earn memory
	if err := p.reserve(min(p.MaxRows, trustedRows)); err != nil {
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
	if p.finish(); p.unusable > 0 && !ranks {
		p.notef(`%s has no value or "-" in %d row(s): those pairs cannot be used`, cells.Name, p.unusable)
	}
	if i := slices.IndexFunc(p.Demands, math.IsNaN); i >= 0 {
		p.fault = cmp.Or(p.fault, fmt.Errorf("%s: demand of customer %q is empty; expected a number", p.Customers.Where(i), p.Customers.Names[i]))
	}
	if err := p.weighScenarios(); err != nil {
		return err
	}
	return p.index()
}

func (p *listParser) findColumns(s *study.Study, ranks bool) error {
	p.Kind, p.Customers, p.Sites = "a table of pairs", newIDs(study.Customer, p.Table.Name), newIDs(study.Site, p.Table.Name)
	p.HasCosts, p.HasDistances, p.HasPreferences = p.Has(study.Cost), p.Has(study.Distance), p.Has(study.Preference)
	main := p.Main()
	if !ranks && main == study.Preference {
		main = study.Distance
	}
	if err := p.need(study.Customer, study.Site, main); err != nil {
		return err
	}
	p.customer, p.site, p.demand = p.column(study.Customer), p.column(study.Site), p.column(study.Demand)
	p.scenario, p.probability = p.column(study.Scenario), p.column(study.Probability)
	if p.probability != Absent {
		if err := p.need(study.Scenario); err != nil {
			return err
		}
	}
	p.fromTool = strings.TrimSuffix(Fold(p.Table.Header[p.column(main)]), "s") != string(main)
	for _, role := range []study.Role{study.Cost, study.Distance, study.Preference} {
		if p.Has(role) {
			p.values = append(p.values, valueColumn{role: role, column: p.column(role)})
		}
	}
	for _, name := range ColumnsIn(s, "pair") {
		if k := p.Attribute(name); k != Absent && !ranks {
			p.values, p.Used[k] = append(p.values, valueColumn{name: name, column: k}), true
		}
	}
	for _, v := range p.values {
		p.expect(v.column)
	}
	p.expect(p.demand, p.probability)
	return nil
}

// reserve makes room for so many more rows, if they and the choices they become can fit.
func (p *listParser) reserve(more int) error {
	rows := len(p.Listed) + more
	perRow := int64(unsafe.Sizeof(Listed{})+unsafe.Sizeof(pup.Choice{})) + 4 + 8*int64(len(p.values))
	if err := memory.CheckMore(fmt.Sprintf("%s, with %d rows", p.Table.Name, rows), int64(rows)*perRow); err != nil {
		return err
	}
	p.Listed = slices.Grow(p.Listed, more)
	for k := range p.values {
		p.values[k].values = slices.Grow(p.values[k].values, more)
	}
	return nil
}

func (p *listParser) add(row sheet.Row) error {
	who, err := p.label(row, p.customer, study.Customer)
	if err != nil {
		return err
	}
	where, err := p.label(row, p.site, study.Site)
	if skipsWho, skipsWhere := p.skips(who), p.skips(where); err != nil || skipsWho || skipsWhere {
		return err
	}
	switch {
	case who == "" || where == "":
		p.addStray(row, who, where)
		return nil
	case len(p.Listed) == pup.MaxPairs:
		return p.Errorf(row.Line, "the table is over the limit of %d pairs", pup.MaxPairs)
	case len(p.Listed) == cap(p.Listed):
		if err := p.reserve(len(p.Listed)/4 + 1); err != nil {
			return err
		}
	}
	usable, err := p.addValues(row, who, where)
	if err != nil && who == where {
		p.fault = cmp.Or(p.fault, err) // "Total, Total" may have text for a value
	} else if err != nil {
		return err
	}
	s, err := p.scenarioOf(row)
	if err != nil {
		return err
	}
	if p.last == Absent || who != p.lastName {
		p.last, _ = p.Customers.add(who, row.Line)
		p.lastName, p.lastDemand = who, sheet.Cell{}
	}
	j, _ := p.Sites.add(where, row.Line)
	p.Listed = append(p.Listed, Listed{int32(p.last), int32(j), int32(row.Line), int16(s), usable})
	if p.demand != Absent {
		p.addDemand(row, usable)
	}
	return nil
}

func (p *listParser) addStray(row sheet.Row, who, where string) {
	x, ok := RoughNumber(row.At(p.values[0].column))
	if !ok {
		x = math.NaN()
	}
	p.Strays, p.run = append(p.Strays, Stray{strings.Clone(who), strings.Clone(where), x, p.sum, p.run, len(p.Listed)}), 0
	if who == "" {
		p.fault = cmp.Or(p.fault, p.emptyID(row.Line, p.customer, study.Customer))
	}
	p.fault = cmp.Or(p.fault, p.emptyID(row.Line, p.site, study.Site))
}

// addValues adds one to each column, even if it fails.
func (p *listParser) addValues(row sheet.Row, who, where string) (usable bool, fault error) {
	usable = !p.isUnusable(row)
	for k := range p.values {
		v, x, err := &p.values[k], math.NaN(), error(nil)
		switch cell := row.At(v.column); {
		case !usable:
		case v.role == "":
			x, err = p.attribute(row, v.column)
		case v.role == study.Preference && row.EndsBefore(v.column):
			err = errRowEnds
		case v.role == study.Preference && (p.isMissing(cell, v.role) || cell.Text == Unusable && p.unranked != ""):
		default:
			x, err = p.value(row, v.column, v.role)
		}
		if err != nil {
			what := fmt.Sprintf("%s of customer %q at site %q", cmp.Or(string(v.role), textio.Quote(p.Table.Header[v.column])), who, where)
			fault = p.failPair(row, v.column, what, err, "delete the row if the site cannot be used")
		}
		v.values, usable = append(v.values, x), usable && err == nil && x != none
	}
	if !usable {
		p.unusable++
		return false, fault
	}
	x := p.values[0].values[len(p.Listed)]
	p.sum, p.run = p.sum+x, p.run+x
	return true, nil
}

// isUnusable reports whether a row says that there is no such pair. Accountants
// write zero as "-", and people forget cells, so beside other values those two
// do not count.
func (p *listParser) isUnusable(row sheet.Row) bool {
	main := &p.values[0]
	cell := row.At(main.column)
	if main.role == study.Preference || cell.Text != Unusable && (!p.isMissing(cell, main.role) || row.EndsBefore(main.column)) {
		return cell.Text == Unusable
	}
	hasValue := func(v valueColumn) bool {
		return v.role != "" && !IsBlank(row.At(v.column).Text) && row.At(v.column).Text != Unusable
	}
	return !slices.ContainsFunc(p.values, hasValue) || cell.Text != Unusable && (cell.Text != "" || p.fromTool)
}

// addDemand leaves a demand NaN until some row gives it.
func (p *listParser) addDemand(row sheet.Row, usable bool) {
	i, cell := p.last, row.At(p.demand)
	if i == len(p.Demands) {
		p.Demands = append(p.Demands, math.NaN())
	}
	if cell == p.lastDemand && cell.Text != "" || !usable && IsBlank(cell.Text) || p.fault != nil {
		return
	}
	p.lastDemand = cell
	switch demand, err := p.amount(row, p.demand); {
	case err != nil:
		p.fault = p.fail(row, p.demand, fmt.Sprintf("demand of customer %q", p.Customers.Names[i]), err, "")
	case math.IsNaN(p.Demands[i]):
		p.Demands[i] = demand
	case demand != p.Demands[i]:
		p.fault = p.Errorf(row.Line, "customer %q has two demands, %s here and %s in row %d; expected the same in all its rows",
			p.Customers.Names[i], Spell(demand), Spell(p.Demands[i]), p.Customers.Lines[i])
	}
}

// index chains the rows of each customer in each scenario, and refuses a pair that has two.
func (p *listParser) index() error {
	customers, scenarios, rows := len(p.Customers.Names), max(1, len(p.Scenarios)), p.Listed
	const perCopy = 200 // bytes
	if err := memory.CheckMore(fmt.Sprintf("%s, with %d scenario(s)", p.Table.Name, scenarios), int64(scenarios)*int64(customers)*perCopy); err != nil {
		return err
	}
	first, next := slices.Repeat([]int32{Absent}, customers*scenarios), make([]int32, len(rows))
	for k, row := range slices.Backward(rows) {
		at := int(row.Customer)*scenarios + int(row.Scenario)
		next[k], first[at] = first[at], int32(k)
	}
	latest := make([]Listed, len(p.Sites.Names)) // the last row met for each site
	for at, k := range first {
		if i := at / scenarios; k == Absent {
			p.fault = cmp.Or(p.fault, p.Errorf(p.Customers.Lines[i], "customer %q is missing from scenario %q; expected rows for every customer in every scenario",
				p.Customers.Names[i], p.Scenarios[at%scenarios].ID))
		}
		for ; k != Absent && p.fault == nil; k = next[k] {
			row, before := rows[k], latest[rows[k].Site]
			if latest[row.Site] = row; before.Line > 0 && before.Customer == row.Customer && before.Scenario == row.Scenario {
				p.fault = p.Errorf(int(row.Line), "customer %q and site %q are paired in row %d already; expected each pair once%s",
					p.Customers.Names[row.Customer], p.Sites.Names[row.Site], before.Line, p.orScenarios())
			}
		}
	}
	byRole := map[study.Role][]float64{}
	p.columns = map[string][]float64{}
	for _, v := range p.values {
		if byRole[v.role] = v.values; v.role == "" {
			p.columns[v.name] = v.values
		}
	}
	costs, distances, preferences := byRole[study.Cost], byRole[study.Distance], byRole[study.Preference]
	at := func(values []float64, k int32) float64 {
		if len(values) == 0 {
			return 0
		}
		return values[k]
	}
	p.row = func(i, s int, buf []Entry) []Entry {
		for k := first[i*scenarios+min(s, scenarios-1)]; k != Absent; k = next[k] {
			if rows[k].Usable {
				buf = append(buf, Entry{pup.Choice{Site: int(rows[k].Site), Cost: at(costs, k), Distance: at(distances, k), Preference: at(preferences, k)}, int(k)})
			}
		}
		return buf
	}
	return nil
}

// orScenarios ends the error about a repeated pair.
func (p *listParser) orScenarios() string {
	switch {
	case p.scenario != Absent:
		return " in a scenario"
	case slices.Contains(p.Used, false):
		return ", or --columns scenario=HEADER if a column tells scenarios apart"
	}
	return ""
}
