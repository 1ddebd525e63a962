package bound

import (
	"math"
	"slices"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/lp"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/reuse"
)

// A Pricer computes the Lagrangian bound of a subproblem from its multipliers.
// Each cut, link and row, times its L, adds to the costs of its y, z and x, and takes
// its limit off the total. With those costs and u = min(U, Fallback), each entry k
// has the reduced cost
//
//	r_k = (cost of y_k) - u - Σ_{t≥k} (V_t - cost of z_t)
//
// each site has the price
//
//	ρ = (cost of x) + Σ over its entries of (min(0, r) + V)
//
// and no plan's excess is below the total + Σu + the least sum of prices that the
// decisions allow. That holds for any U and any V, L ≥ 0.
type Pricer struct {
	size  float64 // of the terms in the last bound
	depth int     // see margin

	Prices []float64 // ρ of each site
	// Opening one more site adds its price less In, and closing one adds out less its price.
	In, out float64

	charge  []struct{ y, z float64 } // on each entry, with z negated; zero between uses
	resting []int32                  // each site's index if it rests, or else closed or beyond
	order   []float64
	joint   []float64 // the cost of each
	rebates rebates
	siteAt  []int32 // see [Pricer.priceTails]
}

// bound returns the bound less a margin for rounding, or -Inf if the multipliers
// are no finite numbers.
func (p *Pricer) bound(s *Subproblem) float64 {
	p.Prices = reuse.Any(p.Prices, len(s.Sites))
	price := p.Prices
	for j := range s.Sites {
		price[j] = s.Sites[j].Cost
	}
	total, size := p.chargeRows(s)
	size += p.chargeLinks(s)
	tails, tailsSize := p.priceTails(s)
	total, size = total+tails, size+tailsSize
	p.findResting(s)
	for i := range s.Customers {
		c := &s.Customers[i]
		entries, charge := s.Entries[c.First:c.End], p.charge[c.First:c.End]
		u := min(c.U, c.Fallback)
		if s.Resting > 0 {
			size += p.priceResting(s, c, u)
		}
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
		size += float64(len(entries)+1) * (math.Abs(u) + math.Abs(paid))
	}
	if p.size = size; !(size < math.MaxFloat64/4) {
		return math.Inf(-1)
	}
	return total + p.choose(s) - margin(size, p.depth+len(s.Cuts)+len(s.Rows)+len(s.Links))
}

func (p *Pricer) findResting(s *Subproblem) {
	if s.Resting == 0 {
		return
	}
	p.resting = reuse.Any(p.resting, len(s.Status))
	for j, status := range s.Status {
		if p.resting[j] = closed; status == pup.Open {
			p.resting[j] = beyond
		}
	}
	for j, site := range s.Sites {
		if site.Resting {
			p.resting[site.ID] = int32(j)
		}
	}
}

// priceResting adds a customer's pairs at resting sites to their prices. Such a
// pair is an entry without V or cuts. It returns the size of those terms.
func (p *Pricer) priceResting(s *Subproblem, c *lp.Customer, u float64) (size float64) {
	list, entries, charge := s.table.List(int(c.ID)), s.Entries[c.First:c.End], p.charge[c.First:c.End]
	price, end := p.Prices, int(c.Next)
	if c.Next == complete {
		if end = len(list.Site); c.At != nowhere {
			end = slices.Index(list.Site, c.At)
		}
	}
	paid := 0.0
	for k := len(entries) - 1; k >= -1; k-- {
		start := 0
		if k >= 0 {
			start = int(entries[k].Place) + 1
		}
		if worth := u + paid; start < end && worth > s.dearest { // rare, and only then does the cut-off matter
			for place, site := range list.Site[start:end] {
				if j := p.resting[site]; j >= 0 {
					price[j] += min(list.Excess[start+place], s.dearest) - worth
				}
			}
			size += float64(end-start) * (math.Abs(u) + paid)
		} else if start < end && list.LeastFrom[start] < worth {
			excess := list.Excess[start:end]
			for place, site := range list.Site[start:end] {
				if r, j := excess[place]-worth, p.resting[site]; r < 0 && j >= 0 {
					price[j] += r
				}
			}
			size += float64(end-start) * (math.Abs(u) + paid)
		}
		if k >= 0 {
			end, paid = start-1, paid+math.Abs(entries[k].V)+charge[k].z
		}
	}
	return size
}

// choose returns the least sum of prices that the decisions allow, or +Inf if
// they allow no plan.
func (p *Pricer) choose(s *Subproblem) (sum float64) {
	free, least, most := p.order[:0], s.MinOpen, s.MaxOpen
	for j, price := range p.Prices {
		switch s.Status[s.Sites[j].ID] {
		case pup.Free:
			free = append(free, price)
		case pup.Open:
			sum += price
			least, most = least-1, most-1
		}
	}
	p.order = free
	p.In, p.out = math.Inf(-1), math.Inf(1)
	if most < 0 || least > len(free) {
		return math.Inf(1)
	}
	count := selectLeastSum(free, least, most)
	if count < len(free) {
		p.out = free[count]
	}
	for _, price := range free[:count] {
		sum += price
		p.In = max(p.In, price)
	}
	if count < most {
		p.In = max(p.In, 0)
	}
	if count > least {
		p.out = min(p.out, 0)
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
func additions(customers, sites int) int { return 3*customers + 3*sites + 16 }

// chargeRows returns the constant less the rows' limits, and the size of those terms.
func (p *Pricer) chargeRows(s *Subproblem) (total, size float64) {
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
	total, size = s.Constant, s.folded
	for q := range s.Rows {
		row := &s.Rows[q]
		l := math.Abs(row.L)
		if l == 0 {
			continue
		}
		total -= l * row.Limit
		size += l * (math.Abs(row.Limit) + float64(row.End-row.First) + 4)
		for _, term := range s.Terms[row.First:row.End] {
			switch {
			case term.Customer == lp.NoCustomer:
				p.Prices[term.At] += l * term.Factor
			case term.OnZ:
				if p.charge[term.At].z -= l * term.Factor; row.Kind == lp.RuleRow { // such charges may cancel
					size += 2 * l * math.Abs(term.Factor) * float64(term.At+2-s.Customers[term.Customer].First)
				}
			default:
				p.charge[term.At].y += l * term.Factor
			}
		}
	}
	return total, size
}

// selectLeastSum moves from least to most values to the front, those of the least sum,
// and returns their count. The smallest of the rest comes next.
func selectLeastSum(a []float64, least, most int) (count int) {
	for _, x := range a {
		if x < 0 {
			count++
		}
	}
	if count = min(max(count, least), most, len(a)); count < len(a) {
		selectSmallest(a, count)
	}
	return count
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
