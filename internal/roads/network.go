package roads

import (
	"context"
	"errors"
	"maps"
	"math"
	"slices"
)

// A network is a directed graph whose vertices are the junctions.
//
// A road that is only for local traffic must not carry anyone through. So its junctions have two more vertices
// each, one for leaving and one for arriving, and its arcs join only those. The first leads on to the
// public vertex, and that to the second.
type network struct {
	*extract
	segments []segment
	first    []int32 // by vertex: where its incoming arcs start
	arcs     []arc

	local  map[int32]int32   // by public vertex: the one for leaving. That for arriving is the next.
	turns  map[int32][]int32 // by public vertex: its copies for the legs that have restrictions
	heads  map[leg]int32     // where a leg does not end at its junction's own vertex
	banned map[turn]bool
	count  int32
}

// A segment is a stretch of a way between two junctions.
type segment struct {
	way      int32
	from, to int32    // in the extract's path, both included
	ends     [2]int32 // the public vertices there
	metres   float32
	seconds  [2]float32 // forward and backward; never where it is closed
}

// A leg is a segment in one direction: 0 is forward.
type leg struct{ segment, way int32 }

type arc struct {
	tail int32
	label
}

// A label is the time and the length of a route.
type label struct{ seconds, metres float32 }

const (
	labelBytes = 8
	never      = 1e30
)

// A layer is one of the kinds of vertex at a junction of local roads.
type layer int32

const leaving, arriving layer = 0, 1

func (n *network) vertices() int { return int(n.count) }

func newNetwork(ctx context.Context, e *extract) (*network, error) {
	n := &network{extract: e, local: map[int32]int32{}}
	if n.cut(); len(n.segments) == 0 {
		return nil, errors.New("the extract has no roads for this way to travel")
	} else if err := ctx.Err(); err != nil {
		return nil, err
	}
	for _, s := range n.segments {
		for _, v := range s.ends {
			if _, ok := n.local[v]; !ok && n.ways[s.way].local {
				n.local[v], n.count = n.count, n.count+2
			}
		}
	}
	n.restrictTurns()
	n.ids = nil
	n.first = make([]int32, n.count+2)
	n.eachArc(func(head int32, _ arc) { n.first[head+2]++ })
	for v := range n.count {
		n.first[v+2] += n.first[v+1]
	}
	n.arcs = make([]arc, n.first[n.count+1])
	n.eachArc(func(head int32, a arc) {
		n.arcs[n.first[head+1]] = a
		n.first[head+1]++
	})
	return n, ctx.Err()
}

func (n *network) into(v int32) []arc { return n.arcs[n.first[v]:n.first[v+1]] }

// cut makes the segments. Each that ends at a barrier gets a vertex of its own there, so that nothing passes.
func (n *network) cut() {
	vertexOf := n.numberJunctions()
	vertexAt := func(k int32) int32 {
		if n.nodes[n.path[k]].obstacle == barrier || vertexOf[n.path[k]] < 0 {
			n.count++
			return n.count - 1
		}
		return vertexOf[n.path[k]]
	}
	segments := 0
	for _, k := range n.path {
		if vertexOf[k] >= 0 {
			segments++
		}
	}
	n.segments = make([]segment, 0, segments)
	for w, way := range n.ways {
		first, whole := len(n.segments), float32(0)
		for from := way.from; from < way.to-1; {
			to := from
			for to+1 < way.to && n.nodes[n.path[from]].known && n.nodes[n.path[to+1]].known &&
				(to == from || vertexOf[n.path[to]] < 0) {
				to++
			}
			if to > from {
				s := segment{way: int32(w), from: from, to: to, ends: [2]int32{vertexAt(from), vertexAt(to)}}
				s.metres = float32(n.along(from, to))
				n.segments, whole = append(n.segments, s), whole+s.metres
			}
			from = max(to, from+1)
		}
		for k := first; k < len(n.segments); k++ {
			n.time(&n.segments[k], whole)
		}
	}
}

