// Package textio opens users' files as UTF-8 text, however they were saved.
package textio

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
)

// bufferSize is also how far a caller of [NewReader] can peek.
const bufferSize = 1 << 16

// Open opens the file, or standard input for "-". Its errors start with the path.
func Open(path string) (io.ReadCloser, error) {
	if path == "-" {
		return io.NopCloser(os.Stdin), nil
	}
	f, err := os.Open(path)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, fmt.Errorf("%s: %w", path, pathErr.Err)
	} else if err != nil {
		return nil, err
	}
	if info, err := f.Stat(); err == nil && info.IsDir() {
		_ = f.Close() // nothing was written
		return nil, fmt.Errorf("%s: found a folder; expected a file", path)
	}
	return f, nil
}

// Name returns what to call the path in a message.
func Name(path string) string {
	if path == "-" {
		return "standard input"
	}
	return path
}

// NewReader undoes gzip, a byte-order mark, UTF-16 and UTF-32, all told by
// content. Other bytes pass unchanged. Reading fails if gzip data is cut off,
// damaged, or expands past [ExpansionLimit].
func NewReader(r io.Reader) (*bufio.Reader, error) {
	in := bufio.NewReaderSize(&sticky{r: r}, bufferSize)
	if magic, _ := in.Peek(len(gzipMagic)); string(magic) == gzipMagic {
		unzipped, err := gunzip(in)
		if err != nil {
			return nil, err
		}
		in = bufio.NewReaderSize(&sticky{r: unzipped}, bufferSize)
	}
	return toUTF8(in)
}

// sticky repeats its reader's first error, which a Peek would otherwise use up.
type sticky struct {
	r   io.Reader
	err error
}

func (s *sticky) Read(p []byte) (n int, err error) {
	if s.err == nil {
		n, s.err = s.r.Read(p)
	}
	return n, s.err
}

// ReadAll returns all that [NewReader] makes of r. It first shows the start of
// the text to vet, so that a huge file of the wrong kind is refused unread.
func ReadAll(r io.Reader, vet func(head string) error) (string, error) {
	in, err := NewReader(r)
	if err != nil {
		return "", err
	}
	head, err := in.Peek(bufferSize)
	if err != nil && !errors.Is(err, io.EOF) {
		return "", err
	}
	if err := vet(string(head)); err != nil {
		return "", err
	}
	if f, ok := r.(fs.File); ok {
		if info, err := f.Stat(); err == nil && info.Mode().IsRegular() {
			return readSized(in, info.Size())
		}
	}
	return readSized(in, 0)
}

// readSized reads to the end. It allocates once if the expected size is right.
func readSized(r io.Reader, expected int64) (string, error) {
	const pieceSize = 1 << 20
	var pieces []string
	total := int64(0)
	for size := min(expected, maxSize) + pieceSize; ; size = pieceSize {
		var piece strings.Builder
		piece.Grow(int(size))
		n, err := io.CopyN(&piece, r, size)
		pieces = append(pieces, piece.String())
		switch total += n; {
		case total > maxSize:
			return "", fmt.Errorf("the file is over the limit of %d GiB", maxSize>>30)
		case errors.Is(err, io.EOF):
			return strings.Join(pieces, ""), nil
		case err != nil:
			return "", err
		}
	}
}
