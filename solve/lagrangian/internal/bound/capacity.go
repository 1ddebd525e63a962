package bound

import (
	"cmp"
	"math"
	"slices"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/lp"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/reuse"
)

// capacityRows is a reducer's scratch space.
type capacityRows struct {
	terms [][]lp.Term // by bin
	guess []float64
}

// Share returns the part of a capacity that a demand takes. Past 2 it says no
// more, and a smaller share only weakens the row.
func Share(demand, capacity int64) float64 {
	if demand >= 2*capacity {
		return 2 * float64(min(demand, 1))
	}
	return float64(demand) / float64(capacity)
}

// addCapacityRows says for each site that could overflow that the shares of its
// customers add up to at most its x. At an open site a customer's y is 1 - z.
func (r *Reducer) addCapacityRows() {
	if r.Capacities == nil {
		return
	}
	child := r.child
	r.terms, r.guess = reuse.Any(r.terms, r.NumBins()), reuse.Zero(r.guess, r.NumBins())
	for bin := range r.terms {
		r.terms[bin] = r.terms[bin][:0]
	}
	for _, row := range r.parent.Rows {
		if row.Kind == lp.CapacityRow {
			r.guess[r.Bin(row.Site, int(row.Scenario))] = row.L
		}
	}
	scale := 0.0
	for i, c := range child.Customers {
		scale += c.Scale / float64(len(child.Customers))
		for _, scenario := range r.ScenariosOf(int(c.ID)) {
			r.addLoadTerms(int32(i), scenario)
		}
	}
	for bin, terms := range r.terms {
		j, shares := bin/r.Scenarios, 0.0
		for _, term := range terms {
			shares += math.Abs(term.Factor)
		}
		taken := Share(child.settled[bin], r.Capacities[j])
		if len(terms) == 0 || taken+shares <= 1 {
			continue
		}
		row := lp.Row{
			Kind: lp.CapacityRow, First: int32(len(child.Terms)), Site: int32(j), Scenario: int32(bin % r.Scenarios),
			L: r.guess[bin], Scale: scale * float64(len(terms)) / shares,
		}
		if child.Terms = append(child.Terms, terms...); child.Status[j] == pup.Open {
			row.Limit = 1 - taken - shares
		} else {
			child.Terms = append(child.Terms, lp.Term{Customer: lp.NoCustomer, At: r.siteAt[j], Factor: -1})
		}
		row.End = int32(len(child.Terms))
		child.Rows = append(child.Rows, row)
	}
}

func (r *Reducer) addLoadTerms(i int32, scenario int) {
	child, c := r.child, &r.child.Customers[i]
	demand := r.Demands[c.ID]
	if demand == 0 {
		return
	}
	for k := c.First; k < c.End; k++ {
		j := child.Sites[child.Entries[k].Site].ID
		terms := &r.terms[r.Bin(j, scenario)]
		*terms = append(*terms, lp.Term{Customer: i, At: k, Factor: Share(demand, r.Capacities[j])})
	}
	if c.At != nowhere {
		terms := &r.terms[r.Bin(c.At, scenario)]
		*terms = append(*terms, lp.Term{Customer: i, At: c.End - 1, OnZ: true, Factor: -Share(demand, r.Capacities[c.At])})
	}
}

// loads is a judge's scratch space for [Judge.Propagate].
type loads struct {
	load, extra []int64  // by bin
	heirs       [][]heir // by site: where its customers go next
	largest     []int    // the sites by falling capacity
	mustServe   []int64  // by scenario: the demand of those who cannot go unserved
	other       Decisions
}

type heir struct {
	bin    int
	demand int64
}

// Propagate decides the sites that the rules leave no choice about, and reports whether any plan is left.
func (j *Judge) Propagate(d *Decisions) bool {
	return j.Rehearsal != nil || j.propagateRules(d) && j.propagateCapacities(d)
}

