package verify_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/instfile"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/goal"
	"github.com/pupgen/pupgen/solve/lagrangian"
	"github.com/pupgen/pupgen/solve/method"
	"github.com/pupgen/pupgen/verify"
	"github.com/pupgen/pupgen/verify/solution"
)

// Sites 2 and 4 cost 5, the optimum. Sites 1 and 2 cost 7.
const town = `3 4 2
4 2 7 5
3 6 - 1
8 2 2 9
3 2 4 5
2 3 - 1
4 1 3 2
`

const townOptimum = "=obj= 5\ny_1_2 1\ny_2_4 1\ny_3_2 1\nx_2 1\nx_4 1\n"

func parse(t *testing.T, text string, opts instfile.Options) *pup.Instance {
	in, _, err := instfile.Read(strings.NewReader(text), "instance", opts)
	if err != nil {
		t.Fatal(err)
	}
	return in
}

func check(t *testing.T, in *pup.Instance, text string, opts verify.Options) verify.Result {
	t.Helper()
	s, err := solution.Read(strings.NewReader(text), "solution", in)
	if err != nil {
		t.Fatal(err)
	}
	r, err := verify.Check(t.Context(), in, s, opts)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func want(t *testing.T, r verify.Result, verdict verify.Verdict, words string) {
	t.Helper()
	said := strings.Join(slices.Concat(r.Problems, r.Notes), "\n")
	if r.Verdict != verdict || !strings.Contains(said, words) || words == "" && said != "" {
		t.Errorf("got %s: %q; want %s: %q", r.Verdict, said, verdict, words)
	}
}

func TestTampering(t *testing.T) {
	in := parse(t, town, instfile.Options{})
	for _, c := range []struct {
		old, new string
		verdict  verify.Verdict
		words    string
	}{
		{"x_2 1", "x_2 1", verify.Optimal, ""},
		{"=obj= 5\ny_1_2 1", "=obj= 4.9999994\ny_1_2 0.9999997", verify.Optimal, ""},
		{"=obj= 5", "=obj= 4", verify.Invalid, "claims an objective of 4, but its open sites cost 5"},
		{"x_2 1", "x_2 1\nx_3 1", verify.Invalid, "opens 3 sites, but P is 2"},
		{"x_4 1", "", verify.Invalid, "opens 1 site, but P is 2"},
		{"x_2 1", "x_2 0.6\nx_1 0.4", verify.Invalid, "x_1 is 0.4, a fractional"},
		{"x_2 1", "x_2 2", verify.Invalid, "x_2 is 2"},
		{"y_1_2 1", "y_1_2 0.5\ny_1_4 0.5", verify.Invalid, "y_1_2 is 0.5, a fractional"},
		{"y_1_2 1", "y_1_4 1", verify.Invalid, "customer 1 is sent to site 4 but prefers open site 2"},
		{"y_1_2 1", "y_1_1 1", verify.Invalid, "customer 1 is sent to site 1, which is not open"},
		{"y_1_2 1", "y_1_2 1\ny_1_4 1", verify.Invalid, "customer 1 is sent to 2 sites at once: 2, 4"},
		{"y_2_4 1", "", verify.Invalid, "customer 2 is unserved"},
		{townOptimum, "3", verify.Invalid, "customer 2 is unserved: it can use none"},
		{townOptimum, "1 2", verify.Suboptimal, "costs 7, but another costs 5"},
		{townOptimum, "=infeas=", verify.Invalid, "says that the instance is infeasible, but a plan that costs 5"},
		{townOptimum, "Unbounded - objective value 0", verify.Invalid, "unbounded"},
		{townOptimum, "no solution available", verify.Undecided, "holds no solution"},
	} {
		want(t, check(t, in, strings.Replace(townOptimum, c.old, c.new, 1), verify.Options{}), c.verdict, c.words)
	}
}

func TestForcedSitesAndTies(t *testing.T) {
	forced := parse(t, town, instfile.Options{Open: []string{"1"}, Closed: []string{"4"}})
	r := check(t, forced, townOptimum, verify.Options{})
	want(t, r, verify.Invalid, "site 1 must be open")
	want(t, r, verify.Invalid, "site 4 must be closed")

	const tied, toSecond = "1 3 3\n1 2 2\n7 7 7\n", "x_1 1\nx_2 1\nx_3 1\ny_1_3 1"
	want(t, check(t, parse(t, tied, instfile.Options{}), toSecond, verify.Options{}), verify.Invalid, "optimistic ties takes the equally preferred and cheaper open site 1")
	want(t, check(t, parse(t, tied, instfile.Options{Ties: pup.Pessimistic}), toSecond, verify.Options{}), verify.Optimal, "")
}

func TestObjectiveDigits(t *testing.T) {
	for _, c := range []struct {
		cost, claimed string
		verdict       verify.Verdict
	}{
		{"2848268129.7145", "2.84827e+09", verify.Optimal},
		{"2848268129.7145", "2.84829e+09", verify.Invalid},
		{"0.000001234567", "0.00000123", verify.Optimal},
		{"0.000001234567", "0.00000125", verify.Invalid},
		{"1000000000", "1000000000.000002", verify.Optimal},
		{"1000000000", "1000000001", verify.Invalid},
		{"156", "157", verify.Invalid},
		{"666229420858", "666229420857.33776855", verify.Optimal},
		{"666229420858", "666229420758.00000000", verify.Invalid},
		{"355763420858112", "355763420858536.68750000", verify.Optimal},
		{"355763420858112", "355763421858112.00000000", verify.Invalid},
	} {
		in := parse(t, "1 1 1\n"+c.cost+"\n1\n", instfile.Options{})
		if r := check(t, in, "=obj= "+c.claimed+"\nx_1 1", verify.Options{}); r.Verdict != c.verdict {
			t.Errorf("%s for %s: got %s, want %s", c.claimed, c.cost, r.Verdict, c.verdict)
		}
	}
}

func TestSolversClaims(t *testing.T) {
	in := parse(t, "1 2 1\n100000 100005\n1 2\n", instfile.Options{})
	const dearer = "Optimal - objective value 100005\n1 x_2 1 0"
	want(t, check(t, in, dearer, verify.Options{}), verify.Suboptimal, "within the default gap of 1e-4")
	want(t, check(t, parse(t, "1 2 1\n1e-6 2e-6\n1 2\n", instfile.Options{}), "2", verify.Options{}), verify.Suboptimal, "numerical tolerances")

	logged := func(c solution.Claim) verify.Options { return verify.Options{Log: c} }
	want(t, check(t, in, dearer, logged(solution.Claim{Bound: &solution.Number{Value: 100003}})), verify.Suboptimal, "bound of 100003, which is above the true optimum of 100000")
	want(t, check(t, in, "1", logged(solution.Claim{Bound: &solution.Number{Value: 100003, Rounding: 5}})), verify.Optimal, "")
	want(t, check(t, in, "no solution available", logged(solution.Claim{Bound: &solution.Number{Value: 2e5}})), verify.Undecided, "above the true optimum")
	want(t, check(t, in, "1", logged(solution.Claim{Objective: &solution.Number{Value: 7}})), verify.Optimal, "log of another run")
	want(t, check(t, in, "no solution available", logged(solution.Claim{Status: solution.Infeasible})), verify.Invalid, "says that the instance is infeasible")
}

func TestRelaxationIsNoSolution(t *testing.T) {
	in := parse(t, town, instfile.Options{})
	const csv = "name,solution\nx_1,0.5\nx_2,1\nx_4,0.5\n"
	stopped := solution.Claim{Solver: "CBC", Status: solution.Stopped}
	want(t, check(t, in, "Stopped on iterations - objective value 0\n** 13 x_2 3 0\n", verify.Options{}), verify.Undecided, "holds no solution")
	want(t, check(t, in, "Optimal - objective value 0\n** 13 x_2 3 0\n", verify.Options{}), verify.Invalid, "x_2 is 3")
	want(t, check(t, in, csv, verify.Options{Log: stopped}), verify.Undecided, "holds no solution")
	stopped.Objective = &solution.Number{Value: 5}
	want(t, check(t, in, csv, verify.Options{Log: stopped}), verify.Invalid, "fractional")
}

// Every plan of every awkward instance gets the verdict that brute force gives.
func TestAgainstBruteForce(t *testing.T) {
	for _, kind := range testkit.Kinds {
		for seed := range uint64(3) {
			in := kind.Small(seed)
			_, optimum := testkit.BruteForce(in)
			for plan := range testkit.Plans(in) {
				verdict := verify.Suboptimal
				if in.Check(plan) != nil {
					verdict = verify.Invalid
				} else if goal.New(in, 0).Proves(in.Cost(plan), optimum) {
					verdict = verify.Optimal
				}
				r, err := verify.Check(t.Context(), in, solution.FromPlan(in, plan), verify.Options{Search: solve.Options{Threads: 1}})
				if err != nil || r.Verdict != verdict || r.Contradiction || verdict == verify.Suboptimal && in.Cost(r.Better) >= in.Cost(plan) {
					t.Fatalf("%s %d, plan %v: got %+v, %v; want %s", kind.Name, seed, plan, r, err, verdict)
				}
			}
			verdict := verify.Invalid
			if math.IsInf(optimum, 1) {
				verdict = verify.Infeasible
			}
			if r := check(t, in, "=infeas=", verify.Options{}); r.Verdict != verdict {
				t.Fatalf("%s %d: got %s, want %s", kind.Name, seed, r.Verdict, verdict)
			}
		}
	}
}

func TestAllRealMethodsAgree(t *testing.T) {
	testkit.HiGHS(t)
	var opts verify.Options
	for _, name := range method.Names() {
		m, err := method.Lookup(name)
		if err != nil {
			t.Fatal(err)
		}
		opts.Methods = append(opts.Methods, m)
	}
	in := parse(t, town, instfile.Options{})
	for text, verdict := range map[string]verify.Verdict{townOptimum: verify.Optimal, "1 2": verify.Suboptimal, "=infeas=": verify.Invalid} {
		r := check(t, in, text, opts)
		if r.Verdict != verdict || r.Contradiction || len(r.Runs) != len(opts.Methods) {
			t.Errorf("%q: got %+v, want %s from every method", text, r, verdict)
		}
		for _, run := range r.Runs {
			testkit.CheckProof(t, in, run, 5)
		}
	}
}

// saying returns a method that gives a fixed result.
func saying(status solve.Status, plan pup.Plan, objective, bound float64) solve.Func {
	return func(context.Context, *pup.Instance, solve.Options) (solve.Result, error) {
		return solve.Result{Method: "other", Status: status, Plan: plan, Objective: objective, Bound: bound}, nil
	}
}

func by(methods ...solve.Func) verify.Options { return verify.Options{Methods: methods} }

func TestUnfinishedProofs(t *testing.T) {
	in, inf := parse(t, town, instfile.Options{}), math.Inf(1)
	r := check(t, in, "2 4", by(saying(solve.Feasible, pup.Plan{1, 3}, 5, 3), saying(solve.Unknown, nil, inf, 4)))
	if want(t, r, verify.Undecided, ""); r.Bound != 4 || r.Optimum != inf {
		t.Errorf("bound %v and optimum %v, want 4 and none", r.Bound, r.Optimum)
	}
	want(t, check(t, in, "1 2", by(saying(solve.Feasible, pup.Plan{1, 3}, 5, -inf))), verify.Suboptimal, "another costs 5")
	want(t, check(t, in, "=infeas=", by(saying(solve.Unknown, nil, inf, 4))), verify.Undecided, "")
	// Only a bound proves, whatever the status says.
	want(t, check(t, in, "2 4", by(saying(solve.Optimal, pup.Plan{1, 3}, 5, math.NaN()))), verify.Undecided, "")
}

func TestContradictionsCertifyNothing(t *testing.T) {
	in, inf := parse(t, town, instfile.Options{}), math.Inf(1)
	for _, c := range []struct {
		solution string
		liar     solve.Func
		verdict  verify.Verdict
		words    string
	}{
		{"2 4", saying(solve.Optimal, pup.Plan{0, 1}, 7, 7), verify.Undecided, "no plan costs less than 7, but the solution under test costs 5"},
		{"2 4", saying(solve.Infeasible, nil, inf, inf), verify.Undecided, "other says that the instance is infeasible"},
		{"2 4", saying(solve.Optimal, pup.Plan{0, 1}, 3, 3), verify.Undecided, "says that its plan costs 3, but it costs 7"},
		{"2 4", saying(solve.Optimal, pup.Plan{1, 9}, 3, 3), verify.Undecided, "a plan that is not feasible"},
		{"1 2", saying(solve.Optimal, pup.Plan{0, 1}, 7, 7), verify.Suboptimal, "but a plan from lagrangian costs 5"},
		{"=infeas=", saying(solve.Infeasible, nil, inf, inf), verify.Invalid, "a plan from lagrangian serves every customer"},
	} {
		for _, opts := range []verify.Options{by(lagrangian.Solve, c.liar), by(c.liar, lagrangian.Solve)} {
			r := check(t, in, c.solution, opts)
			if want(t, r, c.verdict, c.words); !r.Contradiction || r.Optimum != inf || r.Bound != -inf {
				t.Errorf("%s: got %+v, want a contradiction and no bound", c.words, r)
			}
		}
	}
}

func TestEachMethodStartsFromTheSolution(t *testing.T) {
	var starts []pup.Plan
	spy := func(ctx context.Context, in *pup.Instance, opts solve.Options) (solve.Result, error) {
		starts = append(starts, slices.Clone(opts.Start))
		opts.Start[0] = 3 // must reach no one else
		return lagrangian.Solve(ctx, in, opts)
	}
	r := check(t, parse(t, town, instfile.Options{}), "1 2", by(spy, spy))
	if len(r.Runs) != 2 || !slices.Equal(slices.Concat(append(starts, r.Plan)...), pup.Plan{0, 1, 0, 1, 0, 1}) {
		t.Errorf("starts %v and plan %v, want sites 0 and 1 each time", starts, r.Plan)
	}
}

// A method may stop at a bound that proves its own plan but not the slightly
// dearer one under test.
func TestGapIsClosedWhenItMatters(t *testing.T) {
	in := parse(t, "1 2 1\n1.0000008 1\n1 2\n", instfile.Options{})
	justEnough := func(_ context.Context, in *pup.Instance, opts solve.Options) (solve.Result, error) {
		g := goal.New(in, opts.Gap)
		return g.Result(pup.Plan{1}, g.Cutoff(1)), nil
	}
	want(t, check(t, in, "1", by(justEnough)), verify.Optimal, "")
}

func TestAProofComesFromOneSearch(t *testing.T) {
	in, proofs := parse(t, "1 2 1\n1.0000008 1\n1 2\n", instfile.Options{}), 0
	opts := by(func(_ context.Context, in *pup.Instance, opts solve.Options) (solve.Result, error) {
		if opts.Proof != nil {
			proofs++
		}
		g := goal.New(in, opts.Gap)
		return g.Result(pup.Plan{1}, g.Cutoff(1)), nil
	})
	opts.Search.Proof = new(strings.Builder)
	if r := check(t, in, "1", opts); r.Verdict != verify.Optimal || proofs != 1 || !strings.Contains(strings.Join(r.Notes, ""), "the proof shows only") {
		t.Errorf("got %+v from %d proofs", r, proofs)
	}
	opts.Methods = append(opts.Methods, lagrangian.Solve)
	if _, err := verify.Check(t.Context(), in, &solution.Solution{}, opts); err == nil {
		t.Error("two methods may write into one proof")
	}
}

func TestErrors(t *testing.T) {
	in := parse(t, town, instfile.Options{})
	broken := func(context.Context, *pup.Instance, solve.Options) (solve.Result, error) {
		return solve.Result{}, errors.ErrUnsupported
	}
	if _, err := verify.Check(t.Context(), in, solution.FromPlan(in, pup.Plan{1, 3}), by(broken)); !errors.Is(err, errors.ErrUnsupported) {
		t.Errorf("got %v, want the method's error", err)
	}
	if _, err := verify.Check(t.Context(), in, &solution.Solution{X: []float64{1, 1}}, verify.Options{}); err == nil {
		t.Error("a solution with two sites passed for an instance with four")
	}
}
