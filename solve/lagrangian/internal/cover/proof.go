package cover

import (
	"bytes"
	"math"
	"slices"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/record"
)

// A prover writes a tree's steps as a proof that no plan of [pup.Threshold.Covering] costs 0. A nil one writes nothing.
//
// A column may be dominated only because the reductions have left rows out. So the proof's customers are the
// rows that are left, and those that the reductions have weighed. Their steps wait until that is known.
type prover struct {
	rows []clause // all that were generated

	number  []int // by generated row: its customer in the proof, or -1
	used    []int32
	waiting []func()

	piece  bytes.Buffer
	writer *record.Writer // nil during the reductions
}

func newProver(rows []clause) *prover {
	return &prover{rows: rows, number: slices.Repeat([]int{-1}, len(rows))}
}

func (p *prover) use(row int32) {
	if p.number[row] < 0 {
		p.number[row], p.used = len(p.used), append(p.used, row)
	}
}

// start ends the reductions, which have left the given rows.
func (p *prover) start(rows []int32, sites int) {
	if p == nil {
		return
	}
	for _, row := range rows {
		p.use(row)
	}
	// A broken clause costs 1, which is more units than any multiplier has. A bound of one unit leaves no cover.
	const exponent = -56
	p.writer = record.NewPiece(&p.piece, 0)
	p.writer.Start(len(p.used), sites, exponent, 1<<-exponent)
	for _, write := range p.waiting {
		write()
	}
}

// end returns the steps, and the generated rows that they are about.
func (p *prover) end() (steps []byte, rows []int32) {
	p.writer.End(nil, math.Inf(1), 1)
	_ = p.writer.Close() // a buffer cannot fail
	return p.piece.Bytes(), p.used
}

func (p *prover) write(step func()) {
	if p.writer == nil {
		p.waiting = append(p.waiting, step)
	} else {
		step()
	}
}

// split returns the node that closes the site.
func (p *prover) split(n *node, site int32) (other uint64) {
	if p == nil {
		return 0
	}
	return p.writer.SplitOnSite(n.id, site)
}

func (p *prover) dominated(n *node, pairs []int32) {
	if p != nil && pairs != nil {
		p.write(func() { p.writer.Dominated(n.id, pairs) })
	}
}

// bound states the fixings or, without any, ends the node.
func (p *prover) bound(m *matrix, n *node, rows []weighted, fixed []fixing) {
	if p == nil {
		return
	}
	for k := 0; k < len(rows) && p.writer == nil; k++ {
		p.use(m.origins[rows[k].row])
	}
	var fixings []uint64
	for _, f := range fixed {
		if fixings = append(fixings, 2*uint64(m.sites[f.column])); f.status == pup.Open {
			fixings[len(fixings)-1]++
		}
	}
	p.write(func() {
		if fixed != nil {
			p.writer.Bound(n.id, 0, fixings, 1, p.evidence(m, n, rows))
			return
		}
		p.writer.Bound(n.id, 1, nil, 0, p.evidence(m, n, rows))
		p.writer.Drop(n.id)
	})
}

// evidence gives each customer its row's weight as u, or as the v of its guard's place. A zero-half cut is the parity
// cut of all places of its rows that are not closed. That charges its weight on each of them, so their weight rises
// by as much.
func (p *prover) evidence(m *matrix, n *node, rows []weighted) []byte {
	u, count := make([]int64, len(p.used)), 0
	var cuts []byte
	var usable map[int32]bool
	for _, r := range rows {
		if r.cut == nil {
			u[p.number[m.origins[r.row]]] += r.weight
			continue
		}
		if count++; usable == nil {
			usable = map[int32]bool{}
			for j, site := range m.sites {
				usable[site] = n.status[j] != pup.Closed
			}
		}
		cuts = record.Append(cuts, uint64(r.weight), uint64(len(r.cut.half)))
		for _, i := range r.cut.half {
			customer := p.number[m.origins[i]]
			u[customer] += r.weight
			cuts = appendPlaces(record.Append(cuts, customer), p.rows[m.origins[i]].sites, usable)
		}
	}
	evidence := record.Append(nil, 0, 0)
	for customer, value := range u {
		if row := p.rows[p.used[customer]]; row.guard < 0 || value == 0 {
			evidence = record.Append(evidence, 1, record.Signed(value))
		} else {
			evidence = record.Append(evidence, 2, 0, uint64(len(row.sites)), uint64(value))
		}
	}
	return record.Append(append(record.Append(evidence, 0, count), cuts...), 0)
}

func appendPlaces(to []byte, sites []int32, usable map[int32]bool) []byte {
	var skips []int
	next := 0
	for place, site := range sites {
		if usable[site] {
			skips, next = append(skips, place-next), place+1
		}
	}
	return record.Append(record.Append(to, len(skips)), skips...)
}
