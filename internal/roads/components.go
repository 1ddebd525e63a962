package roads

import "slices"

// A reach says how a vertex is joined to the large parts of the network, within which every vertex
// reaches every other. An island's roads are such a part, and a car park behind a gate is not.
type reach uint8

const (
	toLarge reach = 1 << iota
	fromLarge
	toLargest
	fromLargest
)

// reaches returns that of each vertex.
func (n *network) reaches() []reach {
	order, component := n.components()
	metres := make([]float32, len(order))
	for v := range n.count {
		for _, a := range n.into(v) {
			if component[a.tail] == component[v] {
				metres[component[v]] += a.metres
			}
		}
	}
	const large, share = 20_000, 4 // metres in both directions, or a part of the largest
	most, of := slices.Max(metres), make([]reach, len(order))
	for c, length := range metres {
		if length >= min(large, most/share) {
			of[c] = toLarge | fromLarge
		}
		if length == most {
			of[c] |= toLargest | fromLargest
		}
	}
	// In this order, an arc never leads to an earlier component.
	for _, v := range order {
		for _, a := range n.into(v) {
			of[component[v]] |= of[component[a.tail]] & (fromLarge | fromLargest)
		}
	}
	for _, v := range slices.Backward(order) {
		for _, a := range n.into(v) {
			of[component[a.tail]] |= of[component[v]] & (toLarge | toLargest)
		}
	}
	all := make([]reach, n.count)
	for v, c := range component {
		all[v] = of[c]
	}
	return all
}

// components finds the strongly connected ones by Tarjan's method, along the arcs backwards and without recursion.
// It returns the vertices by component, and for each a vertex that stands for its component.
func (n *network) components() (order, component []int32) {
	type visit struct{ vertex, next, number int32 }
	var path []visit
	var open []int32
	low, count := make([]int32, n.count), int32(0)
	order, component = make([]int32, 0, n.count), slices.Repeat([]int32{-1}, int(n.count))
	enter := func(v int32) {
		count++
		low[v], open, path = count, append(open, v), append(path, visit{v, n.first[v], count})
	}
	for root := range n.count {
		if low[root] == 0 {
			enter(root)
		}
		for len(path) > 0 {
			at := &path[len(path)-1]
			if v := at.vertex; at.next < n.first[v+1] {
				if u := n.arcs[at.next].tail; low[u] == 0 {
					enter(u) // this arc comes again once u is done
				} else if at.next++; component[u] < 0 {
					low[v] = min(low[v], low[u])
				}
				continue
			}
			for u := int32(-1); low[at.vertex] == at.number && u != at.vertex; {
				u, open = open[len(open)-1], open[:len(open)-1]
				order, component[u] = append(order, u), at.vertex
			}
			path = path[:len(path)-1]
		}
	}
	return order, component
}
