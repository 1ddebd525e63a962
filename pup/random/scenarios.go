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
	if n < 1 || n > pup.MaxScenarios {
		return fmt.Errorf("--scenarios is %d; expected 1 to %d", n, pup.MaxScenarios)
	} else if forecast.HasScenarios() {
		return errors.New("the table has scenarios of its own, so --scenarios cannot draw others; leave it out")
	} else if err := checkRoom(forecast, n, "scenarios"); err != nil {
		return err
	}
	return perturb.Check(forecast, e)
}

// checkRoom refuses more copies of each customer than an instance or the memory can hold.
func checkRoom(in *pup.Instance, n int, noun string) error {
	what := fmt.Sprintf("%d %s of %d pairs each", n, noun, in.NumPairs())
	if in.NumPairs() > pup.MaxPairs/n {
		return fmt.Errorf("%s are over the limit of %d pairs; draw fewer, or give --max-distance", what, pup.MaxPairs)
	}
	const perPair, perCopy = int64(unsafe.Sizeof(pup.Choice{})) + 8, 200 // bytes
	return memory.Check(what, int64(n+1)*(int64(in.NumPairs())*perPair+int64(in.NumCustomers())*perCopy))
}
