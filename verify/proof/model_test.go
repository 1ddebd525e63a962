package proof_test

import (
	"fmt"
	"maps"
	"math"
	"math/bits"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/verify/proof/internal/steps"
)

// A linear is the objective of an OPB file, or a row that says "terms >= least".
type linear struct {
	terms map[string]float64
	least float64
}

func parseOPB(t *testing.T, text string) (objective linear, rows []linear) {
	number := func(word string) float64 {
		n, err := strconv.ParseFloat(word, 64)
		if err != nil {
			t.Fatal(err)
		}
		return n
	}
	stated, variables := 0, map[string]bool{}
	for line := range strings.Lines(text) {
		if line[0] == '*' {
			continue
		}
		row, opposite := linear{terms: map[string]float64{}}, linear{terms: map[string]float64{}}
		for words := strings.Fields(strings.TrimPrefix(line, "min:")); words[0] != ";"; words = words[2:] {
			if words[0] == ">=" || words[0] == "=" {
				stated, row.least, opposite.least = stated+1, number(words[1]), -number(words[1])
				if rows = append(rows, row); words[0] == "=" {
					rows = append(rows, opposite)
				}
			} else {
				row.terms[words[1]], opposite.terms[words[1]], variables[words[1]] = number(words[0]), -number(words[0]), true
			}
		}
		if strings.HasPrefix(line, "min:") {
			objective = row
		}
	}
	if header := fmt.Sprintf("* #variable= %d #constraint= %d\n", len(variables), stated); !strings.HasPrefix(text, header) {
		t.Fatalf("got %.50q, want %q", text, header)
	}
	return objective, rows
}

// solutions returns the objective of each way to complete the values.
func solutions(objective linear, rows []linear, values map[string]float64) (costs []float64) {
	undecided := ""
	for _, row := range rows {
		most := 0.0
		for _, variable := range slices.Sorted(maps.Keys(row.terms)) {
			if value, decided := values[variable]; decided {
				most += value * row.terms[variable]
			} else if most += max(row.terms[variable], 0); undecided == "" {
				undecided = variable
			}
		}
		if most < row.least {
			return nil
		}
	}
	if undecided == "" {
		cost := 0.0
		for variable, factor := range objective.terms {
			cost += factor * values[variable]
		}
		return []float64{cost}
	}
	defer delete(values, undecided)
	for _, values[undecided] = range []float64{0, 1} {
		costs = append(costs, solutions(objective, rows, values)...)
	}
	return costs
}

// VeriPB takes the model on trust, so this holds it to the problem's own definition.
func TestTheModelHasJustTheFeasiblePlansAtTheirCosts(t *testing.T) {
	t.Parallel()
	for seed := range uint64(*seeds / 5) {
		in := drawn(seed, 3, 3)
		if isRounded(in) {
			continue
		}
		p := script{{Kind: steps.Start, Exponent: -3, Cap: 1 << 50}, noPlan(math.Inf(-1))}
		objective, rows := parseOPB(t, translate(t, in, p.file(in)).model)
		for set := range uint(1 << in.NumSites()) {
			values, plan := map[string]float64{}, pup.Plan{}
			for j := range in.NumSites() {
				if values[fmt.Sprint("x", j+1)] = float64(set >> j & 1); set>>j&1 == 1 {
					plan = append(plan, j)
				}
			}
			costs := solutions(objective, rows, values)
			if (costs != nil) != (in.Check(plan) == nil) {
				t.Fatalf("seed %d: the plan %v has %d solutions, and the fault %v", seed, plan, len(costs), in.Check(plan))
			}
			for _, cost := range costs {
				lost, allowed := in.Cost(plan)-cost/8, float64(in.NumCustomers()+bits.OnesCount(set))/8
				if in.WholeCosts() {
					lost, allowed = in.Cost(plan)-cost, 0
				}
				if lost < 0 || lost > allowed {
					t.Fatalf("seed %d: the plan %v costs %v, and %v in the model", seed, plan, in.Cost(plan), cost)
				}
			}
		}
	}
}
