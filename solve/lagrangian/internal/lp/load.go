package lp

import (
	"math"
	"unsafe"

	"github.com/pupgen/pupgen/solve/lagrangian/internal/reuse"
)

// Step sizes follow Pock and Chambolle's diagonal rule. Give each variable a
// weight a and each row a weight b; then the steps
//
//	a / (sum of b over the variable's rows)    b / (sum of a over the row's variables)
//
// are stable whatever the weights. They are fast when each weight is about the
// distance that its variable or multiplier has to travel, so a weight is a floor
// plus a multiple of the present value. A multiplier's floor is a share of its
// customer's scale. The program's Weight trades primal steps for dual ones.
const (
	floorX, gainX = 0.2, 1
	floorY        = 0.2

	floorU        = 0.37
	floorW, gainW = 0.2, 0.4
	floorV, gainV = 0.04, 1.5
	floorL, gainL = 0.15, 0.8
	floorR, gainR = 0.1, 0.4
)

// caution shortens the primal steps of a cautious solver. Full steps are faster
// at first, but over-relaxed they circle the optimum of a program with many cuts.
const caution = 0.64

// largest keeps costs that are huge beside the unit within float32.
const largest = 1e15

// Load lays the program out for the kernel and sets the step sizes. The program
// must stay as it is until Unload.
func (s *Solver) Load(p *Program) {
	s.program = p
	s.measure()
	s.primal, s.dual = 1/p.Weight, relaxation*p.Weight
	if s.Cautious {
		s.primal *= caution
	}
	s.seatCustomers()
	s.loadSites()
	s.loadCuts()
	s.loadLimits()
	s.loadLinks()
	s.loadJoints()
	s.loadCustomers()
	s.finishSites()
}

// measure sets the unit to the customers' mean scale. A scale follows U a little,
// so that steps grow where U must rise by orders of magnitude.
func (s *Solver) measure() {
	customers := s.program.Customers
	scale := func(c *Customer) float64 { return 0.8*c.Scale + 0.2*max(c.U, 0) }
	s.unit = 0
	for i := range customers {
		s.unit += scale(&customers[i])
	}
	s.unit /= float64(len(customers))
	s.scale = reuse.Any(s.scale, len(customers))
	for i := range customers {
		s.scale[i] = float32(scale(&customers[i])/s.unit + 1e-4)
	}
}

func (s *Solver) inUnits(cost float64) float32 {
	return float32(min(max(cost/s.unit, -largest), largest))
}

// loadSites leaves each site's step at zero, to collect the weights of its rows.
// One more block takes what the unused places add.
func (s *Solver) loadSites() {
	p := s.program
	blocks := (len(p.Sites) + lanes - 1) / lanes
	s.sites = reuse.Zero(s.sites, blocks)
	ports := len(s.rows) + 1 // the last is for unused places of cuts and limits
	all := ports + (blocks+1+len(p.Joints)/lanes)/2 + 1
	s.value, s.charge = reuse.Zero(s.value, all), reuse.Zero(s.charge, all)
	s.ahead, s.price = unsafe.Slice(&s.value[ports].y, blocks+1), unsafe.Slice(&s.charge[ports].y, blocks+1)
	s.siteWeight = reuse.Any(s.siteWeight, len(p.Sites))
	for j, site := range p.Sites {
		s.siteWeight[j] = floorX + gainX*site.X
		s.sites[j/lanes].cost[j%lanes] = s.inUnits(site.Cost)
		s.sites[j/lanes].x[j%lanes] = site.X
	}
	s.theta, s.minOpen, s.maxOpen = s.inUnits(p.Theta), float32(p.MinOpen), float32(p.MaxOpen)
}

// siteBase returns where the sites stand in value and charge: behind the ports.
func (s *Solver) siteBase() int32 { return int32(len(s.rows)+1) * 2 * lanes }

