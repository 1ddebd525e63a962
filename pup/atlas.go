package pup

import (
	"fmt"
	"math"
	"slices"
	"sync"
)

// An atlas stands for the choices of a problem with a [Metric], and computes
// them on demand. Equally far sites cost the same, so under either rule for
// ties a ranking goes by distance and then by site.
type atlas struct {
	geometry
	Metric
	customers []spot
	sites     []spot
	weights   []float64 // a cost is the customer's weight times the distance

	rankings []cachedRanking
	tied     func() int
}

type spot struct {
	Point
	position
}

type cachedRanking struct {
	once    sync.Once
	choices []Choice
}

func newAtlas(p *Problem) (*atlas, error) {
	m := *p.Metric
	if m.Formula < 0 || int(m.Formula) >= len(formulas) || m.Rounding < Unrounded || m.Rounding > RoundUp {
		return nil, fmt.Errorf("unknown metric: %v", m)
	}
	a := &atlas{geometry: formulas[m.Formula], Metric: m, rankings: make([]cachedRanking, len(p.Customers))}
	a.tied = sync.OnceValue(a.countTied)
	for _, site := range p.Sites {
		s, err := a.locate("site", site.ID, site.Location)
		if err != nil {
			return nil, err
		}
		a.sites = append(a.sites, s)
	}
	for _, c := range p.Customers {
		s, err := a.locate("customer", c.ID, c.Location)
		weight := 1.0
		if p.HasDemands {
			weight = c.Demand
		}
		switch {
		case err != nil:
			return nil, err
		case len(c.Choices) > 0:
			return nil, fmt.Errorf("customer %q lists choices; expected none beside a metric", c.ID)
		case !(weight >= 0):
			return nil, fmt.Errorf("demand of customer %q is %v; expected 0 or more", c.ID, weight)
		}
		a.customers, a.weights = append(a.customers, s), append(a.weights, weight)
	}
	return a, nil
}

func (a *atlas) locate(noun, id string, p *Point) (spot, error) {
	switch {
	case p == nil:
		return spot{}, fmt.Errorf("%s %q has no location, which the metric needs", noun, id)
	case !a.Formula.holds(*p):
		return spot{}, fmt.Errorf("%s %q lies at %v, %v; expected finite numbers, and on the globe a longitude and a latitude", noun, id, p.X, p.Y)
	}
	return spot{*p, a.position(*p)}, nil
}

func (a *atlas) distance(i, j int) float64 {
	return a.Rounding.apply(a.between(a.customers[i].Point, a.sites[j].Point))
}

func (a *atlas) choice(i int, n neighbour) Choice {
	return Choice{Site: n.site, Cost: a.weights[i] * n.distance, Preference: n.distance, Distance: n.distance}
}

// horizon returns a squared length in space. Sites beyond it are farther than
// the given distance, even once they are rounded.
func (a *atlas) horizon(distance float64) float64 {
	if a.Rounding != Unrounded {
		distance++
	}
	length := a.stretch * a.widen(distance)
	return length * length
}

// foreground is the opposite of [atlas.horizon]: sites short of it are nearer.
func (a *atlas) foreground(distance float64) float64 {
	if a.Rounding != Unrounded {
		distance--
	}
	length := a.shrink * max(0, distance-(a.widen(distance)-distance))
	if a.radius > 0 {
		length = 2 * a.radius * math.Sin(length/(2*a.radius)) // the chord of that arc
	}
	return length * length
}

// within lists in s.items the sites that are at most so far from customer i.
func (a *atlas) within(i int, distance float64, s *sorter) {
	items := slices.Grow(s.items[:0], len(a.sites))[:len(a.sites)]
	from, horizon, n := a.customers[i].position, a.horizon(distance), 0
	for j := range a.sites { // written to compile without a jump
		items[n].site = j
		if from.squaredTo(a.sites[j].position) <= horizon {
			n++
		}
	}
	a.fill(i, items[:n])
	kept := 0
	for _, item := range items[:n] {
		if items[kept] = item; item.distance <= distance {
			kept++
		}
	}
	s.items = items[:kept]
}

// fill sets the items' distances from customer i.
func (a *atlas) fill(i int, items []neighbour) {
	from := a.customers[i].Point
	if a.Formula == StraightLine { // inlined, as a call takes longer than the formula
		for k, item := range items {
			items[k].distance = a.Rounding.apply(straightLine(from, a.sites[item.site].Point))
		}
		return
	}
	for k, item := range items {
		items[k].distance = a.distance(i, item.site)
	}
}

// head writes the first n choices of customer i over buf.
func (a *atlas) head(i, n int, buf []Choice) []Choice {
	n = min(n, len(a.sites))
	buf = slices.Grow(buf[:0], n)[:n]
	if n == 0 {
		return buf
	}
	s := sorters.Get().(*sorter)
	defer sorters.Put(s)

	// The nth nearest of a sample is no nearer than the nth of all. This stride
	// leaves about as many sites within that distance as the sample has.
	reach := math.Inf(1)
	if stride := int(math.Sqrt(float64(len(a.sites) / n))); stride > 2 {
		s.items = s.items[:0]
		for j := 0; j < len(a.sites); j += stride {
			s.items = append(s.items, neighbour{site: j})
		}
		a.fill(i, s.items)
		reach = s.nearest(n)[n-1].distance
	}
	a.within(i, reach, s)
	for k, near := range s.nearest(n) {
		buf[k] = a.choice(i, near)
	}
	return buf
}

// upTo returns the choices of customer i that are at most so far.
func (a *atlas) upTo(i int, distance float64) []Choice {
	s := sorters.Get().(*sorter)
	defer sorters.Put(s)
	a.within(i, distance, s)
	choices := make([]Choice, len(s.items))
	if len(choices) > 0 {
		for k, near := range s.nearest(len(choices)) {
			choices[k] = a.choice(i, near)
		}
	}
	return choices
}

func (a *atlas) ranking(i int) []Choice {
	r := &a.rankings[i]
	r.once.Do(func() { r.choices = a.head(i, len(a.sites), nil) })
	return r.choices
}

// favourite returns customer i's first choice among the sites, of which there must be one.
func (a *atlas) favourite(i int, sites []int) Choice {
	// The site that is nearest in space mostly leaves no other to measure.
	from, first, least := a.customers[i].position, sites[0], math.Inf(1)
	for k := 0; k < len(sites) && a.radius > 0; k++ {
		if length := from.squaredTo(a.sites[sites[k]].position); length < least {
			first, least = sites[k], length
		}
	}
	best := neighbour{a.distance(i, first), first}
	horizon := a.horizon(best.distance)
	for _, j := range sites {
		if j == first || from.squaredTo(a.sites[j].position) > horizon {
			continue
		}
		if n := (neighbour{a.distance(i, j), j}); n.compare(best) < 0 {
			best, horizon = n, a.horizon(n.distance)
		}
	}
	return a.choice(i, best)
}

// before returns how many sites customer i ranks before the choice, and how many
// of those are strictly nearer. It measures only those that are about as far.
func (a *atlas) before(i int, c Choice) (rank, nearer int) {
	from, inner, outer := a.customers[i].position, a.foreground(c.Distance), a.horizon(c.Distance)
	tied := 0
	for j := range a.sites {
		switch length := from.squaredTo(a.sites[j].position); {
		case length > outer:
		case length < inner:
			nearer++
		default:
			if d := a.distance(i, j); d < c.Distance {
				nearer++
			} else if d == c.Distance && j < c.Site {
				tied++
			}
		}
	}
	return nearer + tied, nearer
}
