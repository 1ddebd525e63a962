// Package czlib stands in for the binding of C's zlib that the library for OpenStreetMap imports wherever
// cgo is on. With it, pupgen builds without zlib's headers and pkg-config.
package czlib

import (
	"compress/zlib"
	"io"
)

// NewReader unpacks a stream.
func NewReader(r io.Reader) (io.ReadCloser, error) { return zlib.NewReader(r) }
