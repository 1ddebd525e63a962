package whatif

import (
	"encoding/binary"
	"math"
	"slices"
)

// A Column holds numbers as one of JavaScript's typed arrays. Each is to be divided by the scale.
type Column struct {
	Type  string  `json:"type"`
	Scale float64 `json:"scale"`
	Bytes []byte  `json:"bytes"` // just one number if all are the same
}

// pack takes the narrowest type that keeps every number, or seven digits of each if it rounds.
func pack(values []float64, rounds bool) Column {
	if len(values) > 1 && !slices.ContainsFunc(values, func(x float64) bool { return x != values[0] }) {
		values, rounds = values[:1], false
	}
	c, largest := Column{Type: "Float64", Scale: 1}, math.Inf(1)
	for scale := 1.0; scale <= 1e9 && len(values) > 0; scale *= 10 {
		if !slices.ContainsFunc(values, func(x float64) bool { return !(x >= 0) || math.Round(x*scale)/scale != x }) {
			c.Scale, largest = scale, math.Round(scale*slices.Max(values))
			break
		}
	}
	put := func(x float64) { c.Bytes = binary.LittleEndian.AppendUint64(c.Bytes, math.Float64bits(x)) }
	switch whole := func(x float64) uint32 { return uint32(math.Round(x * c.Scale)) }; {
	case largest <= math.MaxUint8:
		c.Type, put = "Uint8", func(x float64) { c.Bytes = append(c.Bytes, byte(whole(x))) }
	case largest <= math.MaxUint16:
		c.Type, put = "Uint16", func(x float64) { c.Bytes = binary.LittleEndian.AppendUint16(c.Bytes, uint16(whole(x))) }
	case largest <= math.MaxUint32:
		c.Type, put = "Uint32", func(x float64) { c.Bytes = binary.LittleEndian.AppendUint32(c.Bytes, whole(x)) }
	case rounds && !slices.ContainsFunc(values, func(x float64) bool { return math.Abs(x) > math.MaxFloat32 }):
		c.Type, c.Scale = "Float32", 1
		put = func(x float64) { c.Bytes = binary.LittleEndian.AppendUint32(c.Bytes, math.Float32bits(float32(x))) }
	default:
		c.Scale = 1
	}
	c.Bytes = []byte{}
	for _, x := range values {
		put(x)
	}
	return c
}

// bits is a set of numbers from 0.
type bits []byte

func (b *bits) add(k int) {
	*b = append(*b, make([]byte, max(0, k/8+1-len(*b)))...)
	(*b)[k/8] |= 1 << (k % 8)
}
