package bound

import (
	"cmp"
	"slices"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/reuse"
)

// forcing is a judge's scratch space for [Judge.propagateRules].
type forcing struct {
	sorted   [][]pup.Term // for each row on sites alone, its terms by rising factor
	free     []pup.Term
	terms    []pup.Term
	activity []int64 // by row
	changed  bool
}

// propagateRules decides the sites whose other side breaks a side rule in every plan, and reports
// whether any plan is left. All of it is in whole numbers.
func (j *Judge) propagateRules(d *Decisions) bool {
	if j.Rows == nil {
		return true
	}
	if j.sorted == nil {
		for _, row := range j.Rows.List {
			byFactor := func(a, b pup.Term) int { return cmp.Compare(a.Factor, b.Factor) }
			j.sorted = append(j.sorted, slices.SortedFunc(slices.Values(row.Sites), byFactor))
		}
	}
	for j.changed = true; j.changed; {
		if j.changed = false; !j.closeNear(d) || !j.keepSums(d) || !j.changed && !j.keepLoads(d) {
			return false
		}
	}
	return true
}

func (j *Judge) closeNear(d *Decisions) bool {
	for open, near := range j.Rows.Near {
		for k := 0; d.Status[open] == pup.Open && k < len(near); k++ {
			if d.Status[near[k]] == pup.Closed {
				continue
			}
			if j.Proof != nil {
				j.Proof.TooNear(d.Node, near[k], open)
			}
			if !d.force(near[k], pup.Closed) {
				return false
			}
		}
	}
	return true
}

// forceBy decides a site because of a row.
func (j *Judge) forceBy(d *Decisions, row, site int, status pup.Status) (anyLeft bool) {
	if j.changed = true; j.Proof != nil {
		j.Proof.Forced(d.Node, row, uint64(2*site)+uint64(pup.Closed-status))
	}
	return d.force(site, status)
}

// keepSums finds the least sum of each row on sites alone that the count allows. As in [Pricer.choose],
// going against that choice at one site adds at least the gap from its factor to the marginal one.
func (j *Judge) keepSums(d *Decisions) bool {
	var count [pup.Closed + 1]int
	for _, status := range d.Status {
		count[status]++
	}
	for q, terms := range j.sorted {
		free := count[pup.Free]
		least, most := max(d.Least-count[pup.Open], 0), min(d.Most-count[pup.Open], free)
		if least > most {
			return true // the reducer finds that no plan is left
		} else if j.Rows.List[q].HasPairs {
			continue
		}
		slack := j.Rows.List[q].Limit
		j.free = j.free[:0]
		for _, term := range terms {
			if status := d.Status[term.At]; status == pup.Open {
				slack -= term.Factor
			} else if status == pup.Free {
				j.free = append(j.free, term)
			}
		}
		sum, in, out := leastSum(j.free, free, least, most)
		if slack -= sum; slack < 0 {
			if d.Leaf.Close(); j.Proof != nil {
				j.Proof.Broken(d.Node, q)
			}
			return false
		}
		for _, term := range j.free {
			status := pup.Closed
			if out-term.Factor > slack && least < free {
				status = pup.Open
			} else if term.Factor-in <= slack || most == 0 {
				continue
			}
			j.forceBy(d, q, term.At, status)
			count[pup.Free], count[status] = count[pup.Free]-1, count[status]+1
		}
	}
	return true
}

// leastSum chooses from least to most of so many sites. The terms, by rising factor, are those of some, and
// the others have the factor 0. It also returns the marginal factors for opening and for closing a site.
func leastSum(terms []pup.Term, sites, least, most int) (sum, in, out int64) {
	negative, _ := slices.BinarySearchFunc(terms, 0, func(t pup.Term, x int64) int { return cmp.Compare(t.Factor, x) })
	zeros := sites - len(terms)
	factor := func(k int) int64 {
		if k >= 0 && k < negative {
			return terms[k].Factor
		} else if k >= negative+zeros && k < sites {
			return terms[k-zeros].Factor
		}
		return 0
	}
	count := min(max(negative, least), most)
	for k := range count {
		sum += factor(k)
	}
	if in, out = factor(count-1), factor(count); count < most {
		in = max(in, 0)
	}
	if count > least {
		out = min(out, 0)
	}
	return sum, in, out
}

// keepLoads closes the sites whose load, once they are open, breaks a rule. A site gets at most the customers
// who prefer it to every open one, and at least those who have no better one left.
func (j *Judge) keepLoads(d *Decisions) bool {
	if j.Instance().HasOnly(^pup.LoadRule) {
		return true
	}
	j.activity = reuse.Zero(j.activity, len(j.Rows.List))
	for i := range j.NumCustomers() {
		list, isFirst, served := j.List(i), true, false
		for k := 0; k < len(list.Site) && !served; k++ {
			status := d.Status[list.Site[k]]
			if status == pup.Closed {
				continue
			}
			j.terms = j.Rows.AppendTerms(j.terms[:0], i, int(list.Site[k]))
			for _, term := range j.terms {
				if (term.Factor < 0 || isFirst) && j.Rows.List[term.At].Site >= 0 {
					j.activity[term.At] += term.Factor
				}
			}
			isFirst, served = false, status == pup.Open
		}
		if list.Partial && !served { // any site might get this customer
			return true
		}
	}
	for q := range j.Rows.List {
		row := &j.Rows.List[q]
		if row.Site < 0 || d.Status[row.Site] == pup.Closed {
			continue
		}
		for _, term := range row.Sites {
			j.activity[q] += term.Factor
		}
		if j.activity[q] > row.Limit && !j.forceBy(d, q, row.Site, pup.Closed) {
			return false
		}
	}
	return true
}
