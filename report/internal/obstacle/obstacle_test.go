package obstacle

import (
	"math/rand/v2"
	"testing"

	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup"
)

// sparse draws customers with a few of seven sites each, some of which are forced.
func sparse(r *rand.Rand, capacities bool) pup.Problem {
	p := pup.Problem{P: 2 + r.IntN(3), HasCapacities: capacities, Sites: make([]pup.Site, 7)}
	for j, mark := range []string{"", "+", "-+", "++--", "--"}[r.IntN(5)] {
		p.Sites[j].Status = map[rune]pup.Status{'+': pup.Open, '-': pup.Closed}[mark]
	}
	for j := range p.Sites {
		p.Sites[j].Capacity = float64(1 + r.IntN(5))
	}
	for range 2 + r.IntN(9) {
		var c pup.Customer
		for k, j := range r.Perm(len(p.Sites))[:2+r.IntN(4)] {
			c.Choices = append(c.Choices, pup.Choice{Site: j, Preference: float64(k)})
		}
		p.Customers = append(p.Customers, c)
	}
	return p
}

func feasible(t *testing.T, p pup.Problem) (*pup.Instance, bool) {
	t.Helper()
	in, err := pup.New(p)
	if err != nil {
		t.Fatal(err)
	}
	plan, _ := testkit.BruteForce(in)
	return in, plan != nil
}

// A cause is a proof, so no feasible instance may have one. The number of sites that
// is said to be enough must be, and the forced sites are blamed just when they are to blame.
func TestObstaclesAreTrue(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	shortages, blamed := 0, 0
	for round := range 2000 {
		in, ok := feasible(t, sparse(r, round%2 == 0))
		if ok {
			if o := stranded(in); o.NoSite != nil || o.ShutOut != nil || tooFew(in) != nil || in.HasCapacities() && tooSmall(in) != nil {
				t.Fatalf("round %d: a feasible instance has a cause", round)
			}
			continue
		}
		o := Find(in)
		if in.Check(o.Attempt) == nil || len(o.Attempt) == 0 {
			t.Fatalf("round %d: the attempt is %v", round, o.Attempt)
		}
		if o.Shortage != nil {
			shortages++
		}
		p := in.Problem()
		if p.P = o.Enough; o.Enough > 0 {
			if _, ok := feasible(t, p); !ok {
				t.Fatalf("round %d: %d sites are not enough", round, o.Enough)
			}
		}
		p = in.Problem()
		for j := range p.Sites {
			p.Sites[j].Status = pup.Free
		}
		if _, ok := feasible(t, p); ok {
			blamed++
			if o.Freed == nil && o.ShutOut == nil {
				t.Fatalf("round %d: the forced sites are the cause, but got %+v", round, o)
			}
		} else if o.Freed != nil {
			t.Fatalf("round %d: the forced sites are blamed in vain", round)
		}
	}
	if shortages < 100 || blamed < 100 {
		t.Errorf("only %d shortages, and %d instances with the forced sites to blame", shortages, blamed)
	}
}
