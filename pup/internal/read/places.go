package read

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/pupgen/pupgen/internal/exact"
	"github.com/pupgen/pupgen/internal/files/sheet"
	"github.com/pupgen/pupgen/internal/files/textio"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/internal/study"
)

// Places is a table with a row for each customer, or for each site.
type Places struct {
	Source
	IDs  *IDs
	Rows []Place
	Layer

	attributes, texts []string // the columns that formulas and rules need as numbers, and as text
	own               []int    // the user's own columns, if the reader keeps them
}

// A Place holds NaN for what its table lacks.
type Place struct {
	pup.Point
	Demand, OpeningCost, Capacity float64
	Status                        pup.Status
	attributes                    []float64
	texts, own                    []string

	// The faults count once the table is joined, as the row may be a total.
	// One in a site's own numbers does not count if the site is a rival's.
	Fault, ownFault error
}

// IsLocated reports whether the table has coordinates.
func (list *Places) IsLocated() bool { return list.Has(study.Locating...) }

type placeParser struct {
	*parser
	*Places
	x, y                 study.Role // one of them is a whole point, if y is empty
	columns, textColumns []int      // of the attributes, and of the texts
	statuses             map[string]pup.Status
	all                  pup.Status
	sums                 bool // a customer's rows add up
}

// Places parses a table of customers or of sites.
func (r *Reader) Places(s *study.Study, t *study.Table, noun study.Role) (*Places, error) {
	return remember(r, s, t, string(noun), func() (*Places, error) {
		list := new(Places)
		cells, err := r.newParser(s, t, &list.Source)
		if err != nil {
			return nil, err
		}
		p := &placeParser{parser: cells, Places: list}
		if err := cmp.Or(p.findAxes(), p.findStatuses()); err != nil {
			return nil, err
		}
		for _, name := range columnsAs(s, string(noun), false) {
			if k := p.Attribute(name); k != Absent {
				list.attributes, p.columns, list.Used[k] = append(list.attributes, name), append(p.columns, k), true
			}
		}
		for _, name := range columnsAs(s, string(noun), true) {
			if k := p.Attribute(name); k != Absent {
				list.texts, p.textColumns, list.Used[k] = append(list.texts, name), append(p.textColumns, k), true
			}
		}
		p.expect(append(p.columns, p.column(study.Demand), p.column(study.OpeningCost), p.column(study.Capacity))...)
		if list.Layer = r.files[t.File].Layer; !list.Has(study.Geometry) {
			list.System = ""
		}
		if r.KeepsOwnColumns {
			p.findOwnColumns(s)
		}
		p.sums = s.Repeats == "sum" && noun == study.Customer
		return list, p.readRows(noun)
	})
}

func (p *placeParser) findAxes() error {
	var ways []study.Role
	for _, axes := range [][]study.Role{{study.X, study.Y}, {study.Lon, study.Lat}, {study.LatLon}, {study.LonLat}, {study.Geometry}} {
		if !p.Has(axes...) {
			continue
		} else if err := p.need(axes...); err != nil {
			return err
		}
		if p.x, ways = axes[0], append(ways, axes[0]); len(axes) > 1 {
			p.y = axes[1]
			p.expect(p.column(p.x), p.column(p.y))
		}
	}
	if len(ways) > 1 {
		return p.spec.At(string(ways[1]), fmt.Errorf("%s is given both %s and %s; expected one way to place a row", p.Table.Name, ways[0], ways[1]))
	}
	return nil
}

func (p *placeParser) readRows(noun study.Role) error {
	const trustedRows = 1 << 18 // beyond this, line ends alone do not earn memory
	room := min(p.MaxRows, trustedRows)
	names, lines := make([]string, 0, room), make([]int, 0, room)
	p.Rows, p.IDs = make([]Place, 0, room), &IDs{Noun: noun, File: p.Table.Name, index: make(map[string]int, room)}
	p.IDs.Anonymous = !p.Has(study.ID)
	for row, err := range p.Body() {
		if err != nil {
			return err
		}
		name, err := p.label(row, p.column(study.ID), noun)
		if err != nil {
			return err
		} else if p.IDs.Anonymous {
			name = strconv.Itoa(len(names) + 1)
		}
		var place Place
		if !p.skips(name) {
			place = p.place(row, name)
		}
		names, lines, p.Rows = append(names, name), append(lines, row.Line), append(p.Rows, place)
	}
	uses := map[string]int{}
	for k := 0; k < len(names) && p.spec.Numbered; k++ {
		uses[textio.Canonical(names[k])]++
	}
	rows := p.Rows[:0]
	for k, name := range names {
		id := name
		if p.spec.Numbered && (name == "" || uses[textio.Canonical(name)] > 1) {
			id = strings.TrimSpace(fmt.Sprintf("%s (%d)", name, k+1))
		}
		if id = p.spec.Prefix + id; p.sums && p.IDs.Has(id) && name != "" {
			p.addUp(&rows[p.IDs.Find(id)], p.Rows[k], id, lines[k])
		} else if !p.skips(name) && !p.skips(id) {
			if rows = append(rows, p.Rows[k]); id == p.spec.Prefix {
				rows[len(rows)-1].Fault = p.emptyID(lines[k], p.column(study.ID), noun)
			}
			p.IDs.list(id, lines[k])
		}
	}
	p.Rows = rows
	p.finish()
	return nil
}

