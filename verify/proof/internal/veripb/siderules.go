package veripb

import (
	"fmt"
	"slices"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/verify/proof/internal/rules"
	"github.com/pupgen/pupgen/verify/proof/internal/steps"
	"github.com/pupgen/pupgen/verify/proof/internal/wide"
)

// addRow adds a row times its value over its scale. First each term is weakened to
// a multiple of the scale, so that the division rounds only the limit.
func (t *translator) addRow(m steps.RowValue) {
	row := &t.in.Rows().List[m.Row]
	scaled := sum(nil).plus(t.firstRow+id(m.Row), m.Value)
	weaken := func(factor int64, variable string) int64 {
		charge, remainder := rules.Scaled(m.Value, factor, row.Scale)
		if remainder > 0 {
			scaled = fmt.Appendf(scaled, " %s %d * +", variable, remainder)
		}
		return charge
	}
	for _, term := range row.Sites {
		t.price[term.At].Add(weaken(term.Factor, x(term.At)))
	}
	for _, term := range t.pairTerms[m.Row] {
		charge := weaken(term.factor, y(term.customer, term.site))
		if k := slices.Index(t.lists[term.customer].Site, int32(term.site)); k >= 0 {
			t.cost[term.customer][k] += charge
		}
	}
	limit, _ := rules.Scaled(m.Value, -row.Limit, row.Scale)
	t.total.Add(limit)
	t.rows = append(append(t.rows, scaled.divided(row.Scale)...), " +"...)
}

// addClique derives the cut site by site. With k-1 times the cut for the first k, the
// rows of the next site and each of those add up to k times its left side, and to 2k-1.
func (t *translator) addClique(cut steps.CliqueCut, sites []int) {
	if len(sites) < 2 { // it says nothing that x ≤ 1 does not
		return
	}
	row := t.lemma(fmt.Sprint("clique", sites), func() id {
		s := sumOf(t.apart[[2]int{sites[0], sites[1]}])
		for k := 2; k < len(sites); k++ {
			s = fmt.Appendf(s, " %d *", k-1)
			for _, j := range sites[:k] {
				s = s.plus(t.apart[[2]int{j, sites[k]}], 1)
			}
			s = s.divided(int64(k))
		}
		return t.pol(s)
	})
	t.rows = t.rows.plus(row, cut.Value)
	t.total.Add(-cut.Value)
	for _, j := range sites {
		t.price[j].Add(cut.Value)
	}
}

// broken lets propagation find that a row cannot hold. For that it adds the count to the row, and
// says that no customer goes past an open site. The checker has turned the fixing round in the node.
func (t *translator) broken(f *frame, s *steps.Step, n *rules.Node, endsNode bool) {
	helpers := []id{t.pol(sumOf(f.least).plus(f.most, 1))}
	var terms []pairTerm
	if least, most := n.Settle(); least <= most {
		t.total, t.price = wide.Int{}, append(t.price[:0], make([]wide.Int, len(n.Status))...)
		for _, term := range t.in.Rows().List[s.Row].Sites {
			t.price[term.At] = wide.Of(term.Factor)
		}
		_, margin, _ := t.choose(n, least, most)
		helpers, terms = append(helpers, t.pol(sumOf(t.firstRow+id(s.Row)).either(f.least, f.most,
			margin))), t.pairTerms[s.Row]
	}
	last := -1
	for _, term := range terms {
		isOpen := func(site int32) bool { return n.Status[site] == pup.Open }
		if i := term.customer; i != last {
			if open := slices.IndexFunc(t.lists[i].Site, isOpen); open >= 0 {
				helpers = append(helpers, t.pol(sumOf(t.servedBy(i, open)).plus(t.takesOne[i]+1, 1)))
			}
			last = i
		}
	}
	if endsNode {
		t.refute(s.Node)
	} else {
		f.fixings = append(f.fixings, t.rup(f.implies(literal(x(s.Fixings[0].Site), s.Fixings[0].Open))))
	}
	t.forget(helpers...)
}
