package testkit

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"math"
	"slices"
	"strings"

	"google.golang.org/protobuf/encoding/protowire"
)

// A StreetMap is a made-up extract of OpenStreetMap. Tags are written as in "highway=primary oneway=yes",
// with ~ for a space in a value.
type StreetMap struct {
	nodes     []mapNode
	ways      []mapElement
	relations []mapElement
}

type mapNode struct {
	lon, lat float64
	tags     string
}

type mapElement struct {
	refs []int64
	tags string
}

// Node adds one, and returns its id.
func (m *StreetMap) Node(lon, lat float64, tags string) int64 {
	m.nodes = append(m.nodes, mapNode{lon, lat, tags})
	return int64(len(m.nodes))
}

// Way adds one, and returns its id.
func (m *StreetMap) Way(tags string, nodes ...int64) int64 {
	m.ways = append(m.ways, mapElement{nodes, tags})
	return int64(len(m.ways))
}

// Restriction adds a relation from a way, via a node, to a way.
func (m *StreetMap) Restriction(tags string, from, via, to int64) {
	m.relations = append(m.relations, mapElement{[]int64{from, via, to}, tags})
}

type message []byte

func (m message) with(field protowire.Number, data []byte) message {
	return protowire.AppendBytes(protowire.AppendTag(m, field, protowire.BytesType), data)
}

func (m message) withNumber(field protowire.Number, x int) message {
	return protowire.AppendVarint(protowire.AppendTag(m, field, protowire.VarintType), uint64(x))
}

func differences(values []int64) (packed []byte) {
	for k, x := range values {
		if k > 0 {
			x -= values[k-1]
		}
		packed = protowire.AppendVarint(packed, protowire.EncodeZigZag(x))
	}
	return packed
}

// texts is a block's table of strings.
type texts []string

func (t *texts) add(packed []byte, text string) []byte {
	if !slices.Contains(*t, text) {
		*t = append(*t, text)
	}
	return protowire.AppendVarint(packed, uint64(slices.Index(*t, text)))
}

// PBF returns the map as a file, whose blocks are packed or not.
func (m *StreetMap) PBF(packed bool) []byte {
	var file []byte
	block := func(kind string, content []byte) {
		blob := message{}.with(1, content)
		if packed {
			var data bytes.Buffer
			w, _ := zlib.NewWriterLevel(&data, zlib.BestSpeed)
			_, _ = w.Write(content) // a buffer takes everything
			_ = w.Close()
			blob = message{}.withNumber(2, len(content)).with(3, data.Bytes())
		}
		header := message{}.with(1, []byte(kind)).withNumber(3, len(blob))
		file = append(append(binary.BigEndian.AppendUint32(file, uint32(len(header))), header...), blob...)
	}
	block("OSMHeader", message{}.with(4, []byte("OsmSchema-V0.6")).with(4, []byte("DenseNodes")))
	const perBlock = 8000
	for kind, count := range []int{len(m.nodes), len(m.ways), len(m.relations)} {
		for first := 0; first < count; first += perBlock {
			t, table := &texts{""}, message{}
			group := m.group(kind, first, min(count, first+perBlock), t)
			for _, text := range *t {
				table = table.with(1, []byte(text))
			}
			block("OSMData", message{}.with(1, table).with(2, group))
		}
	}
	return file
}

// group holds some of the nodes, the ways or the relations, which are the kinds 0 to 2.
func (m *StreetMap) group(kind, first, end int, t *texts) (group message) {
	if kind == 0 {
		var ids, lats, lons []int64
		var tags []byte
		for k, n := range m.nodes[first:end] {
			ids = append(ids, int64(first+k+1))
			lats, lons = append(lats, int64(math.Round(1e7*n.lat))), append(lons, int64(math.Round(1e7*n.lon)))
			for tag := range strings.FieldsSeq(n.tags) {
				key, value, _ := strings.Cut(tag, "=")
				tags = t.add(t.add(tags, key), value)
			}
			tags = append(tags, 0)
		}
		return group.with(2, message{}.with(1, differences(ids)).with(8, differences(lats)).with(9,
			differences(lons)).with(10, tags))
	}
	for k, e := range [][]mapElement{m.ways, m.relations}[kind-1][first:end] {
		var keys, values []byte
		for tag := range strings.FieldsSeq(e.tags) {
			key, value, _ := strings.Cut(tag, "=")
			keys, values = t.add(keys, key), t.add(values, strings.ReplaceAll(value, "~", " "))
		}
		element := message{}.withNumber(1, first+k+1).with(2, keys).with(3, values)
		if kind == 1 {
			group = group.with(3, element.with(8, differences(e.refs)))
		} else {
			roles := t.add(t.add(t.add(nil, "from"), "via"), "to")
			group = group.with(4, element.with(8, roles).with(9, differences(e.refs)).with(10, []byte{1, 0, 1}))
		}
	}
	return group
}
