package lagrangian

import "math"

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
	p.price = resized(p.price, len(s.Sites))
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
	p.order = append(p.order[:0], price...)
	selectSmallest(p.order, s.Open)
	p.in, p.out = math.Inf(-1), p.order[s.Open]
	for _, price := range p.order[:s.Open] {
		total += price
		p.in = max(p.in, price)
	}
	return total - margin(size, p.depth+len(s.Cuts))
}

// margin covers the rounding in a bound, also after one site's price is swapped
// for another's. Size is the sum of the sizes of the terms, none of which passes
// through more than depth additions. Each addition loses at most 2⁻⁵³ of its
// result; the factor 16 is argued in docs/embedded-solver.md.
func margin(size float64, depth int) float64 {
	return 16 * 0x1p-53 * float64(depth) * size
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

// ifOpen returns what the last bound gains if site j must be open.
func (p *pricer) ifOpen(j int) float64 { return max(0, p.price[j]-p.in) }

// ifClosed returns what the last bound gains if site j must be closed.
func (p *pricer) ifClosed(j int) float64 { return max(0, p.out-p.price[j]) }

// selectSmallest reorders a so that a[k] is where sorting would put it, with
// nothing larger before it and nothing smaller after it (Hoare's selection).
func selectSmallest(a []float64, k int) {
	for low, high := 0, len(a)-1; low < high; {
		pivot, i, j := a[k], low, high
		for i <= j {
			for a[i] < pivot {
				i++
			}
			for pivot < a[j] {
				j--
			}
			if i <= j {
				a[i], a[j] = a[j], a[i]
				i++
				j--
			}
		}
		if j < k {
			low = i
		}
		if k < i {
			high = j
		}
	}
}