// finishSites turns the collected weights into steps.
func (s *Solver) finishSites() {
	s.minSlope = 1e-6
	for j, site := range s.program.Sites {
		step := &s.sites[j/lanes].step[j%lanes]
		if *step = s.primal * s.siteWeight[j] / (*step + floorW); site.Resting {
			*step, s.sites[j/lanes].x[j%lanes] = 0, 0
		}
		s.minSlope += *step
	}
}

// spare returns indices that point each lane at its own place from base on.
// Sums into one shared place would have to wait for each other.
func spare(base int) (at indices) {
	for l := range at {
		at[l] = int32(base + l)
	}
	return at
}

func (s *Solver) seatCustomers() {
	p, seating := s.program, &s.customerSeats
	seating.lengths = reuse.Any(seating.lengths, len(p.Customers))
	for i := range p.Customers {
		seating.lengths[i] = p.Customers[i].End - p.Customers[i].First
	}
	seating.arrange()
	s.customers = reuse.Zero(s.customers, len(seating.heights))
	for b, height := range seating.heights {
		s.customers[b].height = int64(height)
	}
	s.rows = reuse.Zero(s.rows, seating.rows)
	unused := spare((len(p.Sites) + lanes - 1) / lanes * lanes)
	for k := range s.rows {
		s.rows[k].site = unused
	}
}

// placeOf returns where the y of one of customer i's entries stands in the ports.
// Its z stands one vector further.
func (s *Solver) placeOf(i, entry int32) int32 {
	seat := s.customerSeats.seats[i]
	return (seat.row+entry-s.program.Customers[i].First)*2*lanes + int32(seat.lane)
}

// loadCuts leaves the sum of the cuts' weights on each term in value.
func (s *Solver) loadCuts() {
	p, seating := s.program, &s.cutSeats
	seating.lengths = reuse.Any(seating.lengths, len(p.Cuts))
	for q := range p.Cuts {
		seating.lengths[q] = 1 + p.Cuts[q].End - p.Cuts[q].First
	}
	seating.arrange()
	s.cuts = reuse.Zero(s.cuts, len(seating.heights))
	for b, height := range seating.heights {
		s.cuts[b].height = int64(height)
	}
	s.terms = reuse.Any(s.terms, seating.rows)
	unused := spare(len(s.rows) * 2 * lanes)
	for k := range s.terms {
		s.terms[k] = unused
	}
	weights, charge := floats(s.value), floats(s.charge)
	for q := range p.Cuts {
		cut, seat := &p.Cuts[q], seating.seats[q]
		l := float32(cut.L / s.unit)
		weight := gainL*l + floorL*min(s.scale[cut.Customer], s.scale[cut.Donor])
		terms := s.terms[seat.row:]
		add := func(k int, at int32) {
			terms[k][seat.lane%lanes] = at
			weights[at] += weight
			charge[at] += l
		}
		var variables float32
		for k := p.Customers[cut.Customer].First; k <= cut.Last; k++ {
			variables += p.Entries[k].Y + floorY
		}
		add(0, s.placeOf(cut.Customer, cut.Last)+lanes)
		origin := s.placeOf(cut.Donor, 0)
		for k, member := range p.Members[cut.First:cut.End] {
			variables += p.Entries[member].Y + floorY
			add(k+1, origin+member*2*lanes)
		}
		s.cuts[seat.block].l[seat.lane] = l
		s.cuts[seat.block].step[seat.lane] = s.dual * weight / variables
	}
}

