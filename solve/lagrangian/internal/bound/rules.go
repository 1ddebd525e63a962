package bound

import (
	"math"
	"slices"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve/internal/rankings"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/lp"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/reuse"
)

// ruleRows is a reducer's scratch space.
type ruleRows struct {
	drafts    []draft // by row
	pairTerms []pup.Term
	rebates   rebates
}

// A draft is one of the rules' rows, as far as it has been stated for a subproblem.
type draft struct {
	terms []lp.Term
	limit int64   // less what is decided already
	most  int64   // the most that the terms can add up to
	per   float64 // makes the largest factor 1
	l     float64
}

func (d *draft) add(term lp.Term, factor int64) {
	term.Factor = float64(factor) * d.per
	d.terms = append(d.terms, term)
}

// addZ joins two terms on one z, which mostly cancel.
func (d *draft) addZ(customer, entry int32, factor int64) {
	last := len(d.terms) - 1
	if last < 0 || !d.terms[last].OnZ || d.terms[last].At != entry {
		d.add(lp.Term{Customer: customer, At: entry, OnZ: true}, factor)
	} else if d.terms[last].Factor += float64(float64(factor) * d.per); d.terms[last].Factor == 0 {
		d.terms = d.terms[:last]
	}
}

// addRuleRows states each row that can still be broken, on the undecided sites and the customers' entries.
// A customer whose list is cut short has no term for what lies beyond it; see [Pricer.priceTails].
func (r *Reducer) addRuleRows() {
	if r.Rows == nil {
		return
	}
	child := r.child
	r.drafts = reuse.Any(r.drafts, len(r.Rows.List))
	for q, row := range r.Rows.List {
		r.drafts[q] = draft{terms: r.drafts[q].terms[:0], limit: row.Limit, per: 1 / float64(row.Scale)}
	}
	for q, kept := range child.kept {
		r.drafts[q].limit -= kept
	}
	for _, row := range r.parent.Rows {
		if row.Kind == lp.RuleRow {
			r.drafts[row.Rule].l = row.L
		}
	}
	r.addSiteTerms()
	for i := 0; i < len(child.Customers) && r.Rows.HasPairs(); i++ {
		r.addPairTerms(int32(i))
	}
	scale := r.siteScale()
	for q, d := range r.drafts {
		if d.most <= d.limit {
			continue
		}
		row := lp.Row{Kind: lp.RuleRow, Rule: int32(q), First: int32(len(child.Terms)), L: d.l, Scale: scale}
		if stated := &r.Rows.List[q]; stated.HasPairs && stated.Site < 0 {
			row.Scale *= shareScale
		}
		child.Terms = append(child.Terms, d.terms...)
		row.End, row.Limit = int32(len(child.Terms)), float64(d.limit)*d.per
		child.Rows = append(child.Rows, row)
	}
}

// shareScale is how much larger the multiplier of a share may grow than that of a row about one site.
const shareScale = 10

// siteScale returns about what the last site that opens saves: a part of what its customers cost.
func (r *Reducer) siteScale() (scale float64) {
	const part = 0.3
	for _, c := range r.child.Customers {
		scale += c.Scale
	}
	if scale == 0 {
		scale = r.Dearest
	}
	return part * scale / float64(min(r.child.MaxOpen, r.UsualCount()))
}

func (r *Reducer) addSiteTerms() {
	for j, status := range r.child.Status {
		for k, terms := 0, r.Rows.OfSite(j); status == pup.Open && k < len(terms); k++ {
			r.drafts[terms[k].At].limit -= terms[k].Factor
		}
	}
	for at, site := range r.child.Sites {
		for _, term := range r.Rows.OfSite(int(site.ID)) {
			d := &r.drafts[term.At]
			d.add(lp.Term{Customer: lp.NoCustomer, At: int32(at)}, term.Factor)
			d.most += max(term.Factor, 0)
		}
	}
}

// addPairTerms states a load on y, and a share on z: a share has the same factor for long runs of
// a list, and y is the step from one z to the next. At an open site a customer's y is 1 - z.
func (r *Reducer) addPairTerms(i int32) {
	child, c := r.child, &r.child.Customers[i]
	for k := c.First; k < c.End; k++ {
		r.pairTerms = r.Rows.AppendTerms(r.pairTerms[:0], int(c.ID), int(child.Sites[child.Entries[k].Site].ID))
		for _, term := range r.pairTerms {
			d := &r.drafts[term.At]
			if d.most = min(d.most+max(term.Factor, 0), plenty); r.Rows.List[term.At].Site >= 0 {
				d.add(lp.Term{Customer: i, At: k}, term.Factor)
				continue
			}
			if k > c.First {
				d.addZ(i, k-1, -term.Factor)
			}
			d.addZ(i, k, term.Factor)
		}
	}
	if c.At == nowhere {
		return
	}
	r.pairTerms = r.Rows.AppendTerms(r.pairTerms[:0], int(c.ID), int(c.At))
	for _, term := range r.pairTerms {
		d := &r.drafts[term.At]
		d.addZ(i, c.End-1, -term.Factor)
		d.limit, d.most = d.limit-term.Factor, min(d.most+max(-term.Factor, 0), plenty)
	}
}

// plenty is beyond any limit, and leaves room to add a factor.
const plenty = math.MaxInt64 / 2

// AddClique adds the cut which says that at most one of some sites opens, unless they are not all too near
// each other. They must be in rising order. The cut keeps the slice.
func (c *Cutter) AddClique(t *rankings.Table, s *Subproblem, guess lp.Row) {
	for k, j := range guess.Crowd {
		if slices.ContainsFunc(guess.Crowd[:k],
			func(before int32) bool { return before >= j || !t.Rows.TooNear(int(before), int(j)) }) {
			return
		}
	}
	guess.Kind, guess.First, guess.Limit = lp.CliqueCut, int32(len(s.Terms)), 1
	for _, j := range guess.Crowd {
		if at, found := s.indexOf(j); found {
			s.Terms = append(s.Terms, lp.Term{Customer: lp.NoCustomer, At: int32(at), Factor: 1})
		}
	}
	guess.End = int32(len(s.Terms))
	s.Rows = append(s.Rows, guess)
}

// indexOf returns where one of the instance's sites stands in the program, whose sites keep their order.
func (s *Subproblem) indexOf(j int32) (at int, found bool) {
	return slices.BinarySearchFunc(s.Sites, j, func(site lp.Site, j int32) int { return int(site.ID - j) })
}

// reduceCliques keeps the cuts that are in use and have two sites left.
func (r *Reducer) reduceCliques() {
	child := r.child
	for _, row := range r.parent.Rows {
		if row.Kind != lp.CliqueCut || !(row.L > 0 || row.Fresh) {
			continue
		}
		if row.First, row.Fresh = int32(len(child.Terms)), false; row.Scale == 0 {
			row.Scale = r.siteScale()
		}
		for _, j := range row.Crowd {
			if at, found := child.indexOf(j); found {
				child.Terms = append(child.Terms, lp.Term{Customer: lp.NoCustomer, At: int32(at), Factor: 1})
			}
		}
		if row.End = int32(len(child.Terms)); row.End > row.First+1 {
			child.Rows = append(child.Rows, row)
		} else {
			child.Terms = child.Terms[:row.First]
		}
	}
}
