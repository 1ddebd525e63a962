package cover

import (
	"cmp"
	"math/bits"
	"math/rand/v2"
	"slices"
)

// A sum of rows, modulo 2. Its zero-half cut is violated by half of what its slack and the values
// of its odd columns leave of 1, if it has an odd number of rows.
type sum struct {
	rows, odd bitset
	isOdd     bool
	slack     float64 // may count a row that has cancelled
}

// findHalves returns violated zero-half cuts, the deepest first. It eliminates the columns with the largest
// values by Gauss's method modulo 2, as Koster, Zymolka and Kutschka do, and tests each sum on the way.
func findHalves(m *matrix, lp *simplex, most int, rng *rand.Rand) []row {
	const leastViolation, mostRows = 0.1, 41 // a sum of more rows is too dense to pay
	var support []int32
	for j, x := range lp.value[:len(m.sites)] {
		if x > 1e-6 {
			support = append(support, int32(j))
		}
	}
	noise := make([]float64, len(m.sites))
	for _, j := range support {
		noise[j] = lp.value[j] * (1 + 0.3*rng.Float64())
	}
	slices.SortFunc(support, func(a, b int32) int { return cmp.Compare(noise[b], noise[a]) })
	sums := singleRows(m, lp, support, rng)
	var sets [][]int32
	isPivot := make([]bool, len(sums))
	for c := range int32(len(support)) {
		pivot := choosePivot(sums, isPivot, c)
		if pivot < 0 {
			continue
		}
		isPivot[pivot] = true
		for k := range sums {
			if s := &sums[k]; k != pivot && s.odd.has(c) && s.slack+sums[pivot].slack < 1-leastViolation {
				s.add(&sums[pivot])
				lp.work += int64(len(s.rows) + len(s.odd) + 20)
				if s.isOdd && s.rows.count() <= mostRows && s.isBelow(1-leastViolation, lp.value, support) {
					sets = append(sets, s.rows.members())
				}
			}
		}
	}
	slices.SortFunc(sets, func(a, b []int32) int { return cmp.Or(len(a)-len(b), slices.Compare(a, b)) })
	sets = slices.CompactFunc(sets, slices.Equal)
	return deepest(m, lp, sets[:min(len(sets), 4*most)], most)
}

// singleRows returns the rows with little slack, the tightest first.
func singleRows(m *matrix, lp *simplex, support []int32, rng *rand.Rand) (sums []sum) {
	for _, i := range rng.Perm(len(m.rows)) {
		if slack := lp.value[len(m.sites)+i] - 1; slack < 0.5 && m.guards[i] < 0 {
			s := sum{rows: newBitset(len(m.rows)), odd: newBitset(len(support)), isOdd: true, slack: max(slack, 0)}
			s.rows.flip(int32(i))
			for c, j := range support {
				if m.rowsOf[j].has(int32(i)) {
					s.odd.flip(int32(c))
				}
			}
			sums = append(sums, s)
		}
	}
	lp.work += int64(len(sums) * len(support))
	return sums
}

// choosePivot returns the sum with the least slack, and then the fewest rows, that has an odd column c.
func choosePivot(sums []sum, isPivot []bool, c int32) int {
	pivot, least := -1, 0.0
	for k := range sums {
		if s := &sums[k]; !isPivot[k] && s.odd.has(c) {
			if cost := s.slack + 1e-3*float64(s.rows.count()); pivot < 0 || cost < least {
				pivot, least = k, cost
			}
		}
	}
	return pivot
}

func (s *sum) add(other *sum) {
	for k := range s.rows {
		s.rows[k] ^= other.rows[k]
	}
	for k := range s.odd {
		s.odd[k] ^= other.odd[k]
	}
	s.isOdd, s.slack = s.isOdd != other.isOdd, s.slack+other.slack
}

func (s *sum) isBelow(limit float64, x []float64, support []int32) bool {
	total := s.slack
	for w, word := range s.odd {
		for ; word != 0 && total < limit; word &= word - 1 {
			total += x[support[64*w+bits.TrailingZeros64(word)]]
		}
	}
	return total < limit
}

func (b bitset) members() (list []int32) {
	for w, word := range b {
		for ; word != 0; word &= word - 1 {
			list = append(list, int32(64*w+bits.TrailingZeros64(word)))
		}
	}
	return list
}

func (b bitset) count() (n int) {
	for _, word := range b {
		n += bits.OnesCount64(word)
	}
	return n
}

// deepest returns the cuts that x violates most for the length of their rows.
func deepest(m *matrix, lp *simplex, sets [][]int32, most int) (cuts []row) {
	type scored struct {
		row
		depth float64
	}
	var all []scored
	for _, rows := range sets {
		cut := m.half(rows)
		violation, length := cut.need, 0.0
		for _, t := range cut.terms {
			violation, length = violation-float64(t.factor)*lp.value[t.at], length+float64(t.factor*t.factor)
		}
		all, lp.work = append(all, scored{cut, violation * violation / length}), lp.work+int64(len(m.sites))
	}
	slices.SortStableFunc(all, func(a, b scored) int { return cmp.Compare(b.depth, a.depth) })
	for _, cut := range all[:min(len(all), most)] {
		cuts = append(cuts, cut.row)
	}
	return cuts
}
