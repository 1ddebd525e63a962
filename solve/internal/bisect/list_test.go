package bisect

import (
	"context"
	"testing"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve"
)

// line has a customer and a site at each of 0 to 8. The best longest trip with one site is 4.
func line(t *testing.T, thenCost bool) *pup.Instance {
	t.Helper()
	p := pup.Problem{Metric: &pup.Metric{}, HasDistances: true, P: 1, Minimize: pup.LongestTrip, ThenCost: thenCost}
	for x := range 9 {
		place := &pup.Point{X: float64(x)}
		p.Customers = append(p.Customers, pup.Customer{Location: place})
		p.Sites = append(p.Sites, pup.Site{Location: place})
	}
	in, err := pup.New(p)
	if err != nil {
		t.Fatal(err)
	}
	return in
}

func TestPairsToListAreThoseWithinReach(t *testing.T) {
	in := line(t, false)
	for reach, want := range map[float64]int{0: 9, 1: 25, 8: 81} {
		threshold, _ := in.UpTo(reach)
		listed, err := List(t.Context(), in, threshold)
		if err != nil {
			t.Fatal(err)
		}
		if got := pairsToList(in, threshold); got != int64(want) || listed.NumPairs() != want {
			t.Errorf("up to %v: estimated %d pairs and listed %d; want %d", reach, got, listed.NumPairs(), want)
		}
	}
}

// eachSite tries each site alone, and counts how often it is asked for a cheaper plan.
type eachSite struct{ cheapened int }

func (*eachSite) Decide(_ context.Context, t pup.Threshold, _ int64) (Decision, error) {
	in := t.Instance()
	for j := range in.NumSites() {
		if in.Check(pup.Plan{j}) == nil {
			return Decision{Plan: pup.Plan{j}}, nil
		}
	}
	return Decision{None: true}, nil
}

func (m *eachSite) Cheapen(ctx context.Context, in *pup.Instance, opts solve.Options, _ bool) (solve.Result, error) {
	m.cheapened++
	return Descend(ctx, in, opts), nil
}

func TestLargeMapIsListedOnlyIfItsCostIsAnObjective(t *testing.T) {
	defer func(was int64) { mostToList = was }(mostToList)
	for _, c := range []struct {
		most      int64
		thenCost  bool
		cheapened int
	}{{100, false, 1}, {10, false, 0}, {10, true, 1}} {
		mostToList = c.most
		var m eachSite
		r, err := Solve(t.Context(), line(t, c.thenCost), solve.Options{}, "test", &m)
		if err != nil || r.Objective != 4 || r.Bound != 4 || m.cheapened != c.cheapened {
			t.Errorf("%+v: objective %v, bound %v, cheapened %d times, error %v", c, r.Objective, r.Bound, m.cheapened, err)
		}
	}
}
