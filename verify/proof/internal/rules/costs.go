// Package rules follows the steps of a proof and recomputes each claim in whole
// numbers. docs/proofs.md lists what else a referee has to trust.
//
//	costs.go     the instance in whole units, rounded down
//	tree.go      which plans each node holds, and what is claimed of them
//	bound.go     the bound that multipliers give
//	cuts.go      what the cuts and capacities add to the costs
//	capacity.go  the two ways in which capacities rule plans out
//	siderules.go the same for side rules, and what their rows and cliques add
//	covering.go  when one site can stand in for another
//
// docs/proof-format.md argues each rule, and package wide that no sum overflows.
package rules

import (
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/verify/proof/internal/steps"
)

// Costs is an instance in units of 2^Exponent. Each cost is rounded down, stands
// as its excess over the customer's cheapest outcome, and is cut off at Cap. So
// no plan costs less than Floor plus its excess.
type Costs struct {
	In       *pup.Instance
	SideRows *pup.Rows // nil without side rules
	Exponent int
	Cap      int64

	Lists   []List
	Opening []int64 // 0 for a forced site, whose cost is in Floor

	Floor   *big.Int
	Ceiling *big.Int // no feasible plan has a larger excess

	unit, perUnit float64   // 2^Exponent and 2^-Exponent
	size          int       // see [steps.Size]
	outcomes      []float64 // scratch space for addList
}

// A List is a customer's ranking without the sites forced shut, up to the first
// that is forced open.
type List struct {
	Site    []int32
	Excess  []int64 // Cap at a pair that no feasible plan has, as it is too far
	Dearest int64   // no outcome of a feasible plan has a larger excess

	// Unserved is the excess if none of them is open. It is Cap if MustServe.
	Unserved  int64
	MustServe bool
	Sorted    bool // the excess never falls, Unserved included
}

// NewCosts puts the instance on a proof's scale.
func NewCosts(ctx context.Context, in *pup.Instance, exponent int, limit int64) (*Costs, error) {
	switch {
	case exponent < -1022 || exponent > 600: // so a unit, its inverse and a rounded cost are normal doubles
		return nil, steps.OverLimit("its exponent is %d, outside the limits of -1022 and 600", exponent)
	case limit < 0 || limit > 1<<56:
		return nil, steps.OverLimit("its cap is over the limit of 2^56")
	case in.NumPairs()+in.NumCustomers()+in.NumSites() >= 1<<32: // package wide counts on that
		return nil, steps.OverLimit("the instance is over the limit of 2^32 pairs, customers and sites")
	}
	c := &Costs{
		In: in, SideRows: in.Rows(),
		Exponent: exponent, Cap: limit, Lists: make([]List, 0, in.NumCustomers()), Floor: new(big.Int),
		Ceiling: new(big.Int),
		unit:    math.Ldexp(1, exponent), perUnit: math.Ldexp(1, -exponent), size: steps.Size(in),
	}
	usable := 0
	for j := range in.NumSites() {
		site, opening := in.Site(j), int64(0)
		switch site.Status {
		case pup.Open:
			c.Floor.Add(c.Floor, c.units(c.down(site.OpeningCost)))
		case pup.Free:
			opening = c.excess(c.down(site.OpeningCost), 0)
		}
		if site.Status != pup.Closed {
			usable++
		}
		c.Opening = append(c.Opening, opening)
		c.Ceiling.Add(c.Ceiling, big.NewInt(opening))
	}
	var ranking []pup.Choice
	for i := range in.NumCustomers() {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		ranking = in.Head(i, in.NumSites(), ranking)
		c.addList(i, ranking, in.UnservedCost(i), usable)
	}
	return c, nil
}

// down rounds a cost down to a multiple of the unit. Each product is exact, since a
// power of two changes no digit, unless it lies between -1 and 1 or is infinite.
func (c *Costs) down(cost float64) float64 {
	switch units := math.Floor(cost * c.perUnit); {
	case math.IsInf(units, 0):
		return cost // its last digit is far above the unit
	case units == 0 && cost < 0:
		return -c.unit
	default:
		return units * c.unit
	}
}

