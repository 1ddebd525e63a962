package cover

import (
	"cmp"
	"context"
	"slices"

	"github.com/pupgen/pupgen/pup"
)

// A matrix is what is left to decide of a covering problem. Its columns are sites.
type matrix struct {
	rows    [][]int32 // each one's columns
	guards  []int32   // by row: a column, or -1
	guarded [][]int32 // by column: the rows that it guards
	origins []int32   // by row: its number among all that were generated
	sites   []int32   // by column
	rowsOf  []bitset  // by column
	opened  []int32   // sites that the reductions have opened
	budget  int       // how many columns may open
}

type bitset []uint64

func newBitset(size int) bitset { return make(bitset, (size+63)/64) }

func (b bitset) flip(k int32)     { b[k/64] ^= 1 << (k % 64) }
func (b bitset) has(k int32) bool { return b[k/64]>>(k%64)&1 == 1 }

// within reports whether every member that b shares with among is in other.
func (b bitset) within(other, among bitset) bool {
	for k, word := range b {
		if word&among[k]&^other[k] != 0 {
			return false
		}
	}
	return true
}

// A clause is a row in terms of sites.
type clause struct {
	sites  []int32
	guard  int32 // or -1
	origin int32 // its number among all that were generated
}

// newMatrix numbers the sites that occur in the rows.
func newMatrix(rows []clause, sites, budget int) *matrix {
	m := &matrix{budget: budget}
	numbers := slices.Repeat([]int32{-1}, sites)
	columnOf := func(site int32) int32 {
		if numbers[site] < 0 {
			numbers[site], m.sites = int32(len(m.sites)), append(m.sites, site)
			m.rowsOf, m.guarded = append(m.rowsOf, newBitset(len(rows))), append(m.guarded, nil)
		}
		return numbers[site]
	}
	for i, c := range rows {
		columns := make([]int32, len(c.sites))
		for k, site := range c.sites {
			columns[k] = columnOf(site)
			m.rowsOf[columns[k]].flip(int32(i))
		}
		if c.guard >= 0 {
			c.guard = columnOf(c.guard)
			m.guarded[c.guard] = append(m.guarded[c.guard], int32(i))
		}
		m.rows, m.guards, m.origins = append(m.rows, columns), append(m.guards, c.guard), append(m.origins, c.origin)
	}
	return m
}

// A node is the covers that agree with some decisions.
type node struct {
	status []pup.Status // by column
	id     uint64       // in the proof
}

// uncovered returns the rows that no open column of the node covers, and whose guard is not closed.
func (m *matrix) uncovered(n *node) bitset {
	left := newBitset(len(m.rows))
	for i, guard := range m.guards {
		if guard < 0 || n.status[guard] != pup.Closed {
			left.flip(int32(i))
		}
	}
	for j, status := range n.status {
		for k := 0; status == pup.Open && k < len(left); k++ {
			left[k] &^= m.rowsOf[j][k]
		}
	}
	return left
}

// reduce returns a smaller matrix that has a cover just if this one does, or nil if the judge has ruled that out.
func reduce(ctx context.Context, m *matrix, sites int, proof *prover) *matrix {
	for ctx.Err() == nil {
		root := &node{status: make([]pup.Status, len(m.sites))}
		if !newJudge(m, proof).simplify(root) {
			return nil
		}
		smaller := m.shrink(root, sites)
		if len(smaller.rows) == len(m.rows) && len(smaller.sites) == len(m.sites) {
			break
		}
		m = smaller
	}
	return m
}

// shrink leaves out the columns that the node has decided, the rows that it covers, and each row that
// another one implies. Leaving out a row needs no proof.
func (m *matrix) shrink(n *node, sites int) *matrix {
	left, free, guards := m.uncovered(n), make([][]int32, len(m.rows)), slices.Clone(m.guards)
	order := left.members()
	for _, i := range order {
		free[i] = slices.DeleteFunc(slices.Clone(m.rows[i]), func(j int32) bool { return n.status[j] != pup.Free })
		if guards[i] >= 0 && n.status[guards[i]] == pup.Open {
			guards[i] = -1
		}
	}
	slices.SortStableFunc(order, func(a, b int32) int {
		return cmp.Or(len(free[a])-len(free[b]), int(guards[a]-guards[b]))
	})
	var rows []clause
	implied := newBitset(len(m.rows))
	for _, i := range order {
		if !left.has(i) {
			continue
		}
		row := clause{sites: free[i], guard: -1, origin: m.origins[i]}
		if copy(implied, left); guards[i] >= 0 {
			row.guard = m.sites[guards[i]]
			clear(implied)
			for _, other := range m.guarded[guards[i]] {
				implied.flip(other)
			}
		}
		for k, j := range free[i] {
			for w := range implied {
				implied[w] &= m.rowsOf[j][w]
			}
			row.sites[k] = m.sites[j]
		}
		for w := range left {
			left[w] &^= implied[w]
		}
		rows = append(rows, row)
	}
	opened := append(slices.Clip(m.opened), m.sitesThatAre(pup.Open, n)...)
	smaller := newMatrix(rows, sites, m.budget+len(m.opened)-len(opened))
	smaller.opened = opened
	return smaller
}

func (m *matrix) sitesThatAre(status pup.Status, n *node) (sites []int32) {
	for j, site := range m.sites {
		if n.status[j] == status {
			sites = append(sites, site)
		}
	}
	return sites
}
