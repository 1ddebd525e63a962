package rankings

import (
	"cmp"
	"math"
	"slices"
	"sync/atomic"
)

// Without returns a whole list of the first so many pairs, with an endless excess at the given places.
func (l *List) Without(places []int, length int, unserved float64) *List {
	rest := &List{Site: l.Site[:length], Excess: slices.Clone(l.Excess[:length]), Unserved: unserved, Flat: length}
	for _, place := range places {
		rest.Excess[place] = math.Inf(1)
	}
	rest.findLeast()
	return rest
}

// With returns the table with those of the lists that are not nil in place of its own.
func (t *Table) With(lists []*List) *Table {
	other := *t
	other.lists = make([]atomic.Pointer[List], len(lists))
	for i, l := range lists {
		other.lists[i].Store(cmp.Or(l, t.List(i)))
	}
	return &other
}

// WithoutTails returns the table with lists that stop where a long run of equal costs
// ends them. A customer then counts as unserved, at that cost. So all plans cost the same.
// The heads are copied side by side, which makes a pass over them several times as fast.
func (t *Table) WithoutTails() *Table {
	if t.in.OnDemand() {
		return t
	}
	hasTail := func(l *List) bool { return 2*l.Flat < len(l.Site) }
	var customers, pairs int
	for i := range t.lists {
		if l := t.List(i); hasTail(l) {
			customers, pairs = customers+1, pairs+l.Flat
		}
	}
	if customers == 0 {
		return t
	}
	lists, heads := make([]*List, len(t.lists)), make([]List, 0, customers)
	sites, excess := make([]int32, 0, pairs), make([]float64, 0, pairs)
	for i := range lists {
		if l, first := t.List(i), len(sites); hasTail(l) {
			sites, excess = append(sites, l.Site[:l.Flat]...), append(excess, l.Excess[:l.Flat]...)
			heads = append(heads, List{Site: sites[first:], Excess: excess[first:], LeastFrom: l.LeastFrom[:l.Flat], Unserved: l.Excess[l.Flat], Flat: l.Flat, Sorted: l.Sorted})
			lists[i] = &heads[len(heads)-1]
		}
	}
	return t.With(lists)
}
