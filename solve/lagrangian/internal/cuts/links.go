package cuts

import (
	"cmp"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/pupgen/pupgen/solve/lagrangian/internal/bound"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/lp"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/reuse"
)

const (
	faint                 = 0.005 // a smaller x, y or violation is not worth a link
	linksEach, yieldsEach = 3, 2  // for a customer, in one round
	donorWear             = 0.95  // a donor's score falls with each use, so that no single y carries all links
)

// A LinkFinder finds the links that a subproblem's guess violates. For each site it
// draws a panel of donors, and holds every customer against all of them at once.
type LinkFinder struct {
	cutter bound.Cutter
	random rand.PCG

	visits [][]visit     // by site
	shares []share       // each customer's entries with any y
	found  [][]candidate // by customer
	yields []candidate

	// Of the site under study.
	donors []visit
	gifts  panel    // the y of each donor
	both   []uint32 // by site: its joint with this one
	lets   []panel  // by site: 1 for each donor who does not prefer it
}

// A visit is a customer's entry at a site.
type visit struct {
	customer, entry int32
	first, end      int32   // the shares that the customer ranks higher
	y, gain         float32 // gain is by how much it costs less than the customer's U
	turn            float32 // in the draw of donors
}

type share struct {
	site int32
	y    uint32
}

type candidate struct {
	entry, donor int32
	other        int32 // the donor's entry, or the preferred entry of a link that yields
	score        float32
}

// A panel holds a fixed-point number for each donor, four to a word, so that plain
// arithmetic works on all at once. A lane that overflows costs a good link, and no more.
type panel [panelSize / 4]uint64

const (
	panelSize = 32
	one       = 1 << 12 // a sum of shares stays well below a lane's top bit
	topBit    = 1 << 15
	eachLane  = 0x0001_0001_0001_0001
)

func fixed(x float32) uint32 { return uint32(x*one + 0.5) }

func inLane(lane int, n uint32) uint64 { return uint64(n) << (lane % 4 * 16) }

// Separate adds each customer's most violated links, if the subproblem has joints.
func (f *LinkFinder) Separate(s *bound.Subproblem) {
	if len(s.Joints) == 0 {
		return
	}
	f.listVisits(s)
	for j, visits := range f.visits {
		if len(visits) > 0 {
			f.drawDonors(s, int32(j))
			f.seatDonors(s, int32(j))
			f.studySite(s, int32(j))
		}
	}
	for i, found := range f.found {
		f.addYields(s, int32(i))
		for _, c := range found {
			f.cutter.AddLink(s, int32(i), c.entry, c.donor, c.other)
		}
	}
}

func (f *LinkFinder) listVisits(s *bound.Subproblem) {
	f.visits, f.found, f.shares = reuse.Any(f.visits, len(s.Sites)), reuse.Any(f.found, len(s.Customers)), f.shares[:0]
	for j := range f.visits {
		f.visits[j] = f.visits[j][:0]
	}
	for i, c := range s.Customers {
		f.found[i] = f.found[i][:0]
		first := int32(len(f.shares))
		for k := c.First; k < c.End; k++ {
			e := &s.Entries[k]
			if s.Sites[e.Site].X >= faint {
				v := visit{customer: int32(i), entry: k, first: first, end: int32(len(f.shares)), y: e.Y, gain: float32((c.U - e.Cost) / s.Unit)}
				f.visits[e.Site] = append(f.visits[e.Site], v)
			}
			if e.Y > 0 {
				f.shares = append(f.shares, share{e.Site, fixed(e.Y)})
			}
		}
	}
}

// drawDonors draws among those who go to the site, the likelier the more they gain by it.
// The first place is for links without a donor.
func (f *LinkFinder) drawDonors(s *bound.Subproblem, j int32) {
	const leastGain = 0.2
	random := rand.New(&f.random)
	f.donors = append(f.donors[:0], visit{customer: lp.NoCustomer, y: s.Sites[j].X})
	for _, v := range f.visits[j] {
		if v.y > faint {
			v.turn = float32(random.ExpFloat64()) / (v.y * (max(v.gain, 0) + leastGain))
			f.donors = append(f.donors, v)
		}
	}
	slices.SortFunc(f.donors[1:], func(a, b visit) int { return cmp.Compare(a.turn, b.turn) })
	f.donors = f.donors[:min(len(f.donors), panelSize)]
}

