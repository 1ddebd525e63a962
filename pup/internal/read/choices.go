package read

import (
	"cmp"
	"errors"
	"slices"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/internal/study"
)

// readChoices ranks the sites that each customer names in a survey, from 1.
func (r *Reader) readChoices(s *study.Study, t *study.Table, out *Pairs) error {
	p, err := r.newParser(s, t, &out.Source)
	if err != nil {
		return err
	}
	if err := p.need(study.Customer); err != nil {
		return err
	} else if len(t.Choices) == 0 {
		return t.At("format", errors.New(`a survey needs its columns, the favourite first, as in choices = ["First", "Second"]`))
	}
	for _, c := range t.Choices {
		k, err := p.Find(c)
		if err != nil || k == Absent {
			return t.At("choices", cmp.Or(err, errors.New("a choice has no header; give its column's number")))
		}
		out.Across, out.Used[k] = append(out.Across, k), true
	}
	out.hold(study.Preference)
	out.Kind, out.Customers, out.Sites = "a survey", newIDs(study.Customer, p.Name), newIDs(study.Site, p.Name)
	var named [][]Entry
	repeats := 0
	for row, err := range p.Body() {
		if err != nil {
			return err
		}
		who, err := p.label(row, out.column(study.Customer), study.Customer)
		if err != nil {
			return err
		} else if p.skips(who) {
			continue
		}
		var ranking []Entry
		for _, column := range out.Across {
			where, err := p.label(row, column, study.Site)
			if err != nil {
				return err
			}
			if p.skips(where) || !p.keep[where] && (where == Unusable || p.isMissing(row.At(column), study.Preference)) {
				continue
			}
			j, _ := out.Sites.add(where, row.Line)
			if slices.ContainsFunc(ranking, func(e Entry) bool { return e.Site == j }) {
				repeats++
				continue
			}
			ranking = append(ranking, Entry{pup.Choice{Site: j, Preference: float64(len(ranking) + 1)}, Absent})
		}
		out.Customers.list(who, row.Line)
		named = append(named, ranking)
	}
	if repeats > 0 {
		out.notef("%s names a site again within a row %d time(s); the earlier choice counts", p.Name, repeats)
	}
	out.fault, out.row = out.Customers.check(), func(i, _ int, buf []Entry) []Entry { return append(buf, named[i]...) }
	return nil
}
