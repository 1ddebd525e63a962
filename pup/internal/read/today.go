package read

import (
	"errors"
	"fmt"
	"slices"

	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/pup"
)

// A TodayReader returns the sites that a file lists, as the instance numbers them.
type TodayReader func(path string, in *pup.Instance) (pup.Plan, error)

// release frees the sites that must be open, as --close chooses among them.
// It returns those, and the ones that --open names, as the instance numbers them.
func (j *Joined) release(n numbering) (forced, named pup.Plan) {
	for _, id := range j.study.Open {
		named = append(named, n.sites[j.Pairs.Sites.Find(id)])
	}
	for k, site := range j.problem.Sites {
		if site.Status == pup.Open {
			if forced = append(forced, n.sites[k]); j.study.Close != nil {
				j.problem.Sites[k].Status = pup.Free
			}
		}
	}
	slices.Sort(forced)
	return forced, named
}

// existing returns the sites that a table marks as open, whatever flags make of them. Where no table
// marks any, they are those that must be open.
func (p *pricing) existing(forced pup.Plan) pup.Plan {
	if marked := without(Pick(p.numbers.sites, p.marked), pup.Plan{Absent}); len(marked) > 0 { // less the rivals
		return slices.Sorted(slices.Values(marked))
	}
	return forced
}

// findToday returns the sites in the study's file for today, or else the existing ones. Under
// --close, where no table marks any, all sites are today's.
func (p *pricing) findToday(in *pup.Instance, forced pup.Plan, read TodayReader) (pup.Plan, error) {
	switch s := p.study; {
	case s.Today != "" && read == nil:
		return nil, errors.New("the question depends on today's sites, and Options.ReadToday is not set")
	case s.Today != "":
		return read(s.Today, in)
	case s.Close != nil && len(p.existing(nil)) == 0:
		return in.SitesThatAre(pup.Free, pup.Closed), nil
	case len(p.existing(forced)) == 0:
		return nil, s.At("rules", errors.New("a rule names today, and no site is known to be open today; "+
			"list those with --today, or mark them as open"))
	}
	return p.existing(forced), nil
}

// looksBack reports whether today's figures may need pairs that the instance lacks.
func (p *pricing) looksBack() bool {
	return p.asksOfToday() && (p.reach != none || len(p.unpriced) > 0)
}

func (j *Joined) asksOfToday() bool {
	return j.study.Today != "" || j.study.Add != nil || j.study.Close != nil
}

// lookBack finds what the instance does not tell of today. It needs the files' own customers and sites.
func (p *pricing) lookBack(r *Result, read TodayReader) (err error) {
	if r.Today == nil && p.study.Today != "" && read != nil {
		if r.Today, err = read(p.study.Today, r.Forecast); err != nil {
			return nil //nolint:nilerr // a task that needs today's sites comes to this error itself
		}
	}
	today := r.Today
	if p.study.Today == "" && today == nil {
		today = r.Existing
	}
	isToday := make([]bool, len(p.numbers.sites))
	for k, number := range p.numbers.sites {
		if isToday[k] = slices.Contains(today, number); isToday[k] && p.unpriced[k] != nil {
			r.Warnings = append(r.Warnings, fmt.Sprintf("today's figures are not to be trusted, as the site is open "+
				"today, and %v", p.unpriced[k]))
		}
	}
	// Where all must be served, those who have no site within reach today still travel to one.
	in, w := r.Forecast, p.newPricer()
	if p.reach == none || in.HasUnservedCost() || len(today) == 0 {
		return nil
	}
	p.reach, r.FarTrips = none, map[int]float64{}
	stranded := map[int]bool{}
	for i, c := range in.Taken(today) {
		stranded[in.Original(i)] = stranded[in.Original(i)] || c.Site == pup.Unserved
	}
	for i, number := range p.numbers.customers {
		if !stranded[number] {
			continue
		} else if _, err := w.evaluate(i, 0); err != nil {
			return err
		}
		favourite := none
		for k, e := range w.row {
			if isToday[e.Site] && w.likings[k] < favourite {
				favourite, r.FarTrips[number] = w.likings[k], e.Distance
			}
		}
	}
	return nil
}

// closeSome leaves the plans that keep all but so many of today's sites, and open no other. A site that --open
// names is kept. So is one that a table marks as open, if today has a file of its own that lists more.
func (j *Joined) closeSome(in *pup.Instance, today, forced, named pup.Plan) (*pup.Instance, error) {
	s, kept := j.study, named
	if s.Today != "" && len(without(today, forced)) > 0 {
		kept = forced
	}
	if stray := without(slices.Concat(kept, forced), today); len(stray) > 0 {
		return nil, s.At("close", fmt.Errorf("--close opens no site, but %s must be open and is not among today's",
			readable.ID(in.Site(stray[0]).ID)))
	}
	shut := len(without(today, in.SitesThatAre(pup.Free)))
	most := len(today) - max(1, len(slices.Compact(slices.Sorted(slices.Values(kept)))))
	if *s.Close < shut || *s.Close > most {
		return nil, s.At("close", fmt.Errorf("--close is %d; expected %d to %d, as today has %d sites, of which %d "+
			"must stay shut and %d must stay open", *s.Close, shut, most, len(today), shut, len(today)-most))
	}
	in, _ = in.Narrowed(kept, without(in.SitesThatAre(pup.Free), today), 1)
	return in.WithP(len(today) - *s.Close)
}

func without(sites, others pup.Plan) pup.Plan {
	return slices.DeleteFunc(slices.Clone(sites), func(j int) bool { return slices.Contains(others, j) })
}

// constrain gives the instance what depends on today's sites: --close, and the rules. It returns
// today's sites too, if it has needed them.
func (p *pricing) constrain(in *pup.Instance, forced, named pup.Plan, read TodayReader) (
	_ *pup.Instance, today pup.Plan, err error,
) {
	if p.study.Close != nil || slices.ContainsFunc(p.rules, (*rule).usesToday) {
		if today, err = p.findToday(in, forced, read); err != nil {
			return nil, nil, err
		}
	}
	if p.study.Close != nil {
		if in, err = p.closeSome(in, today, forced, named); err != nil {
			return nil, nil, err
		}
	}
	if p.likeToday {
		p.notef("neither -p nor --add is given, so plans open as many sites as today: %d", len(today))
		if in, err = in.WithP(len(today)); err != nil {
			return nil, nil, fmt.Errorf("%w; give -p or --add", err)
		}
	}
	if p.rules == nil {
		return in, today, nil
	}
	p.isToday = make([]float64, len(p.numbers.sites))
	for k, number := range p.numbers.sites {
		if slices.Contains(today, number) {
			p.isToday[k] = 1
		}
	}
	var all []*pup.SideRule
	for _, r := range p.rules {
		side, err := r.sideRule(in, p.numbers)
		if err != nil {
			return nil, nil, p.ruleError(r.text, err)
		}
		all = append(all, side)
	}
	in, err = in.WithSideRules(all)
	return in, today, p.study.At("rules", err)
}
