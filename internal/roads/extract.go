package roads

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/paulmach/osm"
	"github.com/paulmach/osm/osmpbf"

	"github.com/pupgen/pupgen/internal/memory"
)

// An extract holds what one mode of travel can use.
type extract struct {
	ways         []way
	path         []int32 // the ways' nodes, one way after another
	ids          []int64 // of the nodes, in rising order
	nodes        []node
	restrictions []restriction
	bounds       *osm.Bounds // nil if the file does not say
}

type way struct {
	passage
	id       int64
	from, to int32 // in the extract's path
}

// A node has its longitude and latitude in units of 1e-7 degrees, as OpenStreetMap keeps them.
type node struct {
	x, y  int32
	known bool // an extract may lack the nodes of a way beyond its border
	obstacle
}

func (n node) place() Place { return Place{float64(n.x) / 1e7, float64(n.y) / 1e7} }

// A restriction forbids some turns at a node, or all but those.
type restriction struct {
	from, to    []int64 // ways
	via         int64
	only, uTurn bool
}

// bytesForANode is about what a node of a way takes until the network stands, if it is a junction.
const bytesForANode = 90

func readExtract(ctx context.Context, file io.ReaderAt, size int64, m mode, opts Options) (*extract, error) {
	e, r := new(extract), &scan{file: file, size: size, opts: opts}
	var refs []int64
	err := r.run(ctx, "reading the roads", func(s *osmpbf.Scanner) {
		s.SkipNodes = true
		s.FilterWay = func(w *osm.Way) bool { return w.Tags.Find("highway") != "" || w.Tags.Find("route") == "ferry" }
		s.FilterRelation = func(r *osm.Relation) bool { return m.restrictionOf(r.Tags) != "" }
	}, func(o osm.Object) error {
		w, isWay := o.(*osm.Way)
		if !isWay {
			e.addRestriction(o.(*osm.Relation), m)
			return nil
		}
		p, from := m.passageOf(w.Tags), len(refs)
		for k := 0; k < len(w.Nodes) && p.isOpen(); k++ {
			refs = append(refs, int64(w.Nodes[k].ID))
		}
		if len(refs) > from {
			e.ways = append(e.ways, way{p, int64(w.ID), int32(from), int32(len(refs))})
		}
		return checkSize(from, len(refs))
	})
	if err != nil {
		return nil, err
	}
	e.bounds, e.ids = r.bounds, slices.Clone(refs)
	slices.Sort(e.ids)
	e.ids = slices.Clone(slices.Compact(e.ids))
	e.path, e.nodes = make([]int32, len(refs)), make([]node, len(e.ids))
	for k, id := range refs {
		e.path[k] = int32(e.find(id))
	}
	return e, r.run(ctx, "reading their nodes", func(s *osmpbf.Scanner) {
		s.SkipWays, s.SkipRelations = true, true
		s.FilterNode = func(n *osm.Node) bool { return e.find(int64(n.ID)) >= 0 }
	}, func(o osm.Object) error {
		n := o.(*osm.Node)
		if !(math.Abs(n.Lon) <= 180 && math.Abs(n.Lat) <= 90) {
			return errDamaged
		}
		e.nodes[e.find(int64(n.ID))] = node{int32(math.Round(n.Lon * 1e7)), int32(math.Round(n.Lat * 1e7)), true,
			m.obstacleOf(n.Tags)}
		return nil
	})
}

// checkSize looks at the memory whenever the ways' nodes have passed another million.
func checkSize(before, nodes int) error {
	const step, most, advice = 1 << 20, 1 << 28, "; cut the region out with osmium extract, or use OSRM or Valhalla"
	if nodes > most {
		return fmt.Errorf("the roads of the extract have over %d million nodes%s", most/1_000_000, advice)
	} else if before/step == nodes/step {
		return nil
	}
	if err := memory.Check("the network of the extract", bytesForANode*int64(nodes)); err != nil {
		return fmt.Errorf("%w%s", err, advice)
	}
	return nil
}

// find returns the index of a node, or -1.
func (e *extract) find(id int64) int {
	if k, ok := slices.BinarySearch(e.ids, id); ok {
		return k
	}
	return -1
}

// addRestriction passes over one that runs via ways, and not via one node.
func (e *extract) addRestriction(relation *osm.Relation, m mode) {
	kind := m.restrictionOf(relation.Tags)
	r := restriction{only: strings.HasPrefix(kind, "only_"), uTurn: strings.HasSuffix(kind, "_u_turn")}
	vias := 0
	for _, member := range relation.Members {
		switch {
		case member.Role == "via" && member.Type == osm.TypeNode:
			r.via, vias = member.Ref, vias+1
		case member.Role == "from" && member.Type == osm.TypeWay:
			r.from = append(r.from, member.Ref)
		case member.Role == "to" && member.Type == osm.TypeWay:
			r.to = append(r.to, member.Ref)
		}
	}
	if vias == 1 && r.to != nil && (r.only || strings.HasPrefix(kind, "no_")) && !strings.HasSuffix(kind, "_on_red") {
		e.restrictions = append(e.restrictions, r)
	}
}

// A scan goes through a file.
type scan struct {
	file   io.ReaderAt
	size   int64
	opts   Options
	bounds *osm.Bounds
	offset atomic.Int64
}

func (r *scan) Read(p []byte) (int, error) {
	n, err := r.file.ReadAt(p, r.offset.Load())
	r.offset.Add(int64(n))
	return n, err
}

func (r *scan) run(ctx context.Context, task string, set func(*osmpbf.Scanner), take func(osm.Object) error) error {
	reading, stop := context.WithCancel(ctx)
	r.offset.Store(0)
	blocks := &blockReader{blocks: checkedBlocks(reading, r, r.opts.Threads)}
	s := osmpbf.New(reading, blocks, r.opts.Threads)
	set(s)
	header, err := s.Header()
	if err == nil && slices.Contains(header.RequiredFeatures, "HistoricalInformation") {
		err = errHistory
	}
	for seen := 0; err == nil && s.Scan(); seen++ {
		if err = take(s.Object()); seen%(1<<14) == 0 {
			r.opts.Progress(task, float64(r.offset.Load())/float64(r.size))
		}
	}
	fault := s.Err()
	stop()
	_ = s.Close() // it only waits
	if !errors.Is(blocks.err, io.EOF) {
		err = cmp.Or(blocks.err, err)
	}
	if err == nil && fault != nil || err != nil && header == nil && blocks.err == nil {
		err = fmt.Errorf("%w (%v)", errDamaged, cmp.Or(fault, err)) //nolint:errorlint // the cause is for people
	} else if err == nil {
		r.bounds = header.Bounds
	}
	return cmp.Or(ctx.Err(), err)
}

var errHistory = errors.New("the extract holds the map's history; take one moment of it with osmium time-filter")
