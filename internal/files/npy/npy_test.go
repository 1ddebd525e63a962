package npy

import (
	"archive/zip"
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
	"testing"
)

// file lays an array out as version 1 of the format does.
func file(descr, fortran, shape string, values any) string {
	header := fmt.Sprintf("{'descr': %s, 'fortran_order': %s, 'shape': %s, }\n", descr, fortran, shape)
	var order binary.ByteOrder = binary.LittleEndian
	if strings.Contains(descr, ">") {
		order = binary.BigEndian
	}
	data, _ := binary.Append(append([]byte("\x93NUMPY\x01\x00"), byte(len(header)), 0), order, []byte(header))
	data, _ = binary.Append(data, order, values)
	return string(data)
}

func archive(t testing.TB, namesAndFiles ...string) string {
	var b strings.Builder
	w := zip.NewWriter(&b)
	for pair := range slices.Chunk(namesAndFiles, 2) {
		member, err := w.Create(pair[0] + ".npy")
		if err == nil {
			_, err = member.Write([]byte(pair[1]))
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func last(data string) ([]float64, error) {
	arrays, err := Open(data)
	if err != nil {
		return nil, err
	}
	return arrays[len(arrays)-1].Values()
}

func TestEveryTypeAndOrderGivesTheSameRows(t *testing.T) {
	want := []float64{1, -2, 3, 4, 5, 6}
	for _, data := range []string{
		file("'<f8'", "False", "(2, 3)", want),
		file("'>f8'", "False", "(2, 3)", want),
		file("'<f4'", "True", "(2, 3)", []float32{1, 4, -2, 5, 3, 6}),
		file("'|i1'", "False", "(6,)", []int8{1, -2, 3, 4, 5, 6}),
		file("'>i2'", "True", "(3, 2)", []int16{1, 3, 5, -2, 4, 6}),
		file("'<i8'", "False", "(2L, 3L)", []int64{1, -2, 3, 4, 5, 6}),
	} {
		for _, data := range []string{data, archive(t, "a", file("'|b1'", "False", "()", true), "b", data)} {
			if got, err := last(data); !Is(data) || err != nil || !slices.Equal(got, want) {
				t.Errorf("%q: got %v, %v", data, got, err)
			}
		}
	}
}

func TestBadArraysAreRefusedWithTheCause(t *testing.T) {
	good := file("'<f8'", "False", "(2,)", []float64{1, 2})
	packed := archive(t, "a", good)
	for data, want := range map[string]string{
		file("'|O'", "False", "(1,)", []byte("pickle")):           "never unpickles",
		file("'<c16'", "False", "(1,)", []float64{1, 2}):          "expected real numbers",
		file("[('a', '<f8')]", "False", "(1,)", []float64{1}):     "record",
		file("'<f8'", "False", "(1, 1, 1)", []float64{1}):         "at most two dimensions",
		file("'<f8'", "False", "(99999, 99999)", []float64{1}):    "cut off",
		file("'<i8'", "False", "(1,)", []int64{1<<63 - 1}):        "would be rounded",
		file("'<f8'", "False", "(99999999999999,)", []float64{1}): "header",
		good[:len(good)-1]:               "cut off",
		good + "more":                    "bytes of values",
		good[:20]:                        "header",
		packed[:len(packed)-9]:           "archive is damaged",
		archive(t, "a", good, "a", good): "two arrays",
	} {
		if got, err := last(data); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, %v; want an error with %q", data, got, err, want)
		}
	}
}

func FuzzOpen(f *testing.F) {
	matrix := file("'<f8'", "True", "(2, 2)", []float64{1, 2, 3, 4})
	f.Add(matrix)
	f.Add(file("'>u2'", "False", "(3,)", []uint16{1, 2, 3}))
	f.Add(archive(f, "cost", matrix))
	f.Fuzz(func(t *testing.T, data string) {
		arrays, err := Open(data)
		for k := 0; k < len(arrays) && err == nil; k++ {
			size := 1
			for _, n := range arrays[k].Shape {
				size *= n
			}
			if values, err := arrays[k].Values(); err == nil && len(values) != size {
				t.Errorf("got %d values for the shape %v", len(values), arrays[k].Shape)
			}
		}
	})
}