// loadLimits adds the rows' weights to those in value and in the sites' steps.
// It seats the links too, behind the rows.
func (s *Solver) loadLimits() {
	p, seating := s.program, &s.limitSeats
	seating.lengths = reuse.Any(seating.lengths, len(p.Rows))
	for q := range p.Rows {
		seating.lengths[q] = p.Rows[q].End - p.Rows[q].First
	}
	for q := range p.Links {
		seating.lengths = append(seating.lengths, 2+p.Links[q].End-p.Links[q].First)
	}
	seating.arrange()
	s.limits = reuse.Zero(s.limits, len(seating.heights))
	for b, height := range seating.heights {
		s.limits[b].height = int64(height)
	}
	s.products = reuse.Any(s.products, seating.rows)
	unused := product{at: spare(len(s.rows) * 2 * lanes)}
	for k := range s.products {
		s.products[k] = unused
	}
	weights, charge := floats(s.value), floats(s.charge)
	for q := range p.Rows {
		row, seat := &p.Rows[q], seating.seats[q]
		l := s.inUnits(row.L)
		weight, variables := gainR*l+floorR*s.inUnits(row.Scale), float32(1e-6)
		for k, term := range p.Terms[row.First:row.End] {
			at, factor := s.siteBase()+term.At, float32(term.Factor)
			size := float32(math.Abs(term.Factor))
			switch {
			case term.Customer == NoCustomer:
				variables += size * s.siteWeight[term.At]
				s.sites[term.At/lanes].step[term.At%lanes] += size * weight
			case term.OnZ: // the port holds -z
				at, factor = s.placeOf(term.Customer, term.At)+lanes, -factor
				variables += size * (1 + floorY*float32(1+term.At-p.Customers[term.Customer].First))
				weights[at] += size * weight
			default:
				at = s.placeOf(term.Customer, term.At)
				variables += size * (p.Entries[term.At].Y + floorY)
				weights[at] += size * weight
			}
			to := &s.products[int(seat.row)+k]
			to.at[seat.lane%lanes], to.factor[seat.lane%lanes] = at, factor
			charge[at] += l * factor
		}
		if row.Kind == RuleRow { // the lists may hold few of its terms, or none
			variables = max(variables, floorY)
		}
		block := &s.limits[seat.block]
		block.l[seat.lane], block.limit[seat.lane], block.step[seat.lane] = l, float32(row.Limit), s.dual*weight/variables
	}
}

// loadCustomers fills the rows. It needs the weights that loadCuts left.
func (s *Solver) loadCustomers() {
	p := s.program
	price := floats(s.price)
	perUnit, perW := 1/s.unit, float32(p.Unit/s.unit)
	for i := range p.Customers {
		c, seat := &p.Customers[i], s.customerSeats.seats[i]
		l, scale := seat.lane%lanes, s.scale[i]
		entries := p.Entries[c.First:c.End]
		rows, cutWeights := s.rows[seat.row:][:len(entries)], s.value[seat.row:][:len(entries)]
		leastW, leastV := floorW*scale, floorV*scale
		if c.Monotone {
			leastV = 0
		}
		var prefix float32 // the weights of y so far
		for k := range entries {
			e, r := &entries[k], &rows[k]
			w, v := e.W*perW, float32(e.V*perUnit)
			cost := float32(e.Cost * perUnit)
			if cost > largest {
				cost = largest
			}
			r.site[l], r.cost[l], r.y[l], r.w[l], r.v[l] = e.Site, cost, e.Y, w, v
			prefix += e.Y + floorY
			weightW, weightV := gainW*w+leastW, gainV*v+leastV
			r.stepW[l] = s.dual * weightW / (e.Y + floorY + s.siteWeight[e.Site])
			r.stepV[l] = s.dual * weightV / (prefix + s.siteWeight[e.Site])
			s.sites[uint32(e.Site)/lanes].step[uint32(e.Site)%lanes] += weightW + weightV
			price[e.Site] += v - w
		}
		suffix := floorU * scale // the weights of the rows that hold every y so far
		block := &s.customers[seat.block]
		block.u[l], block.fallback[l] = s.inUnits(c.U), s.inUnits(c.Fallback)
		block.step[l] = s.dual * suffix / max(prefix, floorY)
		for k := len(entries) - 1; k >= 0; k-- {
			r := &rows[k]
			suffix += gainV*r.v[l] + leastV + cutWeights[k].z[l]
			r.stepY[l] = s.primal * (r.y[l] + floorY) / (suffix + gainW*r.w[l] + leastW + cutWeights[k].y[l])
		}
	}
	s.value[len(s.rows)] = port{}
}
