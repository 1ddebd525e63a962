package roads

import (
	"context"
	"math"
	"slices"
)

// A position is a point of a segment.
type position struct {
	segment int32   // below 0 for a place that has none
	share   float32 // of the segment's length that lies before it
}

// An index finds the lines between two nodes that are near a place. It is a grid of cells.
type index struct {
	*network
	reaches       []reach
	least, most   Place
	cell          Place // its width and height
	columns, rows int
	firstOf       []int32 // by cell
	lines         []int32 // each by its first node's place in the path
}

const (
	farthest = 5000 // metres from a road, beyond which a place has no routes
	margin   = 500  // metres from a road, within which a place counts as inside the extract

	// A road that leads nowhere is taken only if any other is this many metres away, and ten times as far.
	detour = 250
)

func newIndex(n *network) *index {
	x := &index{network: n, reaches: n.reaches(), least: Place{180, 90}, most: Place{-180, -90}}
	for _, node := range n.nodes {
		if p := node.place(); node.known {
			x.least = Place{min(x.least.Lon, p.Lon), min(x.least.Lat, p.Lat)}
			x.most = Place{max(x.most.Lon, p.Lon), max(x.most.Lat, p.Lat)}
		}
	}
	const leastCell, nodesInACell = 0.002, 8 // degrees
	width, height := x.most.Lon-x.least.Lon+leastCell, x.most.Lat-x.least.Lat+leastCell
	side := max(leastCell, math.Sqrt(width*height*nodesInACell/float64(len(n.path))))
	x.cell, x.columns, x.rows = Place{side, side}, int(width/side)+1, int(height/side)+1
	x.firstOf = make([]int32, x.columns*x.rows+2)
	x.eachCell(func(cell int, _ int32) { x.firstOf[cell+2]++ })
	for cell := range x.columns * x.rows {
		x.firstOf[cell+2] += x.firstOf[cell+1]
	}
	x.lines = make([]int32, x.firstOf[len(x.firstOf)-1])
	x.eachCell(func(cell int, line int32) {
		x.lines[x.firstOf[cell+1]] = line
		x.firstOf[cell+1]++
	})
	return x
}

func (x *index) cellOf(p Place) (column, row int) {
	return int(math.Floor((p.Lon - x.least.Lon) / x.cell.Lon)), int(math.Floor((p.Lat - x.least.Lat) / x.cell.Lat))
}

// eachCell visits those of some points along each line, so that none of it is more than half a cell from one.
func (x *index) eachCell(visit func(cell int, line int32)) {
	for _, s := range x.segments {
		for k := s.from; k < s.to; k++ {
			a, b := x.nodes[x.path[k]].place(), x.nodes[x.path[k+1]].place()
			steps, last := 1+math.Floor(math.Hypot(a.Lon-b.Lon, a.Lat-b.Lat)/x.cell.Lon), -1
			for t := 0.5 / steps; t < 1; t += 1 / steps {
				column, row := x.cellOf(Place{a.Lon + t*(b.Lon-a.Lon), a.Lat + t*(b.Lat-a.Lat)})
				if cell := max(0, row)*x.columns + max(0, column); cell != last {
					visit(cell, k)
					last = cell
				}
			}
		}
	}
}

// A candidate is the nearest point of a line.
type candidate struct {
	segment, line int32
	part          float64 // of the line
	metres        float64
}

