package numbered

import (
	"math"
	"runtime"
	"slices"
	"sync"

	"github.com/pupgen/pupgen/pup"
)

// A graph lists the arcs that leave each vertex.
type graph [][]arc

// An arc leads to a vertex: from a neighbour, or in the queue, from the source.
type arc struct {
	to     int
	length float64
}

func newGraph(vertices int, lengths map[[2]int]float64) graph {
	g := make(graph, vertices)
	for ends, length := range lengths {
		u, v := ends[0], ends[1]
		g[u] = append(g[u], arc{v, length})
		g[v] = append(g[v], arc{u, length})
	}
	return g
}

// shortestPaths returns, for each vertex, all that it reaches, itself included.
func (g graph) shortestPaths() [][]pup.Choice {
	reached := make([][]pup.Choice, len(g))
	workers := runtime.GOMAXPROCS(0)
	var group sync.WaitGroup
	for first := range workers {
		group.Go(func() {
			s := search{graph: g, distance: make([]float64, len(g))}
			for source := first; source < len(g); source += workers {
				reached[source] = slices.Clone(s.dijkstra(source))
			}
		})
	}
	group.Wait()
	return reached
}

// A search holds the space that one worker reuses from source to source.
type search struct {
	graph    graph
	distance []float64
	waiting  queue
	reached  []pup.Choice
}

// dijkstra lists the vertices nearest first, which leaves pup.New little to sort.
func (s *search) dijkstra(source int) []pup.Choice {
	distance := s.distance
	for v := range distance {
		distance[v] = math.Inf(1)
	}
	distance[source], s.reached = 0, s.reached[:0]
	for s.waiting.push(arc{source, 0}); len(s.waiting) > 0; {
		path := s.waiting.pop()
		if path.length > distance[path.to] {
			continue
		}
		s.reached = append(s.reached, pup.Choice{Site: path.to, Cost: path.length, Distance: path.length})
		for _, a := range s.graph[path.to] {
			if length := path.length + a.length; length < distance[a.to] {
				distance[a.to] = length
				s.waiting.push(arc{a.to, length})
			}
		}
	}
	return s.reached
}

// A queue is a binary heap of paths, shortest first. It stands in for
// container/heap, which would allocate on every push.
type queue []arc

func (a arc) before(b arc) bool { return a.length < b.length || a.length == b.length && a.to < b.to }

func (q *queue) push(a arc) {
	*q = append(*q, a)
	heap, k := *q, len(*q)-1
	for ; k > 0 && a.before(heap[(k-1)/2]); k = (k - 1) / 2 {
		heap[k] = heap[(k-1)/2]
	}
	heap[k] = a
}

func (q *queue) pop() arc {
	heap, n := *q, len(*q)-1
	top, last := heap[0], heap[n]
	k := 0
	for child := 1; child < n; k, child = child, 2*child+1 {
		if child+1 < n && heap[child+1].before(heap[child]) {
			child++
		}
		if !heap[child].before(last) {
			break
		}
		heap[k] = heap[child]
	}
	heap[k] = last
	*q = heap[:n]
	return top
}
