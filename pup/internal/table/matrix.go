package table

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pupgen/pupgen/internal/sheet"
	"github.com/pupgen/pupgen/internal/textio"
	"github.com/pupgen/pupgen/pup"
)

// otherwisePairs ends an error about a matrix that may not be meant as one.
const otherwisePairs = "; if this is no matrix of customers by sites, name its columns with --columns customer=HEADER,site=HEADER,cost=HEADER"

// A grid is a labelled matrix, customers by sites.
type grid struct {
	customers, sites *ids
	values           [][]float64 // NaN where a pair is unusable
}

// findMatrix finds the row of site ids, which is the first with several cells
// that is about as wide as the row below, and the column of customer ids.
func (l *loader) findMatrix(s *sheet.Sheet) (*file, error) {
	var f *file
	title, firstLine := 0, 0
	for row, err := range s.Rows {
		if err != nil {
			return nil, err
		}
		if f != nil && !isTitle(f.header, row) {
			return f, f.findLabels(row)
		}
		if title > titleRows {
			break
		}
		if title == 0 {
			firstLine = row.Line
		}
		f = l.newFile(s, row, title).as(matrix)
		if k := slices.IndexFunc(row.Cells, func(c sheet.Cell) bool { return c.Kind == sheet.DateCell }); k > 1 {
			return nil, s.Errorf(row.Line, "the site in column %d is stored as a date; format the cell as text and type the id again", k+1)
		}
		title++
	}
	if f == nil {
		return nil, s.Errorf(1, "the table is empty")
	}
	return nil, s.Errorf(firstLine, "found no table; expected a header such as customer,site,cost,preference and rows below it")
}

func isTitle(above []string, below sheet.Row) bool {
	filled := indices(above, func(text string) bool { return text != "" })
	return len(above) < 2 || len(filled) <= 2 && len(below.Cells) > len(above)+1 || len(filled) == 1 && len(below.Cells) > len(above)
}

// findLabels decides from the first row of data which column holds the
// customers. Empty columns and an unnamed index may come before it.
func (f *file) findLabels(first sheet.Row) error {
	labels := 0
	for ; labels+2 < len(f.header) && isUnnamed(f.header[labels]); labels++ {
		next := f.header[labels+1]
		if !isUnnamed(next) && !customer.isNamed(next) && !id.isNamed(next) && looksLikeValue(first.At(labels+1)) {
			break
		}
	}
	if _, ok := textio.Number(f.header[labels]); ok {
		return f.Errorf(f.line, "found the number %s where a header should start; a table needs a header, "+
			"and a matrix needs site ids along the top and customer ids down the side", f.header[labels])
	}
	f.columns = columns{customer: {labels}}
	for k := labels + 1; k < len(f.header); k++ {
		f.numbers.columns = append(f.numbers.columns, k)
	}
	return nil
}

// looksLikeValue reports whether a cell is better taken for a value, even a
// faulty one, than for an id. Taking a value for an id would lose a site.
func looksLikeValue(cell sheet.Cell) bool {
	return cell.Text == "" || cell.Kind != sheet.TextCell || !strings.ContainsAny(strings.ToLower(cell.Text), "abcdfghijklmnopqrstuvwxyz")
}

// readGrid reads a matrix whose values have the given role.
func (l *loader) readGrid(f *file, what role) (*grid, error) {
	g := &grid{customers: newIDs(customer, f.Name), sites: newIDs(site, f.Name)}
	for _, k := range f.numbers.columns {
		if f.header[k] == "" {
			return nil, f.Errorf(f.line, "column %d has no site id%s", k+1, otherwisePairs)
		}
		if _, isNew := g.sites.add(f.header[k], f.line); !isNew {
			return nil, f.Errorf(f.line, "site %q heads two columns; expected each site once", f.header[k])
		}
	}
	for row, err := range f.body() {
		if err == nil {
			err = g.add(f, row, what)
		}
		if err != nil {
			return nil, err
		}
	}
	l.noteUnused(f)
	for _, list := range []*ids{g.customers, g.sites} {
		if k := len(list.names) - 1; slices.Contains([]string{"total", "grandtotal", "sum"}, fold(list.names[k])) {
			l.Notef("%s: %q is read as a %s; delete it if it sums the others", list.where(k), list.names[k], list.noun)
		}
	}
	return g, nil
}

