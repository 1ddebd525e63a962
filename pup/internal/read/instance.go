package read

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/internal/formula"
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
	Notes, Warnings            []string
	System                     string // the EPSG code of places on a plane, if their files agree on one

	Today            pup.Plan        // nil unless the reading has needed today's sites
	Existing         pup.Plan        // those that stand for today if no file lists it
	FarTrips         map[int]float64 // today's, by customer, where they are beyond the study's reach
	RulesDecideCount bool            // a rule or the objective stands in for the number of sites

	Groups                       []string   // by customer, if the study has a column to group by
	CustomerColumns, SiteColumns [][]string // see [Joined.ownColumns]
}

// Prepare refuses a study that does not fit its files, short of pricing their pairs.
func (j *Joined) Prepare() error {
	_, err := j.newPricing()
	return err
}

// Try is [Joined.Prepare], and also prices every pair. It keeps and spoils nothing.
func (j *Joined) Try() error {
	p, err := j.newPricing()
	if err != nil || p.isOnDemand() || p.isHuge() {
		return err
	}
	return p.priceAll(func(int, int, []pup.Choice) error { return nil })
}

func (j *Joined) newPricing() (*pricing, error) {
	s, p := j.study, &pricing{Joined: j, reach: none}
	cost, chooseBy := j.Formulas()
	var errCost, errChoice, errRules error
	p.cost, errCost = j.bind("cost", cost)
	p.chooseBy, errChoice = j.bind("choose-by", chooseBy)
	p.rules, errRules = j.bindRules()
	if err := cmp.Or(errCost, errChoice, errRules, j.checkGroups()); err != nil {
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
func (r *Reader) Read(s *study.Study, fallback Fallback, readToday TodayReader) (*Result, error) {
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
	if err := j.ask(fallback, p.rules); err != nil {
		return nil, err
	}
	result := &Result{Account: p.account(), CostFormula: p.cost.text, ChoiceFormula: p.chooseBy.text}
	result.ComputesCosts = !IsDefault(p.cost.text) && !slices.ContainsFunc(p.cost.Names(), func(n formula.Name) bool { return n.Of == "pair" || n.String() == byCost })
	result.RulesDecideCount = j.problem.P == 0 &&
		(j.problem.Minimize == pup.SiteCount || slices.ContainsFunc(p.rules, (*rule).limitsTheCount))
	p.numbers = j.numbering()
	for _, r := range p.rules {
		if r.Condition == nil {
			continue
		} else if err := p.markPairs(r, p.numbers); err != nil {
			return nil, err
		}
	}
	result.Groups = j.groups(p.numbers)
	result.CustomerColumns, result.SiteColumns = j.ownColumns(study.Customer), j.ownColumns(study.Site)
	forced, named := j.release(p.numbers)
	result.Existing, result.System = p.existing(forced), j.system()
	customers, sites := j.problem.Customers, j.problem.Sites
	if err := p.listChoices(); err != nil {
		return nil, err
	}
	name, problem := j.Name(), j.problem
	if j.problem.Customers, j.problem.Sites = customers, sites; !p.looksBack() {
		// ranking may need the memory
		j.Pairs, j.Preferences, j.ranks, j.lists, j.problem.Customers = nil, nil, nil, nil, nil
	}
	clearUnused(&problem)
	if result.Forecast, err = pup.New(problem); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if result.Forecast, result.Today, err = p.constrain(result.Forecast, forced, named, readToday); err != nil {
		return nil, err
	}
	if p.looksBack() {
		if err := p.lookBack(result, readToday); err != nil {
			return nil, err
		}
	}
	if j.noteTies(name, result.Forecast); s.Close != nil {
		result.Sites = tellClosing(result.Sites, result.Forecast, len(result.Today))
	}
	if result.Instance, err = j.drawScenarios(result.Forecast); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	result.Notes = j.Notes
	return result, nil
}

func (j *Joined) system() string {
	var systems []string
	for _, list := range slices.Concat(j.lists[study.Customer], j.lists[study.Site]) {
		if list.System != "" && list.System != "4326" { // which GeoJSON is taken to have if it does not say
			addOnce(&systems, list.System)
		}
	}
	if len(systems) != 1 || j.problem.Geographic {
		return ""
	}
	return systems[0]
}

// ask gives the problem its question.
func (j *Joined) ask(fallback Fallback, rules []*rule) error {
	s, p, own := j.study, &j.problem, j.Pairs.own
	p.Minimize, p.ThenCost = s.Objective()
	limited := slices.ContainsFunc(rules, (*rule).limitsTheCount)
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
	switch hasParts := p.HasOpeningCosts || p.HasCapacities || limited; {
	case s.Close != nil: // the count follows once today's sites are known
		p.AtLeast = 1
	case s.P != 0:
		p.P = s.P
	case s.Add != nil && (*s.Add > free || *s.Add+open == 0):
		return s.At("add", fmt.Errorf("%s: --add is %d, beside %d site(s) that must be open; expected %d to %d, the number of candidates", j.Name(), *s.Add, open, max(0, 1-open), free))
	case s.Add != nil:
		p.P = open + *s.Add
	case s.AtLeast != 0 || s.AtMost != 0:
		p.AtLeast, p.AtMost = s.AtLeast, s.AtMost
	case p.Minimize == pup.SiteCount: // in place of any P in the file
		p.AtLeast = 1
	case own.PLine > 0 && (own.P < 1 || own.P > len(p.Sites)):
		return fmt.Errorf("%s:%d: P is %d; expected 1 to %d, the number of sites", j.Name(), own.PLine, own.P, len(p.Sites))
	case own.PLine > 0:
		if p.P = own.P; hasParts {
			j.notef("%s gives P = %d, so exactly that many sites open; --at-least 1 lets the plan decide", j.Name(), p.P)
		}
	case limited, fallback == AnyNumber && !hasParts:
		p.AtLeast = 1
	case hasParts:
	case fallback == Refuse && s.Today != "" && slices.ContainsFunc(rules, (*rule).usesToday):
		p.AtLeast, j.likeToday = 1, true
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

// drawScenarios checks that the error suits the preferences, and draws any scenarios or parts.
func (j *Joined) drawScenarios(forecast *pup.Instance) (*pup.Instance, error) {
	s, share := j.study, *cmp.Or(j.study.Error, new(0.0))
	if s.Logit != 0 {
		return random.Logit(forecast, s.Logit, seedOf(s))
	}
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

// clearUnused drops the values that a file holds but the study does not ask for. Package pup would
// take them for a caller's oversight.
func clearUnused(p *pup.Problem) {
	for j := range p.Sites {
		if !p.HasOpeningCosts {
			p.Sites[j].OpeningCost = 0
		}
		if !p.HasCapacities {
			p.Sites[j].Capacity = 0
		}
	}
}
