package whatif

import (
	"encoding/json"
	"maps"
	"math"

	"github.com/pupgen/pupgen/pup"
)

// The lists must fit a budget of bytes. These ways are tried in turn:
//
//  1. whole lists, with every distance and cost as it is;
//  2. for points alone, no lists: the script takes the nearest open site;
//  3. whole lists, whose distances the script measures between the places, if that is what they are;
//  4. lists that end once they hold so many of the plan's sites, with rounded values if that leaves too few.
//
// A cost that is just the demand times the distance is always left out.

// budget returns the bytes that are left for the lists before they are encoded as text. It aims at a page of
// 5 MB for up to 5,000 copies, and of 15 MB for 50,000 or more, of which some bytes are taken.
func (d *Data) budget(taken int) int {
	const least, points = 1_000_000, 16
	text, _ := json.Marshal(d) // the page reports a failure, when it does this again
	left := 4_800_000 + 215*min(max(0, d.Copies-5000), 45_000) - taken - len(text)
	return max(least, left*3/4-points*d.Copies)
}

// mostRead is the most pairs that are looked at, which takes about a second.
const mostRead = 20_000_000

type lister struct {
	*Data
	in       *pup.Instance
	plans    []pup.Plan
	buf      []pup.Choice
	isTravel bool // costs follow from distances
	measured bool // and distances from places
}

func (d *Data) addLists(in *pup.Instance, s Setting) bool {
	l := &lister{Data: d, in: in, plans: s.Plans}
	room, plain := d.budget(s.Taken), pup.Metric{}
	if in.Geographic() {
		plain.Formula = pup.GreatCircle
	}
	if in.OnDemand() && in.Metric() == plain && 9*in.NumPairs() > room {
		d.addPoints(in, "lon", "lat", func(p pup.Point) pup.Point { return p }, false)
		return true
	} else if in.NumPairs() > mostRead {
		return false
	}
	l.survey(plain)
	whole := func(list []pup.Choice) int { return len(list) }
	if l.fill(whole, room, false, false) {
		return true
	}
	if l.measured {
		d.addPoints(in, "lon", "lat", func(p pup.Point) pup.Point { return p }, false)
	}
	for _, sites := range []int{math.MaxInt, 8, 5, 3, -3, -2, -1} {
		if l.fill(l.reaching(max(sites, -sites)), room, l.measured, sites < 0) {
			return true
		}
	}
	return false
}

// list returns a copy's ranking, and its favourite rival after that. It lasts until the next call.
func (l *lister) list(i int) []pup.Choice {
	if l.in.OnDemand() {
		l.buf = l.in.Head(i, l.in.NumSites(), l.buf)
		return l.buf
	}
	l.buf = append(l.buf[:0], l.in.Ranking(i)...)
	if rival, ok := l.in.Rival(i); ok {
		l.buf = append(l.buf, rival)
	}
	return l.buf
}

func (l *lister) survey(plain pup.Metric) {
	in := l.in
	near := func(a, b float64) bool { return math.Abs(a-b) <= 1e-15*math.Abs(b) }
	l.isTravel, l.measured = in.HasDistances(), in.HasDistances()
	for i := 0; i < l.Copies && (l.isTravel || l.measured); i++ {
		for _, c := range l.list(i) {
			from, to := in.Who(i).Location, in.Site(c.Site).Location
			l.isTravel = l.isTravel && (c.Site >= in.NumSites() || near(c.Cost, in.Share(i)*in.Demand(i)*c.Distance))
			l.measured = l.measured && from != nil && to != nil && near(c.Distance, plain.Between(*from, *to))
		}
	}
}

// reaching returns how long a list must be to hold so many sites of the page's plan, and one of each other plan.
func (l *lister) reaching(sites int) func(list []pup.Choice) int {
	holds := make([][]bool, len(l.plans))
	for k, plan := range l.plans {
		holds[k] = make([]bool, len(l.Sites))
		for _, j := range plan {
			holds[k][j] = true
		}
	}
	return func(list []pup.Choice) (length int) {
		for k, open := range holds {
			n, wanted := 0, []int{sites, 1}[min(k, 1)]
			for ; n < len(list) && wanted > 0; n++ {
				if open[list[n].Site] {
					wanted--
				}
			}
			length = max(length, n)
		}
		return length
	}
}

// fill adds the lists, and reports whether they fit.
func (l *lister) fill(length func([]pup.Choice) int, room int, measures, rounds bool) bool {
	var lengths, sites, distances, costs []float64
	var tied, cut bits
	hasDistances, least := l.in.HasDistances() && !measures, 1
	if hasDistances || !l.isTravel {
		least++
	}
	for i := range l.Copies {
		list := l.list(i)
		n := length(list)
		if lengths = append(lengths, float64(n)); n < len(list) {
			cut.add(i)
		}
		for k, c := range list[:n] {
			if k > 0 && c.Preference == list[k-1].Preference {
				tied.add(len(sites))
			}
			if sites = append(sites, float64(c.Site)); hasDistances {
				distances = append(distances, c.Distance)
			}
			if !l.isTravel {
				costs = append(costs, c.Cost)
			}
		}
		if least*len(sites) > room {
			return false
		}
	}
	columns := map[string]Column{"length": pack(lengths, false), "site": pack(sites, false),
		"tied": {"Uint8", 1, append(tied, 0, 0)}, "cut": {"Uint8", 1, append(cut, 0, 0)}}
	if hasDistances {
		columns["distance"] = pack(distances, rounds)
	}
	if !l.isTravel {
		columns["cost"] = pack(costs, rounds)
	}
	for _, c := range columns {
		room -= len(c.Bytes)
	}
	if room >= 0 {
		maps.Copy(l.Columns, columns)
		l.Rounded = columns["distance"].Type == "Float32" || columns["cost"].Type == "Float32"
	}
	return room >= 0
}