func (x *index) snapAll(ctx context.Context, places []Place, as layer) (positions []position, stops []Stop) {
	positions, stops = slices.Repeat([]position{{segment: -1}}, len(places)), make([]Stop, len(places))
	for k := 0; k < len(places) && ctx.Err() == nil; k++ {
		p := places[k]
		c, nearest := x.nearest(p, as)
		if c.metres > max(detour, 10*nearest.metres) {
			c = nearest
		}
		b := x.bounds
		isBeyond := b != nil && (p.Lon < b.MinLon || p.Lon > b.MaxLon || p.Lat < b.MinLat || p.Lat > b.MaxLat)
		if stops[k].Metres = c.metres; c.metres > farthest || isBeyond && c.metres > margin {
			stops[k].Outside = true
			continue
		}
		s := x.segments[c.segment]
		positions[k] = position{c.segment, 0}
		if c.line+1 == s.to && c.part == 1 {
			positions[k].share = 1
		} else if s.metres > 0 {
			positions[k].share = min(1, float32(x.along(s.from, c.line)+c.part*x.along(c.line, c.line+1))/s.metres)
		}
		stops[k].CutOff = x.reachOf(c, as)&[]reach{toLargest, fromLargest}[as] == 0
	}
	return positions, stops
}

// reachOf tells where a customer there can go, or from where a site there can be reached.
func (x *index) reachOf(c candidate, as layer) (r reach) {
	s := &x.segments[c.segment]
	atEnd := [2]bool{c.line == s.from && c.part == 0, c.line+1 == s.to && c.part == 1}
	for way, seconds := range s.seconds {
		end := way ^ int(as) ^ 1 // a customer needs the leg's head, and a site its tail
		if v := s.ends[end]; seconds < never || atEnd[end] {
			if x.ways[s.way].local {
				v = x.local[v] + int32(as)
			}
			r |= x.reaches[v]
		}
	}
	return r
}

// nearest returns the nearest point that suits a place, and the nearest of all. Either may be infinitely far.
func (x *index) nearest(p Place, as layer) (suitable, nearest candidate) {
	suitable.metres, nearest.metres = math.Inf(1), math.Inf(1)
	shrink := max(0.01, math.Cos(p.Lat*math.Pi/180))
	column, row := x.cellOf(p)
	for ring := 0; ; ring++ {
		within := (float64(ring) - 1.5) * x.cell.Lon * shrink * metresInADegree // all nearer lines have been seen
		if within > min(farthest, suitable.metres, max(detour, 10*nearest.metres)) {
			return suitable, nearest
		}
		for r := max(0, row-ring); r <= min(x.rows-1, row+ring); r++ {
			step := 1
			if r != row-ring && r != row+ring {
				step = 2 * ring
			}
			for c := column - ring; c <= column+ring; c += step {
				for k := 0; c >= 0 && c < x.columns && k < int(x.firstOf[r*x.columns+c+1]-x.firstOf[r*x.columns+c]); k++ {
					x.consider(p, shrink, x.lines[int(x.firstOf[r*x.columns+c])+k], as, &suitable, &nearest)
				}
			}
		}
	}
}

func (x *index) consider(p Place, shrink float64, line int32, as layer, suitable, nearest *candidate) {
	a, b := x.nodes[x.path[line]].place(), x.nodes[x.path[line+1]].place()
	ax, ay, dx, dy := (a.Lon-p.Lon)*shrink, a.Lat-p.Lat, (b.Lon-a.Lon)*shrink, b.Lat-a.Lat
	c, length := candidate{line: line}, math.Hypot(dx, dy)
	const near = 0.05 / metresInADegree // within this, a place lies at the node
	if c.part = -(ax*dx + ay*dy) / (length * length); !(c.part*length > near) {
		c.part = 0
	} else if (1-c.part)*length < near {
		c.part = 1
	}
	if c.metres = metresInADegree * math.Hypot(ax+c.part*dx, ay+c.part*dy); c.metres >= suitable.metres {
		return
	}
	k, _ := slices.BinarySearchFunc(x.segments, line, func(s segment, line int32) int { return int(s.to - 1 - line) })
	c.segment = int32(k)
	w := x.ways[x.segments[k].way]
	if w.local { // at a junction with a public road, that one counts
		c.metres += 0.1
	}
	if c.metres < nearest.metres {
		*nearest = c
	}
	if c.metres < suitable.metres && !w.remote && x.reachOf(c, as)&[]reach{toLarge, fromLarge}[as] != 0 {
		*suitable = c
	}
}
