package gen

import (
	"math"

	"github.com/pupgen/pupgen/pup"
)

// Strong returns a model of linear size that needs no weights and no big-M. The
// column z_ij is the running sum of y along customer i's ranking, up to and
// including site j, and
//
//	z_ij >= x_j
//
// sends the customer to an open site j or to one it prefers. Only x is integer.
// Pairs that no plan can use are left out.
func Strong(in *pup.Instance) *Model {
	sites := countSites(in)
	return newModel("strong", in, 0, func(b *block) {
		sites.dropUnusable(b)
		stateStrong(b)
	})
}

// The first running sum is the first y and the last is 1, so neither gets a column.
func stateStrong(b *block) {
	last := len(b.ranking) - 1
	z := b.nextColumn()
	for k := 1; k < last; k++ {
		b.addColumn(column{name: b.pairName("z", k), upper: math.Inf(1), value: oneIf(k >= b.taken && b.taken != pup.Unserved)})
	}
	y := b.addChoices(false)
	// The last z stands for all y but the last, which keeps every row short.
	inFull := 0
	if last > 1 {
		b.addTerm(1, z+ref(last-2))
		inFull = last
	}
	for k := inFull; k <= last; k++ {
		b.addTerm(1, y+ref(k))
	}
	b.stateServed(y, max(last, 0))
	sum := y
	for k := range last {
		if k > 0 {
			next := z + ref(k-1)
			b.addRow(b.pairName("sum", k), equal, 0, term{1, next}, term{-1, sum}, term{-1, y + ref(k)})
			sum = next
		}
		b.addRow(b.pairName("pref", k), atLeast, 0, term{1, sum}, term{-1, b.x(k)})
	}
}

// siteCounts says how many of the sites that are not forced a plan opens and shuts
// at the most.
type siteCounts struct {
	in           *pup.Instance
	opens, shuts int
}

func countSites(in *pup.Instance) siteCounts {
	least, most := in.OpenRange()
	s := siteCounts{in: in, opens: most, shuts: in.NumSites() - least}
	for j := range in.NumSites() {
		switch in.Site(j).Status {
		case pup.Open:
			s.opens--
		case pup.Closed:
			s.shuts--
		}
	}
	return s
}

// dropUnusable shortens the block's ranking to the sites that can be the first
// open one. A site cannot if it is never open, if it comes after one that is
// forced open, or if more sites come before it than a plan shuts. That needs only the
// count and the forced sites, and holds under any further rule, since rules only remove plans.
func (s siteCounts) dropUnusable(b *block) {
	taken := b.taken
	for k, choice := range b.ranking {
		status := s.in.Site(choice.Site).Status
		if status == pup.Closed || status == pup.Free && s.opens == 0 {
			continue
		}
		if k == taken {
			b.taken = len(b.kept)
		}
		b.kept = append(b.kept, choice)
		if status == pup.Open || len(b.kept) > s.shuts {
			break
		}
	}
	b.ranking = b.kept
}
