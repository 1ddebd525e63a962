package gen

// The side rules add the same to every formulation:
//
//	rule_K    the rows of the Kth rule, if it is a sum, a load or a share; rule_K_N if it has several
//	apart_N   at most one opens of some sites that are all too near each other
//	trip_I    customer I takes none of the trips that are too long

import (
	"fmt"
	"math"
	"slices"

	"github.com/pupgen/pupgen/pup"
)

// leastFactor is the least size of a coefficient that a rule's row keeps. Solvers drop smaller ones,
// which would make the row stricter than the rule.
const leastFactor = 1e-8

type ruleRows struct {
	in      *pup.Instance
	list    []ruleRow
	cliques [][]int
	first   int // the number of the first row among those that have guests
}

type ruleRow struct {
	*pup.Row
	name name
	per  float64 // divides the row's numbers; it is negative if the row has turned the rule's signs
}

func newRuleRows(in *pup.Instance, first int) ruleRows {
	r := ruleRows{in: in, first: first}
	if in.Rows() == nil {
		return r
	}
	counts := make([]int32, len(in.SideRules()))
	for q := range in.Rows().List {
		row := ruleRow{Row: &in.Rows().List[q], per: 1}
		counts[row.Rule]++
		row.name = name{"rule", int32(row.Rule + 1), counts[row.Rule]}
		for float64(row.Scale) > 1000*largestCapacity*row.per {
			row.per *= 10
		}
		if row.Negated {
			row.per = -row.per
		}
		r.list = append(r.list, row)
	}
	for q, row := range r.list {
		if counts[row.Rule] == 1 {
			r.list[q].name.second = 0
		}
	}
	r.cliques = in.Rows().Cliques()
	return r
}

// coefficient rounds a tiny one in the row's favour.
func (row ruleRow) coefficient(factor int64) float64 {
	if size := math.Abs(row.per); math.Abs(float64(factor)) < leastFactor*size {
		return float64(min(max(factor, -1), 0)) * leastFactor * size / row.per
	}
	return float64(factor) / row.per
}

// addPairs lists the terms that a customer's block has in the rows, and bars its trips that are too long.
func (r ruleRows) addPairs(b *block) {
	rows := r.in.Rows()
	if rows == nil {
		return
	}
	var terms []pup.Term
	for k, choice := range b.ranking {
		terms = rows.AppendTerms(terms[:0], b.customer, choice.Site)
		for _, t := range terms {
			if row := r.list[t.At]; row.coefficient(t.Factor) != 0 {
				b.loads = append(b.loads, load{r.first + t.At, row.name, term{row.coefficient(t.Factor), b.y + ref(k)}})
			}
		}
		if rows.Bars(b.customer, choice) {
			b.addTerm(1, b.y+ref(k))
		}
	}
	if len(b.terms) > b.used {
		b.addRow(b.ownName("trip"), atMost, 0)
	}
}

// state adds the rows to the sites' block, given each row's guests.
func (r ruleRows) state(b *block, guests [][]guest) {
	for q, row := range r.list {
		b.addGuests(guests[r.first+q])
		for _, t := range row.Sites {
			b.addTerm(row.coefficient(t.Factor), siteRef(t.At))
		}
		s := atMost
		if row.Negated {
			s = atLeast
		}
		b.addRow(row.name, s, float64(row.Limit)/row.per)
	}
	for n, clique := range r.cliques {
		for _, j := range clique {
			b.addTerm(1, siteRef(j))
		}
		b.addRow(name{stem: "apart", first: int32(n + 1)}, atMost, 1)
	}
}

// warning names the first rule whose sums lie so close together that a solver may confuse them.
func (r ruleRows) warning() string {
	for _, row := range r.list {
		step := int64(0)
		for _, t := range row.Sites {
			for f := max(t.Factor, -t.Factor); f != 0; {
				step, f = f, step%f
			}
		}
		isLarge := func(t pup.Term) bool { return max(t.Factor, -t.Factor)/step > largestCapacity }
		if row.HasPairs && row.Site >= 0 && row.Scale > largestCapacity ||
			!row.HasPairs && slices.ContainsFunc(row.Sites, isLarge) {
			return fmt.Sprintf("the numbers of the rule %s have more than six digits, so a solver may accept a plan that "+
				"breaks it by a few millionths; verify refutes such a plan", quoteID(r.in.SideRules()[row.Rule].Text))
		}
	}
	return ""
}

// Rules says for the file's header which rows each rule has.
func (f *file) Rules() (lines []string) {
	for k, rule := range f.in.SideRules() {
		rows := fmt.Sprintf("rule_%d", k+1)
		switch {
		case rule.Kind == pup.SpacingRule:
			rows = "apart_N"
		case rule.Kind == pup.TripRule:
			rows = "trip_I"
		case slices.ContainsFunc(f.rules.list, func(row ruleRow) bool { return row.Rule == k && row.name.second > 0 }):
			rows += "_N"
		}
		lines = append(lines, rows+" is the rule "+quoteID(rule.Text))
	}
	return lines
}
