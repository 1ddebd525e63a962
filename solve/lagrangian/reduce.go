package lagrangian

import (
	"math"
	"slices"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/lp"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/reuse"
)

// What becomes of a parent's site or entry that has no index in the child.
const (
	closed = -1 // it drops out
	beyond = -2 // it is open, or ranked after the end of the child's list
)

// A reducer derives subproblems from their parents, multipliers included.
type reducer struct {
	*model
	parent, child *subproblem

	// Costs are cut off here, which can only lower a bound. It is also the cost
	// of going unserved, so it must lie beyond the limit.
	dearest float64

	// leeway lengthens the lists, for a program that must last while U moves far.
	leeway float64

	siteAt  []int32 // the child's index of each of the instance's undecided sites
	moved   []int32 // the child's index of each of the parent's sites
	entryAt []int32 // the child's index of each of the parent's entries
	keptAs  []int32 // the child's index of each of the parent's customers
}

// reduce fills child with what remains of parent under parent's statuses. It
// returns false, and fills in the statuses only, if they leave at most one plan.
func (r *reducer) reduce(child, parent *subproblem, limit float64) bool {
	r.parent, r.child = parent, child
	r.dearest = 2*max(limit, 0) + minDearest
	if !r.reduceSites() {
		return false
	}
	child.Customers = slices.Grow(child.Customers[:0], len(parent.Customers))
	child.Entries = slices.Grow(child.Entries[:0], len(parent.Entries))
	r.entryAt = reuse.Any(r.entryAt, len(parent.Entries))
	r.keptAs = reuse.Any(r.keptAs, len(parent.Customers))
	for i := range parent.Customers {
		r.keptAs[i] = r.reduceCustomer(parent.Customers[i])
	}
	r.reduceCuts()
	return true
}

// minDearest keeps dearest a normal number when the limit is next to zero.
const minDearest = 1e-200

func (r *reducer) reduceSites() bool {
	parent, child := r.parent, r.child
	child.status = append(child.status[:0], parent.status...)
	child.constant, child.folded, child.Theta = parent.constant, parent.folded, parent.Theta
	child.startLimit, child.boundedAt = parent.startLimit, parent.boundedAt
	child.Open = r.P
	for _, status := range child.status {
		if status == pup.Open {
			child.Open--
		}
	}
	child.Sites = child.Sites[:0]
	r.siteAt = reuse.Any(r.siteAt, len(child.status))
	r.moved = reuse.Any(r.moved, len(parent.Sites))
	for j, site := range parent.Sites {
		switch child.status[site.ID] {
		case pup.Closed:
			r.moved[j] = closed
		case pup.Open:
			r.moved[j] = beyond
			child.constant += site.Cost
		default:
			r.moved[j], r.siteAt[site.ID] = int32(len(child.Sites)), int32(len(child.Sites))
			child.Sites = append(child.Sites, site)
		}
	}
	return child.Open > 0 && child.Open < len(child.Sites)
}

// slack is how far U may move, as a share of itself and of the customer's scale,
// before the end of the list holds it back.
const slack = 0.045

// reduceCustomer appends the customer to the child and returns its index there,
// or closed if it needs no list any more.
func (r *reducer) reduceCustomer(c lp.Customer) int32 {
	child := r.child
	if c.Scale = min(c.Scale, r.dearest); c.Scale == 0 {
		c.Scale = r.dearest / float64(len(r.parent.Customers))
	}
	// The list should hold every pair cheap enough to matter while U moves a little.
	reach := c.U + r.leeway + slack*(c.Scale+math.Abs(c.U))
	if child.Open == 1 {
		reach = math.Inf(1)
	}
	r.copyEntries(&c, reach)
	if c.Next != complete {
		r.extend(&c, reach)
	}
	c.Fallback = min(c.Fallback, r.dearest)
	entries := child.Entries[c.First:]
	if c.Next == complete {
		// Sites at the end of the list that cost the same as the fallback change nothing.
		for n := len(entries); n > 0 && entries[n-1].Cost == c.Fallback; n-- {
			c.U += entries[n-1].V
			entries = entries[:n-1]
		}
		if len(entries) <= 1 || child.Open == 1 {
			r.fold(entries, c.Fallback)
			child.Entries = child.Entries[:c.First]
			return closed
		}
	}
	c.End = c.First + int32(len(entries))
	child.Entries = child.Entries[:c.End]
	child.Customers = append(child.Customers, c)
	return int32(len(child.Customers) - 1)
}

