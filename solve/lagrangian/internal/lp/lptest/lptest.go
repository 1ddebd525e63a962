// Package lptest draws programs for the tests of the kernels.
package lptest

import (
	"math/rand/v2"

	"github.com/pupgen/pupgen/solve/lagrangian/internal/lp"
)

// Random draws lists of 2 to longest entries, with a cut for every
// so-manyth customer.
func Random(seed uint64, customers, sites, longest, cutEvery int) *lp.Program {
	r := rand.New(rand.NewPCG(seed, 0))
	p := &lp.Program{MinOpen: 1 + sites/8, MaxOpen: 1 + sites/8, Unit: 1, Weight: 1, Sites: make([]lp.Site, sites)}
	for j := range p.Sites {
		p.Sites[j].Cost = r.Float64() - 0.5
	}
	for range customers {
		c := lp.Customer{First: int32(len(p.Entries)), Fallback: 3 + 9*r.Float64(), U: 2, Scale: 2}
		for _, j := range r.Perm(sites)[:2+r.IntN(longest-1)] {
			p.Entries = append(p.Entries, lp.Entry{Site: int32(j), Cost: 4 * r.Float64()})
		}
		c.End = int32(len(p.Entries))
		p.Customers = append(p.Customers, c)
	}
	for i := cutEvery; i < customers; i += cutEvery {
		donor := p.Customers[i-1]
		cut := lp.Cut{Customer: int32(i), Last: p.Customers[i].First + 1, Donor: int32(i - 1), First: int32(len(p.Members))}
		for k := donor.First; k < donor.End; k += 2 {
			p.Members = append(p.Members, k)
		}
		cut.End = int32(len(p.Members))
		p.Cuts = append(p.Cuts, cut)
	}
	return p
}

// WithRows adds a row for each customer, with a term in y, in z and in x.
func WithRows(p *lp.Program, seed uint64) *lp.Program {
	r := rand.New(rand.NewPCG(seed, 1))
	for i, c := range p.Customers {
		first := int32(len(p.Terms))
		p.Terms = append(p.Terms, lp.Term{Customer: int32(i), At: c.First + 1, Factor: 1 + r.Float64()},
			lp.Term{Customer: int32(i), At: c.First, Factor: -0.1 - r.Float64()},
			lp.Term{Customer: lp.NoCustomer, At: r.Int32N(int32(len(p.Sites))), Factor: -1})
		p.Rows = append(p.Rows, lp.Row{First: first, End: first + 3, Limit: r.Float64() / 4, Scale: 2})
	}
	return p
}

// WithLinks adds the joints, and two links for each customer's second entry.
func WithLinks(p *lp.Program) *lp.Program {
	p.Joints = make([]lp.Joint, lp.NumJoints(len(p.Sites)))
	for i, c := range p.Customers {
		for _, yields := range []bool{false, true} {
			first := int32(len(p.Preferred))
			p.Preferred = append(p.Preferred, c.First)
			p.Links = append(p.Links, lp.Link{Customer: int32(i), Entry: c.First + 1, Donor: lp.NoCustomer, First: first, End: first + 1, Yields: yields})
		}
	}
	return p
}
