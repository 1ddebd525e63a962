// Package npy reads arrays of numbers from NumPy's .npy and .npz files. It never unpickles:
// an array of Python objects is an error. NumPy's NEP 1 defines the format.
package npy

import (
	"archive/zip"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pupgen/pupgen/internal/files/textio"
	"github.com/pupgen/pupgen/internal/memory"
)

// Unnamed is the name of the one array in a .npy file.
const Unnamed = "array"

// An Array has been found in a file, and its header read.
type Array struct {
	Name  string
	Shape []int

	descr   string // NumPy's word for the type, such as <f8
	fortran bool
	start   int64 // of the values
	length  int64 // of the whole .npy data
	open    func() (io.ReadCloser, error)
}

// Is reports whether the data is a .npy or a .npz file.
func Is(data string) bool {
	const nameLength, name = 26, 30 // in the first header of a zip archive
	if textio.IsZip(data) && len(data) > name {
		end := name + int(data[nameLength]) + int(data[nameLength+1])<<8
		return strings.HasSuffix(data[:min(end, len(data))], ".npy")
	}
	return textio.IsNumPy(data)
}

// Open lists the file's arrays.
func Open(data string) (arrays []*Array, err error) {
	if !textio.IsZip(data) {
		open := func() (io.ReadCloser, error) { return io.NopCloser(strings.NewReader(data)), nil }
		a := &Array{Name: Unnamed, length: int64(len(data)), open: open}
		return []*Array{a}, a.readHeader()
	}
	archive, err := zip.NewReader(strings.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, errors.New("the archive is damaged or cut off")
	}
	for _, member := range archive.File {
		a := &Array{Name: strings.TrimSuffix(member.Name, ".npy"), open: member.Open}
		a.length = int64(min(member.UncompressedSize64, math.MaxInt64))
		if slices.ContainsFunc(arrays, func(other *Array) bool { return other.Name == a.Name }) {
			return nil, fmt.Errorf("found two arrays named %s", textio.Quote(a.Name))
		} else if err := a.readHeader(); err != nil {
			return nil, fmt.Errorf("%s: %w", textio.Quote(a.Name), err)
		}
		arrays = append(arrays, a)
	}
	return arrays, nil
}

