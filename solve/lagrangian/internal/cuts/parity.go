package cuts

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/pupgen/pupgen/solve/lagrangian/internal/bound"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/lp"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/reuse"
)

// A ParityFinder finds parity cuts that the subproblem's x and y violate.
//
// Three half-open sites can serve three customers in full, each from two of them,
// though no mix of real plans can. Call the fractional sites that serve one
// customer a bond. A cut is violated by an odd number of bonds that hold each site
// an even number of times: a ring. What they miss of that is their flaw: the x of
// the sites held an odd number of times, plus each bond's slack. The cut is violated
// by half of what the flaw lacks to 1.
type ParityFinder struct {
	cutter  bound.Cutter
	bonds   []bond
	byKey   map[uint64]int32
	through [][]int32 // the bonds at each site, tightest first

	chains   []chain
	beam     []int32
	seen     [1024]uint64 // some of the chains met in this search
	searches uint64
	rings    map[uint64]struct{}
	members  []lp.Term
	inRing   []bool
	calls    int
}

const (
	widestBond = 6
	widestEnds = 8

	ringNoise            = 0.03 // a smaller x or y counts as 0
	mostSlack            = 0.5
	mostFlaw     float32 = 0.8
	mostOpenFlaw         = 2.2 // of a chain that is still to be closed
	longestRing          = 11
	beamWidth            = 8
	bondsPerSite         = 24
	ringCopies           = 3
	ringWork             = 6 // bonds tried, for each entry of the program
)

// A bond is a set of sites, and the customers whose y lies on just those.
type bond struct {
	sites     siteSet
	slack     float32
	customers []holder // those who hold on most firmly first
	used      int
}

type holder struct {
	customer int32
	hold     float32
}

// A siteSet is a few sites in rising order, with a hash that follows their symmetric difference.
type siteSet struct {
	n     int
	sites [widestEnds]int32
	key   uint64
}

func hashOf(k int32) uint64 {
	high, low := bits.Mul64(uint64(k+1)*0x9e3779b97f4a7c15, 0xd6e8feb86659fd93)
	return high ^ low
}

// toggled returns the sites that are in just one of the sets, unless they are too many.
func (a *siteSet) toggled(b *siteSet) (c siteSet, ok bool) {
	x, y := a.sites[:a.n], b.sites[:b.n]
	for c.key = a.key ^ b.key; len(x)+len(y) > 0; {
		if len(x) > 0 && len(y) > 0 && x[0] == y[0] {
			x, y = x[1:], y[1:]
			continue
		}
		if len(x) == 0 || len(y) > 0 && y[0] < x[0] {
			x, y = y, x
		}
		if c.n == widestEnds {
			return c, false
		}
		c.sites[c.n], c.n, x = x[0], c.n+1, x[1:]
	}
	return c, true
}

// A chain is some bonds, with the sites that they hold an odd number of times.
type chain struct {
	ends           siteSet
	bond, previous int32
	slack, flaw    float32
}

// Separate adds cuts until its budget is spent. Each call starts somewhere else.
func (f *ParityFinder) Separate(s *bound.Subproblem) {
	if f.listBonds(s); len(f.bonds) < 3 {
		return
	}
	f.calls++
	f.inRing = reuse.Zero(f.inRing, len(s.Sites))
	clear(f.rings)
	budget, first := ringWork*len(s.Entries), int(hashOf(int32(f.calls))%uint64(len(f.bonds)))
	const stride = 1_000_003 // a prime, so that it reaches every bond
	for k := 0; k < len(f.bonds) && budget > 0; k++ {
		start := int32((first + k*stride) % len(f.bonds))
		if l := &f.bonds[start]; l.used >= len(l.customers) {
			continue
		}
		if end := f.closeRing(s, start, &budget); end >= 0 {
			f.cutRing(s, end)
		}
	}
}

