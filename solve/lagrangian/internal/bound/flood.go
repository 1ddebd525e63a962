package bound

import (
	"context"
	"math"
	"slices"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve/internal/rankings"
)

// BarPairs returns a table with an endless cost for pairs that no plan within the
// capacities uses. A proof has no step for that. It needs capacities, and no other rule
// but the basic ones; otherwise it returns the table as it is.
//
// A customer goes to a site only if all that it prefers are closed. Their customers then
// move on, and may flood other sites even with everything else open. Those must be closed
// too, and so on. If that reaches the site, the pair is barred. If it leaves no plan, so
// is the rest of the list.
func BarPairs(ctx context.Context, t *rankings.Table) *rankings.Table {
	const trials = 32 // if so many lists stay as they are, the capacities are too loose
	if t.Capacities == nil || !t.Instance().HasOnly(pup.BasicRules|pup.CapacityRule) {
		return t
	}
	f := newFlood(t)
	lists, changed := make([]*rankings.List, t.NumCustomers()), false
	for k := 0; k < len(lists) && (changed || k < trials) && !f.lost && ctx.Err() == nil; k++ {
		i := int(int64(k) * spread % int64(len(lists)))
		lists[i] = f.bar(i)
		changed = changed || lists[i] != nil
	}
	if !changed {
		return t
	}
	return t.With(lists)
}

// The floods get about the time that the root's first rounds take, and under a second.
const workForAPair, mostWork = 300, 200_000_000

// spread is a prime beyond any number of customers, so its multiples visit all, far apart.
const spread = 2654435761

// A flood sends each customer to its first site that is not closed, and closes those that overflow.
type flood struct {
	*rankings.Table
	status []pup.Status
	load   []int64 // by bin
	moves  []move  // the first is unused
	last   []int32 // by site: the last move there, or 0
	shut   []int32 // the sites that it has closed, in order
	lost   bool    // no plan is left
	work   int     // that is left for the customer at hand
}

// A move brings a customer to a place in its list.
type move struct {
	customer, place, site int32
	before                int32 // the last move to that site until then
}

func newFlood(t *rankings.Table) *flood {
	f := &flood{Table: t, status: slices.Clone(t.Status), load: make([]int64, t.NumBins()), moves: make([]move, 1), last: make([]int32, len(t.Status))}
	for i := range t.NumCustomers() {
		f.send(int32(i), 0)
	}
	f.work = math.MaxInt
	f.drain(0)
	return f
}

// bar closes a customer's sites one by one. It returns its new list, or nil if that would be the old one.
func (f *flood) bar(i int) *rankings.List {
	always := len(f.shut) // these are closed in every plan, as the root will see
	defer f.undo(len(f.moves), always)
	var barred []int
	list, place := f.List(i), 0
	for f.work = min(workForAPair*len(list.Site), mostWork/f.NumCustomers()); !f.lost && f.work > 0; place++ {
		if place == len(list.Site) && list.Partial {
			list = f.Longer(i, list)
		}
		if place == len(list.Site) || f.status[list.Site[place]] == pup.Open {
			break
		}
		if j, from := list.Site[place], len(f.shut); f.status[j] == pup.Free {
			f.close(j)
			f.drain(from)
		} else if slices.Contains(f.shut[always:], j) {
			barred = append(barred, place)
		}
	}
	switch {
	case f.lost && (place < len(list.Site) || list.Partial || !math.IsInf(list.Unserved, 1)):
		return list.Without(barred, place, math.Inf(1))
	case len(barred) > 0 && !list.Partial:
		return list.Without(barred, len(list.Site), list.Unserved)
	}
	return nil
}

// send moves a customer on from a place in its list.
func (f *flood) send(i, place int32) {
	list := f.List(int(i))
	for ; int(place) < len(list.Site) && f.status[list.Site[place]] == pup.Closed; place++ {
		f.work--
	}
	if int(place) == len(list.Site) { // after a head, it is left out: that can only miss load
		f.lost = f.lost || !list.Partial && math.IsInf(list.Unserved, 1)
		return
	}
	j := list.Site[place]
	f.moves = append(f.moves, move{i, place, j, f.last[j]})
	f.last[j] = int32(len(f.moves) - 1)
	for _, scenario := range f.ScenariosOf(int(i)) {
		bin := f.Bin(j, scenario)
		if f.load[bin], f.work = f.load[bin]+f.Demands[i], f.work-4; f.load[bin] > f.Capacities[j] {
			f.close(j)
		}
	}
}

func (f *flood) close(j int32) {
	switch f.status[j] {
	case pup.Open:
		f.lost = true
	case pup.Free:
		f.status[j], f.shut = pup.Closed, append(f.shut, j)
	}
}

// drain sends on the customers of the sites that were shut since the given count, while the work lasts.
func (f *flood) drain(from int) {
	for k := from; k < len(f.shut) && !f.lost && f.work > 0; k++ {
		for at := f.last[f.shut[k]]; at > 0; at = f.moves[at].before {
			f.send(f.moves[at].customer, f.moves[at].place+1)
		}
	}
}

// undo goes back to when there were so many moves and shut sites.
func (f *flood) undo(moves, shut int) {
	for _, m := range slices.Backward(f.moves[moves:]) {
		f.last[m.site] = m.before
		for _, scenario := range f.ScenariosOf(int(m.customer)) {
			f.load[f.Bin(m.site, scenario)] -= f.Demands[m.customer]
		}
	}
	for _, j := range f.shut[shut:] {
		f.status[j] = pup.Free
	}
	f.moves, f.shut, f.lost = f.moves[:moves], f.shut[:shut], false
}
