package cuts

import (
	"math"
	"slices"

	"github.com/pupgen/pupgen/solve/lagrangian/internal/bound"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/lp"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/reuse"
)

const (
	minViolation  = 0.05 // weaker cuts cost more time than they save
	cutsEach      = 12   // the most that a customer has in use
	donorsPerSite = 48   // about how many are tried

	// A donor's multipliers can carry only so many cuts, so each one that it
	// gives lowers its weight by this factor.
	wear = 0.9
)

// A PairFinder finds pair cuts that the subproblem's y violates.
//
// The relaxation alone lets each customer believe its own story of which
// half-open sites open together, and so dodge the sites it likes but the
// operator does not. A cut ties a customer to the story of a second one, its
// donor. If 70% of the donor goes to the customer's first three sites, then one
// of them is open 70% of the time, so they serve at least 70% of the customer.
type PairFinder struct {
	cutter bound.Cutter
	users  [][]use // of each site, among this call's donors
	donors []donor // one for each customer
	cuts   []int32 // how many each customer has in use
	calls  int
}

type donor struct {
	share  float32 // of it within the head under study; zero between uses
	weight float32 // how firmly it holds on to its sites
}

type use struct {
	donor int32
	y     float32
}

// Separate adds each customer's most violated cut.
func (f *PairFinder) Separate(s *bound.Subproblem) {
	if !slices.ContainsFunc(s.Customers, func(c lp.Customer) bool { return !c.Monotone }) {
		return
	}
	f.donors = reuse.Zero(f.donors, len(s.Customers))
	f.listUsers(s)
	f.cuts = reuse.Zero(f.cuts, len(s.Customers))
	for _, cut := range s.Cuts {
		if cut.L > 0 {
			f.cuts[cut.Customer]++
		}
	}
	for i := range s.Customers {
		if s.Customers[i].Monotone || f.cuts[i] >= cutsEach {
			continue
		}
		f.cutCustomer(s, int32(i))
	}
}

// listUsers lists who goes to each site. Of many customers it takes a sample,
// another on each call, since neighbours make much the same donors.
func (f *PairFinder) listUsers(s *bound.Subproblem) {
	uses, used := 0, 1
	for k := range s.Entries {
		if s.Entries[k].Y > lp.Noise {
			uses++
		}
	}
	f.users = reuse.Any(f.users, len(s.Sites))
	for j := range s.Sites {
		f.users[j] = f.users[j][:0]
		if s.Sites[j].X > lp.Noise {
			used++
		}
	}
	stride := 1 + uses/(used*donorsPerSite)
	f.calls++
	for i := f.calls % stride; i < len(s.Customers); i += stride {
		c := &s.Customers[i]
		room := 0.0
		for _, e := range s.Entries[c.First:c.End] {
			if e.Y > lp.Noise {
				f.users[e.Site] = append(f.users[e.Site], use{int32(i), e.Y})
				room += float64(e.Y * e.W)
			}
		}
		f.donors[i].weight = float32(math.Sqrt(room))
	}
}

// cutCustomer adds customer i's cut of the largest violation times donor's weight.
func (f *PairFinder) cutCustomer(s *bound.Subproblem, i int32) {
	c, donors := &s.Customers[i], f.donors
	var z, most float32
	cut := lp.Cut{Customer: i, Fresh: true}
	k := c.First
	for ; k < c.End; k++ {
		e := &s.Entries[k]
		if z += e.Y; z+minViolation > 1 {
			break
		}
		// Up to the site's own x, its V does the same job.
		floor := max(z+minViolation, s.Sites[e.Site].X+lp.Noise)
		for _, u := range f.users[e.Site] {
			d := &donors[u.donor]
			d.share += u.y
			if score := (d.share - floor) * d.weight; score > most {
				most, cut.Donor, cut.Last = score, u.donor, k
			}
		}
	}
	for _, e := range s.Entries[c.First:k] {
		for _, u := range f.users[e.Site] {
			donors[u.donor].share = 0
		}
	}
	if most > 0 {
		donors[cut.Donor].weight *= wear
		f.cutter.AddPair(s, cut)
	}
}
