package stress

import (
	"cmp"
	"math"
	"slices"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/perturb"
)

// A tally gathers a result from the fields and their draws.
type tally struct {
	Result
	position []int
	risks    []Risk      // by customer; Chance and MeanExtra are sums until the end
	drawn    [][]float64 // each site's load in each draw
	scratch  loads
}

func newTally(in *pup.Instance, plan pup.Plan, opts Options) *tally {
	t := &tally{
		Result:   Result{Options: opts, Asked: opts.Draws, Objective: in.Cost(plan), WorstCase: math.Inf(-1), Costs: make([]float64, opts.Draws)},
		position: positions(in, plan), risks: make([]Risk, in.NumOriginals()), scratch: newLoads(len(plan)),
	}
	for _, j := range plan {
		t.Sites, t.drawn = append(t.Sites, Load{Site: j, Least: math.Inf(1)}), append(t.drawn, make([]float64, opts.Draws))
	}
	return t
}

func (f *field) overloads(j int, units int64) bool {
	_, capacities := f.in.Loads()
	return capacities != nil && units > capacities[j]
}

// addExtremes takes in what needs no draws. Customers err independently, so a site
// can get all of its waverers at once, or none.
func (t *tally) addExtremes(f *field, probability float64) {
	t.WorstCase = max(t.WorstCase, f.worst)
	forecast, most := newLoads(len(t.Sites)), newLoads(len(t.Sites))
	forecast.set(f.sure)
	most.set(f.sure)
	for k := range f.waverers {
		w := &f.waverers[k]
		forecast.add(t.position[w.contenders[0].Site], w)
		for _, c := range w.contenders {
			most.add(t.position[c.Site], w)
		}
		if risk, extra := &t.risks[w.customer], w.dearest.Cost-w.contenders[0].Cost; extra > risk.WorstExtra {
			risk.Customer, risk.Site, risk.Dearest, risk.WorstExtra = f.in.Who(w.customer).ID, w.contenders[0].Site, w.dearest.Site, extra
		}
	}
	for k := range t.Sites {
		l := &t.Sites[k]
		l.Forecast += float64(probability * forecast.demands[k])
		l.Least, l.Most = min(l.Least, f.sure.demands[k]), max(l.Most, most.demands[k])
		l.CanOverload = l.CanOverload || f.overloads(l.Site, most.units[k])
	}
}

// addDraw takes in draw d, which has this key.
func (t *tally) addDraw(f *field, d int, key perturb.Key) {
	t.scratch.set(f.sure)
	change := 0.0
	for k := range f.waverers {
		w := &f.waverers[k]
		c := f.choose(w, key)
		t.scratch.add(t.position[c.Site], w)
		extra := c.Cost - w.contenders[0].Cost
		if change += extra; extra > 0 {
			t.risks[w.customer].Chance++
			t.risks[w.customer].MeanExtra += extra
		}
	}
	t.Costs[d] = min(f.cost+change, f.worst) // rounding must not pass it
	overloaded := false
	for k := range t.Sites {
		if t.drawn[k][d] = t.scratch.demands[k]; f.overloads(t.Sites[k].Site, t.scratch.units[k]) {
			t.Sites[k].OverloadChance++
			overloaded = true
		}
	}
	if overloaded {
		t.OverloadChance++
	}
}

// result sums up the draws, of which so many were made.
func (t *tally) result(made int) *Result {
	r, n := t.Result, float64(made)
	r.Draws, r.Costs = made, r.Costs[:made]
	sorted := slices.Clone(r.Costs)
	slices.Sort(sorted)
	r.Mean, r.P05, r.P50, r.P95 = mean(sorted), percentile(sorted, 5), percentile(sorted, 50), percentile(sorted, 95)
	r.OverloadChance /= n
	for k, drawn := range t.drawn {
		drawn = drawn[:made]
		slices.Sort(drawn)
		l := &r.Sites[k]
		l.P05, l.P95, l.OverloadChance = percentile(drawn, 5), percentile(drawn, 95), l.OverloadChance/n
	}
	for _, risk := range t.risks {
		if risk.WorstExtra > 0 {
			risk.Chance, risk.MeanExtra = risk.Chance/n, risk.MeanExtra/n
			r.Risks = append(r.Risks, risk)
		}
	}
	slices.SortStableFunc(r.Risks, func(a, b Risk) int {
		return cmp.Or(cmp.Compare(b.MeanExtra, a.MeanExtra), cmp.Compare(b.WorstExtra, a.WorstExtra))
	})
	return &r
}
