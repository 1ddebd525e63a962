package bound

import (
	"cmp"
	"slices"

	"github.com/pupgen/pupgen/solve/lagrangian/internal/lp"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/reuse"
)

// A Cutter adds cuts to subproblems. Whatever it is asked for, it adds a valid one.
type Cutter struct {
	count   []int32 // for each site; zero between uses
	members []lp.Term
	drawn   []int64 // for each site
}

// AddPair adds a pair cut, with the donor's entries whose sites the customer
// ranks up to Last as its members. If the donor goes to one of them, that site
// is open, so the customer is served by then.
func (c *Cutter) AddPair(s *Subproblem, cut lp.Cut) {
	c.count = reuse.Any(c.count, len(s.Sites))
	customer := &s.Customers[cut.Customer]
	head := s.Entries[customer.First:customer.End][:cut.Last+1-customer.First]
	for k := range head {
		c.count[head[k].Site] = 1
	}
	cut.First = int32(len(s.Members))
	for k := s.Customers[cut.Donor].First; k < s.Customers[cut.Donor].End; k++ {
		if c.count[s.Entries[k].Site] > 0 {
			s.Members = append(s.Members, k)
		}
	}
	cut.End = int32(len(s.Members))
	for k := range head {
		c.count[head[k].Site] = 0
	}
	s.Cuts = append(s.Cuts, cut)
}

// AddParity adds a parity cut on any entries, which it may reorder. Let them
// belong to R customers, and let n_j of them be at site j. Each customer takes at
// most one, and only at an open site, so twice their y is at most R + Σ n_j·x_j.
// All are whole numbers, so
//
//	Σ y ≤ ⌊R/2⌋ + Σ ⌈n_j/2⌉·x_j
//
// It cuts off half-open sites that serve an odd ring of customers.
func (c *Cutter) AddParity(s *Subproblem, members []lp.Term, guess lp.Row) {
	c.count = reuse.Any(c.count, len(s.Sites))
	byEntry := func(a, b lp.Term) int { return cmp.Compare(a.At, b.At) }
	if !slices.IsSortedFunc(members, byEntry) {
		slices.SortFunc(members, byEntry)
	}
	guess.Kind, guess.First = lp.ParityCut, int32(len(s.Terms))
	customers, last := 0, lp.Term{Customer: nowhere, At: nowhere}
	for _, m := range members {
		if owner := &s.Customers[m.Customer]; m.At == last.At || m.At < owner.First || m.At >= owner.End {
			continue
		}
		if m.Customer != last.Customer {
			customers++
		}
		last = lp.Term{Customer: m.Customer, At: m.At, Factor: 1}
		s.Terms = append(s.Terms, last)
		c.count[s.Entries[m.At].Site]++
	}
	for _, m := range s.Terms[guess.First:] {
		if site := s.Entries[m.At].Site; c.count[site] > 0 {
			s.Terms = append(s.Terms, lp.Term{Customer: lp.NoCustomer, At: site, Factor: -float64((c.count[site] + 1) / 2)})
			c.count[site] = 0
		}
	}
	guess.End, guess.Limit = int32(len(s.Terms)), float64(customers/2)
	s.Rows = append(s.Rows, guess)
}

// childEntry returns the child's index of an entry of one of the parent's
// customers, or closed or beyond.
func (r *Reducer) childEntry(customer, entry int32) int32 {
	at := r.entryAt[entry]
	if kept := r.keptAs[customer]; at >= 0 && (kept == closed || at >= r.child.Customers[kept].End) {
		return beyond
	}
	return at
}

// reducePairCuts keeps the cuts that are in use and still say something. A cut
// stays valid if it loses members, and its customer's list loses no site of theirs.
func (r *Reducer) reducePairCuts() {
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
		if last = r.childEntry(cut.Customer, last); last == beyond {
			child.Customers[customer].U += cut.L
		}
		if last < 0 || donor == closed {
			continue
		}
		cut.Customer, cut.Donor, cut.Last, cut.Fresh = customer, donor, last, false
		if r.woken {
			r.AddPair(child, cut)
			continue
		}
		members := parent.Members[cut.First:cut.End]
		cut.First = int32(len(child.Members))
		for _, member := range members {
			if at := r.entryAt[member]; at >= 0 && at < child.Customers[donor].End {
				child.Members = append(child.Members, at)
			}
		}
		if cut.End = int32(len(child.Members)); cut.End > cut.First {
			child.Cuts = append(child.Cuts, cut)
		}
	}
}

// reduceParityCuts states the cuts in use anew, on the entries that are left. A
// ring that an open site has broken says nothing more.
func (r *Reducer) reduceParityCuts() {
	parent := r.parent
	for _, row := range parent.Rows {
		if row.Kind != lp.ParityCut || !(row.L > 0 || row.Fresh) {
			continue
		}
		members, customers, broken := r.members[:0], 0, false
		for _, term := range parent.Terms[row.First:row.End] {
			if term.Customer == lp.NoCustomer {
				broken = broken || r.moved[term.At] == beyond
			} else if at := r.childEntry(term.Customer, term.At); at >= 0 {
				if len(members) == 0 || members[len(members)-1].Customer != r.keptAs[term.Customer] {
					customers++
				}
				members = append(members, lp.Term{Customer: r.keptAs[term.Customer], At: at})
			}
		}
		if r.members, row.Fresh = members, false; !broken && customers == 2*int(row.Limit)+1 {
			r.AddParity(r.child, members, row)
			continue
		}
		for k, m := range members { // keep the members' reduced costs
			if k == 0 || m.Customer != members[k-1].Customer {
				r.child.Customers[m.Customer].U -= row.L
			}
		}
	}
}
