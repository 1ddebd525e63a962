package bound

import (
	"math"
	"slices"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/lp"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/reuse"
)

// AddJoints gives the subproblem its joints, and so allows links. A link counts on
// a list to hold every undecided site up to its entry, so no site may rest.
// A proof has no rule for links.
func (s *Subproblem) AddJoints() {
	if s.Resting > 0 {
		return
	}
	s.Joints = reuse.Zero(s.Joints, lp.NumJoints(len(s.Sites)))
	for a := range s.Sites {
		for b := range a {
			s.Joints[lp.JointOf(int32(a), int32(b))].X = s.Sites[a].X * s.Sites[b].X
		}
	}
}

// lists reports whether the entry is one of the customer's.
func (s *Subproblem) lists(customer, entry int32) bool {
	return entry >= s.Customers[customer].First && entry < s.Customers[customer].End
}

// AddYield adds the link which says that the customer does not go to the entry's site
// if the site of the entry better is open too. It adds nothing unless the customer prefers that one.
func (c *Cutter) AddYield(s *Subproblem, customer, entry, better int32) {
	if len(s.Joints) == 0 || !s.lists(customer, entry) || !s.lists(customer, better) || better >= entry {
		return
	}
	first := int32(len(s.Preferred))
	s.Preferred = append(s.Preferred, better)
	s.Links = append(s.Links, lp.Link{Customer: customer, Entry: entry, Donor: lp.NoCustomer, First: first, End: first + 1, Yields: true, Fresh: true})
}

// AddLink adds the link which says that the customer follows the donor to a site, unless
// it is drawn to one that it prefers. That cannot be one which the donor prefers as well,
// for those are closed. Without a donor, the site need only be open. It adds nothing
// unless the entry and the donor's entry, gift, are at one site.
func (c *Cutter) AddLink(s *Subproblem, customer, entry, donor, gift int32) {
	if len(s.Joints) == 0 || !s.lists(customer, entry) {
		return
	}
	site, first := s.Entries[entry].Site, int32(len(s.Preferred))
	var shut []lp.Entry
	if donor != lp.NoCustomer {
		if !s.lists(donor, gift) || s.Entries[gift].Site != site {
			return
		}
		shut = s.Entries[s.Customers[donor].First:gift]
	}
	c.count = reuse.Any(c.count, len(s.Sites))
	for k := range shut {
		c.count[shut[k].Site] = 1
	}
	for k := s.Customers[customer].First; k < entry; k++ {
		// If the customer is drawn to a better site, its y and the joint are both 1. So either will do.
		switch e := &s.Entries[k]; {
		case c.count[e.Site] > 0:
		case e.Y < s.Joints[lp.JointOf(site, e.Site)].X:
			s.Preferred = append(s.Preferred, ^k)
		default:
			s.Preferred = append(s.Preferred, k)
		}
	}
	for k := range shut {
		c.count[shut[k].Site] = 0
	}
	s.Links = append(s.Links, lp.Link{Customer: customer, Entry: entry, Donor: donor, Gift: gift, First: first,
		End: int32(len(s.Preferred)), Fresh: true})
}

// markLinked notes how far each of the parent's lists must be kept for the links in use.
func (r *Reducer) markLinked() {
	parent := r.parent
	r.linkedEnd = reuse.Zero(r.linkedEnd, len(parent.Customers))
	for q := range parent.Links {
		if link := &parent.Links[q]; link.L > 0 || link.Fresh {
			r.linkedEnd[link.Customer] = max(r.linkedEnd[link.Customer], link.Entry+1)
		}
	}
}

