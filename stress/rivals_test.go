package stress_test

import (
	"reflect"
	"testing"

	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup/perturb"
	"github.com/pupgen/pupgen/pup/random"
	"github.com/pupgen/pupgen/stress"
)

// Errors move a rival up and down a ranking as they move any site that is forced open.
func TestRivalsWaverAsOpenSitesDo(t *testing.T) {
	opts, wonBack := stress.Options{Error: 0.6, Draws: 40}, 0
	for seed := range uint64(150) {
		in, oracle := testkit.WithRivals((testkit.UnservedCost | testkit.Parts(seed%8)).Small(seed), seed)
		plan, _ := testkit.BruteForce(in)
		if (perturb.Check(in, opts.Error) == nil) != (perturb.Check(oracle, opts.Error) == nil) {
			t.Fatalf("seed %d: only one of the two is refused", seed)
		}
		if plan == nil || perturb.Check(in, opts.Error) != nil {
			continue
		}
		all := testkit.AndRivals(in, plan)
		got, err := stress.Run(t.Context(), in, plan, opts)
		want, oracleErr := stress.Run(t.Context(), oracle, all, opts)
		if err != nil || oracleErr != nil {
			t.Fatal(err, oracleErr)
		}
		if want.Sites = want.Sites[:len(plan)]; !reflect.DeepEqual(got, want) {
			t.Fatalf("seed %d: got %+v\nwant %+v", seed, got, want)
		}
		for _, risk := range got.Risks {
			if risk.Site >= in.NumSites() {
				wonBack++
			}
		}
		drawn, err := random.Scenarios(in, 4, opts.Error, seed)
		drawnOracle, oracleErr := random.Scenarios(oracle, 4, opts.Error, seed)
		if err != nil || oracleErr != nil || drawn.Cost(plan) != drawnOracle.Cost(all) {
			t.Fatalf("seed %d: the scenarios differ, or %v, %v", seed, err, oracleErr)
		}
	}
	if wonBack == 0 {
		t.Error("no customer could turn from a rival to the operator")
	}
}
