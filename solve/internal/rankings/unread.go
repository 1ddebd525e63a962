package rankings

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/pupgen/pupgen/pup"
)

// Unread lays out a map without reading its rankings, given each customer's least
// cost at the sites that may open. Its lists are empty heads until [Table.Read].
func Unread(in *pup.Instance, cheapest []float64) *Table {
	t := &Table{in: in, cheapest: cheapest}
	t.layOut(func() {
		lists := make([]List, len(cheapest))
		for i, least := range cheapest {
			lists[i] = List{Unserved: math.Inf(1), Sorted: true, Partial: true, least: least, most: in.CostCeiling(i)}
			t.lists[i].Store(&lists[i])
		}
	})
	return t
}

// Cheapest returns the cost from which customer i's excess counts.
func (t *Table) Cheapest(i int) float64 { return t.List(i).least }

// Read closes some undecided sites of an [Unread] table, and reads the heads of the
// rankings without them. They must leave a plan. The Floor stays, so an excess means
// what it did. Nothing else may use the table meanwhile, nor afterwards if ctx has ended.
func (t *Table) Read(ctx context.Context, closing []int, threads int) {
	for _, j := range closing {
		t.Status[j] = pup.Closed
	}
	if len(closing) > 0 {
		p := t.in.Stated()
		p.Sites, p.Rules, p.P, p.AtLeast, p.AtMost = nil, nil, 0, t.Least, t.Most
		for j, status := range t.Status {
			if status != pup.Closed {
				p.Sites, t.numbers = append(p.Sites, t.in.Site(j)), append(t.numbers, int32(j))
			}
		}
		t.among, _ = pup.New(p) // or else nil, which is only slower
	}
	t.fill(ctx, threads)
}

// Around returns a table for looking at the plans near a given one. On a map whose rankings would take
// much memory, it closes all sites but those nearest to the plan's. If ctx ends, it must not be used.
func Around(ctx context.Context, in *pup.Instance, plan pup.Plan, threads int) *Table {
	const mostPairs, nearest = 20_000_000, 30
	if !in.OnDemand() || in.NumPairs()/len(plan) <= mostPairs/firstHead {
		return New(in, 0, threads)
	}
	sites, near := in.SitesThatAre(pup.Free), map[int]bool{}
	for _, open := range plan {
		away := func(j int) float64 { return in.Metric().Between(*in.Site(open).Location, *in.Site(j).Location) }
		slices.SortFunc(sites, func(a, b int) int { return cmp.Compare(away(a), away(b)) })
		for _, j := range sites[:min(len(sites), nearest)] {
			near[j] = true
		}
		near[open] = true
	}
	t := Unread(in, make([]float64, in.NumCustomers()))
	t.Read(ctx, slices.DeleteFunc(sites, func(j int) bool { return near[j] }), threads)
	return t
}

// source returns the instance whose rankings are read.
func (t *Table) source() *pup.Instance {
	if t.among != nil {
		return t.among
	}
	return t.in
}
