package proof_test

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/klauspost/compress/zstd"

	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/goal"
	"github.com/pupgen/pupgen/solve/lagrangian"
	"github.com/pupgen/pupgen/verify/proof"
	"github.com/pupgen/pupgen/verify/proof/internal/steps"
)

func instanceOf(t *testing.T, p pup.Problem) *pup.Instance {
	t.Helper()
	in, err := pup.New(p)
	if err != nil {
		t.Fatal(err)
	}
	return in
}

// solveAndCheck holds the proof to the solver's own result.
func solveAndCheck(ctx context.Context, t *testing.T, in *pup.Instance, threads int) (solve.Result, []byte) {
	t.Helper()
	var file bytes.Buffer
	r, err := lagrangian.Solve(ctx, in, solve.Options{Proof: &file, Threads: threads})
	if err != nil {
		t.Fatal(err)
	}
	shown := mustHold(t, in, file.Bytes())
	if shown.Bound != r.Bound || shown.Objective != r.Objective || !slices.Equal(shown.Plan, r.Plan) {
		t.Fatalf("the solver says %+v, and its proof %+v", r, shown)
	}
	target := goal.New(in, 0)
	if got := target.WithCostBound(target.Result(shown.Plan, shown.Bound), shown.CostBound); got.Status != r.Status {
		t.Fatalf("the solver says %+v, and its proof %+v", r, got)
	}
	return r, file.Bytes()
}

func TestOtherObjectivesAgreeWithBruteForce(t *testing.T) {
	t.Parallel()
	for seed := range uint64(*seeds) {
		in := testkit.OtherObjective(seed, 3+int(seed%13), 2+int(seed%8))
		best, optimum := testkit.BruteForce(in)
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			proven, _ := solveAndCheck(t.Context(), t, in, 1+int(seed%2))
			plain, err := lagrangian.Solve(t.Context(), in, solve.Options{Threads: 1})
			if err != nil {
				t.Fatal(err)
			}
			for _, r := range []solve.Result{proven, plain} {
				testkit.CheckProof(t, in, r, optimum)
				testkit.CheckSecond(t, in, r, best)
			}
		})
	}
}

func TestTheLongestTripIsToTheSiteThatACustomerChooses(t *testing.T) {
	choices := func(distances, ranks [3]float64) (list []pup.Choice) {
		for j, d := range distances {
			list = append(list, pup.Choice{Site: j, Cost: d, Distance: d, Preference: ranks[j]})
		}
		return list
	}
	in := instanceOf(t, pup.Problem{
		P: 2, Minimize: pup.LongestTrip, HasDistances: true, Sites: make([]pup.Site, 3),
		Customers: []pup.Customer{
			{Choices: choices([3]float64{1, 20, 9}, [3]float64{2, 1, 3})},
			{Choices: choices([3]float64{9, 1, 5}, [3]float64{3, 1, 2})},
		},
	})
	if r, _ := solveAndCheck(t.Context(), t, in, 1); r.Status != solve.Optimal || r.Objective != 5 ||
		!slices.Equal(r.Plan, pup.Plan{0, 2}) {
		t.Fatalf("got %+v, want the first and the last site, and a trip of 5", r)
	}
}

// sparseCover draws a covering problem whose linear program is weak. It also returns each customer's sites as bits.
func sparseCover(seed uint64, customers, sites int) (p pup.Problem, rows []uint64) {
	r := rand.New(rand.NewPCG(seed, 3))
	p = pup.Problem{Minimize: pup.SiteCount, Sites: make([]pup.Site, sites), Customers: make([]pup.Customer, customers)}
	for i := range p.Customers {
		rows = append(rows, 0)
		for _, j := range r.Perm(sites)[:2+r.IntN(4)] {
			p.Customers[i].Choices, rows[i] = append(p.Customers[i].Choices, pup.Choice{Site: j}), rows[i]|1<<j
		}
	}
	return p, rows
}

// hasCover tries each site of the shortest uncovered row.
func hasCover(rows []uint64, open, shut uint64, more int) bool {
	shortest := ^uint64(0)
	for _, row := range rows {
		if row&open == 0 && bits.OnesCount64(row&^shut) < bits.OnesCount64(shortest) {
			shortest = row &^ shut
		}
	}
	if shortest == ^uint64(0) {
		return true
	}
	for ; shortest != 0 && more > 0; shortest &= shortest - 1 {
		site := shortest & -shortest
		if hasCover(rows, open|site, shut, more-1) {
			return true
		}
		shut |= site
	}
	return false
}

func unpacked(t *testing.T, file []byte) []byte {
	t.Helper()
	unpacker, _ := zstd.NewReader(nil)
	defer unpacker.Close()
	content, err := unpacker.DecodeAll(file, nil)
	if err != nil {
		t.Fatal(err)
	}
	return content
}

func kindsIn(t *testing.T, in *pup.Instance, file []byte, kinds map[steps.Kind]int) {
	t.Helper()
	reader, err := steps.NewReader(bytes.NewReader(file), in)
	if err != nil {
		t.Fatal(err)
	}
	defer reader.Close()
	for s := new(steps.Step); reader.Next(s) == nil; {
		kinds[s.Kind]++
	}
}

