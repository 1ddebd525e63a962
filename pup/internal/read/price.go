package read

import (
	"cmp"
	"maps"
	"runtime"
	"slices"
	"sync"

	"github.com/pupgen/pupgen/pup"
)

// A pricing is a joined study with its formulas: all that gives a customer its choices.
type pricing struct {
	*Joined
	cost, chooseBy *boundFormula
	reach          float64 // no pair that is farther apart can be used
	rules          []*rule
	numbers        numbering
	draws          bool          // the preferences are to be drawn, from what is chosen by
	unpriced       map[int]error // by closed site: why a formula has no value there
}

// A pricer prices rows on one goroutine.
type pricer struct {
	*pricing
	costOf, likingOf *evaluation
	row              []Entry
	costs, likings   []float64 // by entry

	ranked  []Entry // the customer's row in the file of preferences
	placeOf []int   // by that file's site: 1 more than its index in ranked

	lacking map[int]error // its part of unpriced
	wasted  int           // pairs that are ranked, but cannot be used
	partial int           // customers who rank only some sites
}

func (p *pricing) newPricer() *pricer {
	w := &pricer{pricing: p, costOf: p.cost.start(), likingOf: p.chooseBy.start(), lacking: map[int]error{}}
	if p.ranks != nil {
		w.placeOf = make([]int, len(p.ranks.Sites.Names))
	}
	return w
}

// evaluate fills in the row, its costs and its likings. It reports whether the
// customer has left some site unranked.
func (p *pricer) evaluate(i, scenario int) (partial bool, err error) {
	if p.row = p.Pairs.Row(i, scenario, p.row); p.ranks != nil {
		if err := p.takePreferences(i, scenario); err != nil {
			return false, err
		}
	}
	partial = p.chooseBy.uses(byPreference) && slices.ContainsFunc(p.row, isUnranked)
	if partial && p.study.Unranked == "unusable" {
		p.row = slices.DeleteFunc(p.row, isUnranked)
	} else if !partial && !p.draws && p.reach != none {
		p.row = slices.DeleteFunc(p.row, func(e Entry) bool { return e.Distance > p.reach }) // it only saves time
	}
	p.likings, p.costs = p.likingOf.of(i, p.row, p.likings), p.costOf.of(i, p.row, p.costs)
	for k := 0; k < len(p.row) && p.study.Prefer == "high"; k++ {
		p.likings[k] = 0 - p.likings[k] // unlike -x, never -0
	}
	if partial && p.chooseBy.is(byPreference) {
		p.rankLast()
	}
	return partial, nil
}

// choices appends those of the latest row to buf. A formula need have no value
// where that cannot matter: out of reach, at a closed site, or for a rival's cost.
func (p *pricer) choices(i int, buf []pup.Choice) ([]pup.Choice, error) {
	for k, e := range p.row {
		c := pup.Choice{Site: e.Site, Cost: p.costs[k], Preference: p.likings[k], Distance: e.Distance}
		if priced, liked := isFinite(c.Cost), isFinite(c.Preference); !priced || !liked {
			site := p.problem.Sites[e.Site]
			key, of, value := "cost", p.costOf, c.Cost
			if !liked {
				key, of, value = "choose-by", p.likingOf, c.Preference
			}
			switch {
			case e.Distance > p.reach, liked && site.Status == pup.Rival:
			case site.Status != pup.Closed:
				return nil, p.study.At(key, of.fault(k, p.problem.Customers[i].ID, site.ID, value))
			case p.lacking[e.Site] == nil:
				p.lacking[e.Site] = of.fault(k, p.problem.Customers[i].ID, site.ID, value)
			}
			if c.Cost = 0; !liked {
				continue
			}
		}
		if p.draws || e.Distance <= p.reach {
			buf = append(buf, c)
		}
	}
	return buf, nil
}

func isFinite(x float64) bool { return x-x == 0 }

// priceAll hands keep the choices of each customer in each scenario, from several
// goroutines. The slice is only lent. Of several errors it returns the first customer's.
func (p *pricing) priceAll(keep func(i, scenario int, choices []pup.Choice) error) error {
	const leastShare = 1 << 17 // pairs that are worth a goroutine
	customers, scenarios := len(p.problem.Customers), max(1, len(p.problem.Scenarios))
	n := min(runtime.GOMAXPROCS(0), customers, 1+customers*scenarios*len(p.problem.Sites)/leastShare)
	pricers, errs := make([]*pricer, n), make([]error, n)
	var group sync.WaitGroup
	for k := range n {
		pricers[k] = p.newPricer()
		group.Go(func() { errs[k] = pricers[k].priceRange(k*customers/n, (k+1)*customers/n, scenarios, keep) })
	}
	group.Wait()
	wasted, partial := 0, 0
	p.unpriced = map[int]error{}
	for _, w := range slices.Backward(pricers) {
		maps.Copy(p.unpriced, w.lacking)
		wasted, partial = wasted+w.wasted, partial+w.partial
	}
	if wasted > 0 {
		p.notef("%s ranks %d pair(s) that cannot be used, by %s", p.ranks.Name, wasted, p.Name())
	}
	if partial > 0 && p.study.Unranked == "unusable" {
		p.notef("%d customer(s) rank only some sites, and cannot use the others", partial)
	} else if partial > 0 {
		p.notef("%d customer(s) rank only some sites; the others come after those, %s first (--unranked unusable rules them out)", partial, p.favourite())
	}
	return cmp.Or(errs...)
}

func (p *pricer) priceRange(from, to, scenarios int, keep func(i, scenario int, choices []pup.Choice) error) error {
	var choices []pup.Choice
	for i := from; i < to; i++ {
		counted := false
		for s := range scenarios {
			partial, err := p.evaluate(i, s)
			if err == nil {
				choices, err = p.choices(i, choices[:0])
			}
			if err == nil {
				err = keep(i, s, choices)
			}
			if err != nil {
				return err
			}
			if partial && !counted {
				p.partial, counted = p.partial+1, true
			}
		}
	}
	return nil
}

// favourite says which site a customer without preferences takes.
func (j *Joined) favourite() string {
	if j.Pairs.HasDistances {
		return "nearest"
	}
	return "cheapest"
}
