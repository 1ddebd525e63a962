package read

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/internal/formula"
	"github.com/pupgen/pupgen/pup/internal/study"
)

// Joined is a study's files, joined by id. Its pairs are not priced yet.
type Joined struct {
	// Pairs has the final customers, sites and demands, and the pairs that the study fills in.
	Pairs       *Pairs
	Preferences *Pairs // nil without such a file
	Notes       []string

	study   *study.Study
	problem pup.Problem // without choices
	lists   map[study.Role][]*Places

	// attributes holds the columns that formulas name, by customer or by site.
	attributes map[formula.Name][]float64
	texts      map[formula.Name][]string // those that rules need as text
	codes      map[string]float64        // see [Joined.codeOf]
	isToday    []float64                 // by site, once today is known
	likeToday  bool                      // plans open as many sites as today
	marked     []int                     // the sites that a table marks as open, whatever the study makes of them
	ranks      *ranks
}

func (j *Joined) notef(format string, args ...any) { addOnce(&j.Notes, fmt.Sprintf(format, args...)) }

// Join reads all the study's tables, and refuses any fault in them or between them.
func (r *Reader) Join(s *study.Study) (*Joined, error) {
	q := s.Question
	q.Cost, q.ChooseBy, q.Unit = "", "", "" // of the formulas, only the columns matter here
	columns := [][]string{ColumnsIn(s, "customer"), ColumnsIn(s, "site"), ColumnsIn(s, "pair")}
	statement := fmt.Appendf(nil, "%#v %q %v", q, columns, []any{s.Pairs != nil, len(s.Customers), len(s.Sites)})
	for _, t := range s.Tables() {
		own := *t
		own.Seen = study.Seen{}
		statement = append(statement, fmt.Sprintf("%#v", own)...)
	}
	if r.joined.statement != string(statement) {
		j, err := r.join(s)
		if err != nil {
			return nil, err
		}
		r.joined = parsed{string(statement), j}
	}
	j := r.joined.table.(*Joined)
	j.study = s
	return j, nil
}

func (r *Reader) join(s *study.Study) (*Joined, error) {
	j := &Joined{study: s, lists: map[study.Role][]*Places{}, attributes: map[formula.Name][]float64{}}
	j.texts, j.codes = map[formula.Name][]string{}, map[string]float64{}
	if err := j.readPairs(r); err != nil {
		return nil, err
	}
	for _, noun := range nouns {
		if err := j.readLists(r, noun); err != nil {
			return nil, err
		}
	}
	if err := j.place(); err != nil {
		return nil, err
	}
	if s.Pairs != nil && s.Pairs.Diagonal == "zero" {
		j.fillDiagonal()
	}
	if s.Preferences != nil {
		return j, j.joinPreferences(r)
	}
	return j, nil
}

// Lists returns the tables of the customers or of the sites, in the study's order.
func (j *Joined) Lists(noun study.Role) []*Places { return j.lists[noun] }

// Location returns that of a customer or a site, or nil.
func (j *Joined) Location(noun study.Role, k int) *pup.Point {
	if noun == study.Customer {
		return j.problem.Customers[k].Location
	}
	return j.problem.Sites[k].Location
}

// Geographic reports whether the locations are longitudes and latitudes.
func (j *Joined) Geographic() bool { return j.problem.Geographic }

// Status returns that of a site.
func (j *Joined) Status(site int) pup.Status { return j.problem.Sites[site].Status }

var nouns = []study.Role{study.Customer, study.Site}

// readPairs leaves the ids open if the study has places alone.
func (j *Joined) readPairs(r *Reader) error {
	if j.Pairs = new(Pairs); j.study.Pairs == nil {
		return nil
	}
	p, err := r.Pairs(j.study, j.study.Pairs)
	if err != nil {
		return err
	} else if err := p.check(); err != nil {
		return err
	}
	*j.Pairs, j.Notes = *p, slices.Clone(p.Notes)
	if j.study.Pairs.OneWay == "mirror" {
		j.Pairs.mirror()
	}
	return nil
}

