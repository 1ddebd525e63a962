package report

import (
	"strconv"
	"strings"
	"testing"

	"github.com/pupgen/pupgen/pup"
)

// costTable reads rows of costs such as "1 2; 3 -", where customers prefer the cheapest.
func costTable(t testing.TB, p int, rows string) *pup.Instance {
	t.Helper()
	problem := pup.Problem{P: p}
	for row := range strings.SplitSeq(rows, ";") {
		var c pup.Customer
		for j, cell := range strings.Fields(row) {
			if x, err := strconv.ParseFloat(cell, 64); err == nil {
				c.Choices = append(c.Choices, pup.Choice{Site: j, Cost: x, Preference: x})
			}
		}
		problem.Sites = make([]pup.Site, len(strings.Fields(row)))
		problem.Customers = append(problem.Customers, c)
	}
	in, err := pup.New(problem)
	if err != nil {
		t.Fatal(err)
	}
	return in
}

func TestStandInsAreToldFromLargeCosts(t *testing.T) {
	// The plan opens the first site, and the last customer is the one in question.
	for rows, want := range map[string]bool{
		"4 9; 7 2; 1e9 3":                       true,
		"4 9; 7 2; 1e30 3":                      true,
		"4 9; 7 2; 3.4028235e38 3":              true,
		"4 9; 7 2; 123456789 3":                 true,
		"4 9; 7 2; 999 3":                       true,
		"4 9; 7 2; -9999 3":                     true,
		"4 9; 7 2; 1e9 1e9":                     true,
		"4 9; 7 2; 1e9 0":                       true,
		"4 9; 7 2; 99999 -":                     true,
		"4 9 1; 7 2 1; 999999 1e9 3":            true,
		"4 1e9; 1e9 2; 1e9 3":                   true,
		"4100 29000; 17000 2500; 99999 31000":   true,
		"41000 2900; 17000 2500; 1e6 31000":     true,
		"2e6 1e9; 3e6 1e9; 1e9 4e6":             true,
		"4e8 9e8; 70 20; 50 30; 999999 30":      true, // beside a city
		"400 900; 7000 2000; 699993 21":         true, // 7 times 99999
		"4e8 9e8; 7e8 2e8; 2147483647 3e8":      true,
		"4 1e9; 7 2; 5 1e9":                     false, // not used
		"4 9; 7 2; 1000 3":                      false,
		"4 9; 7 2; 5e9 2e9":                     false, // a city
		"4 9; 7 2; 1e9 4e8":                     false,
		"4e8 9e8; 7e8 2e8; 1e9 3e8":             false,
		"4e8 9e8; 7e8 2e8; 1e9 1":               false, // next door to a site
		"4e8 9e8; 7e8 2e8; 1e9 0":               false,
		"99990 99995; 99997 99991; 99999 99992": false,
		"4e30 9e30; 7e30 2e30; 1e30 3e30":       false,
		"4e-9 9e-9; 7e-9 2e-9; 1 3e-9":          false,
		"0 1e6; 1e6 0; 1e6 0":                   false, // a penalty for going uncovered
		"0 20; 300 0; 4000 0; 35 0; 50000 0":    false,
		"0 0; 0 0; 0 0":                         false,
	} {
		if got := PlanWarnings(costTable(t, 1, rows), pup.Plan{0}); (got != nil) != want {
			t.Errorf("%s: got %q", rows, got)
		}
	}
}

func TestStandInIsFoundBehindDemands(t *testing.T) {
	for _, standIn := range []float64{9999, 99999, 999999, 1e6, 1e9, 1e30} {
		for _, knowsDistances := range []bool{true, false} {
			in := changed(t, shops(t), func(p *pup.Problem) {
				p.HasDistances = knowsDistances
				for k := range p.Customers[1].Choices {
					if c := &p.Customers[1].Choices[k]; c.Site == 0 {
						c.Distance, c.Cost = standIn, standIn*p.Customers[1].Demand
					}
				}
			})
			want := `customer "Elm" goes to site "North" at a cost of ` + asTyped(2*standIn) + ","
			if knowsDistances {
				want = `customer "Elm" goes to site "North" at a distance of ` + asTyped(standIn) + ","
			}
			if got := PlanWarnings(in, pup.Plan{0}); len(got) != 1 || !strings.HasPrefix(got[0], want) {
				t.Errorf("got %q, want %s", got, want)
			}
		}
	}
}
