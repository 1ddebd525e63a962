// Package steps decodes a proof file. Whatever it makes of the bytes, package rules
// must still find true. But rules trusts it in three things: no index, claim or
// multiplier but a U is negative; no multiplier exceeds [Largest]; and the guests of a
// crowd cut differ, as do the sites of a clique and the rows with a multiplier. And a step of the kind
// [Dominated] comes only in a part with clauses. docs/proof-format.md has the format.
package steps

import "github.com/pupgen/pupgen/pup"

// Magic starts the content of a proof, and a version follows it. Version 2 adds the steps and
// multipliers for side rules to version 1, and changes nothing else. Version 3 is for the objectives other than
// the cost. It names its objective on a second line, and consists of parts.
const (
	Magic   = "pupgen proof "
	Version = "3"
)

// A Kind is the letter that starts a step.
type Kind byte

// The kinds of step.
const (
	Start      Kind = 'S'
	SplitSite  Kind = 'B'
	SplitCount Kind = 'C'
	Bound      Kind = 'L'
	Overflow   Kind = 'O'
	TooFew     Kind = 'F'
	TooNear    Kind = 'N'
	Broken     Kind = 'R'
	Drop       Kind = 'D'
	End        Kind = 'E'

	// These are in version 3 only. Each of the first two starts a part, which is a tree with an End of its own.
	NoneBelow    Kind = 'M'
	CheapestUpTo Kind = 'P'
	Dominated    Kind = 'W'
)

// A Step is one record. Each kind uses some of the fields.
type Step struct {
	Number int64 // from 1
	Kind   Kind

	Node, Other    uint64 // a split gives the plans that Node gives up to Other
	Site, Scenario int
	Count          int
	Open           int // TooNear: the open site
	Row            int // Broken: it cannot hold, unless the step's one fixing does

	// Start: a unit is 2^Exponent, and no excess counts for more than Cap units.
	Exponent int
	Cap      int64

	// Bound: no plan of the node has an excess below Claim, and none that goes
	// against one of the fixings has one below Otherwise.
	Claim, Otherwise int64
	Fixings          []Fixing
	Evidence         []byte // the multipliers, still encoded

	// Dominated: each fixing closes a site, and the one at its place in Others stands in for that.
	Others []int

	// NoneBelow and CheapestUpTo: the value of the objective, and the clauses of a covering problem.
	Limit   float64
	Clauses []pup.Clause

	// End: the plan costs Objective, and no plan costs less than Least.
	Plan             []int
	Objective, Least float64
}

// A Fixing decides a site.
type Fixing struct {
	Site int
	Open bool
}

// Status returns what the fixing makes of its site.
func (f Fixing) Status() pup.Status {
	if f.Open {
		return pup.Open
	}
	return pup.Closed
}

// Multipliers are the evidence for a bound. Any will do, but for U they must not be negative.
type Multipliers struct {
	Customers  []Customer // one for each of the instance's
	V          []Placed
	Pairs      []PairCut
	Parities   []ParityCut
	Members    []Member
	Capacities []Capacity
	Crowds     []CrowdCut
	Guests     []int // of the crowds and the cliques
	Rows       []RowValue
	Cliques    []CliqueCut
}

// A Customer has multipliers, or else is bounded by the default rule.
type Customer struct {
	Stated     bool
	U          int64
	First, End int // its V
}

// A Placed is the multiplier of one place on a customer's list.
type Placed struct {
	Place int
	Value int64
}

// A PairCut ties the first Length places of a customer to the first Depth of a donor.
type PairCut struct {
	Customer, Length, Donor, Depth int
	Value                          int64
}

// A ParityCut has the Members from First to End.
type ParityCut struct {
	First, End int
	Value      int64
}

// A Member is a place on a customer's list.
type Member struct{ Customer, Place int }

// A Capacity is the multiplier of a site's capacity in one scenario.
type Capacity struct {
	Site, Scenario int
	Value          int64
}

// A CrowdCut has the Guests from First to End: customers, in rising order, who are too many for the site.
type CrowdCut struct {
	Site, Scenario int
	Value          int64
	First, End     int
}

// A RowValue is the multiplier of one of the rows of the side rules.
type RowValue struct {
	Row   int
	Value int64
}

// A CliqueCut has the Guests from First to End: sites, in rising order, that are all too near each other.
type CliqueCut struct {
	Value      int64
	First, End int
}
