package swap

import (
	"context"
	"math"

	"github.com/pupgen/pupgen/pup"
)

// Under side rules a swap cannot be assumed feasible, and one site may have to make way for two. So the
// search anneals there too, and may break a rule on its way, at a price that rises while it stays broken.

// Prices are shares of what the mean open site adds to the excess, for a breach the size of one site.
const (
	firstRulePrice, leastRulePrice, mostRulePrice = 0.5, 0.02, 1000

	ruleRise, ruleFall = 1.3, 0.85

	// A breach counts as so much larger, or small ones would linger.
	ruleMargin = 0.1
)

// ledger follows the rows of the side rules. After them comes one for all pairs of open sites that are too near.
type ledger struct {
	accounts []account
	entries  []pup.Term // the changes since the move began, to undo it
	terms    []pup.Term

	sitesOnly bool // only the rules on sites alone count, and they bar the moves of a descent
}

type account struct {
	over   int64   // the row's sum less its limit
	size   float64 // about what one site adds to the sum
	share  float64 // its price, as the constants give one
	price  float64 // of a unit of over
	margin int64
}

// openAccounts starts from no sites and no customers. The prices carry over from the last run.
func (s *Search) openAccounts() {
	rows := s.table.Rows.List
	if s.accounts == nil {
		s.accounts = make([]account, len(rows)+1)
		for q := range s.accounts {
			s.accounts[q].size, s.accounts[q].share = 1, firstRulePrice
		}
	}
	s.accounts[len(rows)].over = 0
	for q, row := range rows {
		a := &s.accounts[q]
		if a.over, a.size = -row.Limit, float64(row.Scale); row.HasPairs && row.Site < 0 {
			a.size /= float64(len(s.plan))
		} else if !row.HasPairs && len(row.Sites) > 0 {
			a.size = 0
			for _, term := range row.Sites {
				a.size += math.Abs(float64(term.Factor)) / float64(len(row.Sites))
			}
		}
		if s.sitesOnly && row.HasPairs {
			a.over = 0
		}
		if a.margin = int64(ruleMargin * a.size); a.over > 0 {
			s.faults++
		}
	}
	clear(s.open)
	for _, j := range s.plan {
		s.open[j] = true
		s.postSite(j)
	}
}

// post adds to a row's sum.
func (s *Search) post(row int, amount int64) {
	a := &s.accounts[row]
	before := max(0, a.over)
	a.over += amount
	after := max(0, a.over)
	faults := min(after, 1) - min(before, 1)
	s.fine += a.price * float64(after-before+faults*a.margin)
	s.faults += int(faults)
	s.entries = append(s.entries, pup.Term{At: row, Factor: amount})
}

// postSite accounts for a site that has just opened or closed.
func (s *Search) postSite(j int) {
	rows, sign := s.table.Rows, int64(-1)
	if s.open[j] {
		sign = 1
	}
	for _, term := range rows.OfSite(j) {
		if !s.sitesOnly || !rows.List[term.At].HasPairs {
			s.post(term.At, sign*term.Factor)
		}
	}
	for k := 0; rows.Near != nil && k < len(rows.Near[j]); k++ {
		if s.open[rows.Near[j][k]] {
			s.post(len(rows.List), sign)
		}
	}
}

func (s *Search) postPair(i, site int32, sign int64) {
	s.terms = s.table.Rows.AppendTerms(s.terms[:0], int(i), int(site))
	for _, term := range s.terms {
		s.post(term.At, sign*term.Factor)
	}
	s.Work += 8
}

func (s *Search) repriceAccounts(perSite float64) {
	// All loads have one price, or the search would just move a breach to the site next door.
	isLoad := func(q int) bool { return q < len(s.table.Rows.List) && s.table.Rows.List[q].Site >= 0 }
	loadsBroken := false
	for q, a := range s.accounts {
		loadsBroken = loadsBroken || a.over > 0 && isLoad(q)
	}
	for q := range s.accounts {
		a := &s.accounts[q]
		if a.over > 0 || loadsBroken && isLoad(q) {
			a.share = min(a.share*ruleRise, mostRulePrice)
		} else {
			a.share = max(a.share*ruleFall, leastRulePrice)
		}
		if a.price = a.share * perSite / a.size; a.over > 0 {
			s.fine += a.price * float64(a.over+a.margin)
		}
	}
	s.Work += int64(len(s.accounts))
}

// repriceRules also makes it dearer to leave a customer too far from its site, for as long as that lasts.
func (s *Search) repriceRules(perSite float64) {
	s.repriceAccounts(perSite)
	for i := 0; i < len(s.guests) && s.faults > 0; i++ {
		if s.guests[i].isAstray() {
			rise := min(s.penalty[i]*ruleRise, mostRulePrice*s.typicalExcess()) - s.penalty[i]
			s.penalty[i], s.excess = s.penalty[i]+rise, s.excess+rise
		}
	}
}

// isAstray reports whether the customer stands where no feasible plan has it.
func (g *guest) isAstray() bool {
	if int(g.at) == len(g.Site) {
		return math.IsInf(g.Unserved, 1)
	}
	return math.IsInf(g.Excess[g.at], 1)
}

// descendWithinRules is for an instance on which annealing takes too long to get anywhere. It moves sites at random
// until they keep the rules on sites alone, which takes no look at the customers. Then it descends by the swaps
// that keep those rules. The plan may break others.
func (s *Search) descendWithinRules(ctx context.Context) (best pup.Plan, excess float64) {
	const triesForASite = 200
	s.sitesOnly = true
	defer func() { s.sitesOnly = false }()
	s.tally = tally{}
	s.openAccounts()
	for k := 0; k < triesForASite*len(s.open) && s.faults > 0 && ctx.Err() == nil; k++ {
		if k%len(s.open) == 0 {
			s.fine = 0
			s.repriceAccounts(1)
		}
		m := s.limited(move{close: s.plan[s.rng.IntN(len(s.plan))], open: s.rng.IntN(len(s.open))})
		if _, fine := s.after(m); fine <= s.fine {
			s.apply(m)
		}
	}
	if s.faults > 0 {
		return nil, math.Inf(1)
	}
	return s.descend(ctx)
}

// allows reports whether a descent may make the move.
func (s *Search) allows(m move) bool {
	if !s.sitesOnly {
		return true
	}
	faults, _ := s.after(m)
	return faults == 0
}

// after returns the faults and the fine that a move would leave under the rules on sites alone.
func (s *Search) after(m move) (faults int, fine float64) {
	before := s.tally
	for turn := range 2 { // there and back
		for _, j := range [2]int{m.open, m.close} {
			if j != none {
				s.open[j] = !s.open[j]
				s.postSite(j)
			}
		}
		if turn == 0 {
			faults, fine = s.faults, s.fine
		}
	}
	s.tally, s.entries = before, s.entries[:0]
	return faults, fine
}
