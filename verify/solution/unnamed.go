package solution

import (
	"math"
	"slices"

	"github.com/pupgen/pupgen/gen"
	"github.com/pupgen/pupgen/internal/files/textio"
)

// An unnamed value is one that a file gives by its column's position alone.
type unnamed struct {
	position int // from 0
	value    string
	line     int
}

// setUnnamed finds the model that the values belong to, and records them under
// its names. Where several formulations fit, the one that comes closest to the
// claimed objective is taken.
func (r *reader) setUnnamed(values []unnamed, fits func(*gen.Model) bool) error {
	var best []gen.Column
	least := math.Inf(1)
	for _, formulation := range gen.Formulations() {
		m := formulation.New(r.in)
		outside := func(u unnamed) bool { return u.position < 0 || u.position >= m.NumColumns() }
		if slices.ContainsFunc(values, outside) || !fits(m) {
			continue
		}
		columns := slices.Collect(m.Columns())
		if miss := r.objectiveMiss(values, columns); best == nil || miss < least {
			best, least = columns, miss
		}
	}
	if best == nil {
		return r.errorf("the file gives %d columns by position, and they fit no model of this instance; "+
			"is this a solution of another instance, or for another P? "+
			"if the model was edited, have the solver write the columns' names, and give verify --check-only", len(values))
	}
	for _, u := range values {
		r.number = u.line
		if err := r.set(best[u.position].Name, u.value); err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) objectiveMiss(values []unnamed, columns []gen.Column) float64 {
	if r.claim.Objective == nil {
		return 0
	}
	miss := r.claim.Objective.Value
	for _, u := range values {
		x, _ := textio.Number(u.value) // set reports a bad one
		miss -= x * columns[u.position].Cost
	}
	return math.Abs(miss)
}
