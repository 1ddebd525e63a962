package lp

import "github.com/pupgen/pupgen/solve/lagrangian/internal/reuse"

// A Joint is the variable X_ab, which says that the sites a and b are both open. A
// program has one for every two of its sites, or none. They bring the rows
//
//	X_ab ≤ x_a                                      Later, if a > b, or else Earlier
//	(MinOpen-1)·x_a ≤ Σ_b X_ab ≤ (MaxOpen-1)·x_a    the site's T
//
// whose multipliers are in the program's Unit.
type Joint struct{ X, Later, Earlier float32 }

// JointOf returns the index of the joint of two different sites.
func JointOf(a, b int32) int32 {
	later := uint32(max(a, b))
	return int32(later*(later-1)/2) + min(a, b)
}

// NumJoints returns how many joints so many sites have.
func NumJoints(sites int) int { return sites * (sites - 1) / 2 }

// A Link ties the y of a customer's Entry to the joints of that entry's site. Its
// preferred entries are some that the customer ranks higher. It reads
//
//	y of Gift ≤ y of Entry + Σ X of the preferred entries
//
// where Gift is the Donor's entry at the same site, or without a donor the site's x.
// An entry that is written as its complement, ^k, counts with its y instead of its X.
// A link that Yields has one preferred entry and no donor, and reads
//
//	y of Entry + X of the preferred entry ≤ x
type Link struct {
	Customer, Entry int32
	Donor, Gift     int32
	First, End      int32 // its part of the program's Preferred
	Yields          bool
	Fresh           bool // as for a cut
	L               float64
}

// Weights of X, of Later and Earlier, and of T; see load.go. Links weigh as cuts do.
const (
	floorJ, gainJ = 0.02, 1
	floorA, gainA = 1, 0.5
	floorT, gainT = 3, 0.1
)

// Joints are so few beside links that their phase of a step needs no kernel.
type joint struct {
	x, later, earlier             float32
	stepX, stepLater, stepEarlier float32
}

// A star is the row that sums one site's joints.
type star struct{ t, step, sum float32 }

// jointBase returns where the joints stand in value and charge: behind the sites.
func (s *Solver) jointBase() int32 { return s.siteBase() + int32(len(s.ahead))*lanes }

// loadLinks fills the seats that loadLimits has kept for the links.
func (s *Solver) loadLinks() {
	p, seats := s.program, s.limitSeats.seats[len(s.program.Rows):]
	weights, charge := floats(s.value), floats(s.charge)
	siteBase, jointBase := s.siteBase(), s.jointBase()
	for q := range p.Links {
		link, seat := &p.Links[q], seats[q]
		l, scale := float32(link.L/s.unit), s.scale[link.Customer]
		if link.Donor != NoCustomer {
			scale = min(scale, s.scale[link.Donor])
		}
		weight, variables, row := gainL*l+floorL*scale, float32(0), seat.row
		add := func(at int32, factor, variable float32) {
			to := &s.products[row]
			to.at[seat.lane%lanes], to.factor[seat.lane%lanes] = at, factor
			weights[at] += weight
			charge[at] += l * factor
			variables, row = variables+variable, row+1
		}
		site, sign := p.Entries[link.Entry].Site, float32(-1)
		if link.Yields {
			sign = 1
		}
		if link.Donor == NoCustomer {
			add(siteBase+site, -sign, s.siteWeight[site])
			s.sites[site/lanes].step[site%lanes] += weight
		} else {
			add(s.placeOf(link.Donor, link.Gift), -sign, p.Entries[link.Gift].Y+floorY)
		}
		origin := s.placeOf(link.Customer, 0)
		add(origin+link.Entry*2*lanes, sign, p.Entries[link.Entry].Y+floorY)
		for _, better := range p.Preferred[link.First:link.End] {
			if better < 0 {
				add(origin+^better*2*lanes, sign, p.Entries[^better].Y+floorY)
			} else {
				at := JointOf(site, p.Entries[better].Site)
				add(jointBase+at, sign, floorJ+gainJ*p.Joints[at].X)
			}
		}
		block := &s.limits[seat.block]
		block.l[seat.lane], block.step[seat.lane] = l, s.dual*weight/variables
	}
}

