package whatif

import (
	"math/big"

	"github.com/pupgen/pupgen/internal/exact"
	"github.com/pupgen/pupgen/pup"
)

// A Rule is a [pup.SideRule]. Sums and loads are in whole units, so that the script adds them up without rounding.
type Rule struct {
	Text   string  `json:"text"`
	Kind   string  `json:"kind"`
	Sense  string  `json:"sense"`
	Groups []Group `json:"groups"`

	Exempt []int `json:"exempt"` // of a spacing

	// A share has a bit for each copy and site, which says that the pair counts. A pair that counts in only some of
	// the copy's scenarios has their probability instead.
	Meets  []byte          `json:"meets"`
	Partly map[int]float64 `json:"partly"`
}

// A Group has sites or customers for its members, as the rule has.
type Group struct {
	Name    string  `json:"name"`
	Members Column  `json:"members"`
	Size    int     `json:"size"`
	Values  Column  `json:"values"`
	Limit   float64 `json:"limit"`
	Per     float64 `json:"per"` // the units in 1
}

var kinds = map[pup.RuleKind]string{
	pup.SumRule: "sum", pup.SpacingRule: "spacing", pup.LoadRule: "load", pup.TripRule: "trip", pup.ShareRule: "share",
}

// inUnits returns the numbers as whole ones, and the units in 1. Those of too many digits stay as they are.
func inUnits(numbers []*big.Rat) (values []float64, per float64) {
	wholes, units := exact.Wholes(numbers)
	if units.BitLen() > 50 {
		return each(len(numbers), func(k int) float64 { return exact.Float(numbers[k]) }), 1
	}
	return each(len(wholes), func(k int) float64 {
		return exact.Float(new(big.Rat).SetInt(wholes[k]))
	}), float64(units.Int64())
}

func scaled(x *big.Rat, per float64) float64 {
	return exact.Float(new(big.Rat).Mul(x, exact.Decimal(per)))
}

// addRules reports whether the script can follow them all.
func (d *Data) addRules(in *pup.Instance) bool {
	perDemand := 1.0
	if !in.HasOnly(^pup.LoadRule) {
		demands := make([]*big.Rat, d.Copies)
		for i := range demands {
			demands[i] = exact.Decimal(in.Demand(i))
			if logit, parts := in.Logit(); logit != nil {
				demands[i].Mul(demands[i], big.NewRat(int64(len(in.Who(i).Scenarios)), int64(parts)))
			}
		}
		var loads []float64
		loads, perDemand = inUnits(demands)
		d.Columns["load"] = pack(loads, false)
	}
	for _, r := range in.SideRules() {
		rule := Rule{Text: r.Text, Kind: kinds[r.Kind], Exempt: append([]int{}, r.Exempt...), Meets: []byte{}}
		rule.Partly = map[int]float64{}
		rule.Sense = map[pup.Sense]string{pup.AtMost: "<=", pup.AtLeast: ">=", pup.Exactly: "=="}[r.Sense]
		for _, g := range r.Groups {
			group := Group{Name: g.Name, Size: len(g.Members), Per: 1}
			group.Members = pack(each(len(g.Members), func(k int) float64 { return float64(g.Members[k]) }), false)
			var values []float64
			if r.Kind == pup.LoadRule {
				group.Per = perDemand
			}
			if r.Kind == pup.SumRule {
				values, group.Per = inUnits(g.Values)
			} else {
				values = each(len(g.Values), func(k int) float64 { return scaled(g.Values[k], group.Per) })
			}
			if group.Values = pack(values, false); g.Limit != nil {
				group.Limit = scaled(g.Limit, group.Per)
			}
			rule.Groups = append(rule.Groups, group)
		}
		if r.Kind == pup.ShareRule && !rule.addMeets(in, r) {
			return false
		}
		d.Rules = append(d.Rules, rule)
	}
	return true
}

// addMeets reports whether the pairs are few enough.
func (rule *Rule) addMeets(in *pup.Instance, r *pup.SideRule) bool {
	if in.NumCustomers()*in.NumSites() > mostRead {
		return false
	}
	var all bits
	for i := range in.NumCustomers() {
		meets, scenarios := r.Meets[in.Original(i)], in.Scenarios(i)
		if len(meets) == 1 {
			scenarios = scenarios[:1]
		}
		for j := range in.NumSites() {
			times, chance := 0, 0.0
			for _, s := range scenarios {
				if meets[s%len(meets)].Bit(j) == 1 {
					_, probability := in.Scenario(s)
					times, chance = times+1, chance+probability
				}
			}
			if pair := i*in.NumSites() + j; times == len(scenarios) {
				all.add(pair)
			} else if times > 0 {
				rule.Partly[pair] = chance
			}
		}
	}
	rule.Meets = append(rule.Meets, all...)
	return true
}
