package numbered

import (
	"fmt"
	"slices"

	"github.com/pupgen/pupgen/internal/files/textio"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/internal/study"
)

// readCap reads OR-Library's "sites customers", "capacity fixed_cost" for each
// site, and for each customer its demand and the cost of serving all of it from
// each site.
func readCap(s *scanner) (*File, error) {
	header, err := s.header("the number of sites", "the number of customers")
	if err != nil {
		return nil, err
	}
	sites, customers := header[0], header[1]
	if err := s.checkSize(customers, sites); err != nil {
		return nil, err
	}
	d := newFile("an OR-Library cap file", 0)
	d.Problem = pup.Problem{Customers: make([]pup.Customer, customers), Sites: make([]pup.Site, sites), HasDemands: true, HasDistances: true}
	d.Lacking = map[study.Role]error{}
	for j := range sites {
		if err := s.capSite(d, j); err != nil {
			return nil, err
		}
	}
	numbers := make([]float64, 0, 1+sites)
	for i := range d.Customers {
		if numbers, err = s.demandAndCosts(numbers[:0], i, sites); err != nil {
			return nil, err
		}
		d.Customers[i] = capCustomer(numbers[0], numbers[1:])
		d.HasDistances = d.HasDistances && !slices.ContainsFunc(d.Customers[i].Choices, lacksDistance)
	}
	return d, s.end(fmt.Sprintf("%d customers", customers))
}

// capSite reads a site's line. A number that will not do is an error only under
// the flag that needs it.
func (s *scanner) capSite(d *File, j int) error {
	if !s.next() {
		return s.errorf("the file ends before the capacity of site %d", j+1)
	}
	if len(s.words) == 2 {
		capacity, isNumber := textio.Number(s.words[0])
		if cost, ok := textio.Number(s.words[1]); ok && (isNumber || s.words[0] == "capacity") {
			d.Sites[j].Capacity, d.Sites[j].OpeningCost = capacity, cost
			lacks := func(role study.Role, flag, what, word string) {
				if d.Lacking[role] == nil {
					d.Lacking[role] = s.errorf("the %s of site %d is %s; %s needs a number from 0 up, here or in --sites", what, j+1, textio.Quote(word), flag)
				}
			}
			if !isNumber || capacity < 0 {
				lacks(study.Capacity, "--capacities", "capacity", s.words[0])
			}
			if cost < 0 {
				lacks(study.OpeningCost, "--opening-costs", "fixed cost", s.words[1])
			}
			return nil
		}
	}
	return s.errorf(`found %s; expected the capacity and fixed cost of site %d, as a first line of two numbers marks an OR-Library cap file `+
		`(a plain file starts with "customers sites p")`, s.found(), j+1)
}

// demandAndCosts reads a customer's numbers, which start on a new line and may wrap.
func (s *scanner) demandAndCosts(numbers []float64, i, sites int) ([]float64, error) {
	meaning := func() string {
		if len(numbers) == 0 {
			return fmt.Sprintf("the demand of customer %d", i+1)
		}
		return fmt.Sprintf("the cost of customer %d at site %d", i+1, len(numbers))
	}
	for len(numbers) <= sites {
		if !s.next() {
			return nil, s.errorf("the file ends before %s", meaning())
		}
		for _, word := range s.words {
			x, ok := textio.Number(word)
			switch {
			case len(numbers) > sites:
				return nil, s.errorf("found %s after the %d costs of customer %d; expected the end of the line", textio.Quote(word), sites, i+1)
			case !ok:
				return nil, s.notNumber(word, meaning())
			case len(numbers) == 0 && x < 0:
				return nil, s.errorf("%s is %s; expected 0 or more", meaning(), word)
			}
			numbers = append(numbers, x)
		}
	}
	return numbers, nil
}

// capCustomer takes the cost of a unit of demand as the distance, as the paper does.
func capCustomer(demand float64, costs []float64) pup.Customer {
	choices := make([]pup.Choice, len(costs))
	for j, cost := range costs {
		choices[j] = pup.Choice{Site: j, Cost: cost, Distance: cost}
		if demand > 0 {
			choices[j].Distance /= demand
		}
	}
	return pup.Customer{Demand: demand, Choices: choices}
}

// lacksDistance reports whether a cost, such as a negative one, gave no true distance.
func lacksDistance(c pup.Choice) bool { return c.Distance < 0 || c.Distance > textio.MaxNumber }
