package pup

import (
	"math"
	"math/big"
	"slices"

	"github.com/pupgen/pupgen/internal/exact"
)

// Rows are an instance's side rules in the three forms that models, solvers and proofs work with: linear
// rows, sites that are too near each other, and the reach of each customer. Every feasible plan keeps them.
//
// A plan that keeps them also keeps the side rules, unless a row's numbers had so many digits that they
// were rounded in its favour. Only [Instance.Check] has the last word.
//
// Proofs name a row by its index in List, so the order and the numbers are part of their format.
// The caller must change nothing.
type Rows struct {
	List []Row
	Near [][]int // for each site, those that cannot be open beside it, in rising order; nil without a spacing

	in      *Instance
	bySite  [][]Term
	reach   []float64 // by original customer; nil without a limit on trips
	batches []batch
}

// A Row says that its terms add up to at most its limit. It has a term for each open site among its Sites,
// and for each customer's choice those that [Rows.AppendTerms] gives. All sums of them fit an int64.
type Row struct {
	Rule    int  // its place among [Instance.SideRules]
	Negated bool // the rule sets a lower limit, so all signs are turned
	Sites   []Term
	Limit   int64
	Scale   int64 // the largest size of the limit and of any factor, and at least 1

	// Site is the one whose load the row limits, or else -1. HasPairs says that choices have terms in it.
	Site     int
	HasPairs bool
}

// A Term is a factor in a row. At is the site in the terms of a row, and the row in those of a site or pair.
type Term struct {
	At     int
	Factor int64
}

// A batch is the rows of a load or a share, for one sense.
type batch struct {
	rule    *SideRule
	index   int     // of the rule
	first   []int   // by site or original customer: its row, or the first of its scenarios' rows, or -1
	demands []int64 // by copy, negated with the rows
	weights []int64 // by scenario, for a share
}

// Rows returns nil if the instance has no side rules.
func (in *Instance) Rows() *Rows {
	if in.rows == nil {
		return nil
	}
	return in.rows()
}

// rowBits is the most bits that the sizes of a row's factors may take together.
const rowBits = 60

func newRows(in *Instance) *Rows {
	r := &Rows{in: in, bySite: make([][]Term, in.NumSites())}
	for k, rule := range in.SideRules() {
		for _, negated := range []bool{false, true} {
			if rule.Sense == Exactly || negated == (rule.Sense == AtLeast) {
				r.add(rule, Row{Rule: k, Negated: negated, Site: -1})
			}
		}
	}
	for q := range r.List {
		row := &r.List[q]
		row.Scale = max(row.Scale, row.Limit, -row.Limit, 1)
		for _, term := range row.Sites {
			row.Scale = max(row.Scale, term.Factor, -term.Factor)
			r.bySite[term.At] = append(r.bySite[term.At], Term{q, term.Factor})
		}
	}
	for j := range r.Near {
		slices.Sort(r.Near[j])
		r.Near[j] = slices.Compact(r.Near[j])
	}
	return r
}

func (r *Rows) add(rule *SideRule, blank Row) {
	switch rule.Kind {
	case SumRule:
		for _, g := range rule.Groups {
			r.List = append(r.List, sumRow(g, blank))
		}
	case SpacingRule:
		r.addSpacing(rule)
	case TripRule:
		r.addTrips(rule)
	case LoadRule:
		r.addLoads(rule, blank)
	case ShareRule:
		r.addShares(rule, blank)
	}
}

// signed returns x, or -x for a row that is negated.
func (row Row) signed(x *big.Rat) *big.Rat {
	if row.Negated {
		return new(big.Rat).Neg(x)
	}
	return x
}

func sumRow(g Group, row Row) Row {
	values := make([]*big.Rat, len(g.Values))
	for k, x := range g.Values {
		values[k] = row.signed(x)
	}
	factors, denominator := exact.Wholes(values)
	limit := exact.Floor(row.signed(g.Limit), denominator)
	if sizeOf(factors).BitLen() > rowBits {
		cutOff(factors, limit)
	}
	shift := uint(max(0, sizeOf(factors).BitLen()-rowBits))
	var least, most int64
	for k, factor := range factors {
		if f := factor.Rsh(factor, shift).Int64(); f != 0 { // rounds down
			row.Sites, least, most = append(row.Sites, Term{g.Members[k], f}), least+min(f, 0), most+max(f, 0)
		}
	}
	row.Limit = clamp(limit.Rsh(limit, shift), least-1, most)
	return row
}

