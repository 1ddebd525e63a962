package lagrangian

import (
	"math"
	"slices"

	"github.com/pupgen/pupgen/pup"
)

// discard reports whether plans with this bound may be given up, and records the
// bound if so. Nothing leaves the search but through here, or as a single plan
// that was offered to the incumbent.
func (w *worker) discard(bound float64) bool {
	if !(bound >= w.best.limit.load()) {
		return false
	}
	if bound < w.discarded.load() {
		w.discarded.store(bound)
	}
	return true
}

// price returns the bound from the subproblem's multipliers.
func (w *worker) price(sub *subproblem) float64 {
	bound := w.pricer.bound(sub)
	if w.audit != nil {
		w.audit(sub.status, bound)
	}
	return bound
}

// judge returns the bound from the subproblem's multipliers. If that is not
// enough to discard it, judge fixes each site whose other side can be discarded.
func (w *worker) judge(sub *subproblem) (bound float64) {
	bound = w.price(sub)
	gap := w.best.limit.load() - bound
	if gap <= 0 || math.IsInf(bound, 0) {
		return bound
	}
	for j, price := range w.pricer.price {
		if ifOpen := price - w.pricer.in; ifOpen >= gap {
			w.fix(sub, j, pup.Closed, bound+ifOpen)
		} else if ifClosed := w.pricer.out - price; ifClosed >= gap {
			w.fix(sub, j, pup.Open, bound+ifClosed)
		}
	}
	return bound
}

// fix gives site j the status if the bound for the other status allows.
func (w *worker) fix(sub *subproblem, j int, status pup.Status, otherwise float64) {
	site := sub.Sites[j].ID
	if sub.status[site] != pup.Free || !w.discard(otherwise) {
		return
	}
	if w.audit != nil {
		other := slices.Clone(sub.status)
		other[site] = pup.Open + pup.Closed - status
		w.audit(other, otherwise)
	}
	sub.status[site] = status
}