func (p *Pairs) check() error {
	if len(p.Customers.Names) == 0 || len(p.Sites.Names) == 0 {
		return cmp.Or(p.fault, fmt.Errorf("%s:%d: found no sites or no customers in the columns %s; expected a matrix, a row for each pair, or x and y",
			p.Name, max(1, p.line), readable.Abridged(p.Header)))
	}
	return p.fault
}

// readLists reads the customers' or the sites' tables, and makes their ids and the pairs' agree.
func (j *Joined) readLists(r *Reader, noun study.Role) error {
	var all *IDs
	for _, t := range j.study.Lists(noun) {
		list, err := r.Places(j.study, t, noun)
		if err == nil {
			err = list.check()
		}
		if err != nil {
			return err
		}
		all, j.lists[noun] = all.with(list.IDs), append(j.lists[noun], list)
		for _, note := range list.Notes {
			addOnce(&j.Notes, note)
		}
	}
	known, err := all, error(nil)
	if j.study.Pairs != nil {
		known, err = j.match(all, j.Pairs.IDs(noun))
	}
	if noun == study.Customer {
		j.Pairs.Customers = known
	} else {
		j.Pairs.Sites = known
	}
	return err
}

func (list *Places) check() error {
	for _, p := range list.Rows {
		if p.Fault != nil && list.IsLocated() && math.IsNaN(p.X+p.Y) {
			return list.adviseSkipping(study.Doubtf("%v", p.Fault))
		} else if p.Fault != nil {
			return p.Fault
		}
	}
	if len(list.Rows) == 0 {
		return fmt.Errorf("%s:%d: found no %s that are not left out", list.Name, max(1, list.line), list.IDs.Noun.Plural())
	}
	return list.IDs.check()
}

// with returns the ids of both lists. The first may be nil.
func (list *IDs) with(more *IDs) *IDs {
	if list == nil {
		return more
	}
	all := list.clone()
	all.files = append(slices.Clone(list.files), slices.Repeat([]string{list.File}, len(list.Names)-len(list.files))...)
	all.File, all.Anonymous = list.File+" and "+more.File, false
	for k, name := range more.Names {
		if _, isNew := all.add(name, more.Lines[k]); isNew {
			all.files = append(all.files, more.File)
		}
	}
	return all
}

// match makes sure that the lists have the ids that the pairs have, and returns
// those. The lists may add sites to a table, which has no way to name one that
// nobody can reach.
func (j *Joined) match(listed, known *IDs) (*IDs, error) {
	t := j.study.Pairs
	switch borrows := slices.Contains(t.IDsFrom, known.Noun.Plural()); {
	case borrows && (listed == nil || len(listed.Names) != len(known.Names)):
		return nil, t.At("ids-from", fmt.Errorf("%s has %d %s, which are to take their ids row by row; expected as many rows in [[%[3]s]]", known.File, len(known.Names), known.Noun.Plural()))
	case borrows:
		names, how := listed.Names, "row by row"
		if order := j.orderByPlaces(listed); order != nil {
			names, how = Pick(names, order), "by their coordinates, as the rows are in another order"
		}
		j.notef("%s has no ids, so its %s take those in %s, %s", known.File, known.Noun.Plural(), listed.File, how)
		return known.renamed(names), nil
	case listed == nil:
		return known, nil
	case j.isSquare() && len(listed.Names) < len(known.Names) && known.Anonymous && listed.findAllIn(known) != nil:
		return nil, fmt.Errorf("%s is a square table between all points, %d of them, but %s lists %d %s; ask again with "+
			"sources= for the customers and destinations= for the sites", known.File, len(known.Names), listed.File,
			len(listed.Names), known.Noun.Plural())
	}
	extra := Indices(listed.Names, func(name string) bool { return !known.Has(name) })
	if len(extra) == 0 || known.Noun == study.Customer || known.Lines == nil || known.Anonymous || known.findAllIn(listed) != nil {
		return known, cmp.Or(listed.findAllIn(known), known.findAllIn(listed))
	}
	j.notef("%s has no values for %d site(s) in %s, so nobody can use them: %s", known.File, len(extra), listed.File, readable.Abridged(Pick(listed.Names, extra)))
	known = known.clone()
	for _, k := range extra {
		known.add(listed.Names[k], known.Lines[0])
	}
	return known, nil
}