// addUp adds a customer's further row to its first. They must agree in all that is used but the demand.
func (p *placeParser) addUp(first *Place, more Place, id string, line int) {
	same := func(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) }
	if !same(first.X, more.X) || !same(first.Y, more.Y) || !slices.EqualFunc(first.attributes, more.attributes, same) ||
		!slices.Equal(first.texts, more.texts) {
		more.Fault = cmp.Or(more.Fault, p.Errorf(line, "customer %q differs from its row %d in more than its demand, "+
			"so the two cannot be added up", id, p.IDs.Lines[p.IDs.Find(id)]))
	} else if !p.Has(study.Demand) {
		more.Fault = p.Errorf(line, "customer %q is listed again, and there is no column of demands to add up", id)
	}
	for k, text := range more.own {
		if text != first.own[k] { // neither is true of the whole
			first.own[k] = ""
		}
	}
	if first.Fault = cmp.Or(first.Fault, more.Fault); first.Fault == nil { // as decimals, like all loads
		first.Demand, _ = new(big.Rat).Add(exact.Decimal(first.Demand), exact.Decimal(more.Demand)).Float64()
	}
}

func (p *placeParser) place(row sheet.Row, name string) Place {
	place := Place{Status: p.all}
	// read returns NaN for a column that is absent or at fault.
	read := func(column int, how func(sheet.Row, int) (float64, error), fault *error, remedy string) float64 {
		if column == Absent {
			return math.NaN()
		}
		x, err := how(row, column)
		if err == nil {
			return x
		} else if *fault == nil {
			*fault = p.failPlace(row, column, name, err, remedy)
		}
		return math.NaN()
	}
	if p.y != "" || p.x == "" {
		place.X, place.Y = read(p.column(p.x), p.coordinate, &place.Fault, ""), read(p.column(p.y), p.coordinate, &place.Fault, "")
	} else if point, err := p.point(row.At(p.column(p.x))); err == nil {
		place.Point = point
	} else {
		place.X, place.Y, place.Fault = math.NaN(), math.NaN(), p.failPlace(row, p.column(p.x), name, err, "")
	}
	place.Demand = read(p.column(study.Demand), p.amount, &place.Fault, "")
	if k := p.column(study.Status); k != Absent {
		var err error
		if place.Status, err = p.status(row.At(k)); err != nil && place.Fault == nil {
			place.Fault = p.failPlace(row, k, name, err, "")
		}
	}
	place.OpeningCost = read(p.column(study.OpeningCost), p.amount, &place.ownFault, "0 if opening the site costs nothing")
	place.Capacity = read(p.column(study.Capacity), p.capacity, &place.ownFault, "leave it empty for no limit")
	for _, k := range p.columns {
		place.attributes = append(place.attributes, read(k, p.attribute, &place.ownFault, "leave the column out of the formula"))
	}
	for _, k := range p.textColumns {
		place.texts = append(place.texts, tidy(row.At(k).Text))
	}
	for _, k := range p.own {
		place.own = append(place.own, ownText(row.At(k)))
	}
	return place
}

func (p *placeParser) failPlace(row sheet.Row, column int, name string, err error, remedy string) error {
	return p.fail(row, column, fmt.Sprintf("%s of %s %q", textio.Quote(p.Table.Header[column]), p.IDs.Noun, name), err, remedy)
}

// coordinate takes no letter for a unit, as in "8.5 W" it is a sign.
func (p *placeParser) coordinate(row sheet.Row, column int) (float64, error) {
	x, err := p.number(row, column)
	if unit := p.numbers.units[column].name; err == nil && unit != "" && !slices.Contains([]string{"°", "m", "km", "ft", "mi"}, unit) {
		return 0, errors.New("expected a number, which is negative in the west and the south")
	}
	return x, err
}

func (p *placeParser) capacity(row sheet.Row, column int) (float64, error) {
	switch cell := row.At(column); {
	case row.EndsBefore(column):
		return 0, errRowEnds
	case cell.Kind == sheet.TextCell && (IsBlank(cell.Text) || slices.Contains([]string{"unlimited", "nolimit", "infinite"}, Fold(cell.Text))):
		return math.Inf(1), nil
	}
	return p.amount(row, column)
}
