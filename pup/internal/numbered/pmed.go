package numbered

import (
	"fmt"

	"github.com/pupgen/pupgen/internal/files/textio"
	"github.com/pupgen/pupgen/pup"
)

// edgeWords is the length of the line "u v length".
const edgeWords = 3

// An edge joins two vertices, which count from 0, the lower one first.
type edge struct {
	ends   [2]int
	length float64
}

// readPmed reads OR-Library's "vertices edges p" and the undirected edges. Every
// vertex is a customer and a site, and a pair's cost is its shortest path.
func readPmed(s *scanner) (*File, error) {
	header, err := s.header("the number of vertices", "the number of edges", "P")
	if err != nil {
		return nil, err
	}
	vertices, edges := header[0], header[1]
	if vertices < 1 {
		return nil, s.errorf("the header promises %d vertices; expected 1 or more", vertices)
	} else if vertices > pup.MaxPairs/vertices {
		return nil, s.errorf("the header promises %d vertices, which is over the limit of %d pairs", vertices, pup.MaxPairs)
	}
	if err := CheckSize(s.name, vertices, vertices); err != nil {
		return nil, err
	}
	d := newFile("an OR-Library pmed graph", s.line)
	lengths := map[[2]int]float64{}
	for k := range edges {
		if !s.next() {
			return nil, s.errorf("the file ends after %d of the %d edges that the header promises", k, edges)
		}
		e, err := s.edge(vertices)
		if err != nil {
			return nil, err
		}
		lengths[e.ends] = e.length // the published optima need the last of a repeated edge
	}
	if err := s.end(fmt.Sprintf("%d edges", edges)); err != nil {
		return nil, err
	}
	d.Problem = pup.Problem{P: header[2], Sites: make([]pup.Site, vertices), HasDistances: true}
	for _, reached := range newGraph(vertices, lengths).shortestPaths() {
		d.Customers = append(d.Customers, pup.Customer{Choices: reached})
	}
	if reached := len(d.Customers[0].Choices); reached < vertices {
		d.notef("%s is not connected: vertex 1 reaches %d of the %d vertices, and a pair without a path cannot be used", s.name, reached, vertices)
	}
	return d, nil
}

func (s *scanner) edge(vertices int) (edge, error) {
	if len(s.words) != edgeWords {
		return edge{}, s.errorf(`found %s; expected an edge, as "vertex vertex length"`, s.found())
	}
	var ends [2]int
	for k := range ends {
		v, ok := whole(s.words[k])
		if !ok || v < 1 || v > vertices {
			return edge{}, s.errorf("found %s; expected a vertex from 1 to %d", textio.Quote(s.words[k]), vertices)
		}
		ends[k] = v - 1
	}
	length, ok := textio.Number(s.words[2])
	if !ok || length < 0 {
		return edge{}, s.errorf("the length of the edge is %s; expected a number, 0 or more", textio.Quote(s.words[2]))
	}
	return edge{[2]int{min(ends[0], ends[1]), max(ends[0], ends[1])}, length}, nil
}