// numberJunctions returns the vertex of each node, or -1. Neighbours get near numbers, which
// keeps a search in the processor's cache.
func (n *network) numberJunctions() []int32 {
	uses := make([]int32, len(n.nodes))
	for _, k := range n.path {
		uses[k]++
	}
	for _, w := range n.ways {
		uses[n.path[w.from]]++
		uses[n.path[w.to-1]]++
	}
	var junctions []uint64
	for k, node := range n.nodes {
		if node.known && (uses[k] > 1 || node.obstacle == barrier) {
			const cell = 17 // bits: about a kilometre
			junctions = append(junctions, uint64(interleave(uint32(node.x)>>cell, uint32(node.y)>>cell))<<32|uint64(k))
		}
		uses[k] = -1
	}
	slices.Sort(junctions)
	for v, key := range junctions {
		uses[uint32(key)] = int32(v)
	}
	n.count = int32(len(junctions))
	return uses
}

// interleave returns the place of a cell along Morton's curve.
func interleave(x, y uint32) (code uint32) {
	for bit := range 15 {
		code |= (x>>bit&1)<<(2*bit) | (y>>bit&1)<<(2*bit+1)
	}
	return code
}

// time sets a segment's seconds. Whole is the length of its way.
func (n *network) time(s *segment, whole float32) {
	w, waits := n.ways[s.way], [2]float32{}
	for k := s.from; k <= s.to; k++ {
		if n.nodes[n.path[k]].obstacle != signals {
			continue
		}
		if k > s.from {
			waits[0] += signalSeconds
		}
		if k < s.to {
			waits[1] += signalSeconds
		}
	}
	for way, speed := range w.speed {
		switch {
		case speed == 0:
			s.seconds[way] = never
		case w.seconds > 0 && whole > 0:
			s.seconds[way] = w.seconds * s.metres / whole
		default:
			s.seconds[way] = s.metres/speed + waits[way]
		}
	}
}

const metresInADegree = 6371008.8 * math.Pi / 180

// along returns the metres between two places in the path.
func (n *network) along(from, to int32) (metres float64) {
	for k := from; k < to; k++ {
		a, b := n.nodes[n.path[k]].place(), n.nodes[n.path[k+1]].place()
		east := math.Remainder(a.Lon-b.Lon, 360) * math.Cos((a.Lat+b.Lat)*math.Pi/360)
		metres += metresInADegree * math.Hypot(east, a.Lat-b.Lat)
	}
	return metres
}

// head returns the vertex at which a leg ends.
func (n *network) head(l leg, in layer) int32 {
	s := &n.segments[l.segment]
	if n.ways[s.way].local {
		return n.local[s.ends[1-l.way]] + int32(in)
	} else if v, ok := n.heads[l]; ok {
		return v
	}
	return s.ends[1-l.way]
}

// tails appends the vertices from which a leg may be taken.
func (n *network) tails(all []int32, l leg, in layer) []int32 {
	s := &n.segments[l.segment]
	if n.ways[s.way].local {
		return append(all, n.local[s.ends[l.way]]+int32(in))
	}
	all = append(all, s.ends[l.way])
	for _, v := range n.turns[s.ends[l.way]] {
		if !n.banned[turn{v, l}] {
			all = append(all, v)
		}
	}
	return all
}

func (n *network) eachArc(visit func(head int32, a arc)) {
	var tails []int32
	for k, s := range n.segments {
		for way, seconds := range s.seconds {
			for in := leaving; seconds < never && (in == leaving || in == arriving && n.ways[s.way].local); in++ {
				l := leg{int32(k), int32(way)}
				tails = n.tails(tails[:0], l, in)
				for _, tail := range tails {
					visit(n.head(l, in), arc{tail, label{seconds, s.metres}})
				}
			}
		}
	}
	for _, v := range slices.Sorted(maps.Keys(n.local)) {
		visit(v, arc{tail: n.local[v]})
		for _, tail := range append([]int32{v}, n.turns[v]...) {
			visit(n.local[v]+int32(arriving), arc{tail: tail})
		}
	}
}
