package solvertest

import (
	"fmt"
	"testing"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/instfile"
)

// Each solver's optimum of a formula's model is certified, on the first villages of the clinics.
func TestRoundTripWithFormulas(t *testing.T) {
	var settings []setting
	for k, formulas := range [][2]string{
		{"demand * (distance > 15)", ""},
		{"-demand * exp(-distance / 10)", ""},
		{"demand * (0.8 * distance + site.opening_cost / 10000)", "distance / sqrt(site.capacity)"},
	} {
		const example = "../../examples/clinics/"
		r, err := instfile.Load(example+"villages.csv", instfile.Options{P: 2, Sites: example + "premises.csv", Cost: formulas[0], ChooseBy: formulas[1]})
		if err != nil {
			t.Fatal(err)
		}
		in := changed(t, r.Instance, func(p *pup.Problem) { p.Customers = p.Customers[:12] })
		settings = append(settings, setting{name: fmt.Sprint("formula-", k), in: in, stop: atProof})
	}
	eachSolver(t, []solver{cbc, highs}, func(t *testing.T, s solver) { s.run(t, settings, checkQuietAndCertified) })
}
