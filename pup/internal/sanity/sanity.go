// Package sanity checks the values of a study's files, once they have been read. Its checks look at numbers and
// never at words, so they hold in any language, and they run on every reading: of bare files, and of a study whose
// files may have changed since it was written. They only warn, and change nothing in the instance.
//
//	places.go   places far from the others, and lists that lie apart
//	systems.go  coordinates that do not fit their reference system
//	pairs.go    zeros and negative values that stand for something else
//	routes.go   a router's reply against the lists, and the order of borrowed ids
package sanity

import (
	"slices"

	"github.com/pupgen/pupgen/internal/files/textio"
	"github.com/pupgen/pupgen/pup/internal/read"
	"github.com/pupgen/pupgen/pup/internal/study"
)

// A Reading is a study, its files, and the flags that were given beside them.
type Reading struct {
	Study  *study.Study
	Files  *read.Joined
	Flags  study.Request
	Priced bool // a header says that the pairs' values are costs
}

type checker struct {
	Reading
	keep   map[string]bool
	doubts []*study.Doubt
}

var nouns = []study.Role{study.Customer, study.Site}

// Check returns the doubts, each with the flags that may end it. It also notes in the study's tables what
// their files are like, as a [study.Seen], where they do not say so yet.
func Check(r Reading) []*study.Doubt {
	c := &checker{Reading: r, keep: read.Labels(r.Study.Keep)}
	layers := c.layers()
	if !c.checkSystems(layers) && !c.checkApart(layers) {
		c.checkFar(layers)
	}
	c.checkRanks()
	if r.Study.Pairs != nil {
		c.checkValues()
		c.checkRoutes()
		c.checkOrder()
	}
	return c.doubts
}

func (c *checker) warnf(format string, args ...any) *study.Doubt {
	doubt := study.Doubtf(format, args...)
	c.doubts = append(c.doubts, doubt)
	return doubt
}

// unlessMeant keeps a doubt of a kind that a study can vouch for as a whole.
func (c *checker) unlessMeant(kind string, doubt *study.Doubt) {
	if !c.Study.Means(kind) {
		c.doubts = append(c.doubts, doubt.OrElse(study.With("meant", kind)))
	}
}

// keeps reports whether the user vouches for an id or a number.
func (c *checker) keeps(label string) bool { return len(c.keep) > 0 && c.keep[textio.Canonical(label)] }

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }
