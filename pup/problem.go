// Package pup defines the p-median problem with user preferences.
//
// An operator opens exactly P sites. Each customer goes to the open site it
// likes best, and the operator pays for that choice. The aim is the plan with
// the least total cost.
//
// Four parts may be added, in any combination: a cost for opening each site,
// capacities, a range in place of P, and a cost for leaving a customer unserved.
// Customers still choose freely, so a plan is infeasible if their choices
// overload a site. With an unserved cost, some sites may belong to a [Rival].
//
// In place of the cost, the [Objective] may be the longest trip or the number of sites.
//
// Where the rankings are uncertain, a problem may have scenarios. The aim is then
// the least expected cost, and a plan must be feasible in every scenario.
//
// State a [Problem], then call [New] to check it and to resolve each customer
// into a strict ranking of its usable sites. Every model, solver and check
// works from the resulting [Instance], so they cannot disagree on who goes
// where. Customers and sites are numbered from 0.
package pup

// MaxPairs is the most customer-site pairs that an instance may hold.
// A problem with a [Metric] holds none, and may be larger.
const MaxPairs = 100_000_000

// MaxCost is the largest size of a cost. It keeps every sum and product that a
// solver forms far from overflow.
const MaxCost = 1e100

// A Problem is an instance as its owner states it, not yet checked or ranked.
type Problem struct {
	Customers []Customer
	Sites     []Site
	P         int  // how many sites to open; 0 leaves it to AtLeast and AtMost
	Ties      Ties // how customers choose among equally preferred sites

	// Metric, unless nil, stands for all the Choices, which must then be empty:
	// every customer can use every site and prefers the nearest. A cost is the
	// distance, times the demand if HasDemands. Rankings are computed on demand.
	Metric *Metric

	HasDemands   bool // each Customer.Demand is known
	HasDistances bool // each Choice.Distance is known
	Geographic   bool // locations are longitude (X) and latitude (Y) in degrees

	// AtLeast and AtMost limit the number of open sites in place of P; 0 is no
	// limit. With opening costs, capacities or rules, all three may be 0. Every plan
	// opens at least one site.
	AtLeast, AtMost int

	HasOpeningCosts bool // each Site.OpeningCost counts
	HasCapacities   bool // each Site.Capacity counts

	// With HasUnservedCost, a customer who can use no open site costs
	// UnservedCost times its demand. Without, the plan is infeasible.
	HasUnservedCost bool
	UnservedCost    float64

	// With Scenarios, a customer is listed once for each way in which it may
	// choose. These copies have its id, follow each other, and between them name
	// each scenario once. Their costs are those of a scenario that is certain.
	Scenarios []Scenario

	// Logit, if set, makes the scenarios equal parts of each customer, which all choose at once.
	// Loads then add up over them, and the instance counts as having one scenario.
	Logit *Logit

	// Rules are further conditions on a plan, such as a [SideRule]. They number the sites as the instance does,
	// rivals last.
	Rules []Rule

	// Minimize is what plans are judged by. With ThenCost, the cheapest of the best plans is asked for.
	Minimize Objective
	ThenCost bool
}

// A Customer goes to the open site it prefers among its choices.
type Customer struct {
	ID       string   // empty stands for the 1-based number
	Choices  []Choice // the sites it can use, each at most once
	Demand   float64  // with HasDemands, fills capacities and scales the unserved cost; Choice.Cost already includes it
	Location *Point   // nil if unknown

	Scenarios []int // indices into Problem.Scenarios: where this copy stands for the customer
}

// A Choice is a site that a customer can use.
type Choice struct {
	Site       int     // index into Problem.Sites
	Cost       float64 // what the operator pays if the customer goes there
	Preference float64 // lower is preferred
	Distance   float64 // for reports and for drawing preferences
}

// A Site is a place that the operator may open.
type Site struct {
	ID       string // empty stands for the 1-based number
	Status   Status
	Location *Point // nil if unknown

	// OpeningCost is what the operator pays if the site is open; 0 or more. It is
	// ignored unless [Problem.HasOpeningCosts] is set: see [Instance.Ignored].
	OpeningCost float64

	// Capacity is the most demand that may choose the site; +Inf for no limit. It is
	// ignored unless [Problem.HasCapacities] is set: see [Instance.Ignored].
	Capacity float64
}

// A Point is a position on a plane or, in a geographic problem, on the globe.
type Point struct{ X, Y float64 }

// A Status says whether the operator has a say over a site.
type Status int8

// The statuses of a site.
const (
	Free   Status = iota // the plan decides
	Open                 // every plan opens it, and it counts toward P
	Closed               // no plan opens it

	// A Rival is always open, and is not the operator's: no plan lists it, and P,
	// AtLeast and AtMost do not count it. A customer who goes there is lost and
	// costs what an unserved one does, in place of Choice.Cost, so the problem needs
	// an unserved cost. Its opening cost and capacity do not count. For ties, rivals
	// are listed after the operator's sites. See [Instance.NumRivals].
	Rival
)

// Ties is the rule by which a customer picks among equally preferred open
// sites. Where the costs are equal too, the site listed first wins.
type Ties int8

// The rules for ties.
const (
	Optimistic  Ties = iota // the operator's cheapest
	Pessimistic             // the operator's dearest
)
