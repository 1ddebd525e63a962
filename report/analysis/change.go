package analysis

import (
	"cmp"
	"math"
	"slices"

	"github.com/pupgen/pupgen/pup"
)

// A Change is what happens when one set of sites takes the place of another.
type Change struct {
	Opened, Closed pup.Plan // in rising order
	Moves          []Move   // by customer

	// Moved are the customers whose site differs. Those who Gain like their new site
	// better, or had none. Those who Lose like it less, or are left with none.
	Moved, Gain, Lose Group

	Flows []Flow // the moves by their two sites, the largest first
}

// A Move is a customer, or with scenarios a copy, who changes site. Either site may
// be a rival's, or [pup.Unserved]. A copy's preferences are those of its first variant
// in which the two do not tie, if there is one.
type Move struct {
	Customer int
	From, To pup.Choice
}

// A Group counts customers and their demand, which is NaN if it is unknown. With
// scenarios both are expected values.
type Group struct{ Customers, Demand float64 }

// A Flow is the customers who move from one site to another.
type Flow struct {
	From, To int
	Group
	Before, After float64 // their mean distances, weighted as in a [Summary]
}

// Compare tells what changes from one set of sites to the other. Neither need be feasible.
func Compare(in *pup.Instance, before, after pup.Plan) *Change {
	c := &Change{}
	c.Opened, c.Closed = Difference(before, after)
	var moved, gain, lose tally
	flows := map[[2]int]*[2]tally{}
	from, to := Destinations(in, before), Destinations(in, after)
	for i := range from {
		if from[i].Site == to[i].Site {
			continue
		}
		m, a := Move{i, from[i], to[i]}, Assignment{Share: in.Share(i), Demand: demand(in, i)}
		moved.add(a)
		for variant, share := range inVariants(in, m) {
			if way := variant.Way(); way > 0 {
				gain.add(Assignment{Share: share, Demand: a.Demand})
			} else if way < 0 {
				lose.add(Assignment{Share: share, Demand: a.Demand})
			}
			if m.Way() == 0 {
				m = variant
			}
		}
		c.Moves = append(c.Moves, m)
		sites := [2]int{m.From.Site, m.To.Site}
		if flows[sites] == nil {
			flows[sites] = new([2]tally)
		}
		for k, end := range [2]pup.Choice{m.From, m.To} {
			a.Distance = distance(in, end)
			flows[sites][k].add(a)
		}
	}
	c.Moved, c.Gain, c.Lose = moved.group(in), gain.group(in), lose.group(in)
	for sites, t := range flows {
		c.Flows = append(c.Flows, Flow{sites[0], sites[1], t[0].group(in), t[0].meanDistance(), t[1].meanDistance()})
	}
	slices.SortFunc(c.Flows, func(a, b Flow) int {
		return cmp.Or(cmp.Compare(b.Demand, a.Demand), cmp.Compare(b.Customers, a.Customers), cmp.Compare(a.From, b.From), cmp.Compare(a.To, b.To))
	})
	return c
}

// Way is above 0 if the customer gains, below 0 if it loses, and 0 if it likes both sites equally.
func (m Move) Way() int {
	dislike := func(c pup.Choice) float64 {
		if c.Site == pup.Unserved {
			return math.Inf(1)
		}
		return c.Preference
	}
	return cmp.Compare(dislike(m.From), dislike(m.To))
}

// Difference returns the sites that only the second set has, and those that only the first has.
func Difference(before, after pup.Plan) (opened, closed pup.Plan) {
	only := func(plan, other pup.Plan) pup.Plan {
		other = slices.Sorted(slices.Values(other))
		return slices.DeleteFunc(slices.Sorted(slices.Values(plan)), func(j int) bool {
			_, found := slices.BinarySearch(other, j)
			return found
		})
	}
	return only(after, before), only(before, after)
}

// Destinations is [pup.Instance.Taken], but follows the lost customers to their rivals.
func Destinations(in *pup.Instance, plan pup.Plan) []pup.Choice {
	taken := in.Taken(plan)
	for i, c := range taken {
		if rival, ok := in.Rival(i); ok && c.Site == pup.Unserved {
			taken[i] = rival
		}
	}
	return taken
}

func (t *tally) group(in *pup.Instance) Group {
	load := t.load(in, 0, 0)
	return Group{load.ExpectedCustomers, load.Demand}
}

// BrokenRules returns a sentence, without its full stop, for each side rule and group that some sites break.
func BrokenRules(in *pup.Instance, sites pup.Plan) (sentences []string) {
	for _, rule := range in.SideRules() {
		for v := range rule.Violations(in, sites) {
			sentences = append(sentences, v.Text)
		}
	}
	return sentences
}
