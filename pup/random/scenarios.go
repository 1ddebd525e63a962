package random

import (
	"errors"
	"fmt"
	"slices"
	"unsafe"

	"github.com/pupgen/pupgen/internal/memory"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/perturb"
)

// Scenarios returns the instance with n equally likely scenarios. In each, every
// preference of the forecast is multiplied by a factor drawn uniformly from
// [1-e, 1+e]. With the same seed, a larger n keeps the scenarios of a smaller one.
func Scenarios(forecast *pup.Instance, n int, e float64, seed uint64) (*pup.Instance, error) {
	if err := checkScenarios(forecast.RivalsAsCandidates(), n, e); err != nil {
		return nil, err
	}
	p := forecast.Problem()
	p.Scenarios = slices.Repeat([]pup.Scenario{{Weight: 1}}, n)
	copies, root := make([]pup.Customer, 0, n*len(p.Customers)), perturb.Scenarios(seed)
	for i, customer := range p.Customers {
		for s := range n {
			c, key := customer, root.At(s).At(i)
			c.Choices, c.Scenarios = slices.Clone(c.Choices), []int{s}
			for k, choice := range c.Choices {
				c.Choices[k].Preference = key.At(choice.Site).Apply(choice.Preference, e)
			}
			copies = append(copies, c)
		}
	}
	p.Customers = copies
	return pup.New(p)
}

func checkScenarios(forecast *pup.Instance, n int, e float64) error {
	what := fmt.Sprintf("%d scenarios of %d pairs each", n, forecast.NumPairs())
	switch {
	case n < 1 || n > pup.MaxScenarios:
		return fmt.Errorf("--scenarios is %d; expected 1 to %d", n, pup.MaxScenarios)
	case forecast.HasScenarios():
		return errors.New("the table has scenarios of its own, so --scenarios cannot draw others; leave it out")
	case forecast.NumPairs() > pup.MaxPairs/n:
		return fmt.Errorf("%s are over the limit of %d pairs; draw fewer, or give --max-distance", what, pup.MaxPairs)
	}
	const perPair, perCopy = int64(unsafe.Sizeof(pup.Choice{})) + 8, 200 // bytes
	if err := memory.Check(what, int64(n+1)*(int64(forecast.NumPairs())*perPair+int64(forecast.NumCustomers())*perCopy)); err != nil {
		return err
	}
	return perturb.Check(forecast, e)
}
