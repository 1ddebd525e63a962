package lagrangian

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"sync"
)

// A path counts the branchings above a node that opened a site, and those that closed one.
type path struct{ opened, closed int32 }

func (p path) opening() path { return path{p.opened + 1, p.closed} }
func (p path) closing() path { return path{p.opened, p.closed + 1} }

// A census counts a worker's nodes that have ended without children, by their paths.
type census struct {
	mutex sync.Mutex
	count map[path]float64
}

func (l *census) add(p path) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.count == nil {
		l.count = map[path]float64{}
	}
	l.count[p]++
}

// searched estimates the share of the tree that is done, or returns 0.
func (t *tree) searched() float64 {
	if t.bound() >= t.best.Limit() {
		return 1
	}
	all := map[path]float64{}
	for _, w := range t.workers {
		w.leaves.mutex.Lock()
		for p, count := range w.leaves.count {
			all[p] += count
		}
		w.leaves.mutex.Unlock()
	}
	return treeWeight(all)
}

// treeWeight lets each branching give a share q of its node to the open side, and
// the rest to the closed side. Whatever q is, the leaves of a whole tree then add up
// to 1. They come nearest to equal shares if q is how often their paths open a site.
func treeWeight(leaves map[path]float64) float64 {
	const (
		fewLeaves, most = 20, 0.99
		uneven          = 10 // in the trees that end, the mean leaf weighs less than so many usual ones
	)
	var total, opened, closed, weight float64
	for p, count := range leaves {
		total, opened, closed = total+count, opened+count*float64(p.opened), closed+count*float64(p.closed)
	}
	if total < fewLeaves {
		return 0
	}
	q := opened / (opened + closed)
	inOrder := func(a, b path) int { return cmp.Or(cmp.Compare(a.opened, b.opened), cmp.Compare(a.closed, b.closed)) }
	for _, p := range slices.SortedFunc(maps.Keys(leaves), inOrder) { // so that a run repeats exactly
		weight += leaves[p] * math.Pow(q, float64(p.opened)) * math.Pow(1-q, float64(p.closed))
	}
	// In a vast tree, a few shallow leaves hold nearly all the weight and none of the work.
	usual := math.Pow(q, opened/total) * math.Pow(1-q, closed/total)
	return min(weight, uneven*total*usual, most)
}
