package solution

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pupgen/pupgen/gen"
	"github.com/pupgen/pupgen/gen/prefweight"
	"github.com/pupgen/pupgen/pup"
)

// Several formats have no mark at their end, and leave out zeros. The models
// put the columns x last, so that such a file loses an open site when it is cut
// off, and then has too few of them, or customers at a shut site, or the wrong
// objective. The checks here catch the other cases, and name the true cause where
// they can.

// loosely is how far from a bound a printed value may be and still meet it.
const loosely = 1e-4

// checkWhole finds a file that ends before the sites or, if it lists zeros too,
// among them.
func (r *reader) checkWhole() error {
	var sites, lastSite, pairs, zeros int
	for c, value := range r.values {
		switch c.stem {
		case stemX:
			sites, lastSite = sites+1, max(lastSite, int(c.site))
		case stemY:
			if pairs++; value == 0 {
				zeros++
			}
		}
	}
	if sites == 0 {
		return r.cutOff("any column x_J")
	}
	if zeros > 0 && sites == lastSite && sites < r.in.NumSites() && r.latest.stem == stemX && hasModels(r.in) && pairs >= fewestPairs(r.in) {
		return r.errorf("the columns end at x_%d, but the instance has %d sites; the file was cut off, or is a solution of another instance", sites, r.in.NumSites())
	}
	return nil
}

// hasModels reports whether the instance is small enough to be stated as a model.
func hasModels(in *pup.Instance) bool { return in.CheckRoom("", 0) == nil }

// fewestPairs returns the fewest columns y that any model has.
func fewestPairs(in *pup.Instance) (pairs int) {
	for c := range gen.Strong(in).Columns() {
		if parsed, _ := parseColumn(c.Name); parsed.stem == stemY {
			pairs++
		}
	}
	return pairs
}

// checkShuffledWhole is for a solver that lists all nonzeros, in an order of its
// own. If x and y are right, it finds the other columns that the model lacks.
func (r *reader) checkShuffledWhole() error {
	var count [stemLongest + 1]int
	for c := range r.values {
		count[c.stem]++
	}
	switch {
	case count[stemX] == len(r.values) && count[stemX] == r.in.NumSites() && strings.HasSuffix(r.line, ")") && !startsAsSolution(r):
		return nil // a MIP start has all integer columns, zeros too, and no others
	case count[stemY]+count[stemU] == 0:
		return r.cutOff("any column y_I_J")
	case !hasModels(r.in):
		return nil
	case count[stemZ] > 0:
		return r.checkRows(gen.Strong(r.in))
	case count[stemAlpha]+count[stemBeta] > 0 && weightsAreCertain(r.in):
		return r.checkRows(gen.PDRM(r.in))
	}
	return nil
}

// startsAsSolution tells SCIP's solution with zeros, cut off after the sites, from
// its MIP start, whose first line is blank.
func startsAsSolution(r *reader) bool {
	return strings.HasPrefix(r.all, scipStatus) || strings.HasPrefix(r.all, scipObjective)
}

// weightsAreCertain reports whether every release gives the instance's PDRM the
// same weights. Some spaced them as in SRM.
func weightsAreCertain(in *pup.Instance) bool {
	for i := range in.NumCustomers() {
		ranking := in.Ranking(i)
		if !slices.Equal(prefweight.Of(ranking, prefweight.SRMSpacing, nil), prefweight.Of(ranking, prefweight.PDRMSpacing, nil)) {
			return false
		}
	}
	return true
}

// checkRows finds a row that is broken by a column that the file lacks.
func (r *reader) checkRows(m *gen.Model) error {
	var plan pup.Plan
	for j := range r.in.NumSites() {
		if r.values[column{stem: stemX, site: int32(j + 1)}] > 0.5 {
			plan = append(plan, j)
		}
	}
	right, err := m.Values(plan)
	if err != nil {
		return nil //nolint:nilerr // the verdict tells what is wrong with the plan
	}
	var values []float64
	lacking := map[int]string{}
	for c := range m.Columns() {
		parsed, _ := parseColumn(c.Name)
		value, listed := r.values[parsed]
		if parsed.stem > stemY && !listed {
			lacking[len(values)] = c.Name
		}
		if parsed.stem <= stemY && math.Abs(value-right[len(values)]) > loosely {
			return nil // and with the customers
		}
		values = append(values, value)
	}
	for row := range m.Rows() {
		sum, culprit := 0.0, ""
		for _, t := range row.Terms {
			sum += t.Coefficient * values[t.Column]
			culprit = max(culprit, lacking[t.Column])
		}
		if culprit != "" && (sum < row.Lower-loosely || sum > row.Upper+loosely) {
			return r.cutOff(fmt.Sprintf("%s, which row %s needs", culprit, row.Name))
		}
	}
	return nil
}
