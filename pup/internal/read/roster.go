package read

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/internal/formula"
	"github.com/pupgen/pupgen/pup/internal/numbered"
	"github.com/pupgen/pupgen/pup/internal/study"
)

// A roster gathers what the files say of each customer, or of each site.
type roster struct {
	*Joined
	ids *IDs
	// givenAt says for each fact where each place has it from.
	givenAt map[string][]spot
	faults  []error // in each place's own numbers
}

type spot struct {
	list *Places
	row  int
}

func (s spot) String() string { return s.list.IDs.Where(s.row) }

// place makes the problem's customers and sites.
func (j *Joined) place() error {
	p, pairs := &j.problem, j.Pairs
	p.Customers, p.Sites = make([]pup.Customer, len(pairs.Customers.Names)), make([]pup.Site, len(pairs.Sites.Names))
	copy(p.Customers, pairs.own.Customers)
	copy(p.Sites, pairs.own.Sites)
	for i, id := range pairs.Customers.Names {
		if p.Customers[i].ID, p.Customers[i].Demand = id, math.NaN(); i < len(pairs.Demands) {
			p.Customers[i].Demand = pairs.Demands[i]
		}
	}
	for k, id := range pairs.Sites.Names {
		p.Sites[k].ID = id
	}
	p.HasDemands, p.Geographic, p.Scenarios = pairs.Demands != nil, pairs.own.Geographic, slices.Clone(pairs.Scenarios)
	if slices.ContainsFunc(slices.Concat(j.lists[study.Customer], j.lists[study.Site]), (*Places).IsLocated) {
		var err error
		if p.Geographic, err = onGlobe(j.study); err != nil {
			return err
		}
		pairs.own.Metric = nil // the lists move the places on the map, but not the file's distances
	}
	for _, noun := range nouns {
		r := roster{j, pairs.IDs(noun), map[string][]spot{}, make([]error, len(pairs.IDs(noun).Names))}
		if err := r.gather(); err != nil {
			return err
		}
	}
	if err := j.settleDemands(); err != nil || j.study.Pairs != nil {
		return err
	}
	j.measure()
	return nil
}

func (r roster) gather() error {
	for n, list := range r.lists[r.ids.Noun] {
		for k := range list.Rows {
			if err := r.take(spot{list, k}, r.study.Lists(r.ids.Noun)[n]); err != nil {
				return err
			}
		}
	}
	if r.ids.Noun == study.Site {
		if err := r.force(); err != nil {
			return err
		}
	}
	for k := range r.ids.Names {
		if err := r.checkWhole(k); err != nil {
			return err
		}
	}
	return r.takeOwnParts()
}

// take copies a row. Two tables may both give a fact only if they agree.
func (r roster) take(from spot, t *study.Table) (err error) {
	list, row, k := from.list, from.list.Rows[from.row], from.row
	if list.IDs != r.ids {
		k = r.ids.Find(list.IDs.Names[k])
	}
	r.faults[k] = cmp.Or(r.faults[k], row.ownFault)
	give := func(fact string, agrees bool) {
		if r.givenAt[fact] == nil {
			r.givenAt[fact] = make([]spot, len(r.ids.Names))
		}
		if before := r.givenAt[fact][k]; before.list != nil && !agrees && err == nil {
			err = fmt.Errorf("%s: %s %q differs in its %s from that in %s; if they are two, give each its own id, or one file a prefix in a study",
				from, r.ids.Noun, r.ids.Names[k], fact, before)
		}
		r.givenAt[fact][k] = from
	}
	number := func(fact string, to *float64, x float64) {
		give(fact, *to == x || math.IsNaN(x) && math.IsNaN(*to))
		*to = x
	}
	location := r.locationOf(k)
	if list.IsLocated() {
		point, err := list.location(from.row, t.SwapAxes, r.problem.Geographic, r.study.Coordinates)
		if err != nil {
			return err
		}
		give(coordinates, *location != nil && **location == *point)
		*location = point
	}
	for n, column := range list.attributes {
		name := formula.Name{Of: string(r.ids.Noun), Column: column}
		if r.attributes[name] == nil {
			r.attributes[name] = slices.Repeat([]float64{math.NaN()}, len(r.ids.Names))
		}
		number(name.String(), &r.attributes[name][k], row.attributes[n])
	}
	for n, column := range list.texts {
		name := formula.Name{Of: string(r.ids.Noun), Column: column, As: formula.Text}
		if r.texts[name] == nil {
			r.texts[name] = make([]string, len(r.ids.Names))
		}
		give("text of "+name.String(), r.texts[name][k] == row.texts[n])
		r.texts[name][k] = row.texts[n]
	}
	if list.Has(study.Demand) {
		if c := r.problem.Customers[k]; k < len(r.Pairs.Demands) && c.Demand != row.Demand && !math.IsNaN(c.Demand) {
			return fmt.Errorf("%s: customer %q has two demands, %s here and %s in %s; expected the same in both", from, c.ID, Spell(row.Demand), Spell(c.Demand), r.ids.Where(k))
		}
		number(string(study.Demand), &r.problem.Customers[k].Demand, row.Demand)
		r.problem.HasDemands = true
	}
	if row.Status != pup.Free {
		give(string(study.Status), r.problem.Sites[k].Status == row.Status)
		r.problem.Sites[k].Status = row.Status
	}
	if list.Has(study.OpeningCost) {
		number(string(study.OpeningCost), &r.problem.Sites[k].OpeningCost, row.OpeningCost)
		r.problem.HasOpeningCosts = true
	}
	if list.Has(study.Capacity) {
		number(string(study.Capacity), &r.problem.Sites[k].Capacity, row.Capacity)
		r.problem.HasCapacities = true
	}
	return err
}

