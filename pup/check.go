package pup

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
)

func (p *Problem) check() error {
	switch {
	case len(p.Customers) == 0:
		return errors.New("the instance has no customers")
	case len(p.Sites) == 0:
		return errors.New("the instance has no sites")
	case slices.ContainsFunc(p.Rules, func(r Rule) bool { return r == nil }):
		return errors.New("one of the rules is nil")
	case p.Ties != Optimistic && p.Ties != Pessimistic:
		return fmt.Errorf("unknown rule for ties: %d", p.Ties)
	}
	if err := p.checkCustomers(); err != nil {
		return err
	}
	if id, ok := repeated(p.Sites, func(s Site) string { return s.ID }); ok {
		return fmt.Errorf("two sites have the id %q", id)
	}
	if err := p.checkRivals(); err != nil {
		return err
	}
	if err := p.checkP(); err != nil {
		return err
	}
	if err := p.checkParts(); err != nil {
		return err
	}
	return cmp.Or(p.checkSideRules(), p.checkChoices(), p.checkObjective())
}

func repeated[T any](items []T, id func(T) string) (string, bool) {
	seen := make(map[string]bool, len(items))
	for _, item := range items {
		if seen[id(item)] {
			return id(item), true
		}
		seen[id(item)] = true
	}
	return "", false
}

func (p *Problem) checkP() error {
	ranged := p.AtLeast != 0 || p.AtMost != 0
	if ranged && p.P != 0 {
		return fmt.Errorf("P is %d, but the number of open sites has limits too; give one or the other", p.P)
	}
	sites := p.ownSites()
	free := p.P == 0 && (ranged || p.HasOpeningCosts || p.HasCapacities || p.Rules != nil || p.Minimize == SiteCount)
	if !free && (p.P < 1 || p.P > sites) {
		return fmt.Errorf("P is %d; expected 1 to %d, the number of sites", p.P, sites)
	}
	var count [Rival + 1]int
	for _, site := range p.Sites {
		if site.Status < Free || site.Status > Rival {
			return fmt.Errorf("site %q has the unknown status %d", site.ID, site.Status)
		}
		count[site.Status]++
	}
	if free {
		return p.checkRange(sites, count[Open], count[Closed])
	}
	if count[Open] > p.P {
		return fmt.Errorf("P is %d, but %d sites must be open", p.P, count[Open])
	}
	if left := sites - count[Closed]; left < p.P {
		return fmt.Errorf("P is %d, but closing %d of the %d sites leaves only %d", p.P, count[Closed], sites, left)
	}
	return nil
}

func (p *Problem) checkRange(sites, open, closed int) error {
	least, left := max(p.AtLeast, 1), sites-closed
	switch {
	case p.AtLeast < 0 || p.AtMost < 0:
		return fmt.Errorf("a limit on the number of open sites is %d; expected 1 or more", min(p.AtLeast, p.AtMost))
	case p.AtMost > 0 && p.AtLeast > p.AtMost:
		return fmt.Errorf("no plan opens at least %d and at most %d sites", p.AtLeast, p.AtMost)
	case p.AtMost > 0 && open > p.AtMost:
		return fmt.Errorf("at most %d may open, but %d sites must be open", p.AtMost, open)
	case least > sites:
		return fmt.Errorf("at least %d sites must open, but there are only %d", least, sites)
	case least > left:
		return fmt.Errorf("at least %d must open, but closing %d of the %d sites leaves only %d", least, closed, sites, left)
	}
	return nil
}

func (p *Problem) checkParts() error {
	for _, site := range p.Sites {
		if site.Status == Rival {
			continue
		}
		if p.HasOpeningCosts && !isAmount(site.OpeningCost) {
			return fmt.Errorf("opening cost of site %q is %v; expected a number from 0 to %v", site.ID, site.OpeningCost, MaxCost)
		}
		if p.HasCapacities && !(site.Capacity >= 0) {
			return fmt.Errorf("capacity of site %q is %v; expected 0 or more", site.ID, site.Capacity)
		}
	}
	if p.HasUnservedCost && !isAmount(p.UnservedCost) {
		return fmt.Errorf("the unserved cost is %v; expected a number from 0 to %v", p.UnservedCost, MaxCost)
	}
	if !p.HasDemands || !p.HasCapacities && !p.HasUnservedCost {
		return nil
	}
	for _, c := range p.Customers {
		if !isAmount(c.Demand) {
			return fmt.Errorf("demand of customer %q is %v; expected a number from 0 to %v", c.ID, c.Demand, MaxCost)
		}
		if p.HasUnservedCost && !isAmount(p.UnservedCost*c.Demand) {
			return fmt.Errorf("leaving customer %q unserved costs %v; expected at most %v", c.ID, p.UnservedCost*c.Demand, MaxCost)
		}
	}
	return nil
}

func isAmount(x float64) bool { return x >= 0 && x <= MaxCost }

func (p *Problem) checkChoices() error {
	listedBy := make([]int, len(p.Sites)) // the 1-based customer that listed the site last
	pairs := 0
	for i, customer := range p.Customers {
		if pairs += len(customer.Choices); pairs > MaxPairs {
			return fmt.Errorf("the instance has more than the limit of %d pairs", MaxPairs)
		}
		for _, c := range customer.Choices {
			if c.Site < 0 || c.Site >= len(p.Sites) {
				return fmt.Errorf("customer %q lists site index %d; expected 0 to %d", customer.ID, c.Site, len(p.Sites)-1)
			}
			site := p.Sites[c.Site].ID
			switch {
			case listedBy[c.Site] == i+1:
				return fmt.Errorf("customer %q lists site %q twice", customer.ID, site)
			case !(math.Abs(c.Cost) <= MaxCost):
				return p.costError(i, c)
			case math.IsNaN(c.Preference) || math.IsInf(c.Preference, 0):
				return fmt.Errorf("preference of customer %q at site %q is %v; expected a finite number", customer.ID, site, c.Preference)
			}
			listedBy[c.Site] = i + 1
		}
	}
	return nil
}

func (p *Problem) costError(i int, c Choice) error {
	return fmt.Errorf("cost of customer %q at site %q is %v; expected a number within ±%v", p.Customers[i].ID, p.Sites[c.Site].ID, c.Cost, MaxCost)
}