// units returns how many units a multiple of the unit is.
func (c *Costs) units(cost float64) *big.Int {
	x := big.NewFloat(cost)
	whole, _ := x.SetMantExp(x, -c.Exponent).Int(nil)
	return whole
}

// excess returns the units between two multiples of the unit, but at most Cap.
func (c *Costs) excess(cost, least float64) int64 {
	switch about := (cost - least) * c.perUnit; {
	case about < 1<<53: // a double holds every such difference
		return min(int64(about), c.Cap)
	case about < 1<<57:
		return min(new(big.Int).Sub(c.units(cost), c.units(least)).Int64(), c.Cap)
	default:
		return c.Cap
	}
}

func (c *Costs) addList(i int, ranking []pup.Choice, unserved float64, usable int) {
	l := List{Site: make([]int32, 0, len(ranking)), Unserved: c.Cap, MustServe: math.IsInf(unserved, 1)}
	outcomes := c.outcomes[:0]
	defer func() { c.outcomes = outcomes }()
	var barred []int
	for _, choice := range ranking {
		status := c.In.Site(choice.Site).Status
		if status != pup.Closed {
			if c.SideRows.Bars(i, choice) {
				barred = append(barred, len(l.Site))
			}
			l.Site, outcomes = append(l.Site, int32(choice.Site)), append(outcomes, c.down(choice.Cost))
		}
		// Every plan opens some site, so a customer who can use them all is served.
		if status == pup.Open || len(l.Site) == usable {
			l.MustServe = true
			break
		}
	}
	if !l.MustServe {
		outcomes = append(outcomes, c.down(unserved))
	}
	if len(outcomes) > 0 {
		least := slices.Min(outcomes)
		l.Excess = make([]int64, len(outcomes))
		for k, cost := range outcomes {
			l.Excess[k] = c.excess(cost, least)
		}
		c.Floor.Add(c.Floor, c.units(least))
		l.Dearest = slices.Max(l.Excess)
		c.Ceiling.Add(c.Ceiling, big.NewInt(l.Dearest))
	}
	for _, k := range barred {
		l.Excess[k] = c.Cap
	}
	if l.Sorted = slices.IsSorted(l.Excess); !l.MustServe {
		l.Unserved, l.Excess = l.Excess[len(l.Site)], l.Excess[:len(l.Site)]
	}
	c.Lists = append(c.Lists, l)
}

// Least returns a cost that no feasible plan falls short of, if none has an excess
// below the given one. It is +Inf if there can be no feasible plan.
func (c *Costs) Least(excess int64) float64 {
	if excess == Never || big.NewInt(excess).Cmp(c.Ceiling) > 0 {
		return math.Inf(1)
	}
	return c.cost(big.NewInt(excess))
}

// leastExcess returns an excess that no plan falls short of if it costs at least so much.
func (c *Costs) leastExcess(cost float64) int64 {
	if math.IsInf(cost, 1) {
		return Never
	}
	excess := c.units(c.down(cost))
	if excess.Sub(excess, c.Floor); !c.In.WholeCosts() || c.Exponent > 0 { // each term may have lost a unit
		excess.Sub(excess, big.NewInt(int64(len(c.Lists)+len(c.Opening))))
	}
	if !excess.IsInt64() {
		return 0
	}
	return min(excess.Int64(), Never-1)
}

// cost returns the floor plus an excess in the instance's terms.
func (c *Costs) cost(excess *big.Int) float64 {
	exact := new(big.Float).SetInt(new(big.Int).Add(excess, c.Floor))
	least := roundDown(exact.SetMantExp(exact, c.Exponent))
	if c.In.WholeCosts() {
		return math.Ceil(least)
	}
	return least
}

// roundDown returns the largest double that is at most x.
func roundDown(x *big.Float) float64 {
	nearest, accuracy := x.Float64()
	if accuracy == big.Above {
		return math.Nextafter(nearest, math.Inf(-1))
	}
	return nearest
}