func (f *LinkFinder) seatDonors(s *bound.Subproblem, j int32) {
	f.both, f.lets, f.gifts = reuse.Any(f.both, len(s.Sites)), reuse.Any(f.lets, len(s.Sites)), panel{}
	for other := range f.lets {
		if int32(other) != j {
			f.both[other] = fixed(s.Joints[lp.JointOf(j, int32(other))].X)
		}
		for word := range f.lets[other] {
			f.lets[other][word] = eachLane
		}
	}
	for lane, d := range f.donors {
		if f.gifts[lane/4] += inLane(lane, fixed(d.y)); d.customer == lp.NoCustomer {
			continue
		}
		for _, e := range s.Entries[s.Customers[d.customer].First:d.entry] {
			f.lets[e.Site][lane/4] &^= inLane(lane, 1)
		}
	}
}

// studySite finds each visitor's best link at the site. One that would force a dear visit counts for more.
func (f *LinkFinder) studySite(s *bound.Subproblem, j int32) {
	const leastLoss = 0.5
	var freshness [panelSize]float32
	for lane := range f.donors {
		freshness[lane] = 1
	}
	for _, v := range f.visits[j] {
		if v.y+faint > s.Sites[j].X {
			continue
		}
		best, most := -1, float32(0)
		for word, n := range f.violations(v) {
			for tops := n & (topBit * eachLane); tops != 0; tops &= tops - 1 {
				shift := bits.TrailingZeros64(tops) - 15
				lane := 4*word + shift/16
				if score := (float32(n>>shift%topBit) + faint*one) * freshness[lane]; score > most {
					best, most = lane, score
				}
			}
		}
		if best < 0 {
			continue
		}
		if best > 0 {
			freshness[best] *= donorWear
		}
		most *= max(-v.gain, 0)*float32(s.Unit/s.Customers[v.customer].Scale) + leastLoss
		f.found[v.customer] = keepBest(f.found[v.customer], linksEach, candidate{v.entry, f.donors[best].customer, f.donors[best].entry, most})
	}
}

// violations returns by how much more than faint the visit's link with each donor is
// violated, plus topBit. So that bit is set for the links worth having.
func (f *LinkFinder) violations(v visit) (left panel) {
	start := uint64(topBit-fixed(v.y+faint)) * eachLane
	for word := range left {
		left[word] = f.gifts[word] + start
	}
	for _, r := range f.shares[v.first:v.end] {
		drawn, lets := uint64(min(r.y, f.both[r.site])), &f.lets[r.site]
		for word := range left {
			left[word] -= drawn * lets[word]
		}
	}
	return left
}

// addYields tries a link that yields for each of a customer's cheap visits, with the preferred site
// that is most often open beside that visit's site.
func (f *LinkFinder) addYields(s *bound.Subproblem, i int32) {
	c := &s.Customers[i]
	f.yields = f.yields[:0]
	for k := c.First + 1; k < c.End; k++ {
		e := &s.Entries[k]
		if e.Y < faint || e.Cost >= c.U {
			continue
		}
		better, most := int32(0), float32(0)
		for r := c.First; r < k; r++ {
			if both := s.Joints[lp.JointOf(e.Site, s.Entries[r].Site)].X; both > most {
				better, most = r, both
			}
		}
		if violation := e.Y + most - s.Sites[e.Site].X; violation > faint && most > 0 {
			f.yields = keepBest(f.yields, yieldsEach,
				candidate{entry: k, other: better, score: violation * float32((c.U-e.Cost)/s.Unit)})
		}
	}
	for _, y := range f.yields {
		f.cutter.AddYield(s, i, y.entry, y.other)
	}
}

// keepBest puts a candidate into a list of at most so many, best first.
func keepBest(best []candidate, most int, c candidate) []candidate {
	if len(best) < most {
		best = append(best, c)
	}
	k := len(best) - 1
	if c.score < best[k].score {
		return best
	}
	for ; k > 0 && best[k-1].score < c.score; k-- {
		best[k] = best[k-1]
	}
	best[k] = c
	return best
}
