package read

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/pupgen/pupgen/internal/memory"
	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/internal/study"
)

// A Tally is a table of observed visits: a row for each, or with a column of counts.
type Tally struct {
	Customers, Sites *IDs
	Rows             []Visit
	HasZeros         bool
}

// A Visit is a row of a [Tally].
type Visit struct {
	Customer, Site int32
	Count          float64
}

// Tally reads a table whose column of demands, if it has one, holds the counts.
func (r *Reader) Tally(s *study.Study, t *study.Table) (*Tally, error) {
	p, err := r.newParser(s, t, new(Source))
	if err != nil {
		return nil, err
	}
	tally := &Tally{Customers: newIDs(study.Customer, p.Name), Sites: newIDs(study.Site, p.Name)}
	counts := p.source.column(study.Demand)
	p.expect(counts)
	for row, err := range p.Body() {
		who, errWho := p.label(row, p.source.column(study.Customer), study.Customer)
		where, errWhere := p.label(row, p.source.column(study.Site), study.Site)
		if err := cmp.Or(err, errWho, errWhere); err != nil {
			return nil, err
		} else if p.skips(who) || p.skips(where) {
			continue
		} else if who == "" || where == "" {
			return nil, p.Errorf(row.Line, "a visit needs both a customer and a site; give their ids, or delete the row")
		}
		v := Visit{Count: 1}
		if counts != Absent {
			if v.Count, err = p.amount(row, counts); err != nil {
				return nil, p.fail(row, counts, fmt.Sprintf("the count of visits by %q to %q", who, where), err, "0 for none")
			}
		}
		i, _ := tally.Customers.add(who, row.Line)
		j, _ := tally.Sites.add(where, row.Line)
		v.Customer, v.Site = int32(i), int32(j)
		tally.Rows, tally.HasZeros = append(tally.Rows, v), tally.HasZeros || v.Count == 0
	}
	return tally, nil
}

// Observed holds each customer's choice of sites, one customer after another, and how often it took each.
type Observed struct {
	Customers, Sites []string
	Open             []int // the sites that could be visited

	First     []int // by customer: its first pair. One more ends the last customer's.
	Site      []int
	Visits    []float64
	Distances []float64   // or the costs, if there are none
	Terms     [][]float64 // by term, and then by pair

	Notes, Warnings []string
}

