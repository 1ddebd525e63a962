package mip

import (
	"fmt"
	"math"
	"slices"

	"github.com/pupgen/pupgen/internal/highs"
	"github.com/pupgen/pupgen/pup"
)

// StateRules adds the side rules that are rows on the sites alone, for a model that has no columns for pairs.
// The others are kept by the rows that exclude each plan that breaks them.
func (a *Attempt) StateRules(to *highs.Rows) {
	rows := a.In.Rows()
	if rows == nil {
		return
	}
	for _, row := range rows.List {
		if !row.HasPairs {
			a.stateSum(row, to)
		}
	}
	for _, clique := range rows.Cliques() {
		to.Begin(math.Inf(-1), 1)
		for _, j := range clique {
			to.Term(a.FirstSite+j, 1)
		}
	}
	for i := range a.In.NumCustomers() {
		a.stateReach(i, to)
	}
}

// stateSum rounds a tiny coefficient in the row's favour, as HiGHS would drop it.
func (a *Attempt) stateSum(row pup.Row, to *highs.Rows) {
	const tiny = 1e-8
	to.Begin(math.Inf(-1), float64(row.Limit)/float64(row.Scale))
	for _, term := range row.Sites {
		if f := float64(term.Factor) / float64(row.Scale); f >= tiny {
			to.Term(a.FirstSite+term.At, f)
		} else if f < 0 {
			to.Term(a.FirstSite+term.At, min(f, -tiny))
		}
	}
}

// stateReach says that a site which is too far for the customer opens only beside a near one that it prefers.
// One row stands for each run of such sites, of which no more can open than the count allows.
func (a *Attempt) stateReach(i int, to *highs.Rows) {
	var near, far []int
	_, most := a.In.OpenRange()
	flush := func(isLast bool) {
		if len(far) == 0 {
			return
		}
		if isLast && !a.In.HasUnservedCost() { // only a near site can serve the customer
			to.Begin(1, math.Inf(1))
		} else {
			to.Begin(0, math.Inf(1))
			for _, j := range far {
				to.Term(a.FirstSite+j, -1/float64(min(len(far), most)))
			}
		}
		for _, j := range near {
			to.Term(a.FirstSite+j, 1)
		}
		far = far[:0]
	}
	for _, c := range a.In.Ranking(i) {
		if a.In.Rows().Bars(i, c) {
			far = append(far, c.Site)
		} else {
			flush(false)
			near = append(near, c.Site)
		}
	}
	flush(true)
}

// excludeInfeasible queues rows against a plan that breaks a capacity or a side rule. It reports
// whether the plan is such, is new, and has a cost.
func (a *Attempt) excludeInfeasible(plan pup.Plan) bool {
	key := fmt.Sprint(plan)
	if a.priced[key] || a.In.CheckSites(plan) != nil {
		return false
	}
	a.priced[key] = true
	x := make([]float64, a.In.NumSites())
	for _, j := range plan {
		x[j] = 1
	}
	if a.In.Overloads(plan) != nil {
		a.CutOverloads(x, &a.excluded)
		return true
	}
	broken := a.In.Rows().Broken(plan)
	for _, q := range broken {
		a.demandChange(x, a.remedies(plan, x, q))
	}
	if broken == nil { // HiGHS's tolerances have let it through
		a.demandChange(x, slices.Repeat([]bool{true}, len(x)))
	}
	return true
}

// remedies marks the sites at which a plan must differ somewhere if the row's sum is to fall. A customer's
// term falls only if a site opens that it prefers, or if its own site closes, and it has a lower one there.
func (a *Attempt) remedies(plan pup.Plan, x []float64, q int) []bool {
	rows, marked := a.In.Rows(), make([]bool, len(x))
	for _, term := range rows.List[q].Sites {
		marked[term.At] = (term.Factor > 0) == (x[term.At] == 1)
	}
	var terms []pup.Term
	factor := func(i, j int) int64 {
		terms = rows.AppendTerms(terms[:0], i, j)
		if k := slices.IndexFunc(terms, func(t pup.Term) bool { return t.At == q }); k >= 0 {
			return terms[k].Factor
		}
		return 0
	}
	for i, rank := range a.In.Assign(plan) {
		ranking, now := a.In.Ranking(i), int64(0)
		if rank == pup.Unserved {
			rank = len(ranking)
		} else if now = factor(i, ranking[rank].Site); now > 0 { // the unserved have no term
			marked[ranking[rank].Site] = true
		}
		for k, c := range ranking {
			if factor(i, c.Site) < now {
				marked[ranking[min(k, rank)].Site] = true
			}
		}
	}
	return marked
}

// demandChange queues the row that a plan differs from x at one of the marked sites.
func (a *Attempt) demandChange(x []float64, marked []bool) {
	lower := 1.0
	for j, isMarked := range marked {
		if isMarked {
			lower -= x[j]
		}
	}
	a.excluded.Begin(lower, math.Inf(1))
	for j, isMarked := range marked {
		if isMarked {
			a.excluded.Term(a.FirstSite+j, 1-2*x[j])
		}
	}
}