// cutOff shrinks the factors that alone break the row, or alone keep it, as a cost that stands for "never" does.
// The same plans keep the row as before.
func cutOff(factors []*big.Int, limit *big.Int) {
	for _, sign := range []int{1, -1} {
		enough := new(big.Int).Add(limit, big.NewInt(int64(max(sign, 0))))
		for _, f := range factors {
			if f.Sign() == -sign {
				enough.Sub(enough, f)
			}
		}
		if enough.Sign() == -sign { // no plan keeps the row, or all do
			enough.SetInt64(0)
		}
		enough.Lsh(enough, 1) // so that it is still enough once it is rounded
		for _, f := range factors {
			if f.Cmp(enough) == sign {
				f.Set(enough)
			}
		}
	}
}

func sizeOf(numbers []*big.Int) *big.Int {
	var sum, size big.Int
	for _, x := range numbers {
		sum.Add(&sum, size.Abs(x))
	}
	return &sum
}

func clamp(x *big.Int, least, most int64) int64 {
	if x.IsInt64() {
		return min(max(x.Int64(), least), most)
	} else if x.Sign() < 0 {
		return least
	}
	return most
}

// shorten shifts whole numbers until their sum takes at most so many bits. It rounds up if asked to.
func shorten(numbers []*big.Int, bits int, up bool) (short []int64, shift uint) {
	shift = uint(max(0, sizeOf(numbers).BitLen()-bits))
	var shifted big.Int
	for _, x := range numbers {
		n := shifted.Rsh(x, shift).Int64()
		if up && x.Sign() > 0 && x.TrailingZeroBits() < shift {
			n++
		}
		short = append(short, n)
	}
	return short, shift
}

// newBatch rounds the demands in the rows' favour, and returns by how many bits it has shifted them.
func newBatch(rule *SideRule, w *weights, members, bits int, row Row) (b batch, shift uint) {
	b = batch{rule: rule, index: row.Rule, first: slices.Repeat([]int{-1}, members)}
	b.demands, shift = shorten(w.demands, bits, row.Negated)
	for i := 0; i < len(b.demands) && row.Negated; i++ {
		b.demands[i] = -b.demands[i]
	}
	return b, shift
}

// addLoads holds a site's load in each scenario against its limit times x, as a closed site has none.
func (r *Rows) addLoads(rule *SideRule, row Row) {
	w := r.in.weights()
	b, shift := newBatch(rule, w, r.in.NumSites(), rowBits, row)
	var total int64
	for _, demand := range b.demands {
		total, row.Scale = total+max(demand, -demand), max(row.Scale, demand, -demand)
	}
	for _, g := range rule.Groups {
		for k, j := range g.Members {
			limit := exact.Floor(row.signed(g.Values[k]), w.perDemand)
			row.Site, row.HasPairs, row.Sites, b.first[j] = j, true, nil, len(r.List)
			if factor := -clamp(limit.Rsh(limit, shift), -total-1, total); factor != 0 {
				row.Sites = []Term{{j, factor}}
			}
			r.List = append(r.List, slices.Repeat([]Row{row}, r.in.NumScenarios())...)
		}
	}
	r.batches = append(r.batches, b)
}

func (r *Rows) addShares(rule *SideRule, blank Row) {
	in, w := r.in, r.in.weights()
	weightBits := min(sizeOf(w.scenarios).BitLen(), max(rowBits/2, rowBits-sizeOf(w.demands).BitLen()))
	b, shift := newBatch(rule, w, in.NumOriginals(), rowBits-weightBits, blank)
	weights, weightShift := shorten(w.scenarios, weightBits, blank.Negated)
	b.weights = weights
	for _, g := range rule.Groups {
		row, total := blank, int64(0)
		var all, product big.Int
		for _, member := range g.Members {
			b.first[member] = len(r.List)
			for i := w.firstCopy[member]; i < w.firstCopy[member+1]; i++ {
				size := int64(0)
				for _, s := range in.Scenarios(i) {
					all.Add(&all, product.Mul(w.demands[i], w.scenarios[s]))
					size += max(b.demands[i], -b.demands[i]) * weights[s]
				}
				total, row.Scale = total+size, max(row.Scale, size)
			}
		}
		limit := exact.Floor(row.signed(g.Limit), &all)
		row.HasPairs, row.Limit = true, clamp(limit.Rsh(limit, shift+weightShift), -total-1, total)
		r.List = append(r.List, row)
	}
	r.batches = append(r.batches, b)
}

func (r *Rows) addSpacing(rule *SideRule) {
	if r.Near == nil {
		r.Near = make([][]int, r.in.NumSites())
	}
	for _, g := range rule.Groups {
		limit := exact.Float(g.Limit)
		for j, k := range rule.pairs(g.Members) {
			if r.in.apart(j, k, limit) < limit {
				r.Near[j], r.Near[k] = append(r.Near[j], k), append(r.Near[k], j)
			}
		}
	}
}

