package read

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"
	"unsafe"

	"github.com/pupgen/pupgen/internal/memory"
	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/internal/formula"
	"github.com/pupgen/pupgen/pup/internal/numbered"
	"github.com/pupgen/pupgen/pup/internal/study"
	"github.com/pupgen/pupgen/pup/perturb"
	"github.com/pupgen/pupgen/pup/random"
)

// A Fallback says how many sites open where neither the study nor its files do.
type Fallback int

// The fallbacks.
const (
	Refuse    Fallback = iota
	Fewest             // the least that the forced sites allow
	AnyNumber          // from 1 up
)

// A Result is an instance, and what was understood.
type Result struct {
	// Forecast is the instance before scenarios were drawn for it, or else the same.
	Instance, Forecast *pup.Instance
	Account
	// CostFormula and ChoiceFormula are the study's, or their defaults.
	CostFormula, ChoiceFormula string
	ComputesCosts              bool // the cost is no default, and takes none from a table of pairs
	Notes                      []string
}

// Prepare refuses a study that does not fit its files, short of pricing their pairs.
func (j *Joined) Prepare() error {
	_, err := j.newPricing()
	return err
}

// Try is [Joined.Prepare], and also prices every pair. It keeps and spoils nothing.
func (j *Joined) Try() error {
	p, err := j.newPricing()
	if err != nil || p.isOnDemand() {
		return err
	}
	return p.priceAll(func(int, int, []pup.Choice) error { return nil })
}

func (j *Joined) newPricing() (*pricing, error) {
	s, p := j.study, &pricing{Joined: j, reach: none}
	cost, chooseBy := j.Formulas()
	var errCost, errChoice error
	p.cost, errCost = j.bind("cost", cost)
	p.chooseBy, errChoice = j.bind("choose-by", chooseBy)
	if err := cmp.Or(errCost, errChoice); err != nil {
		return nil, err
	}
	if s.MaxDistance != nil {
		if p.reach = *s.MaxDistance; !j.Pairs.HasDistances {
			return nil, s.At("max-distance", study.Doubtf("%s: the file (%s) has costs but no distances for --max-distance to apply to", j.Name(), j.Pairs.Kind).
				Give("if they are distances", study.With("values", "distance")))
		}
	}
	if s.Delta != nil && *s.Delta != 0 {
		p.draws = s.Prefer != "high" && (p.chooseBy.is(byDistance) || p.chooseBy.is(byCost) && !j.Pairs.HasDistances)
		if p.chooseBy.is(byPreference) {
			j.notef("%s has preferences of its own, so --delta is not used", j.Name())
		} else if !p.draws {
			return nil, s.At("delta", errors.New("--delta draws preferences around the distance, so it cannot go with --choose-by; --error and --scenarios draw around any"))
		}
	}
	if j.hasPreferences() && !p.chooseBy.uses(byPreference) && !p.cost.uses(byPreference) {
		j.notef("the preferences in %s are not used, as customers choose by %s", cmp.Or(j.Preferences, j.Pairs).Name, p.chooseBy.text)
	}
	if s.Round != "" && s.Pairs != nil && (s.Pairs.Format != study.TSPLIB || j.Pairs.own.Customers[0].Location == nil) {
		j.notef("%s gives its own distances or costs, so --round is not used", j.Name())
	}
	return p, nil
}

// isOnDemand reports whether a metric stands for all the choices, so that none need be held.
func (p *pricing) isOnDemand() bool {
	return p.Pairs.own.Metric != nil && p.ranks == nil && p.reach == none && !p.draws && p.study.Prefer != "high" && p.chooseBy.is(byDistance) &&
		(p.cost.is(byDemand) || p.cost.is("distance * demand") || p.cost.is(byDistance) && !p.problem.HasDemands)
}

