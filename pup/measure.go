package pup

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
)

// measure is [rank] for a problem with a metric. It looks at single pairs only
// where the map as a whole leaves a doubt.
func measure(p Problem) (*Instance, error) {
	a, err := newAtlas(&p)
	if err != nil {
		return nil, err
	}
	p.Metric, p.HasDistances = nil, true
	in := &Instance{problem: p, sites: len(p.Sites), atlas: a, pairs: len(p.Customers) * len(p.Sites), byDistance: true, ceilings: a.ceilings()}
	total := 0.0
	for i, ceiling := range in.ceilings {
		if !(ceiling <= MaxCost) {
			dearest := a.dearest(i)
			if !(dearest.Cost <= MaxCost) {
				return nil, p.costError(i, dearest)
			}
			in.ceilings[i] = dearest.Cost
		}
		total += in.ceilings[i]
	}
	in.whole = a.hasWholeCosts()
	bare := *in
	bare.addParts(0)
	if in.addParts(total); bare.whole && !in.whole {
		// Only the size of the total stands against whole costs, and the ceilings overstate it.
		total = 0
		for i := range in.ceilings {
			total += a.dearest(i).Cost
		}
		in.whole = true
		in.addParts(total)
	}
	return in, nil
}

// ceilings bounds each customer's costs by a detour through the middle of the sites.
func (a *atlas) ceilings() []float64 {
	low, high := a.sites[0].Point, a.sites[0].Point
	for _, s := range a.sites {
		low, high = Point{min(low.X, s.X), min(low.Y, s.Y)}, Point{max(high.X, s.X), max(high.Y, s.Y)}
	}
	middle, radius := Point{low.X/2 + high.X/2, low.Y/2 + high.Y/2}, 0.0
	for _, s := range a.sites {
		radius = max(radius, a.between(middle, s.Point))
	}
	ceilings := make([]float64, len(a.customers))
	for i, c := range a.customers {
		ceilings[i] = a.weights[i] * a.Rounding.apply(a.widen(a.between(c.Point, middle)+radius))
	}
	return ceilings
}

func (a *atlas) dearest(i int) Choice {
	var farthest neighbour
	for j := range a.sites {
		if d := a.distance(i, j); d > farthest.distance {
			farthest = neighbour{d, j}
		}
	}
	return a.choice(i, farthest)
}

func (a *atlas) hasWholeCosts() bool {
	for i, weight := range a.weights {
		if weight == 0 || a.Rounding != Unrounded && isWhole(weight) {
			continue
		}
		for j := range a.sites {
			if !isWhole(weight * a.distance(i, j)) {
				return false
			}
		}
	}
	return true
}

// countTied returns how many customers have two sites equally far.
func (a *atlas) countTied() int {
	size := bits.Len(uint(len(a.sites))) + 2
	seen := make([]uint64, 1<<size) // a hash set; a map takes five times as long
	tied := 0
	for i := range a.customers {
		clear(seen)
		for j := range a.sites {
			const golden = 0x9e3779b97f4a7c15
			key := math.Float64bits(a.distance(i, j)) + 1 // 0 marks a free slot
			slot := int(key * golden >> (64 - size))
			for seen[slot] != 0 && seen[slot] != key {
				slot = (slot + 1) & (len(seen) - 1)
			}
			if seen[slot] == key {
				tied++
				break
			}
			seen[slot] = key
		}
	}
	return tied
}

// Stated returns a problem from which [New] makes the same instance. It is
// [Instance.Problem], but keeps a metric in place of the choices.
func (in *Instance) Stated() Problem {
	a := cmp.Or(in.atlas, in.cutFrom)
	if a == nil {
		return in.Problem()
	}
	p, metric := in.problem, a.Metric
	p.Sites, p.Customers, p.Metric = slices.Clone(p.Sites), slices.Clone(p.Customers), &metric
	for i := range p.Customers {
		p.Customers[i].Choices = nil
	}
	return p
}
