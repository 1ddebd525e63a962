package proof_test

import (
	"slices"

	"github.com/pupgen/pupgen/pup"
)

// This file is the second checker's part for the section "Side rules" of the format page.

func (r *reference) row(q int) pup.Row {
	need(r.in.Rows() != nil && q < len(r.in.Rows().List), errFalse, "no such row")
	return r.in.Rows().List[q]
}

func (r *reference) factor(q, i, site int) number {
	for _, term := range r.in.Rows().AppendTerms(nil, i, site) {
		if term.At == q {
			return num(term.Factor)
		}
	}
	return num(0)
}

func (p *pricing) addRow(q int, value number) {
	row := p.row(q)
	scaled := func(factor number) number { return over(times(value, factor), num(row.Scale)) }
	p.total = plus(p.total, scaled(num(-row.Limit)))
	for _, term := range row.Sites {
		p.addToPrice(term.At, scaled(num(term.Factor)))
	}
	for i, list := range p.lists {
		for k, site := range list {
			p.charged[i][k] = plus(p.charged[i][k], scaled(p.factor(q, i, site)))
		}
	}
}

func (p *pricing) addClique(sites []int, value number) {
	p.total = minus(p.total, value)
	for _, j := range sites {
		need(j < len(p.prices), errFalse, "no such site")
		p.addToPrice(j, value)
		for _, k := range sites {
			need(j == k || p.in.Rows().TooNear(j, k), errFalse, "two sites of a clique are apart")
		}
	}
}

// force gives a site a status, and ends the node if it had the other.
func (r *reference) force(id uint64, site int, status pup.Status) {
	n := r.nodes[id]
	if n.status[site] == pup.Open+pup.Closed-status {
		delete(r.nodes, id)
	}
	n.status[site] = status
}

func (r *reference) tooNearStep(id uint64, t *tape) {
	site, open, n := t.index(), t.index(), r.nodes[id]
	need(site < len(n.status), errFalse, "no such site")
	if s := n.settled(); s != nil {
		need(slices.Contains(s.sites(pup.Open), open) && r.in.Rows().TooNear(site, open), errFalse, "the sites are apart")
	}
	r.force(id, site, pup.Closed)
}

func (r *reference) brokenStep(id uint64, t *tape) {
	q, code, n := t.index(), t.index(), r.nodes[id]
	site, status := (code-1)/2, []pup.Status{pup.Open, pup.Closed}[code%2]
	need(code == 0 || site < len(n.status), errFalse, "no such site")
	if s := n.settled(); s != nil {
		r.row(q)
		if other := n.copied(); code == 0 {
			need(r.cannotHold(q, s), errFalse, "the row may hold")
		} else if s.status[site] != status {
			other.status = s.status
			other.status[site] = pup.Open + pup.Closed - status
			need(other.settled() == nil || r.cannotHold(q, other.settled()), errFalse, "the row may hold on the other side")
		}
	}
	if code == 0 {
		delete(r.nodes, id)
	} else {
		r.force(id, site, status)
	}
}

func (r *reference) cannotHold(q int, n *part) bool {
	p := &pricing{reference: r, node: n, total: num(0), prices: slices.Repeat([]number{num(0)}, len(n.status))}
	for _, term := range r.row(q).Sites {
		p.prices[term.At] = num(term.Factor)
	}
	for i, list := range r.lists {
		left := slices.DeleteFunc(slices.Clone(list[:min(p.firstOpen(i)+1, len(list))]), func(j int) bool {
			return n.status[j] == pup.Closed
		})
		for _, site := range left {
			if f := r.factor(q, i, site); f.Sign() < 0 || len(left) == 1 && n.status[site] == pup.Open {
				p.total = plus(p.total, f)
			}
		}
	}
	least, _, _ := p.choose()
	return least.Cmp(num(r.row(q).Limit)) > 0
}
