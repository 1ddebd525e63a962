// Package textio opens users' files as UTF-8 text, however they were saved.
package textio

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Open opens the file, or standard input for "-". Its errors start with the path.
func Open(path string) (io.ReadCloser, error) {
	if path == "-" {
		return io.NopCloser(os.Stdin), nil
	}
	f, err := os.Open(path)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, fmt.Errorf("%s: %w", path, pathErr.Err)
	}
	return f, err
}

// Name returns what to call the path in a message.
func Name(path string) string {
	if path == "-" {
		return "standard input"
	}
	return path
}

// NewReader undoes gzip, a byte-order mark and UTF-16, all told by content.
func NewReader(r io.Reader) (*bufio.Reader, error) {
	in := bufio.NewReader(r)
	if magic, _ := in.Peek(2); bytes.Equal(magic, []byte{0x1f, 0x8b}) {
		unzipped, err := gzip.NewReader(in)
		if err != nil {
			return nil, err
		}
		in = bufio.NewReader(unzipped)
	}
	return bufio.NewReader(transform.NewReader(in, unicode.BOMOverride(transform.Nop))), nil
}
