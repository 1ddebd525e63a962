package roads

import "context"

// A search finds the fastest route from every vertex to one site. It is Dijkstra's method with Dial's buckets: each
// holds the vertices of one second, in any order, and a vertex whose route gets shorter is simply visited again.
type search struct {
	*network
	limit   float32 // in seconds
	labels  []label
	buckets [][]visit // a ring
	later   []visit   // those beyond the ring
	now     int       // the second that is being emptied
	waiting int       // in the ring
	tails   []int32
}

type visit struct {
	vertex  int32
	seconds float32 // if its label has fallen since, the visit is void
}

const ring = 1 << 11

func newSearch(n *network, limit float32) *search {
	return &search{network: n, limit: limit, labels: make([]label, n.count), buckets: make([][]visit, ring)}
}

// toSite returns the route from each start.
func (s *search) toSite(ctx context.Context, site position, starts []position) []label {
	for v := range s.labels {
		s.labels[v] = label{seconds: never}
	}
	if s.now = 0; site.segment >= 0 {
		s.seed(site)
		s.run(ctx)
	}
	routes := make([]label, len(starts))
	for i, start := range starts {
		if routes[i] = s.from(start, site); routes[i].seconds > s.limit {
			routes[i].seconds = never
		}
	}
	return routes
}

// part returns the label of a share of a leg. None of it takes no time, even against a one-way street.
func (s *search) part(l leg, share float32) label {
	if g := &s.segments[l.segment]; share > 0 && g.seconds[l.way] < never {
		return label{share * g.seconds[l.way], share * g.metres}
	} else if share != 0 {
		return label{seconds: never}
	}
	return label{}
}

// before returns the share of a leg that lies before a position.
func (p position) before(way int32) float32 { return [2]float32{p.share, 1 - p.share}[way] }

func (s *search) seed(site position) {
	for way := range int32(2) {
		l, g := leg{site.segment, way}, &s.segments[site.segment]
		s.tails = s.network.tails(s.tails[:0], l, arriving)
		if site.before(way) == 0 && !s.ways[g.way].local { // it lies at the junction, so nobody need turn
			s.tails = append(s.tails, s.turns[g.ends[way]]...)
		}
		for _, v := range s.tails {
			s.improve(v, s.part(l, site.before(way)))
		}
	}
}

func (s *search) improve(v int32, l label) {
	if l.seconds >= s.labels[v].seconds || l.seconds > s.limit {
		return
	}
	s.labels[v] = l
	s.file(visit{v, l.seconds})
}

func (s *search) file(v visit) {
	if v.seconds < float32(s.now+ring-1) {
		bucket := &s.buckets[max(int(v.seconds), s.now)%ring]
		*bucket, s.waiting = append(*bucket, v), s.waiting+1
	} else {
		s.later = append(s.later, v)
	}
}

func (s *search) run(ctx context.Context) {
	for ; s.waiting+len(s.later) > 0; s.now++ {
		if s.waiting == 0 || s.now%(ring/2) == 0 {
			if s.refill(); ctx.Err() != nil {
				return
			}
		}
		bucket := &s.buckets[s.now%ring]
		for k := 0; k < len(*bucket); k++ {
			v := (*bucket)[k]
			if l := s.labels[v.vertex]; l.seconds == v.seconds {
				for _, a := range s.into(v.vertex) {
					s.improve(a.tail, label{l.seconds + a.seconds, l.metres + a.metres})
				}
			}
		}
		*bucket, s.waiting = (*bucket)[:0], s.waiting-len(*bucket)
	}
}

// refill moves the visits that have come near into the ring. If that is empty, time jumps to the first of them.
func (s *search) refill() {
	later := s.later
	if s.later = nil; s.waiting == 0 {
		first := float32(never)
		for _, v := range later {
			first = min(first, v.seconds)
		}
		s.now = max(s.now, int(first))
	}
	for _, v := range later {
		s.file(v)
	}
}

// from returns the route from a start, which takes either way along its segment.
func (s *search) from(start, site position) label {
	best := label{seconds: never}
	for way := int32(0); way < 2 && start.segment >= 0; way++ {
		l, g := leg{start.segment, way}, &s.segments[start.segment]
		head, rest := s.head(l, leaving), start.before(1-way)
		if rest == 0 && !s.ways[g.way].local {
			head = g.ends[1-way]
		}
		first, then := s.part(l, rest), s.labels[head]
		if first.seconds+then.seconds < best.seconds {
			best = label{first.seconds + then.seconds, first.metres + then.metres}
		}
		if start.segment == site.segment {
			if direct := s.part(l, site.before(way)-start.before(way)); direct.seconds < best.seconds {
				best = direct
			}
		}
	}
	return best
}