// reduceLinks keeps the joints of the undecided sites, and the links in use whose entries
// are left. Their preferred entries are then left too, or closed, and a closed one's term is 0.
func (r *Reducer) reduceLinks() {
	parent, child := r.parent, r.child
	child.Joints, child.Links, child.Preferred = child.Joints[:0], child.Links[:0], child.Preferred[:0]
	if len(parent.Joints) == 0 || child.Resting > 0 || len(child.Customers) == 0 {
		return
	}
	for a := range parent.Sites {
		for b := 0; b < a && r.moved[a] >= 0; b++ {
			if r.moved[b] >= 0 {
				child.Joints = append(child.Joints, parent.Joints[lp.JointOf(int32(a), int32(b))])
			}
		}
	}
	if len(child.Joints) == 0 {
		return
	}
	child.Links, child.Preferred = slices.Grow(child.Links, len(parent.Links)),
		slices.Grow(child.Preferred, len(parent.Preferred))
	for _, link := range parent.Links {
		if !(link.L > 0 || link.Fresh) {
			continue
		}
		if link.Donor != lp.NoCustomer {
			if link.Donor, link.Gift = r.keptAs[link.Donor], r.childEntry(link.Donor, link.Gift); link.Gift < 0 {
				continue
			}
		}
		if link.Customer, link.Entry = r.keptAs[link.Customer], r.childEntry(link.Customer, link.Entry); link.Entry < 0 {
			continue
		}
		preferred := parent.Preferred[link.First:link.End]
		link.First, link.Fresh = int32(len(child.Preferred)), false
		for _, better := range preferred {
			complement := better >> 31
			if at := r.entryAt[better^complement]; at >= 0 {
				child.Preferred = append(child.Preferred, at^complement)
			}
		}
		if link.End = int32(len(child.Preferred)); !link.Yields || link.End > link.First {
			child.Links = append(child.Links, link)
		}
	}
}

// chargeLinks adds each link, times its L, to the costs of its x, y and joints, and
// the joints' costs to the prices. It returns the size of those terms.
func (p *Pricer) chargeLinks(s *Subproblem) (size float64) {
	if len(s.Joints) == 0 {
		return 0
	}
	p.joint = reuse.Zero(p.joint, len(s.Joints))
	for q := range s.Links {
		link := &s.Links[q]
		l := math.Abs(link.L)
		if l == 0 {
			continue
		}
		site, preferred := s.Entries[link.Entry].Site, s.Preferred[link.First:link.End]
		if size += l * float64(len(preferred)+2); link.Yields {
			l = -l
		}
		if link.Donor == lp.NoCustomer {
			p.Prices[site] += l
		} else {
			p.charge[link.Gift].y += l
		}
		p.charge[link.Entry].y -= l
		for _, better := range preferred {
			if better < 0 {
				p.charge[^better].y -= l
			} else {
				p.joint[lp.JointOf(site, s.Entries[better].Site)] -= l
			}
		}
	}
	return p.shareJoints(s, size)
}

// shareJoints splits each joint's cost between its two sites. An open site pays its shares
// with the other open ones, so its price gains the least sum that their count allows.
// Any split is valid; the multipliers only say which is best. It adds to the size.
func (p *Pricer) shareJoints(s *Subproblem, size float64) float64 {
	for a := range s.Sites {
		shares := p.order[:0]
		for b := range s.Sites {
			if a == b || s.Status[s.Sites[b].ID] == pup.Closed {
				continue
			}
			at := lp.JointOf(int32(a), int32(b))
			tilt := s.Joints[at].Earlier - s.Joints[at].Later
			if a < b {
				tilt = -tilt
			}
			lean := s.Unit * float64(tilt+(s.Sites[b].T-s.Sites[a].T)) // for b, exactly the opposite
			shares, size = append(shares, (p.joint[at]+lean)/2), size+math.Abs(lean)
		}
		if !(size < math.MaxFloat64/4) {
			break // there is no bound, and the shares may have no order
		}
		p.order = shares
		for _, share := range shares[:selectLeastSum(shares, s.MinOpen-1, s.MaxOpen-1)] {
			p.Prices[a] += share
		}
	}
	return size
}