// copyEntries appends the parent's entries that are still undecided and ranked
// before any open site, less an idle tail that is out of reach.
func (r *reducer) copyEntries(c *lp.Customer, reach float64) {
	old, at := r.parent.Entries[c.First:c.End], r.entryAt[c.First:c.End]
	entries := r.child.Entries
	c.First = int32(len(entries))
	end := r.trim(c, old, reach)
	// Every entry is written and only kept ones are counted: a branch on that
	// would be a coin toss to the processor.
	n, k := len(entries), 0
	entries = slices.Grow(entries, end)[:n+end]
	for ; k < end; k++ {
		e := &old[k]
		site := r.moved[e.Site]
		if site == beyond {
			c.Next, c.Fallback = complete, e.Cost
			break
		}
		to := &entries[n]
		to.Site, to.Y, to.Cost, to.W, to.V = site, e.Y, e.Cost, e.W, e.V
		if e.Cost > r.dearest {
			to.Cost = r.dearest
		}
		gone := site >> 31 // closed, or else 0
		at[k] = int32(n) | gone
		n += int(1 + gone)
	}
	for ; k < len(old); k++ {
		// Moving V into U keeps the reduced costs of the earlier entries.
		at[k] = beyond
		c.U += old[k].V
	}
	r.child.Entries = entries[:n]
}

// trim returns how many of the entries to keep, and moves the customer's Next
// back to the first of the others.
func (r *reducer) trim(c *lp.Customer, entries []lp.Entry, reach float64) int {
	end := len(entries)
	for ; c.Next != complete && end > 0; end-- {
		last := &entries[end-1]
		if last.Y > 0 || last.W > 0 || last.V > 0 {
			break
		}
		pair := c.Next - 1
		for r.Site[pair] != r.parent.Sites[last.Site].ID {
			pair-- // past a closed site
		}
		if r.leastFrom[pair] < reach {
			break
		}
		c.Next = pair
	}
	return end
}

// extend reads on in the ranking until the list is complete, or has two entries
// and all that follows is out of reach.
func (r *reducer) extend(c *lp.Customer, reach float64) {
	child := r.child
	for pair := c.Next; pair < r.Start[c.ID+1]; pair++ {
		switch site := r.Site[pair]; {
		case child.status[site] == pup.Closed:
		case child.status[site] == pup.Open:
			c.Next, c.Fallback = complete, r.Excess[pair]
			return
		case r.leastFrom[pair] >= reach && len(child.Entries) >= int(c.First)+2:
			c.Next, c.Fallback = pair, r.leastFrom[pair]
			return
		default:
			child.Entries = append(child.Entries, lp.Entry{Site: r.siteAt[site], Cost: min(r.Excess[pair], r.dearest)})
		}
	}
	c.Next, c.Fallback = complete, math.Inf(1)
}

// fold accounts for a customer of whose entries at most one will open: its cost
// is linear in the sites.
func (r *reducer) fold(entries []lp.Entry, fallback float64) {
	child := r.child
	child.constant += fallback
	child.folded += fallback
	for _, e := range entries {
		child.Sites[e.Site].Cost += e.Cost - fallback
		child.folded += e.Cost + fallback
	}
}

// reduceCuts keeps the cuts that are in use and still say something. A cut stays
// valid if it loses members, and its customer's list loses closed sites only.
func (r *reducer) reduceCuts() {
	parent, child := r.parent, r.child
	child.Cuts = slices.Grow(child.Cuts[:0], len(parent.Cuts))
	child.Members = slices.Grow(child.Members[:0], len(parent.Members))
	for _, cut := range parent.Cuts {
		customer, donor := r.keptAs[cut.Customer], r.keptAs[cut.Donor]
		if customer == closed || !(cut.L > 0 || cut.Fresh) {
			continue
		}
		last := cut.Last
		for last > parent.Customers[cut.Customer].First && r.entryAt[last] == closed {
			last--
		}
		last = r.entryAt[last]
		if c := &child.Customers[customer]; last == beyond || last >= c.End {
			c.U += cut.L
			continue
		}
		if last == closed || donor == closed {
			continue
		}
		first := int32(len(child.Members))
		for _, member := range parent.Members[cut.First:cut.End] {
			if at := r.entryAt[member]; at >= 0 && at < child.Customers[donor].End {
				child.Members = append(child.Members, at)
			}
		}
		if end := int32(len(child.Members)); end > first {
			child.Cuts = append(child.Cuts, lp.Cut{Customer: customer, Last: last, Donor: donor, First: first, End: end, L: cut.L})
		}
	}
}
