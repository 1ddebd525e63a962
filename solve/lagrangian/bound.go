package lagrangian

import (
	"math"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/reuse"
)

// A pricer computes the Lagrangian bound of a subproblem from its multipliers.
// With u = min(U, Fallback), each entry k has the reduced cost
//
//	r_k = Cost_k + (L of the cuts it is a member of) - u - Σ_{t≥k} (V_t + L of the cuts that end at t)
//
// each site has the price
//
//	ρ = Cost + Σ over its entries of (min(0, r) + V)
//
// and no plan's excess is below constant + Σu + the Open smallest prices. That
// holds for any U and any V, L ≥ 0.
type pricer struct {
	depth int // see margin

	price   []float64 // ρ of each site
	in, out float64   // the dearest price among the Open smallest, and the cheapest of the rest

	charge []struct{ y, z float64 } // the cuts' L on each entry; zero between uses
	order  []float64
}

// bound returns the bound less a margin for rounding, or -Inf if the multipliers
// are no finite numbers.
func (p *pricer) bound(s *subproblem) float64 {
	p.price = reuse.Any(p.price, len(s.Sites))
	price := p.price
	for j := range s.Sites {
		price[j] = s.Sites[j].Cost
	}
	p.chargeCuts(s)
	total, size := s.constant, s.folded
	for i := range s.Customers {
		c := &s.Customers[i]
		entries, charge := s.Entries[c.First:c.End], p.charge[c.First:c.End]
		u := min(c.U, c.Fallback)
		paid := 0.0
		for k := len(entries) - 1; k >= 0; k-- {
			e := &entries[k]
			v := math.Abs(e.V)
			paid += v + charge[k].z
			r := (e.Cost + charge[k].y) - (u + paid)
			price[e.Site] += (r-math.Abs(r))/2 + v // min(0, r) exactly, without a branch
			charge[k].y, charge[k].z = 0, 0
		}
		total += u
		size += float64(len(entries)+1) * (math.Abs(u) + paid)
	}
	if !(size < math.MaxFloat64/4) {
		return math.Inf(-1)
	}
	return total + p.choose(s) - margin(size, p.depth+len(s.Cuts))
}

// choose returns the least sum of prices that the statuses allow, or +Inf if
// they allow no plan.
func (p *pricer) choose(s *subproblem) (sum float64) {
	free, left := p.order[:0], s.Open
	for j, price := range p.price {
		switch s.status[s.Sites[j].ID] {
		case pup.Free:
			free = append(free, price)
		case pup.Open:
			sum += price
			left--
		}
	}
	p.order = free
	p.in, p.out = math.Inf(-1), math.Inf(1)
	if left < 0 || left > len(free) {
		return math.Inf(1)
	}
	if left < len(free) {
		selectSmallest(free, left)
		p.out = free[left]
	}
	for _, price := range free[:left] {
		sum += price
		p.in = max(p.in, price)
	}
	return sum
}

// margin covers the rounding in a bound, also after one site's price is swapped
// for another's. Size is the sum of the sizes of the terms, none of which passes
// through more than depth additions. Each addition loses at most 2⁻⁵³ of its
// result; the factor 8 is argued in docs/embedded-solver.md.
func margin(size float64, depth int) float64 {
	return 8 * 0x1p-53 * float64(depth) * size
}

// additions returns the most roundings that a term meets on its way from the
// instance into a bound, cuts apart.
func additions(customers, sites int) int { return 2*customers + 3*sites + 16 }

func (p *pricer) chargeCuts(s *subproblem) {
	if len(p.charge) < len(s.Entries) {
		p.charge = make([]struct{ y, z float64 }, len(s.Entries)*5/4)
	}
	for q := range s.Cuts {
		cut := &s.Cuts[q]
		l := math.Abs(cut.L)
		p.charge[cut.Last].z += l
		for _, member := range s.Members[cut.First:cut.End] {
			p.charge[member].y += l
		}
	}
}

// selectSmallest reorders a so that a[k] is where sorting would put it, with
// nothing larger before it and nothing smaller after it.
func selectSmallest(a []float64, k int) {
	for len(a) > 1 {
		pivot := a[k]
		below := partition(a, pivot)
		if k < below {
			a = a[:below]
			continue
		}
		through := below + partition(a[below:], up(pivot))
		if k < through {
			return
		}
		a, k = a[through:], k-through
	}
}

// partition moves the values below the pivot to the front and counts them. It
// is written so that it compiles without a branch on the values.
func partition(a []float64, pivot float64) (below int) {
	for k, x := range a {
		a[k], a[below] = a[below], x
		step := 0
		if x < pivot {
			step = 1
		}
		below += step
	}
	return below
}
