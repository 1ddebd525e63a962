package solution

import (
	"bufio"
	"fmt"
	"io"
	"strconv"

	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/pup"
)

// Write writes a feasible plan as a file of names and values that [Read] reads.
// With scenarios it lists the sites alone, so that it also fits other draws.
func Write(w io.Writer, in *pup.Instance, plan pup.Plan) error {
	if err := in.Check(plan); err != nil {
		return err
	}
	out := bufio.NewWriter(w) // keeps the first error for Flush
	fmt.Fprintf(out, "# Open sites: %s\n", readable.IDs(in.SiteIDs(plan)))
	fmt.Fprintf(out, "# Objective value = %s\n", strconv.FormatFloat(in.Value(plan), 'f', -1, 64))
	for i, c := range in.Taken(plan) {
		switch {
		case in.HasScenarios():
		case c.Site == pup.Unserved:
			fmt.Fprintf(out, "u_%d 1\n", i+1)
		default:
			fmt.Fprintf(out, "y_%d_%d 1\n", i+1, c.Site+1)
		}
	}
	// The sites come last, so that a file that was cut short lacks one.
	for _, j := range plan {
		fmt.Fprintf(out, "x_%d 1\n", j+1)
	}
	return out.Flush()
}
