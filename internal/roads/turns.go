package roads

import "slices"

// A turn is a leg that is taken from a vertex.
type turn struct {
	from int32
	onto leg
}

// restrictTurns gives each leg from which some turns are forbidden a vertex of its own to end at,
// which lacks those turns. Local roads have no such vertices, so restrictions from or onto them do not count.
func (n *network) restrictTurns() {
	n.turns, n.heads, n.banned = map[int32][]int32{}, map[leg]int32{}, map[turn]bool{}
	leavingFrom := map[int32][]leg{} // by node
	for _, r := range n.restrictions {
		if k := n.find(r.via); k >= 0 && n.nodes[k].obstacle != barrier {
			leavingFrom[int32(k)] = []leg{}
		}
	}
	for k := 0; k < len(n.segments) && len(leavingFrom) > 0; k++ {
		s := n.segments[k]
		for way, at := range []int32{n.path[s.from], n.path[s.to]} {
			if legs, ok := leavingFrom[at]; ok {
				leavingFrom[at] = append(legs, leg{int32(k), int32(way)})
			}
		}
	}
	wayOf := func(l leg) way { return n.ways[n.segments[l.segment].way] }
	for _, r := range n.restrictions {
		legs := leavingFrom[int32(n.find(r.via))]
		// A restriction to a way that is not there is a fault of the map, or lies at the extract's border.
		if !slices.ContainsFunc(legs, func(l leg) bool { return slices.Contains(r.to, wayOf(l).id) }) {
			continue
		}
		for _, back := range legs {
			if !slices.Contains(r.from, wayOf(back).id) || wayOf(back).local {
				continue
			}
			from := n.copyFor(leg{back.segment, 1 - back.way})
			for _, onto := range legs {
				// A way that runs through the junction has two legs, of which only one is a U-turn.
				named := slices.Contains(r.to, wayOf(onto).id) &&
					(wayOf(onto).id != wayOf(back).id || (onto == back) == r.uTurn)
				if named != r.only {
					n.banned[turn{from, onto}] = true
				}
			}
		}
	}
}

func (n *network) copyFor(l leg) int32 {
	if _, ok := n.heads[l]; !ok {
		v := n.segments[l.segment].ends[1-l.way]
		n.heads[l], n.turns[v], n.count = n.count, append(n.turns[v], n.count), n.count+1
	}
	return n.heads[l]
}
