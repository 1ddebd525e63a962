package cover

import (
	"math/bits"
	"slices"

	"github.com/pupgen/pupgen/pup"
)

// A judge makes every decision that loses covers, and tells the proof. It works in whole numbers,
// so that no rounding in the linear programs can make it wrong. Each thread has its own.
type judge struct {
	*matrix
	proof *prover

	load, ranked []int64
	freeIn       []int32 // by row: the number of its free columns
	work         int64
}

// A weighted row is a row of the matrix, or a cut, with its multiplier.
type weighted struct {
	row    int32
	cut    *row // nil for a row of the matrix
	weight int64
}

func newJudge(m *matrix, proof *prover) *judge {
	return &judge{matrix: m, proof: proof, load: make([]int64, len(m.sites)), freeIn: make([]int32, len(m.rows))}
}

// weigh adds up the rows. Every cover then has Σ load·x >= need, and it opens at most so many more columns.
// If even those with the largest loads fall short, there is no cover, and weigh returns false.
// Otherwise it decides each column whose other side falls short, and reports whether there was any.
func (j *judge) weigh(n *node, rows []weighted) (alive, decided bool) {
	need, room := j.addUp(rows), j.budget
	j.ranked = j.ranked[:0]
	for k, status := range n.status {
		switch status {
		case pup.Open:
			need, room = need-j.load[k], room-1
		case pup.Free:
			if j.load[k] > 0 {
				j.ranked = append(j.ranked, -j.load[k])
			}
		}
	}
	slices.Sort(j.ranked)
	j.work += 8 * int64(len(j.ranked))
	var lastIn, firstOut int64
	for k, load := range j.ranked {
		if k >= room {
			firstOut = -load
			break
		}
		if need += load; k == room-1 {
			lastIn = -load
		}
	}
	if need > 0 || room < 0 {
		j.proof.bound(j.matrix, n, rows, nil)
		return false, false
	}
	var fixed []fixing
	for k, status := range n.status {
		switch load := j.load[k]; {
		case status != pup.Free:
		case need+lastIn-load > 0 && room > 0:
			fixed = append(fixed, fixing{int32(k), pup.Closed})
		case need+load-firstOut > 0 && room > 0:
			fixed = append(fixed, fixing{int32(k), pup.Open})
		}
	}
	if fixed != nil {
		j.proof.bound(j.matrix, n, rows, fixed)
	}
	for _, f := range fixed {
		n.status[f.column] = f.status
	}
	return true, fixed != nil
}

type fixing struct {
	column int32
	status pup.Status
}

func (j *judge) addUp(rows []weighted) (need int64) {
	clear(j.load)
	for _, r := range rows {
		if r.cut == nil {
			for _, k := range j.rows[r.row] {
				j.load[k] += r.weight
			}
			if guard := j.guards[r.row]; guard >= 0 {
				j.load[guard] -= r.weight
			} else {
				need += r.weight
			}
			j.work += int64(len(j.rows[r.row]))
			continue
		}
		for _, t := range r.cut.terms {
			j.load[t.at] += r.weight * int64(t.factor)
		}
		need, j.work = need+r.weight*int64(r.cut.need), j.work+int64(len(r.cut.terms))
	}
	return need
}

// half returns the zero-half cut of an odd number of rows without guards. Half of their sum holds for every cover,
// and still does with each factor rounded up. The left is then whole, so the right may be rounded up too.
func (m *matrix) half(rows []int32) row {
	counts := make([]int32, len(m.sites))
	for _, i := range rows {
		for _, j := range m.rows[i] {
			counts[j]++
		}
	}
	cut := row{need: float64((len(rows) + 1) / 2), half: rows}
	for j, count := range counts {
		if count > 0 {
			cut.terms = append(cut.terms, term{int32(j), (count + 1) / 2})
		}
	}
	return cut
}

// simplify decides each column that is the last free one of a row, and closes those that are dominated,
// until there are no more. It returns false if the node has no cover.
func (j *judge) simplify(n *node) (alive bool) {
	for {
		left := j.uncovered(n)
		if last := j.lastChances(n, left); last != nil {
			if alive, _ := j.weigh(n, last); !alive {
				return false
			}
		} else if !j.closeDominated(n, left) {
			return true
		}
	}
}

// lastChances returns the rows that have just one free column, each with another. If a row has none,
// or no more columns may open, it returns one row that shows it. It fills freeIn.
func (j *judge) lastChances(n *node, left bitset) (rows []weighted) {
	full, taken := len(j.sitesThatAre(pup.Open, n)) >= j.budget, newBitset(len(j.sites))
	for i, columns := range j.rows {
		if !left.has(int32(i)) {
			continue
		}
		count, last := int32(0), j.guards[i]
		mayLapse := last >= 0 && n.status[last] == pup.Free
		if mayLapse {
			count++
		}
		for _, k := range columns {
			if n.status[k] == pup.Free {
				count, last = count+1, k
			}
		}
		j.freeIn[i], j.work = count, j.work+int64(len(columns))
		if count == 0 || full && !mayLapse {
			return []weighted{{row: int32(i), weight: 1}}
		} else if count == 1 && !full && !taken.has(last) {
			taken.flip(last)
			rows = append(rows, weighted{row: int32(i), weight: 1})
		}
	}
	return rows
}

// closeDominated closes each column that covers no row that is left, or only rows that one other column covers
// too. That other must guard none of them. A cover with the first is then still one with the other
// in its place, so the node keeps a cover if it has any.
func (j *judge) closeDominated(n *node, left bitset) (closed bool) {
	var pairs []int32
	// If no row needs anything and nothing is open, the empty set is a cover. The proof knows no such plan.
	needsASite := len(j.opened) > 0 || slices.Contains(n.status, pup.Open) ||
		slices.ContainsFunc(left.members(), func(i int32) bool { return j.guards[i] < 0 })
	mayStandIn := make([]bool, len(n.status))
	for k, status := range n.status {
		mayStandIn[k] = status == pup.Free && !slices.ContainsFunc(j.guarded[k], left.has)
	}
	for k := range int32(len(n.status)) {
		if n.status[k] != pup.Free || !needsASite {
			continue
		}
		other := k
		if row := j.narrowest(j.rowsOf[k], left); row >= 0 {
			at := slices.IndexFunc(j.rows[row], func(other int32) bool {
				return mayStandIn[other] && other != k && j.rowsOf[k].within(j.rowsOf[other], left)
			})
			if j.work += 2 * int64(len(left)+len(j.rows[row])); at < 0 {
				continue
			}
			other = j.rows[row][at]
		}
		n.status[k], mayStandIn[k], pairs = pup.Closed, false, append(pairs, j.sites[k], j.sites[other])
	}
	j.proof.dominated(n, pairs)
	return pairs != nil
}

// narrowest returns the one with the fewest free columns of the rows in both sets, or -1.
func (j *judge) narrowest(rows, among bitset) int {
	best := -1
	for w, word := range rows {
		for word &= among[w]; word != 0; word &= word - 1 {
			if i := 64*w + bits.TrailingZeros64(word); best < 0 || j.freeIn[i] < j.freeIn[best] {
				best = i
			}
		}
	}
	return best
}
