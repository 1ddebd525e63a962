package solvertest

import (
	"flag"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/pupgen/pupgen/gen"
	"github.com/pupgen/pupgen/gen/prefweight"
	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/instfile"
	"github.com/pupgen/pupgen/verify"
	"github.com/pupgen/pupgen/verify/solution"
)

// sized returns the first instance of a kind that has a choice of plans.
func sized(kind string, customers, sites int) *pup.Instance {
	for seed := uint64(1); ; seed++ {
		in := testkit.KindNamed(kind).Sized(seed, customers, sites)
		best, optimum := testkit.BruteForce(in)
		if in.P() > 1 && in.P() < sites-2 && (kind == "infeasible" || best != nil && in.Cost(dearest(in)) > optimum) {
			return in
		}
	}
}

func changed(t *testing.T, in *pup.Instance, change func(*pup.Problem)) *pup.Instance {
	p := in.Problem()
	change(&p)
	in, err := pup.New(p)
	if err != nil {
		t.Fatal(err)
	}
	return in
}

func eachSolver(t *testing.T, list []solver, test func(*testing.T, solver)) {
	for _, s := range list {
		t.Run(s.name, func(t *testing.T) {
			t.Parallel()
			test(t, s)
		})
	}
}

func TestRoundTrip(t *testing.T) {
	oddIDs := changed(t, sized("dense", 8, 5), func(p *pup.Problem) {
		for i, id := range []string{"<script>", "=1+1", `say "hi" \`, "two\nEnd\r\nENDATA", strings.Repeat("Łódź ", 900), "\\* *\\ $ \x00\x1a\xff", "Zürich", "*<meta"} {
			p.Customers[i].ID, p.Sites[i%len(p.Sites)].ID = id, id
		}
	})
	settings := []setting{
		{name: "fractional", in: sized("fractional", 12, 8), pool: true},
		{name: "sparse", in: sized("sparse", 10, 7)},
		{name: "tied", in: sized("ties-pessimistic", 8, 6)},
		{name: "forced", in: sized("forced", 9, 7)},
		{name: "odd-ids", in: oddIDs},
		{name: "infeasible", in: sized("infeasible", 8, 6), pool: true},
		{name: "unreachable", in: changed(t, sized("sparse", 6, 5), func(p *pup.Problem) { p.Customers[2].Choices = nil })},
	}
	for k := range settings {
		settings[k].stop = atProof
	}
	eachSolver(t, all, func(t *testing.T, s solver) {
		s.run(t, settings, func(t *testing.T, tr trial) {
			tr.checkQuiet(t)
			tr.checkCertified(t)
		})
	})
}

func TestStart(t *testing.T) {
	var settings []setting
	for _, kind := range []string{"sparse", "ties-optimistic", "forced"} {
		in := sized(kind, 8, 6)
		best, _ := testkit.BruteForce(in)
		settings = append(settings,
			setting{name: kind + "-from-dearest", in: in, stop: atProof, start: dearest(in)},
			setting{name: kind + "-from-optimum", in: in, stop: atProof, start: best})
	}
	checkStarts(t, settings)
}

func checkStarts(t *testing.T, settings []setting) {
	takeStarts := slices.DeleteFunc(slices.Clone(all), func(s solver) bool { return s.startFile == "" })
	eachSolver(t, takeStarts, func(t *testing.T, s solver) {
		s.run(t, settings, func(t *testing.T, tr trial) {
			if !regexp.MustCompile(s.tookStart).MatchString(tr.log()) {
				t.Errorf("the log lacks %q", s.tookStart)
			}
			tr.checkQuiet(t)
			tr.checkCertified(t)
		})
	})
}

var seeds = flag.Int("seeds", 3, "instances of each kind in TestAwkwardInstances")

func TestAwkwardInstances(t *testing.T) {
	var settings []setting
	for _, kind := range testkit.Kinds {
		for seed := range uint64(*seeds) {
			settings = append(settings, setting{name: fmt.Sprint(kind.Name, "-", seed), in: kind.Small(seed), stop: atProof})
		}
	}
	eachSolver(t, []solver{cbc, glpk}, func(t *testing.T, s solver) {
		s.run(t, settings, func(t *testing.T, tr trial) {
			tr.checkQuiet(t)
			if !tr.blurred(t) {
				tr.checkCertified(t)
			}
		})
	})
}

// blurred reports whether the solver missed the optimum by less than its own
// tolerances, on a kind of instance made to strain them, and verify said so.
func (tr trial) blurred(t *testing.T) bool {
	if !strings.HasPrefix(tr.name, "tiny-costs") && !strings.HasPrefix(tr.name, "one-unit-in-1e9") {
		return false
	}
	for _, r := range tr.verdicts(t) {
		if r.Verdict != verify.Suboptimal || !strings.Contains(strings.Join(r.Notes, " "), "numerical tolerances") {
			return false
		}
	}
	t.Log("the solver's tolerances hid the optimum, and verify refuted its plan")
	return true
}

// A solver that stops early leaves a valid plan or none, and its file must be
// judged by what that plan costs.
func TestStoppedRuns(t *testing.T) {
	in := sized("fractional", 12, 8)
	// All plans of this one lie within 1e-4 of each other.
	flat := changed(t, sized("dense", 12, 8), func(p *pup.Problem) {
		for _, customer := range p.Customers {
			for k := range customer.Choices {
				customer.Choices[k].Cost += 1e6
			}
		}
	})
	settings := []setting{
		{name: "first", in: in, stop: atFirst},
		{name: "at-once", in: in, stop: atOnce, pool: true},
		{name: "default-gap", in: flat, stop: atDefaultGap, start: dearest(flat)},
	}
	eachSolver(t, all, func(t *testing.T, s solver) {
		s.run(t, settings, func(t *testing.T, tr trial) {
			for file, r := range tr.verdicts(t) {
				checkStopped(t, tr, file, r)
			}
		})
	})
}

func checkStopped(t *testing.T, tr trial, file string, r verify.Result) {
	_, optimum := testkit.BruteForce(tr.in)
	want, problems := verify.Optimal, 0
	switch {
	case math.IsInf(r.Objective, 1):
		want, problems = verify.Undecided, 1
	case r.Objective > optimum:
		want, problems = verify.Suboptimal, 1
	}
	if r.Verdict != want || len(r.Problems) != problems {
		t.Errorf("%s: %s, want %s", file, describe(r), want)
	}
	explained := slices.ContainsFunc(r.Notes, func(note string) bool { return strings.Contains(note, "default gap") })
	if tr.stop == atDefaultGap && want == verify.Suboptimal && r.Claim.Status != solution.Stopped && !explained {
		t.Errorf("%s: %s, want the gap explained", file, describe(r))
	}
}

// Preferences lie 2.1e-5 of the largest apart, which three integrality errors bridge.
func TestNearTies(t *testing.T) {
	in, _, err := instfile.ReadFile("testdata/near_tie.txt", instfile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	settings := []setting{{name: "found", in: in, stop: atProof}}
	// The closest that each formulation's weights may lie.
	for _, spacing := range []float64{prefweight.SRMSpacing, prefweight.PDRMSpacing} {
		for seed := range uint64(*seeds) {
			tight := changed(t, testkit.KindNamed("fractional").Small(seed), func(p *pup.Problem) {
				for _, customer := range p.Customers {
					for k := range customer.Choices {
						customer.Choices[k].Preference = 1 - 1.01*spacing*float64(len(customer.Choices)-1-k)
					}
				}
			})
			settings = append(settings, setting{name: fmt.Sprint(spacing, "-", seed), in: tight, stop: atProof})
		}
	}
	eachSolver(t, all, func(t *testing.T, s solver) {
		s.formats = s.formats[:1]
		s.run(t, settings, func(t *testing.T, tr trial) { tr.checkCertified(t) })
	})
}

// With its default presolve, HiGHS 1.15 says that this model is infeasible.
func TestRealFalseClaim(t *testing.T) {
	in := testkit.KindNamed("sparse").Sized(6, 8, 6)
	_, optimum := testkit.BruteForce(in)
	tr := solver{key: "highs"}.prepare(t, setting{in: in}, gen.SRM(in), gen.LP)
	highs.solve(t, tr)
	r := tr.verdicts(t)["out.raw.sol"]
	if r.Claim.Status != solution.Infeasible {
		tr.checkCertified(t) // a release that has mended it
	} else if r.Verdict != verify.Invalid || r.BetterObjective != optimum {
		t.Errorf("%s, want the claim refuted by a plan that costs %v", describe(r), optimum)
	}
}
