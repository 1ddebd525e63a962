package read

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/pupgen/pupgen/pup/internal/study"
)

// ranks joins a file of preferences to the pairs. Its rows and columns may come in any order.
type ranks struct {
	*Pairs
	rowOf, columnOf []int // by customer and by site; Absent for one that it passes over

	dashesCount bool    // its "-" says that a site cannot be used, so the pairs must say so too
	ranksCount  bool    // and the other way round
	sign        float64 // -1 keeps a first choice the favourite where high values are preferred
}

func (j *Joined) joinPreferences(r *Reader) error {
	t := j.study.Preferences
	p, err := r.Pairs(j.study, t)
	switch {
	case err != nil:
		return err
	case p.fault != nil || t.Format != study.Choices && p.check() != nil:
		return p.check()
	case p.Scenarios != nil && j.Pairs.Scenarios != nil:
		return fmt.Errorf("%s and %s both have scenarios; expected them in one file only", j.Name(), p.Name)
	case p.Scenarios != nil:
		j.problem.Scenarios = slices.Clone(p.Scenarios)
	}
	j.Preferences, j.Notes = new(*p), append(j.Notes, p.Notes...)
	isMatrix := t.Format == study.Matrix
	j.ranks = &ranks{Pairs: j.Preferences, sign: 1, dashesCount: isMatrix && j.study.Unranked == "", ranksCount: isMatrix && j.Pairs.dashes && !p.blanks}
	if t.Format == study.Choices && j.study.Prefer == "high" {
		j.ranks.sign = -1
	}
	if j.Pairs.HasPreferences {
		j.notef("the preferences in %s replace those in %s", p.Name, j.Name())
	}
	if j.ranks.rowOf, err = j.matchRanks(&j.Preferences.Customers); err != nil {
		return err
	}
	j.ranks.columnOf, err = j.matchRanks(&j.Preferences.Sites)
	return err
}

// matchRanks refuses ids that the pairs lack. A survey may pass over sites and
// customers, but a matrix must have all that matter.
func (j *Joined) matchRanks(own **IDs) (indices []int, err error) {
	list := *own
	known := j.Pairs.IDs(list.Noun)
	if j.study.Preferences.Format == study.Arrays && len(list.Names) != len(known.Names) {
		return nil, fmt.Errorf("%s has preferences for %d %s, but %s has %d; expected as many, in the same order",
			list.File,
			len(list.Names), list.Noun.Plural(), known.File, len(known.Names))
	} else if list.Anonymous && len(list.Names) == len(known.Names) {
		list = list.renamed(known.Names)
		*own = list
	}
	for k, name := range known.Names {
		if indices = append(indices, list.Find(name)); indices[k] == Absent && j.ranks.dashesCount && (list.Noun == study.Customer || j.isUsed(k)) {
			return nil, &Mismatch{List: known, Other: list, Index: k, Unranked: true}
		}
	}
	return indices, list.findAllIn(known)
}

func (j *Joined) isUsed(site int) bool {
	var buf []Entry
	for i := range j.problem.Customers {
		if buf = j.Pairs.Row(i, 0, buf); slices.ContainsFunc(buf, func(e Entry) bool { return e.Site == site }) {
			return true
		}
	}
	return false
}

// takePreferences gives customer i's row its preferences, and NaN for the sites that it has not ranked.
func (p *pricer) takePreferences(i, scenario int) error {
	ranks, r := p.ranks, p.ranks.rowOf[i]
	if p.ranked = p.ranked[:0]; r != Absent {
		p.ranked = ranks.Row(r, scenario, p.ranked)
	}
	for k, e := range p.ranked {
		p.placeOf[e.Site] = k + 1
	}
	defer func() {
		for _, e := range p.ranked {
			p.placeOf[e.Site] = 0
		}
	}()
	for k, e := range p.row {
		column := ranks.columnOf[e.Site]
		switch p.row[k].Preference = math.NaN(); {
		case column == Absent:
		case p.placeOf[column] > 0:
			given := &p.ranked[p.placeOf[column]-1].Preference
			p.row[k].Preference, *given = ranks.sign**given, math.NaN()
		case ranks.dashesCount:
			return p.disagree(r, column, ", or --unranked to say what it means")
		}
	}
	for _, e := range p.ranked {
		if !math.IsNaN(e.Preference) && ranks.ranksCount {
			return p.disagree(r, e.Site, "")
		} else if !math.IsNaN(e.Preference) {
			p.wasted++
		}
	}
	return nil
}

func (p *pricer) disagree(row, column int, remedy string) error {
	return fmt.Errorf(`%s: customer %q can use site %q by only one of this file and %s; expected "-" in both or neither%s`,
		p.ranks.Customers.Where(row), p.ranks.Customers.Names[row], p.ranks.Sites.Names[column], p.Name(), remedy)
}

func isUnranked(e Entry) bool { return math.IsNaN(e.Preference) }

// rankLast puts the sites that the customer has not ranked after those that it has,
// nearest or else cheapest first. It numbers them on from the last rank, and equally far ones tie.
func (p *pricer) rankLast() {
	far := func(k int) float64 {
		if p.Pairs.HasDistances {
			return p.row[k].Distance
		}
		return p.row[k].Cost
	}
	last := 0.0
	for _, x := range p.likings {
		if !math.IsNaN(x) {
			last = max(last, x)
		}
	}
	unranked := Indices(p.likings, math.IsNaN)
	slices.SortFunc(unranked, func(a, b int) int { return cmp.Compare(far(a), far(b)) })
	for n, k := range unranked {
		if n == 0 || far(k) > far(unranked[n-1]) {
			last = max(math.Floor(last)+1, math.Nextafter(last, math.Inf(1)))
		}
		p.likings[k] = last
	}
}
