package bound

import (
	"slices"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve/internal/rankings"
	"github.com/pupgen/pupgen/solve/lagrangian/subtree"
)

// Decisions name a node of the tree: the plans that agree with them.
type Decisions struct {
	Status      []pup.Status // of every site
	Least, Most int          // how many sites are open in all
	Quotas      []Quota

	Bound float64 // no feasible one has a smaller excess; only a judge may raise it
	Node  uint64  // its number in a proof

	// Leaf is its place in the account of a search that may be resumed, or nil. A
	// judge tells it every step that it would tell a proof.
	Leaf *subtree.Tree
}

// Root returns the decisions that the instance itself makes.
func Root(t *rankings.Table) Decisions {
	return Decisions{Status: slices.Clone(t.Status), Least: t.Least, Most: t.Most}
}

// Copy makes d equal to from, in d's own memory.
func (d *Decisions) Copy(from *Decisions) {
	memory := d.Status[:0]
	*d = *from
	d.Status = append(memory, from.Status...) //nolint:gocritic // the memory is d's own
}

// SplitOnSite keeps the plans that open an undecided site, and gives the others to rest.
func (j *Judge) SplitOnSite(d, rest *Decisions, site int32) {
	rest.Copy(d)
	d.Status[site], rest.Status[site] = pup.Open, pup.Closed
	if j.Proof != nil {
		rest.Node = j.Proof.SplitOnSite(d.Node, site)
	}
	d.Leaf, rest.Leaf = d.Leaf.Split(subtree.OnSite, int(site), rest.Node)
}

// SplitOnCount keeps the plans that open more than count sites, and gives the
// others to rest. Both must be possible: Least ≤ count < Most.
func (j *Judge) SplitOnCount(d, rest *Decisions, count int) {
	rest.Copy(d)
	d.Least, rest.Most = count+1, count
	if j.Proof != nil {
		rest.Node = j.Proof.SplitOnCount(d.Node, count)
	}
	d.Leaf, rest.Leaf = d.Leaf.Split(subtree.OnCount, count, rest.Node)
}

// SitesThatAre lists the sites with one status.
func (d *Decisions) SitesThatAre(wanted pup.Status) (sites pup.Plan) {
	for j, status := range d.Status {
		if status == wanted {
			sites = append(sites, j)
		}
	}
	return sites
}

// force decides a site whose other side holds no feasible plan. If it has that other status, the node ends.
func (d *Decisions) force(site int, status pup.Status) (anyLeft bool) {
	if anyLeft = d.Status[site] == pup.Free; anyLeft {
		d.Leaf.Fix(site, status)
	} else {
		d.Leaf.Close()
	}
	d.Status[site] = status
	return anyLeft
}
