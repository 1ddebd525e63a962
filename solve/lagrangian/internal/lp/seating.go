package lp

import "github.com/pupgen/pupgen/solve/lagrangian/internal/reuse"

// A seating deals lists of unequal length into blocks of lanes. Lists of like
// length share a block, so few places stay empty.
type seating struct {
	seats   []seat
	heights []int32 // the longest list of each block
	rows    int     // the sum of the heights

	lengths []int32 // the input
	next    []int32 // for each length, the next position in sorted order
	starts  []int32 // each block's first row
}

// A seat is where one list stands.
type seat struct {
	block, row int32
	lane       uint32
}

// arrange seats lists of the given lengths, longest first, by counting sort.
func (s *seating) arrange() {
	longest := int32(0)
	for _, n := range s.lengths {
		longest = max(longest, n)
	}
	s.next = reuse.Zero(s.next, int(longest)+1)
	for _, n := range s.lengths {
		s.next[n]++
	}
	s.heights, s.starts, s.rows = s.heights[:0], s.starts[:0], 0
	seated := int32(0)
	for n := longest; n >= 0; n-- {
		s.next[n], seated = seated, seated+s.next[n]
		for int32(len(s.heights))*lanes < seated {
			s.heights, s.starts = append(s.heights, n), append(s.starts, int32(s.rows))
			s.rows += int(n)
		}
	}
	s.seats = reuse.Any(s.seats, len(s.lengths))
	for i, n := range s.lengths {
		at := uint32(s.next[n])
		s.next[n]++
		s.seats[i] = seat{block: int32(at / lanes), row: s.starts[at/lanes], lane: at % lanes}
	}
}
