package textio

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"runtime"
	"strings"

	"github.com/pupgen/pupgen/internal/memory"
)

// MaxSize is the most bytes that a file may hold or expand to. It leaves some 80
// for each pair of the largest instance.
const MaxSize = 8 << 30

var errTooLarge = fmt.Errorf("the file is over the limit of %d GiB", MaxSize>>30)

// ReadAll returns all that [NewReader] makes of r, which must be text, a zip
// archive or an array of NumPy. Its errors start with the name. Unless vet is nil it sees the start
// of the text first, so that a huge file of the wrong kind is refused unread.
// So is a file that is over [MaxSize] or cannot fit in memory.
func ReadAll(r io.Reader, name string, vet func(head string) error) (string, error) {
	size, raw := sizeOf(r), buffer(r)
	source, zipped := io.Reader(raw), isGzip(raw)
	var consumed bytes.Buffer // of gzip data, which readGzip needs from its start
	if zipped {
		source = io.TeeReader(raw, &consumed)
	}
	in, err := NewReader(source)
	if err != nil {
		return "", fmt.Errorf("%s: %w", name, err)
	}
	peeked, _ := in.Peek(bufferSize) // the error comes again below
	head := string(peeked)
	if err := refuseFormat(head, name, zipped); err != nil {
		return "", fmt.Errorf("%s:1: %w", name, err)
	}
	if size > MaxSize {
		return "", fmt.Errorf("%s: %w: it has %.1f GiB", name, errTooLarge, float64(size)/(1<<30))
	}
	if err := vetHead(head, vet); err != nil {
		return "", fmt.Errorf("%s:1: %w", name, err)
	}
	var text string
	if zipped {
		text, err = readGzip(io.MultiReader(&consumed, raw), size)
	} else {
		text, err = readSized(in, size)
	}
	if err != nil {
		return "", fmt.Errorf("%s: %w", name, err)
	}
	return text, nil
}

func vetHead(head string, vet func(head string) error) error {
	switch {
	case IsZip(head) || IsNumPy(head):
		return nil
	case strings.Contains(head, "\x00"):
		return errors.New("this looks like a binary file; expected text or an xlsx workbook")
	case vet == nil:
		return nil
	}
	return vet(head)
}

// sizeOf returns the size of a regular file, and 0 for any other reader.
func sizeOf(r io.Reader) int64 {
	if f, ok := r.(fs.File); ok {
		if info, err := f.Stat(); err == nil && info.Mode().IsRegular() {
			return info.Size()
		}
	}
	return 0
}

// readSized reads to the end. It allocates once if the expected size is right.
func readSized(r io.Reader, expected int64) (string, error) {
	const pieceSize = 1 << 20
	if err := memory.Check("reading the file", expected); err != nil {
		return "", err
	}
	var pieces []string
	total := int64(0)
	for size := expected + bufferSize; ; size = pieceSize {
		piece, err := readPiece(r, size)
		pieces = append(pieces, piece)
		if total += int64(len(piece)); total > MaxSize {
			return "", errTooLarge
		}
		if len(pieces) > 1 {
			// Joining the pieces will hold the text twice.
			if err := memory.Check("reading just the start of the input", 2*total); err != nil {
				return "", err
			}
		}
		if errors.Is(err, io.EOF) {
			return join(pieces), nil
		} else if err != nil {
			return "", err
		}
	}
}

// readPiece returns so many bytes, or fewer and an error.
func readPiece(r io.Reader, size int64) (string, error) {
	var piece strings.Builder
	piece.Grow(int(size))
	_, err := io.CopyN(&piece, r, size)
	return piece.String(), err
}

func join(pieces []string) string {
	const many = 32
	text := strings.Join(pieces, "")
	if len(pieces) > many {
		// The collector last saw the text twice, and would let the heap reach four times its size.
		clear(pieces)
		runtime.GC()
	}
	return text
}
