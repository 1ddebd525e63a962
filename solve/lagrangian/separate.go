package lagrangian

import (
	"github.com/pupgen/pupgen/solve/lagrangian/internal/lp"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/tune"
)

var (
	minViolation  = float32(tune.F("VIOL", 0.03))
	minShare      = float32(tune.F("MINY", 0.02))
	minMemberX    = float32(tune.F("MINX", -1))
	cutsEach      = int32(tune.F("MAXC", 8))
	donorsPerSite = int(tune.F("DONORS", 48))
)

// A separator finds cuts that the subproblem's y violates.
//
// The relaxation alone lets each customer believe its own story of which
// half-open sites open together, and so dodge the sites it likes but the
// operator does not. A cut ties two customers to one story: whatever share of a
// donor goes to sites in the head of a customer's ranking, at least that share
// of the customer is served within that head.
type separator struct {
	users  [][]use   // of each site, among this call's donors
	served []float32 // each donor's share within the head; zero between uses
	inHead []bool    // false between uses
	cuts   []int32   // how many each customer has in use
	calls  int
}

type use struct {
	donor int32
	y     float32
}

// separate adds each customer's most violated cut.
func (f *separator) separate(s *subproblem) {
	f.listUsers(s)
	f.served = zeroed(f.served, len(s.Customers))
	f.inHead = zeroed(f.inHead, len(s.Sites))
	f.cuts = zeroed(f.cuts, len(s.Customers))
	for _, cut := range s.Cuts {
		if cut.L > 0 {
			f.cuts[cut.Customer]++
		}
	}
	for i := range s.Customers {
		if s.Customers[i].Monotone || f.cuts[i] >= cutsEach {
			continue
		}
		if last, donor, ok := f.mostViolated(s, &s.Customers[i]); ok {
			f.add(s, lp.Cut{Customer: int32(i), Last: last, Donor: donor, Fresh: true})
		}
	}
}

// listUsers lists who goes to each site. Of many customers it takes a sample,
// another on each call, since neighbours make much the same donors.
func (f *separator) listUsers(s *subproblem) {
	uses, used := 0, 1
	for k := range s.Entries {
		if s.Entries[k].Y > minShare {
			uses++
		}
	}
	f.users = resized(f.users, len(s.Sites))
	for j := range s.Sites {
		f.users[j] = f.users[j][:0]
		if s.Sites[j].X > minShare {
			used++
		}
	}
	stride := 1 + uses/(used*donorsPerSite)
	f.calls++
	for i := f.calls % stride; i < len(s.Customers); i += stride {
		c := &s.Customers[i]
		for _, e := range s.Entries[c.First:c.End] {
			if e.Y > minShare {
				f.users[e.Site] = append(f.users[e.Site], use{int32(i), e.Y})
			}
		}
	}
}

func (f *separator) mostViolated(s *subproblem, c *lp.Customer) (last, donor int32, ok bool) {
	served := f.served
	violation := minViolation
	var z, most float32
	var leader int32
	k := c.First
	for ; k < c.End; k++ {
		e := &s.Entries[k]
		if z += e.Y; z > 1-violation {
			break
		}
		for _, u := range f.users[e.Site] {
			if served[u.donor] += u.y; served[u.donor] > most {
				most, leader = served[u.donor], u.donor
			}
		}
		// Up to the site's own x, its V does the same job.
		if most-z > violation && most > s.Sites[e.Site].X+minShare {
			violation, last, donor, ok = most-z, k, leader, true
		}
	}
	for _, e := range s.Entries[c.First:k] {
		for _, u := range f.users[e.Site] {
			served[u.donor] = 0
		}
	}
	return last, donor, ok
}

// add completes the cut with the donor's entries whose sites the customer ranks
// up to Last. That alone makes a cut valid.
func (f *separator) add(s *subproblem, cut lp.Cut) {
	head := s.Entries[s.Customers[cut.Customer].First : cut.Last+1]
	for k := range head {
		f.inHead[head[k].Site] = s.Sites[head[k].Site].X > minMemberX
	}
	cut.First = int32(len(s.Members))
	for k := s.Customers[cut.Donor].First; k < s.Customers[cut.Donor].End; k++ {
		if f.inHead[s.Entries[k].Site] {
			s.Members = append(s.Members, k)
		}
	}
	cut.End = int32(len(s.Members))
	for k := range head {
		f.inHead[head[k].Site] = false
	}
	s.Cuts = append(s.Cuts, cut)
}

// zeroed returns n zero values, in s's memory if they fit.
func zeroed[T any](s []T, n int) []T {
	s = resized(s, n)
	clear(s)
	return s
}
