package ask

import (
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve/conflict"
)

// A Standing is how a plan fares under a rule, in one of its groups.
type Standing struct {
	Rule  string   `json:"rule"`
	Group *string  `json:"group"`
	Value *float64 `json:"value"`
	Limit *float64 `json:"limit"`
	Slack *float64 `json:"slack"`
}

// newStandings is empty without a plan.
func newStandings(in *pup.Instance, plan pup.Plan) []Standing {
	list := []Standing{}
	if plan == nil {
		return list
	}
	for _, s := range in.Standings(plan) {
		list = append(list, Standing{s.Rule.Text, nil, orNull(s.Value), orNull(s.Limit), orNull(s.Slack)})
		if s.Group != "" {
			list[len(list)-1].Group = &s.Group
		}
	}
	return list
}

// Nearest is a limit for a rule with which there would be a plan.
type Nearest struct {
	Rule   string   `json:"rule"`
	Limit  *float64 `json:"limit"`
	Proven bool     `json:"proven"`
}

func newConflict(c *conflict.Conflict) (rules []string, nearest []Nearest) {
	if c == nil {
		return nil, nil
	}
	rules, nearest = []string{}, []Nearest{}
	for _, rule := range c.Rules {
		rules = append(rules, rule.Text)
	}
	for _, l := range c.Nearest {
		nearest = append(nearest, Nearest{l.Rule.Text, orNull(l.Value), l.Proven})
	}
	return rules, nearest
}
