package plans

import (
	"cmp"
	"math"
	"slices"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/bound"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/lp"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/reuse"
)

// jitter shakes x enough that two roundings of it differ.
const jitter = 0.3

// A use is the share of a customer that goes to some site.
type use struct {
	customer int32
	y        float32
}

// Round offers the plan that x stands for, if x is nearly whole.
func (f *Finder) Round(sub *bound.Subproblem) {
	if nearlyWhole(sub.Sites) {
		f.offer(f.rounded(sub, 0))
	}
}

func nearlyWhole(sites []lp.Site) bool {
	return !slices.ContainsFunc(sites, func(s lp.Site) bool { return s.X > 0.2 && s.X < 0.8 })
}

// rounded opens the sites of largest x, each shaken by about so large a share. It first
// passes over those whose customers mostly have an open site already, as two
// half-open neighbours stand for one site.
func (f *Finder) rounded(sub *bound.Subproblem, shake float32) pup.Plan {
	order, count := f.roundingOrder(sub, shake)
	return planOf(sub, order, count)
}

func (f *Finder) roundingOrder(sub *bound.Subproblem, shake float32) (order []int, count int) {
	f.users, f.served = reuse.Any(f.users, len(sub.Sites)), reuse.Zero(f.served, len(sub.Customers))
	rank, sum := make([]float32, len(sub.Sites)), float32(0)
	for j, site := range sub.Sites {
		f.users[j], rank[j], sum = f.users[j][:0], site.X*(1+shake*float32(f.rng.ExpFloat64())), sum+site.X
	}
	for i := 0; i < len(sub.Customers) && shake > 0; i++ {
		for _, e := range sub.Entries[sub.Customers[i].First:sub.Customers[i].End] {
			if e.Y > lp.Noise {
				f.users[e.Site] = append(f.users[e.Site], use{int32(i), e.Y})
			}
		}
	}
	for _, j := range bySize(rank) {
		if sub.Sites[j].X <= lp.Noise {
			continue
		}
		var all, covered float32
		for _, u := range f.users[j] {
			if all += u.y; f.served[u.customer] {
				covered += u.y
			}
		}
		if rank[j] *= 1 - 0.9*covered/max(all, lp.Noise); covered < all/2 {
			for _, u := range f.users[j] {
				f.served[u.customer] = true
			}
		}
	}
	return bySize(rank), int(math.Round(float64(sum)))
}

// bySize returns the indices of the values, largest first.
func bySize[T float32 | float64](values []T) []int {
	var order, zeros []int
	for j, x := range values {
		if x == 0 {
			zeros = append(zeros, j)
		} else {
			order = append(order, j)
		}
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(values[b], values[a]) })
	positive, _ := slices.BinarySearchFunc(order, 0, func(j, _ int) int { return cmp.Compare(0, values[j]) })
	return slices.Insert(order, positive, zeros...)
}

// Cheapest offers the plan that opens the program's sites of least cost. If the
// program has no customers left, none is better.
func (f *Finder) Cheapest(sub *bound.Subproblem) {
	gains, count := make([]float64, len(sub.Sites)), 0
	for j, site := range sub.Sites {
		if gains[j] = -site.Cost; site.Cost < 0 {
			count++
		}
	}
	f.offer(planOf(sub, bySize(gains), count))
}

// planOf returns the sites that were open before the program was built, and
// about so many of the program's, in the given order.
func planOf(sub *bound.Subproblem, order []int, count int) pup.Plan {
	d := bound.Decisions{Status: slices.Clone(sub.Status)}
	for k, j := range order {
		if d.Status[sub.Sites[j].ID] = pup.Closed; k < min(max(count, sub.MinOpen), sub.MaxOpen) {
			d.Status[sub.Sites[j].ID] = pup.Open
		}
	}
	return d.SitesThatAre(pup.Open)
}
