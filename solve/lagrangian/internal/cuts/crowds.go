package cuts

import (
	"cmp"
	"slices"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve/internal/rankings"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/bound"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/lp"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/reuse"
)

const (
	crowdViolation = 0.1
	crowdReach     = 1.2 // a customer with so much x before a site will not crowd it
	crowdTries     = 8   // crowds tried for a site
)

// A CrowdFinder finds crowd cuts that the subproblem's x violates. A crowd
// is a set of customers who would overload a site together. For each site, the
// finder gathers those with the least x at the sites that they prefer.
type CrowdFinder struct {
	cutter  bound.Cutter
	x       []float32 // by site
	better  []int32   // each customer's sites that are partly open, in its order
	guests  [][]guest // by bin
	drawn   []float32 // by site; zero between uses
	drawing []int32   // the sites where that is in use
}

// A guest is a customer who may come to a site, and the better sites that may keep it away.
type guest struct {
	customer, first, end int32
	away                 float32 // their x
}

// Separate adds the most violated cut that it finds for each site and scenario.
func (f *CrowdFinder) Separate(t *rankings.Table, s *bound.Subproblem) {
	f.listGuests(t, s)
	scale := 0.0
	for _, site := range s.Sites {
		scale += site.Cost / float64(len(s.Sites))
	}
	scale = max(scale, s.Unit)
	for bin, guests := range f.guests {
		site := int32(bin / t.Scenarios)
		if count := f.bestCrowd(t, site, guests); count > 0 {
			crowd := make([]int32, count)
			for k := range crowd {
				crowd[k] = guests[k].customer
			}
			slices.Sort(crowd)
			f.cutter.AddCrowd(t, s, lp.Row{Site: site, Scenario: int32(bin % t.Scenarios), Crowd: crowd, Scale: scale, Fresh: true})
		}
	}
}

func (f *CrowdFinder) listGuests(t *rankings.Table, s *bound.Subproblem) {
	f.x, f.drawn = reuse.Zero(f.x, len(s.Status)), reuse.Any(f.drawn, len(s.Status))
	for _, site := range s.Sites {
		if s.Status[site.ID] == pup.Free && site.X > lp.Noise {
			f.x[site.ID] = site.X
		}
	}
	f.better, f.guests = f.better[:0], reuse.Any(f.guests, t.NumBins())
	for bin := range f.guests {
		f.guests[bin] = f.guests[bin][:0]
	}
	for j, status := range s.Status {
		if status == pup.Open {
			f.x[j] = 1
		}
	}
	for i := range t.NumCustomers() {
		g := guest{customer: int32(i), first: int32(len(f.better))}
		for _, site := range t.List(i).Site {
			if f.x[site] == 0 {
				continue
			}
			g.end = int32(len(f.better))
			for _, scenario := range t.ScenariosOf(i) {
				f.guests[t.Bin(site, scenario)] = append(f.guests[t.Bin(site, scenario)], g)
			}
			if g.away += f.x[site]; g.away >= crowdReach || s.Status[site] == pup.Open {
				break
			}
			f.better = append(f.better, site)
		}
	}
}

// bestCrowd sorts the guests, and returns how many of them make the most violated cut, or 0.
func (f *CrowdFinder) bestCrowd(t *rankings.Table, site int32, guests []guest) (count int) {
	surplus := -t.Capacities[site]
	total := surplus
	for _, g := range guests {
		total += t.Demands[g.customer]
	}
	if total <= 0 || f.x[site] < crowdViolation {
		return 0
	}
	slices.SortFunc(guests, func(a, b guest) int { return cmp.Compare(a.away, b.away) })
	least, tries := f.x[site]-crowdViolation, 0
	for k := 0; k < len(guests) && tries < crowdTries; k++ {
		g := guests[k]
		for _, j := range f.better[g.first:g.end] {
			if f.drawn[j] == 0 {
				f.drawing = append(f.drawing, j)
			}
			f.drawn[j] += float32(t.Demands[g.customer]) + 1e-9
		}
		if surplus += t.Demands[g.customer]; surplus <= 0 {
			continue
		}
		sum := float32(0)
		for _, j := range f.drawing {
			sum += f.x[j] * min(f.drawn[j]/float32(surplus), 1)
		}
		if tries++; sum < least {
			least, count = sum, k+1
		}
	}
	for _, j := range f.drawing {
		f.drawn[j] = 0
	}
	f.drawing = f.drawing[:0]
	return count
}
