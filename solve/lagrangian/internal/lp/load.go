package lp

import "github.com/pupgen/pupgen/solve/lagrangian/internal/tune"

// Step sizes follow Pock and Chambolle's diagonal rule. Give each variable a
// weight a and each row a weight b; then the steps
//
//	a / (sum of b over the variable's rows)    b / (sum of a over the row's variables)
//
// are stable whatever the weights. They are fast when each weight is about the
// distance that its variable or multiplier has to travel, so a weight is the
// present value plus one of these floors. A multiplier's floor is a share of its
// customer's scale.
var (
	floorX = float32(tune.F("EX", 0.6))
	floorY = float32(tune.F("EY", 0.25))
	floorU = float32(tune.F("EU", 0.3))
	floorW = float32(tune.F("EW", 0.18))
	floorV = float32(tune.F("EV", 0.04))
	floorL = float32(tune.F("EC", 0.04))
	kW     = float32(tune.F("KW", 0.4))
	kV     = float32(tune.F("KV", 1))
	kL     = float32(tune.F("KL", 0.7))
	kX     = float32(tune.F("KX", 1))
	tY     = float32(tune.F("TY", 1.1))
	tX     = float32(tune.F("TX", 1))
	sU     = tune.F("SU", 0.0)
	sS     = tune.F("SS", 1)
	sM     = tune.F("SM", 0.0)
)

// largest keeps costs that are huge beside the unit within float32.
const largest = 1e15

// Load lays the program out for the kernel and sets the step sizes. The program
// must stay as it is until Unload.
func (s *Solver) Load(p *Program) {
	s.program = p
	s.measure()
	s.loadSites()
	s.seatCustomers()
	s.loadCuts()
	s.loadCustomers()
	s.finishSites()
}

// measure sets the unit to the customers' mean scale.
func (s *Solver) measure() {
	customers := s.program.Customers
	scale := func(c *Customer) float64 { return sS*c.Scale + sU*max(c.U, 0) }
	s.unit = 0
	for i := range customers {
		s.unit += scale(&customers[i])
	}
	s.unit /= float64(len(customers))
	s.scale = resized(s.scale, len(customers))
	for i := range customers {
		s.scale[i] = float32(scale(&customers[i])/s.unit + sM + 1e-4)
	}
}

func (s *Solver) inUnits(cost float64) float32 {
	return float32(min(max(cost/s.unit, -largest), largest))
}

// loadSites leaves each site's weight in ahead, and room for the sum of its
// rows' weights in step. One more block takes what the unused places add.
func (s *Solver) loadSites() {
	p := s.program
	blocks := (len(p.Sites) + lanes - 1) / lanes
	s.sites = zeroed(s.sites, blocks)
	s.ahead = zeroed(s.ahead, blocks+1)
	s.price = zeroed(s.price, blocks+1)
	for j, site := range p.Sites {
		s.sites[j/lanes].cost[j%lanes] = s.inUnits(site.Cost)
		s.sites[j/lanes].x[j%lanes] = site.X
		s.ahead[j/lanes][j%lanes] = kX*site.X + floorX
	}
	s.theta, s.open = s.inUnits(p.Theta), float32(p.Open)
}

func (s *Solver) finishSites() {
	s.minSlope = 0
	for j := range s.program.Sites {
		step := &s.sites[j/lanes].step[j%lanes]
		*step = tX * s.ahead[j/lanes][j%lanes] / (*step + floorW)
		s.minSlope += 0.2 * *step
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
	seating.lengths = resized(seating.lengths, len(p.Customers))
	for i := range p.Customers {
		seating.lengths[i] = p.Customers[i].End - p.Customers[i].First
	}
	seating.arrange()
	s.customers = zeroed(s.customers, len(seating.heights))
	for b, height := range seating.heights {
		s.customers[b].height = int64(height)
	}
	s.rows = zeroed(s.rows, seating.rows)
	unused := spare(len(s.sites) * lanes)
	for k := range s.rows {
		s.rows[k].site = unused
	}
	s.value = zeroed(s.value, seating.rows+1) // the last is for the cuts' unused places
	s.charge = zeroed(s.charge, seating.rows+1)
}

// place returns where the y of one of customer i's entries stands in the ports.
// Its z stands one vector further.
func (s *Solver) placeOf(i, entry int32) int32 {
	seat := s.customerSeats.seats[i]
	return (seat.row+entry-s.program.Customers[i].First)*2*lanes + int32(seat.lane)
}

// loadCuts leaves the sum of the cuts' weights on each term in value.
func (s *Solver) loadCuts() {
	p, seating := s.program, &s.cutSeats
	seating.lengths = resized(seating.lengths, len(p.Cuts))
	for q := range p.Cuts {
		seating.lengths[q] = 1 + p.Cuts[q].End - p.Cuts[q].First
	}
	seating.arrange()
	s.cuts = zeroed(s.cuts, len(seating.heights))
	for b, height := range seating.heights {
		s.cuts[b].height = int64(height)
	}
	s.terms = resized(s.terms, seating.rows)
	unused := spare(len(s.rows) * 2 * lanes)
	for k := range s.terms {
		s.terms[k] = unused
	}
	weights, charge := floats(s.value), floats(s.charge)
	for q := range p.Cuts {
		cut, seat := &p.Cuts[q], seating.seats[q]
		l := float32(cut.L / s.unit)
		weight := kL*l + floorL*min(s.scale[cut.Customer], s.scale[cut.Donor])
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
		s.cuts[seat.block].step[seat.lane] = relaxation * weight / variables
	}
}

func (s *Solver) loadCustomers() {
	p := s.program
	siteWeight, price := floats(s.ahead), floats(s.price)
	perUnit := 1 / s.unit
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
			w, v := float32(e.W*perUnit), float32(e.V*perUnit)
			cost := float32(e.Cost * perUnit)
			if cost > largest {
				cost = largest
			}
			r.site[l], r.cost[l], r.y[l], r.w[l], r.v[l] = e.Site, cost, e.Y, w, v
			prefix += e.Y + floorY
			weightW, weightV := kW*w+leastW, kV*v+leastV
			r.stepW[l] = relaxation * weightW / (e.Y + floorY + siteWeight[e.Site])
			r.stepV[l] = relaxation * weightV / (prefix + siteWeight[e.Site])
			s.sites[uint32(e.Site)/lanes].step[uint32(e.Site)%lanes] += weightW + weightV
			price[e.Site] += v - w
		}
		suffix := floorU * scale // the weights of the rows that hold every y so far
		block := &s.customers[seat.block]
		block.u[l], block.fallback[l] = s.inUnits(c.U), s.inUnits(c.Fallback)
		block.step[l] = relaxation * suffix / prefix
		for k := len(entries) - 1; k >= 0; k-- {
			r := &rows[k]
			suffix += kV*r.v[l] + leastV + cutWeights[k].z[l]
			r.stepY[l] = tY * (r.y[l] + floorY) / (suffix + kW*r.w[l] + leastW + cutWeights[k].y[l])
		}
	}
	s.value[len(s.rows)] = port{}
}