func TestCoversThatTakeCutsAndBranching(t *testing.T) {
	t.Parallel()
	kinds := map[steps.Kind]int{}
	for seed := range uint64(*seeds / 8) {
		p, rows := sparseCover(seed, 60+int(seed%5)*50, 26+int(seed%9))
		in := instanceOf(t, p)
		r, file := solveAndCheck(t.Context(), t, in, 1+int(seed%3))
		if r.Status != solve.Optimal || in.Check(r.Plan) != nil || hasCover(rows, 0, 0, len(r.Plan)-1) {
			t.Fatalf("seed %d: got %+v, which is no least cover", seed, r)
		}
		kindsIn(t, in, file, kinds)
	}
	if kinds[steps.SplitSite] == 0 || kinds[steps.Dominated] == 0 {
		t.Errorf("the proofs have only the steps %v", kinds)
	}
}

// A proof is checked against a slightly easier instance, and with a few of its bytes changed.
func TestNoForgeryShowsAFalseBoundOnACover(t *testing.T) {
	t.Parallel()
	refuted := 0
	for seed := range uint64(*seeds / 8) {
		p, rows := sparseCover(seed, 15+int(seed%4)*15, 12+int(seed%9))
		in := instanceOf(t, p)
		best, file := solveAndCheck(t.Context(), t, in, 1)
		r, easier := rand.New(rand.NewPCG(seed, 4)), in.Problem()
		for !hasCover(rows, 0, 0, len(best.Plan)-1) {
			if i, j := r.IntN(len(rows)), r.IntN(in.NumSites()); rows[i]>>j&1 == 0 {
				easier.Customers[i].Choices = append(easier.Customers[i].Choices, pup.Choice{Site: j, Preference: 1})
				rows[i] |= 1 << j
			}
		}
		in, content := instanceOf(t, easier), unpacked(t, file)
		for changes := range 30 {
			forged := slices.Clone(content)
			for range (changes + 9) / 10 {
				forged[r.IntN(len(forged))] = byte(r.IntN(in.NumSites()))
			}
			shown, err := proof.Check(t.Context(), in, bytes.NewReader(pack(forged)), proof.Options{Threads: 1})
			if err == nil && !shown.Valid {
				refuted++
			} else if err == nil && hasCover(rows, 0, 0, int(math.Ceil(shown.Bound))-1) && shown.Bound > 1 {
				t.Fatalf("seed %d: a forged proof shows %+v", seed, shown)
			}
		}
	}
	if refuted == 0 {
		t.Error("no forgery got as far as a verdict")
	}
}

// One site may stand in for another only where neither costs nor preferences can tell them apart.
func TestDominanceHoldsOnlyInACoveringProblem(t *testing.T) {
	in := instanceOf(t, pup.Problem{
		Minimize: pup.SiteCount, ThenCost: true, AtMost: 1, Sites: make([]pup.Site, 2),
		Customers: []pup.Customer{{Choices: []pup.Choice{{Site: 0, Cost: 1}, {Site: 1, Cost: 9}}}},
	})
	dear := math.Float64bits(9)
	content := put(append([]byte("pupgen proof 3\nsites\n"), 'P'), math.Float64bits(1))
	content = put(append(content, 'S'), 1, 2, 0, 100)
	content = put(append(put(append(content, 'W'), 0, 1, 0, 1), 'D'), 0)
	content = put(append(content, 'E'), 1, 1, dear, dear)
	content = put(append(content, 'E'), 1, 1, math.Float64bits(1), math.Float64bits(1))
	shown, err := proof.Check(t.Context(), in, bytes.NewReader(pack(content)), proof.Options{})
	if err == nil || !strings.Contains(err.Error(), "has no place there") {
		t.Fatalf("got %+v and %v", shown, err)
	}
}

func TestAProofIsOfOneObjective(t *testing.T) {
	p, _ := sparseCover(1, 10, 8)
	p.HasDistances = true
	bySites := instanceOf(t, p)
	for _, proven := range []pup.Objective{pup.TotalCost, pup.LongestTrip, pup.SiteCount} {
		for _, asked := range []pup.Objective{pup.TotalCost, pup.LongestTrip, pup.SiteCount} {
			solvedFor, _ := bySites.Minimizing(proven, false)
			checkedFor, _ := bySites.Minimizing(asked, false)
			shown, err := proof.Check(t.Context(), checkedFor, bytes.NewReader(solved(t, solvedFor)), proof.Options{})
			if err != nil || shown.Valid != (proven == asked) {
				t.Errorf("a proof for %v, checked for %v: got %+v and %v", proven, asked, shown, err)
			}
		}
	}
}

func TestAStoppedSearchForACoverProvesItsBound(t *testing.T) {
	t.Parallel()
	p, _ := sparseCover(5, 900, 64)
	p.ThenCost = true
	in, stopped := instanceOf(t, p), 0
	for _, wait := range []time.Duration{0, time.Millisecond, 10 * time.Millisecond, 100 * time.Millisecond} {
		ctx, cancel := context.WithTimeout(t.Context(), wait)
		r, _ := solveAndCheck(ctx, t, in, 2)
		if cancel(); r.Status != solve.Optimal {
			stopped++
		}
	}
	if stopped == 0 {
		t.Error("no search was stopped")
	}
}
