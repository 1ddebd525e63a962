package testkit

import (
	"math"
	"math/rand/v2"

	"github.com/pupgen/pupgen/pup"
)

// Map draws an instance that is [pup.Instance.OnDemand], with few sites to open. Over
// the seeds it has every formula and rounding, places that coincide, demands from
// nothing to huge, forced sites, opening costs and ranges. It needs six sites.
func Map(seed uint64, customers, sites int) *pup.Instance {
	r := rand.New(rand.NewPCG(seed, 7))
	metric := pup.Metric{Formula: pup.Formula(seed % 6), Rounding: pup.Rounding(r.IntN(4) * r.IntN(2))}
	p := pup.Problem{P: 1 + r.IntN(4), Metric: &metric, HasDemands: r.IntN(3) > 0, HasOpeningCosts: r.IntN(4) == 0}
	width, snapped := math.Pow(10, float64(-r.IntN(4))), r.IntN(4) == 0
	place := func() *pup.Point {
		x, y := r.Float64(), r.Float64()
		if snapped {
			x, y = math.Round(3*x)/3, math.Round(3*y)/3
		}
		return &pup.Point{X: width * (360*x - 180), Y: width * (180*y - 90)}
	}
	spread := float64(r.IntN(3) * r.IntN(4))
	for range customers {
		p.Customers = append(p.Customers, pup.Customer{Location: place(), Demand: float64(r.IntN(6)) * math.Exp(spread*r.NormFloat64())})
	}
	for range sites {
		p.Sites = append(p.Sites, pup.Site{Location: place(), OpeningCost: width * float64(customers*r.IntN(30))})
	}
	if r.IntN(3) == 0 {
		p.Sites[0].Status, p.Sites[sites/2].Status = pup.Status(r.IntN(3)), pup.Closed
	}
	if r.IntN(4) == 0 {
		p.P, p.AtLeast, p.AtMost = 0, r.IntN(p.P+1), p.P
	}
	in, err := pup.New(p)
	if err != nil {
		panic(err)
	}
	return in
}