// loadJoints needs the weights that loadLinks left.
func (s *Solver) loadJoints() {
	p := s.program
	if s.joints = reuse.Any(s.joints, len(p.Joints)); len(p.Joints) == 0 {
		return
	}
	weights, price, perW := floats(s.value)[s.jointBase():], floats(s.price), float32(p.Unit/s.unit)
	s.stars = reuse.Zero(s.stars, len(p.Sites))
	for j, site := range p.Sites {
		s.stars[j].t = site.T * perW
	}
	weightT := func(j int) float32 { return floorT + gainT*max(s.stars[j].t, -s.stars[j].t) }
	at := 0
	for a := range p.Sites {
		for b := range a {
			from, to := p.Joints[at], &s.joints[at]
			to.x, to.later, to.earlier = from.X, from.Later*perW, from.Earlier*perW
			weight, weightA, weightB := floorJ+gainJ*from.X, floorA+gainA*to.later, floorA+gainA*to.earlier
			to.stepX = s.primal * weight / (weights[at] + weightA + weightB + weightT(a) + weightT(b))
			to.stepLater = s.dual * weightA / (weight + s.siteWeight[a])
			to.stepEarlier = s.dual * weightB / (weight + s.siteWeight[b])
			s.sites[a/lanes].step[a%lanes] += weightA
			s.sites[b/lanes].step[b%lanes] += weightB
			s.stars[a].step += weight
			s.stars[b].step += weight
			price[a] -= to.later
			price[b] -= to.earlier
			at++
		}
	}
	for j := range s.stars {
		star, others := &s.stars[j], s.others(1)
		star.step = s.dual * weightT(j) / (star.step + others*s.siteWeight[j])
		s.sites[j/lanes].step[j%lanes] += others * weightT(j)
		price[j] -= s.others(star.t) * star.t
	}
}

// others returns the limit on the other open sites that a T of this sign holds to.
func (s *Solver) others(t float32) float32 {
	if t > 0 {
		return s.maxOpen - 1
	}
	return max(s.minOpen-1, 0)
}

// stepJoints moves X against its reduced cost, then raises the multipliers of its own rows.
func (s *Solver) stepJoints() {
	value, charge := floats(s.value)[s.jointBase():], floats(s.charge)[s.jointBase():]
	ahead, price, stars := floats(s.ahead), floats(s.price), s.stars
	at := 0
	for a := range stars {
		xa, ta, sum, paid := ahead[a], stars[a].t, float32(0), float32(0)
		for b := range a {
			j := &s.joints[at]
			var x float32
			j.x, x = descend(j.x, j.stepX*(charge[at]+j.later+j.earlier+ta+stars[b].t))
			value[at], charge[at] = x, 0
			j.later = positivePart(j.later + j.stepLater*(x-xa))
			j.earlier = positivePart(j.earlier + j.stepEarlier*(x-ahead[b]))
			sum, paid = sum+x, paid+j.later
			stars[b].sum += x
			price[b] -= j.earlier
			at++
		}
		stars[a].sum = sum
		price[a] -= paid
	}
	for j := range stars {
		star := &stars[j]
		t := star.t + star.step*star.sum
		star.t = max(t-star.step*s.others(1)*ahead[j], 0) + min(t-star.step*s.others(-1)*ahead[j], 0)
		price[j] -= s.others(star.t) * star.t
	}
}

// unloadJoints writes the joints and the multipliers of their rows back to the program.
func (s *Solver) unloadJoints() {
	p, toW := s.program, float32(s.unit/s.program.Unit)
	for at, j := range s.joints {
		p.Joints[at] = Joint{j.x, j.later * toW, j.earlier * toW}
	}
	for j := range p.Sites {
		p.Sites[j].T = s.stars[j].t * toW
	}
	for q, seat := range s.limitSeats.seats[len(p.Rows):] {
		p.Links[q].L = s.unit * float64(s.limits[seat.block].l[seat.lane])
	}
}
