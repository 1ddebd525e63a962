package rules

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/verify/proof/internal/steps"
	"github.com/pupgen/pupgen/verify/proof/internal/wide"
)

// A Checker tests the claims of single steps. Each thread has its own.
//
// For a bound it finds Total and Price such that every feasible plan of the node
// has an excess of at least Total plus the prices of its open sites.
type Checker struct {
	*Costs
	steps.Multipliers
	Total wide.Int
	Price []wide.Int

	node    *Node
	stopped func() error
	charges
	sideCharges
	clauses *clauses // of a covering problem; made when first needed
	free    []wide.Int
}

// Check returns nil if the step's claim is true of the node as it was before. It may
// change the node. A [steps.LimitError], or the end of ctx, leaves that open. After any error
// the checker must not be used again.
func (c *Checker) Check(ctx context.Context, s *steps.Step, n *Node) error {
	c.node, c.stopped = n, ctx.Err
	least, most := n.Settle()
	switch {
	case least > most:
		return nil // anything is true of no plans
	case s.Kind == steps.Overflow:
		return c.checkOverflow(s.Site, s.Scenario)
	case s.Kind == steps.TooFew:
		return c.checkTooFew(most, s.Scenario)
	case s.Kind == steps.TooNear:
		return c.checkTooNear(s.Site, s.Open)
	case s.Kind == steps.Broken:
		return c.checkBroken(s)
	case s.Kind == steps.Dominated:
		return c.checkDominated(s)
	case s.Kind != steps.Bound:
		return nil
	}
	if err := c.Decode(s.Evidence, len(c.Lists), c.size); err != nil {
		return err
	}
	if err := c.price(most); err != nil {
		return err
	}
	bound, in, out := c.choose(least, most)
	if bound.Less(wide.Of(s.Claim)) && s.Claim > 0 {
		return fmt.Errorf("it claims a bound of %v, but its multipliers give %v", c.Least(s.Claim), c.cost(bound.Big()))
	}
	for _, f := range s.Fixings {
		more, want := c.Price[f.Site].Minus(in), pup.Closed
		if f.Open {
			more, want = out.Minus(c.Price[f.Site]), pup.Open
		}
		otherwise := bound
		if n.Status[f.Site] == pup.Free {
			otherwise = bound.Plus(more.AtLeastZero())
		}
		if otherwise.Less(wide.Of(s.Otherwise)) && n.Status[f.Site] != want {
			return fmt.Errorf("it fixes site %q for a bound of %v, but its multipliers give %v", c.In.Site(f.Site).ID, c.Least(s.Otherwise), c.cost(otherwise.Big()))
		}
	}
	return nil
}

func (c *Checker) price(toOpen int) error {
	c.Price, c.Total = c.Price[:0], wide.Int{}
	for _, opening := range c.Opening {
		c.Price = append(c.Price, wide.Of(opening))
	}
	if err := c.chargeCuts(); err != nil {
		return err
	}
	for i, m := range c.Customers {
		if i%64 == 0 && c.stopped() != nil {
			return c.stopped()
		}
		last, err := c.spreadCharges(i, c.V[m.First:m.End])
		switch {
		case err != nil:
			return err
		case m.Stated:
			c.addCustomer(i, m.U, last)
		case last < 0:
			c.addDefault(i, toOpen)
		default:
			return errors.New("a cut involves a customer without multipliers")
		}
	}
	return nil
}

// addCustomer adds a lower bound on what customer i pays, charges included. With
// paid_k = u + the charges on z_k and all later z, that is
//
//	u + Σ_k min(0, cost_k - paid_k)·x_k + min(0, Unserved - u)
//
// as the customer takes one open place or goes unserved. No charge lies past the
// place last. From there on, places after an open site are never taken, and those
// of a sorted list that cost u or more add nothing, unless a row makes them cheaper.
func (c *Checker) addCustomer(i int, u int64, last int) {
	l, status, paid := &c.Lists[i], c.node.Status, wide.Of(u)
	for _, charge := range c.z[:last+1] {
		paid = paid.Plus(charge)
	}
	c.Total.Add(u)
	served := false
	for k, site := range l.Site {
		if k > last && (served || l.Sorted && l.Excess[k] >= u && !c.hitsPairs) {
			return
		}
		if status[site] != pup.Closed {
			c.Price[site] = c.Price[site].Plus(c.loaded(i, site, l.Excess[k]).Plus(c.y[k]).Minus(paid).AtMostZero())
			served = served || status[site] == pup.Open
		}
		if k <= last {
			paid, c.y[k], c.z[k] = paid.Minus(c.z[k]), wide.Int{}, wide.Int{}
		}
	}
	if !served {
		c.Total = c.Total.Plus(wide.Of(l.Unserved).Minus(wide.Of(u)).AtMostZero())
	}
}

// addDefault bounds a customer without multipliers. Let it pay F at its first open
// site, or for going unserved. An undecided site before that changes this by at least
// min(0, cost - F), and by just cost - F if it is the first, or if only one more site may open.
func (c *Checker) addDefault(i, toOpen int) {
	l, status := &c.Lists[i], c.node.Status
	fallback, end := wide.Of(l.Unserved), len(l.Site)
	if k := slices.IndexFunc(l.Site, func(site int32) bool { return status[site] == pup.Open }); k >= 0 {
		fallback, end = c.loaded(i, l.Site[k], l.Excess[k]), k
	}
	c.Total = c.Total.Plus(fallback)
	exact := true
	for k, site := range l.Site[:end] {
		if status[site] == pup.Free {
			change := c.loaded(i, site, l.Excess[k]).Minus(fallback)
			if !exact {
				change = change.AtMostZero()
			}
			c.Price[site], exact = c.Price[site].Plus(change), toOpen == 1
		}
	}
}

// choose returns the least that Total and the prices of a plan's sites add up to.
// Opening one more undecided site adds at least its price less in, and closing one
// adds at least out less its price.
func (c *Checker) choose(least, most int) (bound, in, out wide.Int) {
	bound, c.free = c.Total, c.free[:0]
	gains := 0
	for j, status := range c.node.Status {
		switch status {
		case pup.Open:
			bound = bound.Plus(c.Price[j])
		case pup.Free:
			if c.free = append(c.free, c.Price[j]); c.Price[j].Negative() {
				gains++
			}
		}
	}
	slices.SortFunc(c.free, wide.Compare)
	count := min(max(gains, least), most)
	for _, price := range c.free[:count] {
		bound = bound.Plus(price)
	}
	// After Settle, a count of 0 is below most, and a count of all is above least.
	if count > 0 {
		in = c.free[count-1]
	}
	if count < len(c.free) {
		out = c.free[count]
	}
	if count < most {
		in = in.AtLeastZero()
	}
	if count > least {
		out = out.AtMostZero()
	}
	return bound, in, out
}
