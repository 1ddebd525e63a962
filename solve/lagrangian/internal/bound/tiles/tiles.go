// Package tiles finds a map's cheap pairs from coordinates, without rankings.
//
// A tile is a group of customers who lie close together. By the triangle inequality,
// a site that is far from the tile's centre is far from them all, so one distance
// rules it out. A tile also stands for its customers in a coarse copy of the map.
//
// Bounds rest on [Map.Cheapest] and [Map.Prices]. They hold however the tiles are cut.
package tiles

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/pupgen/pupgen/pup"
)

// A Map is an instance that is [pup.Instance.OnDemand], with its customers in tiles.
type Map struct {
	*pup.Instance
	Tiles   []Tile
	Threads int // how many cores it works on

	metric pup.Metric
	sites  []spot
}

// A Tile is a group of neighbours.
type Tile struct {
	Customers []Customer
	centre    pup.Point // by weight
	weight    float64
	spread    float64 // about what its customers would pay to reach the centre
	tall      bool    // they spread more in Y than in X
}

// A Customer costs its Weight times its distance from a site.
type Customer struct {
	ID     int32
	Weight float64
	at     spot
	off    float64 // its distance from the tile's centre
}

// New cuts the map into at most so many tiles, and will work on so many cores.
func New(in *pup.Instance, tiles, threads int) *Map {
	m := &Map{Instance: in, metric: in.Metric(), Threads: threads}
	for j := range in.NumSites() {
		m.sites = append(m.sites, m.locate(*in.Site(j).Location))
	}
	all := make([]Customer, in.NumCustomers())
	for i := range all {
		c := in.Who(i)
		if all[i] = (Customer{ID: int32(i), Weight: 1, at: m.locate(*c.Location)}); in.HasDemands() {
			all[i].Weight = c.Demand
		}
	}
	m.Tiles = cut(all, tiles)
	for _, t := range m.Tiles {
		for k := range t.Customers {
			t.Customers[k].off = m.metric.Between(t.Customers[k].at.Point, t.centre)
		}
	}
	return m
}

// Coarse returns the map with one customer for each tile, in the tiles' order.
// Its sites are the given ones, of which there must be enough for a plan.
func (m *Map) Coarse(sites []int) (*pup.Instance, error) {
	p := pup.Problem{Metric: &m.metric, HasDemands: true, HasOpeningCosts: m.HasOpeningCosts(), Geographic: m.Geographic()}
	p.AtLeast, p.AtMost = m.OpenRange()
	for _, j := range sites {
		p.Sites = append(p.Sites, m.Site(j))
	}
	for k := range m.Tiles {
		p.Customers = append(p.Customers, pup.Customer{Location: &m.Tiles[k].centre, Demand: m.Tiles[k].weight})
	}
	return pup.New(p)
}

// A View is the sites that matter to one tile.
type View struct {
	Sites []int32

	of    *Map
	at    []pup.Point
	costs []float64
}

// Look fills the view with those of the sites at which some customer of the tile
// may cost up to a limit above 0, in the same order.
// Limits go by ID.
func (m *Map) Look(v *View, t *Tile, sites []int32, limits []float64) {
	const (
		share = 1e-9   // far more than a few roundings
		tiny  = 1e-300 // more than a cost loses by underflow
		arc   = 0.05   // in km: more than an arc cosine near 1 or -1 loses in three distances
	)
	reach := math.Inf(-1)
	for _, c := range t.Customers {
		if limits[c.ID] > 0 {
			reach = max(reach, (limits[c.ID]+tiny)/c.Weight+c.off)
		}
	}
	reach = reach*(1+share) + 1e-100 // a smaller distance has lost its square
	if m.metric.Rounding != pup.Unrounded {
		reach += 3
	}
	if m.metric.Formula == pup.GreatCircle || m.metric.Formula == pup.TSPLIBGeo {
		reach += arc
	}
	v.of, v.Sites, v.at = m, v.Sites[:0], v.at[:0]
	centre := m.locate(t.centre)
	for _, j := range sites {
		if !(m.below(&centre, &m.sites[j]) > reach) {
			v.Sites, v.at = append(v.Sites, j), append(v.at, m.sites[j].Point)
		}
	}
}