func (g *grid) add(f *file, row sheet.Row, what role) error {
	who, err := f.id(row, f.columns[customer][0], customer)
	if err != nil {
		return err
	}
	if err := g.customers.addOnce(who, row.Line); err != nil {
		return fmt.Errorf("%w%s", err, otherwisePairs)
	}
	if len(g.customers.names) > pup.MaxPairs/len(g.sites.names) {
		return f.Errorf(row.Line, "the matrix is over the limit of %d pairs", pup.MaxPairs)
	}
	read := f.numbers.read
	if what == distance {
		read = f.numbers.amount
	}
	values := make([]float64, len(g.sites.names))
	for j, column := range f.numbers.columns {
		if row.At(column).Text == Unusable {
			values[j] = math.NaN()
		} else if values[j], err = read(row, column); err != nil {
			remedy := `"-" if the site cannot be used`
			if len(g.values) == 0 && !looksLikeValue(row.At(column)) {
				remedy += otherwisePairs
			}
			return f.fail(row, column, fmt.Sprintf("%s of customer %q at site %q", what, who, g.sites.names[j]), err, remedy)
		}
	}
	g.values = append(g.values, values)
	return nil
}

// readCosts reads a matrix of costs, or of distances if its corner says so.
func (l *loader) readCosts(f *file) error {
	what := cost
	if distance.isNamed(f.header[f.columns[customer][0]]) {
		what = distance
	}
	g, err := l.readGrid(f, what)
	if err != nil {
		return err
	}
	l.name(g.customers, g.sites)
	l.Format = fmt.Sprintf("a matrix of %ss for %d customers by %d sites", what, len(l.Customers), len(l.Sites))
	l.hasCosts, l.HasDistances = what == cost, what == distance
	var choices []pup.Choice
	for i, values := range g.values {
		choices = choices[:0]
		for j, x := range values {
			switch {
			case math.IsNaN(x):
			case what == cost:
				choices = append(choices, pup.Choice{Site: j, Cost: x})
			default:
				choices = append(choices, pup.Choice{Site: j, Distance: x})
			}
		}
		l.Customers[i].Choices = slices.Clone(choices)
	}
	return nil
}

// joinPreferences takes the preferences from a matrix, whose rows and columns
// may come in any order.
func (l *loader) joinPreferences(path string) error {
	if path == "" {
		return nil
	}
	f, err := l.open(path, l.findMatrix)
	if err != nil {
		return err
	}
	g, err := l.readGrid(f, preference)
	if err != nil {
		return err
	}
	rowOf, err := l.customers.within(g.customers)
	if err != nil {
		return err
	}
	columnOf, err := l.sites.within(g.sites)
	if err != nil {
		return err
	}
	for i, c := range l.Customers {
		values := g.values[rowOf[i]]
		if column := takePreferences(c.Choices, values, columnOf); column != absent {
			return fmt.Errorf(`%s: customer %q can use site %q by only one of this file and %s; expected "-" in both or neither`,
				g.customers.where(rowOf[i]), l.customers.names[i], g.sites.names[column], l.customers.file)
		}
	}
	if l.HasPreferences {
		l.Notef("the preferences in %s replace those in %s", f.Name, l.customers.file)
	}
	l.HasPreferences = true
	return nil
}

// takePreferences uses up a row of values. It returns a column in which the row
// and the choices disagree on whether the site is usable, or absent.
func takePreferences(choices []pup.Choice, values []float64, columnOf []int) int {
	for k, c := range choices {
		column := columnOf[c.Site]
		if math.IsNaN(values[column]) {
			return column
		}
		choices[k].Preference, values[column] = values[column], math.NaN()
	}
	return slices.IndexFunc(values, func(x float64) bool { return !math.IsNaN(x) })
}
