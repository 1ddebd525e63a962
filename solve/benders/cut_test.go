package benders

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/pupgen/pupgen/gen/prefweight"
	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve/internal/mip"
)

// A visit is one customer under one plan that serves it.
type visit struct {
	x    []float64
	open []int
}

// eachSubproblem yields the customers of small instances of every kind, with
// costs scaled to the master's range, and all the plans that serve them.
func eachSubproblem(seeds uint64, check func(name string, s *subproblem, visits []visit)) {
	for _, kind := range testkit.Kinds {
		for seed := range seeds {
			in := kind.Small(seed)
			for i := range in.NumCustomers() {
				s := scaledSubproblem(in.Ranking(i))
				check(fmt.Sprintf("%s, seed %d, customer %d", kind.Name, seed, i), s, visitsOf(in, s))
			}
		}
	}
}

func scaledSubproblem(ranking []pup.Choice) *subproblem {
	s := &subproblem{pi: prefweight.Of(ranking, prefweight.SRMSpacing, nil)}
	for _, c := range ranking {
		s.site, s.cost = append(s.site, c.Site), append(s.cost, c.Cost)
	}
	least, most := slices.Min(s.cost), slices.Max(s.cost)
	for k, cost := range s.cost {
		if s.cost[k] = 0; most > least {
			s.cost[k] = (cost - least) / (most - least) * mip.Span
		}
	}
	return s
}

func visitsOf(in *pup.Instance, s *subproblem) (visits []visit) {
	for plan := range testkit.Plans(in) {
		x := make([]float64, in.NumSites())
		for _, j := range plan {
			x[j] = 1
		}
		if open := s.openAt(x); len(open) > 0 {
			visits = append(visits, visit{x, open})
		}
	}
	return visits
}

// value is the dual objective, which is also the paper's cut, at x.
func (s *subproblem) value(d dual, x []float64) float64 {
	value := d.mu
	for k, lambda := range s.lambda(d) {
		value += -d.v[k] + (d.v[k]-s.pi[k]*d.v[k]-lambda)*x[s.site[k]]
	}
	return value
}

// rounding allows for duals as large as the costs over the least gap in pi.
const rounding = 1e-14 * mip.Span / prefweight.SRMSpacing

// checkCut checks that the dual's cut, as the paper states it and as trimmed, is
// tight at its own plan and valid at every other.
func checkCut(t *testing.T, name string, s *subproblem, d dual, own visit, visits []visit) {
	t.Helper()
	trimmed, dropped := s.cut(d), negligible*float64(len(s.cost))
	if got, want := s.value(d, own.x), s.cost[own.open[0]]; math.Abs(got-want) > rounding {
		t.Errorf("%s: the dual at %v is worth %v, want %v", name, own.x, got, want)
	}
	for _, other := range visits {
		paper, ours, cost := s.value(d, other.x), trimmed.at(other.x), s.cost[other.open[0]]
		if max(paper, ours) > cost+rounding || ours < paper-dropped {
			t.Errorf("%s: at %v the cut from %v gives %v, and trimmed %v; the cost is %v", name, other.x, own.x, paper, ours, cost)
		}
	}
}

func TestLemma2(t *testing.T) {
	eachSubproblem(8, func(name string, s *subproblem, visits []visit) {
		for _, own := range visits {
			d, _ := lemma2(s, own.open)
			m := own.open[0]
			for k, lambda := range s.lambda(d) {
				// The lemma's own lambda, which is zero at open sites.
				paper := (1 - own.x[s.site[k]]) * max(0, d.mu-s.cost[k]-s.pi[k]*d.v[m])
				feasible := d.v[k] >= 0 && s.cost[k]-d.mu+paper+s.pi[k]*d.v[m] >= -rounding
				if !feasible || math.Abs(lambda-paper) > rounding || k != m && d.v[k] != 0 {
					t.Fatalf("%s: at %v the dual %+v fails at place %d", name, own.x, d, k)
				}
			}
			if checkCut(t, name, s, d, own, visits); t.Failed() {
				t.FailNow()
			}
		}
	})
}

func TestLemma2MatchesTheLP(t *testing.T) {
	lib := testkit.HiGHS(t)
	err := <-lib.Go(func() error {
		lp := dualLP{lib.NewSolver(1)}
		defer lp.solver.Close()
		lp.solver.Set("presolve", "off")
		eachSubproblem(2, func(name string, s *subproblem, visits []visit) {
			for _, own := range visits {
				if t.Failed() {
					return
				}
				closed, _ := lemma2(s, own.open)
				solved, err := lp.solve(s, own.open)
				if got, want := s.value(closed, own.x), -lp.solver.Objective(); err != nil || math.Abs(got-want) > rounding {
					t.Errorf("%s: at %v Lemma 2 gives %v, the LP %v (error %v)", name, own.x, got, want, err)
				}
				checkCut(t, name, s, solved, own, visits)
			}
		})
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}