// Observe joins the visits with the study's files, and works out the terms for each pair that could be chosen.
func (j *Joined) Observe(t *Tally, terms []string, readToday TodayReader) (*Observed, error) {
	if err := cmp.Or(t.Customers.findAllIn(j.Pairs.Customers), t.Sites.findAllIn(j.Pairs.Sites)); err != nil {
		return nil, err
	} else if len(j.problem.Scenarios) > 0 {
		return nil, errors.New("visits were made in one world, so they cannot go with scenarios")
	}
	o := &Observed{Customers: j.Pairs.Customers.Names, Sites: j.Pairs.Sites.Names, Terms: make([][]float64, len(terms))}
	made, totals := make([][]Visit, len(o.Customers)), make([]float64, len(o.Sites))
	for _, v := range t.Rows {
		i := j.Pairs.Customers.Find(t.Customers.Names[v.Customer])
		v.Site = int32(j.Pairs.Sites.Find(t.Sites.Names[v.Site]))
		made[i], totals[v.Site] = append(made[i], v), totals[v.Site]+v.Count
	}
	isOpen, err := j.couldBeVisited(o, totals, readToday)
	var evaluations []*evaluation
	for _, term := range terms {
		f, fault := j.bind("term", term)
		if err = cmp.Or(err, fault); err == nil {
			evaluations = append(evaluations, f.start())
		}
	}
	if err != nil {
		return nil, err
	}
	var row []Entry
	var values []float64
	counts, lacking, reach := make([]float64, len(o.Sites)), 0, *cmp.Or(j.study.MaxDistance, &none)
	for i, visits := range made {
		o.First = append(o.First, len(o.Site))
		for _, v := range visits {
			counts[v.Site] += v.Count
		}
		if !slices.ContainsFunc(visits, func(v Visit) bool { return v.Count > 0 }) {
			continue
		}
		row = slices.DeleteFunc(j.Pairs.Row(i, 0, row), func(e Entry) bool { return !isOpen[e.Site] })
		lacking += len(o.Open) - len(row)
		row = slices.DeleteFunc(row, func(e Entry) bool { return e.Distance > reach })
		for _, e := range row {
			if !j.Pairs.HasDistances {
				e.Distance = e.Cost
			}
			o.Site, o.Visits, o.Distances = append(o.Site, e.Site), append(o.Visits, counts[e.Site]),
				append(o.Distances, e.Distance)
			counts[e.Site] = 0
		}
		if k := slices.IndexFunc(visits, func(v Visit) bool { return counts[v.Site] > 0 }); k >= 0 {
			return nil, fmt.Errorf("%s: customer %q has visited site %q, but by %s it cannot use that site",
				t.Customers.File, o.Customers[i], o.Sites[visits[k].Site], j.Name())
		}
		for n, e := range evaluations {
			values = e.of(i, row, values)
			if k := slices.IndexFunc(values, func(x float64) bool { return !(math.Abs(x) <= pup.MaxCost) }); k >= 0 {
				hint := map[bool]string{true: `; at a distance of 0, try --term "log(distance + 1)"`}[math.IsInf(values[k], -1)]
				return nil, fmt.Errorf("%w%s", e.fault(k, o.Customers[i], o.Sites[row[k].Site], values[k]), hint)
			}
			o.Terms[n] = append(o.Terms[n], values...)
		}
		if len(o.Site) > pup.MaxPairs {
			return nil, fmt.Errorf("the visits make more than the limit of %d pairs; give --max-distance", pup.MaxPairs)
		} else if step := 1 << 22; len(o.Site)%step < len(row) {
			if err := memory.Check("the customers' choices", int64(len(o.Site)+step)*int64(24*(3+len(terms)))); err != nil {
				return nil, err
			}
		}
	}
	if o.First, o.Notes = append(o.First, len(o.Site)), slices.Concat(j.Notes, o.Notes); lacking > 0 {
		o.Warnings = append(o.Warnings, fmt.Sprintf("%s has no values for %d pair(s) of a customer and an open site, so "+
			"those were no choice; if they were one that nobody took, list them, or the fit is too weak", j.Name(), lacking))
	}
	return o, nil
}

// couldBeVisited finds the rivals and today's sites. If nothing says which those are, it takes all but the closed ones.
func (j *Joined) couldBeVisited(o *Observed, visits []float64, readToday TodayReader) ([]bool, error) {
	are := func(status pup.Status) []int {
		return Indices(j.problem.Sites, func(s pup.Site) bool { return s.Status == status })
	}
	today := j.marked
	if j.study.Today != "" && readToday != nil {
		bare := pup.Problem{P: 1, Customers: make([]pup.Customer, 1)} // enough to find the sites by their ids
		for _, id := range o.Sites {
			bare.Sites = append(bare.Sites, pup.Site{ID: id})
		}
		in, err := pup.New(bare)
		if err == nil {
			today, err = readToday(j.study.Today, in)
		}
		if err != nil {
			return nil, err
		}
	} else if today == nil {
		today = are(pup.Open)
	}
	isOpen, isKnown := make([]bool, len(o.Sites)), len(today) > 0
	for k, s := range j.problem.Sites {
		isOpen[k] = s.Status == pup.Rival || slices.Contains(today, k) ||
			!isKnown && (s.Status == pup.Free || visits[k] > 0)
		if visits[k] > 0 && !isOpen[k] {
			return nil, fmt.Errorf("site %q has visits, but is not among those that are open today; mark it as existing or "+
				"as a rival's, or give --skip", s.ID)
		}
	}
	o.Open = Indices(isOpen, func(open bool) bool { return open })
	if idle := slices.DeleteFunc(slices.Clone(o.Open), func(k int) bool { return visits[k] > 0 }); !isKnown &&
		len(idle) > 0 {
		o.Notes = append(o.Notes, fmt.Sprintf("%d site(s) count as open though nobody has visited them: %s; if they are "+
			"candidates, mark the others as existing", len(idle), readable.Abridged(Pick(o.Sites, idle))))
	}
	return isOpen, nil
}
