package numbered

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/pupgen/pupgen/internal/files/textio"
)

// A scanner yields the lines of a text that hold more than a comment, split
// into words.
type scanner struct {
	name  string
	rest  string   // the text after the current line
	eol   string   // what ends a line in this text
	read  int      // how many lines are behind rest
	line  int      // the number of the current line; at the end, of the last one with words
	text  string   // the current line without its comment
	words []string // its words; reused by next
}

func newScanner(name, text string) *scanner {
	s := &scanner{name: name, rest: text, eol: "\n", line: 1}
	if !strings.Contains(strings.TrimRight(text, "\n"), "\n") {
		s.eol = "\r" // as classic Mac OS and "CSV (Macintosh)" end lines
	}
	return s
}

// fork returns a scanner that looks ahead without moving this one.
func (s *scanner) fork() *scanner {
	ahead := *s
	ahead.words = nil
	return &ahead
}

// next moves to the next line with words, and reports whether there is one.
func (s *scanner) next() bool {
	for s.words = s.words[:0]; s.rest != ""; {
		s.text, s.rest, _ = strings.Cut(s.rest, s.eol)
		s.text, _, _ = strings.Cut(s.text, "#")
		s.read++
		if s.words = appendWords(s.words, s.text); len(s.words) > 0 {
			s.line = s.read
			return true
		}
	}
	return false
}

// appendWords is strings.Fields without the allocation. Control characters, such
// as the Ctrl-Z that ends a DOS file, count as space; NUL, a sign of damage, does not.
func appendWords(words []string, line string) []string {
	before, start := len(words), 0
	for k := range len(line) {
		switch c := line[k]; {
		case c-'!' < utf8.RuneSelf-'!' || c == 0:
		case c >= utf8.RuneSelf:
			return append(words[:before], strings.FieldsFunc(line, isGap)...)
		default:
			if k > start {
				words = append(words, line[start:k])
			}
			start = k + 1
		}
	}
	if start < len(line) {
		words = append(words, line[start:])
	}
	return words
}

func isGap(r rune) bool { return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' }

func (s *scanner) errorf(format string, args ...any) error {
	return fmt.Errorf("%s:%d: %s", s.name, s.line, fmt.Sprintf(format, args...))
}

// found quotes the current line.
func (s *scanner) found() string { return textio.Quote(strings.Join(s.words, " ")) }

// whole parses a whole number, which numeric tools may have written as 3.0 or 3e+00.
func whole(word string) (int, bool) {
	if n, err := strconv.Atoi(word); err == nil {
		return n, true
	}
	x, ok := textio.Number(word)
	return int(x), ok && x == float64(int32(x))
}

// header parses the current line as whole numbers with the given meanings.
func (s *scanner) header(meanings ...string) ([]int, error) {
	numbers := make([]int, len(meanings))
	for k, meaning := range meanings {
		n, ok := whole(s.words[k])
		if !ok {
			return nil, s.errorf("%s is %s; expected a whole number", meaning, textio.Quote(s.words[k]))
		}
		numbers[k] = n
	}
	return numbers, nil
}

// notNumber reports a word that should have been the number with that meaning.
func (s *scanner) notNumber(word, meaning string) error {
	return s.errorf("%s is %s; expected %s", meaning, textio.Quote(word), wanted(word))
}

// wanted says what a word lacks to be a number.
func wanted(word string) string {
	if _, ok := textio.Number(strings.ReplaceAll(word, ",", "")); ok {
		return "a number with a decimal point and no commas"
	}
	if x, _ := strconv.ParseFloat(word, 64); x > textio.MaxNumber || x < -textio.MaxNumber {
		return fmt.Sprintf("a finite number within ±%g", textio.MaxNumber)
	}
	return "a number"
}

// end checks that nothing follows what the header promised.
func (s *scanner) end(promised string) error {
	if s.next() {
		return s.errorf("found %s after the %s that the header promises; expected the end of the file", s.found(), promised)
	}
	return nil
}
