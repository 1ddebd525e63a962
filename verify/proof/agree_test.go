package proof_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/verify/proof"
	"github.com/pupgen/pupgen/verify/proof/internal/rules"
	"github.com/pupgen/pupgen/verify/proof/internal/steps"
	"github.com/pupgen/pupgen/verify/proof/internal/wide"
)

// mustAgree holds the real checker to the second: the same verdict, and the same bound.
func mustAgree(t testing.TB, name string, in *pup.Instance, content []byte) proof.Result {
	t.Helper()
	got, err := check(t, in, pack(content))
	bound, fault := secondCheck(in, content)
	if got.Valid != (fault == nil) || (err != nil) != errors.Is(fault, errUnreadable) || got.Valid && got.Bound != bound {
		t.Fatalf("%s: the checker gives %v, %v and %v; the second gives %v and %v", name, got.Bound, got.Problems, err, bound, fault)
	}
	return got
}

// mustPriceAlike compares the total and the prices, which a bound far below 0 would hide.
func mustPriceAlike(t *testing.T, name string, start, s steps.Step, want *pricing) {
	t.Helper()
	costs, err := rules.NewCosts(t.Context(), want.in, start.Exponent, start.Cap)
	if err != nil {
		t.Fatal(err)
	}
	c, n := rules.Checker{Costs: costs}, want.nodes[0]
	if err := c.Check(t.Context(), &s, &rules.Node{Status: slices.Clone(n.status), Least: n.least, Most: n.most}); err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	same := func(a wide.Int, b number) bool { return a.Big().Cmp(b) == 0 }
	if !same(c.Total, want.total) || !slices.EqualFunc(c.Price, want.prices, same) {
		t.Fatalf("%s: got the total %v and the prices %v, want %v and %v", name, c.Total, c.Price, want.total, want.prices)
	}
}

func TestBothCheckersAgreeOnTheSolversProofs(t *testing.T) {
	t.Parallel()
	try := func(name string, in *pup.Instance, file []byte) {
		if !mustAgree(t, name, in, decode(t, in, file).content(in)).Valid {
			t.Fatalf("%s: the proof does not hold", name)
		}
	}
	withCrowds(t, try)
	for seed := range uint64(*seeds / 4) {
		in := drawn(seed, 25, 10)
		try(fmt.Sprint("seed ", seed), in, solved(t, in))
	}
}

func TestBothCheckersAgreeOnChangedProofs(t *testing.T) {
	t.Parallel()
	r, all := rand.NewChaCha8([32]byte{1}), specimens{}
	for round := range 3 * *seeds {
		changes := make([]byte, 4*(round%4))
		_, _ = r.Read(changes) // it cannot fail
		s := all.get(t, uint8(round/4%64)).mutated(t, changes)
		mustAgree(t, fmt.Sprint("round ", round), s.in, s.proof.content(s.in))
	}
}
