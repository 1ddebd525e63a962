package lagrangian

import (
	"fmt"
	"testing"

	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/random"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/lp"
)

// holdToBruteForce solves the instance on every kernel, with one thread and several.
func holdToBruteForce(t *testing.T, name string, in *pup.Instance) (audited int64) {
	t.Helper()
	plan, optimum := testkit.BruteForce(in)
	for _, kernel := range lp.Kernels() {
		for _, threads := range []int{1, 3} {
			t.Run(fmt.Sprintf("%s/%s/threads=%d", name, kernel.Name, threads), func(t *testing.T) {
				got, covered := solveCarrying(t, in, plan, solve.Options{Threads: threads}, kernel)
				testkit.CheckProof(t, in, got, optimum)
				audited += covered
			})
		}
	}
	return audited
}

func TestAwkwardInstances(t *testing.T) {
	var audited int64
	for _, kind := range testkit.Kinds {
		for seed := range uint64(150) {
			audited += holdToBruteForce(t, fmt.Sprint(kind.Name, "/", seed), kind.Small(seed))
		}
		// These are large enough to branch and to share work.
		for seed := range uint64(8) {
			audited += holdToBruteForce(t, fmt.Sprint(kind.Name, "/large", seed), kind.Sized(seed, 35, 14))
		}
	}
	if audited == 0 {
		t.Error("no bound was audited")
	}
}

// On the plane, lists are cut short and cuts carry the bound.
func TestGeometricInstances(t *testing.T) {
	for seed := range uint64(20) {
		in, err := random.New(random.Settings{Customers: 80, Sites: 20, P: 2 + int(seed%4), Delta: 0.9, Seed: seed})
		if err != nil {
			t.Fatal(err)
		}
		holdToBruteForce(t, fmt.Sprint(seed), in)
	}
}
