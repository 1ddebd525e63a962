// Package solution reads what MILP solvers write about pupgen's models: their
// solution files and their logs. It tells the formats apart by content, and
// takes nothing in them for true. That is for package verify to decide.
package solution

import "github.com/pupgen/pupgen/pup"

// A Solution is what a solution file holds.
type Solution struct {
	Claim

	// X has the value of x_J for each site, or is nil if the file holds no solution.
	X []float64

	// Y has the nonzero values of y_I_J for each customer, or is nil if the
	// file gives x alone.
	Y [][]Share

	// Foreign has the sorted names of the columns that pupgen did not write. Only [ReadEdited] admits any.
	Foreign []string
}

// A Share is the part of a customer that goes to a site.
type Share struct {
	Site  int
	Value float64
}

// A Claim is what a solver says of its own run.
type Claim struct {
	Solver    string // such as "CBC"; empty if the file does not tell
	Status    Status
	Words     string  // the status as the solver put it
	Objective *Number // nil if not given
	Bound     *Number // nil if not given
	Seconds   *Number // how long the run took; nil if not given
}

// A Status is how a solver says that its run ended.
type Status string

// The statuses that a solver may claim.
const (
	Unstated   Status = ""
	Optimal    Status = "optimal" // within the solver's own gap
	Stopped    Status = "stopped" // at a limit, with or without a solution
	Infeasible Status = "infeasible"
	Unbounded  Status = "unbounded"
)

// A Number is a printed number.
type Number struct {
	Value    float64
	Rounding float64 // the most that printing can have changed it by
}

// FromPlan returns the solution that opens the plan's sites and claims nothing
// else. The plan must hold site indices of the instance.
func FromPlan(in *pup.Instance, plan pup.Plan) *Solution {
	s := &Solution{X: make([]float64, in.NumSites())}
	for _, j := range plan {
		s.X[j]++
	}
	return s
}
