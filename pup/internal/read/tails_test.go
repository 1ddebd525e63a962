package read

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/internal/study"
)

func TestCuttingTailsChangesNoCost(t *testing.T) {
	rng, text := rand.New(rand.NewPCG(1, 2)), "x,y,demand\n"
	for range 40 {
		text += fmt.Sprintf("%d,%d,%v\n", rng.IntN(30), rng.IntN(30), float64(rng.IntN(9))/10)
	}
	for cost, cuts := range map[string]bool{
		"demand * (distance > 5)": true, "demand * min(distance, 7)": true,
		"demand * (distance > 2 and distance < 6)": true,
		"demand * distance ^ 2":                    false,
	} {
		var instances []*pup.Instance
		for _, most := range []int{pup.MaxPairs, 1000} {
			r, table := NewReader(), &study.Table{File: "f", Format: study.Places}
			table.Columns = map[study.Role]study.Column{study.X: {Number: 1}, study.Y: {Number: 2}}
			s := &study.Study{Sites: []*study.Table{table}, Customers: []*study.Table{table.Clone()}}
			s.P, s.Cost, s.Customers[0].Columns[study.Demand], wholeUpTo = 3, cost, study.Column{Number: 3}, most
			_, _ = r.Provide("f", strings.NewReader(text), nil) // reading comes to any error
			result, err := r.Read(s, Refuse, nil)
			if wholeUpTo = pup.MaxPairs; err != nil {
				t.Fatal(err)
			}
			instances = append(instances, result.Instance)
		}
		if whole, cut := instances[0], instances[1]; (cut.NumPairs() < whole.NumPairs()) != cuts {
			t.Errorf("%s: got %d of %d pairs", cost, cut.NumPairs(), whole.NumPairs())
		}
		for range 200 {
			if plan := rng.Perm(40)[:1+rng.IntN(9)]; instances[0].Cost(plan) != instances[1].Cost(plan) {
				t.Fatalf("%s: %v costs %v, and once cut %v", cost, plan, instances[0].Cost(plan), instances[1].Cost(plan))
			}
		}
	}
}
