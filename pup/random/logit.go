package random

import (
	"errors"
	"fmt"
	"slices"

	"github.com/pupgen/pupgen/internal/trig"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/perturb"
)

// Logit splits each customer into n equal parts, and takes Gumbel noise off each part's preferences. A part
// then goes to an open site with a chance in proportion to exp(-preference).
//
// A pair's n draws come one from each nth of the distribution, in a random order. Such a Latin hypercube
// comes nearer the exact shares than independent draws do.
func Logit(whole *pup.Instance, n int, seed uint64) (*pup.Instance, error) {
	if n < 1 || n > pup.MaxScenarios {
		return nil, fmt.Errorf("--logit is %d; expected 1 to %d parts", n, pup.MaxScenarios)
	} else if whole.HasScenarios() {
		return nil, errors.New("--logit splits customers who have one ranking each, so it cannot go with scenarios")
	} else if err := checkRoom(whole.RivalsAsCandidates(), n, "parts"); err != nil {
		return nil, err
	}
	p := whole.Problem()
	p.Scenarios, p.Logit = slices.Repeat([]pup.Scenario{{Weight: 1}}, n), &pup.Logit{Whole: whole, Seed: seed}
	parts, order := make([]pup.Customer, 0, n*len(p.Customers)), make([]int, n)
	for i, customer := range p.Customers {
		for s := range n {
			c := customer
			c.Choices, c.Scenarios = slices.Clone(c.Choices), []int{s}
			parts = append(parts, c)
		}
		for k, choice := range customer.Choices {
			key := perturb.Key(seed).At(0).At(3).At(i).At(choice.Site)
			for s := range n {
				other := int(key.At(2*s) % perturb.Key(s+1))
				order[s] = order[other]
				order[other] = s
			}
			for s, c := range parts[i*n:] {
				u := min(max((float64(order[s])+key.At(2*s+1).Unit())/float64(n), 0x1p-53), 1-0x1p-53)
				c.Choices[k].Preference += trig.Log(-trig.Log(u))
			}
		}
	}
	p.Customers = parts
	return pup.New(p)
}