// Read makes the instance that the study states. It uses the reader up.
func (r *Reader) Read(s *study.Study, fallback Fallback) (*Result, error) {
	j, err := r.Join(s)
	if err != nil {
		return nil, err
	}
	clear(r.files)
	clear(r.tables)
	r.joined = parsed{}
	p, err := j.newPricing()
	if err != nil {
		return nil, err
	}
	if err := j.ask(fallback); err != nil {
		return nil, err
	}
	result := &Result{Account: p.account(), CostFormula: p.cost.text, ChoiceFormula: p.chooseBy.text}
	result.ComputesCosts = !IsDefault(p.cost.text) && !slices.ContainsFunc(p.cost.Names(), func(n formula.Name) bool { return n.Of == "pair" || n.String() == byCost })
	if err := p.listChoices(); err != nil {
		return nil, err
	}
	name, problem := j.Name(), j.problem
	j.Pairs, j.Preferences, j.ranks, j.lists = nil, nil, nil, nil // ranking may need their memory
	if result.Forecast, err = pup.New(problem); err == nil {
		j.noteTies(name, result.Forecast)
		result.Instance, err = j.drawScenarios(result.Forecast)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	result.Notes = j.Notes
	return result, nil
}

// ask gives the problem its question.
func (j *Joined) ask(fallback Fallback) error {
	s, p, own := j.study, &j.problem, j.Pairs.own
	if p.HasDistances = j.Pairs.HasDistances; s.Ties == "pessimistic" {
		p.Ties = pup.Pessimistic
	}
	if s.UnservedCost != nil {
		p.HasUnservedCost, p.UnservedCost = true, *s.UnservedCost
	}
	if p.HasCapacities && !p.HasDemands {
		j.notef("%s has no demands, so a capacity counts customers", j.Name())
	}
	open, free := j.count(pup.Open), j.count(pup.Free)
	switch hasParts := p.HasOpeningCosts || p.HasCapacities; {
	case s.P != 0:
		p.P = s.P
	case s.Add != nil && (*s.Add > free || *s.Add+open == 0):
		return s.At("add", fmt.Errorf("%s: --add is %d, beside %d site(s) that must be open; expected %d to %d, the number of candidates", j.Name(), *s.Add, open, max(0, 1-open), free))
	case s.Add != nil:
		p.P = open + *s.Add
	case s.AtLeast != 0 || s.AtMost != 0:
		p.AtLeast, p.AtMost = s.AtLeast, s.AtMost
	case own.PLine > 0 && (own.P < 1 || own.P > len(p.Sites)):
		return fmt.Errorf("%s:%d: P is %d; expected 1 to %d, the number of sites", j.Name(), own.PLine, own.P, len(p.Sites))
	case own.PLine > 0:
		if p.P = own.P; hasParts {
			j.notef("%s gives P = %d, so exactly that many sites open; --at-least 1 lets the plan decide", j.Name(), p.P)
		}
	case hasParts:
	case fallback == AnyNumber:
		p.AtLeast = 1
	case fallback == Fewest:
		p.P = max(open, 1)
	case open > 0:
		return fmt.Errorf("%s: the file (%s) does not say how many sites to open; give -p, from %d to %d, or --add for those beyond the %[3]d that must be open", j.Name(), j.Pairs.Kind, open, open+free)
	default:
		return fmt.Errorf("%s: the file (%s) does not say how many sites to open; give -p, from 1 to %d", j.Name(), j.Pairs.Kind, free)
	}
	return nil
}

func (j *Joined) count(status pup.Status) int {
	return len(Indices(j.problem.Sites, func(s pup.Site) bool { return s.Status == status }))
}

// listChoices gives the problem its choices or its metric, and a copy of each
// customer for each scenario. Ids that are just 1 to n are put in that order, so
// that a model's x_3 is the user's site 3.
func (p *pricing) listChoices() error {
	scenarios := max(1, len(p.problem.Scenarios))
	customerOrder, siteOrder := OwnNumbers(p.Pairs.Customers.Names), OwnNumbers(p.Pairs.Sites.Names)
	if slices.IsSorted(siteOrder) {
		siteOrder = nil
	}
	copies := make([]pup.Customer, len(p.problem.Customers)*scenarios)
	copyOf := func(i, s int) *pup.Customer {
		if customerOrder != nil {
			i = customerOrder[i]
		}
		return &copies[i*scenarios+s]
	}
	for s := range scenarios {
		only := []int{s}[:min(1, len(p.problem.Scenarios))]
		for i, c := range p.problem.Customers {
			if *copyOf(i, s) = c; len(only) > 0 {
				copyOf(i, s).Choices, copyOf(i, s).Scenarios = nil, only
			}
		}
	}
	if p.isOnDemand() {
		p.problem.Metric = p.Pairs.own.Metric
	} else if err := p.hold(copyOf, siteOrder); err != nil {
		return err
	}
	sites := slices.Clone(p.problem.Sites)
	for k, to := range siteOrder {
		sites[to] = p.problem.Sites[k]
	}
	p.problem.Customers, p.problem.Sites = copies, sites
	if err := p.draw(); err != nil {
		return fmt.Errorf("%s: %w", p.Name(), err)
	} else if p.reach != none {
		p.limitReach()
	}
	return nil
}

// hold prices every pair into the copies. A numbered file's own choices are written over.
func (p *pricing) hold(copyOf func(i, s int) *pup.Customer, siteOrder []int) error {
	rows, sites := len(p.problem.Customers)*max(1, len(p.problem.Scenarios)), len(p.problem.Sites)
	measured := p.study.Pairs == nil || p.Pairs.own.Metric != nil
	if measured && (p.reach == none || p.draws) {
		if err := numbered.CheckSize(p.Name(), rows, sites); err != nil {
			return fmt.Errorf("%w; no pairs are held if customers take the nearest site at a cost of demand times distance, and few under --max-distance", err)
		}
	}
	var held atomic.Int64
	return p.priceAll(func(i, s int, choices []pup.Choice) error {
		const step = 1 << 22 // pairs from one look at the memory to the next
		if pairs := held.Add(int64(len(choices))); pairs > pup.MaxPairs {
			return fmt.Errorf("%s: the instance has more than the limit of %d pairs", p.Name(), pup.MaxPairs)
		} else if pairs%step < int64(len(choices)) {
			if err := memory.Check(p.Name()+", with its usable pairs", min(pairs+step, int64(rows)*int64(sites))*int64(unsafe.Sizeof(pup.Choice{}))); err != nil {
				return err
			}
		}
		for k := 0; k < len(choices) && siteOrder != nil; k++ {
			choices[k].Site = siteOrder[choices[k].Site]
		}
		c := copyOf(i, s)
		c.Choices = slices.Clip(append(c.Choices[:0], choices...))
		return nil
	})
}

// draw draws the preferences around the distances or, without any, around the file's costs.
func (p *pricing) draw() error {
	if !p.draws {
		return nil
	}
	each := func(change func(*pup.Choice)) {
		for _, c := range p.problem.Customers {
			for k := 0; k < len(c.Choices) && !p.problem.HasDistances; k++ {
				change(&c.Choices[k])
			}
		}
	}
	for _, c := range p.problem.Customers { // the draws must not depend on the order in which a file has the pairs
		slices.SortFunc(c.Choices, func(a, b pup.Choice) int { return a.Site - b.Site })
	}
	each(func(c *pup.Choice) { c.Distance = c.Preference })
	defer each(func(c *pup.Choice) { c.Distance = 0 })
	return random.Preferences(&pup.Problem{Customers: p.problem.Customers, HasDistances: true}, *p.study.Delta, seedOf(p.study))
}

func seedOf(s *study.Study) uint64 { return *cmp.Or(s.Seed, new(uint64(1))) }

// limitReach comes after the draws, so that it does not change them.
func (p *pricing) limitReach() {
	stranded := map[string]bool{}
	for i, c := range p.problem.Customers {
		c.Choices = slices.DeleteFunc(c.Choices, func(c pup.Choice) bool { return c.Distance > p.reach })
		if p.problem.Customers[i].Choices = c.Choices; len(c.Choices) == 0 {
			stranded[c.ID] = true
		}
	}
	if len(stranded) > 0 {
		p.notef("%s has no site within --max-distance %s of %d customer(s)", p.Name(), readable.Amount(p.reach), len(stranded))
	}
}

func (j *Joined) noteTies(name string, in *pup.Instance) {
	// On a map the rule changes no cost, so the note is not worth a long count.
	const quickPairs = 4_000_000
	if in.OnDemand() && in.NumPairs() > quickPairs || in.NumTied() == 0 {
		return
	}
	rule := "cheapest (--ties optimistic)"
	if in.Ties() == pup.Pessimistic {
		rule = "dearest (--ties pessimistic)"
	}
	j.notef("%s has ties: for %d of %d customers some sites are equally preferred; among those they take the operator's %s",
		name, in.NumTied(), in.NumOriginals(), rule)
}

// drawScenarios checks that the error suits the preferences, and draws any scenarios.
func (j *Joined) drawScenarios(forecast *pup.Instance) (*pup.Instance, error) {
	s, share := j.study, *cmp.Or(j.study.Error, new(0.0))
	if share != 0 && s.Prefer == "high" {
		return nil, errors.New("--error multiplies each preference by a factor, which does not suit ratings (--prefer high), as their 0 is arbitrary; " +
			"give travel times or ranks, or a table with a column of scenarios")
	}
	if err := perturb.Check(forecast, share); err != nil {
		return nil, err
	}
	if note := perturb.RankNote(forecast, share); note != "" {
		j.Notes = append(j.Notes, note)
	}
	if s.Scenarios == 0 {
		return forecast, nil
	}
	return random.Scenarios(forecast, s.Scenarios, share, seedOf(s))
}
