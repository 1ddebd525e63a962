package bench

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Optima are the known optima of instances, and the best known values of others.
type Optima struct {
	// Within is how far a known value may be off, beyond the default gap.
	Within float64

	values map[optimumKey]interval
}

// An interval holds an optimum. Its ends are equal if that is known.
type interval struct{ bound, best float64 }

type optimumKey struct {
	name  string
	p     int // 0 for the file's own
	delta float64
	seed  uint64
}

// ReadOptima reads CSV files with a column "instance". The column "optimum" holds
// the optimum at the P in the column "p", or else at the instance file's own P.
// A column such as "optimum_p20" holds it at that P. Drawn instances also need
// the columns "delta" and "seed". An optimum is a number, "infeasible" or empty.
//
// A table of longest trips may call that column "radius".
//
// In place of "optimum", a file may have the columns "value" and "status". The
// status is "optimal", or "best known" for a value that may be beaten.
// Or it may have "best_known" and "best_bound", between which the optimum
// lies, with the "status" infeasible where there is none.
func ReadOptima(paths ...string) (*Optima, error) {
	o := &Optima{values: map[optimumKey]interval{}}
	for _, path := range paths {
		text, err := readText(path)
		if err != nil {
			return nil, err
		}
		if err := o.parse(text, path); err != nil {
			return nil, err
		}
	}
	return o, nil
}

// Lookup returns the instance's optimum, which is +Inf if it is infeasible.
func (o *Optima) Lookup(in Instance) (optimum float64, ok bool) {
	if known, ok := o.find(in); ok && known.bound >= known.best {
		return known.best, true
	}
	return 0, false
}

func (o *Optima) find(in Instance) (known interval, ok bool) {
	key := optimumKey{in.Name, in.P, in.Delta, in.Seed}
	if known, ok = o.values[key]; !ok && in.OwnP {
		key.p = 0
		known, ok = o.values[key]
	}
	return known, ok
}

// ps returns each P at which the named instance is listed, in rising order.
func (o *Optima) ps(name string) (ps []int) {
	for key := range o.values {
		if key.name == name && key.p > 0 {
			ps = append(ps, key.p)
		}
	}
	slices.Sort(ps)
	return slices.Compact(ps)
}

func (o *Optima) parse(text, path string) error {
	found := false
	for row, err := range rowsOf(text, path) {
		if err != nil {
			return err
		}
		key, err := keyOf(row)
		if err != nil {
			return err
		}
		for _, column := range slices.Sorted(maps.Keys(row.cells)) {
			if key, ok := key.in(row, column); ok && row.cells[column] != "" {
				if err := o.add(key, row, column); err != nil {
					return err
				}
				found = true
			}
		}
		listed, err := o.addInterval(key, row)
		if err != nil {
			return err
		}
		found = found || listed
	}
	if !found {
		return fmt.Errorf(`%s: found no optimum; expected a column "optimum", or one such as "optimum_p20", or "value" and "status", or "best_known"`, path)
	}
	return nil
}

func keyOf(row row) (optimumKey, error) {
	var r Record
	for _, c := range r.columns() {
		if slices.Contains([]string{"p", "delta", "seed"}, c.name) {
			if err := c.read(cmp.Or(row.cells[c.name], "0")); err != nil {
				return optimumKey{}, row.errorAt(c.name, err)
			}
		}
	}
	return optimumKey{row.cells["instance"], r.P, r.Delta, r.Seed}, nil
}

// in returns the key of the optimum in a column, if the column holds optima.
func (key optimumKey) in(row row, column string) (optimumKey, bool) {
	_, hasOptimum := row.cells["optimum"]
	_, hasStatus := row.cells["status"]
	if column == "optimum" || column == "radius" && !hasOptimum || column == "value" && hasStatus && !hasOptimum {
		return key, true
	}
	digits, ok := strings.CutPrefix(column, "optimum_p")
	p, err := strconv.Atoi(digits)
	key.p = p
	return key, ok && err == nil && p > 0
}

func (o *Optima) add(key optimumKey, row row, column string) (err error) {
	optimum := math.Inf(1)
	if text := row.cells[column]; !strings.EqualFold(text, "infeasible") {
		if optimum, err = parseNumber(text); err != nil {
			return row.errorAt(column, err)
		}
	}
	known := interval{optimum, optimum}
	if status := strings.ToLower(row.cells["status"]); column == "value" && status != "optimal" {
		if known.bound = math.Inf(-1); status != "best known" {
			return row.errorAt("status", errors.New(`expected "optimal" or "best known"`))
		}
	}
	return o.put(key, known, row, column)
}

// addInterval reports whether the row has one.
func (o *Optima) addInterval(key optimumKey, row row) (bool, error) {
	if _, hasColumn := row.cells["best_known"]; !hasColumn || row.cells["optimum"]+row.cells["value"] != "" {
		return false, nil
	}
	unknown := interval{math.Inf(-1), math.Inf(1)}
	known := unknown
	for _, c := range []column{optionalColumn("best_bound", &known.bound, known.bound), optionalColumn("best_known", &known.best, known.best)} {
		if err := c.read(row.cells[c.name]); err != nil {
			return false, row.errorAt(c.name, err)
		}
	}
	if strings.EqualFold(row.cells["status"], "infeasible") {
		known = interval{math.Inf(1), math.Inf(1)}
	}
	if known == unknown {
		return false, nil
	}
	return true, o.put(key, known, row, "best_known")
}

func (o *Optima) put(key optimumKey, known interval, row row, column string) error {
	if earlier, ok := o.values[key]; ok && earlier != known {
		return row.errorAt(column, fmt.Errorf("an earlier entry gives %v for the same instance", earlier.best))
	}
	o.values[key] = known
	return nil
}
