package batch

import "github.com/pupgen/pupgen/solve/lagrangian/internal/simd"

//go:generate go run -C ../asm . ../batch batch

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
	cheapest  []vector // as many as are to open; the last is the dearest price that is picked

	step     vector // the length of the next step
	norm     vector // the squared length of the last direction
	estimate vector // of the bound
	best     vector // estimate

	from    float32 // an estimate below it is no reason for a longer step
	enough  float32 // the estimate at which a lane stops
	target  float32 // the estimate that the steps aim for
	minNorm float32

	prices []float32 // room for one lane of each site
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

// A tally holds one customer's running sums during a pass over its entries.
type tally struct {
	unpaid  vector // u less the v so far
	later   vector // the y so far; in the second pass, the y still to come, less 1
	step    vector
	squares vector // of the violations
}

// stepCustomers moves each customer's multipliers along the violation of its
// rows by the averages, and prices the sites anew.
func stepCustomers(m *layout) {
	m.estimate, m.norm = vector{}, vector{}
	var t tally
	first := 0
	for i := range m.customers {
		c := &m.customers[i]
		entries, states := m.entries[first:][:c.entries], m.states[first:][:c.entries]
		first += len(entries)

		t.unpaid, t.later = c.u, vector{}
		for k, e := range entries {
			t.averageY(&states[k], &m.sites[e.site], e.cost)
		}
		for l := range lanes {
			later, step := t.later[l]-1, m.step[l]*c.scale
			t.later[l], t.step[l], t.squares[l] = later, step, later*later
			c.u[l] -= step * later
		}
		t.unpaid = c.u
		for k, e := range entries {
			t.moveV(&states[k], &m.sites[e.site], e.cost)
		}
		for l := range lanes {
			m.estimate[l] += t.unpaid[l]
			m.norm[l] += c.scale * t.squares[l]
		}
	}
}

// averageY is the body of the first pass. The customer takes an entry whose site
// is picked and whose cost is below what is unpaid.
//
// The loops over the lanes have functions of their own, since within stepCustomers
// the compiler runs out of registers.
func (t *tally) averageY(s *state, site *site, cost float32) {
	_, _, _ = *t, *s, *site // checks for nil once
	weight := [2]float32{0, momentum}
	for l := range lanes {
		unpaid := t.unpaid[l]
		t.unpaid[l] = unpaid - s.v[l]
		y := (1-momentum)*s.y[l] + momentum*trace + weight[simd.SignBit(cost-unpaid)]*site.pick[l]
		s.y[l] = y
		t.later[l] += y
	}
}

// moveV is the body of the second pass.
func (t *tally) moveV(s *state, site *site, cost float32) {
	_, _, _ = *t, *s, *site
	for l := range lanes {
		later := t.later[l] - s.y[l]
		t.later[l] = later
		violation := later + site.x[l]
		moved := s.v[l] + t.step[l]*violation
		active := simd.Less(0, moved)
		v := active * moved
		s.v[l] = v
		t.squares[l] += violation * violation * active
		unpaid := t.unpaid[l]
		site.price[l] += (cost-unpaid)*simd.Less(cost, unpaid) + v
		t.unpaid[l] = unpaid - v
	}
}

// stepSites picks the cheapest sites, completes the estimate, and sets the
// length of the next step by Polyak's rule.
func stepSites(m *layout) {
	threshold := &m.cheapest[len(m.cheapest)-1]
	for l := range lanes {
		threshold[l] = m.threshold(l, threshold[l])
	}
	for j := range m.sites {
		s := &m.sites[j]
		for l := range lanes {
			pick := simd.NotNegative(threshold[l] - (s.price[l] + s.bias[l]))
			m.estimate[l] += pick * (s.price[l] - threshold[l]) // a tie adds nothing
			s.x[l] += momentum * (pick - simd.Less(0, s.bias[l]) + trace - s.x[l])
			s.pick[l], s.price[l] = pick, s.cost
		}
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

// threshold returns the dearest of the lane's cheapest prices. The vector kernels
// sort every price into cheapest instead. This parts the prices at a guess, the last
// step's threshold, and then has only a few to count off on one side.
func (m *layout) threshold(l int, guess float32) float32 {
	sites, prices, count := m.sites, m.prices, len(m.cheapest)
	if count > len(sites) {
		return 2 * far
	}
	l &= lanes - 1
	low, high := 0, len(sites)-1
	for j := range sites {
		price := sites[j].price[l] + sites[j].bias[l]
		prices[low], prices[high] = price, price
		above := simd.SignBit(guess - price)
		low, high = low+1-above, high-above
	}
	if low < count {
		return nthSmallest(prices[low:], count-low-1)
	}
	if low >= 2*count {
		return nthSmallest(prices[:low], count-1)
	}
	for j := range low {
		prices[j] = -prices[j]
	}
	return -nthSmallest(prices[:low], low-count)
}

// nthSmallest counts from 0, and overwrites the numbers. It is quick for a small n.
func nthSmallest(numbers []float32, n int) float32 {
	for i, x := range numbers {
		if i <= n || x < numbers[n] {
			k := min(i, n)
			for ; k > 0 && x < numbers[k-1]; k-- {
				numbers[k] = numbers[k-1]
			}
			numbers[k] = x
		}
	}
	return numbers[n]
}

func all(x float32) (v vector) {
	for l := range v {
		v[l] = x
	}
	return v
}
