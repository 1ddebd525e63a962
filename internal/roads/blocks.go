package roads

import (
	"bufio"
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/klauspost/compress/zlib"
	"google.golang.org/protobuf/encoding/protowire"
)

// The library trusts a file: it panics on an index that is out of range, in goroutines of its own, and takes some
// cuts for the end. So each block is unpacked and checked here first, and then handed on as it is.

const maxHeader, maxBlock = 64 << 10, 32<<20 - 16 // bytes, by the format

var (
	errNoPBF = errors.New("this is no OpenStreetMap extract in the PBF format; convert XML or a packed file with: " +
		"osmium cat FILE -o region.osm.pbf")
	errCut     = errors.New("the extract is cut off; download it again")
	errDamaged = errors.New("the extract is damaged; download it again")
	errLayout  = errors.New("the extract has no dense nodes, or another packing than zlib; write it anew with: " +
		"osmium cat FILE -o region.osm.pbf")
)

type block struct {
	data []byte // framed, as in a file
	err  error
	done chan struct{}
}

// checkedBlocks yields a file's blocks in their order. It stops after the first that has an error.
func checkedBlocks(ctx context.Context, file io.Reader, threads int) <-chan *block {
	blocks, from := make(chan *block, threads), bufio.NewReader(file)
	go func() {
		defer close(blocks)
		for first := true; ; first = false {
			kind, blob, err := nextBlob(from)
			switch {
			case first && (kind != "OSMHeader" || errors.Is(err, errDamaged)):
				err = errNoPBF
			case errors.Is(err, io.EOF):
				return
			case err == nil && !first && kind != "OSMData":
				continue // the format has readers pass over kinds that they do not know
			}
			b := &block{err: err, done: make(chan struct{})}
			go func() {
				defer close(b.done)
				if b.err == nil {
					b.data, b.err = unpack(kind, blob)
				}
			}()
			select {
			case blocks <- b:
			case <-ctx.Done():
				return
			}
			if err != nil {
				return
			}
		}
	}()
	return blocks
}

// A blockReader joins checked blocks into a file for the library.
type blockReader struct {
	blocks <-chan *block
	rest   []byte
	err    error
}

func (r *blockReader) Read(p []byte) (int, error) {
	for len(r.rest) == 0 && r.err == nil {
		if b, ok := <-r.blocks; ok {
			<-b.done
			r.rest, r.err = b.data, b.err
		} else {
			r.err = io.EOF
		}
	}
	if len(r.rest) == 0 {
		return 0, r.err
	}
	n := copy(p, r.rest)
	r.rest = r.rest[n:]
	return n, nil
}

func nextBlob(from io.Reader) (kind string, blob []byte, err error) {
	take := func(n, most uint64) []byte {
		if n > most && err == nil {
			err = errDamaged
		}
		if err != nil {
			return nil
		}
		data := make([]byte, n)
		if _, err = io.ReadFull(from, data); errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) && most > 4 {
			err = errCut
		}
		return data
	}
	length := take(4, 4)
	if err != nil {
		return "", nil, err
	}
	header, size := take(uint64(binary.BigEndian.Uint32(length)), maxHeader), uint64(0)
	if err == nil && !eachField(header, func(number protowire.Number, value uint64, data []byte) bool {
		switch number {
		case 1:
			kind = string(data)
		case 3:
			size = value
		}
		return true
	}) {
		err = errDamaged
	}
	blob = take(size, maxBlock)
	return kind, blob, err
}

// unpack returns a block without its packing, in the frame of a file.
func unpack(kind string, blob []byte) (framed []byte, err error) {
	var content []byte
	err = errDamaged
	eachField(blob, func(number protowire.Number, _ uint64, data []byte) bool {
		switch number {
		case 1:
			content, err = data, nil
		case 2:
		case 3:
			if unpacker, fault := zlib.NewReader(bytes.NewReader(data)); fault == nil {
				if content, fault = io.ReadAll(io.LimitReader(unpacker, maxBlock+1)); fault == nil {
					err = nil
				}
			}
		default:
			err = errLayout
		}
		return true
	})
	if err == nil && len(content) > maxBlock {
		err = fmt.Errorf("the extract has a block of more than the format's %d MiB", (maxBlock+16)>>20)
	} else if err == nil && kind == "OSMData" {
		err = checkData(content)
	}
	if err != nil {
		return nil, err
	}
	head := protowire.AppendVarint(protowire.AppendTag(nil, 1, protowire.BytesType), uint64(len(content)))
	header := protowire.AppendString(protowire.AppendTag(nil, 1, protowire.BytesType), kind)
	header = protowire.AppendVarint(protowire.AppendTag(header, 3, protowire.VarintType), uint64(len(head)+len(content)))
	return bytes.Join([][]byte{binary.BigEndian.AppendUint32(nil, uint32(len(header))), header, head, content}, nil), nil
}

