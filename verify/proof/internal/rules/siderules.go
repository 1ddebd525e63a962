package rules

import (
	"errors"
	"fmt"
	"math/bits"
	"slices"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/verify/proof/internal/steps"
	"github.com/pupgen/pupgen/verify/proof/internal/wide"
)

// sideCharges holds the multipliers of the side rules' rows.
type sideCharges struct {
	ofRow     []int64
	hitsPairs bool // some row with terms for pairs has one
	terms     []pup.Term
}

var errNoRow = errors.New("it names a row that the instance's rules do not have")

// Scaled returns value * factor / scale, rounded down, and the remainder. The size
// of the factor must be at most the scale, so that of the result is at most the value.
func Scaled(value, factor, scale int64) (quotient, remainder int64) {
	high, low := bits.Mul64(uint64(value), uint64(max(factor, -factor)))
	q, r := bits.Div64(high, low, uint64(scale))
	switch {
	case factor >= 0:
		return int64(q), int64(r)
	case r == 0:
		return -int64(q), 0
	}
	return -int64(q) - 1, scale - int64(r)
}

// chargeRows adds each row over its scale. Rounding each term down, and the limit up, only weakens it.
func (c *Checker) chargeRows() error {
	clear(c.ofRow)
	c.hitsPairs = false
	for _, m := range c.Rows {
		if c.SideRows == nil || m.Row >= len(c.SideRows.List) {
			return errNoRow
		} else if c.ofRow == nil {
			c.ofRow = make([]int64, len(c.SideRows.List))
		}
		row := &c.SideRows.List[m.Row]
		c.ofRow[m.Row], c.hitsPairs = m.Value, c.hitsPairs || row.HasPairs // no row comes twice
		limit, _ := Scaled(m.Value, -row.Limit, row.Scale)
		c.Total.Add(limit)
		for _, term := range row.Sites {
			charge, _ := Scaled(m.Value, term.Factor, row.Scale)
			c.Price[term.At].Add(charge)
		}
	}
	return nil
}

// addRowCharges adds what the rows charge for customer i at a site.
func (c *Checker) addRowCharges(sum wide.Int, i int, site int32) wide.Int {
	c.terms = c.SideRows.AppendTerms(c.terms[:0], i, int(site))
	for _, term := range c.terms {
		if value := c.ofRow[term.At]; value != 0 {
			charge, _ := Scaled(value, term.Factor, c.SideRows.List[term.At].Scale)
			sum.Add(charge)
		}
	}
	return sum
}

// chargeClique: of sites that are all too near each other, at most one is open.
func (c *Checker) chargeClique(cut steps.CliqueCut) error {
	sites := c.Guests[cut.First:cut.End]
	for k, j := range sites {
		if j >= len(c.Price) {
			return errNoPlace
		}
		if slices.ContainsFunc(sites[:k], func(other int) bool { return !c.SideRows.TooNear(j, other) }) {
			return errors.New("a clique has two sites that may both be open")
		}
		c.Price[j].Add(cut.Value)
	}
	c.Total.Add(-cut.Value)
	return nil
}

// checkTooNear: a site that is too near an open one is closed in every feasible plan.
func (c *Checker) checkTooNear(site, open int) error {
	if open >= len(c.node.Status) || c.node.Status[open] != pup.Open || !c.SideRows.TooNear(site, open) {
		return fmt.Errorf("it says that site %q is too near an open one, but it is not", c.In.Site(site).ID)
	}
	return nil
}

// checkBroken: with its fixing turned round, if it has one, no plan of the node keeps the row.
// It leaves the node as that makes it, and the row's least sum in Total and Price.
func (c *Checker) checkBroken(s *steps.Step) error {
	if c.SideRows == nil || s.Row >= len(c.SideRows.List) {
		return errNoRow
	}
	for _, f := range s.Fixings {
		if c.node.Status[f.Site] == f.Status() {
			return nil // the count has decided it so
		}
		c.node.Status[f.Site] = pup.Open + pup.Closed - f.Status()
	}
	least, most := c.node.Settle()
	if least > most {
		return nil
	}
	row := &c.SideRows.List[s.Row]
	c.Price, c.Total = append(c.Price[:0], make([]wide.Int, len(c.node.Status))...), wide.Int{}
	for _, term := range row.Sites {
		c.Price[term.At] = wide.Of(term.Factor)
	}
	for i := 0; i < len(c.Lists) && row.HasPairs; i++ {
		c.addLeastTerms(i, s.Row)
	}
	if sum, _, _ := c.choose(least, most); !wide.Of(row.Limit).Less(sum) {
		return fmt.Errorf("it says that the rule `%s` cannot hold, but it may", c.In.SideRules()[row.Rule].Text)
	}
	return nil
}

// addLeastTerms adds a customer's negative terms at all sites that it may go to, and a positive one if it must.
func (c *Checker) addLeastTerms(i, row int) {
	isFirst := true
	for _, site := range c.Lists[i].Site {
		status := c.node.Status[site]
		if status == pup.Closed {
			continue
		}
		c.terms = c.SideRows.AppendTerms(c.terms[:0], i, int(site))
		for _, term := range c.terms {
			if term.At == row && (term.Factor < 0 || isFirst && status == pup.Open) {
				c.Total.Add(term.Factor)
			}
		}
		if isFirst = false; status == pup.Open {
			return
		}
	}
}