// Costs returns the customer's cost at each of the view's sites, until the next call.
// On the globe, a cost may be that of a distance that is too short by the shortfall.
func (v *View) Costs(c *Customer) []float64 {
	v.costs = slices.Grow(v.costs[:0], len(v.at))[:len(v.at)]
	if v.of.onGlobe() {
		from, weight, sites, costs := c.at, c.Weight, v.of.sites, v.costs
		for k, j := range v.Sites {
			if s := from.squaredSine(&sites[j]); s <= nearSine { // inlined, as a call takes longer than the formula
				costs[k] = weight * shortArc(s)
			} else {
				costs[k] = weight * arcBelow(&from, &sites[j])
			}
		}
		return v.costs
	}
	v.of.metric.Distances(c.at.Point, v.at, v.costs)
	for k := range v.costs {
		v.costs[k] *= c.Weight
	}
	return v.costs
}

// share calls a function for each tile until ctx ends, on several threads.
func (m *Map) share(ctx context.Context, visit func(thread int, v *View, t *Tile)) {
	var threads sync.WaitGroup
	for thread := range m.Threads {
		threads.Go(func() {
			var v View
			for k := thread; k < len(m.Tiles) && ctx.Err() == nil; k += m.Threads {
				visit(thread, &v, &m.Tiles[k])
			}
		})
	}
	threads.Wait()
}

// Cheapest returns each customer's least cost at the sites, and its next, or +Inf.
func (m *Map) Cheapest(sites []int32) (first, second []float64) {
	first, second = make([]float64, m.NumCustomers()), make([]float64, m.NumCustomers())
	m.share(context.Background(), func(_ int, v *View, t *Tile) {
		// The two sites nearest the centre limit how far the others need look.
		centre, near, nearest := m.locate(t.centre), [2]float64{math.Inf(1), math.Inf(1)}, [2]int32{-1, -1}
		for _, j := range sites {
			switch d := m.below(&centre, &m.sites[j]); {
			case d < near[0]:
				near, nearest = [2]float64{d, near[0]}, [2]int32{j, nearest[0]}
			case d < near[1]:
				near[1], nearest[1] = d, j
			}
		}
		v.of, v.Sites, v.at = m, v.Sites[:0], v.at[:0]
		for _, j := range nearest {
			if j >= 0 {
				v.Sites, v.at = append(v.Sites, j), append(v.at, m.sites[j].Point)
			}
		}
		for k, c := range t.Customers {
			first[c.ID], second[c.ID] = v.twoLeast(&t.Customers[k])
		}
		m.Look(v, t, sites, second)
		for k, c := range t.Customers {
			if second[c.ID] > 0 {
				first[c.ID], second[c.ID] = v.twoLeast(&t.Customers[k])
			}
		}
	})
	return first, second
}

// twoLeast returns the customer's exact least cost in the view, and its next.
func (v *View) twoLeast(c *Customer) (first, second float64) {
	costs := v.Costs(c)
	if first, second = twoLeast(costs); !v.of.onGlobe() {
		return first, second
	}
	for k, cost := range costs {
		if cost <= second+2*shortfall*c.Weight {
			costs[k] = c.Weight * v.of.metric.Between(c.at.Point, v.at[k])
		}
	}
	return twoLeast(costs)
}

func twoLeast(costs []float64) (first, second float64) {
	first, second = math.Inf(1), math.Inf(1)
	for _, cost := range costs {
		if cost < first {
			first, second = cost, first
		} else if cost < second {
			second = cost
		}
	}
	return first, second
}

// Prices returns Σ min(0, cost - u) over the customers, for each site, or on the globe a little less. It returns
// false if ctx ends first. Sites that are not listed get 0. No term passes through more
// roundings than there are customers, tiles and threads.
func (m *Map) Prices(ctx context.Context, sites []int32, u []float64) ([]float64, bool) {
	prices, sums := make([][]float64, m.Threads), make([][]float64, m.Threads)
	m.share(ctx, func(thread int, v *View, t *Tile) {
		if prices[thread] == nil {
			prices[thread], sums[thread] = make([]float64, len(m.sites)), make([]float64, len(sites))
		}
		m.Look(v, t, sites, u)
		sum := sums[thread][:len(v.Sites)]
		for k := range t.Customers {
			worth := u[t.Customers[k].ID]
			for at, cost := range v.Costs(&t.Customers[k]) {
				r := cost - worth
				sum[at] += (r - math.Abs(r)) / 2 // min(0, r) exactly, without a branch
			}
		}
		for at, j := range v.Sites {
			prices[thread][j] += sum[at]
		}
		clear(sum)
	})
	total := make([]float64, len(m.sites))
	for _, part := range prices {
		for j, price := range part {
			total[j] += price
		}
	}
	return total, ctx.Err() == nil
}
