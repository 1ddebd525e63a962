package job

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/random"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/goal"
	"github.com/pupgen/pupgen/solve/lagrangian"
	"github.com/pupgen/pupgen/solve/lagrangian/subtree"
	"github.com/pupgen/pupgen/verify/proof"
)

var seeds = flag.Int("seeds", 4, "instances of each kind to hold to brute force")

func TestMain(m *testing.M) {
	nodesPerPart = 1 // or the split would solve whatever brute force can
	os.Exit(m.Run())
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// split returns the folder. Tests open it anew for each step, as a process would.
func split(ctx context.Context, t *testing.T, in *pup.Instance, settings Settings, start pup.Plan) string {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "job")
	_, err := Split(ctx, dir, in, nil, settings, solve.Options{Threads: 1, Start: start})
	check(t, err)
	return dir
}

func workAll(t *testing.T, dir string) {
	t.Helper()
	j := must(Open(dir))
	for k := range j.Parts {
		if effort, err := j.Work(t.Context(), k+1, WorkOptions{Threads: 1}); err != nil || effort.Left > 0 {
			t.Fatalf("part %d: got %+v, %v", k+1, effort, err)
		}
	}
}

// merge checks that what the job says so far is true, and that its proof says the same.
func merge(t *testing.T, dir string, optimum float64) State {
	t.Helper()
	j := must(Open(dir))
	in := must(j.Instance())
	var state State
	if !j.Proof {
		state = must(j.Merge(nil))
	} else {
		var file bytes.Buffer
		state = must(j.Merge(&file))
		got, err := proof.Check(t.Context(), in, &file, proof.Options{Threads: 1})
		proven := got.Bound == optimum || goal.New(in, 0).Proves(got.Objective, got.Bound)
		if err != nil || !got.Valid || got.Bound > optimum || got.Objective != state.Objective || state.Unfinished == nil && !proven {
			t.Fatalf("the proof gives %+v, %v for %+v; the optimum is %v", got, err, state, optimum)
		}
	}
	if state.Unfinished == nil {
		testkit.CheckProof(t, in, state.Result, optimum)
	} else if state.Bound > optimum || state.Objective < optimum || state.Status == solve.Optimal || state.Status == solve.Infeasible {
		t.Fatalf("got %+v with parts left; the optimum is %v", state, optimum)
	}
	return state
}

// filesIn lists the files that match below a folder.
func filesIn(dir string, pattern ...string) []string {
	return must(filepath.Glob(filepath.Join(append([]string{dir}, pattern...)...)))
}

// mishaps runs a job to its end, through stops, lost files and workers that run
// at once. It returns how many steps that took.
func mishaps(t *testing.T, dir string, optimum float64, r *rand.Rand) (steps int) {
	for state := merge(t, dir, optimum); state.Unfinished != nil; state = merge(t, dir, optimum) {
		steps++
		part := state.Unfinished[r.IntN(len(state.Unfinished))]
		var workers sync.WaitGroup
		errs := make([]error, 1+r.IntN(4)/3)
		for k := range errs {
			opts := WorkOptions{Threads: 1 + r.IntN(2), nodeLimit: int64(1 + r.IntN(2*steps))}
			workers.Go(func() { _, errs[k] = must(Open(dir)).Work(t.Context(), part, opts) })
		}
		workers.Wait()
		if err := errors.Join(errs...); errors.Is(err, subtree.ErrScale) {
			j := must(Open(dir))
			dir = split(t.Context(), t, must(j.Instance()), j.Settings, must(j.Merge(nil)).Plan)
		} else {
			check(t, err)
		}
		files := slices.Concat(filesIn(dir, resultsFolder, "*", "*"), filesIn(dir, proofsFolder, "*-*"), filesIn(dir, plansFolder, "*"))
		if len(files) == 0 || steps > 20 {
			continue
		}
		switch file := files[r.IntN(len(files))]; r.IntN(8) {
		case 0:
			check(t, os.Remove(file))
		case 1:
			check(t, os.Truncate(file, must(os.Stat(file)).Size()/2))
		case 2:
			check(t, os.WriteFile(file+"-copy", must(os.ReadFile(file)), 0o666))
		}
	}
	return steps
}

func TestJobsEqualBruteForce(t *testing.T) {
	var steps atomic.Int64
	t.Run("seed", func(t *testing.T) {
		for seed := range uint64(*seeds) {
			for name, in := range awkward(seed, 30, 11) {
				t.Run(fmt.Sprint(seed, "/", name), func(t *testing.T) {
					t.Parallel()
					r := rand.New(rand.NewPCG(seed, uint64(len(name)+in.NumPairs()+in.P())))
					ctx, stop := context.WithCancel(t.Context())
					defer stop()
					if r.IntN(3) == 0 {
						stop() // the parts then do all the work
					}
					_, optimum := testkit.BruteForce(in)
					settings := Settings{Parts: []int{1, 2, 2, 3, 5, 9, 40}[r.IntN(7)], Proof: r.IntN(2) == 0}
					steps.Add(int64(mishaps(t, split(ctx, t, in, settings, nil), optimum, r)))
				})
			}
		}
	})
	if t.Log(steps.Load(), "steps"); steps.Load() < int64(20**seeds) {
		t.Error("too few jobs had work for their parts")
	}
}

// branching draws an instance whose tree is deeper, and returns its optimum.
func branching(seed uint64) (*pup.Instance, float64) {
	in := must(random.New(random.Settings{Customers: 60, Sites: 20, P: 5, Delta: 1, Seed: seed}))
	_, optimum := testkit.BruteForce(in)
	return in, optimum
}

