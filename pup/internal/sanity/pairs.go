package sanity

import (
	"cmp"
	"math"
	"slices"

	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/internal/read"
	"github.com/pupgen/pupgen/pup/internal/study"
)

// A survey sums up the main values of the first scenario.
type survey struct {
	pairs       int
	least, most float64 // 0 counts as one
	oneNegative bool    // there are negative values, and all are the same

	nearest, farthest float64  // of the distances above 0
	zeros             [][2]int // the first customers and sites of different ids whose distance is 0
}

func surveyValues(p *read.Pairs) (s survey) {
	const mostZeros = 1000
	var row []read.Entry
	what, several := p.Main(), false
	s.nearest = math.Inf(1)
	for i, id := range p.Customers.Names {
		row = p.Row(i, 0, row)
		for k := range row {
			e := &row[k]
			if x := *e.Value(what); x > s.most {
				s.most = x
			} else if x < 0 {
				several, s.least = several || s.least < 0 && x != s.least, min(s.least, x)
			}
			if d := e.Distance; d > 0 && (d < s.nearest || d > s.farthest) {
				s.nearest, s.farthest = min(s.nearest, d), max(s.farthest, d)
			} else if d == 0 && p.HasDistances && len(s.zeros) < mostZeros && p.Sites.Names[e.Site] != id {
				s.zeros = append(s.zeros, [2]int{i, e.Site})
			}
		}
		s.pairs += len(row)
	}
	s.oneNegative = s.least < 0 && !several
	return s
}

// checkValues points out values that do not seem to be what they are read as.
func (c *checker) checkValues() {
	p := c.Files.Pairs
	if c.Study.Pairs.Format.IsNumbered() {
		return
	}
	v := surveyValues(p)
	const leastPairs = 8
	isMark := v.least == -1 && !c.Priced || slices.Contains([]float64{-99, -999, -9999, -99999, -999999}, v.least)
	switch mark := read.Spell(v.least); {
	case v.least == 0 && v.most == 0 && v.pairs > 1 && (!c.Priced || !p.HasCosts):
		// With opening costs, a table may only say who can reach what.
		if !c.keeps("0") && !slices.ContainsFunc(c.Study.Sites,
			func(t *study.Table) bool { return t.Has(study.OpeningCost) }) {
			c.warnf("%s: every value is zero, as when a routing service has no map of the region; check the coordinates, "+
				"and their order", p.Name).OrElse(study.With("keep", "0"))
		}
	case v.oneNegative && v.pairs >= leastPairs && !c.keeps(mark) && isMark:
		c.warnf("%s: %s is read as a cost, but it is the only negative one", p.Name, mark).
			Give("if it marks pairs that cannot be used", study.With("missing", mark)).OrElse(study.With("keep", mark))
	case v.pairs >= leastPairs && !c.keeps("0"):
		c.checkZeros(v)
	}
}

// checkZeros points out a distance of 0 between places that differ, as some tools write for "no route". Where
// other distances are next to 0, it is more likely that of near neighbours, rounded down.
func (c *checker) checkZeros(v survey) {
	p := c.Files.Pairs
	if len(v.zeros) == 0 || v.farthest == 0 || v.nearest <= 3 && v.nearest == math.Trunc(v.nearest) {
		return
	}
	unlike := c.findUnlike(v.zeros, v.farthest/5)
	if unlike < 0 {
		unlike = c.findElsewhere(v.zeros)
	}
	if unlike >= 0 {
		zero := v.zeros[unlike]
		c.unlessMeant("zeros", study.Doubtf("%s has a distance of 0 from %s to %s, though they do not seem to be at one "+
			"place", p.Name, readable.ID(p.Customers.Names[zero[0]]), readable.ID(p.Sites.Names[zero[1]])).
			Give(`if 0 stands for "no route"`, study.With("missing", "0")))
	}
}

