package textio

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/pupgen/pupgen/internal/memory"
)

// maxWords is more than three matrices of 100 million numbers, the largest file that is read.
const maxWords = 400_000_000

// readGzip learns how large the text is before it keeps any of it, so that a
// bomb is refused in no more memory than its compressed size.
func readGzip(r io.Reader, size int64) (string, error) {
	data, err := readSized(r, size)
	if err != nil {
		return "", err
	}
	open := func() (*bufio.Reader, error) { return NewReader(strings.NewReader(data)) }
	in, err := open()
	if err != nil {
		return "", err
	}
	// The last four bytes state the size, though only of the last member and
	// modulo 4 GiB. Where they are right, one pass is enough.
	stated := int64(binary.LittleEndian.Uint32([]byte(data[len(data)-4:])))
	if stated <= ExpansionLimit(int64(len(data))) && memory.Check("", stated) == nil {
		if text, err := readPiece(in, stated+bufferSize); err != nil {
			return text, unlessEOF(err)
		}
		if in, err = open(); err != nil {
			return "", err
		}
	}
	if size, err = measure(in, int64(len(data))); err != nil {
		return "", err
	}
	if err := memory.Check("unpacking the file", size+int64(len(data))); err != nil {
		return "", err
	}
	if in, err = open(); err != nil {
		return "", err
	}
	return readSized(in, size)
}

// measure returns the size of the text. Of pupgen's files only plain ones shrink
// far more than usual, so text that does may have no more words than they.
func measure(r io.Reader, compressed int64) (size int64, err error) {
	piece, words := make([]byte, bufferSize), 0
	for err == nil {
		var n int
		n, err = r.Read(piece)
		for _, separator := range []byte(" \t\n,;") {
			words += bytes.Count(piece[:n], []byte{separator})
		}
		if size += int64(n); size > ExpansionLimit(compressed) && words > maxWords {
			return 0, fmt.Errorf("%w of %d million words for a file of its size; unpack it first if you trust it", ErrExpansion, maxWords/1_000_000)
		}
	}
	return size, unlessEOF(err)
}

func unlessEOF(err error) error {
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}
