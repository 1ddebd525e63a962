package rules

import (
	"errors"
	"fmt"
	"slices"

	"github.com/pupgen/pupgen/pup"
)

var errNoCapacities = errors.New("it rests on capacities, but the instance has none")

func (c *Checker) inScenario(i, scenario int) bool {
	_, found := slices.BinarySearch(c.In.Scenarios(i), scenario)
	return found
}

// checkOverflow: a site that is open gets at least the customers who have no better
// site left. If those do not fit, no feasible plan opens it.
func (c *Checker) checkOverflow(site, scenario int) error {
	demands, capacities := c.In.Loads()
	if capacities == nil {
		return errNoCapacities
	}
	load := int64(0)
	for i, l := range c.Lists {
		k := slices.IndexFunc(l.Site, func(j int32) bool { return c.node.Status[j] != pup.Closed })
		if k >= 0 && int(l.Site[k]) == site && c.inScenario(i, scenario) {
			load += demands[i]
		}
	}
	if load <= capacities[site] && c.node.Status[site] != pup.Closed {
		return fmt.Errorf("it says that site %q must overflow, but its customers may fit", c.In.Site(site).ID)
	}
	return nil
}

// checkTooFew: the open sites and the largest that may still open cannot hold
// those who have to be served.
func (c *Checker) checkTooFew(toOpen, scenario int) error {
	demands, capacities := c.In.Loads()
	if capacities == nil {
		return errNoCapacities
	}
	lacking := int64(0)
	for i, l := range c.Lists {
		if l.MustServe && c.inScenario(i, scenario) {
			lacking += demands[i]
		}
	}
	var free []int64
	for j, status := range c.node.Status {
		switch status {
		case pup.Open:
			lacking = max(lacking-capacities[j], 0)
		case pup.Free:
			free = append(free, capacities[j])
		}
	}
	slices.Sort(free)
	for _, capacity := range free[len(free)-toOpen:] {
		lacking = max(lacking-capacity, 0)
	}
	if lacking == 0 {
		return errors.New("it says that too few sites can open to hold the demand, but enough can")
	}
	return nil
}
