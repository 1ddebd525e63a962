package ask

import (
	"github.com/pupgen/pupgen/pup"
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

// newSummary returns nil for a nil plan. Only today has far trips.
func newSummary(in *pup.Instance, plan pup.Plan, within []float64, far map[int]float64) *Summary {
	if plan == nil {
		return nil
	}
	s := analysis.DescribeToday(in, plan, far)
	out := &Summary{
		Customers: in.NumOriginals(), FirstChoice: s.ExpectedFirstChoice, MeanCost: orNull(s.MeanCost),
		MeanDistance: orNull(s.MeanDistance),
		Unserved:     []string{}, Sites: []Load{}, LongestDistance: orNull(s.LongestDistance), Within: []Within{},
		ShareServed: s.Served, Rivals: []Rival{},
	}
	opening, serving, unserved := in.Costs(plan)
	out.OpeningCost, out.ServingCost, out.UnservedCost = opening, serving, orNull(unserved)
	for _, distance := range within {
		out.Within = append(out.Within, Within{distance, s.Within(distance)})
	}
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
