package stress

import (
	"fmt"
	"slices"
	"unsafe"

	"github.com/pupgen/pupgen/internal/exact"
	"github.com/pupgen/pupgen/internal/memory"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/perturb"
)

// touching is the share within which two ends of ranges count as equal, so that
// 12 × 0.8 ties with 8 × 1.2 as it does on paper.
const touching = 1e-14

// A field is what can happen under one plan in an ordinary instance.
type field struct {
	in          *pup.Instance
	e           float64
	cost, worst float64
	waverers    []waverer
	contenders  int   // of all waverers
	sure        loads // of the customers who have only one contender
}

// A waverer is a customer with several open sites that could be its favourite.
type waverer struct {
	customer   int
	contenders []pup.Choice // favourite first
	dearest    pup.Choice
	demand     float64
	units      int64
}

// loads are by position in the plan: as the user counts them, and as capacities do.
type loads struct {
	demands []float64
	units   []int64
}

// newLoads is for a plan of n sites. One more position takes what the rivals get.
func newLoads(n int) loads { return loads{make([]float64, n+1), make([]int64, n+1)} }

func (l loads) set(to loads) {
	copy(l.demands, to.demands)
	copy(l.units, to.units)
}

func (l loads) add(position int, w *waverer) {
	l.demands[position] += w.demand
	l.units[position] += w.units
}

// positions returns where each site stands in the plan, or -1. Rivals stand just after it.
func positions(in *pup.Instance, plan pup.Plan) []int {
	position := slices.Concat(slices.Repeat([]int{-1}, in.NumSites()), slices.Repeat([]int{len(plan)}, in.NumRivals()))
	for k, j := range plan {
		position[j] = k
	}
	return position
}

func newField(in *pup.Instance, plan pup.Plan, e float64) (*field, error) {
	f := &field{in: in, e: e, cost: in.Cost(plan), sure: newLoads(len(plan))}
	position := positions(in, plan)
	units, _ := in.Loads()
	var worst exact.Sum
	for _, j := range plan {
		worst.Add(in.Site(j).OpeningCost)
	}
	var open []pup.Choice
	const sample = 1024
	for i := range in.NumCustomers() {
		if open = appendOpen(open[:0], in, i, plan, position); len(open) == 0 {
			worst.Add(in.UnservedCost(i)) // no error in its preferences changes that
			continue
		}
		w := waverer{customer: i, contenders: slices.Clone(contenders(open, e, in.Ties())), dearest: open[0], demand: in.Demand(i)}
		if units != nil {
			w.units = units[i]
		}
		for _, c := range w.contenders {
			if c.Cost > w.dearest.Cost {
				w.dearest = c
			}
		}
		if worst.Add(w.dearest.Cost); len(w.contenders) == 1 {
			f.sure.add(position[open[0].Site], &w)
		} else {
			f.waverers, f.contenders = append(f.waverers, w), f.contenders+len(w.contenders)
		}
		if n := i + 1; n >= sample && n&(n-1) == 0 { // at each doubling, the customers so far stand for the rest
			bytes := (int64(f.contenders)*int64(unsafe.Sizeof(pup.Choice{})) + 2*int64(len(f.waverers))*int64(unsafe.Sizeof(w))) / int64(i+1)
			bytes *= int64(in.NumCustomers() - i)
			if err := memory.CheckMore(fmt.Sprintf("drawing for %d customers and %d open sites", in.NumCustomers(), len(plan)), bytes); err != nil {
				return nil, err
			}
		}
	}
	f.worst = worst.Value()
	return f, nil
}

// appendOpen appends the open sites that customer i can use, rivals too, favourite first.
func appendOpen(open []pup.Choice, in *pup.Instance, i int, plan pup.Plan, position []int) []pup.Choice {
	if in.OnDemand() {
		for _, j := range plan {
			c, _ := in.Choice(i, j)
			open = append(open, c)
		}
		slices.SortFunc(open, in.Ties().Compare)
		return open
	}
	for _, choices := range [][]pup.Choice{in.Ranking(i), in.Beyond(i)} {
		for _, c := range choices {
			if position[c.Site] >= 0 {
				open = append(open, c)
			}
		}
	}
	return open
}

// contenders returns those of the ranked sites that could be the favourite. A
// site's best chance is at its lowest value, with all others at their highest. Then
// it has to beat the first alone, if need be by the rule for ties. It overwrites open,
// all but the first.
func contenders(open []pup.Choice, e float64, ties pup.Ties) []pup.Choice {
	found, first := open[:1], open[0]
	if e == 0 {
		return found
	}
	first.Preference = float64(first.Preference * (1 + e))
	for _, c := range open[1:] {
		low := c
		low.Preference = float64(c.Preference * (1 - e))
		if low.Preference > first.Preference*(1+touching) {
			break
		}
		if c.Preference > open[0].Preference && low.Preference >= first.Preference*(1-touching) {
			low.Preference = first.Preference
		}
		if ties.Compare(low, first) < 0 {
			found = append(found, c)
		}
	}
	return found
}

// choose returns the waverer's favourite in the draw with this key.
func (f *field) choose(w *waverer, draw perturb.Key) *pup.Choice {
	key := draw.At(w.customer)
	best := &w.contenders[0]
	least := key.At(best.Site).Apply(best.Preference, f.e)
	for k := 1; k < len(w.contenders); k++ {
		c := &w.contenders[k]
		if c.Preference*(1-f.e) > least {
			break
		}
		if value := key.At(c.Site).Apply(c.Preference, f.e); value < least || value == least && f.winsTie(*c, *best) {
			best, least = c, value
		}
	}
	return best
}

func (f *field) winsTie(a, b pup.Choice) bool {
	a.Preference = b.Preference
	return f.in.Ties().Compare(a, b) < 0
}
