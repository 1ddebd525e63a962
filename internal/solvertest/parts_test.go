package solvertest

import (
	"fmt"
	"slices"
	"testing"

	"github.com/pupgen/pupgen/gen"
	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup"
)

const allParts = testkit.OpeningCosts | testkit.Capacities | testkit.OpenRange | testkit.UnservedCost

// withAllParts returns an instance whose optimum leaves a customer unserved, and
// would be another without the capacities.
func withAllParts(t *testing.T) *pup.Instance {
	for seed := uint64(0); ; seed++ {
		in := allParts.Sized(seed, 8, 6)
		best, optimum := testkit.BruteForce(in)
		_, loose := testkit.BruteForce(changed(t, in, func(p *pup.Problem) { p.HasCapacities = false }))
		if len(best) > 1 && in.P() == 0 && loose < optimum && slices.Contains(in.Assign(best), pup.Unserved) {
			return in
		}
	}
}

// filled has customers of 0.1 and 0.2 who both want a cheap site of this capacity.
func filled(t *testing.T, capacity float64) *pup.Instance {
	choices := func() []pup.Choice { return []pup.Choice{{Site: 0, Cost: 1}, {Site: 1, Cost: 5, Preference: 1}} }
	in, err := pup.New(pup.Problem{
		P: 1, HasDemands: true, HasCapacities: true,
		Sites:     []pup.Site{{Capacity: capacity}, {Capacity: 0.3}},
		Customers: []pup.Customer{{Demand: 0.1, Choices: choices()}, {Demand: 0.2, Choices: choices()}},
	})
	if err != nil {
		t.Fatal(err)
	}
	return in
}

func checkQuietAndCertified(t *testing.T, tr trial) {
	tr.checkQuiet(t)
	tr.checkCertified(t)
}

func TestRoundTripWithParts(t *testing.T) {
	in := withAllParts(t)
	settings := []setting{
		{name: "all", in: in, stop: atProof, pool: true},
		{name: "full", in: filled(t, 0.3), stop: atProof},
		{name: "overfull", in: filled(t, 0.2999999999), stop: atProof},
		{name: "nobody-served", stop: atProof, pool: true, in: changed(t, in, func(p *pup.Problem) {
			for i := range p.Customers {
				p.Customers[i].Choices = nil
			}
		})},
	}
	eachSolver(t, all, func(t *testing.T, s solver) { s.run(t, settings, checkQuietAndCertified) })
}

func TestStartWithParts(t *testing.T) {
	in := withAllParts(t)
	best, _ := testkit.BruteForce(in)
	checkStarts(t, []setting{
		{name: "from-dearest", in: in, stop: atProof, start: dearest(in)},
		{name: "from-optimum", in: in, stop: atProof, start: best},
	})
}

func TestEveryCombinationOfParts(t *testing.T) {
	var settings []setting
	for _, parts := range testkit.Combinations() {
		for n := range uint64(*seeds) {
			seed := 16*n + uint64(parts)
			settings = append(settings, setting{name: fmt.Sprint(parts, "-", seed), in: parts.Small(seed), stop: atProof})
			if parts&testkit.Capacities != 0 {
				in := testkit.WithScenarios(parts.Small(seed), seed)
				settings = append(settings, setting{name: fmt.Sprint(parts, "-scenarios-", seed), in: in, stop: atProof})
			}
		}
	}
	eachSolver(t, []solver{cbc, highs}, func(t *testing.T, s solver) { s.run(t, settings, checkQuietAndCertified) })
}

// ruled draws instances with side rules, but none whose numbers are too fine for a solver.
func ruled(count int) (settings []setting) {
	for seed := uint64(0); len(settings) < count; seed++ {
		if in := testkit.Ruled(seed, 4+int(seed%9), 3+int(seed%6)); gen.Strong(in).Warnings() == nil {
			settings = append(settings, setting{name: fmt.Sprint("rules-", seed), in: in, stop: atProof})
		}
	}
	return settings
}

func TestSideRules(t *testing.T) {
	eachSolver(t, []solver{cbc, highs},
		func(t *testing.T, s solver) { s.run(t, ruled(24**seeds), checkQuietAndCertified) })
}

func TestRoundTripWithSideRules(t *testing.T) {
	eachSolver(t, all, func(t *testing.T, s solver) { s.run(t, ruled(4), checkQuietAndCertified) })
}

func TestRoundTripWithOtherObjectives(t *testing.T) {
	draw := func(count int) (settings []setting) {
		for seed := uint64(0); len(settings) < count; seed++ {
			if in := testkit.OtherObjective(seed, 4+int(seed%9), 3+int(seed%6)); gen.Strong(in).Warnings() == nil {
				settings = append(settings, setting{name: fmt.Sprint(in.Minimizes(), "-", seed), in: in, stop: atProof})
			}
		}
		return settings
	}
	eachSolver(t, all, func(t *testing.T, s solver) {
		if s.name == cbc.name {
			s.run(t, draw(10**seeds), checkQuietAndCertified)
		} else {
			s.run(t, draw(3), checkQuietAndCertified)
		}
	})
}
