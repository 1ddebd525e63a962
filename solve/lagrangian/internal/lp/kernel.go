package lp

import (
	"unsafe"

	"github.com/pupgen/pupgen/solve/lagrangian/internal/simd"
)

//go:generate go run -C ../asm . ../lp lp

// This file is the portable kernel, and the specification of the vector ones.

// stepSites moves x against its reduced cost. One Newton step on theta keeps
// the sum of x within the limits on the count.
func stepSites(m *layout) {
	var sum, slope float32
	for b := range m.sites {
		s, price := &m.sites[b], &m.price[b]
		for l := range lanes {
			price[l] += s.cost[l] + m.theta
			x := s.x[l] - s.step[l]*price[l]
			if sum += clip(x); x == clip(x) {
				slope += s.step[l]
			}
		}
	}
	slope = max(slope, m.minSlope)
	shift := min(max((sum-m.maxOpen)/slope, -m.theta), (sum-m.minOpen)/slope)
	m.theta += shift
	for b := range m.sites {
		s, price := &m.sites[b], &m.price[b]
		for l := range lanes {
			s.x[l], m.ahead[b][l] = descend(s.x[l], s.step[l]*(price[l]+shift))
		}
	}
	clear(m.price)
}

// stepCustomers moves y against its reduced cost, from the last rank to the
// first, then raises the multipliers of the rows that the new y violates.
func stepCustomers(m *layout) {
	ahead, price := floats(m.ahead), floats(m.price)
	first := 0
	for b := range m.customers {
		c := &m.customers[b]
		end := first + int(c.height)
		paid := c.u
		for k := end - 1; k >= first; k-- {
			m.rows[k].lowerY(&m.value[k], &m.charge[k], &paid)
		}
		var minusZ vector
		for k := first; k < end; k++ {
			m.rows[k].raiseWV(&m.value[k], &minusZ, ahead, price)
		}
		for l := range lanes {
			c.u[l] = min(c.u[l]+c.step[l]*(1+minusZ[l]), c.fallback[l])
		}
		first = end
	}
}

// lowerY is the body of the backward pass.
//
// The loops over the lanes have functions of their own, since within stepCustomers
// the compiler runs out of registers.
func (r *row) lowerY(value, charge *port, paid *vector) {
	_, _, _, _ = *r, *value, *charge, *paid // checks for nil once
	for l := range lanes {
		paid[l] += r.v[l] + charge.z[l]
		r.y[l], value.y[l] = descend(r.y[l], r.stepY[l]*(r.cost[l]+r.w[l]+charge.y[l]-paid[l]))
	}
	*charge = port{}
}

// raiseWV is the body of the forward pass.
func (r *row) raiseWV(value *port, minusZ *vector, ahead, price []float32) {
	_, _ = *value, *minusZ
	for l, j := range &r.site {
		x, y := ahead[j], value.y[l]
		minusZ[l] -= y
		w := positivePart(r.w[l] + r.stepW[l]*(y-x))
		v := positivePart(r.v[l] + r.stepV[l]*(x+minusZ[l]))
		r.w[l], r.v[l] = w, v
		price[j] += v - w
	}
	value.z = *minusZ
}

// stepCuts raises the multipliers of violated cuts and charges their terms.
func stepCuts(m *layout) {
	value, charge := floats(m.value), floats(m.charge)
	rest := m.terms
	for b := range m.cuts {
		c := &m.cuts[b]
		terms := rest[:c.height]
		rest = rest[c.height:]
		var violation vector
		for k := range terms {
			for l, at := range &terms[k] {
				violation[l] += value[at]
			}
		}
		for l := range lanes {
			c.l[l] = positivePart(c.l[l] + c.step[l]*violation[l])
		}
		for k := range terms {
			for l, at := range &terms[k] {
				charge[at] += c.l[l]
			}
		}
	}
}

// stepLimits is stepCuts for rows whose terms have factors.
func stepLimits(m *layout) {
	value, charge := floats(m.value), floats(m.charge)
	rest := m.products
	for b := range m.limits {
		c := &m.limits[b]
		products := rest[:c.height]
		rest = rest[c.height:]
		var sum vector
		for k := range products {
			for l, at := range &products[k].at {
				sum[l] += value[at] * products[k].factor[l]
			}
		}
		for l := range lanes {
			c.l[l] = positivePart(c.l[l] + c.step[l]*(sum[l]-c.limit[l]))
		}
		for k := range products {
			for l, at := range &products[k].at {
				charge[at] += c.l[l] * products[k].factor[l]
			}
		}
	}
}

// descend returns a variable's next value, and the extrapolated value that the
// multipliers react to.
func descend(x, step float32) (next, ahead float32) {
	return clip(x - relaxation*step), 2*clip(x-step) - x
}

func clip(x float32) float32 { return min(positivePart(x), 1) }

func positivePart(x float32) float32 { return x * simd.NotNegative(x) }

// floats views vectors as one run of numbers, which is how indices address them.
func floats[T vector | port](s []T) []float32 {
	var one T
	return unsafe.Slice((*float32)(unsafe.Pointer(unsafe.SliceData(s))), len(s)*int(unsafe.Sizeof(one)/4))
}
