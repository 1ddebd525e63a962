package read

import (
	"fmt"
	"math"
	"slices"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/internal/numbered"
	"github.com/pupgen/pupgen/pup/internal/study"
)

// Pairs is what one file says of each customer and site.
type Pairs struct {
	Source
	Kind             string // such as "a matrix of costs"
	Customers, Sites *IDs
	Demands          []float64      // by customer, or nil
	Scenarios        []pup.Scenario // nil without

	HasCosts, HasDistances, HasPreferences bool

	Ends map[study.Role][]Waypoint // of a router's reply, by customer and by site

	Listed []Listed // the rows of a table of pairs
	Strays []Stray  // those that lack an id

	// fault is the first one that skipping a row of totals would mend. It counts
	// once the table is joined.
	fault error

	row     func(i, scenario int, buf []Entry) []Entry
	columns map[string][]float64 // those that formulas name, by [Entry.at]

	// own holds what else the file says: coordinates, a metric, P, capacities.
	own            numbered.File
	dashes, blanks bool // a matrix has "-", or empty cells
}

// An Entry is a usable pair, with the values that its file gives. A preference
// that is NaN belongs to a site that the customer has not ranked.
type Entry struct {
	pup.Choice
	at int // where its values are kept, or Absent
}

// Row returns the sites that a customer can use in a scenario, written over buf.
// Goroutines may call it at once.
func (p *Pairs) Row(i, scenario int, buf []Entry) []Entry { return p.row(i, scenario, buf[:0]) }

// IDs returns the customers or the sites.
func (p *Pairs) IDs(noun study.Role) *IDs {
	if noun == study.Customer {
		return p.Customers
	}
	return p.Sites
}

// Main returns the role of the values without which a pair cannot be used.
func (p *Pairs) Main() study.Role {
	switch {
	case p.HasCosts:
		return study.Cost
	case p.HasDistances:
		return study.Distance
	}
	return study.Preference
}

// Value returns the field of an entry that has the role.
func (e *Entry) Value(what study.Role) *float64 {
	switch what {
	case study.Cost:
		return &e.Cost
	case study.Distance:
		return &e.Distance
	}
	return &e.Preference
}

func (p *Pairs) hold(what study.Role) {
	p.HasCosts, p.HasDistances, p.HasPreferences = what == study.Cost, what == study.Distance, what == study.Preference
}

// Pairs parses the study's table of pairs, or that of its preferences.
func (r *Reader) Pairs(s *study.Study, t *study.Table) (*Pairs, error) {
	purpose, ranks := "pair", t == s.Preferences
	if ranks {
		purpose = "preferences"
	}
	return remember(r, s, t, purpose, func() (*Pairs, error) {
		p := new(Pairs)
		var err error
		switch t.Format {
		case study.Pairs:
			err = r.readListed(s, t, p, ranks)
		case study.Matrix:
			err = r.readMatrix(s, t, p, ranks)
		case study.Choices:
			err = r.readChoices(s, t, p)
		case study.Routes:
			err = r.readRoutes(s, t, p)
		case study.Arrays:
			err = r.readArrays(s, t, p)
		default:
			err = r.readNumbered(s, t, p)
		}
		return p.without(marksByRole(s.Missing)), err
	})
}

// without takes out the values that are marked as missing, however they are spelt.
func (p *Pairs) without(missing map[study.Role]marks) *Pairs {
	costs, distances, ranks := missing[study.Cost].numbers, missing[study.Distance].numbers, missing[study.Preference].numbers
	switch {
	case !p.HasCosts && !p.HasDistances:
		costs, distances = nil, nil
	case !p.HasCosts: // costs may be read as distances
		costs, distances = nil, slices.Concat(costs, distances)
	case !p.HasDistances:
		distances = nil
	}
	if len(costs)+len(distances) == 0 && (!p.HasPreferences || len(ranks) == 0) {
		return p
	}
	all := p.row
	p.own.Metric, p.row = nil, func(i, scenario int, buf []Entry) []Entry {
		buf = all(i, scenario, buf)
		for k, e := range buf {
			if p.HasPreferences && slices.Contains(ranks, e.Preference) {
				buf[k].Preference = math.NaN()
			}
		}
		return slices.DeleteFunc(buf, func(e Entry) bool { return slices.Contains(costs, e.Cost) || slices.Contains(distances, e.Distance) })
	}
	return p
}

// dense serves a matrix whose values stand row after row, as in its file.
func (p *Pairs) dense(values []float64, down, across *IDs) {
	what, stride, step := p.Main(), len(across.Names), 1
	if p.Customers, p.Sites = down, across; down.Noun == study.Site {
		p.Customers, p.Sites, stride, step = across, down, step, stride
	}
	sites := len(p.Sites.Names)
	p.row = func(i, _ int, buf []Entry) []Entry {
		for j := range sites {
			if at := i*stride + j*step; values[at] != none {
				buf = append(buf, Entry{pup.Choice{Site: j}, at})
				*buf[len(buf)-1].Value(what) = values[at]
			}
		}
		return buf
	}
}

// measure lets every customer use every site, at the distance between their locations.
func (p *Pairs) measure(metric *pup.Metric, customers, sites []pup.Point) {
	p.own.Metric, p.HasDistances = metric, true
	p.row = func(i, _ int, buf []Entry) []Entry {
		for j, site := range sites {
			buf = append(buf, Entry{pup.Choice{Site: j, Distance: metric.Between(customers[i], site)}, Absent})
		}
		return buf
	}
}

func (r *Reader) readNumbered(s *study.Study, t *study.Table, p *Pairs) error {
	f, err := r.fileOf(t)
	if err != nil {
		return err
	}
	d, err := numbered.Read(f.Text, f.Name, t, s.Round)
	if err != nil {
		return err
	}
	*p = Pairs{Source: Source{Name: f.Name, Notes: d.Notes}, Kind: d.Kind, own: *d, dashes: true,
		HasCosts: d.HasCosts, HasDistances: d.HasDistances, HasPreferences: d.HasPreferences}
	p.Customers, p.Sites = counted(study.Customer, f.Name, len(d.Customers)), counted(study.Site, f.Name, len(d.Sites))
	p.Customers.Lines, p.Customers.Anonymous, p.Sites.Lines, p.Sites.Anonymous = nil, false, nil, false
	var nodes []pup.Point
	for i, c := range d.Customers {
		if d.HasDemands {
			p.Demands = append(p.Demands, c.Demand)
		}
		if d.Metric != nil {
			nodes = append(nodes, *c.Location)
		}
		if k := slices.IndexFunc(c.Choices, func(c pup.Choice) bool { return c.Cost < 0 }); k >= 0 && t.Values == "distance" {
			return fmt.Errorf("%s: customer %d has the value %s; expected 0 or more, as --values says that they are distances", f.Name, i+1, Spell(c.Choices[k].Cost))
		}
	}
	asDistances := t.Values == "distance"
	p.row = func(i, _ int, buf []Entry) []Entry {
		for _, c := range d.Customers[i].Choices {
			if asDistances {
				c.Cost, c.Distance = 0, c.Cost
			}
			buf = append(buf, Entry{c, Absent})
		}
		return buf
	}
	if asDistances {
		p.HasCosts, p.HasDistances = false, true
	} else if d.Metric != nil {
		p.measure(d.Metric, nodes, nodes)
	}
	return nil
}
