package textio

import (
	"bufio"
	"errors"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const (
	byteOrderMark = "\ufeff"
	zipMagic      = "PK\x03\x04"
	// sniffSize bytes are enough to see the zeros of UTF-16.
	sniffSize = 512
)

// IsZip reports whether the data starts as a zip archive, such as xlsx, does.
func IsZip(data string) bool { return strings.HasPrefix(data, zipMagic) }

// IsNumPy reports whether the data starts as an array in NumPy's format does.
func IsNumPy(data string) bool { return strings.HasPrefix(data, "\x93NUMPY") }

func toUTF8(in *bufio.Reader) (*bufio.Reader, error) {
	head, err := in.Peek(sniffSize)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	if wide := wideEncoding(string(head)); wide != nil {
		in = buffer(wide.NewDecoder().Reader(in))
	}
	// A file that passed through two tools may have two marks.
	for {
		if mark, _ := in.Peek(len(byteOrderMark)); string(mark) != byteOrderMark {
			return in, nil
		}
		_, _ = in.Discard(len(byteOrderMark)) // the bytes are buffered
	}
}

// wideEncoding returns the UTF-16 or UTF-32 encoding of a file's start, or nil.
func wideEncoding(head string) encoding.Encoding {
	// Digits and separators have a zero high byte, and narrow text has no zeros.
	var zeros [2]int
	for k := range len(head) {
		if head[k] == 0 {
			zeros[k%2]++
		}
	}
	highByte := func(side int) bool { return zeros[side] > len(head)/8 && zeros[side] > 8*zeros[1-side] }
	switch {
	case IsZip(head) || IsNumPy(head):
		return nil
	case strings.HasPrefix(head, "\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case strings.HasPrefix(head, "\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case strings.HasPrefix(head, "\xff\xfe") || highByte(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case strings.HasPrefix(head, "\xfe\xff") || highByte(0):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// FromWindows1252 decodes the bytes that are not UTF-8, and reports whether there
// were any. It keeps the rest, so an id stays one id in a file that was pasted
// together from both encodings.
func FromWindows1252(text string) (string, bool) {
	if utf8.ValidString(text) {
		return text, false
	}
	var decoded strings.Builder
	decoded.Grow(len(text) + len(text)/8)
	for k, r := range text {
		if r == utf8.RuneError && !strings.HasPrefix(text[k:], "\ufffd") {
			if r = charmap.Windows1252.DecodeByte(text[k]); r == utf8.RuneError {
				r = rune(text[k]) // five bytes have no character, yet must stay distinct
			}
		}
		decoded.WriteRune(r)
	}
	return decoded.String(), true
}
