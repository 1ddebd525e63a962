package report

import (
	"cmp"
	"math"
	"slices"

	"github.com/pupgen/pupgen/internal/texttable"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/report/analysis"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/alternatives"
)

// A Framing says what a plan is measured against. The zero value describes it alone.
type Framing struct {
	// Today are the sites that are open now, or nil. They need not be a feasible plan.
	Today pup.Plan

	// Within are distances, for each of which the share of the demand that is served
	// so near is given.
	Within []float64

	// Closing says that a plan keeps some of today's sites, and opens no other.
	Closing bool `json:",omitempty"`

	// Adding says that the number of sites was stated as so many beyond those that must be open.
	Adding bool `json:",omitempty"`

	// Groups names the group of each [pup.Instance.Original] customer, and By says what they are, such as
	// "district". With them, the figures are also given for each group.
	By     string   `json:",omitempty"`
	Groups []string `json:",omitempty"`

	// Saved tables repeat these columns of the user's own. Each has its header, and then a cell for each original
	// customer, or for each site and rival.
	CustomerColumns, SiteColumns [][]string `json:"-"`

	// The units of distances and of costs, such as "km", and what the demand counts,
	// such as "Population". Each may be empty.
	DistanceUnit, CostUnit, DemandName string

	// FarTrips holds the distances that customers travel today to a site that the instance does not let them use,
	// by [pup.Instance.Original] customer. With them, today's trips are of the same customers as a plan's.
	FarTrips map[int]float64 `json:",omitempty"`

	// EPSG is the code of the places' reference system, for a GIS. It may be empty.
	EPSG string `json:",omitempty"`
}

// An Answer is the result of a search, with all that is told beside it.
type Answer struct {
	Instance     *pup.Instance
	Result       solve.Result
	Alternatives *alternatives.List // nil unless asked for
	Framing
}

// An account holds the figures that a terminal, a workbook and a page all draw on.
type account struct {
	series                       // today and the plan, as far as they exist
	plan, today *Summary         // each may be nil
	change      *analysis.Change // nil unless there are both, and they differ
	unchanged   bool             // the plan is today's sites; today is then nil
}

func newAccount(in *pup.Instance, plan pup.Plan, f Framing) *account {
	a := &account{series: series{in: in, Framing: f, byDemand: analysis.ByDemand(in)}}
	if plan != nil {
		a.plan = analysis.Describe(in, plan)
	}
	opened, closed := analysis.Difference(f.Today, plan)
	if a.unchanged = plan != nil && f.Today != nil && len(opened)+len(closed) == 0; f.Today != nil && !a.unchanged {
		if a.today = analysis.DescribeToday(in, f.Today, f.FarTrips); plan != nil {
			a.change = analysis.Compare(in, f.Today, plan)
		}
	}
	a.summaries = slices.DeleteFunc([]*Summary{a.today, a.plan}, func(s *Summary) bool { return s == nil })
	return a
}

// account refuses an infeasible plan.
func (a Answer) account() (*account, error) {
	if err := a.check(a.Instance); err != nil {
		return nil, err
	}
	if plan := a.Result.Plan; plan != nil {
		if err := a.Instance.Check(plan); err != nil {
			return nil, err
		}
	}
	return newAccount(a.Instance, a.Result.Plan, a.Framing), nil
}

// A role is what becomes of a site. It is also a class of the style sheet.
type role string

const (
	newSite    role = "new"
	openSite   role = "open" // where there is no today to compare with
	keptSite   role = "existing"
	closedSite role = "closed"
	rivalSite  role = "rival"
)

// A siteLine is a site that is open today or in the plan.
type siteLine struct {
	site  int
	role  role
	loads []*Load // one for each of the summaries; nil where the site is shut
}

// last returns the site's load in the plan or, if it closes, today.
func (l siteLine) last() *Load { return cmp.Or(l.loads[len(l.loads)-1], l.loads[0]) }

// siteLines lists the new sites, then those that stay or close, then the rivals;
// each group from the busiest down.
func (a *account) siteLines() (lines []siteLine) {
	summaries := a.summaries
	bySite := make([][]*Load, a.in.NumSites()+a.in.NumRivals())
	for k, s := range summaries {
		for _, load := range slices.Concat(s.Sites, s.Rivals) {
			if bySite[load.Site] == nil {
				bySite[load.Site] = make([]*Load, len(summaries))
			}
			bySite[load.Site][k] = &load
		}
	}
	for j, loads := range bySite {
		if loads != nil {
			lines = append(lines, siteLine{j, a.roleOf(j, loads), loads})
		}
	}
	order := []role{newSite, openSite, keptSite, closedSite, rivalSite}
	slices.SortStableFunc(lines, func(x, y siteLine) int {
		return cmp.Or(cmp.Compare(slices.Index(order, x.role), slices.Index(order, y.role)), cmp.Compare(a.size(y.last()), a.size(x.last())))
	})
	return lines
}

func (a *account) roleOf(j int, loads []*Load) role {
	switch {
	case j >= a.in.NumSites():
		return rivalSite
	case a.Today == nil:
		return openSite
	case loads[0] == nil:
		return newSite
	case loads[len(loads)-1] == nil:
		return closedSite
	}
	return keptSite
}

// size is a load's demand or, where shares are not of that, its customers.
func (a *account) size(l *Load) float64 {
	if a.byDemand {
		return l.Demand
	}
	return l.ExpectedCustomers
}

// loadRounding is for the sizes of loads.
func (a *account) loadRounding() texttable.Rounding {
	var demands []float64
	for _, s := range a.summaries {
		for _, load := range slices.Concat(s.Sites, s.Rivals) {
			if a.byDemand {
				demands = append(demands, load.Demand)
			}
		}
	}
	return roundingFor(demands...)
}

// losers returns the moves of the customers who are worse off, each once: first
// those who are left without a site, then by how much farther they go.
func (a *account) losers() []analysis.Move {
	moves := slices.DeleteFunc(slices.Clone(a.change.Moves), func(m analysis.Move) bool { return m.Way() >= 0 })
	loss := func(m analysis.Move) float64 {
		if m.To.Site == pup.Unserved {
			return math.Inf(1)
		}
		if a.in.HasDistances() {
			return m.To.Distance - m.From.Distance
		}
		return m.To.Preference - m.From.Preference
	}
	slices.SortStableFunc(moves, func(x, y analysis.Move) int { return cmp.Compare(loss(y), loss(x)) })
	seen := map[int]bool{}
	return slices.DeleteFunc(moves, func(m analysis.Move) bool {
		again := seen[a.in.Original(m.Customer)]
		seen[a.in.Original(m.Customer)] = true
		return again
	})
}