// listBonds makes a bond of each head of a customer's fractional sites that holds most of it.
func (f *ParityFinder) listBonds(s *bound.Subproblem) {
	if f.byKey == nil {
		f.byKey, f.rings = map[uint64]int32{}, map[uint64]struct{}{}
	}
	clear(f.byKey)
	f.bonds = f.bonds[:0]
	for i, c := range s.Customers {
		var set siteSet
		slack := float32(1)
		for _, e := range s.Entries[c.First:c.End] {
			x := s.Sites[e.Site].X
			if e.Y <= ringNoise || x >= 1-ringNoise {
				continue
			}
			if set.n == widestBond {
				break
			}
			set, _ = set.toggled(&siteSet{n: 1, sites: [widestEnds]int32{e.Site}, key: hashOf(e.Site)})
			if slack += x - 2*e.Y; set.n < 2 || slack >= mostSlack {
				continue
			}
			at, ok := f.byKey[set.key]
			if !ok {
				at, f.byKey[set.key] = int32(len(f.bonds)), int32(len(f.bonds))
				f.bonds = slices.Grow(f.bonds, 1)[:at+1]
				f.bonds[at] = bond{sites: set, slack: 1, customers: f.bonds[at].customers[:0]}
			}
			l := &f.bonds[at]
			l.slack, l.customers = min(l.slack, max(slack, 0)), append(l.customers, holder{int32(i), e.W})
		}
	}
	f.through = reuse.Any(f.through, len(s.Sites))
	for j := range f.through {
		f.through[j] = f.through[j][:0]
	}
	for at := range f.bonds {
		l := &f.bonds[at]
		slices.SortFunc(l.customers, func(a, b holder) int { return cmp.Compare(b.hold, a.hold) })
		for _, j := range l.sites.sites[:l.sites.n] {
			f.through[j] = append(f.through[j], int32(at))
		}
	}
	looseness := func(at int32) float32 { return f.bonds[at].slack + 0.05*float32(f.bonds[at].sites.n) }
	for j, bonds := range f.through {
		slices.SortFunc(bonds, func(a, b int32) int { return cmp.Compare(looseness(a), looseness(b)) })
		f.through[j] = bonds[:min(len(bonds), bondsPerSite)]
	}
}

// closeRing looks for the shortest violated ring through a bond, by beam search.
// Each step adds a bond at the chain's heaviest end. It returns the chain, or -1.
func (f *ParityFinder) closeRing(s *bound.Subproblem, start int32, budget *int) (ring int32) {
	f.chains, f.beam = append(f.chains[:0], chain{ends: f.bonds[start].sites, bond: start, previous: -1, slack: f.bonds[start].slack}), append(f.beam[:0], 0)
	f.searches++
	ring, least := -1, mostFlaw
	for length := 2; length <= longestRing && len(f.beam) > 0 && ring < 0; length++ {
		first := len(f.chains)
		for _, at := range f.beam {
			from := f.chains[at]
			if from.ends.n == 0 {
				continue
			}
			end := slices.MaxFunc(from.ends.sites[:from.ends.n], func(a, b int32) int { return cmp.Compare(s.Sites[a].X, s.Sites[b].X) })
			*budget -= len(f.through[end])
			for _, next := range f.through[end] {
				key := from.ends.key ^ f.bonds[next].sites.key + f.searches<<1 + uint64(length%2)
				if f.seen[key%uint64(len(f.seen))] == key {
					continue
				}
				to, ok := f.extended(s, &from, next, least)
				if !ok || f.holds(at, next) {
					continue
				}
				f.seen[key%uint64(len(f.seen))], to.previous = key, at
				if f.chains = append(f.chains, to); length%2 == 1 && to.flaw < least {
					ring, least = int32(len(f.chains)-1), to.flaw
				}
			}
		}
		f.keepBest(first)
	}
	return ring
}

