package proof_test

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/random"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/lagrangian"
)

// apart states a logit's parts as customers of their own. With 4 parts, their demands and costs are exact.
func apart(t *testing.T, in *pup.Instance) *pup.Instance {
	p := in.Problem()
	var customers []pup.Customer
	for _, c := range p.Customers {
		for _, s := range c.Scenarios {
			part := pup.Customer{ID: fmt.Sprint(c.ID, "/", s), Location: c.Location, Demand: 0.25,
				Choices: slices.Clone(c.Choices)}
			for k := range part.Choices {
				part.Choices[k].Cost /= 4
			}
			if p.HasDemands {
				part.Demand = c.Demand / 4
			}
			customers = append(customers, part)
		}
	}
	p.Customers, p.Scenarios, p.Logit, p.HasDemands = customers, nil, nil, true
	p.Rules = slices.DeleteFunc(p.Rules, func(r pup.Rule) bool {
		return r.(*pup.SideRule).Kind&(pup.TripRule|pup.ShareRule) != 0
	})
	split, err := pup.New(p)
	if err != nil {
		t.Fatal(err)
	}
	return split
}

func TestThePartsOfALogitLoadSitesTogether(t *testing.T) {
	t.Parallel()
	for seed := range uint64(*seeds) {
		whole := testkit.Ruled(seed, 2+int(seed%6), 2+int(seed%5))
		if whole.HasScenarios() || !whole.HasOnly(pup.BasicRules|pup.CapacityRule|pup.SideRules) {
			continue
		}
		in, err := random.Logit(whole, 4, seed)
		if err != nil {
			t.Fatal(err)
		}
		_, optimum := testkit.BruteForce(in)
		var file bytes.Buffer
		proven, err := lagrangian.Solve(t.Context(), in, solve.Options{Proof: &file, Threads: 1})
		if testkit.CheckProof(t, in, proven, optimum); err != nil || mustHold(t, in, file.Bytes()).Bound > optimum {
			t.Fatalf("seed %d: %v, or the proof's bound is above %v", seed, err, optimum)
		}
		if !in.HasOnly(^(pup.TripRule | pup.ShareRule)) {
			continue
		}
		split := apart(t, in)
		for plan := range testkit.Plans(in) {
			got, want := in.Cost(plan), split.Cost(plan)
			if (in.Check(plan) == nil) != (split.Check(plan) == nil) || math.Abs(got-want) > 1e-9*(1+math.Abs(want)) {
				t.Fatalf("seed %d, %v: got %v at %v, want %v at %v", seed, plan, in.Check(plan), got, split.Check(plan), want)
			}
		}
	}
}
