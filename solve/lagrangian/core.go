package lagrangian

import (
	"cmp"
	"math"
	"slices"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/bound"
)

// Where few sites open among many, every customer's list is long, yet most sites
// play no part. So the steps work on a core, and the other sites rest. The pricer
// still prices them all, and those that it finds cheap wake up.

// coreFrom is how many times larger than its core a program must be to have one.
const coreFrom = 5

// coreSize is how many sites a core starts with, for so many to open.
func coreSize(open int) int { return 60 + 4*open }

// reviewCore wakes the resting sites that the last bound chose or nearly chose.
func (b *bounder) reviewCore(sub *bound.Subproblem) {
	if sub.Resting == 0 {
		return
	}
	prices := b.judge.Prices
	var resting []int
	free, awake, open := 0, 0, float32(0)
	for j, site := range sub.Sites {
		if sub.Status[site.ID] != pup.Free {
			continue
		}
		if free++; site.Resting {
			resting = append(resting, j)
		} else {
			awake, open = awake+1, open+site.X
		}
	}
	slices.SortFunc(resting, func(j, k int) int { return cmp.Compare(prices[j], prices[k]) })
	threshold := max(b.judge.In, -sub.Theta)
	wanted, _ := slices.BinarySearchFunc(resting, threshold, func(j int, x float64) int { return cmp.Compare(prices[j], up(x)) })
	size := coreSize(int(open))
	waking := min(2*wanted, len(resting), size/2)
	if 2*free <= 3*max(size, awake) {
		waking = len(resting)
	}
	// The cheapest are mostly neighbours, so take them from all along the list, more thickly at its start.
	for k := range waking {
		sub.Sites[resting[k+max(0, wanted-waking)*k*k/(waking*waking)]].Rest = false
	}
}

func up(x float64) float64 { return math.Nextafter(x, math.Inf(1)) }