// keepBest makes the most hopeful of the chains from first on the beam.
func (f *ParityFinder) keepBest(first int) {
	doubt := func(at int32) float32 { return f.chains[at].slack + f.chains[at].flaw }
	f.beam = f.beam[:0]
	for at := int32(first); int(at) < len(f.chains); at++ {
		k := len(f.beam)
		for k > 0 && doubt(at) < doubt(f.beam[k-1]) {
			k--
		}
		if k < beamWidth {
			f.beam = slices.Insert(f.beam[:min(len(f.beam), beamWidth-1)], k, at)
		}
	}
}

// extended returns the chain with one more bond, unless that has no hope of a flaw below least.
func (f *ParityFinder) extended(s *bound.Subproblem, from *chain, next int32, least float32) (to chain, ok bool) {
	l := &f.bonds[next]
	if to.bond, to.slack = next, from.slack+l.slack; to.slack >= least {
		return to, false
	}
	to.ends, ok = from.ends.toggled(&l.sites)
	to.flaw = to.slack
	for _, j := range to.ends.sites[:to.ends.n] {
		to.flaw += s.Sites[j].X
	}
	return to, ok && to.flaw <= mostOpenFlaw
}

func (f *ParityFinder) holds(chain, bond int32) bool {
	for ; chain >= 0; chain = f.chains[chain].previous {
		if f.chains[chain].bond == bond {
			return true
		}
	}
	return false
}

// cutRing cuts a ring several times over, with other customers each time: one
// customer alone would just pay a little more and slip out of the cut.
func (f *ParityFinder) cutRing(s *bound.Subproblem, ring int32) {
	key, copies := uint64(0), 0
	for at := ring; at >= 0; at = f.chains[at].previous {
		key, copies = key^hashOf(f.chains[at].bond), max(copies, len(f.bonds[f.chains[at].bond].customers))
	}
	if _, met := f.rings[key]; met {
		return
	}
	f.rings[key] = struct{}{}
	for range min(copies, ringCopies) {
		members, scale, customers := f.members[:0], 0.0, 0
		for at := ring; at >= 0; at = f.chains[at].previous {
			l := &f.bonds[f.chains[at].bond]
			i := l.customers[l.used%len(l.customers)].customer
			c := &s.Customers[i]
			l.used, scale, customers = l.used+1, scale+c.Scale, customers+1
			// Closed sites that the customer would take join in, lest they become the way out.
			for k := c.First; k < c.End; k++ {
				if e := &s.Entries[k]; e.W > 0 && s.Sites[e.Site].X <= ringNoise || e.Y > 0 && slices.Contains(l.sites.sites[:l.sites.n], e.Site) {
					members = append(members, lp.Term{Customer: i, At: k})
				}
			}
		}
		f.members = members
		f.addIfViolated(s, evenAtEachSite(s, members), scale/float64(customers))
	}
}

// evenAtEachSite drops the loosest member at each site that has an odd number. It would add nothing.
func evenAtEachSite(s *bound.Subproblem, members []lp.Term) []lp.Term {
	entry := func(m lp.Term) *lp.Entry { return &s.Entries[m.At] }
	slices.SortFunc(members, func(a, b lp.Term) int {
		if x, y := entry(a), entry(b); x.Site == y.Site {
			return cmp.Compare(y.W, x.W)
		}
		return int(entry(a).Site - entry(b).Site)
	})
	kept := members[:0]
	for k := 0; k+1 < len(members); k++ {
		if entry(members[k]).Site == entry(members[k+1]).Site {
			kept = append(kept, members[k], members[k+1])
			k++
		}
	}
	return kept
}

func (f *ParityFinder) addIfViolated(s *bound.Subproblem, members []lp.Term, scale float64) {
	f.cutter.AddParity(s, members, lp.Row{Scale: scale, Fresh: true})
	row := s.Rows[len(s.Rows)-1]
	if s.Violation(row) < float64(1-mostFlaw)/2 {
		s.Rows, s.Terms = s.Rows[:len(s.Rows)-1], s.Terms[:row.First]
	}
}