const coordinates = "coordinates"

func (r roster) locationOf(k int) **pup.Point {
	if r.ids.Noun == study.Customer {
		return &r.problem.Customers[k].Location
	}
	return &r.problem.Sites[k].Location
}

// force gives the sites the statuses that the study lists, whatever the tables say.
func (r roster) force() error {
	s, namedBy := r.study, map[int]string{}
	r.marked = Indices(r.problem.Sites, func(s pup.Site) bool { return s.Status == pup.Open })
	for n, ids := range [][]string{s.Open, s.Closed, s.Rivals} {
		key, status := []string{"open", "closed", "rivals"}[n], []pup.Status{pup.Open, pup.Closed, pup.Rival}[n]
		for _, id := range ids {
			k := r.ids.Find(id)
			switch {
			case k == Absent:
				return s.At(key, fmt.Errorf("%s: --%s names site %q; expected one of %s", r.Name(), key, id, readable.Abridged(r.ids.Names)))
			case namedBy[k] != "" && namedBy[k] != key:
				return s.At(key, fmt.Errorf("%s: site %q is named by both --%s and --%s", r.Name(), id, namedBy[k], key))
			case r.problem.Sites[k].Status != pup.Free && r.problem.Sites[k].Status != status:
				r.notef("--%s overrides the status of site %s", key, readable.ID(id))
			}
			r.problem.Sites[k].Status, namedBy[k] = status, key
		}
	}
	return nil
}

// Name returns that of the file which makes the instance.
func (j *Joined) Name() string { return cmp.Or(j.Pairs.Name, j.Pairs.Customers.File) }

// checkWhole refuses a place that lacks what the others have, or what it needs.
func (r roster) checkWhole(k int) error {
	lacks := func(fact, remedy string) error {
		return fmt.Errorf("%s: found no %s for %s %q; %s", r.ids.Where(k), fact, r.ids.Noun, r.ids.Names[k], remedy)
	}
	if r.study.Pairs == nil && *r.locationOf(k) == nil {
		return lacks(coordinates, "without a table of pairs, every place needs x and y, or lon and lat")
	}
	if r.ids.Noun == study.Site && r.problem.Sites[k].Status == pup.Rival {
		return nil
	}
	for _, part := range []study.Role{study.OpeningCost, study.Capacity} {
		if given := r.givenAt[string(part)]; given != nil && given[k].list == nil {
			return lacks(string(part), "other sites have one, so its file needs that column too")
		}
	}
	return r.faults[k]
}

// takeOwnParts counts the opening costs and capacities of a cap file, where no table gives others.
func (r roster) takeOwnParts() error {
	t, p := r.study.Pairs, &r.problem
	if t == nil || r.ids.Noun != study.Site {
		return nil
	}
	for role, lacks := range map[study.Role]bool{study.OpeningCost: t.OpeningCosts && !p.HasOpeningCosts, study.Capacity: t.Capacities && !p.HasCapacities} {
		if lacks && r.Pairs.own.Lacking[role] != nil {
			return r.Pairs.own.Lacking[role]
		}
	}
	p.HasOpeningCosts, p.HasCapacities = p.HasOpeningCosts || t.OpeningCosts, p.HasCapacities || t.Capacities
	return nil
}

func (j *Joined) settleDemands() error {
	j.Pairs.Demands = nil
	for i, c := range j.problem.Customers {
		switch {
		case !j.problem.HasDemands:
			j.problem.Customers[i].Demand = 0
		case math.IsNaN(c.Demand):
			return fmt.Errorf("%s: found no demand for customer %q; other customers have one, so give it with --customers", j.Pairs.Customers.Where(i), c.ID)
		default:
			j.Pairs.Demands = append(j.Pairs.Demands, c.Demand)
		}
	}
	return nil
}

// measure makes the pairs of a study that has places alone.
func (j *Joined) measure() {
	var customers, sites []pup.Point
	for _, c := range j.problem.Customers {
		customers = append(customers, *c.Location)
	}
	for _, s := range j.problem.Sites {
		sites = append(sites, *s.Location)
	}
	metric := pup.Metric{Formula: pup.StraightLine}
	if j.Pairs.Kind = "coordinates with straight-line distances"; j.problem.Geographic {
		metric.Formula, j.Pairs.Kind = pup.GreatCircle, "coordinates with great-circle distances in km"
	}
	j.Pairs.measure(numbered.Rounded(metric, j.study.Round), customers, sites)
	j.Pairs.without(marksByRole(j.study.Missing))
}
