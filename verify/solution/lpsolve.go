package solution

import (
	"fmt"
	"slices"
	"strings"
)

// lp_solve has no solution file. This is what it prints, with -S2 or more.

const (
	lpSolveObjective = "Value of objective function:"
	lpSolveValues    = "Actual values of the variables:"
)

var lpSolveStatuses = []string{
	"This problem is infeasible", "This problem is unbounded", "Suboptimal solution", "Presolved solution",
	"Timeout", "Out of memory", "The B&B routine failed", "User aborted", "Accuracy error", "lp_solve failed",
}

// isLPSolve looks at every line, as the model, times or complaints may come first.
func isLPSolve(r *reader) bool {
	for line := range strings.Lines(r.all) {
		if line = strings.TrimSpace(line); strings.HasPrefix(line, lpSolveObjective) || slices.Contains(lpSolveStatuses, line) {
			return true
		}
	}
	return false
}

// readLPSolve keeps the last solution, as improving ones may come before it.
func readLPSolve(r *reader) error {
	r.noSolution = true
	inValues := false
	for more := true; more; more = r.next() {
		var err error
		switch fields := strings.Fields(r.line); {
		case slices.Contains(lpSolveStatuses, r.line):
			r.claim.setStatus(r.line)
			inValues = false
		case strings.HasPrefix(r.line, lpSolveObjective):
			clear(r.values)
			r.noSolution, inValues = false, false
			err = r.setObjective(strings.TrimSpace(r.line[len(lpSolveObjective):]))
		case r.line == lpSolveValues:
			inValues = true
		case inValues && !isPair(fields) && !strings.HasPrefix(r.line, "Actual values") && r.atHeader():
		case len(fields) > 2 || strings.HasSuffix(r.line, ":"):
			inValues = false // the next heading
		case inValues && len(fields) == 2:
			err = r.set(fields[0], fields[1])
		case inValues:
			err = r.unexpected("a name and a value")
		}
		if err != nil {
			return err
		}
	}
	if !r.holdsNone() && !strings.Contains(r.all, lpSolveValues) {
		return r.errorf("the file has an objective but no values; run lp_solve with -S3, or see whether the file was cut off")
	}
	if err := checkLPSolveWhole(r); err != nil {
		return err
	}
	if r.claim.Status == Unstated || r.claim.Words == "Presolved solution" {
		r.claim.Status = Optimal // it speaks up only about anything less
	}
	return nil
}

// checkLPSolveWhole finds output that ends within a part that follows the values.
func checkLPSolveWhole(r *reader) error {
	parts := []struct{ begins, ends string }{
		{"\nserve_1", "\nsites"},
		{"\nObjective function limits", "\nDual value"},
		{"\nDual value", fmt.Sprintf("\nx_%d", r.in.NumSites())},
	}
	for _, part := range parts {
		if _, rest, found := strings.Cut(r.all, part.begins); found && !strings.Contains(rest, part.ends) {
			return r.cutOff(fmt.Sprintf("a line that begins with %q", part.ends[1:]))
		}
	}
	return nil
}
