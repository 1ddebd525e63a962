// Package rules is all that a proof's reader has to trust, beside package pup. It
// follows the steps of a proof and recomputes each claim in whole numbers.
//
//	costs.go     the instance in whole units, rounded down
//	tree.go      which plans each node holds, and what is claimed of them
//	bound.go     the bound that multipliers give
//	cuts.go      what the cuts and capacities add to the costs
//	capacity.go  the two ways in which capacities rule plans out
//
// docs/proof-format.md argues each rule, and package wide that no sum overflows.
package rules

import (
	"errors"
	"math"
	"math/big"
	"slices"

	"github.com/pupgen/pupgen/pup"
)

// Costs is an instance in units of 2^Exponent. Each cost is rounded down, stands
// as its excess over the customer's cheapest outcome, and is cut off at Cap. So
// no plan costs less than Floor plus its excess.
type Costs struct {
	In       *pup.Instance
	Exponent int
	Cap      int64

	Lists   []List
	Opening []int64 // 0 for a forced site, whose cost is in Floor

	Floor   *big.Int
	Ceiling *big.Int // no feasible plan has a larger excess
}

// A List is a customer's ranking without the sites forced shut, up to the first
// that is forced open.
type List struct {
	Site   []int32
	Excess []int64

	// Unserved is the excess if none of them is open. It is Cap if MustServe.
	Unserved  int64
	MustServe bool
	Sorted    bool // the excess never falls, Unserved included
}

// NewCosts puts the instance on a proof's scale.
func NewCosts(in *pup.Instance, exponent int, limit int64) (*Costs, error) {
	// These keep every cost, in units, a finite float64, and every excess far from overflow.
	if exponent < -600 || exponent > 600 || limit < 0 || limit > 1<<56 {
		return nil, errors.New("its scale is out of range")
	}
	if int64(in.NumPairs()+in.NumCustomers()+in.NumSites()) >= 1<<32 { // package wide counts on that
		return nil, errors.New("the instance is too large")
	}
	c := &Costs{In: in, Exponent: exponent, Cap: limit, Floor: new(big.Int), Ceiling: new(big.Int)}
	usable := 0
	for j := range in.NumSites() {
		site, opening := in.Site(j), int64(0)
		switch site.Status {
		case pup.Open:
			c.addToFloor(c.units(site.OpeningCost))
		case pup.Free:
			opening = c.excess(c.units(site.OpeningCost), 0)
		}
		if site.Status != pup.Closed {
			usable++
		}
		c.Opening = append(c.Opening, opening)
		c.Ceiling.Add(c.Ceiling, big.NewInt(opening))
	}
	var ranking []pup.Choice
	for i := range in.NumCustomers() {
		ranking = in.Head(i, in.NumSites(), ranking)
		c.addList(ranking, in.UnservedCost(i), usable)
	}
	return c, nil
}

// units returns a whole number, exactly: scaling by a power of two loses no digit,
// unless the result lies between -1 and 1.
func (c *Costs) units(cost float64) float64 {
	if x := math.Floor(math.Ldexp(cost, -c.Exponent)); x != 0 || cost >= 0 {
		return x
	}
	return -1
}

// excess is exact up to 2^53, as is any difference of whole floats, and is rounded down above that.
func (c *Costs) excess(units, least float64) int64 {
	difference := units - least
	if difference >= 1<<53 {
		difference = math.Nextafter(difference, 0)
	}
	return min(int64(min(difference, 1<<60)), c.Cap)
}

func (c *Costs) addToFloor(units float64) {
	whole, _ := big.NewFloat(units).Int(nil)
	c.Floor.Add(c.Floor, whole)
}

func (c *Costs) addList(ranking []pup.Choice, unserved float64, usable int) {
	l := List{Site: make([]int32, 0, len(ranking)), Unserved: c.Cap, MustServe: math.IsInf(unserved, 1)}
	outcomes := make([]float64, 0, len(ranking)+1)
	for _, choice := range ranking {
		status := c.In.Site(choice.Site).Status
		if status != pup.Closed {
			l.Site, outcomes = append(l.Site, int32(choice.Site)), append(outcomes, c.units(choice.Cost))
		}
		// Every plan opens some site, so a customer who can use them all is served.
		if status == pup.Open || len(l.Site) == usable {
			l.MustServe = true
			break
		}
	}
	if !l.MustServe {
		outcomes = append(outcomes, c.units(unserved))
	}
	if len(outcomes) > 0 {
		least := slices.Min(outcomes)
		l.Excess = make([]int64, len(outcomes))
		for k, units := range outcomes {
			l.Excess[k] = c.excess(units, least)
		}
		c.addToFloor(least)
		c.Ceiling.Add(c.Ceiling, big.NewInt(slices.Max(l.Excess)))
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

// cost returns the floor plus an excess in the instance's terms.
func (c *Costs) cost(excess *big.Int) float64 {
	exact := new(big.Float).SetInt(new(big.Int).Add(excess, c.Floor))
	least, accuracy := exact.SetMantExp(exact, c.Exponent).Float64()
	if accuracy == big.Above {
		least = math.Nextafter(least, math.Inf(-1))
	}
	if c.In.WholeCosts() {
		return math.Ceil(least)
	}
	return least
}
