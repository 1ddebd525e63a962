package guess

import (
	"math"
	"slices"
	"strconv"

	"github.com/pupgen/pupgen/pup/internal/read"
	"github.com/pupgen/pupgen/pup/internal/study"
)

// A pair without a value cannot be used. But where places are both customers and
// sites, a table may leave out what goes without saying: a place's route to
// itself, or the way back.

// stateGaps has those pairs filled in, or asks whether it should.
func (g *guesser) stateGaps() error {
	f, p := g.main, g.joined.Pairs
	if f == nil || f.Table == nil || f.spec.Diagonal != "" && f.spec.OneWay != "" {
		return nil
	}
	t, c := f.spec, countShared(p)
	// In a list of each two places, the first is never a site and the last never a customer.
	all := len(p.Customers.Names) + len(p.Sites.Names) - c.places
	if c.places >= max(1, all-2) && all > 2 && c.both == 0 && c.pairs-c.diagonal == all*(all-1)/2 && t.OneWay == "" {
		g.warnf("%s gives each two places one way only, so the way back cannot be used", f.Name).
			Give("if it is the same", study.With("one-way", "mirror")).OrElse(study.With("one-way", "keep"))
		return nil
	}
	omits, sharedIDs := g.omitsDiagonal(f)
	// In a sparse table whose ids are just numbers, the diagonal may be empty by chance.
	byChance := math.Pow(1-float64(c.oneWay+c.both)/max(1, float64(c.places*(c.places-1))), float64(c.places)) > 0.05
	if c.places == 1 {
		byChance = c.pairs < len(p.Customers.Names)*len(p.Sites.Names)-1
	}
	statesDiagonal := func(row read.Listed) bool {
		return !row.Usable && p.Customers.Names[row.Customer] == p.Sites.Names[row.Site]
	}
	switch {
	case t.Diagonal != "" || c.places == 0 || c.diagonal > 0 || !sharedIDs && !c.named && byChance || slices.ContainsFunc(p.Listed, statesDiagonal):
	case omits || t.OneWay == "mirror" && (!f.stated || g.flags.OneWay != ""):
		t.Diagonal = "zero"
		g.notef("%s has no value for %d places' routes to themselves, so those are 0", f.Name, c.places)
		return g.join()
	default:
		g.warnf("%s has no diagonal: no place has a value to itself, so an open site cannot serve its own customer", f.Name).
			Give("if that is free", study.With("diagonal", "zero")).OrElse(study.With("diagonal", "unusable"))
	}
	return nil
}

// shared counts the pairs among the places whose id is both a customer's and a site's.
type shared struct {
	places, diagonal int
	both, oneWay     int  // pairs with the way back, and without
	pairs            int  // all in the table
	named            bool // some of those ids are more than numbers
}

func countShared(p *read.Pairs) (c shared) {
	customerOf := make([]int, len(p.Sites.Names))
	for j, name := range p.Sites.Names {
		if customerOf[j] = p.Customers.Find(name); customerOf[j] != absent {
			_, err := strconv.Atoi(name)
			c.places, c.named = c.places+1, c.named || err != nil
		}
	}
	if c.places == 0 || p.Customers.Anonymous || p.Sites.Anonymous {
		return shared{}
	}
	// A few hundred places show whether there are ways back.
	const sample = 300
	seen := map[[2]int]bool{}
	var row []read.Entry
	for i, name := range p.Customers.Names {
		row = p.Row(i, 0, row)
		if c.pairs += len(row); !p.Sites.Has(name) {
			continue
		}
		for _, e := range row {
			switch other := customerOf[e.Site]; {
			case other == i:
				c.diagonal++
			case other == absent:
			case i < sample && other < sample && seen[[2]int{other, i}]:
				c.oneWay, c.both = c.oneWay-1, c.both+2
			default:
				if c.oneWay++; i < sample && other < sample {
					seen[[2]int{i, other}] = true
				}
			}
		}
	}
	return c
}
