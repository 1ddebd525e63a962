package bound

import (
	"math"
	"slices"

	"github.com/pupgen/pupgen/pup"
)

// A Quota says that Sign times the number of open sites in a region is at most Limit.
// Only a large map's screen has any, and no proof has a step for them.
type Quota struct {
	Region      []bool // by site
	Sign, Limit int
}

// SplitOnRegion returns the plans that open more than count sites in a region, and the others.
func SplitOnRegion(d *Decisions, region []bool, count int) (more, rest *Decisions) {
	more, rest = new(Decisions), new(Decisions)
	more.Copy(d)
	rest.Copy(d)
	more.Quotas = append(slices.Clip(d.Quotas), Quota{region, -1, -count - 1})
	rest.Quotas = append(slices.Clip(d.Quotas), Quota{region, 1, count})
	return more, rest
}

// Join gives a node what its parts have in common: their least bound, and the decisions of all those that cannot
// be dropped. Each plan of the node must lie in one of the parts, unless the judge has given it up.
func (j *Judge) Join(d *Decisions, parts []*Decisions) {
	least, live := math.Inf(1), []*Decisions{}
	for _, part := range parts {
		if least = min(least, part.Bound); !j.Drop(part) {
			live = append(live, part)
		}
	}
	d.Bound = max(d.Bound, least)
	for site := 0; site < len(d.Status) && len(live) > 0; site++ {
		differs := func(part *Decisions) bool { return part.Status[site] != live[0].Status[site] }
		if d.Status[site] == pup.Free && !slices.ContainsFunc(live, differs) {
			d.Status[site] = live[0].Status[site]
		}
	}
}
