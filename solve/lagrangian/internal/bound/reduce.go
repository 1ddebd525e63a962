package bound

import (
	"math"
	"slices"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve/internal/rankings"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/lp"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/reuse"
)

// What becomes of a parent's site or entry that has no index in the child.
const (
	closed = -1 // it drops out
	beyond = -2 // it is open, or ranked after the end of the child's list
)

// A Reducer derives subproblems from their parents, multipliers included.
// Its zero value is ready to use.
type Reducer struct {
	*rankings.Table // the parent's
	parent, child   *Subproblem

	// Dearest is where costs are cut off, which can only lower a bound. It is also
	// the cost of a customer who is not served and must be, so it lies beyond the limit.
	Dearest float64

	// Leeway lengthens the lists, for a program that must last while U moves far.
	Leeway float64

	woken   bool    // some site of the child rested in the parent
	siteAt  []int32 // the child's index of each of the instance's sites; closed if it rests
	moved   []int32 // the same for each of the parent's sites
	entryAt []int32 // the child's index of each of the parent's entries
	keptAs  []int32 // the child's index of each of the parent's customers

	linkedEnd []int32 // for each of the parent's customers, the end of the entries that links use

	Cutter
	capacityRows
	ruleRows
}

// Reduce fills child with what remains of parent under decisions that include
// the parent's own. It returns false, and fills in no lists, if they leave at
// most one plan.
func (r *Reducer) Reduce(child, parent *Subproblem, d *Decisions, limit float64) bool {
	r.parent, r.child, r.Table, child.table = parent, child, parent.table, parent.table
	r.Dearest = Dearest(limit, r.Grid)
	child.dearest = r.Dearest
	if child.Copy(d); !r.reduceSites() {
		return false
	}
	child.Customers = slices.Grow(child.Customers[:0], len(parent.Customers))
	child.Entries = slices.Grow(child.Entries[:0], len(parent.Entries))
	child.settled = append(child.settled[:0], parent.settled...)
	child.kept = append(child.kept[:0], parent.kept...)
	r.rebates.load(parent)
	r.entryAt = reuse.Any(r.entryAt, len(parent.Entries))
	r.keptAs = reuse.Any(r.keptAs, len(parent.Customers))
	r.markLinked()
	for i := range parent.Customers {
		r.makeRoom(i)
		r.keptAs[i] = r.reduceCustomer(parent.Customers[i], r.linkedEnd[i])
	}
	r.reducePairCuts()
	r.reduceLinks()
	r.reduceRows()
	return true
}

func (r *Reducer) reduceRows() {
	for q := range r.parent.Rows {
		if kind := r.parent.Rows[q].Kind; kind < lp.ParityCut || kind > lp.CliqueCut {
			kind.Unknown("the reducer")
		}
	}
	r.child.Rows, r.child.Terms = r.child.Rows[:0], r.child.Terms[:0]
	r.addCapacityRows()
	r.reduceParityCuts()
	r.reduceCrowdCuts()
	r.addRuleRows()
	r.reduceCliques()
}

// makeRoom enlarges many entries at a stroke, going by the customers done so far.
// Append's small steps would leave four times their size as garbage.
func (r *Reducer) makeRoom(done int) {
	const many = 1 << 16
	if n := len(r.child.Entries); n >= many && cap(r.child.Entries)-n < n/done {
		rest := n * (len(r.parent.Customers) - done) / done
		r.child.Entries = slices.Grow(r.child.Entries, min(rest+rest/8, 7*n))
	}
}

// Dearest returns a cost well beyond the limit, and on the grid if there is one.
func Dearest(limit, grid float64) float64 {
	if grid > 0 {
		return (math.Ceil(2*max(limit, 0)/grid) + 1) * grid
	}
	const least = 1e-200 // a normal number, when the limit is next to zero
	return 2*max(limit, 0) + least
}

func (r *Reducer) reduceSites() bool {
	parent, child := r.parent, r.child
	child.Constant, child.folded = parent.Constant, parent.folded
	child.Theta, child.Unit, child.Weight = parent.Theta, parent.Unit, parent.Weight
	open := 0
	r.siteAt = reuse.Any(r.siteAt, len(child.Status))
	for j, status := range child.Status {
		if r.siteAt[j] = closed; status == pup.Open {
			r.siteAt[j], open = beyond, open+1
		}
	}
	child.Sites, child.Resting, r.woken = child.Sites[:0], 0, false
	r.moved = reuse.Any(r.moved, len(parent.Sites))
	for j, site := range parent.Sites {
		status := child.Status[site.ID]
		rests := status == pup.Free && site.Rest && r.CostsOnly
		r.woken = r.woken || site.Resting && !rests && status != pup.Closed
		switch site.Resting = rests; {
		case status == pup.Open:
			child.Constant += site.Cost
		case status == pup.Closed:
		case rests:
			child.Sites, child.Resting = append(child.Sites, site), child.Resting+1
		default:
			r.siteAt[site.ID] = int32(len(child.Sites))
			child.Sites = append(child.Sites, site)
		}
		r.moved[j] = r.siteAt[site.ID]
	}
	child.MinOpen, child.MaxOpen = max(child.Least-open, 0), min(child.Most-open, len(child.Sites))
	return child.MaxOpen > 0 && child.MinOpen < len(child.Sites)
}

// slack is how far U may move, as a share of itself and of the customer's scale,
// before the end of the list holds it back.
const slack = 0.045

// reduceCustomer appends the customer to the child and returns its index there,
// or closed if it needs no list any more.
func (r *Reducer) reduceCustomer(c lp.Customer, linkedEnd int32) int32 {
	child, list := r.child, r.List(int(c.ID))
	if c.Scale = min(c.Scale, r.Dearest); c.Scale == 0 {
		c.Scale = r.Dearest / float64(len(r.parent.Customers))
	}
	// The list should hold every pair cheap enough to matter while U moves a little.
	reach := c.U + r.Leeway + slack*(c.Scale+math.Abs(c.U))
	// Without customers a program takes no steps, and its rows would get no multipliers. So one stays.
	mayFold := child.Resting == 0 && r.CostsOnly && (r.Rows == nil || len(child.Customers) > 0 || child.MaxOpen == 1)
	if child.MaxOpen == 1 && mayFold {
		reach = math.Inf(1)
	}
	if r.woken {
		r.reread(&c, list, reach)
	} else if r.copyEntries(&c, list, reach, int(max(linkedEnd-c.First, 0))); c.Next != complete {
		r.extend(&c, list, reach, r.rebatedEnd(&c, reach))
	}
	c.Fallback = min(c.Fallback, r.Dearest)
	entries := child.Entries[c.First:]
	if c.Next == complete && mayFold {
		// Sites at the end of the list that cost the same as the fallback change nothing.
		for n := len(entries); n > 0 && entries[n-1].Cost == c.Fallback; n-- {
			c.U += entries[n-1].V
			entries = entries[:n-1]
		}
	}
	if c.Next == complete && (mayFold && (len(entries) <= 1 || child.MaxOpen == 1) || child.Resting == 0 && len(entries) == 0) {
		r.fold(&c, entries)
		child.Entries = child.Entries[:c.First]
		return closed
	}
	c.End = c.First + int32(len(entries))
	child.Entries = child.Entries[:c.End]
	child.Customers = append(child.Customers, c)
	return int32(len(child.Customers) - 1)
}

// copyEntries appends the parent's entries that are still undecided and ranked
// before any open site, less an idle tail that is out of reach. The first so many are linked, and never idle.
func (r *Reducer) copyEntries(c *lp.Customer, list *rankings.List, reach float64, linked int) {
	old, at := r.parent.Entries[c.First:c.End], r.entryAt[c.First:c.End]
	entries := r.child.Entries
	c.First = int32(len(entries))
	end := len(old)
	for ; c.Next != complete && end > linked && isIdle(&old[end-1]) && list.LeastFrom[old[end-1].Place] >= reach; end-- {
		c.Next = old[end-1].Place
	}
	// Every entry is written and only kept ones are counted: a branch on that
	// would be a coin toss to the processor.
	n, k := len(entries), 0
	entries = slices.Grow(entries, end)[:n+end]
	for ; k < end; k++ {
		e := &old[k]
		site := r.moved[e.Site]
		if site == beyond {
			c.Next, c.At, c.Fallback = complete, r.parent.Sites[e.Site].ID, e.Cost
			break
		}
		to := &entries[n]
		to.Site, to.Place, to.Y, to.W, to.Cost, to.V = site, e.Place, e.Y, e.W, e.Cost, e.V
		if e.Cost > r.Dearest {
			to.Cost = r.Dearest
		}
		gone := site >> 31 // closed, or else 0
		at[k] = int32(n) | gone
		n += int(1 + gone)
	}
	r.dropTail(c, old[k:], at[k:])
	r.child.Entries = entries[:n]
}

