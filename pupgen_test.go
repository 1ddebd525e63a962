package pupgen_test

import (
	"context"
	"fmt"
	"log"
	"strings"
	"testing"

	"github.com/pupgen/pupgen"
)

func ExampleSolve() {
	answer, err := pupgen.Solve(context.Background(), pupgen.Request{
		Study: "examples/clinics/villages.csv",
		Keys:  map[string]any{"sites": "examples/clinics/clinics.csv", "add": 2, "within": []float64{10}},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(answer.Status, answer.Opened)
	fmt.Printf("%.1f km in place of %.1f\n", *answer.Summary.MeanDistance, *answer.Today.Summary.MeanDistance)
	// Output:
	// optimal [Juniper End Larkmoor]
	// 8.1 km in place of 12.3
}

func TestABadKeyIsNamed(t *testing.T) {
	for want, keys := range map[string]map[string]any{
		`unknown option "max-distanse" (did you mean max-distance?)`: {"max-distanse": 3},
		`-p is "2.5"; expected a whole number of sites`:              {"p": 2.5},
		`--ties is "fair"; expected optimistic or pessimistic`:       {"ties": "fair"},
		`--capacities is "yes"; expected true or false`:              {"capacities": "yes"},
	} {
		_, err := pupgen.Solve(t.Context(), pupgen.Request{Study: "examples/inst.txt", Keys: keys})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
