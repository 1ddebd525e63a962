package gen

import (
	"fmt"
	"math"

	"github.com/pupgen/pupgen/gen/prefweight"
	"github.com/pupgen/pupgen/internal/readable"
)

const (
	// infiniteCost is the least number that CPLEX, HiGHS and SCIP take for
	// infinity, as a cost or as a total.
	infiniteCost = 1e20

	// hugeCost leaves a float64 no digits for the ordinary costs added to it.
	// Solvers return dearer plans, or none, from here up.
	hugeCost = 1e15
)

// Warnings says in sentences why a solver may get this model wrong, and what to
// do about it. It returns nil for a model that gives no such cause.
func (m *Model) Warnings() []string {
	var warnings []string
	for _, warning := range []string{m.costWarning(), m.spacingWarning(), m.capacityWarning(), m.rules.warning()} {
		if warning != "" {
			warnings = append(warnings, warning)
		}
	}
	return warnings
}

// costWarning goes by the columns, as a formulation may leave pairs out.
func (m *Model) costWarning() string {
	var largest column
	huge := 0
	for c := range m.allColumns(nil) {
		if size := math.Abs(c.cost); size >= hugeCost {
			if huge++; size > math.Abs(largest.cost) {
				largest = *c
			}
		}
	}
	if huge == 0 {
		return ""
	}
	what, never := m.describeCost(largest.name)
	what += fmt.Sprintf(" is %g", largest.cost)
	if huge > 1 {
		what += fmt.Sprintf(", the largest of %d that reach %g", huge, hugeCost)
	}
	why := fmt.Sprintf("from %g up, solvers lose the digits of smaller costs, and may miss the optimum", hugeCost)
	if math.Abs(largest.cost) >= infiniteCost {
		why = fmt.Sprintf("solvers take %g or more for infinity, and may refuse the model or solve another", infiniteCost)
	}
	return what + "; " + why + `; if it stands for "never", ` + never + ", or else give the costs in a larger unit"
}

// describeCost names the cost of a column, and the right way to keep it at 0.
func (m *Model) describeCost(n name) (what, never string) {
	first := int(n.first) - 1
	switch n.stem {
	case "x":
		return "the opening cost of site " + readable.ID(m.in.Site(first).ID), "close the site"
	case "u":
		return "the cost of leaving customer " + readable.ID(m.in.Customer(first).ID) + " unserved", "give no unserved cost"
	}
	return fmt.Sprintf("the cost of customer %s at site %s", readable.ID(m.in.Customer(first).ID), readable.ID(m.in.Site(int(n.second)-1).ID)),
		`mark the pair as unusable (an empty cell, or "-")`
}

func (m *Model) capacityWarning() string {
	for r, row := range m.capacities.rows {
		if row.per > 1 {
			return fmt.Sprintf("site %s holds over a million of the smallest steps between demands, so a solver may accept a plan that overloads it "+
				"by a few millionths; verify refutes such a plan; round the demands to fewer digits to rule it out", readable.ID(m.in.Site(m.capacities.site(r)).ID))
		}
	}
	return ""
}

func (m *Model) spacingWarning() string {
	for i := range m.in.NumCustomers() {
		if ranking := m.in.Ranking(i); !prefweight.Fits(len(ranking), m.spacing) {
			return fmt.Sprintf("customer %s ranks %d sites, so its weights in %s lie closer than %g; "+
				"a solver may not tell them apart, and send it to a site that it likes less; use strong, which has no weights",
				readable.ID(m.in.Customer(i).ID), len(ranking), m.name, m.spacing)
		}
	}
	return ""
}
