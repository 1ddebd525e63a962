package lagrangian

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"testing"

	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/instfile"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/simd"
)

func readInstance(t testing.TB, path string, p int) *pup.Instance {
	t.Helper()
	in, _, err := instfile.ReadFile(path, instfile.Options{P: p})
	if err != nil {
		t.Fatal(err)
	}
	return in
}

// The optima are those of Tian, Lin and He and of Beasley's OR-Library. A second
// search carries the first one's plan, to audit a tree of real size.
func TestPublishedOptima(t *testing.T) {
	for _, c := range []struct {
		set, name string
		p         int
		optimum   float64
	}{
		{"pmpup", "2433", 0, 155},
		{"pmpup", "333", 20, 104},
		{"pmpup", "333", 30, 87},
		{"orlib-pmed", "pmed1", 0, 5819},
		{"orlib-pmed", "pmed17", 0, 6999},
		{"orlib-pmed", "pmed25", 0, 1828},
	} {
		t.Run(fmt.Sprint(c.name, "/", c.p), func(t *testing.T) {
			t.Parallel()
			in := readInstance(t, testkit.Data(t, c.set, c.name+".txt"), c.p)
			first := mustSolve(t, in, solve.Options{})
			testkit.CheckProof(t, in, first, c.optimum)
			solveCarrying(in, first.Plan, solve.Options{}, simd.Kernels()[0]).check(t, in, c.optimum)
		})
	}
}

// renumbered shuffles the customers and the sites.
func renumbered(t testing.TB, in *pup.Instance, seed uint64) *pup.Instance {
	t.Helper()
	r, p := rand.New(rand.NewPCG(seed, 0)), in.Problem()
	r.Shuffle(len(p.Customers), func(a, b int) { p.Customers[a], p.Customers[b] = p.Customers[b], p.Customers[a] })
	number := r.Perm(len(p.Sites))
	for j := range number {
		p.Sites[number[j]] = in.Site(j)
	}
	for _, c := range p.Customers {
		for k := range c.Choices {
			c.Choices[k].Site = number[c.Choices[k].Site]
		}
	}
	shuffled, err := pup.New(p)
	if err != nil {
		t.Fatal(err)
	}
	return shuffled
}

// BenchmarkRenumbered times the 30 PMPUP instances as published and renumbered,
// to show that the speed is no luck in the order of the search.
func BenchmarkRenumbered(b *testing.B) {
	paths, _ := filepath.Glob(filepath.Join(testkit.Data(b, "pmpup"), "*33.txt"))
	optima := map[string]float64{}
	for seed, name := range []string{"published", "shuffle1", "shuffle2"} {
		b.Run(name, func(b *testing.B) {
			var seconds, nodes, runs float64
			for b.Loop() {
				for _, path := range paths {
					in := readInstance(b, path, 0)
					if seed > 0 {
						in = renumbered(b, in, uint64(seed))
					}
					got := mustSolve(b, in, solve.Options{})
					if _, known := optima[path]; !known {
						optima[path] = got.Objective
					}
					testkit.CheckProof(b, in, got, optima[path])
					seconds, nodes, runs = seconds+got.Elapsed.Seconds(), nodes+float64(got.Nodes), runs+1
				}
			}
			b.ReportMetric(seconds/runs, "s/instance")
			b.ReportMetric(nodes/runs, "nodes/instance")
		})
	}
}