var (
	errHeader = errors.New("the header of the array is damaged or cut off")

	descrKey   = regexp.MustCompile(`['"]descr['"]\s*:\s*(?:['"]([^'"]*)['"]|\[)`)
	fortranKey = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	shapeKey   = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([\d\s,L]*)\)`)
)

func (a *Array) readHeader() error {
	const version, longest = 6, 1 << 16
	from, err := a.open()
	if err != nil {
		return errHeader
	}
	defer from.Close()
	head, _ := io.ReadAll(io.LimitReader(from, longest)) // a fault in the values comes again with them
	if len(head) < 12 || !textio.IsNumPy(string(head)) {
		return errHeader
	}
	switch head[version] {
	case 1:
		a.start = 10 + int64(binary.LittleEndian.Uint16(head[8:]))
	case 2, 3:
		a.start = 12 + int64(binary.LittleEndian.Uint32(head[8:]))
	default:
		return fmt.Errorf("the array has version %d of NumPy's format; expected 1 to 3", head[version])
	}
	header := string(head[:min(a.start, int64(len(head)))])
	descr, fortran := descrKey.FindStringSubmatch(header), fortranKey.FindStringSubmatch(header)
	shape := shapeKey.FindStringSubmatch(header)
	if descr == nil || fortran == nil || shape == nil {
		return errHeader
	}
	a.descr, a.fortran = descr[1], fortran[1] == "True"
	for word := range strings.FieldsFuncSeq(shape[1], func(r rune) bool { return r < '0' || r > '9' }) {
		size, err := strconv.ParseInt(word, 10, 32)
		if err != nil {
			return errHeader
		}
		a.Shape = append(a.Shape, int(size))
	}
	return nil
}

// ShapeText spells the shape as NumPy does.
func (a *Array) ShapeText() string {
	return "(" + strings.ReplaceAll(strings.Trim(fmt.Sprint(a.Shape), "[]"), " ", ", ") + ")"
}

// Values returns the numbers of an array with at most two dimensions, row after row.
func (a *Array) Values() ([]float64, error) {
	size, decode, err := decoderOf(a.descr)
	if err != nil {
		return nil, err
	} else if len(a.Shape) > 2 {
		return nil, fmt.Errorf("it has the shape %s; expected at most two dimensions", a.ShapeText())
	}
	shape := slices.Concat(a.Shape, []int{1, 1})
	rows, columns := shape[0], shape[1]
	if held := a.length - a.start; held < 0 || held%int64(size) != 0 || held/int64(size) != int64(rows)*int64(columns) {
		return nil, fmt.Errorf("it has the shape %s, but %d bytes of values, of %d each; is the file cut off?",
			a.ShapeText(), max(held, 0), size)
	} else if count := int64(rows) * int64(columns); count > textio.MaxSize/8 {
		return nil, fmt.Errorf("it has %d values, which is over the limit of %d", count, textio.MaxSize/8)
	} else if err := memory.CheckMore("an array of the shape "+a.ShapeText(), 8*count); err != nil {
		return nil, err
	}
	values, err := a.read(rows*columns, size, decode)
	if err != nil || !a.fortran || min(rows, columns) == 1 {
		return values, err
	}
	turned := make([]float64, len(values))
	for k, x := range values {
		turned[k%rows*columns+k/rows] = x
	}
	return turned, nil
}

func (a *Array) read(count, size int, decode func([]byte) (float64, bool)) ([]float64, error) {
	const trusted, chunk = 1 << 25, 1 << 13 // beyond the first, an archive's word alone does not earn memory
	errValues := errors.New("its values are damaged or cut off")
	from, err := a.open()
	if err != nil {
		return nil, errValues
	}
	defer from.Close()
	if _, err := io.CopyN(io.Discard, from, a.start); err != nil {
		return nil, errValues
	}
	values, buffer := make([]float64, 0, min(count, trusted)), make([]byte, chunk*size)
	for len(values) < count {
		part := buffer[:min(chunk, count-len(values))*size]
		if _, err := io.ReadFull(from, part); err != nil {
			return nil, errValues
		}
		for ; len(part) > 0; part = part[size:] {
			x, isExact := decode(part)
			if values = append(values, x); !isExact {
				return nil, fmt.Errorf("it holds a whole number of about %g, which would be rounded; if it marks pairs "+
					"that cannot be used, convert the array with astype(float), and put inf there", x)
			}
		}
	}
	if _, err := from.Read(buffer); !errors.Is(err, io.EOF) { // an archive tests its checksum at the end
		return nil, errValues
	}
	return values, nil
}

// decoderOf returns the size of a type, and a function that reads one value and reports whether that is exact.
func decoderOf(descr string) (size int, decode func([]byte) (float64, bool), err error) {
	kind := strings.TrimLeft(descr, "<>|=")
	if kind == "O" {
		return 0, nil, errors.New("it holds Python objects, which pupgen never unpickles; convert it with astype(float)")
	}
	if !slices.Contains(strings.Fields("b1 i1 i2 i4 i8 u1 u2 u4 u8 f4 f8"), kind) {
		return 0, nil, fmt.Errorf("it has the type %s; expected real numbers, such as astype(float) gives",
			textio.Quote(cmp.Or(descr, "record")))
	} else if descr == "<f8" { // by far the most common, and so worth a function of its own
		return 8, func(b []byte) (float64, bool) { return math.Float64frombits(binary.LittleEndian.Uint64(b)), true }, nil
	}
	size = int(kind[1] - '0')
	return size, func(b []byte) (float64, bool) {
		var bits uint64
		for k := range size {
			if descr[0] == '>' {
				bits = bits<<8 | uint64(b[k])
			} else {
				bits |= uint64(b[k]) << (8 * k)
			}
		}
		switch signed := int64(bits) << (64 - 8*size) >> (64 - 8*size); {
		case kind == "f4":
			return float64(math.Float32frombits(uint32(bits))), true
		case kind == "f8":
			return math.Float64frombits(bits), true
		case kind[0] == 'i':
			return float64(signed), -1<<53 <= signed && signed <= 1<<53
		}
		return float64(bits), bits <= 1<<53
	}, nil
}