// propagateCapacities draws from the capacities all that follows by two rules, and reports
// whether any plan is left. Loads only fall as more sites open. So:
//
//   - a site that overflows with every undecided site open must be closed;
//   - the largest sites that may open must hold all who have to be served.
//
// It also tries closing each site, and opens those for which that fails by the first rule.
func (j *Judge) propagateCapacities(d *Decisions) bool {
	if j.Capacities == nil {
		return true
	}
	for {
		j.loadAllOpen(d)
		changed := false
		for bin, load := range j.load {
			if site := bin / j.Scenarios; load > j.Capacities[site] && d.Status[site] != pup.Closed {
				if changed = true; !j.overflow(d, bin) {
					return false
				}
			}
		}
		if !changed {
			j.openNeeded(d)
			return j.countNeeded(d)
		}
	}
}

// overflow closes a site that cannot hold the customers who have no better one left.
func (j *Judge) overflow(d *Decisions, bin int) (anyLeft bool) {
	site := bin / j.Scenarios
	if j.Proof != nil {
		j.Proof.Overflow(d.Node, site, bin%j.Scenarios)
	}
	return d.force(site, pup.Closed)
}

// loadAllOpen sends each customer to its first site that is not closed.
func (j *Judge) loadAllOpen(d *Decisions) {
	j.load, j.heirs = reuse.Zero(j.load, j.NumBins()), reuse.Any(j.heirs, len(d.Status))
	for site := range j.heirs {
		j.heirs[site] = j.heirs[site][:0]
	}
	notClosed := func(site int32) bool { return d.Status[site] != pup.Closed }
	for i, demand := range j.Demands {
		sites := j.List(i).Site // a head will do, as it can only miss load
		k := slices.IndexFunc(sites, notClosed)
		if k < 0 {
			continue
		}
		first, next := sites[k], nowhere
		if d.Status[first] == pup.Free {
			next = slices.IndexFunc(sites[k+1:], notClosed)
		}
		for _, scenario := range j.ScenariosOf(i) {
			if j.load[j.Bin(first, scenario)] += demand; next >= 0 && d.Status[sites[k+1+next]] == pup.Open {
				j.heirs[first] = append(j.heirs[first], heir{j.Bin(sites[k+1+next], scenario), demand})
			}
		}
	}
}

// openNeeded opens each site whose closing would overflow an open one.
func (j *Judge) openNeeded(d *Decisions) {
	j.extra = reuse.Zero(j.extra, j.NumBins())
	for site, heirs := range j.heirs {
		for _, h := range heirs {
			if j.extra[h.bin] += h.demand; j.load[h.bin]+j.extra[h.bin] > j.Capacities[h.bin/j.Scenarios] {
				j.SplitOnSite(d, &j.other, int32(site))
				j.overflow(&j.other, h.bin)
				break
			}
		}
		for _, h := range heirs {
			j.extra[h.bin] = 0
		}
	}
}

// countNeeded raises the least number of sites to what can hold the demand.
func (j *Judge) countNeeded(d *Decisions) bool {
	if j.largest == nil {
		j.takeStock()
	}
	lacking, count := slices.Max(j.mustServe), 0
	for site, status := range d.Status {
		if status == pup.Open {
			lacking, count = max(lacking-j.Capacities[site], 0), count+1
		}
	}
	needed := 0
	for _, site := range j.largest {
		if lacking > 0 && d.Status[site] == pup.Free {
			lacking, count = lacking-j.Capacities[site], count+1
			needed = count
		}
	}
	if lacking > 0 || needed > d.Most {
		j.tooFew(d)
		return false
	}
	if needed > d.Least {
		j.SplitOnCount(d, &j.other, needed-1)
		j.tooFew(&j.other)
	}
	return true
}

func (j *Judge) takeStock() {
	for site := range j.Status {
		j.largest = append(j.largest, site)
	}
	slices.SortFunc(j.largest, func(a, b int) int { return cmp.Compare(j.Capacities[b], j.Capacities[a]) })
	j.mustServe = make([]int64, j.Scenarios)
	for i, demand := range j.Demands {
		for _, scenario := range j.ScenariosOf(i) {
			if math.IsInf(j.List(i).Unserved, 1) {
				j.mustServe[scenario] += demand
			}
		}
	}
}

// tooFew ends a node whose sites cannot hold the demand.
func (j *Judge) tooFew(d *Decisions) {
	if d.Leaf.Close(); j.Proof != nil {
		j.Proof.TooFew(d.Node, slices.Index(j.mustServe, slices.Max(j.mustServe)))
	}
}
