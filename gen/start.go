package gen

import (
	"bufio"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"slices"
	"strings"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/templates"
)

// StartFormats lists the solvers that [Model.WriteStart] writes for.
func StartFormats() []string {
	files, _ := fs.ReadDir(templates.Models, "start") // embedded, so it cannot fail
	solvers := make([]string, len(files))
	for k, f := range files {
		solvers[k] = strings.TrimSuffix(f.Name(), ".tmpl")
	}
	return solvers
}

// WriteStart writes a feasible plan as a MIP start in a solver's own format. It
// gives every column, since solvers disagree on what a missing one means.
func (m *Model) WriteStart(w io.Writer, solver string, plan pup.Plan) error {
	if !slices.Contains(StartFormats(), solver) {
		return fmt.Errorf("unknown start format %q; expected one of %s", solver, strings.Join(StartFormats(), ", "))
	}
	values, err := m.Values(plan)
	if err != nil {
		return err
	}
	out := sink{to: bufio.NewWriter(w)}
	return out.render(solver+".tmpl", startFile{m, number(m.in.Value(plan)), values})
}

// A startFile is what a MIP start's template sees.
type startFile struct {
	*Model
	Objective string
	values    []float64
}

// An item is a column or a row at the start.
type item struct {
	Name, Value   string
	Index, Number int // its position, from 0 and from 1
}

func number(x float64) string { return string(appendNumber(nil, x)) }

func (f startFile) Columns() iter.Seq[item] {
	return func(yield func(item) bool) {
		k := 0
		for c := range f.Model.Columns() {
			if !yield(item{c.Name, number(f.values[k]), k, k + 1}) {
				return
			}
			k++
		}
	}
}

func (f startFile) Rows() iter.Seq[item] {
	return func(yield func(item) bool) {
		k := 0
		for r := range f.Model.Rows() {
			activity := 0.0
			for _, t := range r.Terms {
				activity += float64(t.Coefficient * f.values[t.Column]) // never fused, so the same on every processor
			}
			if !yield(item{r.Name, number(activity), k, k + 1}) {
				return
			}
			k++
		}
	}
}
