package read

import (
	"fmt"
	"slices"

	"github.com/pupgen/pupgen/internal/files/npy"
	"github.com/pupgen/pupgen/internal/files/sheet"
	"github.com/pupgen/pupgen/internal/files/textio"
	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/internal/numbered"
	"github.com/pupgen/pupgen/pup/internal/study"
)

// Arrays returns those of a .npy or .npz file.
func (f *File) Arrays() ([]*npy.Array, error) {
	arrays, err := npy.Open(f.Text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", f.Name, err)
	}
	return arrays, nil
}

// An arrayReader takes a file's arrays for the columns of a table of pairs.
type arrayReader struct {
	*Pairs
	arrays []*npy.Array
	first  *npy.Array // of the matrices; the others must have its shape
}

// readArrays reads matrices in which NaN or an infinity marks a pair that cannot be used. In a file
// of preferences alone, that marks a site as not ranked.
func (r *Reader) readArrays(s *study.Study, t *study.Table, p *Pairs) error {
	f, err := r.fileOf(t)
	if err != nil {
		return err
	}
	a := arrayReader{Pairs: p}
	if a.arrays, err = f.Arrays(); err != nil {
		return err
	}
	p.Source = Source{Name: f.Name, At: map[study.Role]int{}, Used: make([]bool, len(a.arrays))}
	p.Kind, p.columns = "arrays", map[string][]float64{}
	for _, array := range a.arrays {
		p.Header = append(p.Header, array.Name)
	}
	var matrices [3][]float64
	for k, role := range []study.Role{study.Cost, study.Distance, study.Preference} {
		if matrices[k], err = a.ofRole(t, role); err != nil {
			return err
		}
	}
	p.HasCosts, p.HasDistances, p.HasPreferences = p.Has(study.Cost), p.Has(study.Distance), p.Has(study.Preference)
	if isRanks := t == s.Preferences; isRanks && !p.HasPreferences || !isRanks && !p.HasCosts && !p.HasDistances {
		return t.At("file", fmt.Errorf("%s needs an array for the %s, one of %s", f.Name,
			map[bool]string{true: "preference", false: "cost or the distance"}[isRanks], readable.Abridged(p.Header)))
	}
	for _, name := range ColumnsIn(s, "pair") {
		if k := (&Table{Header: p.Header}).Attribute(name); k != Absent && t != s.Preferences {
			if p.columns[name], err = a.matrix(k); err != nil {
				return err
			}
		}
	}
	if err := a.measureAll(s, matrices[1]); err != nil {
		return err
	}
	a.serve(t.Down(), matrices)
	return a.readDemands(t)
}

// find returns the array that has a role, or Absent.
func (a *arrayReader) find(t *study.Table, role study.Role) (int, error) {
	k, err := (&Table{Sheet: &sheet.Sheet{Name: a.Name}, Header: a.Header}).Find(t.Columns[role])
	if k != Absent {
		a.At[role], a.Used[k] = k, true
	}
	return k, t.At(string(role), err)
}

func (a *arrayReader) ofRole(t *study.Table, role study.Role) ([]float64, error) {
	k, err := a.find(t, role)
	if k == Absent {
		return nil, err
	}
	return a.matrix(k)
}

func (a *arrayReader) errorf(array *npy.Array, format string, args ...any) error {
	if array.Name == npy.Unnamed {
		return fmt.Errorf("%s: "+format, append([]any{a.Name}, args...)...)
	}
	return fmt.Errorf("%s, the array %s: "+format, append([]any{a.Name, textio.Quote(array.Name)}, args...)...)
}

func (a *arrayReader) matrix(k int) ([]float64, error) {
	array := a.arrays[k]
	if a.Used[k] = true; a.first == nil {
		a.first = array
	}
	switch {
	case len(array.Shape) != 2 || slices.Contains(array.Shape, 0):
		return nil, a.errorf(array, "it has the shape %s; expected a row for each customer and a column for each site",
			array.ShapeText())
	case !slices.Equal(array.Shape, a.first.Shape):
		return nil, a.errorf(array, "it has the shape %s, but %s has %s; expected the same", array.ShapeText(),
			textio.Quote(a.first.Name), a.first.ShapeText())
	}
	if err := numbered.CheckSize(a.Name, array.Shape[0], array.Shape[1]); err != nil {
		return nil, err
	}
	values, err := array.Values()
	if err != nil {
		return nil, a.errorf(array, "%w", err)
	}
	return values, nil
}

// measureAll applies the study's rule for negative distances.
func (a *arrayReader) measureAll(s *study.Study, distances []float64) (err error) {
	missing := marksByRole(s.Missing)[study.Distance]
	for at, x := range distances {
		if x < 0 && isFinite(x) {
			if distances[at], err = length(x, s.Negative, missing); err != nil {
				width := a.first.Shape[1]
				return within(fmt.Sprintf("%s: the distance at [%d, %d] is %v", a.Name, at/width, at%width, x), err)
			}
		}
	}
	return nil
}

// serve makes the rows of the costs, distances and preferences, each of which may be nil.
func (a *arrayReader) serve(down study.Role, matrices [3][]float64) {
	rows, columns := a.first.Shape[0], a.first.Shape[1]
	stride, step := columns, 1
	if down == study.Site {
		rows, columns, stride, step = columns, rows, step, stride
	}
	a.Customers, a.Sites = counted(study.Customer, a.Name, rows), counted(study.Site, a.Name, columns)
	a.row = func(i, _ int, buf []Entry) []Entry {
		for j := range columns {
			at, values := i*stride+j*step, [3]float64{}
			for k, matrix := range &matrices {
				if matrix != nil {
					values[k] = matrix[at]
				}
			}
			if isFinite(values[0]) && isFinite(values[1]) && isFinite(values[2]) {
				buf = append(buf, Entry{pup.Choice{Site: j, Cost: values[0], Distance: values[1], Preference: values[2]}, at})
			}
		}
		return buf
	}
}

func (a *arrayReader) readDemands(t *study.Table) error {
	k, err := a.find(t, study.Demand)
	if k == Absent {
		return err
	}
	array := a.arrays[k]
	if customers := len(a.Customers.Names); !slices.Equal(array.Shape, []int{customers}) {
		return a.errorf(array, "it has the shape %s; expected one demand for each of the %d customers", array.ShapeText(),
			customers)
	} else if a.Demands, err = array.Values(); err != nil {
		return a.errorf(array, "%w", err)
	}
	if i := slices.IndexFunc(a.Demands, func(x float64) bool { return !(x >= 0 && x <= pup.MaxCost) }); i >= 0 {
		return a.errorf(array, "the demand at [%d] is %v; expected a number from 0 to %v", i, a.Demands[i], pup.MaxCost)
	}
	return nil
}
