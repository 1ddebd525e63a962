package sanity

import (
	"fmt"
	"hash/crc32"
	"slices"
	"strings"

	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/pup/internal/read"
	"github.com/pupgen/pupgen/pup/internal/study"
)

// checkRoutes holds the ends of a router's reply against the places that they stand for.
func (c *checker) checkRoutes() {
	p := c.Files.Pairs
	for _, noun := range nouns {
		ends, ids := p.Ends[noun], p.IDs(noun)
		if ends == nil {
			return
		}
		var moves []float64
		var astray []int
		for k, w := range ends {
			if moves = append(moves, w.Moved); w.Location != nil && c.Files.Geographic() &&
				w.Misfit(*c.Files.Location(noun, k)) > read.Slack {
				astray = append(astray, k)
			}
		}
		// A service moves a place far to reach a road if that lies outside its map. But farms and the
		// middles of large districts lie a mile from one. These are metres.
		const far, unusual, times = 10_000, 2_000, 10
		usual := slices.Sorted(slices.Values(moves))[(len(moves)-1)/2]
		moved := slices.DeleteFunc(read.Indices(moves, func(x float64) bool {
			return x > far || x > max(unusual, times*usual)
		}),
			func(k int) bool { return c.keeps(ids.Names[k]) })
		if names := read.Pick(ids.Names, moved); len(moved) > 0 {
			c.warnf("%s: %s %s was moved up to %.1f km to reach a road, so its routes start elsewhere; check the "+
				"coordinates, and that the map covers them", p.Name, noun, readable.Abridged(names),
				slices.Max(read.Pick(moves, moved))/1000).OrElse(study.With("keep", names...))
		}
		for _, k := range astray {
			if km := ends[k].Misfit(*c.Files.Location(noun, k)); 1000*km > unusual || 2*len(astray) > len(ends) {
				c.unlessMeant("order", study.Doubtf("%s: %s %s lies %.1f km from where the reply has it; is the list in "+
					"another order, or newer than the reply?", p.Name, noun, readable.ID(ids.Names[k]), km))
				break
			}
		}
	}
}

// checkOrder points out lists that have been sorted, while a table without ids or places takes theirs row by row.
// The checksum has two halves: one of the ids in any order and of some values, and one of the ids in their order.
func (c *checker) checkOrder() {
	t, p := c.Study.Pairs, c.Files.Pairs
	var inOrder, sorted []string
	for _, noun := range nouns {
		isPlaced := p.Ends != nil && p.Ends[noun][0].Location != nil && c.Files.Geographic() &&
			slices.ContainsFunc(c.Files.Lists(noun), (*read.Places).IsLocated)
		if names := p.IDs(noun).Names; slices.Contains(t.IDsFrom, noun.Plural()) && !isPlaced {
			inOrder, sorted = append(inOrder, names...), append(sorted, slices.Sorted(slices.Values(names))...)
		}
	}
	if inOrder == nil {
		return
	}
	for i := 0; i < len(p.Customers.Names); i += 1 + len(p.Customers.Names)/100 {
		for _, e := range p.Row(i, 0, nil) {
			sorted = append(sorted, read.Spell(*e.Value(p.Main())))
		}
	}
	sum := func(texts []string) string {
		return fmt.Sprintf("%08x", crc32.ChecksumIEEE([]byte(strings.ToLower(strings.Join(texts, "\n")))))
	}
	switch content, order := sum(sorted), sum(inOrder); {
	case t.Order == "" && t.Name == "":
		t.Order = content + order
	case strings.HasPrefix(t.Order, content) && t.Order != content+order:
		c.unlessMeant("order", study.Doubtf("%s takes its ids from the lists row by row, and a list has been put in "+
			"another order since the study was written; sort it back", p.Name))
	}
}
