package batch

import "github.com/pupgen/pupgen/solve/lagrangian/internal/simd"

// This file is the portable kernel, and the specification of the vector ones.
// The generator in ../asm repeats the sizes and field order of these types.

const lanes = simd.Lanes

type vector = simd.Vector

// A layout is one program, shared by all lanes, and each lane's own multipliers.
type layout struct {
	sites     []site
	customers []customer
	entries   []entry
	states    []state  // of each entry
	cheapest  []vector // the smallest prices in rising order, as many as are to open

	step     vector // the length of the next step
	norm     vector // the squared length of the last direction
	estimate vector // of the bound
	best     vector // estimate

	from    float32 // an estimate below it is no reason for a longer step
	enough  float32 // the estimate at which a lane stops
	target  float32 // the estimate that the steps aim for
	minNorm float32
}

type site struct {
	price vector
	bias  vector // 0 if undecided, or else far below or above every price
	pick  vector // 1 if it is among the cheapest, or else 0
	x     vector // the moving average of pick; -1 if closed, which keeps its v at 0
	cost  float32
	_     [lanes - 1]float32
}

type customer struct {
	u       vector
	entries int64
	scale   float32
	_       [lanes - 3]float32
}

type entry struct {
	site int32
	cost float32
}

type state struct {
	v vector
	y vector // the moving average of "the customer takes this entry"
}

const (
	// momentum is the weight of the newest sample in the moving averages.
	momentum = 0.2

	// trace keeps an average from decaying into the subnormal numbers, on which
	// processors are many times slower.
	trace = 1e-12

	// pace is the factor in Polyak's rule. Steps oscillate from about 0.45 on.
	pace = 0.32

	// minNormEach, for each customer, keeps a step short when the direction all
	// but vanishes. A step is sized by the direction before it, which saves a pass.
	minNormEach = 0.04
)

// A kernel is one implementation of the two phases of a step.
type kernel struct{ customers, sites func(*layout) }

var kernels = map[simd.Kernel]kernel{simd.Portable: {stepCustomers, stepSites}}

// stepCustomers moves each customer's multipliers along the violation of its
// rows by the averages, and prices the sites anew.
func stepCustomers(m *layout) {
	var total, norm vector
	first := 0
	for i := range m.customers {
		c := &m.customers[i]
		entries, states := m.entries[first:][:c.entries], m.states[first:][:c.entries]
		first += len(entries)

		unpaid, later := c.u, vector{}
		for k, e := range entries {
			s, pick := &states[k], &m.sites[e.site].pick
			for l := range lanes {
				var taken float32
				if e.cost < unpaid[l] {
					taken = pick[l]
				}
				s.y[l] += momentum * (taken + trace - s.y[l])
				later[l] += s.y[l]
				unpaid[l] -= s.v[l]
			}
		}

		var step, squares vector
		for l := range lanes {
			later[l]-- // from here on: the y after the entry, less 1
			step[l] = m.step[l] * c.scale
			c.u[l] -= step[l] * later[l]
			squares[l] = later[l] * later[l]
		}
		unpaid = c.u
		for k, e := range entries {
			s, site := &states[k], &m.sites[e.site]
			for l := range lanes {
				later[l] -= s.y[l]
				violation := later[l] + site.x[l]
				if s.v[l] = max(s.v[l]+step[l]*violation, 0); s.v[l] > 0 {
					squares[l] += violation * violation
				}
				site.price[l] += min(e.cost-unpaid[l], 0) + s.v[l]
				unpaid[l] -= s.v[l]
			}
		}
		for l := range lanes {
			total[l] += unpaid[l]
			norm[l] += c.scale * squares[l]
		}
	}
	m.estimate, m.norm = total, norm
}

// stepSites picks the cheapest sites, completes the estimate, and sets the
// length of the next step by Polyak's rule.
func stepSites(m *layout) {
	for k := range m.cheapest {
		m.cheapest[k] = all(2 * far)
	}
	for j := range m.sites {
		s := &m.sites[j]
		for l := range lanes {
			price := s.price[l] + s.bias[l]
			for k := range m.cheapest {
				m.cheapest[k][l], price = min(m.cheapest[k][l], price), max(m.cheapest[k][l], price)
			}
		}
	}
	threshold := &m.cheapest[len(m.cheapest)-1]
	for j := range m.sites {
		s := &m.sites[j]
		for l := range lanes {
			s.pick[l] = 0
			if s.price[l]+s.bias[l] <= threshold[l] {
				s.pick[l] = 1
			}
			m.estimate[l] += s.pick[l] * (s.price[l] - threshold[l]) // a tie adds nothing
			s.x[l] += momentum * (s.pick[l] - min(max(s.bias[l], 0), 1) + trace - s.x[l])
		}
		s.price = all(s.cost)
	}
	for l := range lanes {
		m.estimate[l] += float32(len(m.cheapest)) * threshold[l]
		m.best[l] = max(m.best[l], m.estimate[l])
		m.step[l] = 0
		if m.estimate[l] <= m.enough {
			m.step[l] = pace * (m.target - max(m.best[l], m.from)) / (m.norm[l] + m.minNorm)
		}
	}
}

func all(x float32) (v vector) {
	for l := range v {
		v[l] = x
	}
	return v
}
