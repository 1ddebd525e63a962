package job

import (
	"errors"
	"math/big"

	"github.com/pupgen/pupgen/pup"
)

// rules follow the problem in the jobs of version 2, which are those with side rules or a logit.
func (c *codec) rules(p *pup.Problem) {
	var rules []pup.SideRule
	for _, r := range p.Rules {
		rules = append(rules, *r.(*pup.SideRule))
	}
	each(c, &rules, c.rule)
	for k := 0; c.to == nil && k < len(rules); k++ {
		p.Rules = append(p.Rules, &rules[k])
	}
}

func (c *codec) rule(r *pup.SideRule) {
	number := func(n *int) { whole(c, n) }
	c.text(&r.Text)
	whole(c, &r.Kind)
	whole(c, &r.Sense)
	each(c, &r.Groups, func(g *pup.Group) {
		c.text(&g.Name)
		each(c, &g.Members, number)
		each(c, &g.Values, func(x **big.Rat) { optional(c, x, c.fraction) })
		optional(c, &g.Limit, c.fraction)
	})
	each(c, &r.Exempt, number)
	each(c, &r.Meets, func(meets *[]*big.Int) {
		each(c, meets, func(x **big.Int) { optional(c, x, c.integer) })
	})
}

func (c *codec) integer(x *big.Int) {
	negative, digits := x.Sign() < 0, string(x.Bytes())
	c.flag(&negative)
	if c.text(&digits); c.to != nil {
		return
	}
	if x.SetBytes([]byte(digits)); negative {
		x.Neg(x)
	}
}

func (c *codec) fraction(x *big.Rat) {
	above, below := new(big.Int).Set(x.Num()), new(big.Int).Set(x.Denom())
	c.integer(above)
	c.integer(below)
	if below.Sign() == 0 && c.err == nil {
		c.err = errors.New("a rule divides by 0")
	} else if c.to == nil && c.err == nil {
		x.SetFrac(above, below)
	}
}
