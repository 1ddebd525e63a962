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