func TestDeepJobsEqualBruteForce(t *testing.T) {
	t.Parallel()
	steps := 0
	for seed := range uint64(2 * *seeds) {
		in, optimum := branching(seed)
		dir := split(t.Context(), t, in, Settings{Parts: 2 + int(seed%6), Proof: seed%2 == 0}, nil)
		steps += mishaps(t, dir, optimum, rand.New(rand.NewPCG(seed, 0)))
	}
	if steps < 4**seeds {
		t.Errorf("they took only %d steps", steps)
	}
}

// wide is an instance that has work for every part, and its optimum.
var wide = sync.OnceValues(func() (*pup.Instance, float64) {
	in := must(random.New(random.Settings{Customers: 60, Sites: 45, P: 6, Delta: 1, Seed: 1}))
	return in, must(lagrangian.Solve(context.Background(), in, solve.Options{Gap: solve.NoGap})).Objective
})

func TestTwinsStayClosed(t *testing.T) {
	p := pup.Problem{P: 4, Metric: &pup.Metric{Formula: pup.Manhattan}}
	for k := range 18 {
		at := &pup.Point{X: float64(k % 3), Y: float64(k / 3 % 3)}
		p.Customers, p.Sites = append(p.Customers, pup.Customer{Location: at}), append(p.Sites, pup.Site{Location: at})
	}
	in := must(pup.New(p))
	_, optimum := testkit.BruteForce(in)
	stopped, stop := context.WithCancel(t.Context())
	stop()
	for proof, closed := range map[bool]int{false: 9, true: 0} {
		dir := split(stopped, t, in, Settings{Parts: 2, Proof: proof}, nil)
		if top := must(Open(dir)).Top; len(slices.DeleteFunc(top.Status, func(s pup.Status) bool { return s != pup.Closed })) != closed {
			t.Errorf("with proof %v, want %d sites closed", proof, closed)
		}
		workAll(t, dir)
		merge(t, dir, optimum)
	}
}

// A split that is stopped at once has not yet avoided the costs that stand for "never".
func TestFarCheaperPlanAfterTheSplit(t *testing.T) {
	stopped, stop := context.WithCancel(t.Context())
	stop()
	base, _ := branching(1)
	good := pup.Plan{3, 7, 11, 13, 19}
	p := base.Problem()
	for i, rank := range base.Assign(good) {
		for k := range p.Customers[i].Choices {
			if k != rank && (i+k)%3 == 0 {
				p.Customers[i].Choices[k].Cost = 1e30
			}
		}
	}
	in := must(pup.New(p))
	_, optimum := testkit.BruteForce(in)
	for _, proof := range []bool{false, true} {
		dir := split(stopped, t, in, Settings{Parts: 1, Proof: proof}, nil)
		if state := merge(t, dir, optimum); state.Objective < 1e30 {
			t.Fatalf("the split found a plan of %v", state.Objective)
		}
		if proof {
			if _, err := must(Open(dir)).Work(t.Context(), 1, WorkOptions{Threads: 1}); !errors.Is(err, subtree.ErrScale) {
				t.Fatalf("got %v, want the scale refused", err)
			}
			dir = split(stopped, t, in, Settings{Parts: 1, Proof: true}, merge(t, dir, optimum).Plan)
		}
		if workAll(t, dir); merge(t, dir, optimum).Status != solve.Optimal {
			t.Error("the job is not done")
		}
	}
}

func TestWorkersShareTheBestPlan(t *testing.T) {
	in, optimum := branching(1)
	best, _ := testkit.BruteForce(in)
	stopped, stop := context.WithCancel(t.Context())
	stop()
	dir := split(stopped, t, in, Settings{Parts: 1}, nil)
	finder, other := must(Open(dir)), must(Open(dir))
	must(finder.Instance())
	must(other.Instance())
	if before := other.plans().refresh(); in.Cost(before) == optimum {
		t.Fatal("the split found the optimum")
	}
	finder.plans().trade(best)
	check(t, finder.writeSealed(finder.path(plansFolder, "0-infeasible"), pup.Plan{-1}))
	other.board.readAt = other.board.readAt.Add(-2 * readEvery)
	if got := other.plans().trade(nil); !slices.Equal(got, best) || merge(t, dir, optimum).Objective != optimum {
		t.Errorf("got %v, want %v", got, best)
	}
}

func TestPartRunTwiceCountsOnce(t *testing.T) {
	in, optimum := wide()
	dir := split(t.Context(), t, in, Settings{Parts: 3, Proof: true}, nil)
	j := must(Open(dir))
	start := must(j.readPart(1))
	first := must(j.resume(t.Context(), 1, start, WorkOptions{Threads: 1}))
	once := merge(t, dir, optimum)
	second := must(j.resume(t.Context(), 1, start, WorkOptions{Threads: 1}))
	twice := merge(t, dir, optimum)
	if added := twice.Nodes - once.Nodes; added != 0 && added != second.Nodes-first.Nodes || first.Nodes == 0 || !slices.Equal(twice.Unfinished, []int{2, 3}) || twice.Faults != nil {
		t.Errorf("got %+v, then %+v", once, twice)
	}
	if effort := must(j.Work(t.Context(), 1, WorkOptions{})); effort != (Effort{}) {
		t.Errorf("a part that is done took %+v", effort)
	}
}