func isIdle(e *lp.Entry) bool { return e.Y == 0 && e.W == 0 && e.V == 0 }

// dropTail moves V into U, which keeps the reduced costs of the earlier entries.
func (r *Reducer) dropTail(c *lp.Customer, tail []lp.Entry, at []int32) {
	for k := range tail {
		at[k] = beyond
		c.U += tail[k].V
	}
}

// reread builds the list from the ranking's start, for the sake of sites that
// have woken, and carries the guess over to it.
func (r *Reducer) reread(c *lp.Customer, list *rankings.List, reach float64) {
	old, at := r.parent.Entries[c.First:c.End], r.entryAt[c.First:c.End]
	inUse := len(old)
	for inUse > 0 && isIdle(&old[inUse-1]) {
		inUse--
	}
	through := int32(0)
	if inUse > 0 {
		through = old[inUse-1].Place + 1
	}
	c.First, c.Next, c.At = int32(len(r.child.Entries)), 0, nowhere
	r.extend(c, list, reach, through)
	n, entries := c.First, r.child.Entries
	for k := range old {
		for int(n) < len(entries) && entries[n].Place < old[k].Place {
			n++
		}
		if int(n) == len(entries) && r.moved[old[k].Site] != closed {
			r.dropTail(c, old[k:], at[k:])
			return
		}
		if at[k] = closed; int(n) < len(entries) && entries[n].Place == old[k].Place {
			at[k], entries[n].Y, entries[n].W, entries[n].V = n, old[k].Y, old[k].W, old[k].V
		}
	}
}

// extend reads on in the ranking until the list is complete, or has two entries,
// covers the places before through, and all that follows is out of reach or,
// unless the reach is endless, costs the same.
func (r *Reducer) extend(c *lp.Customer, list *rankings.List, reach float64, through int32) {
	entries := r.child.Entries
	defer func() { r.child.Entries = entries }()
	flat := int32(math.MaxInt32)
	if !list.Partial && !math.IsInf(reach, 1) {
		flat = int32(list.Flat)
	}
	for place := c.Next; int(place) < len(list.Site) || list.Partial; place++ {
		if int(place) == len(list.Site) {
			list, place = r.Longer(int(c.ID), list), place-1
			continue
		}
		site := r.siteAt[list.Site[place]]
		switch {
		case site == beyond:
			c.Next, c.At, c.Fallback = complete, list.Site[place], list.Excess[place]
			return
		case site == closed && r.child.Resting == 0:
		case (list.LeastFrom[place] >= reach || place >= flat) && len(entries) >= int(c.First)+2 && place >= through:
			c.Next, c.Fallback = place, list.LeastFrom[place]
			return
		case site != closed:
			cost := min(list.Excess[place], r.Dearest)
			entries = append(entries, lp.Entry{Site: site, Place: place, Cost: cost, W: float32(max(c.U-cost, 0) / r.child.Unit)})
		}
	}
	c.Next, c.Fallback = complete, list.Unserved
}

// fold accounts for a customer of whose entries at most one will open: its cost
// is linear in the sites.
func (r *Reducer) fold(c *lp.Customer, entries []lp.Entry) {
	child := r.child
	child.Constant += c.Fallback
	child.folded += c.Fallback
	for _, e := range entries {
		child.Sites[e.Site].Cost += e.Cost - c.Fallback
		child.folded += e.Cost + c.Fallback
	}
	if r.Rows.HasPairs() && c.At != nowhere {
		r.pairTerms = r.Rows.AppendTerms(r.pairTerms[:0], int(c.ID), int(c.At))
		for _, term := range r.pairTerms {
			child.kept[term.At] += term.Factor
		}
	}
	if r.Capacities != nil && c.At != nowhere {
		for _, scenario := range r.ScenariosOf(int(c.ID)) {
			child.settled[r.Bin(c.At, scenario)] += r.Demands[c.ID]
		}
	}
}