// eachField visits those of a message while visit agrees, and reports whether it got to the end.
func eachField(message []byte, visit func(number protowire.Number, value uint64, data []byte) bool) bool {
	for len(message) > 0 {
		number, kind, n := protowire.ConsumeTag(message)
		if n < 0 {
			return false
		}
		value, data, size := uint64(0), []byte(nil), -1
		switch kind {
		case protowire.VarintType:
			value, size = protowire.ConsumeVarint(message[n:])
		case protowire.BytesType:
			data, size = protowire.ConsumeBytes(message[n:])
		}
		if size < 0 || !visit(number, value, data) {
			return false
		}
		message = message[n+size:]
	}
	return true
}

// A layout says what to check in one kind of element, by the numbers of its fields.
type layout struct {
	texts  []protowire.Number   // lists of indices into the block's strings
	alike  [][]protowire.Number // lists that must be as long as the first of them, if they are there
	author protowire.Number     // a message whose field 5 has such indices
}

var layouts = map[protowire.Number]layout{
	2: {texts: []protowire.Number{10}, alike: [][]protowire.Number{{1, 8, 9}}, author: 5},               // dense nodes
	3: {texts: []protowire.Number{2, 3}, alike: [][]protowire.Number{{2, 3}, {8, 9, 10}}, author: 4},    // a way
	4: {texts: []protowire.Number{2, 3, 8}, alike: [][]protowire.Number{{2, 3}, {10, 8, 9}}, author: 4}, // a relation
}

func checkData(content []byte) (err error) {
	strings, tables := uint64(0), 0
	ok := eachField(content, func(number protowire.Number, _ uint64, table []byte) bool {
		if number != 1 {
			return true
		}
		tables++
		return table != nil && eachField(table, func(number protowire.Number, _ uint64, text []byte) bool {
			strings++
			return number == 1 && text != nil
		})
	})
	ok = ok && tables == 1 && eachField(content, func(number protowire.Number, _ uint64, group []byte) bool {
		return number != 2 || group != nil && eachField(group, func(kind protowire.Number, _ uint64, element []byte) bool {
			if kind == 1 {
				err = errLayout
			}
			return kind == 5 || err == nil && element != nil && layouts[kind].holds(element, strings)
		})
	})
	if !ok && err == nil {
		return errDamaged
	}
	return err
}

func (l layout) holds(element []byte, strings uint64) bool {
	var lengths [11]int
	var seen [11]bool
	ok := eachField(element, func(number protowire.Number, _ uint64, data []byte) bool {
		if int(number) >= len(lengths) || number == 1 && data == nil {
			return l.author == 4 || number != 1
		} else if data == nil || seen[number] {
			return false
		}
		if seen[number] = true; number == l.author {
			return authorsAreKnown(data, strings, l.author == 5)
		}
		isText := slices.Contains(l.texts, number)
		for len(data) > 0 {
			x, n := protowire.ConsumeVarint(data)
			if n < 0 || isText && x >= strings {
				return false
			}
			data, lengths[number] = data[n:], lengths[number]+1
		}
		return number != 1 || l.author == 5
	})
	for _, numbers := range l.alike {
		for _, number := range numbers {
			ok = ok && (!seen[number] || lengths[number] == lengths[numbers[0]])
		}
	}
	return ok
}

// authorsAreKnown checks the index of one user's name or, for dense nodes, the differences between those of several.
func authorsAreKnown(info []byte, strings uint64, dense bool) bool {
	return eachField(info, func(number protowire.Number, value uint64, data []byte) bool {
		if (data != nil) != dense {
			return false
		}
		for index := int64(0); number == 5 && len(data) > 0 && value < strings; value = uint64(index) {
			x, n := protowire.ConsumeVarint(data)
			if n < 0 || x > 1<<31 {
				return false
			}
			index, data = index+protowire.DecodeZigZag(x), data[n:]
		}
		return number != 5 || value < strings
	})
}