// findUnlike returns a zero that cannot be true, or -1. Two customers at one site must be about as far from every
// other site, and two sites at one customer's place about as far from every other customer.
func (c *checker) findUnlike(zeros [][2]int, tolerance float64) int {
	p := c.Files.Pairs
	distances := func(i int) []float64 {
		all := slices.Repeat([]float64{math.NaN()}, len(p.Sites.Names))
		for _, e := range p.Row(i, 0, nil) {
			all[e.Site] = e.Distance
		}
		return all
	}
	differ := func(a, b float64) bool { return math.Abs(a-b) > tolerance }
	var sample [][]float64
	for i := 0; i < len(p.Customers.Names); i += 1 + len(p.Customers.Names)/30 {
		sample = append(sample, distances(i))
	}
	customerAt := map[int]int{}
	for k, zero := range zeros {
		i, j := zero[0], zero[1]
		if other, ok := customerAt[j]; ok && !slices.EqualFunc(distances(i), distances(other), func(a, b float64) bool {
			return !differ(a, b)
		}) {
			return k
		}
		if customerAt[j] = i; k > 0 && zeros[k-1][0] == i &&
			slices.ContainsFunc(sample, func(row []float64) bool { return differ(row[j], row[zeros[k-1][1]]) }) {
			return k
		}
	}
	return -1
}

// findElsewhere returns a zero between places whose coordinates are a fair part of the map apart, or -1.
func (c *checker) findElsewhere(zeros [][2]int) int {
	apart := func(i, j int) float64 {
		if a, b := c.Files.Location(study.Customer, i), c.Files.Location(study.Site, j); a != nil && b != nil {
			return c.between(*a, *b)
		}
		return math.NaN()
	}
	var usual []float64
	for k := range 101 {
		usual = append(usual, apart(k*31%len(c.Files.Pairs.Customers.Names), k*37%len(c.Files.Pairs.Sites.Names)))
	}
	least := median(usual) / 3
	return slices.IndexFunc(zeros, func(zero [2]int) bool { return least > 0 && apart(zero[0], zero[1]) > least })
}

// checkRanks points out preferences that say nothing of any candidate, as counts of today's visits do.
func (c *checker) checkRanks() {
	c.checkZeroRanks()
	ranks, sites := c.Files.Preferences, c.Files.Pairs.Sites.Names
	if ranks == nil || c.Study.Unranked != "" || c.Study.ChooseBy != "preference" {
		return
	}
	var candidates []string
	for k, id := range sites {
		if c.Files.Status(k) == pup.Free {
			candidates = append(candidates, id)
		}
	}
	if len(candidates) > 0 && len(candidates) < len(sites) && !slices.ContainsFunc(candidates, ranks.Sites.Has) {
		c.warnf("%s ranks no candidate, such as %s, so nobody leaves a ranked site for one; pupgen fit can learn "+
			"preferences from visits", ranks.Name, readable.ID(candidates[0])).OrElse(study.With("unranked", "last"))
	}
}

// checkZeroRanks points out zeros that seem to mean "not ranked": they repeat beside the ranks 1, 2, 3.
func (c *checker) checkZeroRanks() {
	p := cmp.Or(c.Files.Preferences, c.Files.Pairs)
	if !p.HasPreferences || p.Header == nil || c.Study.Prefer == "high" || c.keeps("0") {
		return
	}
	var row []read.Entry
	sites, repeats := len(c.Files.Pairs.Sites.Names), 0
	for i := range p.Customers.Names {
		zeros, seen := 0, map[float64]bool{}
		row = p.Row(i, 0, row)
		for _, e := range row {
			switch x := e.Preference; {
			case math.IsNaN(x):
			case x == 0:
				zeros++
			case seen[x] || x != math.Trunc(x) || x < 0 || x >= float64(sites):
				return
			default:
				seen[x] = true
			}
		}
		for x := range seen {
			if x > float64(len(seen)+sites-len(row)) {
				return
			}
		}
		if zeros > 1 && len(seen) > 0 {
			repeats++
		}
	}
	if repeats > 1 && 2*repeats >= len(c.Files.Pairs.Customers.Names) {
		c.warnf("%s: 0 is read as the best rank, but it repeats beside the ranks 1, 2 and so on", p.Name).
			Give("if it means unranked", study.With("missing", "rank=0")).OrElse(study.With("keep", "0"))
	}
}
