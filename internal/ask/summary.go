package ask

import (
	"cmp"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/report"
	"github.com/pupgen/pupgen/report/analysis"
)

// Summary is what a plan means for customers and sites.
type Summary struct {
	Customers    int      `json:"customers"`
	FirstChoice  float64  `json:"first_choice"`
	MeanCost     *float64 `json:"mean_cost"`
	MeanDistance *float64 `json:"mean_distance"`
	OpeningCost  float64  `json:"opening_cost"`
	ServingCost  float64  `json:"serving_cost"`
	UnservedCost *float64 `json:"unserved_cost"`
	Unserved     []string `json:"unserved"`
	Sites        []Load   `json:"sites"`

	LongestDistance *float64 `json:"longest_distance"`
	Within          []Within `json:"within"`
	ShareServed     float64  `json:"share_served"`
	Rivals          []Rival  `json:"rivals"`
	Groups          []Group  `json:"groups,omitempty"`
}

// Group is what a plan means for the customers who share a cell in the column that "by" names.
type Group struct {
	Group           string   `json:"group"`
	Customers       float64  `json:"customers"`
	Demand          *float64 `json:"demand"`
	Cost            *float64 `json:"cost"`
	MeanDistance    *float64 `json:"mean_distance"`
	LongestDistance *float64 `json:"longest_distance"`
	Within          []Within `json:"within"`
	ShareServed     *float64 `json:"share_served"`
	Lose            *float64 `json:"worse_off,omitempty"`
}

// newGroups takes the change from today, or nil.
func newGroups(in *pup.Instance, plan pup.Plan, f report.Framing, change *analysis.Change) (groups []Group) {
	for _, p := range analysis.Split(in, plan, f.Groups, f.FarTrips, change) {
		s := p.Summary
		g := Group{p.Name, p.Customers, orNull(p.Demand), orNull(s.Cost), orNull(s.MeanDistance),
			orNull(s.LongestDistance), newWithin(s, f.Within), orNull(s.Served), nil}
		if change != nil {
			g.Lose = &p.Lose
		}
		groups = append(groups, g)
	}
	return groups
}

// newWithin gives 0 as the share of no demand.
func newWithin(s *analysis.Summary, distances []float64) []Within {
	list := []Within{}
	for _, distance := range distances {
		list = append(list, Within{distance, *cmp.Or(orNull(s.Within(distance)), new(0.0))})
	}
	return list
}

// Within is the share of the demand that is served within a distance.
type Within struct {
	Distance float64 `json:"distance"`
	Share    float64 `json:"share"`
}

// Rival is what a rival takes.
type Rival struct {
	Site      string   `json:"site"`
	Customers float64  `json:"customers"`
	Demand    *float64 `json:"demand"`
}

// Load is what an open site takes on.
type Load struct {
	Site         string   `json:"site"`
	Customers    float64  `json:"customers"`
	Demand       *float64 `json:"demand"`
	Cost         float64  `json:"cost"`
	MeanDistance *float64 `json:"mean_distance"`
	OpeningCost  float64  `json:"opening_cost"`
	Capacity     *float64 `json:"capacity"`
	PeakLoad     *float64 `json:"peak_load,omitempty"`
}

// newSummary returns nil for a nil plan.
func newSummary(in *pup.Instance, plan pup.Plan, f report.Framing) *Summary {
	if plan == nil {
		return nil
	}
	var change *analysis.Change
	if f.Today != nil && f.Groups != nil {
		change = analysis.Compare(in, f.Today, plan)
	}
	f.FarTrips = nil // only today has them
	return summarize(in, plan, f, change)
}

func summarize(in *pup.Instance, plan pup.Plan, f report.Framing, change *analysis.Change) *Summary {
	s := analysis.DescribeToday(in, plan, f.FarTrips)
	out := &Summary{
		Customers: in.NumOriginals(), FirstChoice: s.ExpectedFirstChoice, MeanCost: orNull(s.MeanCost),
		MeanDistance: orNull(s.MeanDistance),
		Unserved:     []string{}, Sites: []Load{}, LongestDistance: orNull(s.LongestDistance),
		Within: newWithin(s, f.Within), ShareServed: s.Served, Rivals: []Rival{}, Groups: newGroups(in, plan, f, change),
	}
	opening, serving, unserved := in.Costs(plan)
	out.OpeningCost, out.ServingCost, out.UnservedCost = opening, serving, orNull(unserved)
	for _, l := range s.Rivals {
		out.Rivals = append(out.Rivals, Rival{in.Site(l.Site).ID, l.ExpectedCustomers, orNull(l.Demand)})
	}
	for _, i := range s.Unserved {
		out.Unserved = append(out.Unserved, in.Who(s.Assignments[i].Customer).ID)
	}
	for _, l := range s.Sites {
		site := in.Site(l.Site)
		load := Load{site.ID, l.ExpectedCustomers, orNull(l.Demand), l.Cost, orNull(l.MeanDistance), site.OpeningCost,
			ifCapacities(in, site.Capacity), nil}
		if in.HasScenarios() {
			load.PeakLoad = &l.Peak
		}
		out.Sites = append(out.Sites, load)
	}
	return out
}

type overLoad struct {
	Site     string  `json:"site"`
	Demand   float64 `json:"demand"`
	Capacity float64 `json:"capacity"`
}

func newOverloads(in *pup.Instance, overloads []pup.Overload) []overLoad {
	list := []overLoad{}
	for _, o := range overloads {
		list = append(list, overLoad{in.Site(o.Site).ID, o.Load, o.Capacity})
	}
	return list
}
