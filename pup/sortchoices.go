package pup

import (
	"math"
	"runtime"
	"slices"
	"sync"
)

// sortChoices orders each customer's choices by [Ties.Compare], on several cores if there are many.
func sortChoices(customers []Customer, ties Ties) {
	const leastShare = 1 << 16 // pairs that are worth a goroutine
	pairs := 0
	for _, c := range customers {
		pairs += len(c.Choices)
	}
	n := min(runtime.GOMAXPROCS(0), 1+pairs/leastShare)
	var group sync.WaitGroup
	for k := range n {
		group.Go(func() {
			var s sorter
			var spare []Choice
			for _, c := range customers[k*len(customers)/n : (k+1)*len(customers)/n] {
				spare = s.sortChoices(c.Choices, ties, spare)
			}
		})
	}
	group.Wait()
}

// sortChoices takes a third of the time of a comparison sort. It returns spare, which it may have grown.
func (s *sorter) sortChoices(choices []Choice, ties Ties, spare []Choice) []Choice {
	if slices.IsSortedFunc(choices, ties.Compare) {
		return spare
	}
	best := choices[0].Preference
	for _, c := range choices {
		if c.Preference < best {
			best = c.Preference
		}
	}
	// The distance from the best keeps the order, though rounding may make it tie. Halving keeps it finite.
	s.items = s.items[:0]
	for k, c := range choices {
		s.items = append(s.items, neighbour{math.Abs(c.Preference/2 - best/2), k})
	}
	order, spare := s.nearest(len(choices)), append(spare[:0], choices...)
	for k, start := 0, 0; k < len(order); k++ {
		choices[k] = spare[order[k].site]
		if k+1 < len(order) && order[k+1].distance == order[k].distance {
			continue
		} else if k > start {
			slices.SortFunc(choices[start:k+1], ties.Compare)
		}
		start = k + 1
	}
	return spare
}