func (r *Rows) addTrips(rule *SideRule) {
	if r.reach == nil {
		r.reach = slices.Repeat([]float64{math.Inf(1)}, r.in.NumOriginals())
	}
	for _, g := range rule.Groups {
		for k, i := range g.Members {
			r.reach[i] = min(r.reach[i], exact.Float(g.Values[k]))
		}
	}
}

// Bars reports whether no feasible plan has customer i make the choice, as that is too far. The rows may be nil.
func (r *Rows) Bars(i int, c Choice) bool {
	return r != nil && r.reach != nil && c.Distance > r.reach[r.in.Original(i)]
}

// TooNear reports whether no feasible plan opens both sites. The rows may be nil.
func (r *Rows) TooNear(j, k int) bool {
	if r == nil || r.Near == nil {
		return false
	}
	_, found := slices.BinarySearch(r.Near[j], k)
	return found
}

// OfSite returns the terms that site j has in the rows while it is open.
func (r *Rows) OfSite(j int) []Term { return r.bySite[j] }

// HasPairs reports whether any row has terms for the customers' choices. The rows may be nil.
func (r *Rows) HasPairs() bool { return r != nil && r.batches != nil }

// AppendTerms appends the terms that customer i has in the rows if it goes to site j. The unserved have none.
func (r *Rows) AppendTerms(terms []Term, i, j int) []Term {
	for k := range r.batches {
		b := &r.batches[k]
		if b.demands[i] == 0 {
			continue
		}
		if b.rule.Kind == ShareRule {
			terms = r.appendShare(terms, b, i, j)
		} else if b.first[j] >= 0 {
			for _, s := range r.in.Scenarios(i) {
				terms = append(terms, Term{b.first[j] + s, b.demands[i]})
			}
		}
	}
	return terms
}

func (r *Rows) appendShare(terms []Term, b *batch, i, j int) []Term {
	member, weight := r.in.Original(i), int64(0)
	meets := b.rule.Meets[member]
	for _, s := range r.in.Scenarios(i) {
		weight += int64(meets[min(s, len(meets)-1)].Bit(j)) * b.weights[s]
	}
	if weight == 0 || b.first[member] < 0 {
		return terms
	}
	return append(terms, Term{b.first[member], weight * b.demands[i]})
}

// Broken returns the indices of the rows in List that a plan breaks. The rows may be nil.
func (r *Rows) Broken(plan Plan) (broken []int) {
	if r == nil {
		return nil
	}
	var terms []Term
	for _, j := range plan {
		terms = append(terms, r.OfSite(j)...)
	}
	for i, c := range r.in.Taken(plan) {
		if c.Site != Unserved {
			terms = r.AppendTerms(terms, i, c.Site)
		}
	}
	sums := make([]int64, len(r.List))
	for _, term := range terms {
		sums[term.At] += term.Factor
	}
	for q, sum := range sums {
		if sum > r.List[q].Limit {
			broken = append(broken, q)
		}
	}
	return broken
}

// Rebate returns the most that customer i's terms can take off a sum of rows, at whichever site. Each row
// counts at most as often as its rule's entry in times.
func (r *Rows) Rebate(i int, times []float64) (rebate float64) {
	for k := range r.batches {
		b := &r.batches[k]
		weight := int64(len(r.in.Scenarios(i)))
		if b.rule.Kind == ShareRule {
			weight = 0
			for _, s := range r.in.Scenarios(i) {
				weight += b.weights[s]
			}
		}
		rebate += float64(max(0, -b.demands[i])) * float64(weight) * times[b.index]
	}
	return rebate
}

// Cliques returns sets of sites that are all too near each other. Every two such sites share a set.
func (r *Rows) Cliques() (cliques [][]int) {
	covered := make([][]bool, len(r.Near))
	for j, near := range r.Near {
		covered[j] = make([]bool, len(near))
	}
	for j, near := range r.Near {
		for n, k := range near {
			if covered[j][n] {
				continue
			}
			clique := []int{j, k}
			for _, other := range slices.Concat(near[n+1:], near[:n]) {
				if !slices.ContainsFunc(clique[1:], func(member int) bool { return !r.TooNear(member, other) }) {
					clique = append(clique, other)
				}
			}
			for _, a := range clique {
				for _, b := range clique {
					if at, found := slices.BinarySearch(r.Near[a], b); found {
						covered[a][at] = true
					}
				}
			}
			cliques = append(cliques, slices.Sorted(slices.Values(clique)))
		}
	}
	return cliques
}
